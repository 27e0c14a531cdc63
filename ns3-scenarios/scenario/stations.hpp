// A scenario's nodes: who consumes, who produces what, and where each one is.
#pragma once

#include <deque>
#include <memory>
#include <set>

#include "scenario/content_store.hpp"
#include "scenario/motion.hpp"
#include "scenario/ports.hpp"

namespace decider::scenario {

// What we have seen a forwarder do, with its management traffic.
struct Followed {
  std::uint64_t interests = 0, data = 0, hits = 0, misses = 0;
};

// A node that has the NDN stack.
struct Station {
  NodeId id;
  std::string name;
  // The scenario owns these, and destroys them before we finish.
  ns3::ndn::L3Protocol* stack;
  nfd::Forwarder* forwarder;
  Motion motion;
  std::int64_t roles = 0;
  std::unique_ptr<ContentStore> store{};
  std::set<std::pair<const Port*, std::string>> served{};  // prefixes
  Exchange* exchange = nullptr;
  Followed followed{};

  // Starts to report moves, and the prefixes that applications register.
  void watch(Exchange& to, Ports& ports);
  void takeRole(std::int64_t role);
  void serve(const Port* port, const ndn::Name& prefix);
  void stopServing(const Port& port);
  // Stops the run unless NFD's own counters agree with what we have followed.
  void audit() const;
  // For messages: the node and the time.
  std::string here() const;
};

using Stations = std::deque<Station>;

// Finds the nodes and their faces, and describes them for the hello.
Network survey(Stations& stations, Ports& ports);

}  // namespace decider::scenario
