// Our own simulator: builds whatever world the server describes, and runs it.
#include <algorithm>

#include "bridge/wakes.hpp"
#include "world/apps.hpp"
#include "world/clock.hpp"

namespace decider {
namespace {

constexpr Nanoseconds kPulsePeriod = 1'000'000'000;
constexpr Nanoseconds kLongestPulsePeriod = 86'400 * kPulsePeriod;

// Pulses ever more rarely while nothing else happens, so that a trace's idle years cost nothing.
void keepPulsing(Client& client, Nanoseconds period) {
  at(now() + period, [&client, period, before = ns3::Simulator::GetEventCount()] {
    client.pulse();
    const bool idle = ns3::Simulator::GetEventCount() - before <= 1;
    keepPulsing(client, idle ? std::min(2 * period, kLongestPulsePeriod) : kPulsePeriod);
  });
}

}  // namespace
}  // namespace decider

int main() {
  using namespace decider;

  Client client(kEngineName, nullptr);
  if (!client.welcome().world) fail("the server sent no world; this program is started by `decider run`");
  const World& world = *client.welcome().world;
  client.now = now;

  ns3::NodeContainer nodes;
  nodes.Create(static_cast<std::uint32_t>(world.stores.size()));
  Links links;
  const auto stack = makeStack(client, nodes, links);
  for (const Link& link : world.links) {
    links.build(link, nodes, world);
    client.pulse();
  }
  stack->connect();
  Apps apps(client, *stack);

  // An Interest that leaves may be an event that has to be answered.
  const auto choose = [&](const Action& action) {
    stack->choose(action);
    client.proceed();
  };
  client.onRemoved = [&](const Copy& copy) { stack->remove(copy); };
  client.onAction = [&](const Action& action) {
    switch (action.kind) {
      case Action::Release:
        stack->release(action);
        return client.proceed();
      case Action::Forward:
      case Action::Discard:
      case Action::Nack:
        return choose(action);
      case Action::Recall:
        return at(action.time, [&choose, action] { choose(action); });
      case Action::Send:
        return stack->send(action);
      case Action::Fetch:
        return apps.fetch(action);
      case Action::Ask:
        return apps.ask(action);
      case Action::Supply:
        return apps.supply(action);
      case Action::Store:
        return stack->store(action);
      case Action::Route:
        return stack->reroute(action);
      case Action::Wake:
        return scheduleWake(client, action);
      case Action::LinkDown:
      case Action::LinkUp:
        return links.setDown(action.face, action.kind == Action::LinkDown);
      case Action::Contact:
        links.setContact(action.face, action.time);
        return stack->followContact(action.face);
      case Action::ResetCounts:
        return links.resetCounts();
      default:
        return;
    }
  };
  client.proceed();
  apps.start();
  keepPulsing(client, kPulsePeriod);
  ns3::Simulator::Run();

  client.settle();
  stack->reportStores();
  client.finish(links.counts(), stack->nativeHits());
  ns3::Simulator::Destroy();
}
