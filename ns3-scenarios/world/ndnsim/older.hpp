// The rules of a world that NFD has only since ndnSIM 2.9, supplied for 2.8.
#pragma once

#include "ndnsim/release.hpp"

namespace decider {

// The forwarding strategy that floods. That of 2.8 sends Nacks and passes them on.
extern const char* const kFlooding;

// Counts down an arriving Interest's HopLimit, if the forwarder will not. Returns false
// if the Interest has to be dropped.
bool countHop(const ndn::Interest& interest);

// Starts the list of dead nonces at 2.9's length. That of 2.8 has 128 entries, so under flooding
// it forgets a nonce long before its 6 s are over.
void lengthenDeadNonceList(nfd::Forwarder& forwarder);

}  // namespace decider
