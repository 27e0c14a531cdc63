// Tells NFD's own names from a scenario's.
#pragma once

#include "ndnsim/nfd.hpp"

namespace decider {

// NFD's management traffic, which is none of a caching strategy's business.
inline bool isManagement(const ndn::Name& name) {
  // Never destroyed, since a scenario may finish while the program exits.
  static const auto& localhost = *new ndn::name::Component("localhost");
  return !name.empty() && name[0] == localhost;
}

}  // namespace decider
