// ndnSIM reads each packet out of ns-3's buffer a byte at a time, through a stream.
#include "ndnsim/original.hpp"
#include "speedups/speedups.hpp"
#include "speedups/tlv.hpp"
// This needs NFD's headers before it.
#include <ns3/ndnSIM/model/ndn-block-header.hpp>

namespace decider::speedups {
namespace {

// ns3::Buffer::Iterator::Read takes single bytes too, since a buffer may have a gap of zeros that it does not
// store.
struct Span {
  const std::uint8_t* data;
  std::uint32_t gapStart, gapEnd, current;
};

Span spanOf(const ns3::Buffer::Iterator& at);

// An explicit instantiation may name private members.
template <auto Data, auto GapStart, auto GapEnd, auto Current>
struct Expose {
  friend Span spanOf(const ns3::Buffer::Iterator& at) {
    return {at.*Data, at.*GapStart, at.*GapEnd, at.*Current};
  }
};
using Iterator = ns3::Buffer::Iterator;
template struct Expose<&Iterator::m_data, &Iterator::m_zeroStart, &Iterator::m_zeroEnd, &Iterator::m_current>;

std::optional<ndn::Block> readBlock(const Iterator& at) {
  const Span span = spanOf(at);
  std::size_t room = at.GetRemainingSize();
  if (span.gapStart != span.gapEnd) {
    if (span.current >= span.gapStart) return std::nullopt;
    room = std::min<std::size_t>(room, span.gapStart - span.current);
  }
  const std::uint8_t* const bytes = span.data + span.current;
  const auto head = readHead(bytes, std::min(room, ndn::MAX_NDN_PACKET_SIZE));
  if (!head) return std::nullopt;
  return blockOf(*head, std::make_shared<ndn::Buffer>(bytes, head->whole()));
}

}  // namespace
}  // namespace decider::speedups

[[gnu::weak]] std::uint32_t ns3::ndn::BlockHeader::Deserialize(ns3::Buffer::Iterator start) {
  auto block = decider::speedups::on ? decider::speedups::readBlock(start) : std::nullopt;
  if (block) {
    m_block = std::move(*block);
    return static_cast<std::uint32_t>(m_block.size());
  }
  static const auto stock = decider::originalNamed<decltype(&BlockHeader::Deserialize)>(
      "_ZN3ns33ndn11BlockHeader11DeserializeENS_6Buffer8IteratorE");
  return (this->*stock)(start);
}
