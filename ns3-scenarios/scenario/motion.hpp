// Tells the server where a node is. The server moves it on in a straight line, so it needs
// to hear only when that would be wrong.
#pragma once

#include <ns3/mobility-model.h>
#include <ns3/node.h>

#include "scenario/exchange.hpp"

namespace decider::scenario {

class Motion {
 public:
  explicit Motion(const ns3::Node& node);

  std::optional<ns3::Vector> position() const;
  // From now on, changes are reported.
  void watch(NodeId id, Exchange& exchange);
  // A node may get its mobility model at any time, and that has no signal.
  void lookForModel();
  // Asks a model that may change course without a signal.
  void check() {
    if (silent_) compare();
  }

 private:
  void follow();
  void compare();
  void report();
  void onCourseChange(ns3::Ptr<const ns3::MobilityModel>);

  // The scenario owns these, and destroys them before we finish.
  const ns3::Node* node_;
  ns3::MobilityModel* model_;
  std::uint32_t parts_ = 0;  // of the node, at the last look for a model
  NodeId id_ = 0;
  Exchange* exchange_ = nullptr;
  bool silent_ = false, asking_ = false;
  // What the server was last told, and when.
  ns3::Vector at_, speed_;
  Nanoseconds since_ = 0;
};

}  // namespace decider::scenario
