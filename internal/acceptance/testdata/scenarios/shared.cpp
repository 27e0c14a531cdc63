// Small scenarios on shared media, each with its right value, which is model-labelled.
#include "radio.hpp"
// This needs ndnSIM's headers before it.
#include "peer.hpp"
// This needs ns-3's headers before it.
#include <ns3/csma-helper.h>
using namespace small;

// A car fetches 10 names beside the producer, and drives on. A reader 1 km away asks for them as it passes.
// RIGHT under lce: requests 20, hits 10, hops 1, and delays.txt as with ALONE=1. Under none, no hit.
CASE(data_mule) {
  auto n = radios({{0, 0, 0}, {0, 20, 50}, {1000, 0, 0}}, 100);
  stock(n.Get(0), "Producer");
  stock(n.Get(1), "ConsumerCbr", {{"Frequency", "10"}, {"MaxSeq", "10"}}).Start(Seconds(1));
  stock(n.Get(2), "ConsumerCbr", {{"Frequency", "10"}, {"MaxSeq", "10"}}).Start(Seconds(48));
  ns3::ndn::AppDelayTracer::InstallAll("delays.txt");
  run(60);
  return end();
}

// Two readers and a router share one Ethernet segment; the producer is behind the router. The second reader
// asks for what the first has fetched. RIGHT under lce: requests 40, hits 20, and delays.txt as with
// ALONE=1.
CASE(shared_medium) {
  NodeContainer n;
  n.Create(4);
  ns3::CsmaHelper().Install(NodeContainer(n.Get(0), n.Get(1), n.Get(2)));
  join(n.Get(2), n.Get(3));
  ns3::ndn::StackHelper stack;
  for (int i = 0; i < 4; ++i) {
    stack.setCsSize(i == 2 ? 50 : 0);
    stack.SetDefaultRoutes(i < 2);
    stack.Install(n.Get(i));
  }
  ns3::ndn::FibHelper::AddRoute(n.Get(2), "/p", n.Get(3), 1);
  ns3::ndn::StrategyChoiceHelper::InstallAll("/p",
                                             "/localhost/nfd/strategy/multicast");  // best-route would Nack
  stock(n.Get(3), "Producer");
  stock(n.Get(0), "ConsumerCbr", {{"Frequency", "10"}, {"MaxSeq", "20"}}).Start(Seconds(1));
  stock(n.Get(1), "ConsumerCbr", {{"Frequency", "10"}, {"MaxSeq", "20"}}).Start(Seconds(5));
  ns3::ndn::AppDelayTracer::InstallAll("delays.txt");
  run(10);
  return end();
}

// A bystander hears the producer, and not the reader on its other side. Later it asks for the same names.
// RIGHT: no hit under lce. A strategy that keeps overheard Data has 10, all local.
CASE(bystander) {
  auto n = radios({{0, 0, 0}, {80, 0, 0}, {-80, 0, 50}}, 100);
  Puppet *reader = puppet(n.Get(1)), *bystander = puppet(n.Get(2));
  origin(n.Get(0));
  ns3::ndn::StrategyChoiceHelper::Install(n.Get(0), "/p", "/localhost/nfd/strategy/best-route");
  for (int k = 0; k < 20; ++k)
    at(1 + k * 0.1, [=] { (k < 10 ? reader : bystander)->ask("/p/" + std::to_string(k % 10)); });
  run(5);
  return end();
}

// Each node of a shared medium has a face for each neighbour, and overhears. Node 0 first hears node 1 talk
// to node 2. With an argument node 1 first talks to node 0. RIGHT under nearest-replica: steered_hits 10 and
// timeouts 0, as with the argument; lce too answers all.
CASE(face_per_neighbour) {
  auto n = network({0, 50, 0, 0}, {{2, 3}}, 3);
  auto lan = ns3::CsmaHelper().Install(NodeContainer(n.Get(0), n.Get(1), n.Get(2)));
  std::shared_ptr<nfd::Face> face[3][3];
  for (int a = 0; a < 3; ++a)
    for (int b = 0; b < 3; ++b)
      if (a != b) face[a][b] = peerFace(lan.Get(a), lan.Get(b), true);
  ns3::ndn::FibHelper::AddRoute(n.Get(1), "/p", face[1][2], 1);
  at(2.05, [&] { ns3::ndn::FibHelper::AddRoute(n.Get(0), "/p", face[0][2], 1); });
  if (!argument.empty())
    for (double t : {0.9, 2.0}) at(t, [&] { face[1][0]->sendData(*makeData("/hello") AND_NO_ENDPOINT); });
  Puppet *late = puppet(n.Get(0)), *early = puppet(n.Get(1));
  origin(n.Get(3));
  for (int i = 0; i < 10; ++i) {
    at(1 + i * 0.1, [=] { early->ask("/p/" + std::to_string(i)); });
    at(2.5 + i * 0.1, [=] { late->ask("/p/" + std::to_string(i)); });
  }
  run(8);
  std::printf("SEEN late_answers=%d\n", late->answers);
  return end();
}
