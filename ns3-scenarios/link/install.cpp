// Stands alone in the archive, so that a program has this symbol only if it calls it.
#include <decider/ndnsim.hpp>

#include "scenario/install.hpp"

void decider::Install() { scenario::install(); }
