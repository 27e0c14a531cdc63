// Takes over a program that has no line of ours: its Simulator::Run() installs the helper.
#include <cstdlib>
#include <cstring>

#include "ndnsim/original.hpp"
#include "scenario/install.hpp"
#include "world/clock.hpp"

namespace decider::scenario {
namespace {

bool takingOver = false;
// What to say in place of simulating, if anything.
const char* refusal = nullptr;
// ndnSIM's helpers run the events of time 0 while a scenario is set up, and so may the
// scenario. A Run that has such a stop ahead of it is not yet the simulation.
int stopsAtZero = 0;

// The programs that the scenario starts get the environment that it was started with.
void restore(const std::string& name) {
  const std::string kept = "DECIDER_OUTER_" + name;
  const char* const outer = std::getenv(kept.c_str());
  if (outer && *outer) {
    setenv(name.c_str(), outer, 1);
  } else {
    unsetenv(name.c_str());
  }
  unsetenv(kept.c_str());
}

[[gnu::constructor]] void readEnvironment() {
  const char* const order = std::getenv("DECIDER_TAKE_OVER");
  if (!order) return;
  takingOver = true;
  if (std::strcmp(order, "yes") != 0) refusal = strdup(order);
  unsetenv("DECIDER_TAKE_OVER");
  restore("LD_PRELOAD");
  restore("LD_AUDIT");
}

void beforeRun() {
  if (!takingOver || stopsAtZero > 0 || stage() == Stage::Running) return;
  if (stage() == Stage::Ended) {
    fail(
        "the program starts a second simulation after Simulator::Destroy(); "
        "run each in a process of its own, as a study does");
  }
  if (refusal) fail(refusal);
  install();
}

}  // namespace
}  // namespace decider::scenario

void ns3::Simulator::Run() {
  static const auto run = decider::original(&Simulator::Run);
  decider::scenario::beforeRun();
  run();
}

void ns3::Simulator::Stop(const Time& delay) {
  using namespace decider::scenario;
  static const auto stop = decider::original<void (*)(const Time&)>(&Simulator::Stop);
  if (takingOver && stage() != Stage::Running && delay.IsZero()) {
    ++stopsAtZero;
    decider::at(decider::now(), [] { --stopsAtZero; });
  }
  stop(delay);
}

void ns3::Simulator::Destroy() {
  using namespace decider::scenario;
  static const auto destroy = decider::original(&Simulator::Destroy);
  if (stage() == Stage::Running) audit();
  stopsAtZero = 0;
  destroy();
}
