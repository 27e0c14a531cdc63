// Runs our code before and after NFD's own handler of a signal, or instead of it.
//
// A provisional store has to be settled before NFD looks into it, and a notice
// must not enter the forwarder at all. A signal offers no place ahead of NFD's
// handler, which connects first. So we wrap that where it stands in the list.
#pragma once

#include "ndnsim/private.hpp"

namespace decider {

// around receives the signal's first argument, and a function that runs NFD's handler.
template <typename Signal, typename Around>
void intercept(Signal& signal, Around around) {
  // The forwarder does not listen to the face that stands for its store.
  if (slotsOf(signal).empty()) return;
  auto& handler = slotsOf(signal).front().handler;
  handler = [inner = std::move(handler), around](const auto& first, const auto&... rest) {
    around(first, [&] { inner(first, rest...); });
  };
}

}  // namespace decider
