// Runs our code before and after NFD's pipelines, or instead of them.
//
// A provisional store has to be settled before NFD looks into it, and a notice
// must not enter the forwarder at all. A face's signals offer no place ahead of the
// forwarder, which connects first. So we wrap the forwarder's handler where it
// stands in the signal's list.
#pragma once

#include "ndnsim/nfd.hpp"

namespace decider {
namespace detail {

using InterestSignal = ndn::util::Signal<nfd::face::LinkService, ndn::Interest, nfd::EndpointId>;
using DataSignal = ndn::util::Signal<nfd::face::LinkService, ndn::Data, nfd::EndpointId>;

auto& slotsOf(InterestSignal& signal);
auto& slotsOf(DataSignal& signal);

// The list is private, and an explicit instantiation may name private members.
template <typename Signal, auto Slots>
struct Expose {
  friend auto& slotsOf(Signal& signal) { return signal.*Slots; }
};
template struct Expose<InterestSignal, &InterestSignal::m_slots>;
template struct Expose<DataSignal, &DataSignal::m_slots>;

}  // namespace detail

// around receives each packet, and a function that runs NFD's pipeline on it.
template <typename Signal, typename Around>
void intercept(Signal& signal, Around around) {
  // The forwarder does not listen to the face that stands for its store.
  if (detail::slotsOf(signal).empty()) return;
  auto& handler = detail::slotsOf(signal).front().handler;
  handler = [pipeline = std::move(handler), around](const auto& packet, const nfd::EndpointId& endpoint) {
    around(packet, [&] { pipeline(packet, endpoint); });
  };
}

}  // namespace decider
