// The generator's odd mode: an exact scenario with one thing more that users do. In an ordinary
// scenario a twin has many reasons to be approximate, and one that it overlooks would not show.
#pragma once

#include <ns3/constant-velocity-mobility-model.h>

#include "applications.hpp"
// This needs ndnSIM's headers before it.
#include <ns3/ndnSIM/NFD/daemon/face/generic-link-service.hpp>
#include <ns3/ndnSIM/helper/ndn-link-control-helper.hpp>

namespace generated {

class Oddities {
 public:
  Oddities(Dice& dice, const ns3::NodeContainer& nodes, const std::vector<ns3::NetDeviceContainer>& wires)
      : dice_(dice), nodes_(nodes), wires_(wires) {
    ofApplications();
    ofForwarding();
    ofLinks();
    ofStores();
  }

  // Consecutive seeds take each in turn.
  void add(std::uint64_t seed) const { all_[seed % all_.size()](); }

 private:
  using Settings = std::map<std::string, std::string>;

  void ofApplications() {
    DerivedConsumer::GetTypeId();
    consumer("Window", {{"MaxSeq", "40"}});
    consumer("Pcon", {{"MaxSeq", "40"}});
    consumer("Batches", {{"Batches", "0.1s 4 0.31s 9 1.7s 6"}});
    consumer("Derived", {{"Frequency", "17"}});
    consumer("Cbr", {{"Frequency", "23"}, {"StartSeq", "250"}, {"RetxTimer", "7ms"}, {"LifeTime", "30ms"}});
    setLater(kZipf + "Frequency", "41");
    setLater(kZipf + "NumberOfContents", "7");
    setLater(kZipf + "Prefix", "/video");
    setLater(kZipf + "LifeTime", "25ms");
    setLater(kProducers + "PayloadSize", "8000");
    setLater(kProducers + "Freshness", "70ms");
  }

  void ofForwarding() {
    for (const std::string name : {"multicast", "random", "asf"}) {
      all_.push_back(
          [name] { ns3::ndn::StrategyChoiceHelper::InstallAll("/a", "/localhost/nfd/strategy/" + name); });
    }
    // Default routes, along which Interests for a prefix that nobody serves run in circles.
    all_.push_back([this] {
      onEachDevice([](Ptr<ns3::NetDevice> device) {
        ns3::ndn::FibHelper::AddRoute(device->GetNode(), "/", faceOf(device), 9);
      });
      install("Cbr", {{"Prefix", "/nobody"}, {"Frequency", "7"}, {"Randomize", "uniform"}});
    });
  }

  void ofLinks() {
    setLater(kDevices + "TxQueue/MaxSize", "1000p");
    setLater("/ChannelList/*/$ns3::PointToPointChannel/Delay", "21ms");
    setLater(kDevices + "InterframeGap", "300us");
    setLater(kDevices + "ReceiveErrorModel",
             "ns3::RateErrorModel[ErrorRate=0.01|ErrorUnit=ERROR_UNIT_PACKET]");
    setLater(kDevices + "ReceiveErrorModel", "ns3::BurstErrorModel[ErrorRate=0.005]");
    all_.push_back([this] {
      onEachDevice([](Ptr<ns3::NetDevice> device) {
        auto* service = static_cast<nfd::face::GenericLinkService*>(faceOf(device)->getLinkService());
        auto options = service->getOptions();
        options.reliabilityOptions.isEnabled = true;
        service->setOptions(options);
      });
    });
    // An application's events have a node, unlike those of main.
    all_.push_back([this] {
      const NodePtr a = wires_[0].Get(0)->GetNode(), b = wires_[0].Get(1)->GetNode();
      const Time from = dice_.instant(20, 70), to = from + ns3::MilliSeconds(150);
      Simulator::ScheduleWithContext(a->GetId(), from, &ns3::ndn::LinkControlHelper::FailLink, a, b);
      Simulator::ScheduleWithContext(a->GetId(), to, &ns3::ndn::LinkControlHelper::UpLink, a, b);
    });
    all_.push_back([this] {
      const auto motion = ns3::CreateObject<ns3::ConstantVelocityMobilityModel>();
      motion->SetVelocity({3, 4, 0});
      nodes_.Get(1)->AggregateObject(motion);
    });
  }

  void ofStores() {
    const ndn::Name first = ndn::Name("/a").appendSequenceNumber(1);
    onStoresLater([](nfd::Cs&) {});
    onStoresLater([](nfd::Cs& cs) { cs.erase("/a", 3, [](std::size_t) {}); });
    onStoresLater([](nfd::Cs& cs) { cs.enableAdmit(false); });
    onStoresLater([](nfd::Cs& cs) { cs.enableServe(false); });
    onStoresLater([first](nfd::Cs& cs) { cs.insert(*makeData(first, "placed", 2000)); });
    onStoresLater([first](nfd::Cs& cs) {
      cs.find(
          ndn::Interest(first).setCanBePrefix(false), [](const auto&, const auto&) {}, [](const auto&) {});
    });
  }

  void consumer(const std::string& type, const Settings& settings) {
    all_.push_back([this, type, settings] { install(type, settings); });
  }

  void install(const std::string& type, const Settings& settings) {
    ns3::ndn::AppHelper app("ns3::ndn::Consumer" + type);
    app.SetPrefix("/video");
    for (const auto& [name, value] : settings) app.SetAttribute(name, StringValue(value));
    app.Install(nodes_.Get(nodes_.GetN() - 1)).Start(dice_.instant(0, 20));
  }

  void setLater(const std::string& path, const std::string& value) {
    later([path, value] {
      const std::size_t slash = path.rfind('/');
      ns3::Config::LookupMatches(path.substr(0, slash)).Set(path.substr(slash + 1), StringValue(value));
    });
  }

  void onStoresLater(const std::function<void(nfd::Cs&)>& act) {
    later([nodes = nodes_, act] {
      std::for_each(nodes.Begin(), nodes.End(), [&](NodePtr n) { act(stackOf(n)->getForwarder()->getCs()); });
    });
  }

  void later(const std::function<void()>& act) {
    all_.push_back([this, act] { after(dice_.instant(30, 70), act); });
  }

  void onEachDevice(void (*act)(Ptr<ns3::NetDevice>)) const {
    for (const auto& wire : wires_) std::for_each(wire.Begin(), wire.End(), act);
  }

  static std::shared_ptr<nfd::Face> faceOf(Ptr<ns3::NetDevice> device) {
    return stackOf(device->GetNode())->getFaceByNetDevice(device);
  }

  static inline const std::string kZipf = "/NodeList/*/ApplicationList/*/$ns3::ndn::ConsumerZipfMandelbrot/",
                                  kProducers = "/NodeList/*/ApplicationList/*/$ns3::ndn::Producer/",
                                  kDevices = "/NodeList/*/DeviceList/*/$ns3::PointToPointNetDevice/";

  Dice& dice_;
  ns3::NodeContainer nodes_;
  std::vector<ns3::NetDeviceContainer> wires_;
  std::vector<std::function<void()>> all_;
};

}  // namespace generated
