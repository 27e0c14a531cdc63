// A tree of 13 routers with ndnSIM's own applications: a producer at the root, and a
// consumer at each leaf. Its twin is exact.
//
//   decider compile tree.cpp
//   decider twin -- ./tree
#include <ns3/core-module.h>
#include <ns3/ndnSIM-module.h>
#include <ns3/network-module.h>
#include <ns3/point-to-point-module.h>

#include <decider/ndnsim.hpp>

int main(int argc, char* argv[]) {
  constexpr std::uint32_t kRouters = 13, kLeaves = 9, kChildren = 3;
  double seconds = 60;
  std::uint32_t store = 50;
  ns3::CommandLine options;
  options.AddValue("seconds", "Simulated time", seconds);
  options.AddValue("store", "Packets in each store but the root's", store);
  options.Parse(argc, argv);

  ns3::NodeContainer tree;
  tree.Create(kRouters);
  ns3::PointToPointHelper link;
  link.SetDeviceAttribute("DataRate", ns3::StringValue("10Mbps"));
  link.SetChannelAttribute("Delay", ns3::StringValue("5ms"));
  for (std::uint32_t i = 1; i < kRouters; ++i) link.Install(tree.Get((i - 1) / kChildren), tree.Get(i));
  ns3::ndn::StackHelper stack;
  for (std::uint32_t i = 0; i < kRouters; ++i) {
    stack.setCsSize(i == 0 ? 0 : store);
    stack.Install(tree.Get(i));
  }

  ns3::ndn::AppHelper reader("ns3::ndn::ConsumerZipfMandelbrot");
  reader.SetPrefix("/library");
  reader.SetAttribute("NumberOfContents", ns3::StringValue("2000"));
  reader.SetAttribute("Frequency", ns3::StringValue("20"));
  reader.SetAttribute("Randomize", ns3::StringValue("exponential"));
  for (std::uint32_t i = kRouters - kLeaves; i < kRouters; ++i) reader.Install(tree.Get(i));
  ns3::ndn::AppHelper library("ns3::ndn::Producer");
  library.SetPrefix("/library");
  library.Install(tree.Get(0));

  ns3::ndn::GlobalRoutingHelper routing;
  routing.InstallAll();
  routing.AddOrigins("/library", tree.Get(0));
  ns3::ndn::GlobalRoutingHelper::CalculateRoutes();

  ns3::Simulator::Stop(ns3::Seconds(seconds));
  decider::Install();
  ns3::Simulator::Run();
  ns3::Simulator::Destroy();
}
