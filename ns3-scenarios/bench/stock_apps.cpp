// The reference work as a user would write it, with ndnSIM's own applications, for
// `decider bench`. It prints the sum of the consumers' delays, and of the copies that it has seen in stores.
#include <ns3/core-module.h>
#include <ns3/ndnSIM-module.h>
#include <ns3/network-module.h>
#include <ns3/point-to-point-module.h>

#include <decider/ndnsim.hpp>
#include <iostream>
#include <ns3/ndnSIM/apps/ndn-app.hpp>

// Not among the helper's public functions.
namespace decider::speedups {
void start();
}

namespace {

std::int64_t delays = 0, copies = 0;

void addDelay(ns3::Ptr<ns3::ndn::App>, std::uint32_t, ns3::Time delay, std::int32_t) {
  delays += delay.GetNanoSeconds();
}

void countCopies(const ns3::NodeContainer& nodes) {
  const ndn::Name library("/library");
  for (auto node = nodes.Begin(); node != nodes.End(); ++node) {
    for (const auto& entry : (*node)->GetObject<ns3::ndn::L3Protocol>()->getForwarder()->getCs()) {
      copies += library.isPrefixOf(entry.getName());
    }
  }
  ns3::Simulator::Schedule(ns3::Seconds(10), &countCopies, nodes);
}

}  // namespace

int main(int argc, char* argv[]) {
  constexpr std::uint32_t kRouters = 50, kConsumers = 20, kChildren = 3;
  double seconds = 100;
  bool native = false, speedups = false, watch = false;
  ns3::CommandLine options;
  options.AddValue("seconds", "Simulated time", seconds);
  options.AddValue("native", "Leave the caches to ndnSIM", native);
  options.AddValue("speedups", "Give a native run the speed-ups", speedups);
  options.AddValue("watch", "Look into the stores every ten seconds", watch);
  options.Parse(argc, argv);

  ns3::NodeContainer tree;
  tree.Create(kRouters);
  ns3::PointToPointHelper link;
  link.SetDeviceAttribute("DataRate", ns3::StringValue("1Gbps"));
  link.SetChannelAttribute("Delay", ns3::StringValue("2ms"));
  for (std::uint32_t i = 1; i < kRouters; ++i) link.Install(tree.Get((i - 1) / kChildren), tree.Get(i));
  ns3::ndn::StackHelper stack;
  stack.setCsSize(100);
  stack.InstallAll();
  ns3::ndn::GlobalRoutingHelper routing;
  routing.InstallAll();
  routing.AddOrigins("/library", tree.Get(0));
  ns3::ndn::GlobalRoutingHelper::CalculateRoutes();

  ns3::ndn::AppHelper reader("ns3::ndn::ConsumerZipfMandelbrot");
  reader.SetPrefix("/library");
  reader.SetAttribute("NumberOfContents", ns3::StringValue("2000"));
  reader.SetAttribute("q", ns3::StringValue("0"));
  reader.SetAttribute("s", ns3::StringValue("0.8"));
  reader.SetAttribute("Frequency", ns3::StringValue("5"));
  reader.SetAttribute("Randomize", ns3::StringValue("exponential"));
  for (std::uint32_t i = kRouters - kConsumers; i < kRouters; ++i) reader.Install(tree.Get(i));
  ns3::ndn::AppHelper library("ns3::ndn::Producer");
  library.SetPrefix("/library");
  library.Install(tree.Get(0));

  ns3::Config::ConnectWithoutContext("/NodeList/*/ApplicationList/*/LastRetransmittedInterestDataDelay",
                                     ns3::MakeCallback(&addDelay));

  ns3::Simulator::Stop(ns3::Seconds(seconds));
  if (watch) ns3::Simulator::Schedule(ns3::Seconds(0.01), &countCopies, tree);
  if (speedups) decider::speedups::start();
  if (!native) decider::Install();
  ns3::Simulator::Run();
  std::cout << delays << " ns of delay and " << copies << " copies" << std::endl;
  ns3::Simulator::Destroy();
}
