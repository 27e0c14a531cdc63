// Copies spread through a grid, and ndnSIM's own tracers show it. The early reader
// warms the stores along its path. A strategy that pushes copies spreads them from
// there before the late reader starts. Look in rate-trace.txt for Data at nodes
// that no Interest has reached, and in cs-trace.txt for each node's hits.
//
//   early -- o -- o -- producer
//     |      |    |       |
//     o ---- o -- o ----- o
//     |      |    |       |
//   late --- o -- o ----- o
//
//   decider compile diffusion.cpp
//   decider serve --strategy NAME,NAME -- ./diffusion
#include <ns3/core-module.h>
#include <ns3/ndnSIM-module.h>
#include <ns3/network-module.h>
#include <ns3/point-to-point-module.h>

#include <decider/ndnsim.hpp>

namespace {

constexpr std::uint32_t kRows = 3, kColumns = 4;

void read(ns3::Ptr<ns3::Node> node, double from) {
  ns3::ndn::AppHelper reader("ns3::ndn::ConsumerZipfMandelbrot");
  reader.SetPrefix("/news");
  reader.SetAttribute("NumberOfContents", ns3::StringValue("200"));
  reader.SetAttribute("s", ns3::StringValue("1.1"));
  reader.SetAttribute("Frequency", ns3::StringValue("50"));
  reader.SetAttribute("Randomize", ns3::StringValue("exponential"));
  reader.Install(node).Start(ns3::Seconds(from));
}

}  // namespace

int main(int argc, char* argv[]) {
  ns3::CommandLine().Parse(argc, argv);

  ns3::NodeContainer grid;
  grid.Create(kRows * kColumns);
  ns3::PointToPointHelper link;
  link.SetDeviceAttribute("DataRate", ns3::StringValue("100Mbps"));
  link.SetChannelAttribute("Delay", ns3::StringValue("2ms"));
  for (std::uint32_t i = 0; i < grid.GetN(); ++i) {
    if (i % kColumns > 0) link.Install(grid.Get(i - 1), grid.Get(i));
    if (i >= kColumns) link.Install(grid.Get(i - kColumns), grid.Get(i));
  }
  const auto early = grid.Get(0), producer = grid.Get(kColumns - 1), late = grid.Get((kRows - 1) * kColumns);
  ns3::Names::Add("early", early);
  ns3::Names::Add("producer", producer);
  ns3::Names::Add("late", late);

  ns3::ndn::StackHelper stack;
  for (std::uint32_t i = 0; i < grid.GetN(); ++i) {
    stack.setCsSize(grid.Get(i) == producer ? 0 : 15);
    stack.Install(grid.Get(i));
  }
  ns3::ndn::GlobalRoutingHelper routing;
  routing.InstallAll();
  routing.AddOrigins("/news", producer);
  ns3::ndn::GlobalRoutingHelper::CalculateRoutes();

  ns3::ndn::AppHelper newsroom("ns3::ndn::Producer");
  newsroom.SetPrefix("/news");
  newsroom.Install(producer);
  read(early, 0);
  read(late, 20);

  ns3::ndn::CsTracer::InstallAll("cs-trace.txt", ns3::Seconds(1));
  ns3::ndn::L3RateTracer::InstallAll("rate-trace.txt", ns3::Seconds(1));
  ns3::ndn::AppDelayTracer::InstallAll("delay-trace.txt");

  ns3::Simulator::Stop(ns3::Seconds(30));
  decider::Install();
  ns3::Simulator::Run();
  ns3::Simulator::Destroy();
}
