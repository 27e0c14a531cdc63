// All that differs between ndnSIM 2.8 and 2.9 in the code that we call and replace.
// The build sets DECIDER_NDNSIM to 28 or 29.
#pragma once

#include "ndnsim/nfd.hpp"

#if DECIDER_NDNSIM == 28

// In 2.8 every function that sends also takes the endpoint to send to.
#define DECIDER_TAKES_ENDPOINT , [[maybe_unused]] const nfd::EndpointId& endpoint
#define DECIDER_PASS_ENDPOINT , endpoint
#define DECIDER_ENDPOINT_IN_SYMBOL "RKm"
// The parameters of LpReliability::onLpPacketLost after the first.
#define DECIDER_TAKES_TIMEOUT
#define DECIDER_PASS_TIMEOUT

namespace decider {

inline void sendInterest(nfd::Face& face, const ndn::Interest& interest) { face.sendInterest(interest, 0); }
inline void sendData(nfd::Face& face, const ndn::Data& data) { face.sendData(data, 0); }

inline ssize_t mtuOf(const nfd::face::LinkService& service) { return service.getTransport()->getMtu(); }

using AfterReceiveInterest = void(const nfd::FaceEndpoint&, const ndn::Interest&,
                                  const std::shared_ptr<nfd::pit::Entry>&);
inline void handToStrategy(nfd::fw::Strategy& strategy, const ndn::Interest& interest, nfd::Face& from,
                           const std::shared_ptr<nfd::pit::Entry>& entry) {
  strategy.afterReceiveInterest(nfd::FaceEndpoint(from, 0), interest, entry);
}

// The fake signature of ndnSIM's producer.
inline void sign(ndn::Data& data) {
  const ndn::SignatureInfo info(static_cast<ndn::tlv::SignatureTypeValue>(255));
  const ndn::Block value(ndn::tlv::SignatureValue, std::make_shared<ndn::Buffer>(1));
  data.setSignature(ndn::Signature(info, value));
}

}  // namespace decider

#else

#define DECIDER_TAKES_ENDPOINT
#define DECIDER_PASS_ENDPOINT
#define DECIDER_ENDPOINT_IN_SYMBOL ""
#define DECIDER_TAKES_TIMEOUT , bool isTimeout
#define DECIDER_PASS_TIMEOUT , isTimeout

namespace decider {

inline void sendInterest(nfd::Face& face, const ndn::Interest& interest) { face.sendInterest(interest); }
inline void sendData(nfd::Face& face, const ndn::Data& data) { face.sendData(data); }

inline ssize_t mtuOf(const nfd::face::LinkService& service) { return service.getEffectiveMtu(); }

using AfterReceiveInterest = void(const ndn::Interest&, const nfd::FaceEndpoint&,
                                  const std::shared_ptr<nfd::pit::Entry>&);
inline void handToStrategy(nfd::fw::Strategy& strategy, const ndn::Interest& interest, nfd::Face& from,
                           const std::shared_ptr<nfd::pit::Entry>& entry) {
  strategy.afterReceiveInterest(interest, nfd::FaceEndpoint(from, 0), entry);
}

inline void sign(ndn::Data& data) {
  data.setSignatureInfo(ndn::SignatureInfo(static_cast<ndn::tlv::SignatureTypeValue>(255)));
  data.setSignatureValue(std::make_shared<ndn::Buffer>(1));
}

}  // namespace decider

#endif
