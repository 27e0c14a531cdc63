// What a strategy's forwarding needs of NFD: to know beforehand what the forwarder will do
// with a packet, and to act on a pending entry as a forwarding strategy would.
#pragma once

#include "bridge/vocabulary.hpp"
#include "ndnsim/pending.hpp"

namespace decider {

// The stored Data with which the forwarder is about to answer the Interest, or null.
const ndn::Data* foreseeHit(nfd::Forwarder& forwarder, const nfd::Face& ingress,
                            const ndn::Interest& interest);

// The entry for which the forwarder is about to accept the Nack, or null.
PitEntry foreseeNack(nfd::Forwarder& forwarder, const nfd::Face& ingress, const ndn::lp::Nack& nack);

NackReason reasonOf(const ndn::lp::Nack& nack);

// The face whose Interest an action means: the link's, or if that is null the application's that asked last.
// It is null if no such Interest waits.
nfd::Face* downstreamOf(const nfd::pit::Entry& entry, const nfd::Face* link);

// Sends the Interest that came by back, or else the newest, after prepare. With no egress the
// forwarding strategy chooses, and the result says whether that has given the entry up.
bool forwardPending(nfd::Forwarder& forwarder, const PitEntry& entry, const nfd::Face* back,
                    nfd::Face* egress, const Prepare& prepare);

// Forgets the Interest of one face, or of all if that is null. Returns whether the entry has closed.
bool discardPending(nfd::Forwarder& forwarder, const PitEntry& entry, const nfd::Face* only, bool withNack);

// The FIB entry by which the forwarding strategy would go.
const nfd::fib::Entry& routesOf(nfd::Forwarder& forwarder, const nfd::pit::Entry& entry);
// The same for an Interest that has no PIT entry yet.
const nfd::fib::Entry& routesOf(nfd::Forwarder& forwarder, const ndn::Interest& interest);

// Keeps a store from answering, for as long as it lives.
class Unserved {
 public:
  explicit Unserved(nfd::Cs& cs) : cs_(cs) { cs_.enableServe(false); }
  ~Unserved() { cs_.enableServe(true); }
  Unserved(const Unserved&) = delete;
  Unserved& operator=(const Unserved&) = delete;

 private:
  nfd::Cs& cs_;
};

}  // namespace decider
