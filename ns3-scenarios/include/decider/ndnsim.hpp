// Puts a Decider strategy in charge of your ndnSIM scenario's caches, for a program that
// links our helper itself. `decider serve` takes any other over as it is.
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

// Call it once, just before the first Simulator::Run(). The run ends at
// Simulator::Destroy(), or when the program exits.
// If the server is absent or goes away, the program exits with a message.
void Install();

}  // namespace decider
