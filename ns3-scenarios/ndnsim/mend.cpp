#include "ndnsim/mend.hpp"

#include <cstdlib>
#include <string_view>

#include "ndnsim/names.hpp"
#include "ndnsim/original.hpp"
// These need NFD's headers before them.
#include <ns3/node.h>

#include <ns3/ndnSIM/NFD/daemon/face/lp-reliability.hpp>
#include <ns3/ndnSIM/ndn-cxx/lp/pit-token.hpp>
#include <ns3/ndnSIM/utils/tracers/ndn-cs-tracer.hpp>

void decider::linkMends() {}

// ndnSIM starts an ns-3 timer here without removing the one that is pending, and
// each spare one re-arms itself for ever, so run time grows quadratically.
// DECIDER_STOCK_TIMERS=1 leaves that as it is.
void ndn::scheduler::Scheduler::scheduleNext() {
  static const bool stock = [] {
    const char* set = std::getenv("DECIDER_STOCK_TIMERS");
    return set && *set && std::string_view(set) != "0";
  }();
  static const auto next = decider::original<void(Scheduler*)>("_ZN3ndn9scheduler9Scheduler12scheduleNextEv");
  if (decider::armOtherwise && decider::armOtherwise(*this, next, stock)) return;
  if (!stock && m_timerEvent) ns3::Simulator::Remove(*m_timerEvent);
  next(this);
}

// ndnSIM's version ends without returning a value, so an optimized build crashes
// at its first cache hit.
bool nfd::fw::Strategy::sendData(const Data& data, Face& egress, const shared_ptr<pit::Entry>& pitEntry) {
  std::optional<Data> withToken;
  if (const auto record = pitEntry->getInRecord(egress); record != pitEntry->in_end()) {
    if (auto token = record->getInterest().getTag<lp::PitToken>()) withToken.emplace(data).setTag(token);
    pitEntry->deleteInRecord(egress);
  }
  const bool sent = m_forwarder.onOutgoingData(withToken ? *withToken : data, egress);
  if (!withToken && !pitEntry->hasInRecords()) {
    pitEntry->isSatisfied = true;
    setExpiryTimer(pitEntry, time::milliseconds(0));
  }
  return sent;
}

// In ndnSIM a timer that is due cannot be cancelled any more, so this can be called for a
// fragment that was settled earlier in the same instant. NFD then aborts.
std::vector<ndn::lp::Sequence> nfd::face::LpReliability::onLpPacketLost(lp::Sequence txSeq, bool isTimeout) {
  static const auto lost = decider::original<std::vector<lp::Sequence>(LpReliability*, lp::Sequence, bool)>(
      "_ZN3nfd4face13LpReliability14onLpPacketLostEmb");
  if (m_unackedFrags.count(txSeq) == 0) return {};
  return lost(this, txSeq, isTimeout);
}

// ndnSIM's version connects to nothing, so CsTracer prints zeros.
void ns3::ndn::CsTracer::Connect() {
  Reset();
  const auto stack = m_nodePtr ? m_nodePtr->GetObject<L3Protocol>() : nullptr;
  if (!stack) return;
  const Ptr<CsTracer> self(this);
  decider::forwarderOf(*stack)->afterCsHit.connect([self](const Interest& interest, const Data&) {
    if (!decider::isManagement(interest.getName())) self->CacheHits(nullptr, nullptr);
  });
  decider::forwarderOf(*stack)->afterCsMiss.connect([self](const Interest& interest) {
    if (!decider::isManagement(interest.getName())) self->CacheMisses(nullptr);
  });
}
