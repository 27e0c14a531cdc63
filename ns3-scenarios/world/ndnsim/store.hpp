// NFD's own content store, following the server instead of a policy of its own.
#pragma once

#include <unordered_map>
#include <vector>

#include "world/ndnsim/packets.hpp"

namespace decider {

// Keeps all that NFD inserts until the server says to remove it.
class NfdStore {
 public:
  explicit NfdStore(nfd::Cs& cs);
  NfdStore(const NfdStore&) = delete;
  NfdStore& operator=(const NfdStore&) = delete;

  const ndn::Data* find(ObjectId object) const;
  void remove(ObjectId object);
  // What NFD's table holds, which is the truth that the server's stores are held to.
  std::vector<ObjectId> objects() const;

  // The last instant at which the copy is fresh, or 0 if there is none.
  Nanoseconds freshUntil(ObjectId object) const;
  void setFreshUntil(ObjectId object, Nanoseconds time);

 private:
  class Policy;

  Policy* policy_;  // NFD's to delete
  std::unordered_map<ObjectId, nfd::cs::Policy::EntryRef> entries_;
};

}  // namespace decider
