#include "scenario/pipelines.hpp"

#include "ndnsim/intercept.hpp"
#include "ndnsim/meanwhile.hpp"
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

// An edited forwarder may work on a copy of the packet.
template <typename Packet>
bool isPacket(const Packet* arrived, const Packet& packet) {
  return arrived && (arrived == &packet || arrived->getName() == packet.getName());
}

[[noreturn]] void failToForesee(const Station& station, const ndn::Interest& interest) {
  fail(station.here() + ": the forwarder did not look " + interest.getName().toUri() +
       " up in its store as NFD does, so a strategy that may refuse a hit cannot run on this ndnSIM");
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
  station.store->onEntered = [this, &station](auto entered) { onEntered(station, entered); };
  forwarder.afterCsHit.connect([this, &station](const ndn::Interest& interest, const ndn::Data& data) {
    if (Arrival* a = arrivalAt(station, interest)) {
      if (exchange_.follows(station.id, kVets) && !a->vetted) failToForesee(station, interest);
      reportHit(*a, data);
    }
    ++station.followed.hits;
  });
  forwarder.afterCsMiss.connect([this, &station](const ndn::Interest& interest) {
    if (Arrival* a = arrivalAt(station, interest)) reportMiss(*a, interest);
    ++station.followed.misses;
  });
  forwarder.beforeSatisfyInterest.connect(
      [this, &station](const nfd::pit::Entry& entry, const auto&, const ndn::Data& data) {
        if (Arrival* a = arrivalAt(station, data); a && !a->answer) reportUnstored(*a, kRequested);
        if (arrival_) catalogue_.answered(entry.getInterest(), data);
      });
}

void Pipelines::watch(const Port& port) {
  Followed& followed = stations_[port.node].followed;
  const auto counting = [this](std::uint64_t& count) {
    return [this, &count](const auto&, const auto& forwarder) {
      if (arrival_ && arrival_->hidden) return;
      ++count;
      forward(std::cref(forwarder));
    };
  };
  intercept(port.face->afterReceiveInterest, counting(followed.interests));
  intercept(port.face->afterReceiveData, counting(followed.data));
  sender_.choices().watch(port);
}

// NFD sends Data to several faces in the order of their addresses in memory. For faces
// made after Install those depend on what we have allocated, and so on the wall clock.
// Such faces get the Data last, in the order in which they were made.
void Pipelines::forward(const Pipeline& forwarder) {
  Arrival* const a = arrival_;
  if (!a) return forwarder();
  a->forwarding = true;
  forwarder();
  a->forwarding = false;
  std::sort(a->heldBack.begin(), a->heldBack.end(), [](auto* x, auto* y) { return x->getId() < y->getId(); });
  for (nfd::Face* face : a->heldBack) sendData(*face, *a->data);
}

void Pipelines::onLeaving(const ndn::Interest& interest) {
  const Arrival* const a = arrival_;
  if (!a || a->interest == &interest || !isPacket(a->interest, interest)) return;
  if (!interest.getTag<MarkTag>()) setMark(interest, a->onward);
}

bool Pipelines::onLeaving(const Transport& from, const ndn::Data& data) {
  Arrival* const a = arrival_;
  if (!a || !a->forwarding) return true;
  if (!a->answer && isPacket(a->data, data)) reportUnstored(*a, kRequested);
  if (a->answer != &data && isPacket(a->answer, data)) setMark(data, a->onward);
  const Port* const port = a->data == &data ? ports_.find(from) : nullptr;
  if (!port || !port->late) return true;
  a->heldBack.push_back(port->face);
  return false;
}

// Null for NFD's management.
Pipelines::Arrival* Pipelines::arrivalAt(Station& station, const ndn::Interest& interest) const {
  if (arrival_ && &arrival_->station == &station && isPacket(arrival_->interest, interest)) return arrival_;
  if (isManagement(interest.getName())) return nullptr;
  fail(
      station.here() + ": the forwarder looked " + interest.getName().toUri() +
      " up in its store, though no face was handing it that Interest. Decider cannot follow a forwarder that "
      "makes, renames or delays Interests before the look-up; a transport or a link service may delay them");
}

Pipelines::Arrival* Pipelines::arrivalAt(const Station& station, const ndn::Data& data) const {
  return arrival_ && &arrival_->station == &station && isPacket(arrival_->data, data) ? arrival_ : nullptr;
}

Pipelines::Arrival Pipelines::arrive(const Port& port, const ndn::Name& name, const Frame* frame) {
  Arrival a{port, stations_[port.node], kAppFace, {}};
  a.station.motion.check();
  a.mark.sourced = !frame;
  if (!frame) return a;
  a.mark = frame->mark.early >= 0 ? early_.at(frame->mark.early) : frame->mark;
  a.face = ports_.faceOf(port, frame->from);
  if (a.face == kNoFace) {
    fail(a.station.here() + ": cannot tell who sent " + name.toUri() +
         "; a transport has to carry the ndn::Block that it is given in a BlockHeader, as NetDeviceTransport "
         "does");
  }
  return a;
}

void Pipelines::run(Arrival* arrival, const Pipeline& pipeline) {
  const Meanwhile<Arrival*> inHand(arrival_, arrival);
  pipeline();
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
    exchange_.follows(port->node, kVets) ? vet(a, pipeline) : run(&a, pipeline);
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

// NFD cannot take back a hit, so the strategy is asked before the forwarder has the Interest.
void Pipelines::vet(Arrival& a, const Pipeline& pipeline) {
  const ndn::Data* const data = foreseeHit(*a.station.forwarder, *a.port.face, *a.interest);
  if (!data) return run(&a, pipeline);
  sender_.choices().beforeHit(a.station, *a.interest);
  reportHit(a, *data);
  a.vetted = true;
  a.lookedUp = false;
  a.refusal = exchange_.steering();
  std::optional<Unserved> unserved;
  if (a.refusal) unserved.emplace(a.station.forwarder->getCs());
  run(&a, pipeline);
  if (!a.lookedUp) failToForesee(a.station, *a.interest);
}

void Pipelines::reportHit(Arrival& a, const ndn::Data& data) {
  a.lookedUp = true;
  if (a.vetted) {
    if (a.refusal || !isPacket(a.answer, data)) failToForesee(a.station, *a.interest);
    a.answer = &data;
    return setMark(data, a.onward);
  }
  Mark mark;
  mark.shown = a.station.store->versionOf(data);
  if (mark.shown < 0)
    fail(a.station.here() + ": the store answered with " + data.getName().toUri() +
         ", which we never saw enter it");
  mark.tag = exchange_.interest(a.port.node, a.face, mark.shown, a.mark.tag, Lookup::Hit);
  mark.sourced = true;
  a.answer = &data;
  a.onward = mark;
  setMark(data, mark);
}

void Pipelines::reportMiss(Arrival& a, const ndn::Interest& interest) {
  a.station.store->expectLookup(false);
  const auto entry = a.station.forwarder->getPit().find(interest);
  ObjectId object = a.mark.shown;
  std::optional<Action> steer = a.refusal;
  a.lookedUp = true;
  if (a.vetted) {
    if (!a.refusal) failToForesee(a.station, interest);
    object = a.onward.shown;
    a.answer = nullptr;
    a.mark = {a.onward.tag};
    sender_.choices().note(a.port.node, entry, object);
  } else {
    sender_.choices().beforeMiss(a.station, entry, object);
    const Lookup lookup = entry && entry->hasInRecords() ? Lookup::Joined : Lookup::Miss;
    a.mark = {exchange_.interest(a.port.node, a.face, object, a.mark.tag, lookup)};
    steer = exchange_.steering();
  }
  if (steer && steer->face == kUsualFace) steer.reset();
  a.steered = steer.has_value();
  a.onward = steer ? sender_.steer(*steer, interest, object, entry) : a.mark;
  setMark(interest, a.onward);
}

void Pipelines::onData(const Transport& at, const ndn::Data& data, const Frame* frame,
                       const Pipeline& pipeline) {
  const Port* const port = ports_.find(at);
  if (!port) return run(nullptr, pipeline);
  exchange_.during([&] {
    if (isManagement(data.getName())) return run(nullptr, pipeline);
    Arrival a = arrive(*port, data.getName(), frame);
    a.data = &data;
    if (!frame) {
      a.mark.tag = tagOfWaiting(*a.station.forwarder, data);
      a.station.takeRole(kProducer);
    }
    const bool pushed = kindOf(a.mark.tag) == TagKind::Pushed;
    a.hidden = pushed && a.mark.freshUntil < now() && wantedFresh(*a.station.forwarder, data);
    ContentStore& store = *a.station.store;
    store.checkLimit();
    if (a.mark.freshUntil >= 0) {
      store.settleFor(data);
      a.heldUntil = store.freshUntil(data);
    }
    if (!a.hidden) sender_.choices().beforeData(a.station, a.face, data);
    run(&a, pipeline);
    if (a.answer) return;
    const std::vector<bool>& overhears = exchange_.welcome().overhear;
    if (pushed) {
      storeOurselves(a, 0);
    } else if (port->kind == Port::Shared && !overhears.empty() && overhears[port->node]) {
      storeOurselves(a, kUnsolicited);
    }
  });
}

// NFD offers its store all Data that was waited for, before it sends any on. An edited
// forwarder may offer less, or a copy, or offer it afterwards.
void Pipelines::onEntered(Station& station, ContentStore::Entered entered) {
  Arrival* const a = arrivalAt(station, entered.entry->getData());
  if (!a || a->stored) return exchange_.during([&] { station.store->place(entered); });
  if (a->answer) return keepLate(*a, entered);
  const bool unsolicited = entered.isNew ? entered.entry->isUnsolicited()
                                         : station.forwarder->getPit().findAllDataMatches(*a->data).empty();
  const bool pushed = kindOf(a->mark.tag) == TagKind::Pushed;
  const std::int64_t flags = !unsolicited ? kRequested : pushed ? 0 : kUnsolicited;
  reportStored(*a, station.store->settled(entered, *a->data, unsolicited), flags);
}

// The Data has been reported as one that the store was not offered, but that is not sent yet.
void Pipelines::keepLate(Arrival& a, ContentStore::Entered entered) {
  a.stored = true;
  const ObjectId object = a.station.store->take(entered, a.freshUntil());
  if (object != a.onward.shown || !exchange_.withdraw(kUnstorable)) {
    fail(a.station.here() + ": the forwarder stored a further version of " + a.data->getName().toUri() +
         " after it had sent it on. Decider can follow that only if the store comes first, as in NFD");
  }
  exchange_.settleIfWatched();
  a.station.store->offered();
}

// For Data that the forwarder has dropped, and the strategy wants to see.
void Pipelines::storeOurselves(Arrival& a, std::int64_t flags) {
  ContentStore& store = *a.station.store;
  if (!store.accepts(*a.data)) return reportUnstored(a, flags);
  store.settleFor(*a.data);
  const ObjectId named = catalogue_.idOf(a.data->getName());
  if (flags != 0 || store.mayHold(named))
    return reportStored(a, store.insert(*a.data, !(flags & kRequested)), flags);
  // A pushed copy that is its name's only one has the name's id, so the server can decide while we insert it.
  a.stored = true;
  reportData(a, named, flags);
  store.take(store.insert(*a.data, true), a.freshUntil());
  exchange_.settleIfWatched();
  store.offered();
}

void Pipelines::reportStored(Arrival& a, ContentStore::Entered entered, std::int64_t flags) {
  a.stored = true;
  reportData(a, a.station.store->take(entered, a.freshUntil()), flags);
  exchange_.settleIfWatched();
  a.station.store->offered();
}

void Pipelines::reportUnstored(Arrival& a, std::int64_t flags) {
  ContentStore& store = *a.station.store;
  // It may yet be stored, and then there can be no settling.
  if (store.accepts(*a.data)) store.settleFor(*a.data);
  reportData(a, catalogue_.idOf(a.data->getName()), flags | kUnstorable);
}

void Pipelines::reportData(Arrival& a, ObjectId object, std::int64_t flags) {
  const ndn::Data& data = *a.data;
  const NodeId node = a.port.node;
  if ((flags & kUnsolicited) && a.port.kind == Port::Shared) flags |= kOverheard;
  catalogue_.describe(object, data);
  a.answer = &data;
  a.onward = {exchange_.data(node, a.face, object, a.mark.tag, flags), a.mark.freshUntil};
  a.onward.shown = object;
  a.onward.sourced = a.mark.sourced;
  setMark(data, a.onward);
  exchange_.keep({node, object}, data.shared_from_this());
  if (a.face == kAppFace) sender_.produced({node, catalogue_.namedOf(object)}, data);
  if ((flags & kUnsolicited) && exchange_.welcome().waitData[node]) exchange_.settle();
}

void Pipelines::onDelivered(const Transport& to, const ndn::Data& data) {
  const Port* const port = ports_.find(to);
  if (!port || isManagement(data.getName()) || !askers_.hasAsked(*port)) return;
  if (!markOf(data).sourced) {
    fail(stations_[port->node].here() + ": an application got " + data.getName().toUri() +
         " from no source that Decider knows, so hits and hops would be wrong. Data has to start at an "
         "application or at a hit in NFD's store, and keep its tags if a forwarder holds it back");
  }
  const bool hit = arrival_ && arrival_->interest && arrival_->answer && &arrival_->port == port;
  askers_.deliver(*port, data, hit ? arrival_->interest : nullptr);
}

void Pipelines::onRefused(const Transport& to, const ndn::Interest& interest) {
  if (const Port* const port = ports_.find(to); port && !isManagement(interest.getName())) {
    askers_.refuse(*port, interest);
  }
}

void Pipelines::onPolicy(nfd::Cs& cs, std::unique_ptr<nfd::cs::Policy> policy) {
  if (byStore_.count(&cs) != 0) return byStore_[&cs]->store->replacePolicy(std::move(policy));
  fail("a node got its NDN stack at " + std::to_string(ns3::Simulator::Now().GetSeconds()) +
       " s, after the simulation had begun; install the stack on every node before Simulator::Run()");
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
          a.station.takeRole(kProducer);
          if (entry.stored) return storeOurselves(a, entry.unsolicited ? kUnsolicited : kRequested);
          if (!entry.unsolicited) reportUnstored(a, kRequested);
          return;
        case Journal::Entry::Delivered:
          return askers_.deliverEarly(*port, *a.data);
        case Journal::Entry::Refused:
          return askers_.refuse(*port, *a.interest);
      }
    });
  }
}

}  // namespace decider::scenario
