// What steering and forwarding need of NFD's pending Interest table (PIT).
#pragma once

#include <functional>
#include <memory>
#include <unordered_map>
#include <vector>

#include "bridge/vocabulary.hpp"
#include "ndnsim/release.hpp"

namespace decider {

using PitEntry = std::shared_ptr<nfd::pit::Entry>;
// Is shown a pending Interest before it is sent on.
using Prepare = std::function<void(const ndn::Interest&)>;

// The entry of this name that some face waits on, or null.
PitEntry findPending(nfd::Forwarder& forwarder, const ndn::Name& name);

nfd::fw::Strategy& strategyOf(nfd::Forwarder& forwarder, const nfd::pit::Entry& entry);

// The faces that wait on the entry, by rising id.
std::vector<nfd::Face*> downstreamsOf(const nfd::pit::Entry& entry);

// The in-record that lasts longest. There must be one.
const nfd::pit::InRecord& newestOf(const nfd::pit::Entry& entry);

// Gives the record's Interest to the forwarding strategy again. Returns whether that has turned it down.
bool handOver(nfd::Forwarder& forwarder, const PitEntry& entry, const nfd::pit::InRecord& record,
              const Prepare& prepare);

// Undoes a steered Interest's records for the two faces, which may be null. If others still
// wait, the forwarding strategy gets the newest Interest again. Returns whether the entry has closed.
bool releasePending(nfd::Forwarder& forwarder, const PitEntry& entry, const nfd::Face* upstream,
                    const nfd::Face* back, const Prepare& prepare);

// Finds a scenario's entries by node and object, since an Interest's name may not be its object's.
class EntryIndex {
 public:
  void set(Copy at, const PitEntry& entry);
  void erase(Copy at) { entries_.erase(keyOf(at.node, at.object)); }
  // Null unless some face waits on it.
  PitEntry findPending(Copy at) const;

 private:
  std::unordered_map<std::uint64_t, std::weak_ptr<nfd::pit::Entry>> entries_;
  std::size_t sweepAt_ = 0;
};

}  // namespace decider
