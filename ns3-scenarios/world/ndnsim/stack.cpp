// Our own simulator on ndnSIM: real NFD on every node, with the server's routes.
#include "world/stack.hpp"

#include <algorithm>
#include <set>

#include "ndnsim/local_face.hpp"
#include "ndnsim/private.hpp"
#include "speedups/speedups.hpp"
#include "world/ndnsim/adapter.hpp"
#include "world/ndnsim/older.hpp"
#include "world/ndnsim/ties.hpp"
// These need NFD's headers before them.
#include <ns3/ndnSIM/NFD/daemon/face/generic-link-service.hpp>
#include <ns3/ndnSIM/helper/ndn-stack-helper.hpp>
#include <ns3/ndnSIM/model/ndn-net-device-transport.hpp>

namespace decider {
namespace {

// NFD sends Data to its downstream faces in order of their addresses. Laying the
// faces out in order of id makes that the order of the other engines, in every run.
class FaceBlock {
 public:
  explicit FaceBlock(std::size_t size)
      : places_(std::make_shared<std::vector<std::optional<nfd::Face>>>(size)) {}

  std::shared_ptr<nfd::Face> add(std::unique_ptr<nfd::face::LinkService> service,
                                 std::unique_ptr<nfd::face::Transport> transport) {
    const std::size_t i = used_++;
    return {&places_->at(i).emplace(std::move(service), std::move(transport)),
            [places = places_, i](nfd::Face*) { (*places)[i].reset(); }};
  }

 private:
  std::shared_ptr<std::vector<std::optional<nfd::Face>>> places_;
  std::size_t used_ = 0;
};

class NfdStack : public Stack {
 public:
  NfdStack(Client& client, const ns3::NodeContainer& nodes, Links& links)
      : client_(client), links_(links), world_(*client.welcome().world), packets_(world_) {
    ns3::ndn::StackHelper helper;
    for (std::uint32_t i = 0; i < nodes.GetN(); ++i) {
      helper.Install(nodes.Get(i));
      stacks_.push_back(nodes.Get(i)->GetObject<ns3::ndn::L3Protocol>());
      stacks_.back()->getForwarder()->getCs().setLimit(world_.stores[i]);
      lengthenDeadNonceList(*stacks_.back()->getForwarder());
      client_.pulse();
    }
  }

  void connect() override {
    FaceBlock block(links_.faces() + 2 * stacks_.size());
    for (FaceId face = 0; face < links_.faces(); ++face) faces_.push_back(addLinkFace(block, face));
    for (NodeId node = 0; node < static_cast<NodeId>(stacks_.size()); ++node) {
      consumers_.push_back(addLocalFace(block, node));
      producers_.push_back(addLocalFace(block, node));
    }
    for (const auto& route : world_.routes) addRoutes(route);

    if (world_.native) {
      for (const auto& stack : stacks_) {
        stack->getForwarder()->afterCsHit.connect([this](const ndn::Interest& interest, const auto&) {
          nativeHits_ += isOurs(interest.getName());
        });
      }
      return;
    }
    adapter_.emplace(client_, links_, packets_, stacks_, faces_);
  }

  void fromConsumer(NodeId node, const Named& name, std::uint32_t nonce) override {
    if (adapter_) adapter_->setArriving(name.tag);
    consumers_[node]->put(packets_.interest(name, nonce));
  }

  void fromProducer(NodeId node, const Named& name) override {
    if (adapter_) adapter_->setArriving(name.tag);
    producers_[node]->put(packets_.data(name));
  }

  bool isPending(NodeId node, const Named& name) override { return adapter_.value().isPending(node, name); }
  void send(const Action& action) override { adapter_.value().send(action); }
  void release(const Action& action) override { adapter_.value().release(action); }
  void choose(const Action& action) override { adapter_.value().choose(action); }
  void store(const Action& action) override { adapter_.value().store(action); }
  void remove(const Copy& copy) override { adapter_.value().remove(copy); }

  // The new next hop goes in first, because NFD erases an entry that has none.
  void reroute(const Action& action) override {
    nfd::Fib& fib = stacks_.at(action.node)->getForwarder()->getFib();
    nfd::fib::Entry& entry = *fib.insert(prefixOf(action.origin)).first;
    const nfd::Face* old = entry.hasNextHops() ? &entry.getNextHops().front().getFace() : nullptr;
    nfd::Face* next = action.face < 0 ? nullptr : faces_.at(action.face);
    if (next) fib.addOrUpdateNextHop(entry, *next, action.face);
    if (old && old != next) fib.removeNextHop(entry, *old);
  }

  void followContact(FaceId face) override {
    if (!world_.flood) return;
    for (const auto& route : world_.routes) {
      for (const FaceId end : {face, face ^ 1}) setFlooded(prefixOf(route.producer), end);
    }
  }

  void reportStores() override {
    if (adapter_) adapter_->reportStores();
  }
  std::int64_t nativeHits() const override { return nativeHits_; }

 private:
  // ndnSIM's own face but for congestion marks, which would change a frame's size
  // and which our consumers would not heed.
  nfd::Face* addLinkFace(FaceBlock& block, FaceId id) {
    nfd::face::GenericLinkService::Options options;
    options.allowFragmentation = options.allowReassembly = true;
    const auto& device = links_.device(id);
    const auto uri = [this](FaceId end) {
      std::ostringstream text;
      text << "netdev://[" << ns3::Mac48Address::ConvertFrom(links_.device(end)->GetAddress()) << "]";
      return text.str();
    };
    const auto face = block.add(
        std::make_unique<nfd::face::GenericLinkService>(options),
        std::make_unique<ns3::ndn::NetDeviceTransport>(device->GetNode(), device, uri(id), uri(id ^ 1)));
    stacks_[links_.owner(id)]->addFace(face);
    if (id % 2 == 0) putPacketsBeforeTimers(*device->GetChannel());
    client_.pulse();
    return face.get();
  }

  LocalService* addLocalFace(FaceBlock& block, NodeId node) {
    auto service = std::make_unique<LocalService>();
    LocalService* local = service.get();
    local->onInterest = [this, node](const ndn::Interest& i) { toProducer(node, named(i.getName())); };
    local->onData = [this, node](const ndn::Data& d) { toConsumer(node, named(d.getName())); };
    stacks_[node]->addFace(block.add(std::move(service), LocalService::transport()));
    return local;
  }

  Named named(const ndn::Name& name) {
    return {objectOf(name), originOf(name), adapter_ ? adapter_->leaving() : 0};
  }

  // The FIB's own way to add a next hop would have 2.9 send all that is pending by it, unlike 2.8.
  void setFlooded(const ndn::Name& prefix, FaceId face) {
    const NodeId node = links_.owner(face);
    auto& hops = nextHopsOf(*stacks_[node]->getForwarder()->getFib().insert(prefix).first);
    if (!hops.empty() && &hops.front().getFace() == producers_[node]->getFace()) return;
    const auto cost = static_cast<std::uint64_t>(face);
    const auto place =
        std::find_if(hops.begin(), hops.end(), [&](const auto& hop) { return hop.getCost() >= cost; });
    const bool listed = place != hops.end() && place->getCost() == cost;
    if (listed && !links_.exists(face)) hops.erase(place);
    if (!listed && links_.exists(face)) hops.emplace(place, *faces_[face])->setCost(cost);
  }

  void addRoutes(const World::Route& route) {
    const ndn::Name prefix = prefixOf(route.producer);
    // Distinct costs fix the order in which the multicast strategy sends.
    const auto add = [&](NodeId node, const nfd::Face& face, std::uint64_t cost) {
      nfd::Fib& fib = stacks_[node]->getForwarder()->getFib();
      fib.addOrUpdateNextHop(*fib.insert(prefix).first, const_cast<nfd::Face&>(face), cost);
    };
    std::set<NodeId> serving(route.replicas.begin(), route.replicas.end());
    serving.insert(route.producer);
    for (const NodeId node : serving) add(node, *producers_[node]->getFace(), 0);
    for (FaceId face = 0; face < links_.faces(); ++face) {
      const NodeId node = links_.owner(face);
      if (serving.count(node) == 0 && (world_.flood || route.faces.at(node) == face))
        add(node, *faces_[face], face);
    }
    for (const auto& stack : stacks_) {
      const auto result = stack->getForwarder()->getStrategyChoice().insert(
          prefix, world_.flood ? kFlooding : "/localhost/nfd/strategy/best-route");
      if (!result) fail("this ndnSIM lacks the best-route or the multicast strategy");
    }
    client_.pulse();
  }

  Client& client_;
  Links& links_;
  const World& world_;
  Packets packets_;
  std::vector<nfd::Face*> faces_;
  std::vector<ns3::Ptr<ns3::ndn::L3Protocol>> stacks_;
  std::vector<LocalService*> consumers_, producers_;
  std::optional<NfdAdapter> adapter_;
  std::int64_t nativeHits_ = 0;
};

}  // namespace

const char* const kEngineName = "ndnsim";

std::unique_ptr<Stack> makeStack(Client& client, const ns3::NodeContainer& nodes, Links& links) {
  speedups::start();
  return std::make_unique<NfdStack>(client, nodes, links);
}

}  // namespace decider
