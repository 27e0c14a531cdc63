// Acts on a PIT entry through the protected functions of its forwarding strategy, so that
// the forwarder's own outgoing pipelines run, with whatever a user has made of them.
#pragma once

#include <type_traits>

#include "bridge/connection.hpp"
#include "ndnsim/pending.hpp"

namespace decider {

class AsStrategy : nfd::fw::Strategy {
 public:
  using Strategy = nfd::fw::Strategy;

#if DECIDER_NDNSIM == 28
  static void send(Strategy& s, const ndn::Interest& interest, nfd::Face& to, const PitEntry& entry) {
    call(s, &AsStrategy::sendInterest, entry, nfd::FaceEndpoint(to, 0), interest);
  }
  static void refuse(Strategy& s, const ndn::lp::NackHeader& why, nfd::Face& to, const PitEntry& entry) {
    call(s, &AsStrategy::sendNack, entry, nfd::FaceEndpoint(to, 0), why);
  }
#else
  static void send(Strategy& s, const ndn::Interest& interest, nfd::Face& to, const PitEntry& entry) {
    call(s, &AsStrategy::sendInterest, interest, to, entry);
  }
  static void refuse(Strategy& s, const ndn::lp::NackHeader& why, nfd::Face& to, const PitEntry& entry) {
    call(s, &AsStrategy::sendNack, why, to, entry);
  }
#endif

  static void close(Strategy& s, const PitEntry& entry) {
    call(s, &AsStrategy::rejectPendingInterest, entry);
  }

  static const nfd::fib::Entry& routes(const Strategy& s, const nfd::pit::Entry& entry) {
    return (s.*&AsStrategy::lookupFib)(entry);
  }

 private:
  // A tree that has changed a signature still compiles, and runs all strategies that do not forward.
  template <typename Member, typename... Arguments>
  static void call(Strategy& s, Member member, Arguments&&... arguments) {
    if constexpr (std::is_invocable_v<Member, Strategy&, Arguments...>) {
      (s.*member)(arguments...);
    } else {
      fail(
          "the strategy forwards Interests, but this ndnSIM has changed the functions of nfd::fw::Strategy "
          "that send");
    }
  }
};

}  // namespace decider
