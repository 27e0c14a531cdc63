#include "scenario/sender.hpp"

#include <ns3/ndnSIM/ndn-cxx/lp/pit-token.hpp>

#include "bridge/wakes.hpp"
#include "ndnsim/pending.hpp"
#include "ndnsim/tree.hpp"
#include "world/clock.hpp"

namespace decider::scenario {
namespace {

constexpr std::size_t kProducedKept = 1 << 14;

}  // namespace

void Sender::carryOut(const Action& action) {
  switch (action.kind) {
    case Action::Release:
      return release(action);
    case Action::Forward:
    case Action::Discard:
    case Action::Nack:
    case Action::Recall:
      return choices_.carryOut(action);
    case Action::Send:
      return send(action);
    case Action::Fetch:
      // A user's forwarder or forwarding strategy may learn its node from the context.
      return ns3::Simulator::ScheduleWithContext(
          stations_.at(action.node).stack->GetObject<ns3::Node>()->GetId(), ns3::Time(0), &Sender::fetch,
          this, action);
    case Action::Wake:
      return scheduleWake(exchange_, action);
    case Action::ResetCounts:
      return ports_.resetCounts();
    default:
      fail("the server sent an action that is only for the worlds that it builds");
  }
}

Mark Sender::markFor(const Action& action) const {
  Mark mark{action.tag};
  mark.shown = action.object;
  mark.to = ports_.far(action.face).node;
  return mark;
}

Mark Sender::steer(const Action& action, const ndn::Interest& interest, ObjectId object,
                   const std::shared_ptr<nfd::pit::Entry>& entry) {
  if (tree().ignoresNextHop) {
    fail(stations_.at(action.node).here() +
         ": the strategy steers an Interest, but this ndnSIM's forwarder does not follow the NextHopFaceId "
         "tag");
  }
  steered_.set({action.node, object}, entry);
  const bool leads = action.face >= 0 && ports_.near(action.face).face && ports_.far(action.face).face;
  const nfd::FaceId egress = leads ? ports_.near(action.face).face->getId() : nfd::face::INVALID_FACEID;
  interest.setTag(std::make_shared<ndn::lp::NextHopFaceIdTag>(egress));
  Mark mark = leads ? markFor(action) : Mark{};
  mark.shown = object;
  return mark;
}

void Sender::produced(Copy copy, const ndn::Data& data) {
  const std::uint64_t key = keyOf(copy.node, copy.object);
  if (!produced_.insert_or_assign(key, data.shared_from_this()).second) return;
  producedOrder_.push_back(key);
  if (producedOrder_.size() > kProducedKept) {
    produced_.erase(producedOrder_.front());
    producedOrder_.pop_front();
  }
}

const ndn::Data& Sender::dataFor(const Action& action) const {
  const Station& station = stations_.at(action.node);
  if (const ndn::Data* stored = station.store->find(action.object)) return *stored;
  if (const ndn::Data* kept = exchange_.kept({action.node, action.object})) return *kept;
  const auto made = produced_.find(keyOf(action.node, action.object));
  if (made != produced_.end()) return *made->second;
  fail(station.here() + ": the strategy pushed " + catalogue_.nameOf(action.object).toUri() +
       ", which the node neither stores nor has produced lately; only its application can make that Data");
}

void Sender::send(const Action& action) {
  nfd::Face* const face = ports_.near(action.face).face;
  if (!face || !ports_.far(action.face).face) return;
  Mark mark = markFor(action);
  if (kindOf(action.tag) == TagKind::Notice) {
    const auto notice = form_.make(catalogue_.nameOf(action.object), 0);
    setMark(*notice, mark);
    return sendInterest(*face, *notice);
  }
  const auto copy = std::make_shared<ndn::Data>(dataFor(action));
  // A token would be that of the Interest which the copy last answered.
  copy->removeTag<ndn::lp::PitToken>();
  mark.freshUntil = action.time;
  mark.sourced = true;
  setMark(*copy, mark);
  sendData(*face, *copy);
}

void Sender::release(const Action& action) {
  const PitEntry entry = steered_.findPending({action.node, action.object});
  steered_.erase({action.node, action.object});
  if (!entry) return;
  const auto faceOf = [this](FaceId face) { return face < 0 ? nullptr : ports_.near(face).face; };
  releasePending(*stations_.at(action.node).forwarder, entry, faceOf(action.face), faceOf(action.back),
                 [&](const ndn::Interest& interest) {
                   Mark mark = markOf(interest);
                   mark.tag = action.tag;
                   setMark(interest, mark);
                 });
}

void Sender::fetch(const Action& action) {
  const Station& station = stations_.at(action.node);
  const ndn::Name& name = catalogue_.nameOf(action.object);
  if (findPending(*station.forwarder, name)) return;
  LocalService*& fetcher = fetchers_[action.node];
  if (!fetcher) {
    auto service = std::make_unique<LocalService>();
    fetcher = service.get();
    station.stack->addFace(std::make_shared<nfd::Face>(std::move(service), LocalService::transport()));
    ports_.find(*fetcher->getTransport())->kind = Port::Fetcher;
  }
  const auto interest = form_.make(name, static_cast<std::uint32_t>(action.tag));
  setMark(*interest, {action.tag});
  fetcher->put(interest);
}

}  // namespace decider::scenario
