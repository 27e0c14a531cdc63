// Records what a twin needs of a scenario: all that happens whatever the strategy decides.
// It only listens, so a recorded run gives the results that it gives unrecorded.
#pragma once

#include <memory>

#include "scenario/journal.hpp"
#include "scenario/stations.hpp"

namespace decider::scenario {

class Recorder {
 public:
  virtual ~Recorder() = default;

  // Takes what applications did before we took over.
  virtual void replay(const Journal& journal) = 0;
  virtual void finish() = 0;
};

// Returns null unless DECIDER_RECORD names a folder. Call it before the first event is reported.
// ownInterest is one such as a strategy's notices and fetches are.
std::unique_ptr<Recorder> startRecording(Stations& stations, Ports& ports, Exchange& exchange,
                                         const ndn::Interest& ownInterest);

}  // namespace decider::scenario
