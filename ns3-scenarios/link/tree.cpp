// The only file that is compiled with what the probe has found.
#include "ndnsim/tree.hpp"

const decider::Tree& decider::tree() {
  static const Tree found(DECIDER_TREE);
  return found;
}
