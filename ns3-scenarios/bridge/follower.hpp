// Reports what the server needs at nodes where it takes part in forwarding.
#pragma once

#include <vector>

#include "bridge/client.hpp"

namespace decider {

class Follower {
 public:
  explicit Follower(Client& client) : client_(client) {}

  // These two describe the node for the Interest, Nack or recall that is reported next.
  void queued(NodeId node, FaceId face, std::int64_t packets) {
    if (static_cast<std::size_t>(face) >= queues_.size()) queues_.resize(face + 1);
    if (queues_[face] == packets) return;
    queues_[face] = packets;
    client_.report(Event::Queued, node, face, 0, 0, packets);
  }
  void nextHop(NodeId node, FaceId face, std::uint64_t cost) {
    client_.report(Event::NextHop, node, face, 0, 0, static_cast<std::int64_t>(cost));
  }

  // Call Client::proceed after each of the following, once the event's own packets are sent.

  void sent(NodeId node, FaceId face, ObjectId object, Nanoseconds lifetime) {
    if (!client_.follows(node, kLeads)) return;
    client_.report(Event::Sent, node, face, object, 0, lifetime);
    if (client_.follows(node, kTimes)) client_.await();
  }

  // Returns whether the strategy has chosen something in the Nack's place.
  bool nacked(NodeId node, FaceId face, ObjectId object, NackReason reason) {
    client_.report(Event::Nacked, node, face, object, 0, static_cast<int>(reason));
    client_.await();
    return client_.steering().has_value();
  }

  void recalled(const Action& recall) {
    client_.report(Event::Recalled, recall.node, kAppFace, recall.object, recall.tag);
    client_.await();
  }

  void closed(NodeId node, ObjectId object) {
    if (client_.follows(node, kCounts)) client_.report(Event::Closed, node, kAppFace, object, 0);
  }

 private:
  Client& client_;
  std::vector<std::int64_t> queues_;  // by face, as last reported
};

}  // namespace decider
