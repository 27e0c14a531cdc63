// NFD adds a mark to each node's Dead Nonce List every 1.2 s, and counts them all, so a run's time grows
// quadratically until the list is full. It then asks only how the count compares with the expected one.
#include "ndnsim/original.hpp"
#include "speedups/speedups.hpp"
// This needs NFD's headers before it.
#include <ns3/ndnSIM/NFD/daemon/common/global.hpp>

[[gnu::weak]] void nfd::DeadNonceList::mark() {
  static const auto stock = decider::original(&DeadNonceList::mark);
  if (!decider::speedups::on) return (this->*stock)();
  const Entry mark = MARK;
  m_queue.push_back(mark);
  std::size_t count = 0;
  for (auto entry = m_ht.find(mark); entry != m_ht.end() && *entry == mark && count <= EXPECTED_MARK_COUNT;
       ++entry) {
    ++count;
  }
  m_actualMarkCounts.insert(count);
  m_markEvent = getScheduler().schedule(m_markInterval, [this] { this->mark(); });
}
