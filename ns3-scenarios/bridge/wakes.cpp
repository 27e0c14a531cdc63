#include "bridge/wakes.hpp"

#include <ns3/default-simulator-impl.h>
#include <ns3/scheduler.h>
#include <ns3/simulator.h>

#include <functional>
#include <typeinfo>

namespace decider {
namespace {

// Looking further costs more where timers act than it saves where they do not.
constexpr std::size_t kMaxUpcoming = 32;

ns3::Scheduler& queueOf(ns3::DefaultSimulatorImpl& simulator);

// The queue is private, and an explicit instantiation may name private members.
template <auto Queue>
struct Expose {
  friend ns3::Scheduler& queueOf(ns3::DefaultSimulatorImpl& simulator) { return *(simulator.*Queue); }
};
template struct Expose<&ns3::DefaultSimulatorImpl::m_events>;

class Wake final : public ns3::EventImpl {
 public:
  Wake(Client& client, Timer timer) : client_(client), timer_(timer) {}

 private:
  void Notify() override {
    client_.timer(timer_.tag, client_.mayRunAhead() ? upcoming() : std::vector<Timer>());
  }

  // A queue shows only its first event. Each goes back with its key, and so to its place.
  static std::vector<Timer> upcoming() {
    std::vector<Timer> timers;
    if (!eventQueue()) return timers;
    ns3::Scheduler& queue = *eventQueue();
    std::array<ns3::Scheduler::Event, kMaxUpcoming> taken;
    while (timers.size() < taken.size() && !queue.IsEmpty()) {
      const ns3::Scheduler::Event next = queue.PeekNext();
      if (!isWake(*next.impl)) break;
      queue.Remove(taken[timers.size()] = next);
      timers.push_back(static_cast<const Wake*>(next.impl)->timer_);
    }
    for (std::size_t i = 0; i < timers.size(); ++i) queue.Insert(taken[i]);
    return timers;
  }

  Client& client_;
  Timer timer_;
};

}  // namespace

ns3::Scheduler* eventQueue() {
  ns3::SimulatorImpl& simulator = *ns3::Simulator::GetImplementation();
  if (typeid(simulator) != typeid(ns3::DefaultSimulatorImpl)) return nullptr;
  return &queueOf(static_cast<ns3::DefaultSimulatorImpl&>(simulator));
}

void scheduleWake(Client& client, const Action& action) {
  const ns3::Ptr<ns3::EventImpl> wake = ns3::Create<Wake>(std::ref(client), Timer{action.time, action.tag});
  ns3::Simulator::Schedule(ns3::NanoSeconds(action.time) - ns3::Simulator::Now(), wake);
}

bool isWake(const ns3::EventImpl& event) { return typeid(event) == typeid(Wake); }

}  // namespace decider
