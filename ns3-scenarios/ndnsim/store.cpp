#include "ndnsim/store.hpp"

#include <limits>

namespace decider {

class Store::Policy : public nfd::cs::Policy {
 public:
  explicit Policy(Store& store) : nfd::cs::Policy("decider"), store_(store) { store_.policy_ = this; }
  ~Policy() override { store_.policy_ = nullptr; }

  void evict(EntryRef entry) { emitSignal(beforeEvict, entry); }

 private:
  void doAfterInsert(EntryRef entry) override {
    if (isManagement(entry->getName())) return evict(entry);
    // NFD keeps Data of one name and different content apart. Here the newer wins.
    const auto [place, fresh] = store_.entries_.emplace(store_.names_.idOf(entry->getName()), entry);
    if (!fresh) evict(std::exchange(place->second, entry));
  }
  void doBeforeErase(EntryRef entry) override { store_.entries_.erase(store_.names_.idOf(entry->getName())); }
  void doAfterRefresh(EntryRef) override {}
  void doBeforeUse(EntryRef) override {}
  void evictEntries() override {}

  Store& store_;
};

Store::Store(nfd::Cs& cs, Names& names) : names_(names) {
  // A new policy would not know of the management Data that is there already.
  cs.erase(ndn::Name(), std::numeric_limits<std::size_t>::max(), [](std::size_t) {});
  cs.setPolicy(std::make_unique<Policy>(*this));
}

const ndn::Data* Store::find(ObjectId object) const {
  const auto place = entries_.find(object);
  return place == entries_.end() ? nullptr : &place->second->getData();
}

void Store::remove(ObjectId object) {
  if (const auto removed = entries_.extract(object); removed && policy_) policy_->evict(removed.mapped());
}

std::vector<ObjectId> Store::objects() const {
  std::vector<ObjectId> objects;
  if (policy_) {
    for (const auto& entry : *policy_->getCs()) objects.push_back(names_.idOf(entry.getName()));
  } else {
    for (const auto& entry : entries_) objects.push_back(entry.first);
  }
  return objects;
}

}  // namespace decider
