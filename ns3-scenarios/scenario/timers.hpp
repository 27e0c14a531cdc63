// Keeps NFD's timers in the order that they have in stock ndnSIM, at a linear cost.
//
// There each spare ns-3 event runs the timers that are due, so the spares decide whether
// a timer or a packet of one instant comes first. But of spares that follow each other
// with nothing between, only the first does anything. One event with a count stands for those.
#pragma once

#include <functional>

namespace decider::scenario {

// Cancelling any of NFD's timers can move them all behind the other events of their
// instant. This lets cancel do so without that effect.
void keepingTimerOrder(const std::function<void()>& cancel);

}  // namespace decider::scenario
