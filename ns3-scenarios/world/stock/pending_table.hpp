// The pending-Interest table of the forwarder for stock ns-3, with NFD's rules
// for expiry and for dead nonces.
#pragma once

#include <deque>
#include <map>
#include <unordered_map>
#include <vector>

#include "bridge/protocol.hpp"

namespace decider {

// Nacks are in rising order of severity.
enum class PacketKind : std::uint32_t { Interest, Data, CongestionNack, DuplicateNack, NoRouteNack };

struct InRecord {
  std::uint32_t nonce = 0;
  Nanoseconds expiry = 0;
  int visited = 0;
};

struct OutRecord {
  std::uint32_t nonce = 0;
  Nanoseconds renewed = 0;
  Nanoseconds suppression = 0;
  std::optional<PacketKind> nack;  // NFD never clears it
};

struct Pending {
  NodeId node = 0;
  ObjectId object = 0;
  std::map<FaceId, InRecord> in;
  std::map<FaceId, OutRecord> out;
  bool harmless = false;  // a copy of the Interest that loops back needs no dead nonce
  Nanoseconds expiry = 0;
  Nanoseconds suppression = 0;

  // Whether the nonce has been here before, other than from this face.
  bool loops(FaceId face, std::uint32_t nonce) const;
};

// An entry lives until time has passed its expiry, because NFD's timer fires after
// the packets that arrive at that instant.
class PendingTable {
 public:
  explicit PendingTable(Nanoseconds lifetime) : lifetime_(lifetime) {}

  Pending* find(NodeId node, ObjectId object);
  Pending& insert(NodeId node, ObjectId object);
  void erase(const Pending& entry) { entries_.erase(keyOf(entry.node, entry.object)); }

  void recordIn(Pending& entry, FaceId face, std::uint32_t nonce, int visited);
  // Makes the entry expire now.
  void close(Pending& entry);
  // Closes an entry that has its Data. freshness is the Data's period, or 0 if the
  // Interest lacks MustBeFresh.
  void satisfy(Pending& entry, Nanoseconds freshness);
  void addDead(NodeId node, std::uint32_t nonce, Nanoseconds time);
  // Whether an upstream may still answer.
  bool awaits(const Pending& entry) const;
  // Whether the node forwarded this Interest in vain not long ago. Call find first.
  bool isDead(NodeId node, std::uint32_t nonce) const;

 private:
  struct Dated {
    std::uint64_t key;
    Nanoseconds time;
  };

  void finalizeExpired(std::deque<Dated>& expiries);

  Nanoseconds lifetime_;
  std::unordered_map<std::uint64_t, Pending> entries_;
  // Every expiry that was set, each list in order of time.
  std::deque<Dated> closings_, timeouts_;
  std::unordered_map<std::uint64_t, Nanoseconds> dead_;
  std::deque<Dated> deaths_;
};

}  // namespace decider
