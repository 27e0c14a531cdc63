#include "scenario/requests.hpp"

#include "ndnsim/private.hpp"
#include "world/clock.hpp"
#include "world/trace.hpp"

namespace decider::scenario {
namespace {

std::uint64_t keyOfName(ObjectId named, bool canBePrefix, bool mustBeFresh) {
  return static_cast<std::uint64_t>(named) << 2 | canBePrefix << 1 | mustBeFresh;
}

std::optional<std::uint64_t> sequenceOf(const ndn::Name& name) {
  if (name.empty() || !name[-1].isSequenceNumber()) return std::nullopt;
  return name[-1].toSequenceNumber();
}

}  // namespace

Askers::Asker* Askers::find(const Port& port) const {
  const auto place = byPort_.find(&port);
  return place == byPort_.end() ? nullptr : place->second;
}

Askers::Asker& Askers::askerAt(const Port& port) {
  if (Asker* known = find(port)) return *known;
  Asker& asker = all_.emplace_back(Asker{&exchange_, port.node});
  byPort_[&port] = &asker;
  const auto* service = dynamic_cast<const ns3::ndn::AppLinkService*>(port.face->getLinkService());
  if (service) asker.consumer = dynamic_cast<const ns3::ndn::Consumer*>(ns3::PeekPointer(appOf(*service)));
  if (asker.consumer) {
    connect(*appOf(*service), "FirstInterestDataDelay", ns3::MakeCallback(&Asker::traced, &asker));
  }
  return asker;
}

std::uint64_t Askers::keyOf(const ndn::Interest& interest) {
  return keyOfName(catalogue_.idOf(interest.getName()), interest.getCanBePrefix(), interest.getMustBeFresh());
}

Tag Askers::ask(const Port& port, const ndn::Interest& interest, ObjectId wanted, Tag flags) {
  Asker& asker = askerAt(port);
  const auto sequence = asker.consumer ? sequenceOf(interest.getName()) : std::nullopt;
  // One that was sent before we listened may have its answer already.
  const bool numbered = sequence && ((flags & kSentAlready) ||
                                     awaitedOf(*asker.consumer).count(static_cast<std::uint32_t>(*sequence)));
  Opens& opens = numbered ? asker.numbered : isInexact(interest) ? asker.inexact : asker.exact;
  const std::uint64_t key = numbered ? *sequence : keyOf(interest);
  const Nanoseconds lifetime = lengthOf(interest.getInterestLifetime());
  if (const auto open = opens.find(key); open != opens.end()) {
    if (numbered || now() < open->second.expiry) {
      open->second.expiry = now() + lifetime;
      exchange_.report(AskedAgain, port.node, kAppFace, wanted, open->second.id, lifetime);
      return exchange_.newTag();
    }
    asker.giveUp(opens, open, true);
  }
  if (!numbered && interest.getCanBePrefix()) flags |= kInexact;
  exchange_.report(Asked, port.node, kAppFace, wanted, flags, lifetime);
  const Tag id = exchange_.newTag();
  opens[key] = {id, now() + lifetime, now() + lifetime, numbered ? nullptr : interest.shared_from_this()};
  return id;
}

void Askers::deliver(const Port& port, const ndn::Data& data, const ndn::Interest* only) {
  Asker* const asker = find(port);
  if (!asker) return;
  Mark mark = markOf(data);
  const ObjectId named = mark.shown >= 0 ? catalogue_.namedOf(mark.shown) : catalogue_.idOf(data.getName());
  if (mark.shown < 0) mark.shown = named;
  if (const auto sequence = asker->consumer ? sequenceOf(data.getName()) : std::nullopt)
    asker->hand(*sequence, mark);
  if (asker->exact.empty() && asker->inexact.empty()) return;
  const auto settle = [&](Opens& opens, Opens::iterator open) {
    if (now() >= open->second.expiry) return asker->giveUp(opens, open, true);
    const bool ends = only ? open->first == keyOf(*only) : open->second.interest->matchesData(data);
    return ends ? asker->answer(opens, open, mark) : std::next(open);
  };
  for (const bool mustBeFresh : {false, true}) {
    const auto open = asker->exact.find(keyOfName(named, false, mustBeFresh));
    if (open != asker->exact.end()) settle(asker->exact, open);
  }
  for (auto open = asker->inexact.begin(); open != asker->inexact.end();) open = settle(asker->inexact, open);
}

void Askers::deliverEarly(const Port& port, const ndn::Data& data) {
  deliver(port, data, nullptr);
  if (Asker* const asker = find(port); asker && !asker->handed.empty()) {
    asker->end(asker->handed.back().first);
  }
}

void Askers::refuse(const Port& port, const ndn::Interest& interest) {
  Asker* const asker = find(port);
  if (!asker) return;
  Opens& opens = isInexact(interest) ? asker->inexact : asker->exact;
  if (const auto open = opens.find(keyOf(interest)); open != opens.end()) asker->giveUp(opens, open, true);
}

void Askers::stop(const Port& port) {
  if (Asker* const asker = find(port)) asker->stop();
}

void Askers::stopAll() {
  for (Asker& asker : all_) asker.stop();
}

void Askers::Asker::traced(ns3::Ptr<ns3::ndn::App>, std::uint32_t sequence, ns3::Time, std::uint32_t,
                           std::int32_t) {
  traces = true;
  end(sequence);
}

void Askers::Asker::hand(std::uint64_t sequence, const Mark& data) {
  if (std::exchange(handedAt, now()) != now()) handed.clear();
  handed.emplace_back(sequence, data);
  if (traces) return;
  // The application gets the Data in an event that is not yet scheduled. This comes after that.
  at(now(), [this, sequence] {
    at(now(), [this, sequence] {
      if (!traces) end(sequence);
    });
  });
}

void Askers::Asker::end(std::uint64_t sequence) {
  const auto open = numbered.find(sequence);
  if (open == numbered.end()) return;
  const auto data =
      std::find_if(handed.begin(), handed.end(), [=](const auto& h) { return h.first == sequence; });
  if (data == handed.end()) return;
  answer(numbered, open, data->second);
  handed.erase(data);
}

Askers::Opens::iterator Askers::Asker::answer(Opens& opens, Opens::iterator open, const Mark& data) {
  exchange->report(Answered, node, kAppFace, data.shown, data.tag,
                   static_cast<std::int64_t>(open->second.id));
  return opens.erase(open);
}

Askers::Opens::iterator Askers::Asker::giveUp(Opens& opens, Opens::iterator open, bool counted) {
  exchange->report(Unanswered, node, kAppFace, 0, counted, static_cast<std::int64_t>(open->second.id));
  return opens.erase(open);
}

// A request that has not had one lifetime has neither been answered nor timed out.
void Askers::Asker::stop() {
  for (Opens* opens : {&numbered, &exact, &inexact}) {
    for (auto open = opens->begin(); open != opens->end();) {
      open = giveUp(*opens, open, now() >= std::min(open->second.firstExpiry, open->second.expiry));
      exchange->proceed();
    }
  }
}

}  // namespace decider::scenario
