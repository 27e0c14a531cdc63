// Transports and link services such as users write.
#pragma once

#include "dice.hpp"
// These need ndnSIM's headers before them.
#include <ns3/ndnSIM/NFD/daemon/face/generic-link-service.hpp>
#include <ns3/ndnSIM/model/ndn-block-header.hpp>
#include <ns3/ndnSIM/ndn-cxx/lp/packet.hpp>

namespace generated {

// How long each packet is held. It may be not at all, and packets may overtake each other.
class Holder {
 public:
  explicit Holder(Dice dice) : dice_(dice), percent_(dice_.oneOf<int>({0, 50, 100})) {}

  void hold(std::function<void()> step) {
    dice_.percent(percent_) ? after(ns3::MicroSeconds(dice_.between(1, 30'000)), step) : step();
  }

 private:
  Dice dice_;
  int percent_;
};

// Sends to one peer's address, and takes what that peer sends, to us or to others.
class PeerTransport : public nfd::face::Transport {
 public:
  PeerTransport(Ptr<ns3::NetDevice> device, ns3::Address peer, Dice dice)
      : device_(device), peer_(peer), out_(dice.another()), in_(dice.another()) {
    setLocalUri(ndn::FaceUri("netdev://[00:00:00:00:00:01]"));
    setRemoteUri(getLocalUri());
    setScope(ndn::nfd::FACE_SCOPE_NON_LOCAL);
    setLinkType(ndn::nfd::LINK_TYPE_POINT_TO_POINT);
    setPersistency(ndn::nfd::FACE_PERSISTENCY_PERSISTENT);
    setMtu(device->GetMtu());
    device->GetNode()->RegisterProtocolHandler(ns3::MakeCallback(&PeerTransport::heard, this), kType, device,
                                               true);
  }

 private:
  // IPv4's, which point-to-point links can carry, and ndnSIM's own face does not take.
  static constexpr std::uint16_t kType = 0x0800;

  void doSend(const ndn::Block& block AND_ENDPOINT) override {
    out_.hold([this, block] {
      const auto packet = ns3::Create<ns3::Packet>();
      packet->AddHeader(ns3::ndn::BlockHeader(block));
      device_->Send(packet, peer_, kType);
    });
  }
  void heard(Ptr<ns3::NetDevice>, Ptr<const ns3::Packet> packet, std::uint16_t, const ns3::Address& from,
             const ns3::Address&, ns3::NetDevice::PacketType) {
    if (from != peer_) return;
    ns3::ndn::BlockHeader header;
    packet->PeekHeader(header);
    in_.hold([this, block = header.getBlock()] { receive(block); });
  }
  void doClose() override { setState(nfd::face::TransportState::CLOSED); }

  Ptr<ns3::NetDevice> device_;
  ns3::Address peer_;
  Holder out_, in_;
};

// Sends each packet as one frame, and knows no Nack.
class SlowService : public nfd::face::LinkService {
 public:
  explicit SlowService(Dice dice) : out_(dice.another()), in_(dice.another()) {}

 private:
  void send(const ndn::Block& wire) {
    out_.hold([this, frame = ndn::lp::Packet(wire).wireEncode()] {
      const_cast<nfd::face::Transport*>(getTransport())->send(frame);
    });
  }
  void doSendInterest(const ndn::Interest& interest AND_ENDPOINT) override { send(interest.wireEncode()); }
  void doSendData(const ndn::Data& data AND_ENDPOINT) override { send(data.wireEncode()); }
  void doSendNack(const ndn::lp::Nack& AND_ENDPOINT) override {}
  void doReceivePacket(const ndn::Block& frame, const nfd::EndpointId&) override {
    in_.hold([this, frame] {
      if (frame.type() == ndn::tlv::Interest)
        return receiveInterest(*std::make_shared<ndn::Interest>(frame), 0);
      receiveData(*std::make_shared<ndn::Data>(frame), 0);
    });
  }

  Holder out_, in_;
};

// A slow service needs a device that takes the largest packet whole.
inline std::shared_ptr<nfd::Face> addPeerFace(Ptr<ns3::NetDevice> from, Ptr<ns3::NetDevice> to,
                                              bool slowService, Dice& dice) {
  nfd::face::GenericLinkService::Options options;
  options.allowFragmentation = options.allowReassembly = true;
  std::unique_ptr<nfd::face::LinkService> service = std::make_unique<nfd::face::GenericLinkService>(options);
  if (slowService) {
    from->SetMtu(ndn::MAX_NDN_PACKET_SIZE);
    service = std::make_unique<SlowService>(dice.another());
  }
  const auto face = std::make_shared<nfd::Face>(
      std::move(service), std::make_unique<PeerTransport>(from, to->GetAddress(), dice.another()));
  stackOf(from->GetNode())->addFace(face);
  return face;
}

}  // namespace generated
