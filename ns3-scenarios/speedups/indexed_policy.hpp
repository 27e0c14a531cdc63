// A replacement policy that knows which names its store holds, and so spares NFD most searches.
#pragma once

#include "ndnsim/nfd.hpp"

namespace decider::speedups {

class IndexedPolicy : public nfd::cs::Policy {
 public:
  using Policy::Policy;

  // False only if no entry has just this name.
  virtual bool mayHold(const ndn::Name& name) const = 0;
};

}  // namespace decider::speedups
