// Small scenarios on what is counted, each with its right value. The values are model-labelled:
// worked out from the input.
#include "small.hpp"
using namespace small;

// Every node has a store. Two readers, on either side of the producer, fetch the same 50 names.
// RIGHT under lce: 50 hits, all in the producer's own store, which save no hop.
CASE(producer_store) {
  auto n = network({100, 100, 100, 100, 100}, {{0, 1}, {1, 2}, {2, 3}, {3, 4}}, 2);
  stock(n.Get(2), "Producer");
  for (int i : {0, 4}) {
    stock(n.Get(i), "ConsumerCbr", {{"Frequency", "10"}, {"MaxSeq", "50"}}).Start(Seconds(1 + i * 0.1));
  }
  run(10);
  return end();
}

// A router sends 60 hellos that expect no Data, while a reader asks twice for each of 20 names.
// RIGHT without /localhop: 40 requests, 20 hits and no time-out.
CASE(hello_traffic) {
  auto n = network({0, 50, 0}, {{0, 1}, {1, 2}}, 2);
  Puppet *reader = puppet(n.Get(0)), *router = puppet(n.Get(1));
  origin(n.Get(2));
  ns3::ndn::FibHelper::AddRoute(n.Get(1), "/localhop/hello", n.Get(0), 1);
  for (int i = 0; i < 40; ++i) at(1 + i * 0.1, [=] { reader->ask("/p/" + std::to_string(i % 20)); });
  for (int i = 0; i < 60; ++i) at(1 + i * 0.1, [=] { router->ask("/localhop/hello/" + std::to_string(i)); });
  run(10);
  return end();
}

// A ring of four whose direct link has metric 10, so the route has 3 links.
// RIGHT under none: stretch 1.
CASE(weighted_route) {
  NodeContainer n;
  n.Create(4);
  for (int i = 0; i < 4; ++i) join(n.Get(i), n.Get((i + 1) % 4));
  ns3::ndn::StackHelper stack;
  stack.InstallAll();
  for (auto [node, device] : {std::pair{0, 1}, {3, 1}}) {
    const auto ndn = n.Get(node)->GetObject<ns3::ndn::L3Protocol>();
    ndn->getFaceByNetDevice(n.Get(node)->GetDevice(device))->setMetric(10);
  }
  ns3::ndn::GlobalRoutingHelper routes;
  routes.InstallAll();
  routes.AddOrigins("/p", n.Get(3));
  ns3::ndn::GlobalRoutingHelper::CalculateRoutes();
  stock(n.Get(3), "Producer");
  stock(n.Get(0), "ConsumerCbr", {{"Frequency", "10"}, {"MaxSeq", "20"}}).Start(Seconds(1));
  run(5);
  return end();
}

// The reader asks for several times the Data that its link can carry.
// RIGHT: drops, and a load within twice the link's rate.
CASE(overload) {
  auto n = network({0, 0}, {{0, 1}}, 1);
  stock(n.Get(1), "Producer");
  for (int i : {0, 1}) n.Get(i)->GetDevice(0)->SetAttribute("DataRate", ns3::StringValue("1Mbps"));
  stock(n.Get(0), "ConsumerCbr", {{"Frequency", "1000"}}).Start(Seconds(0.1));
  run(3);
  return end();
}
