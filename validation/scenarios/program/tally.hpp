// The count from the applications' side, which Decider's summary has to equal.
#pragma once

#include <fstream>
#include <map>
#include <ns3/ndnSIM/apps/ndn-app.hpp>

#include "dice.hpp"

namespace generated {

struct Tally {
  std::int64_t answered = 0, timeouts = 0, delay = 0, retransmissions = 0, storeHits = 0;
  // All that applications and the scenario see, to compare between runs.
  std::ofstream seen{"seen.txt"};

  std::ostream& line() { return seen << Simulator::Now().GetNanoSeconds() << ' '; }

  void answer(Time after) {
    ++answered;
    delay += after.GetNanoSeconds();
  }
  void satisfied(const nfd::pit::Entry& entry, const nfd::Face& from, const ndn::Data&) {
    storeHits += from.getId() == nfd::face::FACEID_CONTENT_STORE &&
                 !ndn::Name("/localhost").isPrefixOf(entry.getName());
  }
  void write() {
    std::ofstream("count.json") << "{\"requests\":" << answered + timeouts << ",\"timeouts\":" << timeouts
                                << ",\"delay_ns\":" << delay << ",\"retransmissions\":" << retransmissions
                                << ",\"store_hits\":" << storeHits << "}\n";
    seen.flush();
  }
};

// Follows one of ndnSIM's own consumers by its traces.
class StockWatch {
 public:
  StockWatch(Tally& tally, Ptr<ns3::Application> app) : tally_(tally) {
    NS_ABORT_UNLESS(
        app->TraceConnectWithoutContext("TransmittedInterests", ns3::MakeCallback(&StockWatch::sent, this)) &&
        app->TraceConnectWithoutContext("FirstInterestDataDelay", ns3::MakeCallback(&StockWatch::got, this)));
  }

  Time stopsAt;

  void stop() {
    for (const auto& open : std::exchange(expiries_, {})) tally_.timeouts += open.second <= stopsAt;
  }

 private:
  void sent(std::shared_ptr<const ndn::Interest> interest, Ptr<ns3::ndn::App>, std::shared_ptr<nfd::Face>) {
    const Time expiry = Simulator::Now() + ns3::MilliSeconds(interest->getInterestLifetime().count());
    tally_.retransmissions += !expiries_.emplace(interest->getName()[-1].toSequenceNumber(), expiry).second;
  }
  void got(Ptr<ns3::ndn::App>, std::uint32_t sequence, Time delay, std::uint32_t, std::int32_t) {
    expiries_.erase(sequence);
    tally_.answer(delay);
  }

  Tally& tally_;
  std::map<std::uint64_t, Time> expiries_;
};

}  // namespace generated
