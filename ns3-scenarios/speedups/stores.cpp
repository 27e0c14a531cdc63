// NFD searches a store twice for each Interest, and compares names component by component.
#include "ndnsim/original.hpp"
#include "speedups/indexed_policy.hpp"
#include "speedups/names.hpp"
#include "speedups/speedups.hpp"

namespace decider::speedups {
namespace {

// A name that does not end in a digest.
struct Wanted {
  const ndn::Name& name;
  std::string_view bytes;

  bool isPrefixOf(const ndn::Name& other) const {
    const std::string_view others = bytesOf(other);
    return others.empty() ? name.compare(0, name.size(), other, 0, name.size()) == 0
                          : others.substr(0, bytes.size()) == bytes;
  }
};

bool operator<(const nfd::cs::Entry& entry, const Wanted& wanted) {
  const std::string_view held = bytesOf(entry.getName());
  return held.empty() ? entry < wanted.name : held < wanted.bytes;
}

}  // namespace
}  // namespace decider::speedups

namespace fast = decider::speedups;

[[gnu::weak]] nfd::cs::Cs::const_iterator nfd::cs::Cs::findImpl(const Interest& interest) const {
  static const auto stock = decider::original(&Cs::findImpl);
  const fast::Wanted wanted{interest.getName(), fast::on ? fast::bytesOf(interest.getName()) : ""};
  if (wanted.bytes.empty() || wanted.name[-1].type() == tlv::ImplicitSha256DigestComponent ||
      !m_shouldServe || getLimit() == 0) {
    return (this->*stock)(interest);
  }
  const auto* const index = dynamic_cast<const fast::IndexedPolicy*>(m_policy.get());
  if (index && !interest.getCanBePrefix() && !index->mayHold(wanted.name)) return end();
  for (auto entry = m_table.lower_bound(wanted); entry != end() && wanted.isPrefixOf(entry->getName());
       ++entry) {
    if (!entry->canSatisfy(interest)) continue;
    m_policy->beforeUse(entry);
    return entry;
  }
  return end();
}

[[gnu::weak]] bool nfd::cs::operator<(const Entry& lhs, const Entry& rhs) {
  if (fast::on) {
    const std::string_view left = fast::bytesOf(lhs.getName()), right = fast::bytesOf(rhs.getName());
    const int order = left.empty() || right.empty() ? 0 : left.compare(right);
    if (order != 0) return order < 0;
  }
  static const auto stock = decider::original<bool (*)(const Entry&, const Entry&)>(&nfd::cs::operator<);
  return stock(lhs, rhs);
}
