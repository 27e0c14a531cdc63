// The part of NfdAdapter for nodes where the server takes part in forwarding.
#include "ndnsim/choices.hpp"

#include "ndnsim/as_strategy.hpp"
#include "ndnsim/intercept.hpp"
#include "world/ndnsim/adapter.hpp"
// This needs NFD's headers before it.
#include <ns3/ndnSIM/NFD/daemon/fw/algorithm.hpp>

namespace decider {

void NfdAdapter::follow(FaceId face) {
  const NodeId node = links_.owner(face);
  if (!client_.follows(node, kLeads | kCounts)) return;
  const Nanoseconds lifetime = client_.welcome().world->lifetime;
  faces_[face]->getLinkService()->afterSendInterest.connect(
      [this, node, face, lifetime](const ndn::Interest& interest) {
        if (!isMessage(leaving_.tag)) follower_.sent(node, face, objectOf(interest.getName()), lifetime);
      });
  intercept(faces_[face]->afterReceiveNack,
            [this, node, face](const ndn::lp::Nack& nack, const auto& pipeline) {
              onNack(node, face, nack, std::cref(pipeline));
            });
}

void NfdAdapter::onNack(NodeId node, FaceId face, const ndn::lp::Nack& nack,
                        const std::function<void()>& pipeline) {
  const PitEntry entry = foreseeNack(*nodes_[node].forwarder, *faces_[face], nack);
  if (!entry) return pipeline();
  const ObjectId object = objectOf(entry->getName());
  follower_.reportQueues(node);
  if (client_.follows(node, kLeads) && follower_.nacked(node, face, object, reasonOf(nack))) {
    entry->deleteOutRecord(*faces_[face]);
  } else {
    pipeline();
    if (!nfd::fw::hasPendingOutRecords(*entry)) follower_.closed(node, object);
  }
  client_.proceed();
}

// NFD cannot take back a hit, so the server is asked before the forwarder has the Interest.
void NfdAdapter::runFollowed(Arrival& a, const nfd::Face& ingress, const ndn::Interest& interest,
                             const std::function<void()>& pipeline) {
  nfd::Forwarder& forwarder = *nodes_[a.node].forwarder;
  follower_.reportQueues(a.node);
  std::optional<Unserved> refusal;
  if (client_.follows(a.node, kVets) && foreseeHit(forwarder, ingress, interest)) {
    reportInterest(a, Lookup::Hit);
    a.steer = client_.steering();
    if (a.steer) refusal.emplace(forwarder.getCs());
  }
  pipeline();
  // Best route turns an Interest down if it has no next hop.
  const PitEntry entry = a.missed ? forwarder.getPit().find(interest) : nullptr;
  if (entry && !downstreamOf(*entry, &ingress)) follower_.closed(a.node, a.object);
}

void NfdAdapter::choose(const Action& action) {
  nfd::Forwarder& forwarder = *nodes_.at(action.node).forwarder;
  const PitEntry entry = findPending(forwarder, nameOf({action.object, action.origin}));
  if (!entry) return;
  if (action.kind == Action::Recall) {
    follower_.reportQueues(action.node);
    return follower_.recalled(action);
  }
  const bool all = action.back == kNoFace;
  const nfd::Face* const back =
      all ? nullptr : downstreamOf(*entry, action.back >= 0 ? faces_.at(action.back) : nullptr);
  bool closed = false;
  if (action.kind == Action::Forward) {
    nfd::Face* const egress = action.face == kUsualFace ? nullptr : faces_.at(action.face);
    closed = forwardPending(forwarder, entry, back, egress,
                            [&](const ndn::Interest&) { leaving_ = {action.tag}; });
    leaving_ = {};
  } else if (all || back) {
    closed = discardPending(forwarder, entry, back, action.kind == Action::Nack);
  }
  if (closed) follower_.closed(action.node, action.object);
}

}  // namespace decider

#if DECIDER_NDNSIM != 28
// NFD sends these Nacks in the order of a hash table of addresses. Ours go by face, as in 2.8
// and on the other engines. No strategy of a world makes an exception.
void nfd::fw::Strategy::sendNacks(const lp::NackHeader& header, const shared_ptr<pit::Entry>& entry,
                                  std::initializer_list<const Face*>) {
  for (Face* face : decider::downstreamsOf(*entry)) sendNack(header, *face, entry);
}
#endif
