// Hands a packet's mark from the forwarder to the device and back: through a link service,
// which makes frames, and a transport, which puts each frame into an ns-3 packet.
//
// ndnSIM's own do their part within one chain of calls. A scenario's may do it later.
#pragma once

#include <functional>

#include "scenario/delays.hpp"
#include "scenario/frames.hpp"

namespace decider::scenario {

class Relay {
 public:
  // Calls the function of NFD that the step stands around.
  using Call = std::function<void()>;

  // The way out. A Nack has no wire, since it bears nothing.
  void sendPacket(const Transport& from, const ndn::Block* wire, const Mark& mark, const Call& call);
  void sendFrame(const Transport& from, const ndn::Block& block, const Call& call);
  // Returns what the ns-3 packet of this block is to bear.
  std::optional<Frame> wrap(const ndn::Block& block);

  // The way in.
  void unwrap(const ndn::Block& block, const Frame& frame);
  // Returns what the ns-3 packet of this block bore.
  Frame borneBy(const ndn::Block& block);
  void receiveFrame(const Transport& at, const ndn::Block& block, const Frame& borne, const Call& call);
  // Returns what the frames of this Interest or Data bore.
  Frame receivePacket(const Transport& at, const ndn::Block& wire);

 private:
  // What a step has in hand for the next one, during its call.
  struct Hand {
    const Transport* transport;
    const ndn::Block* block;
    Frame frame;
    bool taken = false;
  };
  struct Unwrapped {
    ndn::Block block;
    Frame frame;
    Nanoseconds time;
  };

  static bool offer(Hand*& place, Hand hand, const Call& call);
  std::optional<Mark> markOfFrame(const Transport& from, const ndn::Block& block);

  Hand *packetOut_ = nullptr, *frameOut_ = nullptr, *frameIn_ = nullptr;
  std::optional<Unwrapped> unwrapped_;
  Frames frames_;
  HeldFrames framesOut_, framesIn_;
  HeldPackets packetsOut_, packetsIn_;
  // The mark of the held packet whose fragments a link service is sending.
  std::unordered_map<const Transport*, Mark> resumed_;
};

}  // namespace decider::scenario
