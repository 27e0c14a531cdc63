// A scenario's Content Store. NFD's table stays, with all its rules for what may be
// stored and what answers; the server takes the place of its replacement policy.
#pragma once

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
  struct Offer {
    ObjectId object;
    bool stored;  // for now; the server may yet refuse it
  };

  ContentStore(NodeId node, nfd::Cs& cs, Exchange& exchange, Catalogue& catalogue);
  ContentStore(const ContentStore&) = delete;
  ContentStore& operator=(const ContentStore&) = delete;

  // Takes the store over, with all that it holds but the Data left out.
  void adopt(const std::unordered_set<const ndn::Data*>& leftOut);
  void replacePolicy(std::unique_ptr<nfd::cs::Policy> policy);
  // Reports a change of the limit or of the switch for admission, which has no signal.
  void checkLimit();

  // Stores Data, if NFD would. The caller reports it before anything is settled.
  Offer offer(const ndn::Data& data, bool unsolicited, Nanoseconds freshUntil);
  // Follows the report of an offer.
  void offered();
  // Stores and reports Data that the scenario puts there, or NFD's management.
  void place(const ndn::Data& data, bool unsolicited);
  void remove(ObjectId object);

  // Whether it may hold any version of the name; only a settled store is sure.
  bool mayHold(ObjectId named) const { return versions_.count(named) != 0; }
  const ndn::Data* find(ObjectId object) const;
  // The version that is this Data, or -1.
  ObjectId versionOf(const ndn::Data& data);
  // The next look-up is the forwarder's, and its hit is reported with the Interest.
  void expectLookup(bool expected) { expected_ = expected; }
  void reportAll();

 private:
  class Follower;
  using EntryRef = nfd::cs::Policy::EntryRef;

  void notePolicy(const nfd::cs::Policy& policy);
  bool accepts(const ndn::Data& data) const;
  const std::optional<EntryRef>* entryOf(ObjectId object) const;
  void forget(ObjectId object);

  NodeId node_;
  nfd::Cs& cs_;
  Exchange& exchange_;
  Catalogue& catalogue_;
  Follower* follower_ = nullptr;  // NFD's to delete; null once it has
  // The scenario may still point to these.
  std::vector<std::unique_ptr<nfd::cs::Policy>> replaced_;
  std::unordered_map<ObjectId, std::vector<std::optional<EntryRef>>> versions_;  // by name
  std::optional<StaleTimers> timers_;                                            // under priority_fifo
  EntryRef touched_;
  std::int64_t limit_;
  bool expected_ = false;
};

}  // namespace decider::scenario
