// Makes ndnSIM itself faster, with no change to any packet, event or trace.
//
// Most files here define a function of ndnSIM anew, as mend.cpp does. Each takes the common
// case by a shorter way, and leaves all others to the library's. Such a file is compiled only
// for a tree whose sources of that function are the release's: internal/engine/toolchain/speedups.go
// lists them. The definitions are weak, so a program's own come first.
#pragma once

namespace decider::speedups {

// Turns them on, unless DECIDER_NO_SPEEDUPS is set. NFD sends Data to faces in the order of
// their addresses, so this comes after a scenario's set-up, which then allocates as it always did.
void start();

// Whether the functions that we define anew take their shorter ways.
[[gnu::visibility("hidden")]] inline bool on = false;

// The calling thread takes its small objects from a pool, if the program has no allocator of its own.
void poolObjects();
// Takes the place of ns-3's default queue of events, unless the program has chosen another.
void replaceEventQueue();

}  // namespace decider::speedups
