// The one way to the private members of NFD and ndnSIM that we need.
//
// An explicit instantiation may name a private member, and a friend that it defines
// can hand the member out. A member that a later NFD renames fails to compile here.
#pragma once

#include "ndnsim/nfd.hpp"
// These need NFD's headers before them.
#include <ns3/point-to-point-net-device.h>
#include <ns3/random-variable-stream.h>
#include <ns3/rng-stream.h>

#include <ns3/ndnSIM/apps/ndn-consumer-zipf-mandelbrot.hpp>
#include <ns3/ndnSIM/model/ndn-app-link-service.hpp>

namespace decider {

template <typename Key, auto Member>
struct Expose {
  friend auto memberOf(Key) { return Member; }
};

// Defines accessor(object), which returns a reference to the member.
#define DECIDER_EXPOSE(accessor, Class, member)                              \
  struct accessor##Class {                                                   \
    friend auto memberOf(accessor##Class);                                   \
  };                                                                         \
  template struct Expose<accessor##Class, &exposed::Class::member>;          \
  inline auto& accessor(const exposed::Class& object) {                      \
    return const_cast<exposed::Class&>(object).*memberOf(accessor##Class{}); \
  }

namespace exposed {
using InterestSignal = ndn::util::Signal<nfd::face::LinkService, ndn::Interest, nfd::EndpointId>;
using DataSignal = ndn::util::Signal<nfd::face::LinkService, ndn::Data, nfd::EndpointId>;
using NackSignal = ndn::util::Signal<nfd::face::LinkService, ndn::lp::Nack, nfd::EndpointId>;
using EvictionSignal = ndn::util::Signal<nfd::cs::Policy, nfd::cs::Policy::EntryRef>;
using FibEntry = nfd::fib::Entry;
using ndn::Scheduler;
using nfd::Cs;
using nfd::DeadNonceList;
using nfd::cs::Entry;
using ns3::Object;
using ns3::PointToPointNetDevice;
using ns3::RandomVariableStream;
using ns3::ndn::AppLinkService;
using ns3::ndn::Consumer;
using ns3::ndn::ConsumerZipfMandelbrot;
}  // namespace exposed

DECIDER_EXPOSE(slotsOf, InterestSignal, m_slots)
DECIDER_EXPOSE(slotsOf, DataSignal, m_slots)
DECIDER_EXPOSE(slotsOf, NackSignal, m_slots)
DECIDER_EXPOSE(slotsOf, EvictionSignal, m_slots)
DECIDER_EXPOSE(timerOf, Scheduler, m_timerEvent)
DECIDER_EXPOSE(policyOf, Cs, m_policy)
DECIDER_EXPOSE(tableOf, Cs, m_table)
DECIDER_EXPOSE(freshUntilOf, Entry, m_freshUntil)
DECIDER_EXPOSE(nextHopsOf, FibEntry, m_nextHops)
DECIDER_EXPOSE(capacityOf, DeadNonceList, m_capacity)
DECIDER_EXPOSE(appOf, AppLinkService, m_app)
DECIDER_EXPOSE(awaitedOf, Consumer, m_seqFullDelay)
DECIDER_EXPOSE(drawnBy, Consumer, m_seq)
DECIDER_EXPOSE(mostDrawsOf, Consumer, m_seqMax)
DECIDER_EXPOSE(estimatorOf, Consumer, m_rtt)
DECIDER_EXPOSE(nextCheckOf, Consumer, m_retxEvent)
DECIDER_EXPOSE(diceOf, ConsumerZipfMandelbrot, m_seqRng)
DECIDER_EXPOSE(streamOf, RandomVariableStream, m_rng)
DECIDER_EXPOSE(aggregatesOf, Object, m_aggregates)
DECIDER_EXPOSE(errorModelOf, PointToPointNetDevice, m_receiveErrorModel)

#undef DECIDER_EXPOSE

}  // namespace decider
