// Connects to ns-3's traces, and checks that each exists.
#pragma once

#include <ns3/net-device.h>
#include <ns3/packet.h>

#include <functional>
#include <string>

#include "bridge/connection.hpp"

namespace decider {

inline void connect(ns3::ObjectBase& source, const std::string& name, const ns3::CallbackBase& callback) {
  if (!source.TraceConnectWithoutContext(name, callback)) {
    fail("this ns-3's " + source.GetInstanceTypeId().GetName() + " has no trace " + name);
  }
}

using PacketHandler = std::function<void(const ns3::Packet&)>;

inline void trace(ns3::Ptr<ns3::NetDevice> device, const std::string& name, PacketHandler handler) {
  struct Sink : ns3::SimpleRefCount<Sink> {
    PacketHandler handler;
    void call(ns3::Ptr<const ns3::Packet> packet) { handler(*packet); }
  };
  const auto sink = ns3::Create<Sink>();
  sink->handler = std::move(handler);
  connect(*device, name, ns3::MakeCallback(&Sink::call, sink));
}

}  // namespace decider
