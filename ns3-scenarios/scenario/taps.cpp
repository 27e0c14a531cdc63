#include "scenario/taps.hpp"

#include <cstring>
#include <ns3/ndnSIM/model/ndn-block-header.hpp>
#include <unordered_map>

#include "ndnsim/original.hpp"
#include "scenario/journal.hpp"
#include "scenario/relay.hpp"
#include "world/clock.hpp"
#include "world/value_tag.hpp"

namespace decider::scenario {
namespace {

std::optional<Listener*> chosen;
bool sawStack = false;

Listener* listener() {
  if (chosen) return *chosen;
  return now() == 0 ? &journal() : nullptr;
}

Relay& relay() {
  static Relay& only = *new Relay;
  return only;
}

void sendOnLink(const Transport& from, const ndn::Block* wire, const Mark& mark, Sent kind,
                const Relay::Call& send) {
  Listener* const l = listener();
  if (!l) return send();
  l->onSent(from, kind);
  relay().sendPacket(from, wire, mark, send);
}

// What the packet that a link service has decoded bore; nothing if an application made it.
template <typename Packet>
std::optional<Frame> frameOf(const Transport& at, const Packet& packet) {
  if (isLocal(at)) return std::nullopt;
  return relay().receivePacket(at, packet.wireEncode());
}

const ndn::Block* blockOf(const ns3::Header& header) {
  if (typeid(header) != typeid(ns3::ndn::BlockHeader)) return nullptr;
  return &static_cast<const ns3::ndn::BlockHeader&>(header).getBlock();
}

Frame frameOf(const ns3::Packet& packet) {
  ValueTag<Frame> tag;
  packet.FindFirstMatchingByteTag(tag);
  return tag.value;
}

// ndnSIM's helpers fetch forwarders all the time, and leave their stores alone.
bool isStockCaller(void* address) {
  static auto& known = *new std::unordered_map<void*, bool>;
  const auto [place, fresh] = known.emplace(address, false);
  if (Dl_info info; fresh && dladdr(address, &info) && info.dli_sname) {
    for (const char* helper : {"9FibHelper", "19GlobalRoutingHelper", "24NetworkRegionTableHelper"}) {
      place->second |= std::strstr(info.dli_sname, (std::string("N3ns33ndn") + helper).c_str()) != nullptr;
    }
  }
  return place->second;
}

}  // namespace

void listen(Listener* listener) { chosen = listener; }

bool tapsWork() { return sawStack; }

void setPolicyAsNfd(nfd::Cs& cs, std::unique_ptr<nfd::cs::Policy> policy) {
  static const auto set = original(&nfd::Cs::setPolicy);
  (cs.*set)(std::move(policy));
}

}  // namespace decider::scenario

namespace tap = decider::scenario;

void nfd::cs::Cs::setPolicy(unique_ptr<Policy> policy) {
  tap::sawStack = true;
  if (auto* const l = tap::listener()) return l->onPolicy(*this, std::move(policy));
  tap::setPolicyAsNfd(*this, std::move(policy));
}

std::shared_ptr<nfd::Forwarder> ns3::ndn::L3Protocol::getForwarder() {
  if (auto* const l = tap::listener(); l && !tap::isStockCaller(__builtin_return_address(0))) l->onLook();
  return decider::forwarderOf(*this);
}

void nfd::face::LinkService::sendInterest(const Interest& interest DECIDER_TAKES_ENDPOINT) {
  static const auto next = decider::original(&LinkService::sendInterest);
  const auto send = [&] { (this->*next)(interest DECIDER_PASS_ENDPOINT); };
  if (auto* const l = tap::listener()) l->onLeaving(interest);
  if (tap::isLocal(*m_transport)) return send();
  tap::sendOnLink(*m_transport, &interest.wireEncode(), tap::markOf(interest), tap::Sent::Interest,
                  std::cref(send));
}

void nfd::face::LinkService::sendData(const Data& data DECIDER_TAKES_ENDPOINT) {
  static const auto next = decider::original(&LinkService::sendData);
  const auto send = [&] { (this->*next)(data DECIDER_PASS_ENDPOINT); };
  auto* const l = tap::listener();
  if (l && !l->onLeaving(*m_transport, data)) return;
  if (!tap::isLocal(*m_transport)) {
    return tap::sendOnLink(*m_transport, &data.wireEncode(), tap::markOf(data), tap::Sent::Data,
                           std::cref(send));
  }
  if (l) l->onDelivered(*m_transport, data);
  send();
}

void nfd::face::LinkService::sendNack(const lp::Nack& nack DECIDER_TAKES_ENDPOINT) {
  static const auto next = decider::original(&LinkService::sendNack);
  const auto send = [&] { (this->*next)(nack DECIDER_PASS_ENDPOINT); };
  if (!tap::isLocal(*m_transport)) {
    return tap::sendOnLink(*m_transport, nullptr, {}, tap::Sent::Nack, std::cref(send));
  }
  if (auto* const l = tap::listener()) l->onRefused(*m_transport, nack.getInterest());
  send();
}

void nfd::face::LinkService::receiveInterest(const Interest& interest, const EndpointId& endpoint) {
  static const auto next = decider::original(&LinkService::receiveInterest);
  const auto pipeline = [&] { (this->*next)(interest, endpoint); };
  auto* const l = tap::listener();
  if (!l) return pipeline();
  const auto frame = tap::frameOf(*m_transport, interest);
  l->onInterest(*m_transport, interest, frame ? &*frame : nullptr, std::cref(pipeline));
}

void nfd::face::LinkService::receiveData(const Data& data, const EndpointId& endpoint) {
  static const auto next = decider::original(&LinkService::receiveData);
  const auto pipeline = [&] { (this->*next)(data, endpoint); };
  auto* const l = tap::listener();
  if (!l) return pipeline();
  const auto frame = tap::frameOf(*m_transport, data);
  l->onData(*m_transport, data, frame ? &*frame : nullptr, std::cref(pipeline));
}

void nfd::face::Transport::send(const Block& packet DECIDER_TAKES_ENDPOINT) {
  static const auto next = decider::original(&Transport::send);
  const auto send = [&] { (this->*next)(packet DECIDER_PASS_ENDPOINT); };
  auto* const l = tap::isLocal(*this) ? nullptr : tap::listener();
  if (!l) return send();
  l->onFrameSent(*this, packet.size());
  tap::relay().sendFrame(*this, packet, std::cref(send));
}

void nfd::face::Transport::receive(const Block& packet, const EndpointId& endpoint) {
  static const auto next = decider::original(&Transport::receive);
  const auto receive = [&] { (this->*next)(packet, endpoint); };
  auto* const l = tap::isLocal(*this) ? nullptr : tap::listener();
  if (!l) return receive();
  const tap::Frame borne = tap::relay().borneBy(packet);
  if (l->onFrameHeard(*this, borne)) tap::relay().receiveFrame(*this, packet, borne, std::cref(receive));
}

// A byte tag, unlike a packet tag, outlasts Wi-Fi's aggregation.
void ns3::Packet::AddHeader(const Header& header) {
  static const auto add = decider::original(&Packet::AddHeader);
  (this->*add)(header);
  const auto* const block = tap::blockOf(header);
  if (!block) return;
  if (const auto frame = tap::relay().wrap(*block)) AddByteTag(decider::ValueTag<tap::Frame>(*frame));
}

std::uint32_t ns3::Packet::RemoveHeader(Header& header) {
  static const auto remove = decider::original<std::uint32_t (Packet::*)(Header&)>(&Packet::RemoveHeader);
  const auto* const block = tap::blockOf(header);
  if (!block || !tap::listener()) return (this->*remove)(header);
  // The tag goes with the bytes.
  const tap::Frame frame = tap::frameOf(*this);
  const std::uint32_t size = (this->*remove)(header);
  tap::relay().unwrap(*block, frame);
  return size;
}

std::uint32_t ns3::Packet::PeekHeader(Header& header) const {
  static const auto peek = decider::original<std::uint32_t (Packet::*)(Header&) const>(&Packet::PeekHeader);
  const std::uint32_t size = (this->*peek)(header);
  const auto* const block = tap::blockOf(header);
  if (block && tap::listener()) tap::relay().unwrap(*block, tap::frameOf(*this));
  return size;
}
