// Shared by the scenarios in this folder. ALONE=1 ./program CASE runs one without Decider.
#pragma once
#include <ns3/core-module.h>
#include <ns3/ndnSIM-module.h>
#include <ns3/network-module.h>
#include <ns3/point-to-point-module.h>
#include <decider/ndnsim.hpp>

#include <cstdio>
#include <functional>
#include <ns3/ndnSIM/apps/ndn-app.hpp>
#include <ns3/ndnSIM/helper/ndn-link-control-helper.hpp>
#include <ns3/ndnSIM/ndn-cxx/lp/tags.hpp>

#if __has_include(<ns3/ndnSIM/ndn-cxx/util/span.hpp>)
#define NDNSIM_29 1
#define AND_ENDPOINT
#define AND_NO_ENDPOINT
#else
#define NDNSIM_29 0
#define AND_ENDPOINT , const nfd::EndpointId&
#define AND_NO_ENDPOINT , 0
#endif

namespace small {
using ns3::NodeContainer;
using ns3::Ptr;
using ns3::Seconds;
using ns3::Simulator;
using ns3::StringValue;
using NodePtr = Ptr<ns3::Node>;
using DataPtr = std::shared_ptr<::ndn::Data>;

inline double now() { return Simulator::Now().GetSeconds(); }
inline void at(double t, std::function<void()> f) {
  Simulator::Schedule(
      Seconds(t) - Simulator::Now(), +[](std::function<void()> g) { g(); }, f);
}
inline void join(NodePtr a, NodePtr b) {
  ns3::PointToPointHelper link;
  link.SetDeviceAttribute("DataRate", StringValue("100Mbps"));
  link.SetChannelAttribute("Delay", StringValue("10ms"));
  link.Install(a, b);
}
// Nodes with these store sizes and links; every name is routed to the node `origin`.
inline NodeContainer network(std::vector<int> stores, std::vector<std::pair<int, int>> links, int origin,
                             const char* policy = "nfd::cs::lru") {
  NodeContainer n;
  n.Create(stores.size());
  for (auto [a, b] : links) join(n.Get(a), n.Get(b));
  ns3::ndn::StackHelper stack;
  stack.setPolicy(policy);
  for (std::size_t i = 0; i < stores.size(); ++i) {
    stack.setCsSize(stores[i]);
    stack.Install(n.Get(i));
  }
  ns3::ndn::GlobalRoutingHelper routes;
  routes.InstallAll();
  routes.AddOrigins("/p", n.Get(origin));
  ns3::ndn::GlobalRoutingHelper::CalculateRoutes();
  return n;
}
inline nfd::Forwarder& nfdOf(NodePtr n) { return *n->GetObject<ns3::ndn::L3Protocol>()->getForwarder(); }
inline ns3::ApplicationContainer stock(NodePtr n, const std::string& type,
                                       std::vector<std::pair<const char*, const char*>> settings = {}) {
  ns3::ndn::AppHelper app("ns3::ndn::" + type);
  app.SetPrefix("/p");
  for (auto [key, value] : settings) app.SetAttribute(key, StringValue(value));
  return app.Install(n);
}
inline DataPtr makeData(const ::ndn::Name& name, const std::string& text = "x", int freshMs = 0) {
  auto data = std::make_shared<::ndn::Data>(name);
  data->setFreshnessPeriod(::ndn::time::milliseconds(freshMs));
  data->setContent(std::make_shared<::ndn::Buffer>(text.begin(), text.end()));
  const ::ndn::SignatureInfo fake(static_cast<::ndn::tlv::SignatureTypeValue>(255));
#if NDNSIM_29
  data->setSignatureInfo(fake);
  data->setSignatureValue(std::make_shared<::ndn::Buffer>(1));
#else
  const ::ndn::Block value(::ndn::tlv::SignatureValue, std::make_shared<::ndn::Buffer>(1));
  data->setSignature(::ndn::Signature(fake, value));
#endif
  data->wireEncode();
  return data;
}
inline std::string textOf(const ::ndn::Data& d) {
  return {d.getContent().value_begin(), d.getContent().value_end()};
}

// An application that does only what the scenario tells it. It never retransmits.
struct Puppet : ns3::ndn::App {
  std::function<void(const ::ndn::Interest&)> asked;
  std::function<void(const ::ndn::Data&)> got;
  int answers = 0, questions = 0;

  void ask(const ::ndn::Name& name, bool fresh = false, bool prefix = false, int lifetimeMs = 1000) {
    static std::uint32_t nonce = 0;
    auto interest = std::make_shared<::ndn::Interest>(name, ::ndn::time::milliseconds(lifetimeMs));
    interest->setNonce(++nonce).setMustBeFresh(fresh).setCanBePrefix(prefix);
    m_appLink->onReceiveInterest(*interest);
  }
  void put(DataPtr data) { m_appLink->onReceiveData(*data); }
  void StartApplication() override {
    App::StartApplication();
    if (asked) ns3::ndn::FibHelper::AddRoute(GetNode(), "/p", m_face, 0);
  }
  void OnInterest(std::shared_ptr<const ::ndn::Interest> i) override { ++questions, asked(*i); }
  void OnData(std::shared_ptr<const ::ndn::Data> d) override {
    ++answers;
    if (got) got(*d);
  }
};
inline Puppet* puppet(NodePtr n) {
  auto app = ns3::CreateObject<Puppet>();
  n->AddApplication(app);
  return ns3::PeekPointer(app);
}
inline Puppet* origin(NodePtr n) {
  Puppet* p = puppet(n);
  p->asked = [p](const ::ndn::Interest& i) { p->put(makeData(i.getName())); };
  return p;
}
inline void run(double seconds) {
  Simulator::Stop(Seconds(seconds));
#ifndef UNCHANGED
  if (!std::getenv("ALONE")) decider::Install();
#endif
  Simulator::Run();
}
inline int end() { return Simulator::Destroy(), 0; }

inline std::map<std::string, int (*)(const std::string&)> cases;
}  // namespace small

#define CASE(name)                                     \
  int name(const std::string&);                        \
  const bool has_##name = (cases[#name] = name, true); \
  int name([[maybe_unused]] const std::string& argument)

int main(int argc, char** argv) { return small::cases.at(argv[1])(argc > 2 ? argv[2] : ""); }
