// Keeps the marks of packets that a scenario's own transport or link service holds for a
// while. Those hand on only bytes, so the bytes are how a packet is known again.
#pragma once

#include <deque>
#include <list>
#include <string_view>
#include <unordered_map>

#include "scenario/marks.hpp"

namespace decider::scenario {

std::string_view bytesOf(const ndn::Block& block);

// Whether one is the other, or a copy that shares its memory.
inline bool isSame(const ndn::Block& a, const ndn::Block& b) {
  return bytesOf(a).data() == bytesOf(b).data();
}

// The frames that all transports hold in one direction.
class HeldFrames {
 public:
  void put(const ndn::Block& block, const Frame& frame);
  // Finds the block itself, or else equal bytes that can have been only one packet.
  std::optional<Frame> take(const ndn::Block& block);

 private:
  struct Held {
    ndn::Block block;
    Frame frame;
    Nanoseconds since;
  };
  using Queue = std::list<Held>;
  using Index = std::unordered_multimap<std::string_view, Queue::iterator>;

  Frame remove(Index::iterator place);

  Queue queue_;
  Index byBytes_;
};

// The Interests and Data that link services hold in one direction.
class HeldPackets {
 public:
  bool any(const Transport& at) const { return !held_.empty() && held_.count(&at) != 0; }
  // The bytes lie in the block. They may be only the start of the packet.
  void put(const Transport& at, const ndn::Block& block, std::string_view bytes, const Frame& frame);
  // Finds the oldest that starts as these bytes do.
  std::optional<Frame> take(const Transport& at, std::string_view bytes);

 private:
  struct Held {
    ndn::Block block;
    std::string_view bytes;
    Frame frame;
    Nanoseconds since;
  };
  std::unordered_map<const Transport*, std::deque<Held>> held_;
};

// Whether the shorter is the start of the longer, and is not empty.
bool startAlike(std::string_view a, std::string_view b);

}  // namespace decider::scenario
