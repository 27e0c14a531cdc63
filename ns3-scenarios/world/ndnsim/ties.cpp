#include "world/ndnsim/ties.hpp"

#include "ndnsim/private.hpp"
#include "world/trace.hpp"
// These need NFD's headers before them.
#include <ns3/net-device.h>
#include <ns3/packet.h>

#include <ns3/ndnSIM/NFD/daemon/common/global.hpp>

namespace decider {
namespace {

void afterSending(ns3::Ptr<const ns3::Packet>, ns3::Ptr<ns3::NetDevice>, ns3::Ptr<ns3::NetDevice>, ns3::Time,
                  ns3::Time untilArrival) {
  ndn::Scheduler& scheduler = nfd::getScheduler();
  const auto& event = timerOf(scheduler);
  if (event && ns3::TimeStep(event->GetTs()) == ns3::Simulator::Now() + untilArrival) {
    // Cancelling any timer schedules the event anew, and so behind the packet.
    scheduler.schedule(ndn::time::hours(1), [] {}).cancel();
  }
}

}  // namespace

void putPacketsBeforeTimers(ns3::Channel& channel) {
  connect(channel, "TxRxPointToPoint", ns3::MakeCallback(&afterSending));
}

}  // namespace decider
