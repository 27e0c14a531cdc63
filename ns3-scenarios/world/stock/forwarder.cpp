// A small NDN forwarder for stock ns-3. Its pipelines and its two forwarding
// strategies follow NFD's, as the Go engine's do.
#include <algorithm>
#include <unordered_set>

#include "world/clock.hpp"
#include "world/follower.hpp"
#include "world/freshness.hpp"
#include "world/stack.hpp"
#include "world/stock/pending_table.hpp"
#include "world/trace.hpp"
#include "world/value_tag.hpp"

namespace decider {
namespace {

// Stock point-to-point devices carry only IP's protocol numbers.
constexpr std::uint16_t kProtocolNumber = 0x0800;
constexpr std::int64_t kFramingBytes = 2;
constexpr Nanoseconds kFirstSuppression = 10'000'000;
constexpr Nanoseconds kMaxSuppression = 250'000'000;

struct Packet {
  static constexpr char kTagName[] = "decider::Packet";
  Named name;
  std::uint32_t nonce = 0;
  PacketKind kind = PacketKind::Interest;
  int visited = 0;  // the nodes that have taken 1 off an Interest's hop limit
};

FaceId newestOf(const Pending& entry) {
  const auto shorter = [](const auto& x, const auto& y) { return x.second.expiry < y.second.expiry; };
  return std::max_element(entry.in.begin(), entry.in.end(), shorter)->first;
}

NackReason reasonOf(PacketKind nack) {
  return static_cast<NackReason>(static_cast<int>(nack) - static_cast<int>(PacketKind::CongestionNack));
}

bool mayRepeat(Nanoseconds last, Nanoseconds& suppression) {
  const Nanoseconds interval = std::max(suppression, kFirstSuppression);
  if (now() - last < interval) return false;
  suppression = std::min(2 * interval, kMaxSuppression);
  return true;
}

class Forwarder : public Stack {
 public:
  Forwarder(Client& client, Links& links)
      : client_(client),
        links_(links),
        world_(*client.welcome().world),
        follower_(client, links),
        pit_(world_.lifetime) {
    if (world_.native) fail("stock ns-3 has no cache of its own");
  }

  void connect() override {
    consumerFace_ = links_.faces();
    producerFace_ = consumerFace_ + 1;
    facesOf_.resize(world_.stores.size());
    for (const auto& route : world_.routes) {
      nextHops_[route.producer] = route.faces;
      for (const NodeId node : route.replicas) replicas_.insert(keyOf(node, route.producer));
    }
    for (FaceId face = 0; face < links_.faces(); ++face) {
      const NodeId node = links_.owner(face);
      facesOf_[node].push_back(face);
      trace(links_.device(face), "MacRx", [this, node, face](const ns3::Packet& frame) {
        ValueTag<Packet> tag;
        frame.PeekPacketTag(tag);
        arrive(node, face, tag.value);
      });
    }
  }

  void fromConsumer(NodeId node, const Named& interest, std::uint32_t nonce) override {
    onInterest(node, consumerFace_, {interest, nonce});
  }

  void fromProducer(NodeId node, const Named& data) override { onData(node, producerFace_, data); }

  bool isPending(NodeId node, const Named& name) override {
    const Pending* entry = pit_.find(node, name.object);
    return entry && !entry->in.empty();
  }

  void send(const Action& a) override {
    const auto kind = kindOf(a.tag) == TagKind::Notice ? PacketKind::Interest : PacketKind::Data;
    transmit(a.face, {{a.object, a.origin, a.tag, a.time}, 0, kind});
  }

  void release(const Action& a) override {
    Pending* entry = pit_.find(a.node, a.object);
    if (!entry || entry->in.empty()) return;
    entry->out.erase(a.face);
    entry->in.erase(a.back);
    if (pit_.awaits(*entry)) return;
    if (!entry->in.empty()) return sendAgain(*entry, newestOf(*entry), kUsualFace, a);
    follower_.closed(a.node, a.object);
    pit_.erase(*entry);
  }

  void choose(const Action& a) override {
    Pending* entry = pit_.find(a.node, a.object);
    if (!entry || entry->in.empty()) return;
    const FaceId back = a.back == kAppFace ? consumerFace_ : a.back;
    if (a.kind == Action::Recall) {
      follower_.reportQueues(a.node);
      follower_.recalled(a);
    } else if (a.kind == Action::Forward) {
      sendAgain(*entry, entry->in.count(back) ? back : newestOf(*entry), a.face, a);
    } else {
      discard(*entry, back, a);
    }
  }

  void reroute(const Action& a) override { nextHops_.at(a.origin).at(a.node) = a.face; }
  void store(const Action& a) override { store_[keyOf(a.node, a.object)] = a.time; }
  void remove(const Copy& copy) override { store_.erase(keyOf(copy.node, copy.object)); }

  void reportStores() override {
    for (const auto& copy : store_) {
      client_.holds(static_cast<NodeId>(copy.first >> 32), static_cast<ObjectId>(copy.first));
    }
  }

 private:
  // Sends on the Interest that waits from a face.
  void sendAgain(Pending& entry, FaceId from, FaceId egress, const Action& a) {
    const InRecord& record = entry.in.at(from);
    const Packet p{{a.object, a.origin, a.tag}, record.nonce, PacketKind::Interest, record.visited};
    if (egress == kUsualFace) return forward(entry, from, p);
    // An earlier Nack would stay on the record.
    entry.out.erase(egress);
    sendInterest(entry, egress, p);
  }

  void discard(Pending& entry, FaceId only, const Action& a) {
    for (const auto& [face, record] : std::map(entry.in)) {
      if (only != kNoFace && face != only) continue;
      entry.in.erase(face);
      if (a.kind == Action::Nack)
        sendNack(face, {a.object, a.origin}, record.nonce, PacketKind::CongestionNack);
    }
    if (entry.in.empty()) abandon(entry);
  }

  // Closes an entry that will get no Data.
  void abandon(Pending& entry) {
    pit_.close(entry);
    follower_.closed(entry.node, entry.object);
  }

  void arrive(NodeId node, FaceId face, const Packet& p) {
    if (isMessage(p.name.tag)) return client_.message(node, face, p.name.object, p.name.tag);
    if (p.kind == PacketKind::Interest) return onInterest(node, face, p);
    if (p.kind == PacketKind::Data) return onData(node, face, p.name);
    onNack(node, face, p);
  }

  void onInterest(NodeId node, FaceId ingress, Packet p) {
    ++p.visited;
    const ObjectId object = p.name.object;
    const Pending* found = pit_.find(node, object);
    if (pit_.isDead(node, p.nonce) || (found && found->loops(ingress, p.nonce))) {
      return sendNack(ingress, p.name, p.nonce, PacketKind::DuplicateNack);
    }
    Pending& entry = pit_.insert(node, object);
    Lookup lookup = entry.in.empty() ? Lookup::Miss : Lookup::Joined;
    if (lookup == Lookup::Miss && holdsFresh(node, object)) {
      client_.settle();
      if (holdsFresh(node, object)) lookup = Lookup::Hit;
    }
    follower_.reportQueues(node);
    p.name.tag = client_.interest(node, linkFace(ingress), object, p.name.tag, lookup);
    // A steer in answer to a hit refuses it.
    const auto steer = client_.steering();
    if (lookup == Lookup::Hit && !steer) {
      pit_.satisfy(entry, freshnessOf(world_, object));
      sendData(node, ingress, p.name);
    } else {
      onMiss(entry, ingress, p, steer);
    }
    client_.proceed();
  }

  bool holdsFresh(NodeId node, ObjectId object) const {
    const auto copy = store_.find(keyOf(node, object));
    return copy != store_.end() && (!mustBeFresh(world_) || copy->second >= now());
  }

  void onMiss(Pending& entry, FaceId ingress, Packet p, const std::optional<Action>& steer) {
    pit_.recordIn(entry, ingress, p.nonce, p.visited);
    if (!steer || steer->face == kUsualFace) return forward(entry, ingress, p);
    p.name.tag = steer->tag;
    if (steer->face != kNoFace) sendInterest(entry, steer->face, p);
  }

  void onData(NodeId node, FaceId ingress, Named data) {
    // An older copy may outlast this one, so it matters whether that is still stored.
    if (data.freshUntil != 0 && store_.count(keyOf(node, data.object))) client_.settle();
    Pending* entry = data.isStalePush(now()) ? nullptr : pit_.find(node, data.object);
    const Nanoseconds freshness = freshnessOf(world_, data.object);
    if (world_.stores[node] > 0 && (entry || kindOf(data.tag) == TagKind::Pushed)) {
      Nanoseconds& until = store_[keyOf(node, data.object)];
      until = std::max(until, data.freshUntil != 0 ? data.freshUntil : now() + freshness);
    }
    data.tag = client_.data(node, linkFace(ingress), data.object, data.tag, entry != nullptr);
    if (entry) {
      // NFD decides on this one nonce before it has read the Data's FreshnessPeriod.
      if (const auto asked = entry->out.extract(ingress); asked && freshness != 0 && !entry->harmless) {
        pit_.addDead(node, asked.mapped().nonce, now());
      }
      pit_.satisfy(*entry, freshness);
      for (auto record = entry->in.begin(); record != entry->in.end();) {
        const bool live = record->second.expiry > now();
        if (live && record->first != ingress) sendData(node, record->first, data);
        record = live ? entry->in.erase(record) : std::next(record);
      }
    }
    client_.proceed();
  }

  void onNack(NodeId node, FaceId ingress, const Packet& p) {
    Pending* entry = pit_.find(node, p.name.object);
    if (!entry) return;
    const auto record = entry->out.find(ingress);
    if (record == entry->out.end() || record->second.nonce != p.nonce) return;
    follower_.reportQueues(node);
    if (client_.follows(node, kLeads) && follower_.nacked(node, ingress, p.name.object, reasonOf(p.kind))) {
      entry->out.erase(record);
    } else {
      record->second.nack = p.kind;
      if (!pit_.awaits(*entry)) abandon(*entry);
      if (!world_.flood) passNack(*entry, p.name);
    }
    client_.proceed();
  }

  bool serves(NodeId node, NodeId origin) const {
    return node == origin || (!replicas_.empty() && replicas_.count(keyOf(node, origin)) > 0);
  }

  void forward(Pending& entry, FaceId ingress, const Packet& p) {
    if (!world_.flood) return bestRoute(entry, ingress, p);
    if (serves(entry.node, p.name.origin)) return multicast(entry, producerFace_, p);
    for (const FaceId egress : facesOf_[entry.node]) {
      if (egress != ingress && links_.exists(egress)) multicast(entry, egress, p);
    }
  }

  void bestRoute(Pending& entry, FaceId ingress, const Packet& p) {
    const FaceId egress =
        serves(entry.node, p.name.origin) ? producerFace_ : nextHops_.at(p.name.origin).at(entry.node);
    const bool usable = egress != ingress && egress >= 0;
    if (pit_.awaits(entry)) {
      Nanoseconds last = 0;
      for (const auto& record : entry.out) last = std::max(last, record.second.renewed);
      if (mayRepeat(last, entry.suppression) && usable) sendInterest(entry, egress, p);
    } else if (usable) {
      sendInterest(entry, egress, p);
    } else {
      nackDownstream(entry, ingress, p.name, PacketKind::NoRouteNack);
      abandon(entry);
    }
  }

  void multicast(Pending& entry, FaceId egress, const Packet& p) {
    if (isSpent(p, egress)) return;
    const auto record = entry.out.find(egress);
    if (record == entry.out.end() || mayRepeat(record->second.renewed, record->second.suppression)) {
      sendInterest(entry, egress, p);
    }
  }

  void passNack(Pending& entry, const Named& name) {
    PacketKind reason = PacketKind::NoRouteNack;
    std::vector<FaceId> open;
    for (const auto& [face, record] : entry.out) {
      if (record.nack) {
        reason = std::min(reason, *record.nack);
      } else {
        open.push_back(face);
      }
    }
    if (open.size() == 1) nackDownstream(entry, open.front(), name, reason);
    while (open.empty() && !entry.in.empty()) nackDownstream(entry, entry.in.begin()->first, name, reason);
  }

  void nackDownstream(Pending& entry, FaceId face, const Named& name, PacketKind reason) {
    if (const auto record = entry.in.extract(face)) sendNack(face, name, record.mapped().nonce, reason);
  }

  bool isSpent(const Packet& p, FaceId egress) const {
    return world_.hopLimit > 0 && p.visited >= world_.hopLimit && egress != producerFace_;
  }

  void sendInterest(Pending& entry, FaceId egress, const Packet& p) {
    if (isSpent(p, egress)) return;
    OutRecord& record = entry.out[egress];
    record.nonce = p.nonce;
    record.renewed = now();
    if (egress == producerFace_) return toProducer(entry.node, p.name);
    transmit(egress, p);
    follower_.sent(entry.node, egress, p.name.object, world_.lifetime);
  }

  void sendData(NodeId node, FaceId egress, const Named& data) {
    if (egress == consumerFace_) return toConsumer(node, data);
    transmit(egress, {data, 0, PacketKind::Data});
  }

  void sendNack(FaceId egress, const Named& name, std::uint32_t nonce, PacketKind reason) {
    if (egress < consumerFace_) transmit(egress, {{name.object, name.origin, 0}, nonce, reason});
  }

  void transmit(FaceId face, const Packet& p) {
    LinkCount& count = links_.count(face);
    const bool interest = p.kind == PacketKind::Interest, data = p.kind == PacketKind::Data;
    ++(interest ? count.interests : data ? count.data : count.nacks);
    const auto bytes = interest ? world_.interestBytes : data ? world_.dataBytes : world_.nackBytes;
    const auto frame = ns3::Create<ns3::Packet>(static_cast<std::uint32_t>(bytes - kFramingBytes));
    frame->AddPacketTag(ValueTag<Packet>(p));
    const auto& device = links_.device(face);
    device->Send(frame, device->GetBroadcast(), kProtocolNumber);
  }

  FaceId linkFace(FaceId face) const { return face < consumerFace_ ? face : kAppFace; }

  Client& client_;
  Links& links_;
  const World& world_;
  WorldFollower follower_;
  // Each node has these two faces besides its links'. They sort after those.
  FaceId consumerFace_ = 0, producerFace_ = 0;
  std::vector<std::vector<FaceId>> facesOf_;
  std::unordered_map<NodeId, std::vector<FaceId>> nextHops_;
  std::unordered_set<std::uint64_t> replicas_;  // each as a node and an origin
  PendingTable pit_;
  std::unordered_map<std::uint64_t, Nanoseconds> store_;  // each copy, to when it is fresh
};

}  // namespace

const char* const kEngineName = "ns3";

std::unique_ptr<Stack> makeStack(Client& client, const ns3::NodeContainer&, Links& links) {
  return std::make_unique<Forwarder>(client, links);
}

}  // namespace decider
