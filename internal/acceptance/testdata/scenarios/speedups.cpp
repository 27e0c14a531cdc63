// Gives each of the helper's speed-ups its usual case and its exceptions, and prints a hash of
// every frame: its time, its id and its bytes. With --watch, what the stores hold then counts too.
#include <ns3/core-module.h>
#include <ns3/ndnSIM-module.h>
#include <ns3/network-module.h>
#include <ns3/point-to-point-module.h>

#include <iostream>
#include <ns3/ndnSIM/NFD/daemon/face/generic-link-service.hpp>
#include <thread>

namespace {

using namespace ns3;

std::uint64_t digest = 0;
std::vector<const nfd::Cs*> stores;

void add(std::uint64_t value) { digest = digest * 1099511628211 + value; }

void addFrame(Ptr<const Packet> frame) {
  std::vector<std::uint8_t> bytes(frame->GetSize());
  frame->CopyData(bytes.data(), frame->GetSize());
  add(Simulator::Now().GetNanoSeconds());
  add(frame->GetUid());
  for (const std::uint8_t byte : bytes) add(byte);
  for (const nfd::Cs* store : stores) add(store->size());
}

// Each thread frees what the other has made.
void shareObjects() {
  std::vector<std::string> texts(1000, std::string(100, 'a'));
  std::thread([&texts] {
    for (std::string& text : texts) text = std::string(text.size() + 50, text.back() + 1);
  }).join();
  for (const std::string& text : texts) add(std::hash<std::string>()(text));
}

void saySpeedups() {
  const auto ours = std::make_unique<char>();
  const std::unique_ptr<void, decltype(&std::free)> theirs(std::malloc(1), &std::free);
  const auto apart =
      reinterpret_cast<std::intptr_t>(ours.get()) - reinterpret_cast<std::intptr_t>(theirs.get());
  TypeId queue;
  std::cout << "pooled=" << (std::abs(apart) > 1 << 30)
            << " queued=" << TypeId::LookupByNameFailSafe("decider::EventQueue", &queue) << std::endl;
}

void sayExceptions(const NodeContainer& nodes) {
  std::uint64_t marks = 0, fragments = 0;
  for (auto node = nodes.Begin(); node != nodes.End(); ++node) {
    for (const nfd::Face& face : (*node)->GetObject<ns3::ndn::L3Protocol>()->getFaceTable()) {
      const auto* const link = dynamic_cast<const nfd::face::GenericLinkService*>(face.getLinkService());
      if (!link) continue;
      const auto& counters = face.getCounters();
      marks += link->getCounters().nCongestionMarked;
      fragments += counters.nOutPackets > counters.nOutInterests + counters.nOutData + counters.nOutNacks;
    }
  }
  std::cout << "marked=" << (marks > 0) << " fragmented=" << (fragments > 0) << std::endl;
}

}  // namespace

int main(int argc, char* argv[]) {
  bool watch = false;
  CommandLine options;
  options.AddValue("watch", "Look into the stores at every frame", watch);
  options.Parse(argc, argv);

  NodeContainer tree;
  tree.Create(7);
  PointToPointHelper link;
  link.SetChannelAttribute("Delay", StringValue("3ms"));
  for (std::uint32_t i = 1; i < tree.GetN(); ++i) {
    link.SetDeviceAttribute("DataRate", StringValue(i == 1 ? "400kbps" : "10Mbps"));
    link.Install(tree.Get((i - 1) / 2), tree.Get(i));
  }
  ns3::ndn::StackHelper stack;
  stack.setCsSize(20);
  stack.InstallAll();
  ns3::ndn::GlobalRoutingHelper routing;
  routing.InstallAll();

  // Lengths of one byte and of three, around the largest whole frame, and in fragments.
  for (const int payload : {10, 210, 1024, 1380, 1420, 1440, 3000}) {
    const std::string prefix = "/size/" + std::to_string(payload);
    ns3::ndn::AppHelper producer("ns3::ndn::Producer");
    producer.SetPrefix(prefix);
    producer.SetAttribute("PayloadSize", UintegerValue(payload));
    producer.Install(tree.Get(0));
    routing.AddOrigins(prefix, tree.Get(0));
    ns3::ndn::AppHelper consumer("ns3::ndn::ConsumerZipfMandelbrot");
    consumer.SetPrefix(prefix);
    consumer.SetAttribute("NumberOfContents", StringValue("300"));
    consumer.SetAttribute("Frequency", StringValue("5"));
    consumer.SetAttribute("Randomize", StringValue("exponential"));
    for (std::uint32_t i = 2; i < tree.GetN(); ++i) consumer.Install(tree.Get(i));
  }
  ns3::ndn::GlobalRoutingHelper::CalculateRoutes();

  for (std::uint32_t i = 0; watch && i < tree.GetN(); ++i) {
    stores.push_back(&tree.Get(i)->GetObject<ns3::ndn::L3Protocol>()->getForwarder()->getCs());
  }
  Config::ConnectWithoutContext("/NodeList/*/DeviceList/*/PhyTxBegin", MakeCallback(&addFrame));
  for (int second = 1; second < 15; ++second) Simulator::Schedule(Seconds(second), &shareObjects);
  Simulator::Schedule(Seconds(1), &saySpeedups);
  Simulator::Stop(Seconds(15));
  Simulator::Run();
  sayExceptions(tree);
  std::cout << "frames=" << digest << std::endl;
  Simulator::Destroy();
}
