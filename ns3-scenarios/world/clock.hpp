// ns-3's scheduler in the bridge's units.
#pragma once

#include <ns3/simulator.h>

#include <utility>

#include "bridge/protocol.hpp"

namespace decider {

inline Nanoseconds now() { return ns3::Simulator::Now().GetNanoSeconds(); }

// Calls f at the time, after everything already scheduled for it.
template <typename F>
void at(Nanoseconds time, F f) {
  struct Call : ns3::EventImpl {
    explicit Call(F f) : f(std::move(f)) {}
    void Notify() override { f(); }
    F f;
  };
  const ns3::Ptr<ns3::EventImpl> call = ns3::Create<Call>(std::move(f));
  ns3::Simulator::Schedule(ns3::NanoSeconds(time - now()), call);
}

// Calls f once a period, for ever.
template <typename F>
void every(Nanoseconds period, F f) {
  at(now() + period, [period, f] {
    f();
    every(period, f);
  });
}

}  // namespace decider
