#include "scenario/content_store.hpp"

#include <boost/core/demangle.hpp>
#include <limits>

#include "ndnsim/intercept.hpp"
#include "ndnsim/names.hpp"
#include "ndnsim/tree.hpp"
#include "scenario/taps.hpp"
#include "speedups/indexed_policy.hpp"
#include "world/clock.hpp"

namespace decider::scenario {

std::int64_t limitOf(const nfd::Cs& cs) {
  constexpr std::size_t kMost = 1 << 30;
  const auto isContent = [](const nfd::cs::Entry& entry) { return !isManagement(entry.getName()); };
  if (!cs.shouldAdmit() && std::none_of(cs.begin(), cs.end(), isContent)) return 0;
  return static_cast<std::int64_t>(std::min(cs.getLimit(), kMost));
}

std::string nameOfPolicy(const nfd::cs::Policy& policy) {
  const std::string type = boost::core::demangle(typeid(policy).name());
  const bool lru = type == "nfd::cs::lru::LruPolicy";
  const bool fifo = type == "nfd::cs::priority_fifo::PriorityFifoPolicy";
  if ((lru && tree().ownLru) || (fifo && tree().ownFifo)) return "your edited " + type;
  return lru || fifo ? policy.getName() : type;
}

// Evicts nothing by itself, and passes on what the scenario does to the store.
class ContentStore::Follower : public speedups::IndexedPolicy {
 public:
  Follower(ContentStore& store, const std::string& name) : IndexedPolicy(name), store_(store) {}
  ~Follower() override { store_.follower_ = nullptr; }

  void evict(EntryRef entry) { emitSignal(beforeEvict, entry); }
  bool mayHold(const ndn::Name& name) const override { return store_.mayHold(store_.catalogue_.find(name)); }

 private:
  void doAfterInsert(EntryRef entry) override { store_.entered({entry, true}); }
  void doAfterRefresh(EntryRef entry) override { store_.entered({entry, false}); }
  // NFD is walking its table in these two, so nothing may be settled.
  void doBeforeErase(EntryRef entry) override {
    const ObjectId object = store_.versionOf(entry->getData());
    if (object < 0) return;
    store_.exchange_.report(Erased, store_.node_, kAppFace, object, 0);
    store_.forget(object);
  }
  void doBeforeUse(EntryRef entry) override {
    if (std::exchange(store_.expected_, false)) return;
    const ObjectId object = store_.versionOf(entry->getData());
    if (object < 0) return;
    if (!store_.exchange_.keepsStoresExact()) {
      fail("code in this ndnSIM looks " + entry->getName().toUri() +
           " up in a store outside NFD's own pipeline, and could see a copy that the strategy has refused; "
           "run with --lockstep");
    }
    store_.exchange_.report(Used, store_.node_, kAppFace, object, 0);
    // Whoever sends this copy must not pass it off as the packet that once brought it.
    entry->getData().removeTag<MarkTag>();
  }
  void evictEntries() override {
    if (store_.follower_) store_.checkLimit();
  }

  ContentStore& store_;
};

ContentStore::ContentStore(NodeId node, nfd::Cs& cs, Exchange& exchange, Catalogue& catalogue)
    : node_(node), cs_(cs), exchange_(exchange), catalogue_(catalogue), limit_(limitOf(cs)) {}

void ContentStore::adopt(const std::unordered_set<ndn::Name>& leftOut) {
  // A policy shows its order only by evicting.
  std::vector<std::pair<std::shared_ptr<const ndn::Data>, bool>> held;
  const auto note = [&held](const nfd::cs::Entry& entry) {
    held.emplace_back(entry.getData().shared_from_this(), entry.isUnsolicited());
  };
  const std::size_t limit = cs_.getLimit();
  intercept(cs_.getPolicy()->beforeEvict, [note](EntryRef entry, auto erase) {
    note(*entry);
    erase();
  });
  notePolicy(*cs_.getPolicy());
  cs_.setLimit(0);
  std::for_each(cs_.begin(), cs_.end(), note);
  cs_.erase(ndn::Name(), std::numeric_limits<std::size_t>::max(), [](std::size_t) {});

  replaced_.push_back(std::exchange(policyOf(cs_), nfd::cs::Policy::create("lru")));
  policyOf(cs_)->setCs(&cs_);
  cs_.setLimit(limit);
  auto follower = std::make_unique<Follower>(*this, replaced_.back()->getName());
  Follower* const following = follower.get();
  setPolicyAsNfd(cs_, std::move(follower));
  follower_ = following;

  const bool admits = cs_.shouldAdmit();
  cs_.enableAdmit(limit_ > 0);
  for (const auto& [data, unsolicited] : held) {
    if (!accepts(*data)) continue;
    if (isManagement(data->getName())) {
      placeManaged(*data);
    } else if (leftOut.count(data->getFullName()) == 0) {
      place(insert(*data, unsolicited));
    }
  }
  cs_.enableAdmit(admits);
}

void ContentStore::notePolicy(const nfd::cs::Policy& policy) {
  timers_.reset();
  if (nameOfPolicy(policy) == "priority_fifo") timers_.emplace();
}

void ContentStore::replacePolicy(std::unique_ptr<nfd::cs::Policy> policy) {
  notePolicy(*policy);
  exchange_.change(Policy, node_, 0, nameOfPolicy(*policy));
  replaced_.push_back(std::move(policy));
}

void ContentStore::checkLimit() {
  if (!cs_.shouldAdmit() && limit_ > 0) exchange_.settle();
  const std::int64_t limit = limitOf(cs_);
  if (std::exchange(limit_, limit) == limit) return;
  exchange_.change(Limit, node_, limit);
  offered();
}

bool ContentStore::accepts(const ndn::Data& data) const {
  const auto tag = data.getTag<ndn::lp::CachePolicyTag>();
  return cs_.shouldAdmit() && cs_.getLimit() > 0 &&
         !(tag && tag->get().getPolicy() == ndn::lp::CachePolicyType::NO_CACHE);
}

ContentStore::Entered ContentStore::insert(const ndn::Data& data, bool unsolicited) {
  const auto [place, isNew] = tableOf(cs_).emplace(data.shared_from_this(), unsolicited);
  auto& entry = const_cast<nfd::cs::Entry&>(*place);
  entry.updateFreshUntil();
  if (!unsolicited) entry.clearUnsolicited();
  return {place, isNew};
}

void ContentStore::entered(Entered e) {
  if (!isManagement(e.entry->getName())) return onEntered(e);
  const auto data = e.entry->getData().shared_from_this();
  follower_->evict(e.entry);
  exchange_.during([&] { placeManaged(*data); });
}

void ContentStore::settleFor(const ndn::Data& data) {
  if (mayHold(catalogue_.idOf(data.getName()))) exchange_.settle();
}

ContentStore::Entered ContentStore::settled(Entered e, const ndn::Data& data, bool unsolicited) {
  const auto stored = e.entry->getData().shared_from_this();
  settleFor(data);
  return e.isNew || versionOf(*stored) >= 0 ? e : insert(data, unsolicited);
}

ObjectId ContentStore::take(Entered e, Nanoseconds freshUntil) {
  if (freshUntil >= 0) {
    freshUntilOf(*e.entry) = ndn::time::steady_clock::now() + ndn::time::nanoseconds(freshUntil - now());
  }
  ObjectId object = e.isNew ? -1 : versionOf(e.entry->getData());
  if (object < 0) {
    const ObjectId named = catalogue_.idOf(e.entry->getName());
    auto& versions = versions_[named];
    const std::size_t index = std::find(versions.begin(), versions.end(), std::nullopt) - versions.begin();
    versions.resize(std::max(versions.size(), index + 1));
    versions[index] = e.entry;
    object = catalogue_.version(named, index);
  }
  if (timers_) timers_->stored(object, *e.entry);
  return object;
}

void ContentStore::offered() {
  if (!timers_) return;
  exchange_.settle();
  timers_->keepManaged(cs_.getLimit() - std::min(cs_.getLimit(), cs_.size()));
}

void ContentStore::placeManaged(const ndn::Data& data) {
  checkLimit();
  if (timers_) timers_->managed(data);
  exchange_.change(Managed, node_, lengthOf(data.getFreshnessPeriod()));
  offered();
}

void ContentStore::place(Entered e) {
  const auto data = e.entry->getData().shared_from_this();
  const bool unsolicited = e.entry->isUnsolicited();
  checkLimit();
  // A new limit may have cost the entry its place.
  if (!e.isNew && versionOf(*data) < 0) e = insert(*data, unsolicited);
  const ObjectId object = take(settled(e, *data, unsolicited), -1);
  catalogue_.describe(object, *data);
  exchange_.report(Placed, node_, kAppFace, object, 0, unsolicited ? kUnsolicited : 0);
  exchange_.settle();
  offered();
}

Nanoseconds ContentStore::freshUntil(const ndn::Data& data) {
  const ObjectId object = versionOf(data);
  if (object < 0) return -1;
  return now() + (freshUntilOf(***entryOf(object)) - ndn::time::steady_clock::now()).count();
}

std::size_t ContentStore::size() const {
  std::size_t size = 0;
  for (const auto& [named, entries] : versions_) {
    size += entries.size() - std::count(entries.begin(), entries.end(), std::nullopt);
  }
  return size;
}

const std::optional<ContentStore::EntryRef>* ContentStore::entryOf(ObjectId object) const {
  const auto versions = versions_.find(catalogue_.namedOf(object));
  const std::size_t index = catalogue_.indexOf(object);
  if (versions == versions_.end() || index >= versions->second.size() || !versions->second[index])
    return nullptr;
  return &versions->second[index];
}

const ndn::Data* ContentStore::find(ObjectId object) const {
  const auto* entry = entryOf(object);
  return entry ? &(**entry)->getData() : nullptr;
}

ObjectId ContentStore::versionOf(const ndn::Data& data) {
  const auto versions = versions_.find(catalogue_.idOf(data.getName()));
  if (versions == versions_.end()) return -1;
  for (std::size_t index = 0; index < versions->second.size(); ++index) {
    const auto& entry = versions->second[index];
    if (entry && (&(*entry)->getData() == &data || (*entry)->getFullName() == data.getFullName())) {
      return catalogue_.version(versions->first, index);
    }
  }
  return -1;
}

void ContentStore::remove(ObjectId object) {
  const auto* entry = entryOf(object);
  if (!entry) return;
  if (follower_) {
    exchange_.keep({node_, object}, (**entry)->getData().shared_from_this());
    follower_->evict(**entry);
  }
  forget(object);
}

void ContentStore::forget(ObjectId object) {
  if (timers_ && follower_) timers_->removed(object);
  const auto versions = versions_.find(catalogue_.namedOf(object));
  auto& entries = versions->second;
  entries[catalogue_.indexOf(object)].reset();
  while (!entries.empty() && !entries.back()) entries.pop_back();
  if (entries.empty()) versions_.erase(versions);
}

void ContentStore::reportAll() {
  for (const auto& [named, entries] : versions_) {
    for (std::size_t index = 0; index < entries.size(); ++index) {
      if (entries[index]) exchange_.holds(node_, catalogue_.version(named, index));
    }
  }
}

}  // namespace decider::scenario
