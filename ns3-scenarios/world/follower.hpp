// The Follower of a world, whose links and their queues are ours.
#pragma once

#include <ns3/queue.h>

#include "bridge/follower.hpp"
#include "world/links.hpp"

namespace decider {

class WorldFollower : public Follower {
 public:
  WorldFollower(Client& client, const Links& links) : Follower(client), client_(client), links_(links) {}

  // Comes before an Interest, a Nack or a recall is reported.
  void reportQueues(NodeId node) {
    if (!client_.follows(node, kLeads)) return;
    if (facesOf_.empty()) {
      facesOf_.resize(client_.welcome().follows.size());
      for (FaceId face = 0; face < links_.faces(); ++face) facesOf_[links_.owner(face)].push_back(face);
    }
    for (const FaceId face : facesOf_[node])
      queued(node, face, links_.device(face)->GetQueue()->GetNPackets());
  }

 private:
  Client& client_;
  const Links& links_;
  std::vector<std::vector<FaceId>> facesOf_;
};

}  // namespace decider
