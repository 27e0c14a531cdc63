#include "scenario/journal.hpp"

#include "ndnsim/names.hpp"

namespace decider::scenario {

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
  producing_ = frame || isManagement(data.getName()) ? nullptr : &at;
  pipeline();
  producing_ = nullptr;
}

void Journal::onDelivered(const Transport& to, const ndn::Data& data) {
  if (!isManagement(data.getName()))
    entries.push_back({Entry::Delivered, &to, nullptr, data.shared_from_this()});
}

void Journal::onRefused(const Transport& to, const ndn::Interest& interest) {
  if (isManagement(interest.getName())) return;
  entries.push_back({Entry::Refused, &to, std::make_shared<ndn::Interest>(interest), nullptr});
}

void Journal::onInsert(nfd::Cs& cs, const ndn::Data& data, bool unsolicited) {
  if (const Transport* at = std::exchange(producing_, nullptr)) {
    entries.push_back({Entry::Produced, at, nullptr, data.shared_from_this(), unsolicited});
  }
  insertAsNfd(cs, data, unsolicited);
}

void Journal::onPolicy(nfd::Cs& cs, std::unique_ptr<nfd::cs::Policy> policy) {
  setPolicyAsNfd(cs, std::move(policy));
}

}  // namespace decider::scenario
