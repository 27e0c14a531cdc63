#include "scenario/stations.hpp"

#include <ns3/constant-acceleration-mobility-model.h>
#include <ns3/names.h>
#include <ns3/node-list.h>
#include <ns3/rng-seed-manager.h>
#include <ns3/uinteger.h>

#include <cstdio>
#include <ns3/ndnSIM/apps/ndn-consumer.hpp>
#include <ns3/ndnSIM/apps/ndn-producer.hpp>

#include "ndnsim/names.hpp"
#include "ndnsim/original.hpp"
#include "world/clock.hpp"
#include "world/trace.hpp"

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
  if (station.mobility)
    node.position = {station.mobility->GetPosition().x, -station.mobility->GetPosition().y};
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
    Station& station = stations.emplace_back(
        Station{static_cast<NodeId>(stations.size()), name, ns3::PeekPointer(stack),
                forwarderOf(*stack).get(), ns3::PeekPointer((*node)->GetObject<ns3::MobilityModel>())});
    foresee(station, **node, network);
    network.nodes.push_back(describeStation(station));
    for (nfd::Face& face : stack->getFaceTable()) ports.add(station.id, face);
  }
  if (stations.empty())
    fail("no node has the NDN stack; call decider::Install() just before Simulator::Run()");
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
  if (mobility) {
    connect(*mobility, "CourseChange", ns3::MakeCallback(&Station::moved, this));
    moved(nullptr);
  }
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

void Station::moved(ns3::Ptr<const ns3::MobilityModel>) {
  const ns3::Vector at = mobility->GetPosition(), speed = mobility->GetVelocity();
  char text[160];
  std::snprintf(text, sizeof text, "%.17g %.17g %.17g %.17g %.17g %.17g", at.x, at.y, at.z, speed.x, speed.y,
                speed.z);
  exchange->report(Moved, id, kAppFace, 0, 0, 0, text);
  exchange->proceed();
}

void Station::checkMotion() {
  if (dynamic_cast<ns3::ConstantAccelerationMobilityModel*>(mobility)) moved(nullptr);
}

std::string Station::here() const {
  return "node " + name + " at " + std::to_string(ns3::Simulator::Now().GetSeconds()) + " s";
}

}  // namespace decider::scenario
