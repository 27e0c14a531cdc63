// What the user has set in the simulator's environment.
#pragma once

#include <cstdlib>
#include <string_view>

namespace decider {

inline bool isSwitchedOn(const char* variable) {
  const char* const set = std::getenv(variable);
  return set && *set && std::string_view(set) != "0";
}

inline bool wantsSpeedups() { return !isSwitchedOn("DECIDER_NO_SPEEDUPS"); }

}  // namespace decider
