// Follows each Interest and Data through NFD, and reports what becomes of it.
#pragma once

#include <vector>

#include "scenario/journal.hpp"
#include "scenario/requests.hpp"
#include "scenario/sender.hpp"

namespace decider::scenario {

class Pipelines : public Listener {
 public:
  Pipelines(Stations& stations, Ports& ports, Exchange& exchange, Catalogue& catalogue, Askers& askers,
            Sender& sender);

  void watch(Station& station);
  void watch(const Port& port);
  void replay(const Journal& journal);

  void onInterest(const Transport& at, const ndn::Interest&, const Frame*, const Pipeline&) override;
  void onData(const Transport& at, const ndn::Data&, const Frame*, const Pipeline&) override;
  void onDelivered(const Transport& to, const ndn::Data&) override;
  void onRefused(const Transport& to, const ndn::Interest&) override;
  void onPolicy(nfd::Cs& cs, std::unique_ptr<nfd::cs::Policy> policy) override;
  void onLook() override { exchange_.beWatched(); }
  void onLeaving(const ndn::Interest&) override;
  bool onLeaving(const Transport& from, const ndn::Data&) override;
  void onSent(const Transport& from, Sent kind) override { ports_.count(from, kind); }
  void onFrameSent(const Transport& from, std::size_t bytes) override { ports_.countBytes(from, bytes); }
  bool onFrameHeard(const Transport& at, const Frame& frame) override { return ports_.hear(at, frame); }

 private:
  // The packet that is going through NFD.
  struct Arrival {
    const Port& port;
    Station& station;
    FaceId face;
    Mark mark;
    const ndn::Interest* interest = nullptr;
    const ndn::Data* data = nullptr;
    // The Data that the node sends on, once that is reported, and its mark.
    const ndn::Data* answer = nullptr;
    Mark onward{};
    Nanoseconds heldUntil = -1;  // how long the store's own copy of a pushed Data is fresh
    bool stored = false, steered = false;
    // The strategy has been asked about a hit before the look-up. A steer refuses it.
    bool vetted = false, lookedUp = false;
    std::optional<Action> refusal{};
    bool hidden = false;  // the face counts it, and the forwarder does not get it
    bool forwarding = false;
    std::vector<nfd::Face*> heldBack{};

    // For the store: -1, or a pushed copy's last fresh instant.
    Nanoseconds freshUntil() const { return std::max(mark.freshUntil, heldUntil); }
  };

  Arrival arrive(const Port& port, const ndn::Name& name, const Frame* frame);
  void run(Arrival* arrival, const Pipeline& pipeline);
  void forward(const Pipeline& forwarder);
  void ask(Arrival& a, Tag flags);
  void vet(Arrival& a, const Pipeline& pipeline);
  void reportHit(Arrival& a, const ndn::Data& data);
  void reportMiss(Arrival& a, const ndn::Interest& interest);
  void onEntered(Station& station, ContentStore::Entered entered);
  void keepLate(Arrival& a, ContentStore::Entered entered);
  void storeOurselves(Arrival& a, std::int64_t flags);
  void reportStored(Arrival& a, ContentStore::Entered entered, std::int64_t flags);
  void reportUnstored(Arrival& a, std::int64_t flags);
  void reportData(Arrival& a, ObjectId object, std::int64_t flags);
  Arrival* arrivalAt(Station& station, const ndn::Interest& interest) const;
  Arrival* arrivalAt(const Station& station, const ndn::Data& data) const;

  Stations& stations_;
  Ports& ports_;
  Exchange& exchange_;
  Catalogue& catalogue_;
  Askers& askers_;
  Sender& sender_;
  std::unordered_map<const nfd::Cs*, Station*> byStore_;
  std::vector<Mark> early_;  // by place in the journal
  Arrival* arrival_ = nullptr;
};

}  // namespace decider::scenario
