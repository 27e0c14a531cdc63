// ns-3 keeps its events in a tree. Most are due within a few others, and for those a short sorted
// list is faster. The order is that of the events' keys, as in every queue of ns-3.
#include <ns3/map-scheduler.h>
#include <ns3/object-factory.h>
#include <ns3/simulator.h>

#include <algorithm>
#include <set>
#include <typeinfo>
#include <vector>

#include "bridge/wakes.hpp"
#include "speedups/speedups.hpp"

namespace decider::speedups {
namespace {

class EventQueue final : public ns3::Scheduler {
 public:
  static ns3::TypeId GetTypeId() {
    static const ns3::TypeId id =
        ns3::TypeId("decider::EventQueue").SetParent<ns3::Scheduler>().AddConstructor<EventQueue>();
    return id;
  }

  void Insert(const Event& event) override {
    if (isFar(event)) {
      far_.insert(event);
      return;
    }
    near_.push_back(event);
    auto place = near_.end() - 1;
    for (; place != near_.begin() && place[-1] < event; --place) *place = place[-1];
    *place = event;
    if (near_.size() > kMostNear) spill();
  }

  bool IsEmpty() const override { return near_.empty(); }
  Event PeekNext() const override { return near_.back(); }

  Event RemoveNext() override {
    const Event next = near_.back();
    near_.pop_back();
    if (near_.empty()) refill();
    return next;
  }

  void Remove(const Event& event) override {
    if (isFar(event)) {
      far_.erase(event);
      return;
    }
    const auto place = std::find_if(near_.rbegin(), near_.rend(),
                                    [&](const Event& e) { return e.key.m_uid == event.key.m_uid; });
    if (place != near_.rend()) near_.erase(place.base() - 1);
    if (near_.empty()) refill();
  }

 private:
  static constexpr std::size_t kMostNear = 64;

  bool isFar(const Event& event) const { return !far_.empty() && !(event < *far_.begin()); }

  void spill() {
    const auto kept = near_.begin() + kMostNear / 4;
    for (auto event = near_.begin(); event != kept; ++event) far_.insert(far_.begin(), *event);
    near_.erase(near_.begin(), kept);
  }

  void refill() {
    while (near_.size() < kMostNear / 2 && !far_.empty()) {
      near_.push_back(*far_.begin());
      far_.erase(far_.begin());
    }
    std::reverse(near_.begin(), near_.end());
  }

  // The next event is last. All are due before those of far_, which is empty if this is.
  std::vector<Event> near_;
  std::set<Event> far_;
};

}  // namespace

void replaceEventQueue() {
  const ns3::Scheduler* const queue = eventQueue();
  if (!queue || typeid(*queue) != typeid(ns3::MapScheduler)) return;
  ns3::ObjectFactory factory;
  factory.SetTypeId(EventQueue::GetTypeId());
  ns3::Simulator::SetScheduler(factory);
}

}  // namespace decider::speedups
