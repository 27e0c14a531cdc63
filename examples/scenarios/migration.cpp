// A hub with a small store and two idle neighbours, which a strategy can migrate
// objects to. The link to one of them fails from 10 s to 15 s, and what it keeps
// has to come from the producer meanwhile.
//
//                  shelf1
//                    x
//   consumer ------ hub ------ producer
//                    |
//                  shelf2
//
//   decider compile migration.cpp
//   decider serve --strategy NAME,NAME -- ./migration
#include <ns3/core-module.h>
#include <ns3/ndnSIM-module.h>
#include <ns3/network-module.h>
#include <ns3/point-to-point-module.h>

#include <decider/ndnsim.hpp>
#include <ns3/ndnSIM/helper/ndn-link-control-helper.hpp>

namespace {

ns3::Ptr<ns3::Node> node(const std::string& name) {
  const auto created = ns3::CreateObject<ns3::Node>();
  ns3::Names::Add(name, created);
  return created;
}

}  // namespace

int main(int argc, char* argv[]) {
  ns3::CommandLine().Parse(argc, argv);

  const auto consumer = node("consumer"), hub = node("hub"), producer = node("producer");
  const auto shelf1 = node("shelf1"), shelf2 = node("shelf2");
  ns3::PointToPointHelper link;
  link.SetDeviceAttribute("DataRate", ns3::StringValue("100Mbps"));
  link.SetChannelAttribute("Delay", ns3::StringValue("1ms"));
  for (const auto& near : {consumer, shelf1, shelf2}) link.Install(hub, near);
  link.SetChannelAttribute("Delay", ns3::StringValue("40ms"));
  link.Install(hub, producer);

  ns3::ndn::StackHelper stack;
  stack.setCsSize(0);
  stack.Install(ns3::NodeContainer(consumer, producer));
  stack.setCsSize(30);
  stack.Install(ns3::NodeContainer(hub, shelf1, shelf2));
  ns3::ndn::GlobalRoutingHelper routing;
  routing.InstallAll();
  routing.AddOrigins("/archive", producer);
  ns3::ndn::GlobalRoutingHelper::CalculateRoutes();

  ns3::ndn::AppHelper reader("ns3::ndn::ConsumerZipfMandelbrot");
  reader.SetPrefix("/archive");
  reader.SetAttribute("NumberOfContents", ns3::StringValue("300"));
  reader.SetAttribute("Frequency", ns3::StringValue("100"));
  reader.Install(consumer);
  ns3::ndn::AppHelper archive("ns3::ndn::Producer");
  archive.SetPrefix("/archive");
  archive.Install(producer);

  ns3::Simulator::Schedule(ns3::Seconds(10), ns3::ndn::LinkControlHelper::FailLink, hub, shelf1);
  ns3::Simulator::Schedule(ns3::Seconds(15), ns3::ndn::LinkControlHelper::UpLink, hub, shelf1);

  ns3::Simulator::Stop(ns3::Seconds(25));
  decider::Install();
  ns3::Simulator::Run();
  ns3::Simulator::Destroy();
}
