// Cars drive both ways along a road, and ask for map tiles over ad hoc Wi-Fi. Only a
// roadside unit in the middle has the tiles, so a car that is out of its range depends
// on what other cars have cached.
//
//   decider compile vehicular.cpp
//   decider serve --strategy none,lce,ccmcm -- ./vehicular --cars=12
#include <decider/ndnsim.hpp>
// ndnSIM's headers need the line above first.
#include <ns3/core-module.h>
#include <ns3/mobility-module.h>
#include <ns3/ndnSIM-module.h>
#include <ns3/network-module.h>
#include <ns3/wifi-module.h>

#include <ns3/ndnSIM/NFD/daemon/face/generic-link-service.hpp>
#include <ns3/ndnSIM/model/ndn-net-device-transport.hpp>

using ns3::DoubleValue;
using ns3::Ptr;
using ns3::StringValue;

namespace {

constexpr double kRoad = 800, kRange = 150;  // metres

// ndnSIM's default face never sends a packet back out where it came in. An ad hoc one
// does, so a car can relay for those behind it.
std::shared_ptr<nfd::Face> adHocFace(Ptr<ns3::Node> node, Ptr<ns3::ndn::L3Protocol> stack,
                                     Ptr<ns3::NetDevice> device) {
  auto face = std::make_shared<nfd::Face>(
      std::make_unique<nfd::face::GenericLinkService>(),
      std::make_unique<ns3::ndn::NetDeviceTransport>(
          node, device, "netdev://[00:00:00:00:00:01]", "netdev://[ff:ff:ff:ff:ff:ff]",
          ndn::nfd::FACE_SCOPE_NON_LOCAL, ndn::nfd::FACE_PERSISTENCY_PERSISTENT, ndn::nfd::LINK_TYPE_AD_HOC));
  stack->addFace(face);
  return face;
}

void installRadios(const ns3::NodeContainer& nodes) {
  ns3::YansWifiChannelHelper channel;
  channel.SetPropagationDelay("ns3::ConstantSpeedPropagationDelayModel");
  channel.AddPropagationLoss("ns3::RangePropagationLossModel", "MaxRange", DoubleValue(kRange));
#if __has_include(<ns3/ndnSIM/ndn-cxx/util/span.hpp>)  // ndnSIM 2.9
  ns3::YansWifiPhyHelper phy;
  const auto standard = ns3::WIFI_STANDARD_80211a;
#else
  ns3::YansWifiPhyHelper phy = ns3::YansWifiPhyHelper::Default();
  const auto standard = ns3::WIFI_PHY_STANDARD_80211a;
#endif
  phy.SetChannel(channel.Create());
  ns3::WifiMacHelper mac;
  mac.SetType("ns3::AdhocWifiMac");
  ns3::WifiHelper wifi;
  wifi.SetStandard(standard);
  wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager");
  wifi.Install(phy, mac, nodes);
}

// A car turns round at each end of the road.
void drive(Ptr<ns3::ConstantVelocityMobilityModel> car, double speed) {
  car->SetVelocity({speed, 0, 0});
  const double toEnd = (speed > 0 ? kRoad : 0) - car->GetPosition().x;
  ns3::Simulator::Schedule(ns3::Seconds(toEnd / speed), &drive, car, -speed);
}

Ptr<ns3::ConstantVelocityMobilityModel> place(Ptr<ns3::Node> node, const std::string& name, double x,
                                              double y) {
  ns3::Names::Add(name, node);
  const auto motion = ns3::CreateObject<ns3::ConstantVelocityMobilityModel>();
  motion->SetPosition({x, y, 0});
  node->AggregateObject(motion);
  return motion;
}

}  // namespace

int main(int argc, char* argv[]) {
  std::uint32_t count = 12;
  double seconds = 60;
  ns3::CommandLine options;
  options.AddValue("cars", "Number of cars", count);
  options.AddValue("seconds", "Simulated time", seconds);
  options.Parse(argc, argv);

  ns3::NodeContainer roadside, cars;
  roadside.Create(1);
  cars.Create(count);
  installRadios(ns3::NodeContainer(roadside, cars));
  place(roadside.Get(0), "roadside", kRoad / 2, -30);
  const auto random = ns3::CreateObject<ns3::UniformRandomVariable>();
  for (std::uint32_t i = 0; i < count; ++i) {
    const auto car =
        place(cars.Get(i), "car" + std::to_string(i), random->GetValue(0, kRoad), 10.0 * (i % 2));
    drive(car, random->GetValue(15, 30) * (i % 2 ? 1 : -1));
  }

  ns3::ndn::StackHelper stack;
  stack.AddFaceCreateCallback(ns3::WifiNetDevice::GetTypeId(), ns3::MakeCallback(&adHocFace));
  stack.setCsSize(0);
  stack.Install(roadside);
  stack.setCsSize(20);
  stack.SetDefaultRoutes(true);
  stack.Install(cars);
  ns3::ndn::StrategyChoiceHelper::InstallAll("/map", "/localhost/nfd/strategy/multicast");

  ns3::ndn::AppHelper tiles("ns3::ndn::Producer");
  tiles.SetPrefix("/map");
  tiles.Install(roadside);
  ns3::ndn::AppHelper navigator("ns3::ndn::ConsumerZipfMandelbrot");
  navigator.SetPrefix("/map");
  navigator.SetAttribute("NumberOfContents", StringValue("100"));
  navigator.SetAttribute("Frequency", StringValue("2"));
  navigator.SetAttribute("Randomize", StringValue("exponential"));
  // Cars that all began at one instant would only jam each other.
  for (std::uint32_t i = 0; i < count; ++i)
    navigator.Install(cars.Get(i)).Start(ns3::Seconds(random->GetValue(0, 1)));

  ns3::Simulator::Stop(ns3::Seconds(seconds));
  decider::Install();
  ns3::Simulator::Run();
  ns3::Simulator::Destroy();
}
