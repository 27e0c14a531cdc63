#include <ns3/log.h>

#include <algorithm>

#include "bridge/environment.hpp"
#include "speedups/speedups.hpp"

namespace decider::speedups {
namespace {

// The shorter ways write no lines to ns-3's log.
bool logs() {
  const auto& components = *ns3::LogComponent::GetComponentList();
  return std::any_of(components.begin(), components.end(),
                     [](const auto& named) { return !named.second->IsNoneEnabled(); });
}

}  // namespace

void start() {
  if (!wantsSpeedups()) return;
  poolObjects();
  if (logs()) return;
  replaceEventQueue();
  on = true;
}

}  // namespace decider::speedups
