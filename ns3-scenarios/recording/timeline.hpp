// ns-3's queue of events, with the time at which each was scheduled. Of two events at one
// instant the older runs first, so a twin needs that time to put them in ndnSIM's order.
#pragma once

#include <ns3/scheduler.h>

#include <functional>
#include <map>

#include "world/clock.hpp"

namespace decider::recording {

// In place of a time: scheduled before Decider took over, and done as it did.
constexpr Nanoseconds kBeforehand = -2, kAtTakeover = -1;

class Timeline : public ns3::Scheduler {
 public:
  // Hears of each event just before it runs, while the clock still shows the last one's time.
  using Watcher = std::function<void(const Event&, Nanoseconds scheduled)>;

  static ns3::TypeId GetTypeId() {
    static const ns3::TypeId id =
        ns3::TypeId("decider::Timeline").SetParent<ns3::Scheduler>().AddConstructor<Timeline>();
    return id;
  }

  // Takes the place of the simulator's queue, and keeps the order of its events.
  static void install(Watcher watcher) {
    ns3::ObjectFactory factory;
    factory.SetTypeId(GetTypeId());
    ns3::Simulator::SetScheduler(factory);
    watcher_ = std::move(watcher);
  }

  void Insert(const Event& event) override {
    events_.emplace(event.key, Waiting{event.impl, watcher_ ? now() : kBeforehand});
  }
  bool IsEmpty() const override { return events_.empty(); }
  Event PeekNext() const override { return {events_.begin()->second.impl, events_.begin()->first}; }
  Event RemoveNext() override {
    const Event next = PeekNext();
    const Nanoseconds scheduled = events_.begin()->second.scheduled;
    events_.erase(events_.begin());
    if (watcher_) watcher_(next, scheduled);
    return next;
  }
  void Remove(const Event& event) override { events_.erase(event.key); }

 private:
  struct Waiting {
    ns3::EventImpl* impl;
    Nanoseconds scheduled;
  };

  std::map<EventKey, Waiting> events_;
  // Never destroyed, since the simulator may be emptied while the program exits.
  static inline Watcher& watcher_ = *new Watcher;
};

}  // namespace decider::recording
