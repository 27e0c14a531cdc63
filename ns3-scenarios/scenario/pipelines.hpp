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
  void onInsert(nfd::Cs& cs, const ndn::Data&, bool unsolicited) override;
  void onPolicy(nfd::Cs& cs, std::unique_ptr<nfd::cs::Policy> policy) override;
  void onLook() override { exchange_.beWatched(); }
  bool holdsBack(const Transport& from, const ndn::Data& data) override;
  void onSent(const Transport& from, Sent kind) override { ports_.count(from, kind); }
  void onFrameSent(const Transport& from, std::size_t bytes) override { ports_.countBytes(from, bytes); }
  void onFrameHeard(const Transport& at, const Transport& from) override { ports_.hear(at, from); }

 private:
  // The packet that is going through NFD.
  struct Arrival {
    const Port& port;
    Station& station;
    FaceId face;
    Mark mark;
    const ndn::Interest* interest = nullptr;
    const ndn::Data* data = nullptr;
    bool reported = false, hit = false, steered = false;
    bool hidden = false;  // the face counts it, and the forwarder does not get it
    bool forwarding = false;
    std::vector<nfd::Face*> heldBack{};
  };

  Arrival arrive(const Port& port, const ndn::Name& name, const Frame* frame);
  void run(Arrival* arrival, const Pipeline& pipeline);
  void forward(const Pipeline& forwarder);
  void ask(Arrival& a, Tag flags);
  void reportHit(Arrival& a, const ndn::Data& data);
  void reportMiss(Arrival& a);
  void reportData(Arrival& a, std::int64_t flags);
  Arrival* arrivalAt(const Station& station, const ndn::Interest& interest) const;
  Station& stationOf(const nfd::Cs& cs) const;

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
