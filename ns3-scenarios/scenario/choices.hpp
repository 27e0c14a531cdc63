// A strategy's forwarding in a scenario: on its FIBs, its PIT entries and its faces.
#pragma once

#include "bridge/follower.hpp"
#include "ndnsim/choices.hpp"
#include "scenario/stations.hpp"

namespace decider::scenario {

class Choices {
 public:
  Choices(Stations& stations, Ports& ports, Exchange& exchange)
      : stations_(stations), ports_(ports), exchange_(exchange), follower_(exchange) {}

  void watch(const Port& port);

  // These come before the packet is reported, and do nothing at a node where no strategy forwards.
  void beforeHit(const Station& station, const ndn::Interest& interest);
  void beforeMiss(const Station& station, const PitEntry& entry, ObjectId object);
  void beforeData(const Station& station, FaceId face, const ndn::Data& data);
  // Takes the Interest of a refused hit, which has been reported.
  void note(NodeId node, const PitEntry& entry, ObjectId object);

  // Takes the actions from Action::Forward on.
  void carryOut(const Action& action);

 private:
  void describe(const Station& station, const nfd::fib::Entry& routes);
  void onSent(const Port& port, FaceId face, const ndn::Interest& interest);
  void onNack(const Port& port, const ndn::lp::Nack& nack, const Pipeline& forwarder);
  void forward(const Action& action, const PitEntry& entry);
  void recall(const Action& action);
  nfd::Face* backOf(const Action& action, const nfd::pit::Entry& entry) const;

  Stations& stations_;
  Ports& ports_;
  Exchange& exchange_;
  Follower follower_;
  EntryIndex entries_;
};

}  // namespace decider::scenario
