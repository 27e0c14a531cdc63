// A scenario's nodes: who consumes, who produces what, and where each one is.
#pragma once

#include <ns3/mobility-model.h>

#include <deque>
#include <memory>
#include <set>

#include "scenario/content_store.hpp"
#include "scenario/ports.hpp"

namespace decider::scenario {

// A node that has the NDN stack.
struct Station {
  NodeId id;
  std::string name;
  // The scenario owns these, and destroys them before we finish.
  ns3::ndn::L3Protocol* stack;
  nfd::Forwarder* forwarder;
  ns3::MobilityModel* mobility;
  std::int64_t roles = 0;
  std::unique_ptr<ContentStore> store{};
  std::set<std::pair<const Port*, std::string>> served{};  // prefixes
  Exchange* exchange = nullptr;

  // Starts to report moves, and the prefixes that applications register.
  void watch(Exchange& to, Ports& ports);
  void takeRole(std::int64_t role);
  void serve(const Port* port, const ndn::Name& prefix);
  void stopServing(const Port& port);
  void moved(ns3::Ptr<const ns3::MobilityModel>);
  // For motion that has no signal, because its velocity changes all the time.
  void checkMotion();
  // For messages: the node and the time.
  std::string here() const;
};

using Stations = std::deque<Station>;

// Finds the nodes and their faces, and describes them for the hello.
Network survey(Stations& stations, Ports& ports);

}  // namespace decider::scenario
