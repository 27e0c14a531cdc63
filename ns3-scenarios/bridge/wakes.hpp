// The server's timers as ns-3 events.
#pragma once

#include <ns3/event-impl.h>
#include <ns3/scheduler.h>

#include "bridge/client.hpp"

namespace decider {

// Null unless the simulator is ns-3's default. Others, such as the real-time one, take events from outside at
// any time.
ns3::Scheduler* eventQueue();

// Carries out a Wake action. Timers that follow each other in ns-3's queue share a
// round trip, up to the first that acts.
void scheduleWake(Client& client, const Action& action);

// Whether scheduleWake made the event. Nothing may be reported just before one.
bool isWake(const ns3::EventImpl& event);

}  // namespace decider
