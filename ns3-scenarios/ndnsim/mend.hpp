// Mends defects of ndnSIM without touching its files. The dynamic linker prefers a
// function of ours to a library's of the same name, so mend.cpp defines the faulty ones.
// Each is the tree's own function where the tree does not have the defect.
#pragma once

#include "ndnsim/nfd.hpp"

namespace decider {

using ArmTimer = void (ndn::Scheduler::*)();
// If set, it is asked to arm each of ndnSIM's timers first, and says whether it has.
inline bool (*armOtherwise)(ndn::Scheduler&, ArmTimer, bool stock) = nullptr;

// While link-layer reliability sends a fragment again: the TxSequence that it had before.
inline std::optional<std::uint64_t> resending;

}  // namespace decider
