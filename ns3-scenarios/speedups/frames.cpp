// Nearly every frame holds a hop count and one whole packet. NFD's link service builds and reads it
// as it would any other: field by field, with several copies, past the fragmenter and the reassembler.
#include "ndnsim/original.hpp"
#include "speedups/speedups.hpp"
#include "speedups/tlv.hpp"
// These need NFD's headers before them.
#include <ns3/ndnSIM/NFD/daemon/face/generic-link-service.hpp>
#include <ns3/ndnSIM/ndn-cxx/lp/pit-token.hpp>

namespace decider::speedups {
namespace {

namespace lp = ndn::lp;
using nfd::face::GenericLinkService;

// More than the fields of such a frame, with all the room that NFD keeps free for others.
constexpr std::size_t kMargin = 80;
constexpr std::size_t kHopCountField = 3;

bool isCongested(const GenericLinkService& service, ndn::time::steady_clock::time_point nextMark) {
  if (!service.getOptions().allowCongestionMarking) return false;
  const ssize_t queued = const_cast<nfd::face::Transport*>(service.getTransport())->getSendQueueLength();
  return nextMark != ndn::time::steady_clock::time_point::max() ||
         (queued > 0 && static_cast<std::size_t>(queued) > service.getOptions().defaultCongestionThreshold);
}

bool needsFields(const GenericLinkService::Options& options, const ndn::TagHost& packet) {
  return options.reliabilityOptions.isEnabled || options.allowLocalFields || options.enableGeoTags ||
         packet.getTag<lp::CongestionMarkTag>() || packet.getTag<lp::NonDiscoveryTag>() ||
         packet.getTag<lp::PrefixAnnouncementTag>() || packet.getTag<lp::PitToken>();
}

bool fits(const GenericLinkService& service, std::size_t bytes) {
  const ssize_t mtu = mtuOf(service);
  return bytes <= ndn::MAX_NDN_PACKET_SIZE &&
         (mtu == nfd::face::MTU_UNLIMITED || static_cast<ssize_t>(bytes + kMargin) <= mtu);
}

// Returns the frame that NFD would send, if that is of the usual kind.
template <typename Packet>
std::optional<ndn::Block> plainFrame(const GenericLinkService& service, const Packet& packet,
                                     ndn::time::steady_clock::time_point nextMark) {
  if (!on || needsFields(service.getOptions(), packet)) return std::nullopt;
  const ndn::Block& wire = packet.wireEncode();
  const auto tag = packet.template getTag<lp::HopCountTag>();
  const std::uint64_t hops = tag ? tag->get() : 0;
  if (hops > UINT8_MAX || !fits(service, wire.size()) || isCongested(service, nextMark)) return std::nullopt;

  const Head fragment = headFor(lp::tlv::Fragment, wire.size());
  const Head head = headFor(lp::tlv::LpPacket, kHopCountField + fragment.whole());
  auto buffer = std::make_shared<ndn::Buffer>(head.whole());
  std::uint8_t* to = writeHead(headFor(lp::tlv::HopCountTag, 1), writeHead(head, buffer->data()));
  *to++ = static_cast<std::uint8_t>(hops);
  std::memcpy(writeHead(fragment, to), wire.wire(), wire.size());
  std::optional<ndn::Block> frame = blockOf(head, std::move(buffer));
  frame->parse();
  return frame;
}

struct Plain {
  ndn::Block packet;
  std::uint64_t hops;
};

// Returns what a frame of the usual kind holds.
std::optional<Plain> readPlain(const ndn::Block& frame) {
  if (frame.type() != lp::tlv::LpPacket || !frame.hasWire() || frame.value_size() <= kHopCountField) {
    return std::nullopt;
  }
  const std::uint8_t* const field = &*frame.value_begin();
  if (field[0] != lp::tlv::HopCountTag || field[1] != 1) return std::nullopt;
  const std::size_t room = frame.value_size() - kHopCountField;
  const auto fragment = readHead(field + kHopCountField, room);
  if (!fragment || fragment->type != lp::tlv::Fragment || fragment->whole() != room) return std::nullopt;
  const std::uint8_t* const bytes = field + kHopCountField + fragment->size;
  const auto head = readHead(bytes, fragment->length);
  if (!head || (head->type != ndn::tlv::Interest && head->type != ndn::tlv::Data)) return std::nullopt;
  return Plain{blockOf(*head, std::make_shared<ndn::Buffer>(bytes, head->whole())), field[2]};
}

template <typename Packet>
std::shared_ptr<Packet> decode(const Plain& plain) {
  auto packet = std::make_shared<Packet>(plain.packet);
  packet->setTag(std::make_shared<lp::HopCountTag>(plain.hops + 1));
  return packet;
}

}  // namespace
}  // namespace decider::speedups

namespace fast = decider::speedups;

[[gnu::weak]] void nfd::face::GenericLinkService::doSendInterest(
    const Interest& interest DECIDER_TAKES_ENDPOINT) {
  static const auto stock = decider::originalNamed<decltype(&GenericLinkService::doSendInterest)>(
      "_ZN3nfd4face18GenericLinkService14doSendInterestERKN3ndn8InterestE" DECIDER_ENDPOINT_IN_SYMBOL);
  const auto frame = fast::plainFrame(*this, interest, m_nextMarkTime);
  if (!frame) return (this->*stock)(interest DECIDER_PASS_ENDPOINT);
  sendPacket(*frame DECIDER_PASS_ENDPOINT);
}

[[gnu::weak]] void nfd::face::GenericLinkService::doSendData(const Data& data DECIDER_TAKES_ENDPOINT) {
  static const auto stock = decider::originalNamed<decltype(&GenericLinkService::doSendData)>(
      "_ZN3nfd4face18GenericLinkService10doSendDataERKN3ndn4DataE" DECIDER_ENDPOINT_IN_SYMBOL);
  const auto frame = fast::plainFrame(*this, data, m_nextMarkTime);
  if (!frame) return (this->*stock)(data DECIDER_PASS_ENDPOINT);
  sendPacket(*frame DECIDER_PASS_ENDPOINT);
}

[[gnu::weak]] void nfd::face::GenericLinkService::doReceivePacket(const Block& packet,
                                                                  const EndpointId& endpoint) {
  static const auto stock = decider::originalNamed<decltype(&GenericLinkService::doReceivePacket)>(
      "_ZN3nfd4face18GenericLinkService15doReceivePacketERKN3ndn5BlockERKm");
  const bool mayBePlain =
      fast::on && !m_options.reliabilityOptions.isEnabled && m_options.reassemblerOptions.nMaxFragments > 0;
  const auto plain = mayBePlain ? fast::readPlain(packet) : std::nullopt;
  if (!plain) return (this->*stock)(packet, endpoint);
  try {
    if (plain->packet.type() == tlv::Interest) {
      receiveInterest(*fast::decode<Interest>(*plain), endpoint);
    } else {
      receiveData(*fast::decode<Data>(*plain), endpoint);
    }
  } catch (const tlv::Error&) {
    ++nInNetInvalid;
  }
}
