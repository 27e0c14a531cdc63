// NFD's own content store, following the server instead of a policy of its own.
#pragma once

#include <memory>
#include <unordered_map>

#include "ndnsim/names.hpp"

namespace decider {

// Keeps all that NFD inserts until the server says to remove it.
class Store {
 public:
  Store(nfd::Cs& cs, Names& names);
  Store(const Store&) = delete;
  Store& operator=(const Store&) = delete;

  bool has(ObjectId object) const { return entries_.count(object) != 0; }
  const ndn::Data* find(ObjectId object) const;
  void remove(ObjectId object);
  std::vector<ObjectId> objects() const;

 private:
  class Policy;

  Names& names_;
  Policy* policy_ = nullptr;  // NFD's to delete; null once it has
  std::unordered_map<ObjectId, nfd::cs::Policy::EntryRef> entries_;
};

}  // namespace decider
