#include "scenario/ports.hpp"

#include <ns3/channel-list.h>
#include <ns3/channel.h>
#include <ns3/error-model.h>
#include <ns3/queue.h>

#include <ns3/ndnSIM/model/ndn-net-device-transport.hpp>

#include "ndnsim/private.hpp"
#include "world/clock.hpp"

namespace decider::scenario {
namespace {

constexpr std::int64_t kPppHeader = 2;

// The server needs only the longest that a packet can stay on the link.
Link describeWire(const Links::Device& a, const Links::Device& b) {
  Link link;
  ns3::TimeValue delay;
  a->GetChannel()->GetAttribute("Delay", delay);
  link.delay = delay.Get().GetNanoSeconds();
  link.rate = std::numeric_limits<std::int64_t>::max();
  for (const auto& end : {a, b}) {
    ns3::DataRateValue rate;
    end->GetAttribute("DataRate", rate);
    link.rate = std::min(link.rate, static_cast<std::int64_t>(rate.Get().GetBitRate()));
    const ns3::QueueSize size = end->GetQueue()->GetMaxSize();
    const bool inBytes = size.GetUnit() == ns3::QueueSizeUnit::BYTES;
    link.queue = std::max<std::int64_t>(link.queue, inBytes ? size.GetValue() / 32 + 1 : size.GetValue());
  }
  return link;
}

// Whether the link loses everything, as LinkControlHelper::FailLink makes it.
bool hasFailed(const Links::Device& device) {
  const auto errors = ns3::DynamicCast<ns3::RateErrorModel>(errorModelOf(*device));
  return errors && errors->IsEnabled() && errors->GetRate() >= 1;
}

// Adds, or takes away, what a face has sent so far.
void countSoFar(LinkCount& count, const nfd::Face& face, int sign, std::int64_t header) {
  const auto& sent = face.getCounters();
  count.interests += sign * static_cast<std::int64_t>(sent.nOutInterests);
  count.data += sign * static_cast<std::int64_t>(sent.nOutData);
  count.nacks += sign * static_cast<std::int64_t>(sent.nOutNacks);
  count.bytes += sign * static_cast<std::int64_t>(sent.nOutBytes + header * sent.nOutPackets);
}

}  // namespace

Port& Ports::add(NodeId node, nfd::Face& face) {
  const Transport& transport = *face.getTransport();
  Port& port = all_.emplace_back(Port{isLocal(transport) ? Port::App : Port::Shared, node, &face});
  port.late = exchange_ != nullptr;
  byTransport_[&transport] = &port;
  lastFound_ = {};
  if (port.kind == Port::App) return port;
  countSoFar(shared_, face, 1, 0);
  if (const auto* onDevice = dynamic_cast<const ns3::ndn::NetDeviceTransport*>(&transport)) {
    const auto device = onDevice->GetNetDevice();
    byDevice_[ns3::PeekPointer(device)] = &port;
    if (exchange_ && device->GetChannel()) joinWire(*device->GetChannel());
  }
  return port;
}

Port* Ports::find(const Transport& transport) const {
  if (lastFound_.first == &transport) return lastFound_.second;
  const auto place = byTransport_.find(&transport);
  if (place == byTransport_.end()) return nullptr;
  lastFound_ = *place;
  return place->second;
}

std::vector<Link> Ports::joinWires() {
  std::vector<Link> links;
  for (auto channel = ns3::ChannelList::Begin(); channel != ns3::ChannelList::End(); ++channel) {
    if (const auto link = joinWire(**channel)) links.push_back(*link);
  }
  return links;
}

std::optional<Link> Ports::joinWire(const ns3::Channel& channel) {
  if (channel.GetNDevices() != 2) return std::nullopt;
  Links::Device devices[2];
  Port* ends[2];
  for (const int i : {0, 1}) {
    devices[i] = ns3::DynamicCast<ns3::PointToPointNetDevice>(channel.GetDevice(i));
    const auto port = byDevice_.find(ns3::PeekPointer(devices[i]));
    if (port == byDevice_.end() || port->second->kind != Port::Shared || !port->second->face)
      return std::nullopt;
    ends[i] = port->second;
  }
  if (ends[0]->node > ends[1]->node) {
    std::swap(ends[0], ends[1]);
    std::swap(devices[0], devices[1]);
  }
  const FaceId wire = wires_.faces();
  wires_.adopt(devices[0], devices[1]);
  for (const int i : {0, 1}) {
    ends[i]->kind = Port::Wire;
    ends[i]->id = static_cast<FaceId>(ends_.size()) + i;
    countSoFar(shared_, *ends[i]->face, -1, 0);
    countSoFar(wires_.count(wire), *ends[i]->face, 1, kPppHeader);
  }
  addLink(*ends[0], *ends[1], {wire});
  Link link = describeWire(devices[0], devices[1]);
  link.a = ends[0]->node;
  link.b = ends[1]->node;
  return link;
}

FaceId Ports::addLink(Port& a, Port& b, State state) {
  const auto face = static_cast<FaceId>(ends_.size());
  ends_.insert(ends_.end(), {&a, &b});
  links_.push_back(state);
  watched_.insert(face);
  if (exchange_) {
    exchange_->report(Linked, a.node, face, b.node, 0, state.wire != kNoFace);
    exchange_->settle();
  }
  return face;
}

FaceId Ports::faceOf(const Port& at, const Transport* from) const {
  if (at.kind == Port::Wire) return at.id;
  const auto heard = at.heard.find(from ? find(*from) : nullptr);
  return heard == at.heard.end() ? kNoFace : heard->second;
}

bool Ports::hear(const Transport& at, const Frame& frame) {
  Port* const hearer = find(at);
  if (!hearer || hearer->kind != Port::Shared) return true;
  if (Port* const sender = frame.from ? find(*frame.from) : nullptr) meet(*hearer, *sender);
  if (frame.mark.to < 0) return true;
  if (frame.mark.to != hearer->node) return false;
  // Several faces of the addressee may hear one frame.
  auto& [tag, taker] = addressed_[hearer->node];
  if (tag != frame.mark.tag) std::tie(tag, taker) = std::pair(frame.mark.tag, hearer);
  return taker == hearer;
}

void Ports::meet(Port& hearer, Port& sender) {
  const auto [heard, first] = hearer.heard.emplace(&sender, static_cast<FaceId>(ends_.size()));
  if (first) {
    addLink(hearer, sender, {kNoFace, now()});
    return;
  }
  links_[heard->second / 2].heardAt = now();
  setUp(heard->second, true);
}

void Ports::setUp(FaceId face, bool up) {
  State& link = links_[face / 2];
  if (std::exchange(link.up, up) == up) return;
  if (up) {
    watched_.insert(face);
  } else if (link.wire == kNoFace) {
    watched_.erase(face);
  }
  exchange_->link(face, up);
}

void Ports::check() {
  for (const FaceId face : std::vector<FaceId>(watched_.begin(), watched_.end())) {
    const State link = links_[face / 2];
    if (link.wire == kNoFace) {
      setUp(face, now() - link.heardAt < exchange_->welcome().silence);
    } else {
      const bool failed = hasFailed(wires_.device(link.wire)) || hasFailed(wires_.device(link.wire + 1));
      setUp(face, near(face).face && far(face).face && !failed);
    }
  }
  if (ends_.size() > static_cast<std::size_t>(wires_.faces())) exchange_->report(Tick, 0, kAppFace, 0, 0);
}

std::int64_t Ports::queued(const Port& wire) const {
  return wires_.device(links_[wire.id / 2].wire + wire.id % 2)->GetQueue()->GetNPackets();
}

void Ports::count(const Transport& from, Sent kind) {
  const Port* const port = find(from);
  if (!port) return;
  LinkCount& count = port->kind == Port::Wire ? wires_.count(links_[port->id / 2].wire) : shared_;
  ++(kind == Sent::Interest ? count.interests : kind == Sent::Data ? count.data : count.nacks);
}

void Ports::countBytes(const Transport& from, std::size_t bytes) {
  const Port* const port = find(from);
  if (port && port->kind == Port::Shared) shared_.bytes += static_cast<std::int64_t>(bytes);
}

void Ports::resetCounts() {
  wires_.resetCounts();
  shared_ = {};
}

std::vector<LinkCount> Ports::counts() const {
  std::vector<LinkCount> counts = wires_.counts();
  counts.push_back(shared_);
  return counts;
}

}  // namespace decider::scenario
