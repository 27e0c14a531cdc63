// Settles the order of a packet and one of NFD's timers that fall in one nanosecond.
#pragma once

#include <ns3/channel.h>

namespace decider {

// Has the channel's packets arrive before the timer, as on the other engines.
// ndnSIM runs all nodes' timers from one ns-3 event, so the order would otherwise
// depend on when some other node last touched a timer. And an entry that is renewed
// just after its timer has fired is erased all the same.
void putPacketsBeforeTimers(ns3::Channel& channel);

}  // namespace decider
