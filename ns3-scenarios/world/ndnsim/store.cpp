#include "world/ndnsim/store.hpp"

#include <limits>

#include "ndnsim/private.hpp"
#include "speedups/indexed_policy.hpp"
#include "world/clock.hpp"

namespace decider {

class NfdStore::Policy : public speedups::IndexedPolicy {
 public:
  explicit Policy(NfdStore& store) : IndexedPolicy("decider"), entries_(store.entries_) {}

  void evict(EntryRef entry) { emitSignal(beforeEvict, entry); }
  bool mayHold(const ndn::Name& name) const override {
    return !isOurs(name) || entries_.count(objectOf(name)) > 0;
  }

 private:
  void doAfterInsert(EntryRef entry) override {
    if (!isOurs(entry->getName())) return evict(entry);
    entries_.emplace(objectOf(entry->getName()), entry);
  }
  void doBeforeErase(EntryRef entry) override { entries_.erase(objectOf(entry->getName())); }
  void doAfterRefresh(EntryRef) override {}
  void doBeforeUse(EntryRef) override {}
  void evictEntries() override {}

  std::unordered_map<ObjectId, EntryRef>& entries_;
};

NfdStore::NfdStore(nfd::Cs& cs) {
  // A new policy would not know of the management Data that is there already.
  cs.erase(ndn::Name(), std::numeric_limits<std::size_t>::max(), [](std::size_t) {});
  auto policy = std::make_unique<Policy>(*this);
  policy_ = policy.get();
  cs.setPolicy(std::move(policy));
}

const ndn::Data* NfdStore::find(ObjectId object) const {
  const auto place = entries_.find(object);
  return place == entries_.end() ? nullptr : &place->second->getData();
}

void NfdStore::remove(ObjectId object) {
  if (const auto removed = entries_.extract(object)) policy_->evict(removed.mapped());
}

std::vector<ObjectId> NfdStore::objects() const {
  std::vector<ObjectId> objects;
  for (const auto& entry : *policy_->getCs()) objects.push_back(objectOf(entry.getName()));
  return objects;
}

Nanoseconds NfdStore::freshUntil(ObjectId object) const {
  const auto place = entries_.find(object);
  if (place == entries_.end()) return 0;
  return now() + (freshUntilOf(*place->second) - ndn::time::steady_clock::now()).count();
}

void NfdStore::setFreshUntil(ObjectId object, Nanoseconds time) {
  if (const auto place = entries_.find(object); place != entries_.end()) {
    freshUntilOf(*place->second) = ndn::time::steady_clock::now() + ndn::time::nanoseconds(time - now());
  }
}

}  // namespace decider
