// Small wired scenarios, each with its right value. The values are model-labelled: worked out from
// the input, and checked against a run without Decider.
#include "small.hpp"
// This needs ndnSIM's headers before it.
#include <ns3/ndnSIM/NFD/daemon/face/generic-link-service.hpp>
using namespace small;

// One application asks for a name while the link is down, and gives up. Another on the same
// node asks for it 50 s later, and is answered by the producer in 40 ms.
// RIGHT: requests 2, timeouts 1, delay_ms about 40.
CASE(abandoned_request) {
  auto n = network({0, 10, 0}, {{0, 1}, {1, 2}}, 2);
  Puppet *first = puppet(n.Get(0)), *second = puppet(n.Get(0));
  origin(n.Get(2));
  at(0.5, [&] { ns3::ndn::LinkControlHelper::FailLink(n.Get(1), n.Get(2)); });
  at(1, [&] { first->ask("/p/a"); });
  at(5, [&] { ns3::ndn::LinkControlHelper::UpLink(n.Get(1), n.Get(2)); });
  at(51, [&] { second->ask("/p/a"); });
  run(60);
  std::printf("SEEN first=%d second=%d\n", first->answers, second->answers);
  return end();
}

// A sensor gives a new value under one name each time, into a store of 3 that also holds /p/fixed.
// RIGHT under lce, as in NFD: the versions push /p/fixed out, so 0 hits and producer_asked=6.
CASE(changing_content) {
  auto n = network({0, 3, 0}, {{0, 1}, {1, 2}}, 2);
  Puppet *reader = puppet(n.Get(0)), *source = puppet(n.Get(2));
  source->asked = [&](auto& i) { source->put(makeData(i.getName(), std::to_string(now()), 500)); };
  at(1, [&] { reader->ask("/p/fixed"); });
  for (int t = 2; t <= 5; ++t) at(t, [&] { reader->ask("/p/heat", true); });
  at(6, [&] { reader->ask("/p/fixed"); });
  run(9);
  std::printf("SEEN producer_asked=%d\n", source->questions);
  return end();
}

// Five consumers each ask for one name at 0 s. ndnSIM's helpers run the events of time 0, so some have asked
// before Install. RIGHT: requests 5 and delay_ms 440.3, as in the FullDelay lines of delays.txt.
CASE(early_request) {
  auto n = network({0, 10, 0}, {{0, 1}, {1, 2}}, 2);
  stock(n.Get(2), "Producer");
  for (const char* prefix : {"/p/a", "/p/b", "/p/c", "/p/d", "/p/e"})
    stock(n.Get(0), "ConsumerCbr", {{"Prefix", prefix}, {"MaxSeq", "1"}});
  ns3::ndn::AppDelayTracer::InstallAll("delays.txt");
  run(5);
  return end();
}

// The scenario chooses priority_fifo for a store of 2, and asks for a b a c a.
// RIGHT: 1 hit (producer_asked=4). LRU gives 2 hits.
CASE(fifo_policy) {
  auto n = network({0, 2, 0}, {{0, 1}, {1, 2}}, 2, "nfd::cs::priority_fifo");
  Puppet *reader = puppet(n.Get(0)), *source = puppet(n.Get(2));
  source->asked = [&](auto& i) { source->put(makeData(i.getName(), "x", 60000)); };
  double t = 0;
  for (const char* name : {"/p/a", "/p/b", "/p/a", "/p/c", "/p/a"}) at(++t, [=] { reader->ask(name); });
  run(9);
  std::printf("SEEN producer_asked=%d\n", source->questions);
  return end();
}

// NDNLP reliability mends a lossy middle link. 200 names are fetched from 4 links away, then again from
// the store 3 links away. With an argument the link loses nothing. RIGHT either way: hits 200, hops 3.50.
CASE(link_retransmission) {
  auto n = network({0, 0, 0, 500, 0}, {{0, 1}, {1, 2}, {2, 3}, {3, 4}}, 4);
  for (auto [node, index] : {std::pair{1, 1}, {2, 0}}) {
    auto device = n.Get(node)->GetDevice(index);
    auto face = n.Get(node)->GetObject<ns3::ndn::L3Protocol>()->getFaceByNetDevice(device);
    auto* service = static_cast<nfd::face::GenericLinkService*>(face->getLinkService());
    auto options = service->getOptions();
    options.reliabilityOptions.isEnabled = true, options.reliabilityOptions.maxRetx = 10;
    service->setOptions(options);
    auto loss = ns3::CreateObject<ns3::RateErrorModel>();
    loss->SetUnit(ns3::RateErrorModel::ERROR_UNIT_PACKET), loss->SetRate(!argument.empty() ? 0 : 0.2);
    device->SetAttribute("ReceiveErrorModel", ns3::PointerValue(loss));
  }
  Puppet *reader = puppet(n.Get(0)), *source = origin(n.Get(4));
  for (int k = 0; k < 400; ++k)
    at(1 + k * 0.1, [=] { reader->ask("/p/" + std::to_string(k % 200), false, false, 15000); });
  run(70);
  std::printf("SEEN answers=%d producer_asked=%d\n", reader->answers, source->questions);
  return end();
}

// The scenario places an object in the router before the run, and asks for it once.
// RIGHT: 1 hit and producer_asked=0. With an argument it is placed at 0.5 s instead.
CASE(prefilled) {
  auto n = network({0, 10, 0}, {{0, 1}, {1, 2}}, 2);
  Puppet *reader = puppet(n.Get(0)), *source = origin(n.Get(2));
  auto place = [&] { nfdOf(n.Get(1)).getCs().insert(*makeData("/p/a")); };
  !argument.empty() ? at(0.5, place) : place();
  at(1, [&] { reader->ask("/p/a"); });
  run(5);
  std::printf("SEEN producer_asked=%d\n", source->questions);
  return end();
}

// 3 names are asked for 300 times with CanBePrefix, and the Data has one more component.
// With an argument the Data has the exact name. RIGHT: cdbpc caches about as much either way.
CASE(prefix_popularity) {
  auto n = network({0, 5, 5, 0}, {{0, 1}, {1, 2}, {2, 3}}, 3);
  Puppet *reader = puppet(n.Get(0)), *source = puppet(n.Get(3));
  source->asked = [&](auto& i) {
    source->put(makeData(!argument.empty() ? i.getName() : ::ndn::Name(i.getName()).appendVersion(1)));
  };
  for (int k = 0; k < 300; ++k)
    at(1 + k * 0.1, [=] { reader->ask("/p/" + std::to_string(k % 3), false, true); });
  run(35);
  std::printf("SEEN producer_asked=%d\n", source->questions);
  return end();
}

// Readings stay fresh for 1 s, and every Interest has MustBeFresh. Each of the 2 stores on the path may
// restart that second once. RIGHT: no reading is delivered more than about 2 s old, so old=0 (counted above 5
// s).
CASE(stale_push) {
  auto n = network({0, 4, 4, 4, 4, 0}, {{0, 1}, {1, 2}, {2, 5}, {1, 3}, {3, 4}, {4, 2}}, 5);
  Puppet *reader = puppet(n.Get(0)), *sensor = puppet(n.Get(5));
  sensor->asked = [&](auto& i) { sensor->put(makeData(i.getName(), std::to_string(now()), 1000)); };
  int old = 0;
  double oldest = 0;
  reader->got = [&](auto& d) {
    const double age = now() - std::stod(textOf(d));
    old += age > 5, oldest = std::max(oldest, age);
  };
  std::uint32_t x = 1;
  for (int k = 0; k < 500; ++k) {
    x = x * 1103515245 + 12345;
    at(1 + k * 0.5, [=] { reader->ask("/p/" + std::to_string((x >> 16) % 12), true); });
  }
  run(255);
  std::printf("SEEN old=%d of %d, oldest=%.1fs\n", old, reader->answers, oldest);
  return end();
}

// A scenario that looks into a store of 10 packets while 500 distinct names pass.
// RIGHT: it never sees more than 10 entries under lce, and none at all under `none`.
CASE(store_overfull) {
  auto n = network({0, 10, 0}, {{0, 1}, {1, 2}}, 2);
  stock(n.Get(0), "ConsumerCbr", {{"Frequency", "100"}});
  stock(n.Get(2), "Producer");
  std::size_t most = 0;
  for (int t = 1; t < 50; ++t) at(t / 10.0, [&] { most = std::max(most, nfdOf(n.Get(1)).getCs().size()); });
  run(5);
  std::printf("SEEN most=%zu after_run=%zu\n", most, nfdOf(n.Get(1)).getCs().size());
  return end();
}

// Stock applications only: one Zipf consumer stops at 10 s, and another starts on its node at 60 s.
// RIGHT: delay_ms is at most the round trip to the producer, 40.3 ms, since nothing is lost.
CASE(two_phases) {
  auto n = network({0, 10, 0}, {{0, 1}, {1, 2}}, 2);
  stock(n.Get(0), "ConsumerZipfMandelbrot", {{"Frequency", "100"}}).Stop(Seconds(10));
  stock(n.Get(0), "ConsumerZipfMandelbrot", {{"Frequency", "100"}}).Start(Seconds(60));
  stock(n.Get(2), "Producer");
  ns3::ndn::AppDelayTracer::InstallAll("delays.txt");
  run(70);
  return end();
}

// The node admits unsolicited Data. Its application publishes into the store, and a neighbour asks later.
// RIGHT under lce: 1 hit and answers=1.
CASE(unsolicited) {
  auto n = network({0, 10}, {{0, 1}}, 1);
  nfdOf(n.Get(1)).setUnsolicitedDataPolicy(nfd::fw::UnsolicitedDataPolicy::create("admit-all"));
  Puppet *reader = puppet(n.Get(0)), *publisher = puppet(n.Get(1));
  at(1, [&] { publisher->put(makeData("/p/a")); });
  at(2, [&] { reader->ask("/p/a"); });
  run(9);
  std::printf("SEEN answers=%d\n", reader->answers);
  return end();
}

// Node 1 fetches 20 names. Later node 0, its neighbour, fetches them from a producer 3 links away by
// another path. The argument is the type of node 0: ConsumerCbr, ConsumerWindow, ConsumerPcon, own or mixed.
// RIGHT under nearest-replica, for every type: steered 20, hits 20. And objects are of 100 bytes, not 1040.
CASE(window_is_producer) {
  auto n = network({0, 50, 0, 0, 0, 0, 0}, {{0, 1}, {0, 2}, {2, 3}, {3, 4}, {1, 5}, {5, 6}, {6, 4}}, 4);
  stock(n.Get(4), "Producer", {{"PayloadSize", "100"}});
  stock(n.Get(1), "ConsumerCbr", {{"Frequency", "10"}, {"MaxSeq", "20"}});
  const std::string type = !argument.empty() ? argument : "ConsumerWindow";
  if (type == "own") {  // an application without a LifeTime attribute
    Puppet* reader = puppet(n.Get(0));
    for (int k = 0; k < 20; ++k)
      at(5 + k * 0.1, [=] { reader->ask(::ndn::Name("/p").appendSequenceNumber(k)); });
  } else if (type == "mixed") {  // a stock consumer whose node also produces an unrelated prefix
    stock(n.Get(0), "Producer", {{"Prefix", "/other"}, {"PayloadSize", "100"}});
    stock(n.Get(0), "ConsumerCbr", {{"MaxSeq", "20"}}).Start(Seconds(5));
  } else {
    stock(n.Get(0), type, {{"MaxSeq", "20"}}).Start(Seconds(5));
  }
  run(40);
  return end();
}

// RIGHT: a table of 5 requests, though the program ends without Simulator::Destroy().
CASE(no_destroy) {
  auto n = network({0, 10, 0}, {{0, 1}, {1, 2}}, 2);
  stock(n.Get(0), "ConsumerCbr", {{"MaxSeq", "5"}});
  stock(n.Get(2), "Producer");
  run(9);
  return 0;
}

// A reader is wired to the router at 2 s, and asks for what that holds. RIGHT: 1 hit, and 3 links.
CASE(late_link) {
  auto n = network({0, 10, 0, 0}, {{0, 1}, {1, 2}}, 2);
  Puppet *first = puppet(n.Get(0)), *second = puppet(n.Get(3));
  origin(n.Get(2));
  at(1, [&] { first->ask("/p/a"); });
  at(2, [&] {
    join(n.Get(3), n.Get(1));
    ns3::ndn::StackHelper stack;
    stack.Update(NodeContainer(n.Get(3), n.Get(1)));
    ns3::ndn::FibHelper::AddRoute(n.Get(3), "/p", n.Get(1), 1);
  });
  at(3, [&] { second->ask("/p/a"); });
  run(5);
  return end();
}

// RIGHT: a warning that names the class and lru, and LRU's 2 hits.
struct KeepsAll : nfd::cs::Policy {
  KeepsAll() : Policy("keeps-all") {}
  void doAfterInsert(EntryRef) override {}
  void doAfterRefresh(EntryRef) override {}
  void doBeforeErase(EntryRef) override {}
  void doBeforeUse(EntryRef) override {}
  void evictEntries() override {}
};
CASE(own_policy) {
  auto n = network({0, 2, 0}, {{0, 1}, {1, 2}}, 2);
  nfdOf(n.Get(1)).getCs().setPolicy(std::make_unique<KeepsAll>());
  Puppet* reader = puppet(n.Get(0));
  origin(n.Get(2));
  double t = 0;
  for (const char* name : {"/p/a", "/p/b", "/p/a", "/p/c", "/p/a", "/p/b"})
    at(++t, [=] { reader->ask(name); });
  run(9);
  return end();
}

// A viewer asks for 12 chunks in order, and a router holds the first. The argument is how they are numbered.
// RIGHT under dcds, if /p is declared to be video: each hit prefetches the next chunk, so 12 hits.
CASE(video) {
  auto n = network({0, 50, 50, 0}, {{0, 1}, {1, 2}, {2, 3}}, 3);
  Puppet* viewer = puppet(n.Get(0));
  origin(n.Get(3));
  for (int k = 0; k < 12; ++k) {
    const ::ndn::Name name = argument == "segment" ? ::ndn::Name("/p").appendSegment(k)
                                                   : ::ndn::Name("/p/part-" + std::to_string(k + 5) + ".m4s");
    if (k == 0) nfdOf(n.Get(1)).getCs().insert(*makeData(name));
    at(1 + k * 0.5, [=] { viewer->ask(name); });
  }
  run(9);
  return end();
}

// RIGHT: a refusal, since the strategy has missed the first second, or a node's stack.
CASE(too_late) {
  auto n = network({0, 10, 0}, {{0, 1}, {1, 2}}, 2);
  if (argument == "stack") {
    at(1, [] { ns3::ndn::StackHelper().Install(ns3::CreateObject<ns3::Node>()); });
  } else {
    Simulator::Stop(Seconds(1));
    Simulator::Run();
  }
  run(2);
  return end();
}
