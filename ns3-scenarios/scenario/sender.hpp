// Carries out the server's actions in a scenario.
#pragma once

#include <deque>
#include <unordered_map>

#include "ndnsim/local_face.hpp"
#include "scenario/choices.hpp"

namespace decider::scenario {

class Sender {
 public:
  Sender(Stations& stations, Ports& ports, Exchange& exchange, Catalogue& catalogue, Nanoseconds lifetime)
      : stations_(stations),
        ports_(ports),
        exchange_(exchange),
        catalogue_(catalogue),
        form_{lifetime},
        choices_(stations, ports, exchange) {}

  void carryOut(const Action& action);
  Choices& choices() { return choices_; }

  // Has NFD send the Interest in hand by the action's face, and returns its mark.
  Mark steer(const Action& action, const ndn::Interest& interest, ObjectId object,
             const std::shared_ptr<nfd::pit::Entry>& entry);
  // Keeps an application's Data for a while, since a strategy may push it from there.
  void produced(Copy copy, const ndn::Data& data);

 private:
  Mark markFor(const Action& action) const;
  const ndn::Data& dataFor(const Action& action) const;
  void send(const Action& action);
  void release(const Action& action);
  void fetch(const Action& action);

  Stations& stations_;
  Ports& ports_;
  Exchange& exchange_;
  Catalogue& catalogue_;
  InterestForm form_;
  Choices choices_;
  std::unordered_map<NodeId, LocalService*> fetchers_;
  EntryIndex steered_;
  std::unordered_map<std::uint64_t, std::shared_ptr<const ndn::Data>> produced_;  // by node and object
  std::deque<std::uint64_t> producedOrder_;
};

}  // namespace decider::scenario
