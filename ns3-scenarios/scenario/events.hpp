// The events and the action that only users' scenarios have. docs/protocol.md gives
// their fields.
#pragma once

#include "bridge/vocabulary.hpp"

namespace decider::scenario {

enum Observed : int {
  Asked = kFirstObserved,
  AskedAgain,
  Answered,
  Unanswered,
  Described,
  Version,
  Chunk,
  Role,
  Serves,
  Placed,
  Erased,
  Used,
  Limit,
  Policy,
  Managed,
  Linked,
  Moved,
  Tick,
};

constexpr int kSetWaits = kFirstObserved;

// In a Data event's detail, beside kRequested.
constexpr std::int64_t kUnstorable = 2, kUnsolicited = 4, kOverheard = 8;
// In an Asked event's tag.
constexpr Tag kInexact = 1, kSentAlready = 2;
// In a Role event's detail.
constexpr std::int64_t kConsumer = 1, kProducer = 2;

}  // namespace decider::scenario
