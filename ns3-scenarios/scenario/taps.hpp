// The places where we see what a scenario does.
//
// ndnSIM has no signals for these, or has them only for some kinds of device. So
// taps.cpp defines the functions anew, as mend.cpp does, and each calls a listener
// and the original. That works for any application and any NetDevice.
#pragma once

#include <functional>
#include <memory>

#include "scenario/marks.hpp"

namespace decider::scenario {

// Hands the packet to NFD.
using Pipeline = std::function<void()>;

enum class Sent { Interest, Data, Nack };

class Listener {
 public:
  virtual ~Listener() = default;

  // A packet enters a node. The frame is null if it comes from an application.
  virtual void onInterest(const Transport& at, const ndn::Interest&, const Frame*, const Pipeline&) = 0;
  virtual void onData(const Transport& at, const ndn::Data&, const Frame*, const Pipeline&) = 0;
  // A node gives an application Data, or a Nack for this Interest.
  virtual void onDelivered(const Transport& to, const ndn::Data&) = 0;
  virtual void onRefused(const Transport& to, const ndn::Interest&) = 0;
  // Stands in for Cs::setPolicy.
  virtual void onPolicy(nfd::Cs& cs, std::unique_ptr<nfd::cs::Policy> policy) = 0;
  // The scenario's own code is about to get a forwarder, and so a store.
  virtual void onLook() = 0;

  // NFD is about to send a packet. Returning false takes the Data, to send it later.
  virtual void onLeaving(const ndn::Interest&) {}
  virtual bool onLeaving(const Transport& /*from*/, const ndn::Data&) { return true; }
  virtual void onSent(const Transport& /*from*/, Sent) {}
  virtual void onFrameSent(const Transport& /*from*/, std::size_t /*bytes*/) {}
  // Returns whether the frame is for this transport.
  virtual bool onFrameHeard(const Transport& /*at*/, const Frame&) { return true; }
};

// Until this is called, the journal listens to what happens at time 0. Null ends all.
void listen(Listener* listener);

// Whether any stack has been set up in our sight. If none has, the taps do not work.
bool tapsWork();

void setPolicyAsNfd(nfd::Cs& cs, std::unique_ptr<nfd::cs::Policy> policy);

}  // namespace decider::scenario
