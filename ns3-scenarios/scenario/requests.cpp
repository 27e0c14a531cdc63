#include "scenario/requests.hpp"

#include <boost/core/demangle.hpp>

#include "ndnsim/private.hpp"
#include "world/clock.hpp"
#include "world/trace.hpp"

namespace decider::scenario {
namespace {

std::uint64_t keyOfName(ObjectId named, bool canBePrefix, bool mustBeFresh) {
  return static_cast<std::uint64_t>(named) << 2 | canBePrefix << 1 | mustBeFresh;
}

}  // namespace

bool isStockConsumer(const ns3::Object& application) {
  const std::string type = boost::core::demangle(typeid(application).name());
  for (const char* stock : {"Cbr", "ZipfMandelbrot", "Batches", "Window", "Pcon"}) {
    if (type == std::string("ns3::ndn::Consumer") + stock) return true;
  }
  return false;
}

Askers::Asker* Askers::find(const Port& port) const {
  const auto place = byPort_.find(&port);
  return place == byPort_.end() ? nullptr : place->second;
}

Askers::Asker& Askers::askerAt(const Port& port) {
  if (Asker* known = find(port)) return *known;
  Asker& asker = all_.emplace_back(Asker{&exchange_, port.node});
  byPort_[&port] = &asker;
  const auto* service = dynamic_cast<const ns3::ndn::AppLinkService*>(port.face->getLinkService());
  if (service && isStockConsumer(*appOf(*service))) {
    asker.stock = true;
    connect(*appOf(*service), "FirstInterestDataDelay", ns3::MakeCallback(&Asker::traced, &asker));
  }
  return asker;
}

std::uint64_t Askers::keyOf(const Asker& asker, const ndn::Interest& interest) {
  if (asker.stock) return interest.getName()[-1].toSequenceNumber();
  return keyOfName(catalogue_.idOf(interest.getName()), interest.getCanBePrefix(), interest.getMustBeFresh());
}

Tag Askers::ask(const Port& port, const ndn::Interest& interest, ObjectId wanted, Tag flags) {
  Asker& asker = askerAt(port);
  Opens& opens = !asker.stock && isInexact(interest) ? asker.inexact : asker.exact;
  const std::uint64_t key = keyOf(asker, interest);
  const Nanoseconds lifetime = lengthOf(interest.getInterestLifetime());
  if (const auto open = opens.find(key); open != opens.end()) {
    if (asker.stock || now() < open->second.expiry) {
      open->second.expiry = now() + lifetime;
      exchange_.report(AskedAgain, port.node, kAppFace, wanted, open->second.id, lifetime);
      return exchange_.newTag();
    }
    asker.giveUp(opens, open, true);
  }
  if (!asker.stock && interest.getCanBePrefix()) flags |= kInexact;
  exchange_.report(Asked, port.node, kAppFace, wanted, flags, lifetime);
  const Tag id = exchange_.newTag();
  opens[key] = {id, now() + lifetime, now() + lifetime, asker.stock ? nullptr : interest.shared_from_this()};
  return id;
}

void Askers::deliver(const Port& port, const ndn::Data& data, const ndn::Interest* only) {
  Asker* const asker = find(port);
  if (!asker) return;
  Mark mark = markOf(data);
  const ObjectId named = mark.shown >= 0 ? catalogue_.namedOf(mark.shown) : catalogue_.idOf(data.getName());
  if (mark.shown < 0) mark.shown = named;
  if (asker->stock) {
    if (std::exchange(asker->handedAt, now()) != now()) asker->handed.clear();
    const ndn::Name& name = data.getName();
    if (!name.empty() && name[-1].isSequenceNumber())
      asker->handed.emplace_back(name[-1].toSequenceNumber(), mark);
    return;
  }
  const auto settle = [&](Opens& opens, Opens::iterator open) {
    if (now() >= open->second.expiry) return asker->giveUp(opens, open, true);
    const bool ends = only ? open->first == keyOf(*asker, *only) : open->second.interest->matchesData(data);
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
    asker->traced(nullptr, static_cast<std::uint32_t>(asker->handed.back().first), {}, 0, 0);
  }
}

void Askers::refuse(const Port& port, const ndn::Interest& interest) {
  Asker* const asker = find(port);
  if (!asker || asker->stock) return;
  Opens& opens = isInexact(interest) ? asker->inexact : asker->exact;
  if (const auto open = opens.find(keyOf(*asker, interest)); open != opens.end())
    asker->giveUp(opens, open, true);
}

void Askers::stop(const Port& port) {
  if (Asker* const asker = find(port)) asker->stop();
}

void Askers::stopAll() {
  for (Asker& asker : all_) asker.stop();
}

void Askers::Asker::traced(ns3::Ptr<ns3::ndn::App>, std::uint32_t sequence, ns3::Time, std::uint32_t,
                           std::int32_t) {
  const auto open = exact.find(sequence);
  if (open == exact.end()) return;
  const auto data =
      std::find_if(handed.begin(), handed.end(), [=](const auto& h) { return h.first == sequence; });
  if (data == handed.end()) return;
  answer(exact, open, data->second);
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
  for (Opens* opens : {&exact, &inexact}) {
    for (auto open = opens->begin(); open != opens->end();) {
      open = giveUp(*opens, open, now() >= std::min(open->second.firstExpiry, open->second.expiry));
      exchange->proceed();
    }
  }
}

}  // namespace decider::scenario
