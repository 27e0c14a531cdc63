// A face between NFD and code of ours on the same node.
#pragma once

#include <functional>

#include "bridge/vocabulary.hpp"
#include "ndnsim/release.hpp"
// This needs NFD's headers before it.
#include <ns3/ndnSIM/model/null-transport.hpp>

namespace decider {

class LocalService : public nfd::face::LinkService {
 public:
  // Called in the middle of NFD's pipelines, so they must not enter NFD again.
  std::function<void(const ndn::Interest&)> onInterest;
  std::function<void(const ndn::Data&)> onData;

  // NFD needs packets that a shared_ptr owns.
  void put(const std::shared_ptr<const ndn::Interest>& interest) { receiveInterest(*interest, 0); }
  void put(const std::shared_ptr<const ndn::Data>& data) { receiveData(*data, 0); }

  static std::unique_ptr<nfd::face::Transport> transport() {
    return std::make_unique<ns3::ndn::NullTransport>("appFace://", "appFace://", ndn::nfd::FACE_SCOPE_LOCAL);
  }

 private:
  void doSendInterest(const ndn::Interest& interest DECIDER_TAKES_ENDPOINT) override {
    if (onInterest) onInterest(interest);
  }
  void doSendData(const ndn::Data& data DECIDER_TAKES_ENDPOINT) override {
    if (onData) onData(data);
  }
  void doSendNack(const ndn::lp::Nack& /*nack*/ DECIDER_TAKES_ENDPOINT) override {}
  void doReceivePacket(const ndn::Block&, const nfd::EndpointId&) override {}
};

// What the Interests that we make have in common.
struct InterestForm {
  Nanoseconds lifetime = 0;
  int hopLimit = 0;  // 0 for none

  std::shared_ptr<ndn::Interest> make(const ndn::Name& name, std::uint32_t nonce) const {
    auto interest = std::make_shared<ndn::Interest>(name, ndn::time::milliseconds(lifetime / 1'000'000));
    interest->setNonce(nonce);
    interest->setCanBePrefix(false);
    if (hopLimit > 0) interest->setHopLimit(static_cast<std::uint8_t>(hopLimit));
    return interest;
  }
};

}  // namespace decider
