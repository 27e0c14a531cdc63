#include "scenario/delays.hpp"

#include "world/clock.hpp"

namespace decider::scenario {
namespace {

// Nothing tells a packet that is held from one that was dropped. These bound the latter.
// The server remembers a packet no longer either.
constexpr Nanoseconds kLongestHold = 20'000'000'000;
constexpr std::size_t kMostHeld = 1 << 16;

bool isForgotten(Nanoseconds since, std::size_t held) {
  return held >= kMostHeld || now() - since > kLongestHold;
}

}  // namespace

std::string_view bytesOf(const ndn::Block& block) {
  if (!block.hasWire()) return {};
  return {reinterpret_cast<const char*>(&*block.begin()), block.size()};
}

bool startAlike(std::string_view a, std::string_view b) {
  const std::size_t shorter = std::min(a.size(), b.size());
  return shorter > 0 && a.substr(0, shorter) == b.substr(0, shorter);
}

void HeldFrames::put(const ndn::Block& block, const Frame& frame) {
  while (!queue_.empty() && isForgotten(queue_.front().since, queue_.size())) {
    auto oldest = byBytes_.equal_range(bytesOf(queue_.front().block)).first;
    while (oldest->second != queue_.begin()) ++oldest;
    remove(oldest);
  }
  const auto held = queue_.insert(queue_.end(), {block, frame, now()});
  byBytes_.emplace(bytesOf(held->block), held);
}

std::optional<Frame> HeldFrames::take(const ndn::Block& block) {
  if (queue_.empty()) return std::nullopt;
  const auto [first, last] = byBytes_.equal_range(bytesOf(block));
  if (first == last) return std::nullopt;
  bool onePacket = true;
  for (auto place = first; place != last; ++place) {
    const Held& held = *place->second;
    if (isSame(held.block, block)) return remove(place);
    const Frame& other = first->second->frame;
    onePacket &= held.frame.from == other.from && held.frame.mark.tag == other.mark.tag;
  }
  if (!onePacket) return std::nullopt;
  return remove(first);
}

Frame HeldFrames::remove(Index::iterator place) {
  const Queue::iterator held = place->second;
  const Frame frame = held->frame;
  byBytes_.erase(place);
  queue_.erase(held);
  return frame;
}

void HeldPackets::put(const Transport& at, const ndn::Block& block, std::string_view bytes,
                      const Frame& frame) {
  if (bytes.empty()) return;
  std::deque<Held>& queue = held_[&at];
  if (!queue.empty() && isForgotten(queue.front().since, queue.size())) queue.pop_front();
  queue.push_back({block, bytes, frame, now()});
}

std::optional<Frame> HeldPackets::take(const Transport& at, std::string_view bytes) {
  const auto place = held_.find(&at);
  if (place == held_.end()) return std::nullopt;
  std::deque<Held>& queue = place->second;
  while (!queue.empty() && isForgotten(queue.front().since, 0)) queue.pop_front();
  std::optional<Frame> frame;
  const auto held =
      std::find_if(queue.begin(), queue.end(), [bytes](const Held& h) { return startAlike(h.bytes, bytes); });
  if (held != queue.end()) {
    frame = held->frame;
    queue.erase(held);
  }
  if (queue.empty()) held_.erase(place);
  return frame;
}

}  // namespace decider::scenario
