#include "scenario/timers.hpp"

#include <map>

#include "ndnsim/mend.hpp"
#include "ndnsim/private.hpp"
// This needs NFD's headers before it.
#include <ns3/ndnSIM/NFD/daemon/common/global.hpp>

namespace decider::scenario {
namespace {

class Spares {
 public:
  // Stands in for Scheduler::scheduleNext, which arm is.
  void rearm(ndn::Scheduler& scheduler, ArmTimer arm) {
    auto& timer = timerOf(scheduler);
    std::uint64_t count = 1;
    if (const auto first = pending_.begin(); first != pending_.end() && isRunning(first->second.event)) {
      count = first->second.count;
      erase(first);
    } else if (!timer && last_ != pending_.end() && --last_->second.count == 0) {
      erase(last_);  // a timer was cancelled, which removes the last event
    }
    timer.reset();
    (scheduler.*arm)();
    if (!timer) {
      last_ = pending_.end();
      return;
    }
    const ns3::EventId event = *timer;
    if (last_ != pending_.end() && last_->first.first == event.GetTs() && lastUid_ + 1 == event.GetUid()) {
      ns3::Simulator::Remove(event);
      last_->second.count += count;
    } else {
      last_ = pending_.emplace(Place{event.GetTs(), event.GetUid()}, Run{event, count}).first;
    }
    lastUid_ = event.GetUid();
    // The scheduler must not remove an event that stands for others too.
    timer = last_->second.count > 1 ? ns3::EventId() : last_->second.event;
  }

 private:
  using Place = std::pair<std::uint64_t, std::uint32_t>;  // in ns-3's queue
  struct Run {
    ns3::EventId event;
    std::uint64_t count;
  };
  using Runs = std::map<Place, Run>;

  static bool isRunning(const ns3::EventId& event) {
    return !event.PeekEventImpl()->IsCancelled() && event.IsExpired();
  }
  void erase(Runs::iterator run) {
    if (run == last_) last_ = pending_.end();
    pending_.erase(run);
  }

  Runs pending_;
  Runs::iterator last_ = pending_.end();
  std::uint32_t lastUid_ = 0;
};

Spares* spares = nullptr;
bool frozen = false;

void forgetSpares() { delete std::exchange(spares, nullptr); }

// Other schedulers belong to applications, and a spare event could outlive one.
bool armInOrder(ndn::Scheduler& scheduler, ArmTimer arm, bool stock) {
  if (&scheduler != &nfd::getScheduler()) return false;
  if (frozen) return true;
  if (stock) return false;
  if (!spares) {
    spares = new Spares;
    ns3::Simulator::ScheduleDestroy(&forgetSpares);
  }
  spares->rearm(scheduler, arm);
  return true;
}

[[maybe_unused]] const bool hooked = (armOtherwise = &armInOrder, true);

}  // namespace

void StaleTimers::stored(ObjectId object, const nfd::cs::Entry& entry) {
  removed(object);
  if (entry.isUnsolicited()) return;
  entries_[object] = nfd::getScheduler().schedule(entry.getData().getFreshnessPeriod(), [] {});
}

void StaleTimers::removed(ObjectId object) {
  if (const auto timer = entries_.extract(object)) timer.mapped().cancel();
}

void StaleTimers::managed(const ndn::Data& data) {
  managed_.push_back(nfd::getScheduler().schedule(data.getFreshnessPeriod(), [] {}));
}

void StaleTimers::keepManaged(std::size_t room) {
  for (; managed_.size() > room; managed_.pop_front()) managed_.front().cancel();
}

void keepingTimerOrder(const std::function<void()>& cancel) {
  auto& timer = timerOf(nfd::getScheduler());
  const auto before = timer;
  timer.reset();
  frozen = true;
  cancel();
  frozen = false;
  timer = before;
}

}  // namespace decider::scenario
