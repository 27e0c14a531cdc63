// A random network: a wired core, and perhaps an Ethernet segment and radios at its edge.
#pragma once

#include <ns3/point-to-point-module.h>

#include <deque>
#include <ns3/ndnSIM/NFD/daemon/face/generic-link-service.hpp>
#include <ns3/ndnSIM/helper/ndn-link-control-helper.hpp>

#include "edits.hpp"
#include "media.hpp"
#include "transports.hpp"

namespace generated {

class Network {
 public:
  std::vector<NodePtr> nodes, devices;
  std::string kind = "wired";

  explicit Network(Dice& dice) : dice_(dice) {
    // The names give the tiers that some strategies need.
    add("origin");
    wire(nodes[0], add("core"));
    for (int stations = dice.between(1, 3); stations > 0; --stations) {
      const NodePtr station = add("station");
      wire(nodes[1], station);
      if (!stations_.empty() && dice.percent(40)) wire(stations_.back(), station);
      stations_.push_back(station);
    }
    for (const NodePtr& station : stations_) addDevices(station);
    installStacks();
    for (const auto& link : peerLinks_) addPeerFaces(link);
    for (const auto& link : wires_) trouble(link);
  }

  // Routes a prefix toward a node by fewest links.
  void route(const std::string& prefix, NodePtr origin) {
    std::set<NodePtr> reached{origin};
    for (std::deque<NodePtr> open{origin}; !open.empty(); open.pop_front()) {
      for (const ns3::NetDeviceContainer& link : links_) {
        const auto at = [&](const auto& device) { return device->GetNode() == open.front(); };
        if (std::none_of(link.Begin(), link.End(), at)) continue;
        for (auto device = link.Begin(); device != link.End(); ++device) {
          const NodePtr node = (*device)->GetNode();
          if (!reached.insert(node).second) continue;
          ns3::ndn::FibHelper::AddRoute(node, prefix, faceToward(*device, open.front()), 1);
          open.push_back(node);
        }
      }
    }
  }

 private:
  NodePtr add(const std::string& tier) {
    nodes.push_back(ns3::CreateObject<ns3::Node>());
    ns3::Names::Add(tier + std::to_string(nodes.size() - 1), nodes.back());
    if (tier == "device") devices.push_back(nodes.back());
    return nodes.back();
  }

  void wire(NodePtr a, NodePtr b) {
    ns3::PointToPointHelper link;
    link.SetDeviceAttribute("DataRate", StringValue(dice_.oneOf<std::string>({"1Mbps", "10Mbps", "1Gbps"})));
    link.SetChannelAttribute("Delay", ns3::TimeValue(ns3::MicroSeconds(dice_.between(100, 20'000))));
    link.SetQueue("ns3::DropTailQueue", "MaxSize", StringValue(dice_.oneOf<std::string>({"5p", "100p"})));
    links_.push_back(link.Install(a, b));
    (dice_.percent(12) ? peerLinks_ : wires_).push_back(links_.back());
  }

  void addDevices(NodePtr station) {
    ns3::NodeContainer cell(station);
    const auto medium =
        dice_.oneOf<std::string>({"wired", "wired", "wired", "csma", "adhoc", "infrastructure"});
    for (int i = dice_.between(1, medium == "wired" ? 2 : 3); i > 0; --i) cell.Add(add("device"));
    if (const auto shared = joinByMedium(medium, cell, dice_)) {
      links_.push_back(*shared);
      if (medium == "csma" && dice_.percent(50)) peerLinks_.push_back(*shared);
      if (kind.find(medium) == std::string::npos) kind += "+" + medium;
      return;
    }
    for (std::uint32_t i = 1; i < cell.GetN(); ++i) wire(station, cell.Get(i));
  }

  void installStacks() {
    ns3::ndn::StackHelper stack;
    if (dice_.percent(70)) useAdHocFaces(stack);
    const bool edited = dice_.percent(20);
    for (const NodePtr& node : nodes) {
      stack.setPolicy(dice_.percent(35) ? "nfd::cs::priority_fifo" : "nfd::cs::lru");
      // Both 0 and 1 switch a store off.
      stack.setCsSize(dice_.percent(30) ? dice_.between(0, 1) : dice_.between(2, 14));
      nextEdit = edited ? dice_.oneOf<Edit>({Edit::None, Edit::Copies, Edit::Declines}) : Edit::None;
      stack.Install(node);
    }
    nextEdit = Edit::None;
    const std::string forwarding =
        dice_.percent(kind == "wired" ? 25 : 75)
            ? "multicast"
            : dice_.oneOf<std::string>({"best-route", "best-route", "random", "asf"});
    if (forwarding == "best-route") return;
    ns3::ndn::StrategyChoiceHelper::InstallAll("/", "/localhost/nfd/strategy/" + forwarding);
  }

  // Each node gets a face of the scenario's own for each neighbour, beside ndnSIM's, which no route uses.
  void addPeerFaces(const ns3::NetDeviceContainer& link) {
    if (kind.find("peers") == std::string::npos) kind += "+peers";
    const bool slowService = link.Get(0)->IsPointToPoint() && dice_.percent(50);
    for (auto from = link.Begin(); from != link.End(); ++from) {
      for (auto to = link.Begin(); to != link.End(); ++to) {
        if (to != from) peerFaces_[{*from, (*to)->GetNode()}] = addPeerFace(*from, *to, slowService, dice_);
      }
    }
  }

  std::shared_ptr<nfd::Face> faceToward(Ptr<ns3::NetDevice> device, NodePtr neighbour) {
    const auto own = peerFaces_.find({device, neighbour});
    return own != peerFaces_.end() ? own->second : stackOf(device->GetNode())->getFaceByNetDevice(device);
  }

  void trouble(const ns3::NetDeviceContainer& link) {
    const NodePtr a = link.Get(0)->GetNode(), b = link.Get(1)->GetNode();
    if (dice_.percent(10)) {
      after(dice_.instant(10, 50), [a, b] { ns3::ndn::LinkControlHelper::FailLink(a, b); });
      if (dice_.percent(80))
        after(dice_.instant(50, 90), [a, b] { ns3::ndn::LinkControlHelper::UpLink(a, b); });
    }
    if (!dice_.percent(15)) return;
    const bool resends = dice_.percent(50);
    for (auto device = link.Begin(); device != link.End(); ++device) {
      const auto loss = ns3::CreateObject<ns3::RateErrorModel>();
      loss->SetUnit(ns3::RateErrorModel::ERROR_UNIT_PACKET);
      loss->SetRate(0.1);
      (*device)->SetAttribute("ReceiveErrorModel", ns3::PointerValue(loss));
      auto* service = static_cast<nfd::face::GenericLinkService*>(
          stackOf((*device)->GetNode())->getFaceByNetDevice(*device)->getLinkService());
      auto options = service->getOptions();
      options.reliabilityOptions.isEnabled = resends;
      service->setOptions(options);
    }
  }

  Dice& dice_;
  std::vector<NodePtr> stations_;
  std::vector<ns3::NetDeviceContainer> links_, wires_, peerLinks_;
  std::map<std::pair<Ptr<ns3::NetDevice>, NodePtr>, std::shared_ptr<nfd::Face>> peerFaces_;
};

}  // namespace generated
