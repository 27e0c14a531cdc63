// An ordinary ndnSIM scenario, and the two lines that put Decider in charge of
// its caches.
//
//   consumer -- r1 -- r2 -- r3 -- producer
//
//   decider compile minimal.cpp
//   decider serve --strategy NAME,NAME -- ./minimal
#include <ns3/core-module.h>
#include <ns3/ndnSIM-module.h>
#include <ns3/network-module.h>
#include <ns3/point-to-point-module.h>

#include <decider/ndnsim.hpp>  // the first line

int main(int argc, char* argv[]) {
  double seconds = 20;
  ns3::CommandLine options;
  options.AddValue("seconds", "Simulated time", seconds);
  options.Parse(argc, argv);

  ns3::NodeContainer path;
  path.Create(5);
  ns3::PointToPointHelper link;
  link.SetDeviceAttribute("DataRate", ns3::StringValue("10Mbps"));
  link.SetChannelAttribute("Delay", ns3::StringValue("5ms"));
  for (std::uint32_t i = 1; i < path.GetN(); ++i) link.Install(path.Get(i - 1), path.Get(i));
  const auto consumer = path.Get(0), producer = path.Get(4);

  // Store sizes are the scenario's own: 20 packets at the routers, none at the ends.
  ns3::ndn::StackHelper stack;
  for (std::uint32_t i = 0; i < path.GetN(); ++i) {
    stack.setCsSize(path.Get(i) == consumer || path.Get(i) == producer ? 0 : 20);
    stack.Install(path.Get(i));
  }
  ns3::ndn::GlobalRoutingHelper routing;
  routing.InstallAll();
  routing.AddOrigins("/library", producer);
  ns3::ndn::GlobalRoutingHelper::CalculateRoutes();

  ns3::ndn::AppHelper reader("ns3::ndn::ConsumerZipfMandelbrot");
  reader.SetPrefix("/library");
  reader.SetAttribute("NumberOfContents", ns3::StringValue("500"));
  reader.SetAttribute("Frequency", ns3::StringValue("100"));
  reader.Install(consumer);
  ns3::ndn::AppHelper library("ns3::ndn::Producer");
  library.SetPrefix("/library");
  library.Install(producer);

  ns3::Simulator::Stop(ns3::Seconds(seconds));
  decider::Install();  // the second line
  ns3::Simulator::Run();
  ns3::Simulator::Destroy();
}
