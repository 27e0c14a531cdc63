// Mends three defects of ndnSIM 2.9 without touching its files. The dynamic linker
// prefers a function that the program defines to a library's of the same name, so
// mend.cpp defines the faulty ones.
#pragma once

namespace decider {

// Does nothing. Calling it is what brings mend.cpp out of the static library.
void linkMends();

}  // namespace decider
