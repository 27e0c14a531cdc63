#include "ndnsim/pending.hpp"

#include <algorithm>
#include <ns3/ndnSIM/NFD/daemon/fw/algorithm.hpp>

namespace decider {

PitEntry findPending(nfd::Forwarder& forwarder, const ndn::Name& name) {
  if (const auto* named = forwarder.getNameTree().findExactMatch(name)) {
    for (const auto& entry : named->getPitEntries()) {
      if (entry->hasInRecords()) return entry;
    }
  }
  return nullptr;
}

nfd::fw::Strategy& strategyOf(nfd::Forwarder& forwarder, const nfd::pit::Entry& entry) {
  return forwarder.getStrategyChoice().findEffectiveStrategy(entry);
}

std::vector<nfd::Face*> downstreamsOf(const nfd::pit::Entry& entry) {
  std::vector<nfd::Face*> faces;
  for (const auto& record : entry.getInRecords()) faces.push_back(&record.getFace());
  std::sort(faces.begin(), faces.end(), [](auto* x, auto* y) { return x->getId() < y->getId(); });
  return faces;
}

const nfd::pit::InRecord& newestOf(const nfd::pit::Entry& entry) {
  return *std::max_element(entry.in_begin(), entry.in_end(), [](const auto& x, const auto& y) {
    return std::pair(x.getExpiry(), y.getFace().getId()) < std::pair(y.getExpiry(), x.getFace().getId());
  });
}

bool handOver(nfd::Forwarder& forwarder, const PitEntry& entry, const nfd::pit::InRecord& record,
              const Prepare& prepare) {
  // The strategy may delete the record.
  const auto interest = record.getInterest().shared_from_this();
  nfd::Face& from = record.getFace();
  prepare(*interest);
  handToStrategy(strategyOf(forwarder, *entry), *interest, from, entry);
  return entry->getInRecord(from) == entry->in_end();
}

bool releasePending(nfd::Forwarder& forwarder, const PitEntry& entry, const nfd::Face* upstream,
                    const nfd::Face* back, const Prepare& prepare) {
  if (upstream) entry->deleteOutRecord(*upstream);
  if (back) entry->deleteInRecord(*back);
  if (nfd::fw::hasPendingOutRecords(*entry)) return false;
  if (entry->hasInRecords()) return handOver(forwarder, entry, newestOf(*entry), prepare);
  // If its timer has fired, NFD is about to erase the entry itself.
  if (entry->expiryTimer) {
    entry->expiryTimer.cancel();
    forwarder.getPit().erase(entry.get());
  }
  return true;
}

void EntryIndex::set(Copy at, const PitEntry& entry) {
  if (entries_.size() > sweepAt_) {
    for (auto e = entries_.begin(); e != entries_.end();)
      e = e->second.expired() ? entries_.erase(e) : std::next(e);
    sweepAt_ = 2 * entries_.size() + 64;
  }
  entries_[keyOf(at.node, at.object)] = entry;
}

PitEntry EntryIndex::findPending(Copy at) const {
  const auto place = entries_.find(keyOf(at.node, at.object));
  const PitEntry entry = place == entries_.end() ? nullptr : place->second.lock();
  // An entry whose timer is off has been erased, though something still holds it.
  return entry && entry->hasInRecords() && entry->expiryTimer ? entry : nullptr;
}

}  // namespace decider
