// The point-to-point links of a run: building, failing and counting.
#pragma once

#include <ns3/node-container.h>
#include <ns3/point-to-point-net-device.h>

#include <deque>
#include <vector>

#include "bridge/protocol.hpp"

namespace decider {

class Links {
 public:
  using Device = ns3::Ptr<ns3::PointToPointNetDevice>;

  // Creates a link that the server described.
  void build(const Link& link, const ns3::NodeContainer& nodes, const World& world);
  // Takes in a link that exists.
  void adopt(Device a, Device b);

  FaceId faces() const { return static_cast<FaceId>(devices_.size()); }
  const Device& device(FaceId face) const { return devices_.at(face); }
  NodeId owner(FaceId face) const;

  // Bytes and drops are counted here; the forwarder counts the packets.
  LinkCount& count(FaceId face) { return counts_[face / 2]; }
  const std::vector<LinkCount>& counts() const { return counts_; }
  void resetCounts() { counts_.assign(counts_.size(), {}); }

  // For a built link: while it is down, everything that arrives is lost.
  void setDown(FaceId face, bool down) { states_.at(face / 2).down = down; }
  // For a built link: it exists from now on with this delay, or not if that is negative.
  // Meanwhile it takes no packet, and loses those that arrive.
  void setContact(FaceId face, Nanoseconds delay);
  bool exists(FaceId face) const { return states_[face / 2].exists; }

 private:
  struct State {
    bool down = false, exists = true;
    Nanoseconds delay = 0;
  };

  std::vector<Device> devices_;
  std::vector<LinkCount> counts_;
  std::deque<State> states_;  // whose places stay
};

}  // namespace decider
