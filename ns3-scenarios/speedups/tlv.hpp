// NDN's type-length-value encoding in its usual forms: types of one byte, lengths of one or three.
#pragma once

#include <algorithm>
#include <cstring>
#include <optional>

#include "ndnsim/nfd.hpp"

namespace decider::speedups {

// The first byte of a number of three bytes.
constexpr std::uint8_t kLongNumber = 253;
constexpr std::size_t kLongestHead = 4;

// An element's type and length.
struct Head {
  std::uint32_t type;
  std::size_t size, length;  // of the head itself, and of the value

  std::size_t whole() const { return size + length; }
};

// Returns nothing for another form, or if the element does not fit into the room.
inline std::optional<Head> readHead(const std::uint8_t* bytes, std::size_t room) {
  if (room < 2 || bytes[0] == 0 || bytes[0] >= kLongNumber || bytes[1] > kLongNumber) return std::nullopt;
  Head head{bytes[0], 2, bytes[1]};
  if (bytes[1] == kLongNumber) {
    if (room < kLongestHead) return std::nullopt;
    head = {bytes[0], kLongestHead, std::size_t{bytes[2]} << 8 | bytes[3]};
    if (head.length < kLongNumber) return std::nullopt;
  }
  if (head.whole() > room) return std::nullopt;
  return head;
}

inline Head headFor(std::uint32_t type, std::size_t length) {
  return {type, length < kLongNumber ? 2 : kLongestHead, length};
}

// Returns where the value goes.
inline std::uint8_t* writeHead(const Head& head, std::uint8_t* to) {
  *to++ = static_cast<std::uint8_t>(head.type);
  if (head.size == kLongestHead) {
    *to++ = kLongNumber;
    *to++ = static_cast<std::uint8_t>(head.length >> 8);
  }
  *to++ = static_cast<std::uint8_t>(head.length);
  return to;
}

// The element that fills the buffer.
inline ndn::Block blockOf(const Head& head, ndn::ConstBufferPtr buffer) {
  const auto begin = buffer->begin(), end = buffer->end();
  return ndn::Block(std::move(buffer), head.type, begin, end, begin + head.size, end);
}

}  // namespace decider::speedups
