// Names each function that we call or replace, and that this tree declares otherwise than
// its release does. It is compiled first, and with no access control, so that a user reads
// one line for each and not what the compiler makes of all our files.
#include "ndnsim/release.hpp"
// These need NFD's headers before them.
#include <ns3/ndnSIM/NFD/daemon/face/lp-reliability.hpp>
#include <ns3/ndnSIM/utils/tracers/ndn-cs-tracer.hpp>

namespace {

template <typename Wanted, typename Class, typename Type>
std::is_same<Wanted, Type> compare(Type Class::*);

#define DECIDER_JOIN(a, b) a##b
#define DECIDER_NEEDS_AT(line, Class, member, ...)                               \
  template <typename C>                                                          \
  auto DECIDER_JOIN(has, line)(int)->decltype(compare<__VA_ARGS__>(&C::member)); \
  template <typename C>                                                          \
  std::false_type DECIDER_JOIN(has, line)(...);                                  \
  static_assert(decltype(DECIDER_JOIN(has, line) < Class > (0))::value, "changed: " #Class "::" #member ";")
#define DECIDER_NEEDS(...) DECIDER_NEEDS_AT(__LINE__, __VA_ARGS__)

using ndn::Block;
using ndn::Data;
using ndn::Interest;
using nfd::EndpointId;
using EntryRef = nfd::cs::Policy::EntryRef;
using HitSignal = ndn::util::Signal<nfd::Forwarder, Interest, Data>;
using MissSignal = ndn::util::Signal<nfd::Forwarder, Interest>;
using SatisfySignal = ndn::util::Signal<nfd::Forwarder, nfd::pit::Entry, nfd::Face, Data>;
using Lost = std::vector<ndn::lp::Sequence>(ndn::lp::Sequence DECIDER_TAKES_TIMEOUT);
using Pending = std::shared_ptr<nfd::pit::Entry>;

DECIDER_NEEDS(nfd::face::LinkService, sendInterest, void(const Interest& i DECIDER_TAKES_ENDPOINT));
DECIDER_NEEDS(nfd::face::LinkService, sendData, void(const Data& d DECIDER_TAKES_ENDPOINT));
DECIDER_NEEDS(nfd::face::LinkService, sendNack, void(const ndn::lp::Nack& n DECIDER_TAKES_ENDPOINT));
DECIDER_NEEDS(nfd::face::LinkService, doSendInterest, void(const Interest& i DECIDER_TAKES_ENDPOINT));
DECIDER_NEEDS(nfd::face::LinkService, doSendData, void(const Data& d DECIDER_TAKES_ENDPOINT));
DECIDER_NEEDS(nfd::face::LinkService, doSendNack, void(const ndn::lp::Nack& n DECIDER_TAKES_ENDPOINT));
DECIDER_NEEDS(nfd::face::LinkService, receiveInterest, void(const Interest&, const EndpointId&));
DECIDER_NEEDS(nfd::face::LinkService, receiveData, void(const Data&, const EndpointId&));
DECIDER_NEEDS(nfd::face::LinkService, doReceivePacket, void(const Block&, const EndpointId&));
DECIDER_NEEDS(nfd::face::Transport, send, void(const Block& b DECIDER_TAKES_ENDPOINT));
DECIDER_NEEDS(nfd::face::Transport, receive, void(const Block&, const EndpointId&));
DECIDER_NEEDS(nfd::face::LpReliability, onLpPacketLost, Lost);
DECIDER_NEEDS(nfd::Forwarder, afterCsHit, HitSignal);
DECIDER_NEEDS(nfd::Forwarder, afterCsMiss, MissSignal);
DECIDER_NEEDS(nfd::Forwarder, beforeSatisfyInterest, SatisfySignal);
DECIDER_NEEDS(nfd::fw::Strategy, afterReceiveInterest, decider::AfterReceiveInterest);
DECIDER_NEEDS(nfd::cs::Cs, setPolicy, void(std::unique_ptr<nfd::cs::Policy>));
DECIDER_NEEDS(nfd::cs::Cs, m_table, nfd::cs::Table);
DECIDER_NEEDS(nfd::cs::Policy, doAfterInsert, void(EntryRef));
DECIDER_NEEDS(nfd::cs::Policy, doAfterRefresh, void(EntryRef));
DECIDER_NEEDS(nfd::cs::Policy, doBeforeErase, void(EntryRef));
DECIDER_NEEDS(nfd::cs::Policy, doBeforeUse, void(EntryRef));
DECIDER_NEEDS(nfd::cs::Policy, evictEntries, void());
DECIDER_NEEDS(ndn::Scheduler, scheduleNext, void());
DECIDER_NEEDS(ns3::ndn::L3Protocol, getForwarder, std::shared_ptr<nfd::Forwarder>());
DECIDER_NEEDS(ns3::ndn::CsTracer, Connect, void());
DECIDER_NEEDS(ns3::ndn::CsTracer, Print, void(std::ostream&) const);
#if DECIDER_NDNSIM == 29
DECIDER_NEEDS(nfd::fw::Strategy, sendData, bool(const Data&, nfd::Face&, const Pending&));
#else
DECIDER_NEEDS(nfd::fw::Strategy, sendDataToAll, void(const Pending&, const nfd::FaceEndpoint&, const Data&));
DECIDER_NEEDS(nfd::Forwarder, onOutgoingInterest,
              void(const Pending&, const nfd::FaceEndpoint&, const Interest&));
#endif
static_assert(std::is_constructible_v<nfd::cs::Entry, std::shared_ptr<const Data>, bool>,
              "changed: the constructor of nfd::cs::Entry;");

}  // namespace
