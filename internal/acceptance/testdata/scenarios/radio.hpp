// Ad hoc 802.11a with a fixed range. Faces are of the ad hoc type, so nodes relay on the face they heard on.
#pragma once
#include <ns3/constant-velocity-mobility-model.h>
#include <ns3/wifi-net-device.h>
#include <ns3/yans-wifi-helper.h>

#include <ns3/ndnSIM/NFD/daemon/face/generic-link-service.hpp>
#include <ns3/ndnSIM/model/ndn-net-device-transport.hpp>

#include "small.hpp"

namespace small {
inline std::shared_ptr<nfd::Face> adHocFace(NodePtr node, Ptr<ns3::ndn::L3Protocol> stack,
                                            Ptr<ns3::NetDevice> device) {
  auto face =
      std::make_shared<nfd::Face>(std::make_unique<nfd::face::GenericLinkService>(),
                                  std::make_unique<ns3::ndn::NetDeviceTransport>(
                                      node, device, "netdev://[00:00:00:00:00:01]",
                                      "netdev://[ff:ff:ff:ff:ff:ff]", ::ndn::nfd::FACE_SCOPE_NON_LOCAL,
                                      ::ndn::nfd::FACE_PERSISTENCY_PERSISTENT, ::ndn::nfd::LINK_TYPE_AD_HOC));
  stack->addFace(face);
  return face;
}
struct Station {
  double x, speed;  // m and m/s along one road
  int store;
};
inline NodeContainer radios(const std::vector<Station>& stations, double range) {
  NodeContainer n;
  n.Create(stations.size());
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
  channel.AddPropagationLoss("ns3::RangePropagationLossModel", "MaxRange", ns3::DoubleValue(range));
  phy.SetChannel(channel.Create());
  ns3::WifiMacHelper mac;
  mac.SetType("ns3::AdhocWifiMac");
  wifi.Install(phy, mac, n);
  ns3::ndn::StackHelper stack;
  stack.AddFaceCreateCallback(ns3::WifiNetDevice::GetTypeId(), ns3::MakeCallback(&adHocFace));
  stack.SetDefaultRoutes(true);
  for (std::size_t i = 0; i < stations.size(); ++i) {
    auto motion = ns3::CreateObject<ns3::ConstantVelocityMobilityModel>();
    motion->SetPosition({stations[i].x, 0, 0});
    motion->SetVelocity({stations[i].speed, 0, 0});
    n.Get(i)->AggregateObject(motion);
    stack.setCsSize(stations[i].store);
    stack.Install(n.Get(i));
  }
  ns3::ndn::StrategyChoiceHelper::InstallAll("/p", "/localhost/nfd/strategy/multicast");
  return n;
}
}  // namespace small
