// A tiny scenario with known answers, which `decider setup` runs to learn what a user has
// changed in their ndnSIM. It prints what it sees, a name and a number on each line.
// Its argument names the defects to mend, in the words of ndnsim/tree.hpp.
//
//   reader --- store --- store --- store --- source
#include "ndnsim/local_face.hpp"
#include "ndnsim/names.hpp"
#include "ndnsim/private.hpp"
#include "ndnsim/tree.hpp"
#include "world/clock.hpp"
// These need NFD's headers before them.
#include <ns3/constant-position-mobility-model.h>
#include <ns3/point-to-point-helper.h>

#include <cstdio>
#include <ns3/ndnSIM/NFD/daemon/common/global.hpp>
#include <ns3/ndnSIM/helper/ndn-stack-helper.hpp>
#include <ns3/ndnSIM/ndn-cxx/util/random.hpp>
#include <ns3/ndnSIM/utils/tracers/ndn-cs-tracer.hpp>

namespace decider {
namespace {

constexpr int kNodes = 5, kSource = kNodes - 1, kStoreSize = 2, kHopLimit = 20;
constexpr Nanoseconds kStep = 200'000'000;

std::string mends;
std::map<std::string, long long> seen;

// Whether a timer that is overtaken by an earlier one leaves its ns-3 event behind.
bool leavesSpareTimer() {
  ndn::Scheduler& scheduler = nfd::getScheduler();
  scheduler.schedule(ndn::time::microseconds(2), [] {});
  const auto first = timerOf(scheduler);
  scheduler.schedule(ndn::time::microseconds(1), [] {});
  return first && !first->IsExpired();
}

class Probe {
 public:
  Probe() {
    build();
    for (int node = 1; node < kSource; ++node) watchStore(node);
    serve();
    tracer_ = ns3::ndn::CsTracer::Install(nodes_.Get(1), traced_, ns3::Seconds(100));
  }

  void run() {
    // Under LRU the first store answers the second and the third a.
    for (const char* name : {"/probe/a", "/probe/b", "/probe/a", "/probe/c", "/probe/a", "/probe/b"})
      fetch(name);
    seen["traced_hits"] = tracedHits();
    steer();
  }

 private:
  ns3::ndn::L3Protocol& stack(int node) { return *nodes_.Get(node)->GetObject<ns3::ndn::L3Protocol>(); }
  nfd::Forwarder& forwarder(int node) { return *stack(node).getForwarder(); }

  void route(int node, nfd::Face& face) {
    nfd::Fib& fib = forwarder(node).getFib();
    fib.addOrUpdateNextHop(*fib.insert("/probe").first, face, 1);
  }

  LocalService* addApplication(int node) {
    auto service = std::make_unique<LocalService>();
    LocalService* const local = service.get();
    stack(node).addFace(std::make_shared<nfd::Face>(std::move(service), LocalService::transport()));
    return local;
  }

  void build() {
    nodes_.Create(kNodes);
    std::vector<ns3::Ptr<ns3::NetDevice>> onward;
    ns3::PointToPointHelper link;
    link.SetDeviceAttribute("DataRate", ns3::StringValue("100Mbps"));
    for (int node = 0; node < kNodes; ++node) {
      // Edited forwarders often ask where their node is.
      nodes_.Get(node)->AggregateObject(ns3::CreateObject<ns3::ConstantPositionMobilityModel>());
      if (node < kSource) onward.push_back(link.Install(nodes_.Get(node), nodes_.Get(node + 1)).Get(0));
    }
    ns3::ndn::StackHelper helper;
    helper.setPolicy("nfd::cs::lru");
    helper.Install(nodes_);
    for (int node = 0; node < kNodes; ++node) {
      forwarder(node).getCs().setLimit(0);
      if (node < kSource) route(node, *stack(node).getFaceByNetDevice(onward[node]));
    }
    reader_ = addApplication(0);
    reader_->onData = [](const ndn::Data&) { ++seen["answers"]; };
  }

  void watchStore(int node) {
    forwarder(node).getCs().setLimit(kStoreSize);
    forwarder(node).afterCsHit.connect([node](const ndn::Interest& interest, const ndn::Data&) {
      if (isManagement(interest.getName())) return;
      ++seen["hit_signals"];
      seen["first_store_hits"] += node == 1;
    });
    forwarder(node).afterCsMiss.connect(
        [](const ndn::Interest& interest) { seen["miss_signals"] += !isManagement(interest.getName()); });
  }

  void serve() {
    LocalService* const source = addApplication(kSource);
    route(kSource, *const_cast<nfd::Face*>(source->getFace()));
    source->onInterest = [source](const ndn::Interest& interest) {
      ++seen["produced"];
      seen["hops_counted"] = kHopLimit - interest.getHopLimit().value_or(kHopLimit);
      const auto data = std::make_shared<ndn::Data>(interest.getName());
      data->setFreshnessPeriod(ndn::time::seconds(100));
      sign(*data);
      data->wireEncode();
      at(now(), [source, data] { source->put(std::shared_ptr<const ndn::Data>(data)); });
    };
  }

  void ask(const ndn::Name& name) {
    const std::shared_ptr<const ndn::Interest> interest =
        InterestForm{10 * kStep, kHopLimit}.make(name, ++nonce_);
    // In the node's context, as an application's events are.
    ns3::Simulator::ScheduleWithContext(nodes_.Get(0)->GetId(), ns3::NanoSeconds(kStep), &Probe::put, this,
                                        interest);
    ns3::Simulator::Stop(ns3::NanoSeconds(2 * kStep));
    ns3::Simulator::Run();
  }
  void put(std::shared_ptr<const ndn::Interest> interest) { reader_->put(interest); }

  void fetch(const ndn::Name& name) {
    const long long produced = seen["produced"];
    ++seen["requests"];
    ask(name);
    if (seen["produced"] == produced) return;
    for (int node = 1; node < kSource; ++node) {
      const nfd::Cs& cs = forwarder(node).getCs();
      ++seen["passed"];
      seen["stored"] += std::any_of(cs.begin(), cs.end(), [&](const auto& e) { return e.getName() == name; });
    }
  }

  long long tracedHits() {
    std::stringstream lines;
    tracer_->Print(lines);
    long long hits = 0;
    for (std::string word; lines >> word;) {
      if (word == "CacheHits") lines >> hits;
    }
    return hits;
  }

  void steer() {
    LocalService* const aside = addApplication(1);
    aside->onInterest = [](const ndn::Interest&) { ++seen["steered"]; };
    forwarder(1).afterCsMiss.connect([aside](const ndn::Interest& interest) {
      interest.setTag(std::make_shared<ndn::lp::NextHopFaceIdTag>(aside->getFace()->getId()));
    });
    reader_->onData = nullptr;
    const long long produced = seen["produced"];
    ask("/probe/aside");
    seen["produced"] = produced;
  }

  ns3::NodeContainer nodes_;
  LocalService* reader_ = nullptr;
  std::shared_ptr<std::ostream> traced_ = std::make_shared<std::ostringstream>();
  ns3::Ptr<ns3::ndn::CsTracer> tracer_;
  std::uint32_t nonce_ = 0;
};

}  // namespace

const Tree& tree() {
  static const Tree given(mends);
  return given;
}

}  // namespace decider

int main(int argc, char* argv[]) {
  using namespace decider;
  if (argc > 1) mends = argv[1];
  // These two hold even if the tree cannot run the rest.
  std::printf("\nprobe draw %u\n", static_cast<unsigned>(ndn::random::getRandomNumberEngine()()));
  std::printf("probe spare_timers %d\n", leavesSpareTimer());
  std::fflush(stdout);
  Probe probe;
  probe.run();
  for (const auto& [name, count] : seen) std::printf("\nprobe %s %lld\n", name.c_str(), count);
  std::fflush(stdout);
  // The tree's own way of ending is not in question.
  std::_Exit(0);
}
