// The generator's modes for twins: wires, best route, and ndnSIM's own applications.
//
// An exact scenario stays where a twin can tell what ndnSIM does. A strained one overloads
// its links, and lets its events fall on one nanosecond, so that a twin may not.
#pragma once

#include <ns3/point-to-point-module.h>

#include <ns3/ndnSIM/apps/ndn-app.hpp>
#include <ns3/ndnSIM/helper/ndn-link-control-helper.hpp>

#include "dice.hpp"
#include "faces.hpp"
#include "odd.hpp"

namespace generated {

// Asks by a plan of its own, whatever comes back.
class Poller : public ns3::ndn::App {
 public:
  explicit Poller(Dice dice) : dice_(dice) {}

 private:
  void StartApplication() override {
    App::StartApplication();
    after(ns3::MicroSeconds(dice_.between(1, 90'000)), [this] { ask(); });
  }
  void ask() {
    if (!m_active) return;
    for (int burst = dice_.between(1, 3); burst > 0; --burst) {
      const auto interest =
          std::make_shared<ndn::Interest>(ndn::Name("/a").appendSequenceNumber(dice_.between(1, 9)));
      interest->setCanBePrefix(dice_.percent(20)).setMustBeFresh(dice_.percent(30));
      interest->setInterestLifetime(ndn::time::milliseconds(dice_.oneOf<int>({15, 300, 4000})));
      interest->setNonce(dice_.between(1, 1 << 30));
      if (dice_.percent(15)) interest->setHopLimit(dice_.between(1, 4));
      m_appLink->onReceiveInterest(*interest);
    }
    after(ns3::MicroSeconds(dice_.between(1000, 150'000)), [this] { ask(); });
  }

  Dice dice_;
};

class Plain {
 public:
  Plain(Dice& dice, bool strained) : dice_(dice), strained_(strained) {
    shape();
    installStacks();
    // Most scenarios make their routes last, so that their first Interests find none.
    const bool routesFirst = dice.percent(40);
    placeProducers();
    if (routesFirst) route();
    for (int i = dice.between(2, 7); i > 0; --i) consume(anyNode());
    if (!routesFirst) route();
    for (const auto& wire : wires_) trouble(wire);
    if (dice.percent(15)) resize(anyNode());
  }

  void addOddity(std::uint64_t seed) { Oddities(dice_, nodes_, wires_).add(seed); }

 private:
  NodePtr anyNode() { return nodes_.Get(dice_.between(0, static_cast<int>(nodes_.GetN()) - 1)); }

  void shape() {
    const auto kind = dice_.oneOf<std::string>({"tree", "grid", "mesh"});
    const int columns = dice_.between(2, 4),
              count = kind == "grid" ? columns * dice_.between(2, 3) : dice_.between(4, 13);
    nodes_.Create(count);
    for (int i = 1; i < count; ++i) {
      if (kind == "tree") wire((i - 1) / 2, i);
      if (kind == "grid" && i % columns > 0) wire(i - 1, i);
      if (kind == "grid" && i >= columns) wire(i - columns, i);
      if (kind != "mesh") continue;
      const int first = dice_.between(0, i - 1), second = dice_.between(0, i - 1);
      wire(first, i);
      if (second != first && dice_.percent(50)) wire(second, i);
    }
  }

  void wire(int a, int b) {
    if (wires_.empty() || !alike_) {
      const auto rate = strained_ ? dice_.oneOf<std::string>({"300kbps", "1Mbps", "7Mbps"})
                                  : dice_.oneOf<std::string>({"7Mbps", "10Mbps", "1Gbps"});
      const auto queue = strained_ ? dice_.oneOf<std::string>({"2p", "10p", "200p", "6000B"})
                                   : dice_.oneOf<std::string>({"20p", "100p"});
      const int delay = alike_ ? 1000 * dice_.oneOf<int>({1, 10}) : dice_.between(100, 20'000);
      links_.SetDeviceAttribute("DataRate", StringValue(rate));
      links_.SetChannelAttribute("Delay", ns3::TimeValue(ns3::MicroSeconds(delay)));
      links_.SetQueue("ns3::DropTailQueue", "MaxSize", StringValue(queue));
    }
    wires_.push_back(links_.Install(nodes_.Get(a), nodes_.Get(b)));
  }

  void installStacks() {
    ns3::ndn::StackHelper stack;
    for (auto node = nodes_.Begin(); node != nodes_.End(); ++node) {
      stack.setPolicy(dice_.percent(25) ? "nfd::cs::priority_fifo" : "nfd::cs::lru");
      stack.setCsSize(dice_.percent(20) ? dice_.between(0, 1) : dice_.between(2, 25));
      stack.Install(*node);
    }
    routing_.InstallAll();
  }

  void placeProducers() {
    for (const char* prefix : {"/a", "/a/deeper", "/video"}) {
      ns3::ObjectFactory factory("ns3::ndn::Producer");
      factory.Set("Prefix", StringValue(prefix));
      factory.Set("PayloadSize", ns3::UintegerValue(dice_.oneOf<int>({10, 1024, 1024, 1400, 3000})));
      factory.Set("Freshness", ns3::TimeValue(ns3::MilliSeconds(dice_.oneOf<int>({0, 0, 130, 1000}))));
      for (int replicas = dice_.percent(20) ? 2 : 1; replicas > 0; --replicas) {
        const NodePtr node = anyNode();
        routing_.AddOrigins(prefix, node);
        schedule(factory.Create<ns3::Application>(), node, 10, commandsOnTicks_);
      }
    }
  }

  void route() {
    if (dice_.percent(30)) return ns3::ndn::GlobalRoutingHelper::CalculateAllPossibleRoutes();
    ns3::ndn::GlobalRoutingHelper::CalculateRoutes();
  }

  void consume(NodePtr node) {
    if (strained_ && dice_.percent(8))
      return schedule(ns3::CreateObject<Poller>(dice_.another()), node, 30, periodic_);
    const bool zipf = dice_.percent(70);
    ns3::ObjectFactory factory(zipf ? "ns3::ndn::ConsumerZipfMandelbrot" : "ns3::ndn::ConsumerCbr");
    factory.Set("Prefix", StringValue(zipf ? dice_.oneOf<std::string>({"/a", "/a", "/a/deeper"}) : "/video"));
    factory.Set("Frequency", ns3::DoubleValue(dice_.oneOf<int>({10, 20, 33, 50, strained_ ? 200 : 70})));
    const bool regular = periodic_ && dice_.percent(80);
    factory.Set("Randomize",
                StringValue(regular ? "none" : dice_.oneOf<std::string>({"uniform", "exponential"})));
    if (zipf) factory.Set("NumberOfContents", ns3::UintegerValue(dice_.oneOf<int>({12, 40, 400})));
    if (dice_.percent(50))
      factory.Set("LifeTime", ns3::TimeValue(ns3::MilliSeconds(dice_.oneOf<int>({500, 1000}))));
    if ((regular || strained_) && dice_.percent(15))
      factory.Set("MaxSeq", ns3::IntegerValue(dice_.between(5, 60)));
    schedule(factory.Create<ns3::Application>(), node, 30, periodic_);
  }

  // On a tick, it is an instant at which periodic consumers ask.
  Time instant(int from, int to, bool onTick) {
    const Time time = dice_.instant(from, to);
    return onTick ? ns3::MilliSeconds(time.GetMilliSeconds() / 100 * 100 + 100) : time;
  }

  void schedule(Ptr<ns3::Application> app, NodePtr node, int percentLate, bool onTick) {
    if (dice_.percent(percentLate)) app->SetStartTime(instant(0, 40, onTick));
    if (dice_.percent(percentLate / 2)) app->SetStopTime(instant(60, 95, onTick));
    node->AddApplication(app);
    ns3::ndn::StackHelper::ProcessWarmupEvents();  // as AppHelper does
  }

  void trouble(const ns3::NetDeviceContainer& wire) {
    const NodePtr a = wire.Get(0)->GetNode(), b = wire.Get(1)->GetNode();
    // A periodic consumer that loses an Interest asks again just as it expires.
    if ((strained_ || !periodic_) && dice_.percent(8)) {
      after(instant(10, 50, periodic_), [a, b] { ns3::ndn::LinkControlHelper::FailLink(a, b); });
      if (dice_.percent(80))
        after(instant(50, 90, periodic_), [a, b] { ns3::ndn::LinkControlHelper::UpLink(a, b); });
    }
    if (dice_.percent(4)) {
      after(instant(10, 90, periodic_),
            [device = wire.Get(0)] { device->SetAttribute("DataRate", StringValue("5Mbps")); });
    }
    if (dice_.percent(3))
      after(instant(10, 90, commandsOnTicks_), [a, b] { ns3::ndn::FibHelper::RemoveRoute(a, "/a", b); });
  }

  void resize(NodePtr node) {
    after(instant(20, 80, periodic_),
          [node, limit = dice_.between(0, 20)] { stackOf(node)->getForwarder()->getCs().setLimit(limit); });
  }

  Dice& dice_;
  bool strained_;
  // Equal links and periodic consumers make many events of one instant, whose order counts.
  bool alike_ = dice_.percent(60), periodic_ = dice_.percent(50);
  // A twin cannot order NFD's management against a producer that answers in the same instant.
  bool commandsOnTicks_ = periodic_ && strained_;
  ns3::NodeContainer nodes_;
  ns3::PointToPointHelper links_;
  std::vector<ns3::NetDeviceContainer> wires_;
  ns3::ndn::GlobalRoutingHelper routing_;
};

inline int runPlain(std::uint64_t seed, const std::string& mode, bool alone) {
  NS_ABORT_MSG_UNLESS(mode == "exact" || mode == "strained" || mode == "odd", "there is no mode " << mode);
  orderFaces = false;  // a twin has to follow their addresses, as in any user's scenario
  Dice dice(seed);
  Plain plain(dice, mode == "strained");
  if (mode == "odd") plain.addOddity(seed);
  Simulator::Stop(ns3::Seconds(kSeconds));
  if (!alone) decider::Install();
  Simulator::Run();
  Simulator::Destroy();
  return 0;
}

}  // namespace generated
