#include "ndnsim/mend.hpp"

#include <unordered_map>

#include "bridge/environment.hpp"
#include "ndnsim/meanwhile.hpp"
#include "ndnsim/names.hpp"
#include "ndnsim/original.hpp"
#include "ndnsim/tree.hpp"
// These need NFD's headers before them.
#include <ns3/node.h>
#include <ns3/rng-seed-manager.h>

#include <ns3/ndnSIM/NFD/daemon/face/lp-reliability.hpp>
#include <ns3/ndnSIM/ndn-cxx/lp/pit-token.hpp>
#include <ns3/ndnSIM/ndn-cxx/util/random.hpp>
#include <ns3/ndnSIM/utils/tracers/ndn-cs-tracer.hpp>

namespace {

struct Lookups {
  int hits = 0, misses = 0;
};

// What each CsTracer has yet to print. The forwarder's signals outlive a tracer, and must
// not keep it alive, since its end closes its file.
std::unordered_map<const void*, std::shared_ptr<Lookups>>& unprinted() {
  static auto& all = *new std::unordered_map<const void*, std::shared_ptr<Lookups>>;
  return all;
}

}  // namespace

// ndnSIM starts an ns-3 timer here without removing the one that is pending, and
// each spare one re-arms itself for ever, so run time grows quadratically.
// DECIDER_STOCK_TIMERS=1 leaves that as it is.
void ndn::scheduler::Scheduler::scheduleNext() {
  static const bool stock =
      decider::isSwitchedOn("DECIDER_STOCK_TIMERS") || !decider::tree().leavesSpareTimers;
  static const auto next = decider::original(&Scheduler::scheduleNext);
  if (decider::armOtherwise && decider::armOtherwise(*this, next, stock)) return;
  if (!stock && m_timerEvent) ns3::Simulator::Remove(*m_timerEvent);
  (this->*next)();
}

#if DECIDER_NDNSIM == 29
// ndnSIM's version ends without returning a value, so an optimized build crashes
// at its first cache hit.
bool nfd::fw::Strategy::sendData(const Data& data, Face& egress, const shared_ptr<pit::Entry>& pitEntry) {
  static const auto send = decider::original(&Strategy::sendData);
  if (!decider::tree().crashesAtHit) return (this->*send)(data, egress, pitEntry);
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
#endif

// In ndnSIM a timer that is due cannot be cancelled any more, so this can be called for a
// fragment that was settled earlier in the same instant. NFD then aborts.
std::vector<ndn::lp::Sequence> nfd::face::LpReliability::onLpPacketLost(
    lp::Sequence txSeq DECIDER_TAKES_TIMEOUT) {
  static const auto lost = decider::original(&LpReliability::onLpPacketLost);
  if (m_unackedFrags.count(txSeq) == 0) return {};
  const decider::Meanwhile<std::optional<std::uint64_t>> again(decider::resending, txSeq);
  return (this->*lost)(txSeq DECIDER_PASS_TIMEOUT);
}

// For the same reason, two hits on one entry in one instant can each end it, and NFD then crashes.
void nfd::pit::Pit::erase(Entry* entry, bool canDeleteNte) {
  static const auto erase = decider::original(static_cast<void (Pit::*)(Entry*, bool)>(&Pit::erase));
  if (m_nameTree.getEntry(*entry)) (this->*erase)(entry, canDeleteNte);
}

// ndn-cxx seeds this from the system, so NFD's random and asf strategies give another
// result in each run. A program may set its run number after the first draw.
ndn::random::RandomNumberEngine& ndn::random::getRandomNumberEngine() {
  static const auto get = decider::original(&getRandomNumberEngine);
  RandomNumberEngine& engine = get();
  if (!decider::tree().drawsUnseeded) return engine;
  thread_local std::optional<std::pair<std::uint64_t, std::uint64_t>> seededBy;
  const std::pair<std::uint64_t, std::uint64_t> seed{ns3::RngSeedManager::GetSeed(),
                                                     ns3::RngSeedManager::GetRun()};
  if (seededBy != seed) {
    seededBy = seed;
    std::seed_seq words{seed.first, seed.second, seed.second >> 32};
    engine.seed(words);
  }
  return engine;
}

// ndnSIM's version connects to nothing, so CsTracer prints zeros.
void ns3::ndn::CsTracer::Connect() {
  static const auto connect = decider::original(&CsTracer::Connect);
  (this->*connect)();
  unprinted().erase(this);
  const auto stack = m_nodePtr ? m_nodePtr->GetObject<L3Protocol>() : nullptr;
  if (!stack || !decider::tree().tracesNoStore) return;
  const auto lookups = std::make_shared<Lookups>();
  unprinted()[this] = lookups;
  decider::forwarderOf(*stack)->afterCsHit.connect([lookups](const Interest& interest, const Data&) {
    lookups->hits += !decider::isManagement(interest.getName());
  });
  decider::forwarderOf(*stack)->afterCsMiss.connect(
      [lookups](const Interest& interest) { lookups->misses += !decider::isManagement(interest.getName()); });
}

void ns3::ndn::CsTracer::Print(std::ostream& os) const {
  static const auto print = decider::original(&CsTracer::Print);
  if (const auto lookups = unprinted().find(this); lookups != unprinted().end()) {
    auto& stats = const_cast<CsTracer*>(this)->m_stats;
    stats.m_cacheHits += std::exchange(lookups->second->hits, 0);
    stats.m_cacheMisses += std::exchange(lookups->second->misses, 0);
  }
  (this->*print)(os);
}
