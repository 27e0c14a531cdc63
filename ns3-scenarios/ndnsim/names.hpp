// Turns NDN names into the bridge's object ids, and back.
#pragma once

#include "bridge/protocol.hpp"
#include "ndnsim/nfd.hpp"

namespace decider {

class Names {
 public:
  virtual ~Names() = default;
  virtual ObjectId idOf(const ndn::Name& name) = 0;
  virtual ndn::Name nameOf(ObjectId object, NodeId origin) const = 0;
};

// NFD's management traffic, which is none of a caching strategy's business.
inline bool isManagement(const ndn::Name& name) {
  // Never destroyed, since a scenario may finish while the program exits.
  static const auto& localhost = *new ndn::name::Component("localhost");
  return !name.empty() && name[0] == localhost;
}

}  // namespace decider
