#include "world/stock/pending_table.hpp"

#include <algorithm>

#include "world/clock.hpp"

namespace decider {
namespace {

constexpr Nanoseconds kDeadNonceLifetime = 6'000'000'000;

}  // namespace

bool Pending::loops(FaceId face, std::uint32_t nonce) const {
  if (const auto same = in.find(face); same != in.end() && same->second.nonce == nonce) return false;
  const auto matches = [nonce](const auto& record) { return record.second.nonce == nonce; };
  return std::any_of(in.begin(), in.end(), matches) || std::any_of(out.begin(), out.end(), matches);
}

Pending* PendingTable::find(NodeId node, ObjectId object) {
  finalizeExpired(closings_);
  finalizeExpired(timeouts_);
  const auto place = entries_.find(keyOf(node, object));
  return place == entries_.end() ? nullptr : &place->second;
}

Pending& PendingTable::insert(NodeId node, ObjectId object) {
  Pending& entry = entries_[keyOf(node, object)];
  entry.node = node;
  entry.object = object;
  return entry;
}

void PendingTable::recordIn(Pending& entry, FaceId face, std::uint32_t nonce, int visited) {
  entry.expiry = now() + lifetime_;
  entry.in[face] = {nonce, entry.expiry, visited};
  timeouts_.push_back({keyOf(entry.node, entry.object), entry.expiry});
}

void PendingTable::close(Pending& entry) {
  entry.expiry = now();
  closings_.push_back({keyOf(entry.node, entry.object), entry.expiry});
}

// NFD trusts the stores to stop a late copy of the Interest, unless the Data goes
// stale sooner than a dead nonce would.
void PendingTable::satisfy(Pending& entry, Nanoseconds freshness) {
  entry.harmless = freshness == 0 || freshness >= kDeadNonceLifetime;
  close(entry);
}

void PendingTable::addDead(NodeId node, std::uint32_t nonce, Nanoseconds time) {
  const std::uint64_t key = keyOf(node, static_cast<ObjectId>(nonce));
  if (dead_.emplace(key, time).second) deaths_.push_back({key, time});
}

bool PendingTable::awaits(const Pending& entry) const {
  return std::any_of(entry.out.begin(), entry.out.end(), [this](const auto& record) {
    return !record.second.nack && record.second.renewed + lifetime_ >= now();
  });
}

bool PendingTable::isDead(NodeId node, std::uint32_t nonce) const {
  const auto place = dead_.find(keyOf(node, static_cast<ObjectId>(nonce)));
  return place != dead_.end() && place->second + kDeadNonceLifetime >= now();
}

void PendingTable::finalizeExpired(std::deque<Dated>& expiries) {
  const Nanoseconds time = now();
  for (; !expiries.empty() && expiries.front().time < time; expiries.pop_front()) {
    const auto place = entries_.find(expiries.front().key);
    if (place == entries_.end() || place->second.expiry != expiries.front().time) continue;
    if (const Pending& entry = place->second; !entry.harmless) {
      for (const auto& record : entry.out) addDead(entry.node, record.second.nonce, entry.expiry);
    }
    entries_.erase(place);
  }
  for (; !deaths_.empty() && deaths_.front().time + kDeadNonceLifetime < time; deaths_.pop_front()) {
    dead_.erase(deaths_.front().key);
  }
}

}  // namespace decider
