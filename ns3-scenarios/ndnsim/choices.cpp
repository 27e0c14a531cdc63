#include "ndnsim/choices.hpp"

#include <algorithm>

#include "ndnsim/as_strategy.hpp"
#include "ndnsim/private.hpp"
#include "ndnsim/tree.hpp"
// This needs NFD's headers before it.
#include <ns3/ndnSIM/NFD/daemon/fw/algorithm.hpp>

namespace decider {
namespace {

bool isPointToPoint(const nfd::Face& face) {
  return face.getLinkType() == ndn::nfd::LINK_TYPE_POINT_TO_POINT;
}

bool loops(const nfd::pit::Entry& entry, const nfd::Face& ingress, const ndn::Interest& interest) {
  const int seen = nfd::fw::findDuplicateNonce(entry, interest.getNonce(), ingress);
  const bool retransmitted = isPointToPoint(ingress) && (seen & nfd::fw::DUPLICATE_NONCE_IN_SAME);
  return seen != nfd::fw::DUPLICATE_NONCE_NONE && !retransmitted;
}

const ndn::Data* findStored(const nfd::Cs& cs, const ndn::Interest& interest) {
  if (!cs.shouldServe() || cs.getLimit() == 0) return nullptr;
  const ndn::Name& name = interest.getName();
  const bool digest = !name.empty() && name[-1].isImplicitSha256Digest();
  const ndn::Name prefix = digest ? name.getPrefix(-1) : name;
  const auto& table = tableOf(cs);
  for (auto entry = table.lower_bound(name); entry != table.end() && prefix.isPrefixOf(entry->getName());
       ++entry) {
    if (entry->canSatisfy(interest)) return &entry->getData();
  }
  return nullptr;
}

}  // namespace

const ndn::Data* foreseeHit(nfd::Forwarder& forwarder, const nfd::Face& ingress,
                            const ndn::Interest& interest) {
  const bool spent = !tree().ignoresHopLimit && interest.getHopLimit() && *interest.getHopLimit() == 0;
  if (spent || forwarder.getDeadNonceList().has(interest.getName(), interest.getNonce())) return nullptr;
  const PitEntry entry = forwarder.getPit().find(interest);
  if (entry && (entry->hasInRecords() || loops(*entry, ingress, interest))) return nullptr;
  return findStored(forwarder.getCs(), interest);
}

PitEntry foreseeNack(nfd::Forwarder& forwarder, const nfd::Face& ingress, const ndn::lp::Nack& nack) {
  const PitEntry entry = isPointToPoint(ingress) ? forwarder.getPit().find(nack.getInterest()) : nullptr;
  if (!entry) return nullptr;
  const auto record = entry->getOutRecord(ingress);
  const bool accepted = record != entry->out_end() && record->getLastNonce() == nack.getInterest().getNonce();
  return accepted ? entry : nullptr;
}

NackReason reasonOf(const ndn::lp::Nack& nack) {
  switch (nack.getReason()) {
    case ndn::lp::NackReason::CONGESTION:
      return NackReason::Congestion;
    case ndn::lp::NackReason::DUPLICATE:
      return NackReason::Duplicate;
    case ndn::lp::NackReason::NO_ROUTE:
      return NackReason::NoRoute;
    default:
      return NackReason::None;
  }
}

nfd::Face* downstreamOf(const nfd::pit::Entry& entry, const nfd::Face* link) {
  const nfd::pit::InRecord* found = nullptr;
  for (const auto& record : entry.getInRecords()) {
    const nfd::Face& face = record.getFace();
    const bool fits = link ? &face == link : face.getScope() == ndn::nfd::FACE_SCOPE_LOCAL;
    if (fits && (!found || record.getLastRenewed() > found->getLastRenewed())) found = &record;
  }
  return found ? &found->getFace() : nullptr;
}

bool forwardPending(nfd::Forwarder& forwarder, const PitEntry& entry, const nfd::Face* back,
                    nfd::Face* egress, const Prepare& prepare) {
  const nfd::pit::InRecord& record = back ? *entry->getInRecord(*back) : newestOf(*entry);
  if (!egress) return handOver(forwarder, entry, record, prepare);
  const auto interest = record.getInterest().shared_from_this();
  prepare(*interest);
  // An earlier Nack would stay on the record.
  entry->deleteOutRecord(*egress);
  AsStrategy::send(strategyOf(forwarder, *entry), *interest, *egress, entry);
  return false;
}

bool discardPending(nfd::Forwarder& forwarder, const PitEntry& entry, const nfd::Face* only, bool withNack) {
  nfd::fw::Strategy& strategy = strategyOf(forwarder, *entry);
  ndn::lp::NackHeader congestion;
  congestion.setReason(ndn::lp::NackReason::CONGESTION);
  for (nfd::Face* face : downstreamsOf(*entry)) {
    if (only && face != only) continue;
    if (withNack) AsStrategy::refuse(strategy, congestion, *face, entry);
    entry->deleteInRecord(*face);
  }
  if (entry->hasInRecords()) return false;
  AsStrategy::close(strategy, entry);
  return true;
}

const nfd::fib::Entry& routesOf(nfd::Forwarder& forwarder, const nfd::pit::Entry& entry) {
  return AsStrategy::routes(strategyOf(forwarder, entry), entry);
}

const nfd::fib::Entry& routesOf(nfd::Forwarder& forwarder, const ndn::Interest& interest) {
  return forwarder.getFib().findLongestPrefixMatch(interest.getName());
}

}  // namespace decider
