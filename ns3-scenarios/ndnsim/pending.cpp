#include "ndnsim/pending.hpp"

#include <algorithm>
#include <ns3/ndnSIM/NFD/daemon/fw/algorithm.hpp>

namespace decider {

std::shared_ptr<nfd::pit::Entry> findPending(nfd::Forwarder& forwarder, const ndn::Name& name) {
  if (const auto* named = forwarder.getNameTree().findExactMatch(name)) {
    for (const auto& entry : named->getPitEntries()) {
      if (entry->hasInRecords()) return entry;
    }
  }
  return nullptr;
}

void releasePending(nfd::Forwarder& forwarder, const std::shared_ptr<nfd::pit::Entry>& entry,
                    const nfd::Face* upstream, const nfd::Face* back,
                    const std::function<void(const ndn::Interest&)>& prepare) {
  if (upstream) entry->deleteOutRecord(*upstream);
  if (back) entry->deleteInRecord(*back);
  if (nfd::fw::hasPendingOutRecords(*entry)) return;
  if (!entry->hasInRecords()) {
    // If its timer has fired, NFD is about to erase the entry itself.
    if (entry->expiryTimer) {
      entry->expiryTimer.cancel();
      forwarder.getPit().erase(entry.get());
    }
    return;
  }
  const auto& newest =
      *std::max_element(entry->in_begin(), entry->in_end(), [](const auto& x, const auto& y) {
        return std::pair(x.getExpiry(), y.getFace().getId()) < std::pair(y.getExpiry(), x.getFace().getId());
      });
  // The strategy may delete the record.
  const auto interest = newest.getInterest().shared_from_this();
  prepare(*interest);
  handToStrategy(forwarder.getStrategyChoice().findEffectiveStrategy(*entry), *interest, newest.getFace(),
                 entry);
}

}  // namespace decider
