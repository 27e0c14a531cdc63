// Scenarios with no line of ours, each with its right value. The values are model-labelled: worked out
// from the input, and checked against a run without Decider, or against the control that an argument makes.
#define UNCHANGED
#include "small.hpp"
// These need ndnSIM's headers before them.
#include <ns3/mobility-model.h>

#include <fstream>
#include <iostream>
#include <ns3/ndnSIM/NFD/daemon/face/generic-link-service.hpp>
#include <ns3/ndnSIM/apps/ndn-consumer-cbr.hpp>
#include <ns3/ndnSIM/model/ndn-block-header.hpp>
#include <ns3/ndnSIM/model/ndn-net-device-transport.hpp>
using namespace small;

struct Derived : ns3::ndn::ConsumerCbr {};
static int answered = 0;
static double total = 0;
void note(Ptr<ns3::ndn::App>, uint32_t, ns3::Time delay, uint32_t, int32_t) {
  ++answered, total += delay.GetSeconds();
}

// An empty subclass of ConsumerCbr fetches 100 names across an outage of 6 s. With an argument it is the
// stock class. RIGHT: requests 100, timeouts 0, delay_ms 3191.2, as its own FirstInterestDataDelay trace and
// the stock class give.
CASE(derived_consumer) {
  auto n = network({0, 10, 0}, {{0, 1}, {1, 2}}, 2);
  stock(n.Get(2), "Producer");
  Ptr<ns3::ndn::ConsumerCbr> app;
  if (argument.empty())
    app = ns3::CreateObject<Derived>();
  else
    app = ns3::CreateObject<ns3::ndn::ConsumerCbr>();
  app->SetAttribute("Prefix", StringValue("/p")), app->SetAttribute("Frequency", StringValue("10"));
  app->SetAttribute("MaxSeq", StringValue("100"));
  app->TraceConnectWithoutContext("FirstInterestDataDelay", ns3::MakeCallback(&note));
  n.Get(0)->AddApplication(app);
  at(2, [&] { ns3::ndn::LinkControlHelper::FailLink(n.Get(1), n.Get(2)); });
  at(8, [&] { ns3::ndn::LinkControlHelper::UpLink(n.Get(1), n.Get(2)); });
  run(400);
  std::printf("SEEN answered=%d mean_ms=%.1f\n", answered, 1000 * total / answered);
  return end();
}

// The hosts' stores are switched off as ndnSIM's manual says, with setCsSize(1). With an argument their size
// is 0. RIGHT: lcd, mcd and edge give 80 hits of 100, as with the argument.
CASE(disabled_store) {
  const int off = !argument.empty() ? 0 : 1;
  auto n = network({off, 50, 50, off}, {{0, 1}, {1, 2}, {2, 3}}, 3);
  Puppet *reader = puppet(n.Get(0)), *source = origin(n.Get(3));
  for (int i = 0; i < 100; ++i) at(1 + i * 0.1, [=] { reader->ask("/p/" + std::to_string(i % 20)); });
  run(14);
  std::printf("SEEN producer_asked=%d\n", source->questions);
  return end();
}

static bool waits;
struct Paced : ns3::ndn::NetDeviceTransport {
  using NetDeviceTransport::NetDeviceTransport;
  void doSend(const ::ndn::Block& block AND_ENDPOINT) override {
    const auto send = [block, device = GetNetDevice()] {
      auto packet = ns3::Create<ns3::Packet>();
      packet->AddHeader(ns3::ndn::BlockHeader(block));
      device->Send(packet, device->GetBroadcast(), ns3::ndn::L3Protocol::ETHERNET_FRAME_TYPE);
    };
    waits ? at(now() + 0.001, send) : send();
  }
};
std::shared_ptr<nfd::Face> pacedFace(NodePtr node, Ptr<ns3::ndn::L3Protocol> stack,
                                     Ptr<ns3::NetDevice> device) {
  auto face = std::make_shared<nfd::Face>(
      std::make_unique<nfd::face::GenericLinkService>(),
      std::make_unique<Paced>(node, device, "netdev://[00:00:00:00:00:01]", "netdev://[00:00:00:00:00:02]"));
  return stack->addFace(face), face;
}

// A transport on point-to-point links holds each packet for 1 ms before it sends. With an argument it sends
// at once. RIGHT under lce: 20 hits of 40 and hops 2.5, as with the argument (producer_asked=20).
CASE(paced_link) {
  waits = argument.empty();
  NodeContainer n;
  n.Create(4);
  for (int i = 0; i < 3; ++i) join(n.Get(i), n.Get(i + 1));
  ns3::ndn::StackHelper stack;
  stack.UpdateFaceCreateCallback(ns3::PointToPointNetDevice::GetTypeId(), ns3::MakeCallback(&pacedFace));
  for (int i = 0; i < 4; ++i) stack.setCsSize(i == 2 ? 50 : 0), stack.Install(n.Get(i));
  for (int i = 0; i < 3; ++i) ns3::ndn::FibHelper::AddRoute(n.Get(i), "/p", n.Get(i + 1), 1);
  Puppet *reader = puppet(n.Get(0)), *source = origin(n.Get(3));
  for (int i = 0; i < 40; ++i) at(1 + i * 0.1, [=] { reader->ask("/p/" + std::to_string(i % 20)); });
  run(8);
  std::printf("SEEN answers=%d producer_asked=%d\n", reader->answers, source->questions);
  return end();
}

// Sends at once, and hands each packet to NFD 2 ms after it has come.
struct Slow : nfd::face::Transport {
  Ptr<ns3::NetDevice> device;
  explicit Slow(Ptr<ns3::NetDevice> d) : device(d) {
    setLocalUri(::ndn::FaceUri("netdev://[00:00:00:00:00:01]")), setRemoteUri(getLocalUri());
    setScope(::ndn::nfd::FACE_SCOPE_NON_LOCAL), setLinkType(::ndn::nfd::LINK_TYPE_POINT_TO_POINT);
    setPersistency(::ndn::nfd::FACE_PERSISTENCY_PERSISTENT), setMtu(1500);
    d->GetNode()->RegisterProtocolHandler(ns3::MakeCallback(&Slow::heard, this), 0x7777, d, true);
  }
  void heard(Ptr<ns3::NetDevice>, Ptr<const ns3::Packet> p, uint16_t, const ns3::Address&,
             const ns3::Address&, ns3::NetDevice::PacketType) {
    ns3::ndn::BlockHeader header;
    p->Copy()->RemoveHeader(header);
    at(now() + 0.002, [this, block = header.getBlock()] { receive(block); });
  }
  void doSend(const ::ndn::Block& block AND_ENDPOINT) override {
    auto packet = ns3::Create<ns3::Packet>();
    packet->AddHeader(ns3::ndn::BlockHeader(block));
    device->Send(packet, device->GetBroadcast(), 0x7777);
  }
  void doClose() override { setState(nfd::face::TransportState::CLOSED); }
};
std::shared_ptr<nfd::Face> slowFace(NodePtr, Ptr<ns3::ndn::L3Protocol> stack, Ptr<ns3::NetDevice> device) {
  auto face = std::make_shared<nfd::Face>(std::make_unique<nfd::face::GenericLinkService>(),
                                          std::make_unique<Slow>(device));
  return stack->addFace(face), face;
}

// Each node takes 2 ms to process a packet. The argument is the gap between requests in seconds.
// RIGHT under lce: 20 hits of 40 (producer_asked=20 with ALONE=1), as Decider gives with 0.03.
CASE(slow_router) {
  NodeContainer n;
  n.Create(3);
  join(n.Get(0), n.Get(1)), join(n.Get(1), n.Get(2));
  ns3::ndn::StackHelper stack;
  stack.UpdateFaceCreateCallback(ns3::PointToPointNetDevice::GetTypeId(), ns3::MakeCallback(&slowFace));
  stack.SetDefaultRoutes(true);
  for (int i = 0; i < 3; ++i) stack.setCsSize(i == 1 ? 50 : 0), stack.Install(n.Get(i));
  Puppet *reader = puppet(n.Get(0)), *source = origin(n.Get(2));
  const double gap = !argument.empty() ? std::stod(argument) : 0.001;
  for (int i = 0; i < 40; ++i) at(1 + i / 20 + i * gap, [=] { reader->ask("/p/" + std::to_string(i % 20)); });
  run(8);
  std::printf("SEEN answers=%d producer_asked=%d\n", reader->answers, source->questions);
  return end();
}

// Queues of 10 packets, as ndnSIM's topologies have; with an argument, of 5000. lce drops nothing.
// RIGHT under ccmcm: about 668 notices and no drop, as with the argument.
CASE(notice_burst) {
  ns3::Config::SetDefault("ns3::DropTailQueue<Packet>::MaxSize",
                          StringValue(!argument.empty() ? "5000p" : "10p"));
  auto n = network({200, 200, 200, 200, 200}, {{0, 1}, {1, 2}, {2, 3}, {3, 4}}, 4);
  stock(n.Get(4), "Producer");
  for (int i : {0, 1, 3}) stock(n.Get(i), "ConsumerCbr", {{"Frequency", "50"}}).Start(Seconds(1 + i * 0.1));
  run(10);
  return end();
}

// The scenario closes its tracers with Destroy(), and reads their files to sum them up.
// RIGHT: stores.txt has 61 lines (3 nodes, 2 counts, 10 s, a header), as after the program ends.
CASE(reads_own_trace) {
  auto n = network({0, 50, 0}, {{0, 1}, {1, 2}}, 2);
  stock(n.Get(2), "Producer");
  for (int i : {0, 1})
    stock(n.Get(0), "ConsumerCbr", {{"Frequency", "10"}, {"MaxSeq", "20"}}).Start(Seconds(1 + 4 * i));
  ns3::ndn::CsTracer::InstallAll("stores.txt", Seconds(1));
  ns3::ndn::AppDelayTracer::InstallAll("delays.txt");
  run(10.5);
  ns3::ndn::CsTracer::Destroy(), ns3::ndn::AppDelayTracer::Destroy();
  for (const char* file : {"stores.txt", "delays.txt"}) {
    std::ifstream in(file);
    std::printf("SEEN %s lines=%ld\n", file, std::count(std::istreambuf_iterator<char>(in), {}, '\n'));
  }
  return end();
}

// NFD's random and asf strategies draw from ndn-cxx's generator, which RngRun does not seed.
// RIGHT: one seed gives one result.
CASE(unseeded_forwarding) {
  auto n = network({0, 20, 20, 0}, {{0, 1}, {0, 2}, {1, 3}, {2, 3}}, 3);
  for (int via : {1, 2}) ns3::ndn::FibHelper::AddRoute(n.Get(0), "/p", n.Get(via), 1);
  ns3::ndn::StrategyChoiceHelper::Install(n.Get(0), "/p", "/localhost/nfd/strategy/" + argument);
  stock(n.Get(3), "Producer");
  stock(n.Get(0), "ConsumerZipfMandelbrot", {{"Frequency", "100"}}).Start(Seconds(1));
  run(10);
  return end();
}

struct Circle : ns3::MobilityModel {
  ns3::Vector DoGetPosition() const override {
    return {1000 * std::cos(now() * M_PI / 10), 1000 * std::sin(now() * M_PI / 10), 0};
  }
  ns3::Vector DoGetVelocity() const override {
    return {-100 * M_PI * std::sin(now() * M_PI / 10), 100 * M_PI * std::cos(now() * M_PI / 10), 0};
  }
  void DoSetPosition(const ns3::Vector&) override {}
};

// A node goes round a circle, in a mobility model that is a formula of time and so signals no course change.
// RIGHT: Node.Position at 10 s is (-1000, 0), as the model prints.
CASE(orbit) {
  auto n = network({0, 10, 0}, {{0, 1}, {1, 2}}, 2);
  auto motion = ns3::CreateObject<Circle>();
  n.Get(1)->AggregateObject(motion);
  Puppet* reader = puppet(n.Get(0));
  origin(n.Get(2));
  at(9.97, [&] { reader->ask("/p/a"); });
  at(10, [&] { std::printf("SEEN x=%.0f y=%.0f\n", motion->GetPosition().x, motion->GetPosition().y); });
  run(12);
  return end();
}

// The store's size comes from standard input: echo 50 | decider serve -- ./reads_stdin
// RIGHT: 20 hits of 40, since 20 names fit.
CASE(reads_stdin) {
  int size = 0;
  std::cin >> size;
  auto n = network({0, size, 0}, {{0, 1}, {1, 2}}, 2);
  Puppet* reader = puppet(n.Get(0));
  origin(n.Get(2));
  for (int i = 0; i < 40; ++i) at(1 + i * 0.1, [=] { reader->ask("/p/" + std::to_string(i % 20)); });
  run(8);
  return end();
}

// A subclass keeps ConsumerCbr's way of asking, but takes its Data in a way of its own, with no trace.
struct Untraced : ns3::ndn::ConsumerCbr {
  void OnData(std::shared_ptr<const ::ndn::Data> data) override {
    m_seqTimeouts.erase(data->getName()[-1].toSequenceNumber());
  }
};

// RIGHT: requests 20, timeouts 0, delay_ms about 40.
CASE(untraced_consumer) {
  auto n = network({0, 10, 0}, {{0, 1}, {1, 2}}, 2);
  stock(n.Get(2), "Producer");
  const auto app = ns3::CreateObject<Untraced>();
  app->SetAttribute("Prefix", StringValue("/p"));
  app->SetAttribute("Frequency", StringValue("10"));
  app->SetAttribute("MaxSeq", StringValue("20"));
  app->SetStartTime(Seconds(1));
  n.Get(0)->AddApplication(app);
  run(10);
  return end();
}

// Sets itself up with a Run of its own, starts another program, and may simulate twice.
// RIGHT: 20 hits of 40, and the other program's environment has no helper. With an argument, a refusal.
CASE(own_warm_up) {
  Simulator::Stop(Seconds(0));
  Simulator::Run();
  auto n = network({0, 50, 0}, {{0, 1}, {1, 2}}, 2);
  Puppet* reader = puppet(n.Get(0));
  origin(n.Get(2));
  for (int i = 0; i < 40; ++i) at(1 + i * 0.1, [=] { reader->ask("/p/" + std::to_string(i % 20)); });
  run(4);
  run(4);
  end();
  if (!argument.empty()) run(1);
  return std::system("echo \"SEEN preloaded=[$LD_PRELOAD]\"");
}
