// Random choices that are the same with every compiler, and a way to schedule.
#pragma once

#include <decider/ndnsim.hpp>
// ndnSIM's headers need the line above first.
#include <ns3/core-module.h>
#include <ns3/ndnSIM-module.h>
#include <ns3/network-module.h>

#include <functional>
#include <random>
#include <vector>

#if __has_include(<ns3/ndnSIM/ndn-cxx/util/span.hpp>)
#define NDNSIM_29 1
#define AND_ENDPOINT
#else
#define NDNSIM_29 0
#define AND_ENDPOINT , const nfd::EndpointId&
#endif

namespace generated {

using ns3::Ptr;
using ns3::Simulator;
using ns3::StringValue;
using ns3::Time;
using NodePtr = Ptr<ns3::Node>;

constexpr int kSeconds = 6;

class Dice {
 public:
  explicit Dice(std::uint64_t seed) : engine_(seed) {}

  int between(int low, int high) { return low + static_cast<int>(engine_() % (high - low + 1)); }
  bool percent(int chance) { return between(1, 100) <= chance; }
  template <typename T>
  T oneOf(const std::vector<T>& all) {
    return all[between(0, static_cast<int>(all.size()) - 1)];
  }
  // An instant of the run, from the first share of it to the second, in percent.
  Time instant(int from = 0, int to = 100) {
    return ns3::MicroSeconds(between(from * kSeconds * 10'000 + 1, to * kSeconds * 10'000 - 1));
  }
  Dice another() { return Dice(engine_()); }

 private:
  std::mt19937_64 engine_;
};

inline void after(Time delay, std::function<void()> f) {
  Simulator::Schedule(
      delay, +[](std::function<void()> g) { g(); }, std::move(f));
}

inline Ptr<ns3::ndn::L3Protocol> stackOf(NodePtr node) { return node->GetObject<ns3::ndn::L3Protocol>(); }

inline std::shared_ptr<ndn::Data> makeData(const ndn::Name& name, const std::string& text, int freshMs) {
  auto data = std::make_shared<ndn::Data>(name);
  data->setFreshnessPeriod(ndn::time::milliseconds(freshMs));
  data->setContent(std::make_shared<ndn::Buffer>(text.begin(), text.end()));
  const ndn::SignatureInfo fake(static_cast<ndn::tlv::SignatureTypeValue>(255));
#if NDNSIM_29
  data->setSignatureInfo(fake);
  data->setSignatureValue(std::make_shared<ndn::Buffer>(1));
#else
  const ndn::Block value(ndn::tlv::SignatureValue, std::make_shared<ndn::Buffer>(1));
  data->setSignature(ndn::Signature(fake, value));
#endif
  data->wireEncode();
  return data;
}

}  // namespace generated
