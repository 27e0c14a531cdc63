// Keeps NFD's timers in the order that they have in stock ndnSIM, at a linear cost.
//
// There each spare ns-3 event runs the timers that are due, so the spares decide whether
// a timer or a packet of one instant comes first. But of spares that follow each other
// with nothing between, only the first does anything. One event with a count stands for those.
#pragma once

#include <deque>
#include <functional>
#include <unordered_map>

#include "bridge/vocabulary.hpp"
#include "ndnsim/nfd.hpp"

namespace decider::scenario {

// Cancelling any of NFD's timers can move them all behind the other events of their
// instant. This lets cancel do so without that effect.
void keepingTimerOrder(const std::function<void()>& cancel);

// NFD's priority_fifo runs a timer for each fresh entry, and those too decide what comes
// first in an instant. These run and are cancelled as its would be, and do nothing.
class StaleTimers {
 public:
  void stored(ObjectId object, const nfd::cs::Entry& entry);
  void removed(ObjectId object);
  // These two are for the Data of NFD's management, of which the oldest goes first.
  void managed(const ndn::Data& data);
  void keepManaged(std::size_t room);

 private:
  std::unordered_map<ObjectId, ndn::scheduler::EventId> entries_;
  std::deque<ndn::scheduler::EventId> managed_;
};

}  // namespace decider::scenario
