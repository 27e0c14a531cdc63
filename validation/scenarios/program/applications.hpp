// Applications such as users write, and a random cast of them and of ndnSIM's own.
#pragma once

#include <list>

#include "tally.hpp"
// These need ndnSIM's headers before them.
#include <ns3/ndnSIM/apps/ndn-consumer-cbr.hpp>
#include <ns3/ndnSIM/ndn-cxx/lp/tags.hpp>

namespace generated {

// Asks in every way that NDN has, and sometimes again before it has an answer.
class Reader : public ns3::ndn::App {
 public:
  Reader(Tally& tally, Dice dice) : tally_(tally), dice_(dice) {}

  void stop() {
    for (const auto& open : std::exchange(open_, {})) {
      tally_.timeouts += std::min(open.second.firstExpiry, open.second.expiry) <= Simulator::Now();
    }
  }

 private:
  struct Open {
    std::shared_ptr<ndn::Interest> interest;
    Time start, firstExpiry, expiry;
  };

  // The name without a version or a digest.
  static std::string topicOf(const ndn::Name& name) {
    return name.getPrefix(name[0] == ndn::name::Component("own") ? 3 : 2).toUri();
  }

  void StartApplication() override {
    App::StartApplication();
    ask();
  }
  void StopApplication() override {
    App::StopApplication();
    stop();
  }

  std::shared_ptr<ndn::Interest> choose() {
    const int popular = std::min(dice_.between(0, 11), dice_.between(0, 11));
    const std::string folder =
        dice_.oneOf<std::string>({"/own/exact/", "/own/exact/", "/own/latest/", "/stock/x"});
    auto interest = std::make_shared<ndn::Interest>(ndn::Name(folder + std::to_string(popular)));
    interest->setCanBePrefix(folder == "/own/latest/").setMustBeFresh(dice_.percent(40));
    if (!lastFullName_.empty() && dice_.percent(8)) interest->setName(lastFullName_).setCanBePrefix(false);
    interest->setInterestLifetime(ndn::time::milliseconds(dice_.oneOf<int>({15, 200, 1000, 4000})));
    interest->setNonce(dice_.between(1, 1 << 30));
    return interest;
  }

  void ask() {
    if (!m_active) return;
    after(ns3::MicroSeconds(dice_.between(1000, 150'000)), [this] { ask(); });
    const auto interest = choose();
    const Time now = Simulator::Now(),
               expiry = now + ns3::MilliSeconds(interest->getInterestLifetime().count());
    lapse();
    // An application cannot tell which of two different Interests a Data is for.
    const std::string key = topicOf(interest->getName());
    const auto [open, fresh] = open_.emplace(key, Open{interest, now, expiry, expiry});
    if (!fresh && !open->second.interest->matchesInterest(*interest)) return;
    tally_.retransmissions += !fresh;
    open->second.expiry = expiry;
    m_appLink->onReceiveInterest(*interest);
  }

  void lapse() {
    for (auto open = open_.begin(); open != open_.end();) {
      const bool lapsed = open->second.expiry <= Simulator::Now();
      tally_.timeouts += lapsed;
      open = lapsed ? open_.erase(open) : std::next(open);
    }
  }

  void OnData(std::shared_ptr<const ndn::Data> data) override {
    lastFullName_ = data->getFullName();
    tally_.line() << "node " << GetNode()->GetId() << " got " << lastFullName_ << '\n';
    lapse();
    const auto open = open_.find(topicOf(data->getName()));
    if (open == open_.end()) return;
    tally_.answer(Simulator::Now() - open->second.start);
    open_.erase(open);
  }
  void OnNack(std::shared_ptr<const ndn::lp::Nack> nack) override {
    for (auto open = open_.begin(); open != open_.end(); ++open) {
      if (!open->second.interest->matchesInterest(nack->getInterest())) continue;
      ++tally_.timeouts;
      open_.erase(open);
      return;
    }
  }

  Tally& tally_;
  Dice dice_;
  std::map<std::string, Open> open_;
  ndn::Name lastFullName_;
};

// Answers late or never, with content that changes, and publishes unasked.
class Sensor : public ns3::ndn::App {
 public:
  explicit Sensor(Dice dice) : dice_(dice), freshMs_(dice_.oneOf<int>({30, 300, 5000})) {}

 private:
  void StartApplication() override {
    App::StartApplication();
    if (dice_.percent(80)) ns3::ndn::FibHelper::AddRoute(GetNode(), "/own", m_face, 0);
    publish();
  }
  void publish() {
    if (!m_active) return;
    put(ndn::Name("/own/exact/" + std::to_string(dice_.between(0, 11))));
    after(ns3::MicroSeconds(dice_.between(100'000, 900'000)), [this] { publish(); });
  }
  void put(const ndn::Name& name) {
    if (!m_active) return;
    edition_ += dice_.percent(20);
    const auto data =
        makeData(name, std::string(name.size() * 100, 'x') + std::to_string(edition_), freshMs_);
    if (dice_.percent(10)) {
      const auto policy = ndn::lp::CachePolicy().setPolicy(ndn::lp::CachePolicyType::NO_CACHE);
      data->setTag(std::make_shared<ndn::lp::CachePolicyTag>(policy));
    }
    m_appLink->onReceiveData(*data);
  }
  void OnInterest(std::shared_ptr<const ndn::Interest> interest) override {
    ndn::Name name = interest->getName();
    if (name[-1].isImplicitSha256Digest()) name = name.getPrefix(-1);
    if (interest->getCanBePrefix()) name.appendVersion(edition_ / 4);
    if (dice_.percent(5)) return;
    dice_.percent(70) ? put(name)
                      : after(ns3::MicroSeconds(dice_.between(1, 300'000)), [this, name] { put(name); });
  }

  Dice dice_;
  int freshMs_;
  int edition_ = 0;
};

class DerivedConsumer : public ns3::ndn::ConsumerCbr {
 public:
  static ns3::TypeId GetTypeId() {
    static const ns3::TypeId id =
        ns3::TypeId("ns3::ndn::ConsumerDerived").SetParent<ConsumerCbr>().AddConstructor<DerivedConsumer>();
    return id;
  }
};

class Cast {
 public:
  Cast(Tally& tally, Dice& dice) : tally_(tally), dice_(dice) {}

  void produce(NodePtr node, const std::string& prefix) {
    if (prefix == "/own") return (void)schedule(node, ns3::CreateObject<Sensor>(dice_.another()), 10);
    ns3::ObjectFactory factory("ns3::ndn::Producer");
    factory.Set("Prefix", StringValue(prefix));
    factory.Set("PayloadSize", ns3::UintegerValue(dice_.oneOf<int>({10, 1024, 1024, 3000})));
    factory.Set("Freshness", ns3::TimeValue(ns3::MilliSeconds(dice_.oneOf<int>({0, 100, 1000}))));
    schedule(node, factory.Create<ns3::Application>(), 10);
  }

  void consume(NodePtr node) {
    if (dice_.percent(40)) {
      readers_.push_back(ns3::CreateObject<Reader>(std::ref(tally_), dice_.another()));
      return (void)schedule(node, readers_.back(), 50);
    }
    const auto app = stockConsumer();
    StockWatch& watch = watches_.emplace_back(tally_, app);
    watch.stopsAt = schedule(node, app, 50);
  }

  void stop() {
    for (const auto& reader : readers_) reader->stop();
    for (StockWatch& watch : watches_) watch.stop();
  }

 private:
  Ptr<ns3::Application> stockConsumer() {
    const auto type = dice_.oneOf<std::string>(
        {"Cbr", "ZipfMandelbrot", "ZipfMandelbrot", "Batches", "Window", "Pcon", "Derived"});
    DerivedConsumer::GetTypeId();
    ns3::ObjectFactory factory("ns3::ndn::Consumer" + type);
    factory.Set("Prefix", StringValue(type == "ZipfMandelbrot" || dice_.percent(50) ? "/stock" : "/video"));
    factory.Set("LifeTime", ns3::TimeValue(ns3::MilliSeconds(dice_.oneOf<int>({100, 1000, 2000}))));
    if (type == "Batches") {
      factory.Set("Batches", StringValue("0s 4 0.31s 9 1.7s 6"));
    } else if (type == "Window" || type == "Pcon") {
      factory.Set("MaxSeq", ns3::UintegerValue(dice_.between(5, 25)));
    } else {
      factory.Set("Frequency", ns3::DoubleValue(dice_.between(4, 20)));
      factory.Set("Randomize", StringValue(dice_.oneOf<std::string>({"none", "uniform", "exponential"})));
    }
    if (type == "ZipfMandelbrot") factory.Set("NumberOfContents", ns3::UintegerValue(dice_.between(5, 30)));
    return factory.Create<ns3::Application>();
  }

  // Returns when the application stops.
  Time schedule(NodePtr node, Ptr<ns3::Application> app, int percentLate) {
    if (dice_.percent(percentLate)) app->SetStartTime(dice_.instant(0, 50));
    const Time stop = dice_.percent(25) ? dice_.instant(60, 100) : ns3::Seconds(kSeconds);
    if (stop < ns3::Seconds(kSeconds)) app->SetStopTime(stop);
    node->AddApplication(app);
    // As AppHelper does: applications may ask before decider::Install().
    if (dice_.percent(50)) ns3::ndn::StackHelper::ProcessWarmupEvents();
    return stop;
  }

  Tally& tally_;
  Dice& dice_;
  std::vector<Ptr<Reader>> readers_;
  std::list<StockWatch> watches_;
};

}  // namespace generated
