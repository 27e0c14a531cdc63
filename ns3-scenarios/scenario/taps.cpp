#include "scenario/taps.hpp"

#include <cstring>
#include <ns3/ndnSIM/model/ndn-block-header.hpp>
#include <unordered_map>

#include "ndnsim/original.hpp"
#include "scenario/frames.hpp"
#include "scenario/journal.hpp"
#include "world/clock.hpp"
#include "world/value_tag.hpp"

namespace decider::scenario {
namespace {

// Sets a variable for the length of a call.
template <typename T>
class Meanwhile {
 public:
  Meanwhile(T& variable, T value) : variable_(variable), before_(std::exchange(variable, value)) {}
  Meanwhile(const Meanwhile&) = delete;
  Meanwhile& operator=(const Meanwhile&) = delete;
  ~Meanwhile() { variable_ = before_; }

 private:
  T& variable_;
  T before_;
};

// Each of these is handed from one tap to the next within a chain of calls.
struct Handed {
  const Transport* transport = nullptr;
  const Mark* mark = nullptr;
  const Frame* frame = nullptr;
};
Handed packetOut, frameOut, frameIn;
Frame unwrapped;

std::optional<Listener*> chosen;
bool sawStack = false;

Listener* listener() {
  if (chosen) return *chosen;
  return now() == 0 ? &journal() : nullptr;
}

Frames& frames() {
  static Frames& all = *new Frames;
  return all;
}

template <typename Packet, typename Send>
void sendOnLink(const Transport& from, const Packet& packet, Sent kind, Send send) {
  Listener* const l = listener();
  if (!l) return send();
  l->onSent(from, kind);
  const Mark mark = markOf(packet);
  const Meanwhile<Handed> out(packetOut, {&from, &mark, nullptr});
  send();
}

// What the packet that a link service has just decoded bore.
const Frame* frameOfPacket(const Transport& at) {
  static const Frame none;
  if (isLocal(at)) return nullptr;
  frames().completed(at);
  return frameIn.transport == &at ? frameIn.frame : &none;
}

bool isNdn(const ns3::Header& header) { return typeid(header) == typeid(ns3::ndn::BlockHeader); }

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

void insertAsNfd(nfd::Cs& cs, const ndn::Data& data, bool unsolicited) {
  static const auto insert =
      original<void(nfd::Cs*, const ndn::Data&, bool)>("_ZN3nfd2cs2Cs6insertERKN3ndn4DataEb");
  insert(&cs, data, unsolicited);
}

void setPolicyAsNfd(nfd::Cs& cs, std::unique_ptr<nfd::cs::Policy> policy) {
  static const auto set = original<void(nfd::Cs*, std::unique_ptr<nfd::cs::Policy>)>(
      "_ZN3nfd2cs2Cs9setPolicyESt10unique_ptrINS0_6PolicyESt14default_deleteIS3_EE");
  set(&cs, std::move(policy));
}

}  // namespace decider::scenario

namespace tap = decider::scenario;

void nfd::cs::Cs::insert(const Data& data, bool isUnsolicited) {
  if (auto* const l = tap::listener()) return l->onInsert(*this, data, isUnsolicited);
  tap::insertAsNfd(*this, data, isUnsolicited);
}

void nfd::cs::Cs::setPolicy(unique_ptr<Policy> policy) {
  tap::sawStack = true;
  if (auto* const l = tap::listener()) return l->onPolicy(*this, std::move(policy));
  tap::setPolicyAsNfd(*this, std::move(policy));
}

std::shared_ptr<nfd::Forwarder> ns3::ndn::L3Protocol::getForwarder() {
  if (auto* const l = tap::listener(); l && !tap::isStockCaller(__builtin_return_address(0))) l->onLook();
  return decider::forwarderOf(*this);
}

void nfd::face::LinkService::sendInterest(const Interest& interest) {
  static const auto send = decider::original<void(LinkService*, const Interest&)>(
      "_ZN3nfd4face11LinkService12sendInterestERKN3ndn8InterestE");
  if (tap::isLocal(*m_transport)) return send(this, interest);
  tap::sendOnLink(*m_transport, interest, tap::Sent::Interest, [&] { send(this, interest); });
}

void nfd::face::LinkService::sendData(const Data& data) {
  static const auto send =
      decider::original<void(LinkService*, const Data&)>("_ZN3nfd4face11LinkService8sendDataERKN3ndn4DataE");
  auto* const l = tap::listener();
  if (l && l->holdsBack(*m_transport, data)) return;
  if (!tap::isLocal(*m_transport)) {
    return tap::sendOnLink(*m_transport, data, tap::Sent::Data, [&] { send(this, data); });
  }
  if (l) l->onDelivered(*m_transport, data);
  send(this, data);
}

void nfd::face::LinkService::sendNack(const lp::Nack& nack) {
  static const auto send = decider::original<void(LinkService*, const lp::Nack&)>(
      "_ZN3nfd4face11LinkService8sendNackERKN3ndn2lp4NackE");
  if (!tap::isLocal(*m_transport)) {
    return tap::sendOnLink(*m_transport, nack, tap::Sent::Nack, [&] { send(this, nack); });
  }
  if (auto* const l = tap::listener()) l->onRefused(*m_transport, nack.getInterest());
  send(this, nack);
}

void nfd::face::LinkService::receiveInterest(const Interest& interest, const EndpointId& endpoint) {
  static const auto receive = decider::original<void(LinkService*, const Interest&, const EndpointId&)>(
      "_ZN3nfd4face11LinkService15receiveInterestERKN3ndn8InterestERKm");
  const auto pipeline = [&] { receive(this, interest, endpoint); };
  auto* const l = tap::listener();
  l ? l->onInterest(*m_transport, interest, tap::frameOfPacket(*m_transport), std::cref(pipeline))
    : pipeline();
}

void nfd::face::LinkService::receiveData(const Data& data, const EndpointId& endpoint) {
  static const auto receive = decider::original<void(LinkService*, const Data&, const EndpointId&)>(
      "_ZN3nfd4face11LinkService11receiveDataERKN3ndn4DataERKm");
  const auto pipeline = [&] { receive(this, data, endpoint); };
  auto* const l = tap::listener();
  l ? l->onData(*m_transport, data, tap::frameOfPacket(*m_transport), std::cref(pipeline)) : pipeline();
}

void nfd::face::Transport::send(const Block& packet) {
  static const auto send =
      decider::original<void(Transport*, const Block&)>("_ZN3nfd4face9Transport4sendERKN3ndn5BlockE");
  auto* const l = tap::isLocal(*this) ? nullptr : tap::listener();
  if (!l) return send(this, packet);
  l->onFrameSent(*this, packet.size());
  const tap::Mark* inHand = tap::packetOut.transport == this ? tap::packetOut.mark : nullptr;
  const tap::Frame frame = tap::frames().leaving(*this, packet, inHand);
  const tap::Meanwhile<tap::Handed> out(tap::frameOut, {this, nullptr, &frame});
  send(this, packet);
}

void nfd::face::Transport::receive(const Block& packet, const EndpointId& endpoint) {
  static const auto receive = decider::original<void(Transport*, const Block&, const EndpointId&)>(
      "_ZN3nfd4face9Transport7receiveERKN3ndn5BlockERKm");
  auto* const l = tap::isLocal(*this) ? nullptr : tap::listener();
  if (!l) return receive(this, packet, endpoint);
  const tap::Frame borne = std::exchange(tap::unwrapped, {});
  if (borne.from) l->onFrameHeard(*this, *borne.from);
  if (borne.mark.to && borne.mark.to != this) return;
  const tap::Frame frame = tap::frames().arriving(*this, packet, borne);
  const tap::Meanwhile<tap::Handed> in(tap::frameIn, {this, nullptr, &frame});
  receive(this, packet, endpoint);
}

// A byte tag, unlike a packet tag, outlasts Wi-Fi's aggregation.
void ns3::Packet::AddHeader(const Header& header) {
  static const auto add =
      decider::original<void(Packet*, const Header&)>("_ZN3ns36Packet9AddHeaderERKNS_6HeaderE");
  add(this, header);
  if (tap::frameOut.frame && tap::isNdn(header))
    AddByteTag(decider::ValueTag<tap::Frame>(*tap::frameOut.frame));
}

std::uint32_t ns3::Packet::RemoveHeader(Header& header) {
  static const auto remove =
      decider::original<std::uint32_t(Packet*, Header&)>("_ZN3ns36Packet12RemoveHeaderERNS_6HeaderE");
  if (tap::isNdn(header)) {
    decider::ValueTag<tap::Frame> tag;
    FindFirstMatchingByteTag(tag);
    tap::unwrapped = tag.value;
  }
  return remove(this, header);
}
