#include "scenario/pipelines.hpp"

#include "ndnsim/intercept.hpp"
#include "ndnsim/names.hpp"
#include "world/clock.hpp"

namespace decider::scenario {
namespace {

bool commandsStore(const ndn::Name& name) {
  return name.size() > 2 &&
         (name[2] == ndn::name::Component("cs") || name[2] == ndn::name::Component("status"));
}

// An application's Data goes on with the fields of the first Interest that waits for it.
Tag tagOfWaiting(nfd::Forwarder& forwarder, const ndn::Data& data) {
  for (const auto& entry : forwarder.getPit().findAllDataMatches(data)) {
    if (entry->hasInRecords()) return markOf(entry->getInRecords().back().getInterest()).tag;
  }
  return 0;
}

bool wantedFresh(nfd::Forwarder& forwarder, const ndn::Data& data) {
  const auto entries = forwarder.getPit().findAllDataMatches(data);
  return std::any_of(entries.begin(), entries.end(),
                     [](const auto& entry) { return entry->getInterest().getMustBeFresh(); });
}

}  // namespace

Pipelines::Pipelines(Stations& stations, Ports& ports, Exchange& exchange, Catalogue& catalogue,
                     Askers& askers, Sender& sender)
    : stations_(stations),
      ports_(ports),
      exchange_(exchange),
      catalogue_(catalogue),
      askers_(askers),
      sender_(sender) {}

void Pipelines::watch(Station& station) {
  nfd::Forwarder& forwarder = *station.forwarder;
  byStore_[&forwarder.getCs()] = &station;
  forwarder.afterCsHit.connect([this, &station](const ndn::Interest& interest, const ndn::Data& data) {
    if (Arrival* a = arrivalAt(station, interest)) reportHit(*a, data);
  });
  forwarder.afterCsMiss.connect([this, &station](const ndn::Interest& interest) {
    if (Arrival* a = arrivalAt(station, interest)) reportMiss(*a);
  });
  forwarder.beforeSatisfyInterest.connect(
      [this](const nfd::pit::Entry& entry, const auto&, const ndn::Data& data) {
        if (arrival_) catalogue_.answered(entry.getInterest(), data);
      });
}

void Pipelines::watch(const Port& port) {
  const auto around = [this](const auto&, const auto& forwarder) { forward(std::cref(forwarder)); };
  intercept(port.face->afterReceiveInterest, around);
  intercept(port.face->afterReceiveData, around);
}

// NFD sends Data to several faces in the order of their addresses in memory. For faces
// made after Install those depend on what we have allocated, and so on the wall clock.
// Such faces get the Data last, in the order in which they were made.
void Pipelines::forward(const Pipeline& forwarder) {
  Arrival* const a = arrival_;
  if (!a) return forwarder();
  if (a->hidden) return;
  a->forwarding = true;
  forwarder();
  a->forwarding = false;
  std::sort(a->heldBack.begin(), a->heldBack.end(), [](auto* x, auto* y) { return x->getId() < y->getId(); });
  for (nfd::Face* face : a->heldBack) face->sendData(*a->data);
}

bool Pipelines::holdsBack(const Transport& from, const ndn::Data& data) {
  if (!arrival_ || !arrival_->forwarding || arrival_->data != &data) return false;
  const Port* const port = ports_.find(from);
  if (!port || !port->late) return false;
  arrival_->heldBack.push_back(port->face);
  return true;
}

Pipelines::Arrival* Pipelines::arrivalAt(const Station& station, const ndn::Interest& interest) const {
  return arrival_ && &arrival_->station == &station && arrival_->interest == &interest ? arrival_ : nullptr;
}

Station& Pipelines::stationOf(const nfd::Cs& cs) const { return *byStore_.at(&cs); }

Pipelines::Arrival Pipelines::arrive(const Port& port, const ndn::Name& name, const Frame* frame) {
  Arrival a{port, stations_[port.node], kAppFace, {}};
  if (!frame) return a;
  a.mark = frame->mark.early >= 0 ? early_.at(frame->mark.early) : frame->mark;
  a.face = ports_.faceOf(port, frame->from);
  if (a.face == kNoFace) {
    fail(a.station.here() + ": cannot tell who sent " + name.toUri() +
         "; a transport must put each packet into an ns3::Packet as it is sent, as NetDeviceTransport does");
  }
  return a;
}

void Pipelines::run(Arrival* arrival, const Pipeline& pipeline) {
  Arrival* const outer = std::exchange(arrival_, arrival);
  pipeline();
  arrival_ = outer;
}

void Pipelines::onInterest(const Transport& at, const ndn::Interest& interest, const Frame* frame,
                           const Pipeline& pipeline) {
  const Port* const port = ports_.find(at);
  if (!port || isManagement(interest.getName())) {
    if (port && commandsStore(interest.getName())) exchange_.beWatched();
    return run(nullptr, pipeline);
  }
  exchange_.during([&] {
    Arrival a = arrive(*port, interest.getName(), frame);
    a.interest = &interest;
    if (isMessage(a.mark.tag)) {
      a.hidden = true;
      run(&a, pipeline);
      return exchange_.message(port->node, a.face, a.mark.shown, a.mark.tag);
    }
    ContentStore& store = *a.station.store;
    store.checkLimit();
    if (port->kind == Port::Fetcher) a.mark = markOf(interest);
    // A steered Interest keeps its object, by which the way back finds it.
    if (kindOf(a.mark.tag) != TagKind::Steered) a.mark.shown = catalogue_.wantedBy(interest);
    if (port->kind == Port::App) ask(a, 0);
    if (isInexact(interest) || store.mayHold(a.mark.shown)) exchange_.settle();

    const auto ownChoice = interest.getTag<ndn::lp::NextHopFaceIdTag>();
    store.expectLookup(true);
    run(&a, pipeline);
    store.expectLookup(false);
    if (a.steered) {
      // The forwarding strategy or the application may send this very Interest again.
      interest.setTag(ownChoice);
      setMark(interest, a.mark);
    }
  });
}

void Pipelines::ask(Arrival& a, Tag flags) {
  a.station.takeRole(kConsumer);
  a.mark.tag = askers_.ask(a.port, *a.interest, a.mark.shown, flags);
}

void Pipelines::reportHit(Arrival& a, const ndn::Data& data) {
  Mark mark;
  mark.shown = a.station.store->versionOf(data);
  if (mark.shown < 0)
    fail(a.station.here() + ": the store answered with " + data.getName().toUri() +
         ", which we never saw enter it");
  mark.tag = exchange_.interest(a.port.node, a.face, mark.shown, a.mark.tag, Lookup::Hit);
  a.hit = true;
  setMark(data, mark);
}

void Pipelines::reportMiss(Arrival& a) {
  a.station.store->expectLookup(false);
  const auto entry = a.station.forwarder->getPit().find(*a.interest);
  const ObjectId object = a.mark.shown;
  a.mark = {exchange_.interest(a.port.node, a.face, object, a.mark.tag,
                               entry->hasInRecords() ? Lookup::Joined : Lookup::Miss)};
  const auto steer = exchange_.steering();
  a.steered = steer.has_value();
  setMark(*a.interest, steer ? sender_.steer(*steer, *a.interest, object, entry) : a.mark);
}

void Pipelines::onData(const Transport& at, const ndn::Data& data, const Frame* frame,
                       const Pipeline& pipeline) {
  const Port* const port = ports_.find(at);
  if (!port) return run(nullptr, pipeline);
  exchange_.during([&] {
    if (isManagement(data.getName())) return run(nullptr, pipeline);
    Arrival a = arrive(*port, data.getName(), frame);
    a.data = &data;
    if (!frame) a.mark.tag = tagOfWaiting(*a.station.forwarder, data);
    const bool pushed = kindOf(a.mark.tag) == TagKind::Pushed;
    a.hidden = pushed && a.mark.freshUntil < now() && wantedFresh(*a.station.forwarder, data);
    run(&a, pipeline);
    if (a.reported) return;
    const std::vector<bool>& overhears = exchange_.welcome().overhear;
    if (pushed) {
      reportData(a, 0);
    } else if (port->kind == Port::Shared && !overhears.empty() && overhears[port->node]) {
      reportData(a, kUnsolicited);
    }
  });
}

// NFD offers its store all Data that was waited for, before it sends any on.
void Pipelines::onInsert(nfd::Cs& cs, const ndn::Data& data, bool unsolicited) {
  if (byStore_.count(&cs) == 0) return insertAsNfd(cs, data, unsolicited);
  Station& station = stationOf(cs);
  Arrival* const a = arrival_;
  if (!a || a->data != &data || &a->station != &station || a->reported) {
    return exchange_.during([&] { station.store->place(data, unsolicited); });
  }
  const bool pushed = kindOf(a->mark.tag) == TagKind::Pushed;
  reportData(*a, !unsolicited ? kRequested : pushed ? 0 : kUnsolicited);
}

void Pipelines::reportData(Arrival& a, std::int64_t flags) {
  const ndn::Data& data = *a.data;
  const NodeId node = a.port.node;
  a.reported = true;
  if (a.face == kAppFace) a.station.takeRole(kProducer);
  const auto [object, stored] = a.station.store->offer(data, !(flags & kRequested), a.mark.freshUntil);
  if (!stored) flags |= kUnstorable;
  if ((flags & kUnsolicited) && a.port.kind == Port::Shared) flags |= kOverheard;
  catalogue_.describe(object, data);
  Mark onward{exchange_.data(node, a.face, object, a.mark.tag, flags), a.mark.freshUntil};
  onward.shown = object;
  setMark(data, onward);
  exchange_.keep({node, object}, data.shared_from_this());
  if (a.face == kAppFace) sender_.produced({node, catalogue_.namedOf(object)}, data);
  if ((flags & kUnsolicited) && exchange_.welcome().waitData[node]) exchange_.settle();
  exchange_.settleIfWatched();
  a.station.store->offered();
}

void Pipelines::onDelivered(const Transport& to, const ndn::Data& data) {
  const Port* const port = ports_.find(to);
  if (!port || isManagement(data.getName())) return;
  askers_.deliver(*port, data,
                  arrival_ && arrival_->hit && &arrival_->port == port ? arrival_->interest : nullptr);
}

void Pipelines::onRefused(const Transport& to, const ndn::Interest& interest) {
  if (const Port* const port = ports_.find(to); port && !isManagement(interest.getName())) {
    askers_.refuse(*port, interest);
  }
}

void Pipelines::onPolicy(nfd::Cs& cs, std::unique_ptr<nfd::cs::Policy> policy) {
  if (byStore_.count(&cs) != 0) return stationOf(cs).store->replacePolicy(std::move(policy));
  fail("a node got its NDN stack at " + std::to_string(ns3::Simulator::Now().GetSeconds()) +
       " s, after decider::Install(); install the stack on every node before that call");
}

void Pipelines::replay(const Journal& journal) {
  const auto& entries = journal.entries;
  early_.resize(entries.size());
  for (std::size_t i = 0; i < entries.size(); ++i) {
    const Journal::Entry& entry = entries[i];
    const Port* const port = ports_.find(*entry.at);
    if (!port) continue;
    exchange_.during([&] {
      Arrival a{*port, stations_[port->node], kAppFace, {}, entry.interest.get(), entry.data.get()};
      switch (entry.kind) {
        case Journal::Entry::Asked:
          a.mark.shown = catalogue_.wantedBy(*a.interest);
          ask(a, kSentAlready);
          exchange_.settle();
          if (a.data && a.station.store->versionOf(*a.data) >= 0) return reportHit(a, *a.data);
          early_[i] = {exchange_.interest(port->node, kAppFace, a.mark.shown, a.mark.tag, Lookup::Miss)};
          return setMark(*a.interest, early_[i]);
        case Journal::Entry::Produced:
          for (std::size_t j = 0; j < i && a.mark.tag == 0 && !entry.unsolicited; ++j) {
            if (early_[j].tag != 0 && ports_.find(*entries[j].at)->node == port->node &&
                entries[j].interest->matchesData(*a.data)) {
              a.mark.tag = early_[j].tag;
            }
          }
          return reportData(a, entry.unsolicited ? kUnsolicited : kRequested);
        case Journal::Entry::Delivered:
          return askers_.deliverEarly(*port, *a.data);
        case Journal::Entry::Refused:
          return askers_.refuse(*port, *a.interest);
      }
    });
  }
}

}  // namespace decider::scenario
