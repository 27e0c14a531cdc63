#include "world/ndnsim/adapter.hpp"

#include <algorithm>

#include "ndnsim/intercept.hpp"
#include "ndnsim/pending.hpp"
#include "world/clock.hpp"
#include "world/ndnsim/older.hpp"
#include "world/trace.hpp"
#include "world/value_tag.hpp"

namespace decider {

NfdAdapter::NfdAdapter(Client& client, Links& links, const Packets& packets,
                       const std::vector<ns3::Ptr<ns3::ndn::L3Protocol>>& nodes,
                       const std::vector<nfd::Face*>& faces)
    : client_(client), links_(links), packets_(packets), faces_(faces), follower_(client, links) {
  std::unordered_map<const nfd::Face*, FaceId> ids;
  for (FaceId face = 0; face < links_.faces(); ++face) {
    ids[faces_[face]] = face;
    watchLink(face);
    follow(face);
  }
  for (const auto& stack : nodes) {
    nfd::Forwarder* forwarder = stack->getForwarder().get();
    nodes_.push_back({forwarder, std::make_unique<NfdStore>(forwarder->getCs())});
    watchNode(static_cast<NodeId>(nodes_.size() - 1), stack->getFaceTable(), ids);
  }
}

void NfdAdapter::watchNode(NodeId node, nfd::FaceTable& faces,
                           const std::unordered_map<const nfd::Face*, FaceId>& ids) {
  for (const nfd::Face& face : faces) {
    const FaceId id = ids.count(&face) ? ids.at(&face) : kAppFace;
    intercept(face.afterReceiveInterest,
              [this, node, id, &face](const ndn::Interest& interest, auto pipeline) {
                onInterest(node, id, face, interest, pipeline);
              });
    intercept(face.afterReceiveData,
              [this, node, id](const ndn::Data& data, auto pipeline) { onData(node, id, data, pipeline); });
  }

  // These fire for management traffic too, which has no arrival.
  nfd::Forwarder& forwarder = *nodes_[node].forwarder;
  forwarder.afterCsHit.connect([this](const ndn::Interest&, const ndn::Data&) {
    if (arrival_ && !arrival_->reported) reportInterest(*arrival_, Lookup::Hit);
  });
  forwarder.afterCsMiss.connect([this](const ndn::Interest& interest) {
    if (arrival_) onMiss(interest);
  });
  forwarder.beforeSatisfyInterest.connect([this](const nfd::pit::Entry&, const nfd::Face&, const ndn::Data&) {
    if (arrival_ && !arrival_->reported) onSatisfy();
  });
}

// Both traces run in the same call chain as the forwarder.
void NfdAdapter::watchLink(FaceId face) {
  trace(links_.device(face), "MacTx",
        [this](const ns3::Packet& packet) { packet.AddPacketTag(ValueTag<Beside>(leaving_)); });
  trace(links_.device(face), "MacPromiscRx", [this](const ns3::Packet& packet) {
    ValueTag<Beside> tag;
    packet.PeekPacketTag(tag);
    arriving_ = tag.value;
  });

  nfd::face::LinkService& service = *faces_[face]->getLinkService();
  service.afterSendInterest.connect([this, face](const auto&) { ++links_.count(face).interests; });
  service.afterSendData.connect([this, face](const auto&) { ++links_.count(face).data; });
  service.afterSendNack.connect([this, face](const auto&) { ++links_.count(face).nacks; });
}

// ndnSIM's hop count is taken off each packet. It would take a second byte past 255,
// which a copy that moves from store to store reaches.
template <typename Pipeline>
void NfdAdapter::onInterest(NodeId node, FaceId face, const nfd::Face& ingress, const ndn::Interest& interest,
                            Pipeline pipeline) {
  if (!isOurs(interest.getName())) return pipeline();
  Arrival arrival{node, face, objectOf(interest.getName()), arriving_.tag};
  if (isMessage(arrival.tag)) return client_.message(node, face, arrival.object, arrival.tag);
  interest.removeTag<ndn::lp::HopCountTag>();
  if (!countHop(interest)) return;
  if (nodes_[node].store->find(arrival.object)) client_.settle();

  arrival_ = &arrival;
  if (client_.follows(node, kLeads | kVets | kCounts)) {
    runFollowed(arrival, ingress, interest, std::cref(pipeline));
  } else {
    pipeline();
  }
  arrival_ = nullptr;
  leaving_ = {};
  client_.proceed();
}

void NfdAdapter::reportInterest(Arrival& a, Lookup lookup) {
  a.reported = true;
  leaving_ = {client_.interest(a.node, a.face, a.object, a.tag, lookup)};
}

void NfdAdapter::onMiss(const ndn::Interest& interest) {
  Arrival& a = *arrival_;
  a.missed = true;
  if (!a.reported) {
    const bool joined = nodes_[a.node].forwarder->getPit().find(interest)->hasInRecords();
    reportInterest(a, joined ? Lookup::Joined : Lookup::Miss);
    a.steer = client_.steering();
  }
  if (!a.steer || a.steer->face == kUsualFace) return;
  leaving_ = {a.steer->tag};
  const auto egress =
      a.steer->face == kNoFace ? nfd::face::INVALID_FACEID : faces_.at(a.steer->face)->getId();
  interest.setTag(std::make_shared<ndn::lp::NextHopFaceIdTag>(egress));
}

template <typename Pipeline>
void NfdAdapter::onData(NodeId node, FaceId face, const ndn::Data& data, Pipeline pipeline) {
  if (!isOurs(data.getName())) return pipeline();
  const Named named{objectOf(data.getName()), originOf(data.getName()), arriving_.tag, arriving_.freshUntil};
  if (isMessage(named.tag)) return client_.message(node, face, named.object, named.tag);
  data.removeTag<ndn::lp::HopCountTag>();
  NfdStore& store = *nodes_[node].store;
  Nanoseconds freshUntil = 0;
  if (named.freshUntil != 0) {
    // An older copy may outlast this one, so it matters whether that is still stored.
    if (store.find(named.object)) client_.settle();
    freshUntil = std::max(named.freshUntil, store.freshUntil(named.object));
  }

  Arrival arrival{node, face, named.object, named.tag};
  arrival_ = &arrival;
  leaving_.freshUntil = named.freshUntil;
  if (!named.isStalePush(now())) pipeline();
  arrival_ = nullptr;
  leaving_ = {};
  const bool pushed = kindOf(named.tag) == TagKind::Pushed;
  if (!arrival.reported) {
    if (pushed) nodes_[node].forwarder->getCs().insert(data, true);
    client_.data(node, face, named.object, named.tag, false);
  }
  if (freshUntil != 0 && (arrival.reported || pushed)) store.setFreshUntil(named.object, freshUntil);
  client_.proceed();
}

void NfdAdapter::onSatisfy() {
  Arrival& a = *arrival_;
  a.reported = true;
  leaving_.tag = client_.data(a.node, a.face, a.object, a.tag, true);
}

bool NfdAdapter::isPending(NodeId node, const Named& name) const {
  return findPending(*nodes_.at(node).forwarder, nameOf(name)) != nullptr;
}

void NfdAdapter::send(const Action& action) {
  nfd::Face& face = *faces_.at(action.face);
  const Named named{action.object, action.origin};
  leaving_ = {action.tag, action.time};
  if (kindOf(action.tag) == TagKind::Notice) {
    sendInterest(face, *packets_.interest(named, 0));
  } else if (const ndn::Data* stored = nodes_.at(action.node).store->find(action.object)) {
    sendData(face, *stored);
  } else {
    sendData(face, *packets_.data(named));
  }
  leaving_ = {};
}

void NfdAdapter::store(const Action& action) {
  const Node& node = nodes_.at(action.node);
  if (!node.store->find(action.object))
    node.forwarder->getCs().insert(*packets_.data({action.object, action.origin}));
  node.store->setFreshUntil(action.object, action.time);
}

void NfdAdapter::release(const Action& action) {
  nfd::Forwarder& forwarder = *nodes_.at(action.node).forwarder;
  const auto entry = findPending(forwarder, nameOf({action.object, action.origin}));
  if (!entry) return;
  const auto faceOf = [this](FaceId face) { return face == kNoFace ? nullptr : faces_.at(face); };
  const bool closed = releasePending(forwarder, entry, faceOf(action.face), faceOf(action.back),
                                     [&](const ndn::Interest&) { leaving_ = {action.tag}; });
  leaving_ = {};
  if (closed) follower_.closed(action.node, action.object);
}

void NfdAdapter::reportStores() {
  for (NodeId node = 0; node < static_cast<NodeId>(nodes_.size()); ++node) {
    for (const ObjectId object : nodes_[node].store->objects()) client_.holds(node, object);
  }
}

}  // namespace decider
