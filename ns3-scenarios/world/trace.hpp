// Connects a lambda to one of a device's packet traces.
#pragma once

#include <ns3/net-device.h>
#include <ns3/packet.h>

#include <functional>
#include <string>

#include "bridge/connection.hpp"

namespace decider {

using PacketHandler = std::function<void(const ns3::Packet&)>;

inline void trace(ns3::Ptr<ns3::NetDevice> device, const std::string& name, PacketHandler handler) {
  struct Sink : ns3::SimpleRefCount<Sink> {
    PacketHandler handler;
    void call(ns3::Ptr<const ns3::Packet> packet) { handler(*packet); }
  };
  const auto sink = ns3::Create<Sink>();
  sink->handler = std::move(handler);
  if (!device->TraceConnectWithoutContext(name, ns3::MakeCallback(&Sink::call, sink))) {
    fail("this ns-3's devices have no trace " + name);
  }
}

}  // namespace decider
