#include "scenario/stations.hpp"

#include <ns3/names.h>
#include <ns3/node-list.h>
#include <ns3/rng-seed-manager.h>
#include <ns3/uinteger.h>

#include <ns3/ndnSIM/apps/ndn-consumer.hpp>
#include <ns3/ndnSIM/apps/ndn-producer.hpp>

#include "ndnsim/names.hpp"
#include "ndnsim/original.hpp"
#include "world/clock.hpp"

namespace decider::scenario {
namespace {

// For a scenario with no stock producer, or no stock consumer.
constexpr std::int64_t kLargestPacket = 8800;
constexpr Nanoseconds kUsualLifetime = 2'000'000'000;

// The roles of ndnSIM's own applications are known before they start. Those of all
// others are reported as they show.
void foresee(Station& station, const ns3::Node& node, Network& network) {
  for (std::uint32_t i = 0; i < node.GetNApplications(); ++i) {
    const auto app = node.GetApplication(i);
    if (ns3::DynamicCast<ns3::ndn::Producer>(app)) {
      station.roles |= kProducer;
      ns3::UintegerValue payload;
      app->GetAttribute("PayloadSize", payload);
      network.payload = std::max(network.payload, static_cast<std::int64_t>(payload.Get()));
    } else if (ns3::DynamicCast<ns3::ndn::Consumer>(app)) {
      station.roles |= kConsumer;
      ns3::TimeValue lifetime;
      if (app->GetAttributeFailSafe("LifeTime", lifetime)) {
        network.lifetime = std::max(network.lifetime, lifetime.Get().GetNanoSeconds());
      }
    }
  }
}

Network::Node describeStation(const Station& station) {
  const nfd::Cs& cs = station.forwarder->getCs();
  Network::Node node;
  node.name = station.name;
  node.store = limitOf(cs);
  node.policy = nameOfPolicy(*cs.getPolicy());
  node.producer = station.roles & kProducer;
  node.consumer = station.roles & kConsumer;
  // ns-3 draws y downward.
  if (const auto at = station.motion.position()) node.position = {at->x, -at->y};
  return node;
}

}  // namespace

Network survey(Stations& stations, Ports& ports) {
  Network network;
  for (auto node = ns3::NodeList::Begin(); node != ns3::NodeList::End(); ++node) {
    const auto stack = (*node)->GetObject<ns3::ndn::L3Protocol>();
    if (!stack) continue;
    std::string name = ns3::Names::FindName(*node);
    if (name.empty()) name = std::to_string((*node)->GetId());
    Station& station =
        stations.emplace_back(Station{static_cast<NodeId>(stations.size()), name, ns3::PeekPointer(stack),
                                      forwarderOf(*stack).get(), Motion(**node)});
    foresee(station, **node, network);
    network.nodes.push_back(describeStation(station));
    for (nfd::Face& face : stack->getFaceTable()) ports.add(station.id, face);
  }
  if (stations.empty()) fail("no node has the NDN stack when the simulation begins");
  network.links = ports.joinWires();
  if (network.payload == 0) network.payload = kLargestPacket;
  if (network.lifetime == 0) network.lifetime = kUsualLifetime;
  network.observes = true;
  network.run = ns3::RngSeedManager::GetRun();
  return network;
}

void Station::watch(Exchange& to, Ports& ports) {
  exchange = &to;
  const auto routed = [this, &ports](const ndn::Name& prefix, const nfd::fib::NextHop& hop) {
    serve(ports.find(*hop.getFace().getTransport()), prefix);
  };
  for (const auto& entry : forwarder->getFib()) {
    for (const auto& hop : entry.getNextHops()) routed(entry.getPrefix(), hop);
  }
  forwarder->getFib().afterNewNextHop.connect(routed);
  motion.watch(id, to);
  const auto& counters = forwarder->getCounters();
  followed = {counters.nInInterests, counters.nInData, counters.nCsHits, counters.nCsMisses};
}

void Station::takeRole(std::int64_t role) {
  if (roles & role) return;
  roles |= role;
  exchange->change(Role, id, roles);
}

void Station::serve(const Port* port, const ndn::Name& prefix) {
  if (!port || port->kind != Port::App || isManagement(prefix)) return;
  if (!served.emplace(port, prefix.toUri()).second) return;
  exchange->report(Serves, id, kAppFace, 0, 0, 1, prefix.toUri());
  takeRole(kProducer);
}

void Station::stopServing(const Port& port) {
  auto prefix = served.lower_bound({&port, ""});
  while (prefix != served.end() && prefix->first == &port) {
    exchange->report(Serves, id, kAppFace, 0, 0, 0, prefix->second);
    prefix = served.erase(prefix);
  }
}

void Station::audit() const {
  const auto hold = [this](const char* what, std::uint64_t ours, std::uint64_t nfds) {
    if (ours == nfds) return;
    fail(here() + ": NFD counts " + std::to_string(nfds) + " " + what + ", and Decider has seen " +
         std::to_string(ours) +
         ". Its numbers would be wrong, so there are none. If your forwarder or store is "
         "edited, keep NFD's counters and its afterCsHit and afterCsMiss signals together");
  };
  const auto& counters = forwarder->getCounters();
  hold("hits in the store", followed.hits, counters.nCsHits);
  hold("misses in the store", followed.misses, counters.nCsMisses);
  hold("entries in the store", store->size(), forwarder->getCs().size());
  // An edited forwarder may drop a packet before it counts it.
  hold("incoming Interests", std::min<std::uint64_t>(followed.interests, counters.nInInterests),
       counters.nInInterests);
  hold("incoming Data", std::min<std::uint64_t>(followed.data, counters.nInData), counters.nInData);
}

std::string Station::here() const {
  return "node " + name + " at " + std::to_string(ns3::Simulator::Now().GetSeconds()) + " s";
}

}  // namespace decider::scenario
