#include "world/links.hpp"

#include <ns3/drop-tail-queue.h>
#include <ns3/error-model.h>
#include <ns3/point-to-point-channel.h>

#include <algorithm>
#include <limits>

#include "world/trace.hpp"

namespace decider {
namespace {

// NDN's largest packet fits, so nothing is fragmented.
constexpr std::uint16_t kMtu = 9000;

// SplitMix64's output function.
std::uint64_t mix(std::uint64_t x) {
  x += 0x9e3779b97f4a7c15;
  x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9;
  x = (x ^ x >> 27) * 0x94d049bb133111eb;
  return x ^ x >> 31;
}

class Losses : public ns3::ErrorModel {
 public:
  explicit Losses(std::function<bool()> loses) : loses_(std::move(loses)) {}

 private:
  bool DoCorrupt(ns3::Ptr<ns3::Packet>) override { return loses_(); }
  void DoReset() override {}

  std::function<bool()> loses_;
};

// A link that does not exist refuses packets as a full queue does.
class GatedQueue : public ns3::DropTailQueue<ns3::Packet> {
 public:
  explicit GatedQueue(const bool* open) : open_(open) {}
  bool Enqueue(ns3::Ptr<ns3::Packet> packet) override { return *open_ && DropTailQueue::Enqueue(packet); }

 private:
  const bool* open_;
};

// How much longer than ndnSIM this ns-3 takes to send a frame. ndnSIM's rounds
// down and later ones round to nearest, so it is 0 or 1 ns.
ns3::Time excess(std::int64_t bytes, std::int64_t rate) {
  return ns3::DataRate(rate).CalculateBytesTxTime(static_cast<std::uint32_t>(bytes)) -
         ns3::NanoSeconds(bytes * 8 * 1'000'000'000 / rate);
}

// Takes the excess off each frame. On a busy link it would add up, and in the end
// reorder packets against the other engines.
void roundDown(ns3::PointToPointNetDevice* device, std::int64_t rate, const Nanoseconds* delay) {
  trace(device, "PhyTxBegin", [device, rate, delay](const ns3::Packet& packet) {
    const ns3::Time extra = excess(packet.GetSize(), rate);
    device->SetInterframeGap(ns3::Time(0) - extra);
    device->GetChannel()->SetAttribute("Delay", ns3::TimeValue(ns3::NanoSeconds(*delay) - extra));
  });
}

}  // namespace

void Links::build(const Link& link, const ns3::NodeContainer& nodes, const World& world) {
  const auto channel = ns3::CreateObject<ns3::PointToPointChannel>();
  channel->SetAttribute("Delay", ns3::TimeValue(ns3::NanoSeconds(link.delay)));
  const auto sizes = {world.interestBytes, world.dataBytes, world.nackBytes};
  const bool exact =
      std::all_of(sizes.begin(), sizes.end(), [&](auto bytes) { return excess(bytes, link.rate).IsZero(); });
  const auto limit = std::min<std::int64_t>(link.queue, std::numeric_limits<std::int32_t>::max());

  states_.push_back({false, true, link.delay});
  const State* state = &states_.back();
  Device ends[2];
  for (int side : {0, 1}) {
    const Device device = ends[side] = ns3::CreateObject<ns3::PointToPointNetDevice>();
    const auto queue = ns3::CreateObject<GatedQueue>(&state->exists);
    queue->SetMaxSize(ns3::QueueSize(ns3::QueueSizeUnit::PACKETS, static_cast<std::uint32_t>(limit)));
    device->SetQueue(queue);
    device->SetAddress(ns3::Mac48Address::Allocate());
    device->SetDataRate(ns3::DataRate(link.rate));
    device->SetMtu(kMtu);
    device->SetReceiveErrorModel(
        ns3::CreateObject<Losses>([state, key = link.lossKeys[side], below = link.lossBelow]() mutable {
          return state->down || !state->exists || (below != 0 && mix(++key) < below);
        }));
    nodes.Get(side == 0 ? link.a : link.b)->AddDevice(device);
    device->Attach(channel);
    if (!exact) roundDown(ns3::PeekPointer(device), link.rate, &state->delay);
  }
  adopt(ends[0], ends[1]);
}

void Links::adopt(Device a, Device b) {
  const FaceId face = faces();
  counts_.emplace_back();
  states_.resize(counts_.size());
  for (const Device& device : {a, b}) {
    devices_.push_back(device);
    trace(device, "MacTx",
          [this, face](const ns3::Packet& packet) { count(face).bytes += packet.GetSize(); });
    for (const char* drop : {"MacTxDrop", "PhyRxDrop"}) {
      trace(device, drop, [this, face](const ns3::Packet&) { ++count(face).drops; });
    }
    trace(device, "MacTxDrop",
          [this, face](const ns3::Packet& packet) { count(face).unsent += packet.GetSize(); });
  }
}

void Links::setContact(FaceId face, Nanoseconds delay) {
  State& state = states_.at(face / 2);
  state.exists = delay >= 0;
  if (!state.exists || delay == state.delay) return;
  state.delay = delay;
  device(face)->GetChannel()->SetAttribute("Delay", ns3::TimeValue(ns3::NanoSeconds(delay)));
}

NodeId Links::owner(FaceId face) const { return static_cast<NodeId>(device(face)->GetNode()->GetId()); }

}  // namespace decider
