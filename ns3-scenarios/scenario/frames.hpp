// Follows marks through NDN's link protocol, which may cut a packet into fragments
// and send each of them again later.
#pragma once

#include <map>
#include <string_view>
#include <unordered_map>

#include "scenario/marks.hpp"

namespace decider::scenario {

// The part of a packet that a frame holds.
struct Piece {
  std::string_view start;  // empty unless it is the start of an Interest or a Data
  std::uint64_t index = 0;
  bool whole = true;
};

Piece pieceOf(const ndn::Block& frame);

class Frames {
 public:
  // Returns what a frame is to bear. inHand is the mark of the packet that the link
  // service is sending, or nothing if the service sends by itself.
  Frame leaving(const Transport& from, const ndn::Block& block, const std::optional<Mark>& inHand);
  // Returns what the packet bears, if this frame completes one.
  Frame arriving(const Transport& at, const ndn::Block& block, const Frame& frame);
  // The packet of the last frame to arrive here is whole.
  void completed(const Transport& at);

 private:
  struct First {
    Frame frame;
    Nanoseconds time;
  };
  struct End {
    std::map<std::uint64_t, Mark> sent;     // by TxSequence
    std::map<std::uint64_t, First> firsts;  // of unfinished packets, by sequence number
    std::optional<std::uint64_t> last;
  };
  std::unordered_map<const Transport*, End> ends_;
};

}  // namespace decider::scenario
