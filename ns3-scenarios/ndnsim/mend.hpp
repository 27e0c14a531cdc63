// Mends defects of ndnSIM 2.9 without touching its files. The dynamic linker
// prefers a function that the program defines to a library's of the same name, so
// mend.cpp defines the faulty ones.
#pragma once

#include "ndnsim/nfd.hpp"

namespace decider {

using ArmTimer = void (*)(ndn::Scheduler*);
// If set, it is asked to arm each of ndnSIM's timers first, and says whether it has.
inline bool (*armOtherwise)(ndn::Scheduler&, ArmTimer, bool stock) = nullptr;

// Does nothing. Calling it is what brings mend.cpp out of the static library.
void linkMends();

}  // namespace decider
