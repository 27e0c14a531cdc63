// What is known of the ndnSIM that we are compiled against, which its user may have edited.
// `decider setup` finds it out, from the tree's sources and by running probe/probe.cpp.
#pragma once

#include <string>

namespace decider {

struct Tree {
  // Takes the words that `decider setup` has chosen, with commas between.
  explicit Tree(const std::string& words) {
    const auto has = [&words](const std::string& word) {
      return ("," + words + ",").find("," + word + ",") != std::string::npos;
    };
    crashesAtHit = has("crashes-at-hit");
    leavesSpareTimers = has("spare-timers");
    tracesNoStore = has("mute-cs-tracer");
    drawsUnseeded = has("unseeded");
    ignoresHopLimit = has("no-hop-limit");
    ignoresNextHop = has("no-next-hop");
    seesStore = has("sees-store");
    ownLru = has("own-lru");
    ownFifo = has("own-fifo");
  }

  // Defects that it still has. We mend no other, so as to undo no edit.
  bool crashesAtHit, leavesSpareTimers, tracesNoStore, drawsUnseeded;
  bool ignoresHopLimit;
  // It does not send an Interest to the face in its NextHopFaceId tag.
  bool ignoresNextHop;
  // Its user's code stands where it can look into a store.
  bool seesStore;
  // NFD's replacement policies are edited.
  bool ownLru, ownFifo;
};

const Tree& tree();

}  // namespace decider
