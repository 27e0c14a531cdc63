// A scenario's Content Store. NFD's table stays, with all its rules for what may be
// stored and what answers; the server takes the place of its replacement policy.
#pragma once

#include <boost/container/small_vector.hpp>
#include <memory>
#include <unordered_map>
#include <unordered_set>
#include <vector>

#include "scenario/catalogue.hpp"
#include "scenario/timers.hpp"

namespace decider::scenario {

// The store's size in packets, as strategies see it.
std::int64_t limitOf(const nfd::Cs& cs);
// NFD's name for one of its own policies, or else the name of the class.
std::string nameOfPolicy(const nfd::cs::Policy& policy);

class ContentStore {
 public:
  using EntryRef = nfd::cs::Policy::EntryRef;
  // An entry that the table has just gained, or has had refreshed.
  struct Entered {
    EntryRef entry;
    bool isNew;
  };

  // Hears of all that others insert but NFD's management, and has to take or place it.
  // Listening to the policy works whatever a tree has made of Cs::insert.
  std::function<void(Entered)> onEntered;

  ContentStore(NodeId node, nfd::Cs& cs, Exchange& exchange, Catalogue& catalogue);
  ContentStore(const ContentStore&) = delete;
  ContentStore& operator=(const ContentStore&) = delete;

  // Takes the store over, with all that it holds but the Data of these full names.
  void adopt(const std::unordered_set<ndn::Name>& leftOut);
  void replacePolicy(std::unique_ptr<nfd::cs::Policy> policy);
  // Reports a change of the limit or of the switch for admission, which has no signal.
  void checkLimit();

  // Whether NFD's own rules let the Data in.
  bool accepts(const ndn::Data& data) const;
  // Inserts Data ourselves, past any rule of the tree's.
  Entered insert(const ndn::Data& data, bool unsolicited);
  // Has the server answer first, if it may have removed a version of this name.
  void settleFor(const ndn::Data& data);
  // The same for what has just entered. If the entry was in truth gone, the Data makes a new one.
  Entered settled(Entered, const ndn::Data& data, bool unsolicited);
  // Keeps a settled entry, for now. The caller reports it before anything more is settled.
  // freshUntil is -1, or replaces NFD's own reckoning.
  ObjectId take(Entered, Nanoseconds freshUntil);
  // Follows the report.
  void offered();
  // Keeps and reports Data that the scenario puts there.
  void place(Entered);
  void remove(ObjectId object);

  // Whether it may hold any version of the name; only a settled store is sure.
  bool mayHold(ObjectId named) const { return versions_.count(named) != 0; }
  const ndn::Data* find(ObjectId object) const;
  // The version that is this Data, or -1.
  ObjectId versionOf(const ndn::Data& data);
  // The last fresh instant of this Data's copy, or -1 if there is none.
  Nanoseconds freshUntil(const ndn::Data& data);
  std::size_t size() const;
  // The next look-up is the forwarder's, and its hit is reported with the Interest.
  void expectLookup(bool expected) { expected_ = expected; }
  void reportAll();

 private:
  class Follower;

  void entered(Entered);
  void placeManaged(const ndn::Data& data);
  void notePolicy(const nfd::cs::Policy& policy);
  const std::optional<EntryRef>* entryOf(ObjectId object) const;
  void forget(ObjectId object);

  NodeId node_;
  nfd::Cs& cs_;
  Exchange& exchange_;
  Catalogue& catalogue_;
  Follower* follower_ = nullptr;  // NFD's to delete; null once it has
  // The scenario may still point to these.
  std::vector<std::unique_ptr<nfd::cs::Policy>> replaced_;
  std::unordered_map<ObjectId, boost::container::small_vector<std::optional<EntryRef>, 1>>
      versions_;                       // by name
  std::optional<StaleTimers> timers_;  // under priority_fifo
  std::int64_t limit_;
  bool expected_ = false;
};

}  // namespace decider::scenario
