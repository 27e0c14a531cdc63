// The start and the end of a scenario as the server's client.
#pragma once

namespace decider::scenario {

enum class Stage { Before, Running, Ended };

Stage stage();
void install();
// Holds our counts to NFD's. The nodes must still exist.
void audit();

}  // namespace decider::scenario
