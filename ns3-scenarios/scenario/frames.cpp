#include "scenario/frames.hpp"

#include <ns3/ndnSIM/ndn-cxx/lp/tlv.hpp>

#include "ndnsim/mend.hpp"
#include "scenario/delays.hpp"
#include "world/clock.hpp"

namespace decider::scenario {
namespace {

// Far more than a link has unacknowledged or half assembled at once.
constexpr std::size_t kRemembered = 1 << 16;
// NFD forgets the fragments of a packet after this long.
constexpr Nanoseconds kReassemblyTimeout = 500'000'000;

std::optional<std::uint64_t> linkField(const ndn::Block& block, std::uint32_t type) {
  if (block.type() != ndn::lp::tlv::LpPacket) return std::nullopt;
  try {
    block.parse();
    const auto field = block.find(type);
    if (field != block.elements_end()) return ndn::readNonNegativeInteger(*field);
  } catch (const ndn::tlv::Error&) {
    // NFD drops such a frame.
  }
  return std::nullopt;
}

}  // namespace

Piece pieceOf(const ndn::Block& frame) {
  if (frame.type() != ndn::lp::tlv::LpPacket) return {bytesOf(frame)};
  Piece piece;
  piece.index = linkField(frame, ndn::lp::tlv::FragIndex).value_or(0);
  piece.whole = linkField(frame, ndn::lp::tlv::FragCount).value_or(1) == 1;
  const auto fragment = frame.find(ndn::lp::tlv::Fragment);
  const bool isNack = frame.find(ndn::lp::tlv::Nack) != frame.elements_end();
  if (piece.index == 0 && !isNack && fragment != frame.elements_end()) {
    piece.start = {reinterpret_cast<const char*>(fragment->value()), fragment->value_size()};
  }
  return piece;
}

Frame Frames::leaving(const Transport& from, const ndn::Block& block, const std::optional<Mark>& inHand) {
  const auto attempt = linkField(block, ndn::lp::tlv::TxSequence);
  if (!attempt) return {inHand.value_or(Mark{}), &from};
  auto& sent = ends_[&from].sent;
  // NFD's numbers start at -1, and the map has to drop the oldest first.
  const auto before = !inHand && resending ? sent.find(*resending + 1) : sent.end();
  const Mark mark = before != sent.end() ? before->second : inHand.value_or(Mark{});
  if (sent.size() == kRemembered) sent.erase(sent.begin());
  sent[*attempt + 1] = mark;
  return {mark, &from};
}

// On a shared medium NFD may join fragments of different senders. The packet then
// has the first fragment's name, so it gets that one's mark.
Frame Frames::arriving(const Transport& at, const ndn::Block& block, const Frame& frame) {
  const auto count = linkField(block, ndn::lp::tlv::FragCount);
  const auto sequence = count ? linkField(block, ndn::lp::tlv::Sequence) : std::nullopt;
  if (!sequence) return frame;
  const std::uint64_t index = linkField(block, ndn::lp::tlv::FragIndex).value_or(0);
  End& end = ends_[&at];
  end.last = *sequence + 1 - index;
  auto first = end.firsts.find(*end.last);
  if (first != end.firsts.end() && now() - first->second.time < kReassemblyTimeout) {
    first->second.time = now();
    return first->second.frame;
  }
  if (index == 0) {
    if (end.firsts.size() == kRemembered) end.firsts.erase(end.firsts.begin());
    end.firsts[*end.last] = {frame, now()};
  }
  return frame;
}

void Frames::completed(const Transport& at) {
  if (const auto end = ends_.find(&at); end != ends_.end() && end->second.last) {
    end->second.firsts.erase(*std::exchange(end->second.last, std::nullopt));
  }
}

}  // namespace decider::scenario
