#include "scenario/choices.hpp"

#include "ndnsim/intercept.hpp"
#include "world/clock.hpp"

namespace decider::scenario {
namespace {

// Stays with a PIT entry, and names the object that the server knows it as.
struct Known : nfd::fw::StrategyInfo {
  static constexpr int getTypeId() { return 0x64656369; }
  ObjectId object = -1;
};

// Negative for an entry that the server has not heard of.
ObjectId objectOf(const PitEntry& entry) {
  const Known* const known = entry ? entry->getStrategyInfo<Known>() : nullptr;
  return known ? known->object : -1;
}

// The links of a wire, or of a face on a shared medium to all that it has heard, oldest first.
std::vector<FaceId> linksOf(const Port& port) {
  if (port.kind == Port::Wire) return {port.id};
  std::vector<FaceId> links;
  for (const auto& heard : port.heard) links.push_back(heard.second);
  std::sort(links.begin(), links.end());
  return links;
}

}  // namespace

// On a shared medium an ordinary Interest is for nobody in particular, and a Nack does not
// say who sent it. A port may become a wire later.
void Choices::watch(const Port& port) {
  if (exchange_.welcome().follows.empty()) return;
  const auto followed = [this, &port] {
    return port.kind == Port::Wire && exchange_.follows(port.node, kLeads);
  };
  port.face->getLinkService()->afterSendInterest.connect(
      [this, &port, followed](const ndn::Interest& interest) {
        if (followed() && !isMessage(markOf(interest).tag)) onSent(port, port.id, interest);
      });
  intercept(port.face->afterReceiveNack,
            [this, &port, followed](const ndn::lp::Nack& nack, const auto& forwarder) {
              followed() ? onNack(port, nack, std::cref(forwarder)) : forwarder();
            });
}

void Choices::describe(const Station& station, const nfd::fib::Entry& routes) {
  for (const nfd::Face& face : station.stack->getFaceTable()) {
    const Port* const port = ports_.find(*face.getTransport());
    if (port && port->kind == Port::Wire) follower_.queued(station.id, port->id, ports_.queued(*port));
  }
  const auto& hops = routes.getNextHops();
  const auto produces = [](const auto& hop) { return isLocal(*hop.getFace().getTransport()); };
  if (std::any_of(hops.begin(), hops.end(), produces)) return;
  for (const auto& hop : hops) {
    const Port* const port = ports_.find(*hop.getFace().getTransport());
    if (!port) continue;
    for (const FaceId link : linksOf(*port)) follower_.nextHop(station.id, link, hop.getCost());
  }
}

void Choices::beforeHit(const Station& station, const ndn::Interest& interest) {
  if (!exchange_.follows(station.id, kLeads)) return;
  describe(station, routesOf(*station.forwarder, interest));
}

void Choices::beforeMiss(const Station& station, const PitEntry& entry, ObjectId object) {
  if (!entry || !exchange_.follows(station.id, kLeads)) return;
  note(station.id, entry, object);
  describe(station, routesOf(*station.forwarder, *entry));
}

void Choices::note(NodeId node, const PitEntry& entry, ObjectId object) {
  if (!entry) return;
  entry->insertStrategyInfo<Known>().first->object = object;
  entries_.set({node, object}, entry);
}

void Choices::beforeData(const Station& station, FaceId face, const ndn::Data& data) {
  if (!exchange_.follows(station.id, kLeads)) return;
  for (const PitEntry& entry : station.forwarder->getPit().findAllDataMatches(data)) {
    const ObjectId object = objectOf(entry);
    if (object >= 0) exchange_.report(Event::Satisfied, station.id, face, object, 0);
  }
}

// A forwarding strategy may send from a timer of its own, outside all our pipelines.
void Choices::onSent(const Port& port, FaceId face, const ndn::Interest& interest) {
  const ObjectId object = objectOf(stations_[port.node].forwarder->getPit().find(interest));
  if (object < 0) return;
  exchange_.during(
      [&] { follower_.sent(port.node, face, object, lengthOf(interest.getInterestLifetime())); });
}

void Choices::onNack(const Port& port, const ndn::lp::Nack& nack, const Pipeline& forwarder) {
  const Station& station = stations_[port.node];
  const PitEntry entry = foreseeNack(*station.forwarder, *port.face, nack);
  const ObjectId object = objectOf(entry);
  if (object < 0) return forwarder();
  exchange_.during([&] {
    describe(station, routesOf(*station.forwarder, *entry));
    if (follower_.nacked(port.node, port.id, object, reasonOf(nack)))
      return entry->deleteOutRecord(*port.face);
    forwarder();
  });
}

void Choices::carryOut(const Action& action) {
  if (action.kind == Action::Recall) return at(action.time, [this, action] { recall(action); });
  const PitEntry entry = entries_.findPending({action.node, action.object});
  if (!entry) return;
  exchange_.during([&] {
    if (action.kind == Action::Forward) return forward(action, entry);
    const nfd::Face* const only = backOf(action, *entry);
    if (!only && action.back != kNoFace) return;
    discardPending(*stations_[action.node].forwarder, entry, only, action.kind == Action::Nack);
  });
}

nfd::Face* Choices::backOf(const Action& action, const nfd::pit::Entry& entry) const {
  if (action.back == kAppFace) return downstreamOf(entry, nullptr);
  const nfd::Face* const link = action.back >= 0 ? ports_.near(action.back).face : nullptr;
  return link ? downstreamOf(entry, link) : nullptr;
}

void Choices::forward(const Action& action, const PitEntry& entry) {
  const Port* const egress = action.face == kUsualFace ? nullptr : &ports_.near(action.face);
  if (egress && (!egress->face || !ports_.far(action.face).face)) return;
  Mark mark{action.tag};
  if (egress) mark.to = ports_.far(action.face).node;
  std::shared_ptr<const ndn::Interest> sent;
  forwardPending(*stations_[action.node].forwarder, entry, backOf(action, *entry),
                 egress ? egress->face : nullptr, [&](const ndn::Interest& interest) {
                   sent = interest.shared_from_this();
                   setMark(interest, mark);
                 });
  // The forwarding strategy may send this very Interest again, to anyone.
  setMark(*sent, {action.tag});
  const bool addressed = egress && egress->kind == Port::Shared;
  if (addressed && entry->getOutRecord(*egress->face) != entry->out_end())
    onSent(*egress, action.face, *sent);
}

void Choices::recall(const Action& action) {
  const PitEntry entry = entries_.findPending({action.node, action.object});
  if (!entry) return;
  const Station& station = stations_[action.node];
  exchange_.during([&] {
    describe(station, routesOf(*station.forwarder, *entry));
    follower_.recalled(action);
  });
}

}  // namespace decider::scenario
