// What travels with a scenario's packets, adding nothing to their size.
#pragma once

#include <algorithm>

#include "bridge/vocabulary.hpp"
#include "ndnsim/release.hpp"

namespace decider::scenario {

using nfd::face::Transport;

// Rides on an Interest or a Data inside a node, so it survives any delay there.
struct Mark {
  Tag tag = 0;
  // A pushed copy's last fresh instant, or -1.
  Nanoseconds freshUntil = -1;
  // The only node on a shared medium that is to take the packet; -1 for all.
  NodeId to = -1;
  // The object that the server knows the packet as, if not by its own name; or -1.
  ObjectId shown = -1;
  // For an Interest from before Install: its place in the journal; else -1.
  std::int32_t early = -1;
  // For Data: we have followed it all the way from an application, a store or a push.
  bool sourced = false;
};

// Rides on each frame of a packet on a link.
struct Frame {
  static constexpr char kTagName[] = "decider::Frame";
  Mark mark;
  const Transport* from = nullptr;  // null if the frame bore nothing
};

using MarkTag = ndn::SimpleTag<Mark, 0x64656369>;

inline Mark markOf(const ndn::TagHost& packet) {
  const auto tag = packet.getTag<MarkTag>();
  return tag ? tag->get() : Mark{};
}

inline void setMark(const ndn::TagHost& packet, const Mark& mark) {
  packet.setTag(std::make_shared<MarkTag>(mark));
}

inline bool isLocal(const Transport& transport) { return transport.getScope() == ndn::nfd::FACE_SCOPE_LOCAL; }

// A lifetime or a FreshnessPeriod. NDN allows longer ones than nanoseconds can hold.
inline Nanoseconds lengthOf(ndn::time::milliseconds period) {
  constexpr std::int64_t kCentury = std::int64_t{100} * 365 * 24 * 3600 * 1000;
  return std::clamp<std::int64_t>(period.count(), 0, kCentury) * 1'000'000;
}

}  // namespace decider::scenario
