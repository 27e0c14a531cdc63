// What steering needs of NFD's pending Interest table (PIT).
#pragma once

#include <functional>
#include <memory>

#include "ndnsim/release.hpp"

namespace decider {

// The entry of this name that some face waits on, or null.
std::shared_ptr<nfd::pit::Entry> findPending(nfd::Forwarder& forwarder, const ndn::Name& name);

// Undoes a steered Interest's records for the two faces, which may be null. If others
// still wait, the forwarding strategy gets the newest Interest again, after prepare.
void releasePending(nfd::Forwarder& forwarder, const std::shared_ptr<nfd::pit::Entry>& entry,
                    const nfd::Face* upstream, const nfd::Face* back,
                    const std::function<void(const ndn::Interest&)>& prepare);

}  // namespace decider
