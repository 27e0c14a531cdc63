#include "scenario/relay.hpp"

#include "ndnsim/meanwhile.hpp"
#include "world/clock.hpp"

namespace decider::scenario {

// Returns whether the next step took it during the call.
bool Relay::offer(Hand*& place, Hand hand, const Call& call) {
  const Meanwhile<Hand*> offered(place, &hand);
  call();
  return hand.taken;
}

void Relay::sendPacket(const Transport& from, const ndn::Block* wire, const Mark& mark, const Call& call) {
  const Frame frame{mark, &from};
  const bool taken = offer(packetOut_, {&from, wire, frame}, call);
  if (!taken && wire) packetsOut_.put(from, *wire, bytesOf(*wire), frame);
}

std::optional<Mark> Relay::markOfFrame(const Transport& from, const ndn::Block& block) {
  Hand* const hand = packetOut_ && packetOut_->transport == &from ? packetOut_ : nullptr;
  if (packetsOut_.any(from) || !resumed_.empty()) {
    const Piece piece = pieceOf(block);
    const auto resumed = resumed_.find(&from);
    if (resumed != resumed_.end() && piece.index > 0) return resumed->second;
    if (resumed != resumed_.end()) resumed_.erase(resumed);
    const bool inHand = hand && hand->block && startAlike(bytesOf(*hand->block), piece.start);
    if (const auto held = inHand ? std::nullopt : packetsOut_.take(from, piece.start)) {
      if (!piece.whole) resumed_[&from] = held->mark;
      return held->mark;
    }
  }
  if (!hand) return std::nullopt;
  hand->taken = true;
  return hand->frame.mark;
}

void Relay::sendFrame(const Transport& from, const ndn::Block& block, const Call& call) {
  const Frame frame = frames_.leaving(from, block, markOfFrame(from, block));
  if (!offer(frameOut_, {&from, &block, frame}, call)) framesOut_.put(block, frame);
}

std::optional<Frame> Relay::wrap(const ndn::Block& block) {
  const bool inHand = frameOut_ && isSame(*frameOut_->block, block);
  if (const auto held = inHand ? std::nullopt : framesOut_.take(block)) return held;
  if (!frameOut_) return std::nullopt;
  frameOut_->taken = true;
  return frameOut_->frame;
}

void Relay::unwrap(const ndn::Block& block, const Frame& frame) {
  if (unwrapped_) framesIn_.put(unwrapped_->block, unwrapped_->frame);
  unwrapped_ = {block, frame, now()};
}

Frame Relay::borneBy(const ndn::Block& block) {
  const bool inHand = unwrapped_ && isSame(unwrapped_->block, block);
  if (const auto held = inHand ? std::nullopt : framesIn_.take(block)) return *held;
  if (inHand || (unwrapped_ && (unwrapped_->time == now() || bytesOf(unwrapped_->block) == bytesOf(block)))) {
    return std::exchange(unwrapped_, std::nullopt)->frame;
  }
  // Some transports copy the bytes into their ns-3 packets, and use no header.
  return framesOut_.take(block).value_or(Frame{});
}

void Relay::receiveFrame(const Transport& at, const ndn::Block& block, const Frame& borne, const Call& call) {
  const Frame frame = frames_.arriving(at, block, borne);
  if (!offer(frameIn_, {&at, &block, frame}, call)) packetsIn_.put(at, block, pieceOf(block).start, frame);
}

Frame Relay::receivePacket(const Transport& at, const ndn::Block& wire) {
  frames_.completed(at);
  Hand* const hand = frameIn_ && frameIn_->transport == &at ? frameIn_ : nullptr;
  if (packetsIn_.any(at)) {
    const Piece piece = hand ? pieceOf(*hand->block) : Piece{};
    const bool inHand = piece.whole && startAlike(piece.start, bytesOf(wire));
    const auto held = inHand ? std::nullopt : packetsIn_.take(at, bytesOf(wire));
    // A fragment that completes a packet has the mark of the first already.
    if (held && (!hand || piece.whole)) return *held;
  }
  if (!hand) return {};
  hand->taken = true;
  return hand->frame;
}

}  // namespace decider::scenario
