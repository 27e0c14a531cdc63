// Ethernet segments and Wi-Fi cells. With WIRES_ONLY, for an ndnSIM that lacks those
// modules, there are none.
#pragma once

#include "dice.hpp"

#ifdef WIRES_ONLY

namespace generated {
inline std::optional<ns3::NetDeviceContainer> joinByMedium(const std::string&, const ns3::NodeContainer&,
                                                           Dice&) {
  return std::nullopt;
}
inline void useAdHocFaces(ns3::ndn::StackHelper&) {}
}  // namespace generated

#else

#include <ns3/csma-helper.h>
#include <ns3/mobility-helper.h>
#include <ns3/mobility-model.h>
#include <ns3/rectangle.h>
#include <ns3/ssid.h>
#include <ns3/wifi-net-device.h>
#include <ns3/yans-wifi-helper.h>

#include <ns3/ndnSIM/NFD/daemon/face/generic-link-service.hpp>
#include <ns3/ndnSIM/model/ndn-net-device-transport.hpp>

namespace generated {

// Swings in and out of range by a formula, and so signals no change of course.
class Swing : public ns3::MobilityModel {
  ns3::Vector DoGetPosition() const override {
    return {80 + 70 * std::sin(Simulator::Now().GetSeconds()), 20, 0};
  }
  ns3::Vector DoGetVelocity() const override { return {70 * std::cos(Simulator::Now().GetSeconds()), 0, 0}; }
  void DoSetPosition(const ns3::Vector&) override {}
};

// The first node stands still, and the others walk in and out of its range.
inline ns3::NetDeviceContainer joinByRadio(const ns3::NodeContainer& cell, bool adHoc, Dice& dice) {
  ns3::WifiHelper wifi;
#if NDNSIM_29
  wifi.SetStandard(ns3::WIFI_STANDARD_80211a);
  ns3::YansWifiPhyHelper phy;
#else
  wifi.SetStandard(ns3::WIFI_PHY_STANDARD_80211a);
  ns3::YansWifiPhyHelper phy = ns3::YansWifiPhyHelper::Default();
#endif
  wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager");
  ns3::YansWifiChannelHelper channel;
  channel.SetPropagationDelay("ns3::ConstantSpeedPropagationDelayModel");
  channel.AddPropagationLoss("ns3::RangePropagationLossModel", "MaxRange",
                             ns3::DoubleValue(dice.between(50, 120)));
  phy.SetChannel(channel.Create());
  ns3::MobilityHelper mobility;
  mobility.SetPositionAllocator("ns3::GridPositionAllocator", "MinX", ns3::DoubleValue(1), "MinY",
                                ns3::DoubleValue(20), "DeltaX", ns3::DoubleValue(35));
  ns3::NetDeviceContainer devices;
  for (std::uint32_t i = 0; i < cell.GetN(); ++i) {
    ns3::WifiMacHelper mac;
    mac.SetType(adHoc ? "ns3::AdhocWifiMac" : i == 0 ? "ns3::ApWifiMac" : "ns3::StaWifiMac");
    devices.Add(wifi.Install(phy, mac, cell.Get(i)));
    if (i > 0 && dice.percent(25)) cell.Get(i)->AggregateObject(ns3::CreateObject<Swing>());
    mobility.Install(cell.Get(i));
    mobility.SetMobilityModel("ns3::RandomWalk2dMobilityModel", "Bounds",
                              ns3::RectangleValue({0, 200, 0, 40}), "Distance", ns3::DoubleValue(60), "Speed",
                              StringValue("ns3::UniformRandomVariable[Min=5|Max=40]"));
  }
  return devices;
}

inline std::optional<ns3::NetDeviceContainer> joinByMedium(const std::string& medium,
                                                           const ns3::NodeContainer& cell, Dice& dice) {
  if (medium == "wired") return std::nullopt;
  if (medium != "csma") return joinByRadio(cell, medium == "adhoc", dice);
  ns3::CsmaHelper csma;
  csma.SetChannelAttribute("DataRate", StringValue("10Mbps"));
  return csma.Install(cell);
}

// Such a face lets a node relay what it has heard.
inline std::shared_ptr<nfd::Face> adHocFace(NodePtr node, Ptr<ns3::ndn::L3Protocol> stack,
                                            Ptr<ns3::NetDevice> device) {
  nfd::face::GenericLinkService::Options options;
  options.allowFragmentation = options.allowReassembly = true;
  const auto face = std::make_shared<nfd::Face>(
      std::make_unique<nfd::face::GenericLinkService>(options),
      std::make_unique<ns3::ndn::NetDeviceTransport>(
          node, device, "netdev://[00:00:00:00:00:01]", "netdev://[ff:ff:ff:ff:ff:ff]",
          ndn::nfd::FACE_SCOPE_NON_LOCAL, ndn::nfd::FACE_PERSISTENCY_PERSISTENT, ndn::nfd::LINK_TYPE_AD_HOC));
  stack->addFace(face);
  return face;
}

inline void useAdHocFaces(ns3::ndn::StackHelper& stack) {
  stack.AddFaceCreateCallback(ns3::WifiNetDevice::GetTypeId(), ns3::MakeCallback(&adHocFace));
}

}  // namespace generated

#endif
