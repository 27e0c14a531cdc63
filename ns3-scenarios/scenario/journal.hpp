// What applications did before Install. ndnSIM's helpers run the events of time 0,
// so some have asked already, and a producer on their own node may have answered.
#pragma once

#include <vector>

#include "scenario/taps.hpp"

namespace decider::scenario {

class Journal : public Listener {
 public:
  struct Entry {
    enum Kind { Asked, Produced, Delivered, Refused };
    Kind kind;
    const Transport* at;
    std::shared_ptr<const ndn::Interest> interest;  // for Asked and Refused
    std::shared_ptr<const ndn::Data> data;          // for Asked, what the store answered with
    bool unsolicited = false, stored = false;       // for Produced
  };
  std::vector<Entry> entries;
  bool looked = false;

  void onInterest(const Transport& at, const ndn::Interest&, const Frame*, const Pipeline&) override;
  void onData(const Transport& at, const ndn::Data&, const Frame*, const Pipeline&) override;
  void onDelivered(const Transport& to, const ndn::Data&) override;
  void onRefused(const Transport& to, const ndn::Interest&) override;
  void onPolicy(nfd::Cs& cs, std::unique_ptr<nfd::cs::Policy> policy) override;
  void onLook() override { looked = true; }
};

Journal& journal();

}  // namespace decider::scenario
