// When a world's copies go stale.
#pragma once

#include <algorithm>

#include "bridge/vocabulary.hpp"

namespace decider {

constexpr Nanoseconds kMillisecond = 1'000'000;

inline bool mustBeFresh(const World& world) { return !world.freshPeriods.empty(); }

// The object's FreshnessPeriod, or 0 where nothing goes stale.
inline Nanoseconds freshnessOf(const World& world, ObjectId object) {
  const auto& firsts = world.freshFirsts;
  const auto after = std::upper_bound(firsts.begin(), firsts.end(), object);
  return after == firsts.begin() ? 0 : world.freshPeriods.at(after - firsts.begin() - 1) * kMillisecond;
}

}  // namespace decider
