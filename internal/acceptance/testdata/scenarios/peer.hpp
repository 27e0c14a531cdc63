// A face toward one peer on a shared medium. It sends to the peer's address, and takes frames that come from
// it.
#pragma once
#include <ns3/csma-module.h>

#include "small.hpp"
// These need ndnSIM's headers before them.
#include <ns3/ndnSIM/NFD/daemon/face/generic-link-service.hpp>
#include <ns3/ndnSIM/model/ndn-block-header.hpp>

namespace small {
struct Peer : nfd::face::Transport {
  Ptr<ns3::NetDevice> device;
  ns3::Address peer;
  bool overhears;  // also takes the peer's frames to others
  Peer(Ptr<ns3::NetDevice> d, ns3::Address p, bool o) : device(d), peer(p), overhears(o) {
    setLocalUri(::ndn::FaceUri("netdev://[00:00:00:00:00:01]")), setRemoteUri(getLocalUri());
    setScope(::ndn::nfd::FACE_SCOPE_NON_LOCAL), setLinkType(::ndn::nfd::LINK_TYPE_POINT_TO_POINT);
    setPersistency(::ndn::nfd::FACE_PERSISTENCY_PERSISTENT), setMtu(1500);
    d->GetNode()->RegisterProtocolHandler(ns3::MakeCallback(&Peer::heard, this), 0x7777, d, true);
  }
  void heard(Ptr<ns3::NetDevice>, Ptr<const ns3::Packet> p, uint16_t, const ns3::Address& from,
             const ns3::Address& to, ns3::NetDevice::PacketType) {
    if (from != peer || (!overhears && to != device->GetAddress())) return;
    ns3::ndn::BlockHeader header;
    p->Copy()->RemoveHeader(header);
    receive(header.getBlock());
  }
  void doSend(const ::ndn::Block& block AND_ENDPOINT) override {
    auto packet = ns3::Create<ns3::Packet>();
    packet->AddHeader(ns3::ndn::BlockHeader(block));
    device->Send(packet, peer, 0x7777);
  }
  void doClose() override { setState(nfd::face::TransportState::CLOSED); }
};
inline std::shared_ptr<nfd::Face> peerFace(Ptr<ns3::NetDevice> from, Ptr<ns3::NetDevice> to, bool overhears) {
  auto face = std::make_shared<nfd::Face>(std::make_unique<nfd::face::GenericLinkService>(),
                                          std::make_unique<Peer>(from, to->GetAddress(), overhears));
  return from->GetNode()->GetObject<ns3::ndn::L3Protocol>()->addFace(face), face;
}
}  // namespace small
