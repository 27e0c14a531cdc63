#include "world/ndnsim/older.hpp"

#include "ndnsim/original.hpp"
#include "ndnsim/private.hpp"
#include "ndnsim/tree.hpp"
// These need NFD's headers before them.
#include <ns3/ndnSIM/NFD/daemon/fw/algorithm.hpp>
#include <ns3/ndnSIM/NFD/daemon/fw/retx-suppression-exponential.hpp>

bool decider::countHop(const ndn::Interest& interest) {
  if (!tree().ignoresHopLimit || !interest.getHopLimit()) return true;
  const std::uint8_t left = *interest.getHopLimit();
  if (left == 0) return false;
  const_cast<ndn::Interest&>(interest).setHopLimit(static_cast<std::uint8_t>(left - 1));
  return true;
}

void decider::lengthenDeadNonceList(nfd::Forwarder& forwarder) {
  auto& capacity = capacityOf(forwarder.getDeadNonceList());
  capacity = std::max<std::size_t>(capacity, 1 << 14);
}

#if DECIDER_NDNSIM == 28

const char* const decider::kFlooding = "/localhost/nfd/strategy/decider-flood";

namespace decider {
namespace {

bool isSpent(const ndn::Interest& interest, const nfd::Face& egress) {
  return interest.getHopLimit() && *interest.getHopLimit() == 0 &&
         egress.getScope() == ndn::nfd::FACE_SCOPE_NON_LOCAL;
}

class Flooding : public nfd::fw::Strategy {
 public:
  Flooding(nfd::Forwarder& forwarder, const ndn::Name& name) : Strategy(forwarder) {
    setInstanceName(makeInstanceName(name, getStrategyName()));
  }

  static ndn::Name getStrategyName() { return ndn::Name(kFlooding).appendVersion(1); }

  void afterReceiveInterest(const nfd::FaceEndpoint& ingress, const ndn::Interest& interest,
                            const std::shared_ptr<nfd::pit::Entry>& entry) override {
    using Verdict = nfd::fw::RetxSuppressionResult;
    for (const auto& hop : lookupFib(*entry).getNextHops()) {
      nfd::Face& face = hop.getFace();
      const Verdict verdict = suppression_.decidePerUpstream(*entry, face);
      if (verdict == Verdict::SUPPRESS || &face == &ingress.face || isSpent(interest, face)) continue;
      sendInterest(entry, nfd::FaceEndpoint(face, 0), interest);
      if (verdict == Verdict::FORWARD) suppression_.incrementIntervalForOutRecord(*entry->getOutRecord(face));
    }
  }

 private:
  nfd::fw::RetxSuppressionExponential suppression_{ndn::time::milliseconds(10), 2,
                                                   ndn::time::milliseconds(250)};
};

NFD_REGISTER_STRATEGY(Flooding);

}  // namespace
}  // namespace decider

void nfd::Forwarder::onOutgoingInterest(const shared_ptr<pit::Entry>& entry, const FaceEndpoint& egress,
                                        const Interest& interest) {
  static const auto send = decider::original(&Forwarder::onOutgoingInterest);
  if (!decider::isSpent(interest, egress.face)) (this->*send)(entry, egress, interest);
}

// An Interest from the face that the Data has come by is satisfied too. In 2.8 it would wait
// on, and get the next copy of the same instant.
void nfd::fw::Strategy::sendDataToAll(const shared_ptr<pit::Entry>& entry, const FaceEndpoint& ingress,
                                      const Data& data) {
  static const auto send = decider::original(&Strategy::sendDataToAll);
  (this->*send)(entry, ingress, data);
  const auto record = entry->getInRecord(ingress.face);
  if (record != entry->in_end() && record->getExpiry() > time::steady_clock::now())
    entry->deleteInRecord(ingress.face);
}

#else

const char* const decider::kFlooding = "/localhost/nfd/strategy/multicast";

#endif
