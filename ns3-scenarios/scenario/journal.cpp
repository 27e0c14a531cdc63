#include "scenario/journal.hpp"

#include <ns3/node-list.h>
#include <ns3/node.h>

#include "ndnsim/names.hpp"
#include "ndnsim/original.hpp"

namespace decider::scenario {
namespace {

nfd::Forwarder* forwarderAt(const Transport& transport) {
  const nfd::Face* const face = transport.getFace();
  for (auto node = ns3::NodeList::Begin(); node != ns3::NodeList::End(); ++node) {
    const auto stack = (*node)->GetObject<ns3::ndn::L3Protocol>();
    if (stack && stack->getFaceTable().get(face->getId()) == face) return forwarderOf(*stack).get();
  }
  return nullptr;
}

}  // namespace

Journal& journal() {
  static Journal& only = *new Journal;
  return only;
}

void Journal::onInterest(const Transport& at, const ndn::Interest& interest, const Frame* frame,
                         const Pipeline& pipeline) {
  if (frame || isManagement(interest.getName())) return pipeline();
  const std::size_t index = entries.size();
  entries.push_back({Entry::Asked, &at, interest.shared_from_this(), nullptr});
  Mark mark;
  mark.early = static_cast<std::int32_t>(index);
  setMark(interest, mark);
  pipeline();
  if (entries.back().kind == Entry::Delivered) entries[index].data = entries.back().data;
}

void Journal::onData(const Transport& at, const ndn::Data& data, const Frame* frame,
                     const Pipeline& pipeline) {
  nfd::Forwarder* const forwarder = frame || isManagement(data.getName()) ? nullptr : forwarderAt(at);
  if (!forwarder) return pipeline();
  const std::size_t index = entries.size();
  const bool unsolicited = forwarder->getPit().findAllDataMatches(data).empty();
  entries.push_back({Entry::Produced, &at, nullptr, data.shared_from_this(), unsolicited});
  pipeline();
  const nfd::Cs& cs = forwarder->getCs();
  entries[index].stored = std::any_of(cs.begin(), cs.end(), [&data](const nfd::cs::Entry& entry) {
    return entry.getName() == data.getName() && entry.getFullName() == data.getFullName();
  });
}

void Journal::onDelivered(const Transport& to, const ndn::Data& data) {
  if (!isManagement(data.getName()))
    entries.push_back({Entry::Delivered, &to, nullptr, data.shared_from_this()});
}

void Journal::onRefused(const Transport& to, const ndn::Interest& interest) {
  if (isManagement(interest.getName())) return;
  entries.push_back({Entry::Refused, &to, std::make_shared<ndn::Interest>(interest), nullptr});
}

void Journal::onPolicy(nfd::Cs& cs, std::unique_ptr<nfd::cs::Policy> policy) {
  setPolicyAsNfd(cs, std::move(policy));
}

}  // namespace decider::scenario
