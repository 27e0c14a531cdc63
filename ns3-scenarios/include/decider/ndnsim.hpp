// Puts a Decider strategy in charge of your ndnSIM scenario's caches.
//
//   #include <decider/ndnsim.hpp>
//   ...
//   decider::Install();
//   Simulator::Run();
//
// Compile with `decider compile`, and run under `decider serve`.
#pragma once

// ndnSIM's headers use std::optional without including it.
#include <optional>

namespace decider {

// Call it once, just before Simulator::Run(). It tells the server of the nodes,
// links and store sizes as they are then. The run ends at Simulator::Destroy().
// If the server is absent or goes away, the program exits with a message.
void Install();

}  // namespace decider
