// The names and packets of our own simulator on ndnSIM. Names are
// /<producer>/<object>, four bytes each, so each kind of packet has one size.
#pragma once

#include "ndnsim/nfd.hpp"
#include "world/stack.hpp"

namespace decider {

ndn::Name prefixOf(NodeId origin);
ndn::Name nameOf(const Named& named);
NodeId originOf(const ndn::Name& name);
ObjectId objectOf(const ndn::Name& name);
// False for NFD's management traffic, which is none of a caching strategy's business.
inline bool isOurs(const ndn::Name& name) {
  return name.size() == 2 && name[0].value_size() == sizeof(NodeId);
}

class Packets {
 public:
  explicit Packets(const World& world);

  std::shared_ptr<const ndn::Interest> interest(const Named& named, std::uint32_t nonce) const;
  std::shared_ptr<const ndn::Data> data(const Named& named) const;

 private:
  // Where a number stands in the pattern.
  struct Field {
    std::size_t offset = 0, size = 0;
  };

  const World& world_;
  // Every Data is this one with three numbers filled in. So each FreshnessPeriod is
  // as wide as the longest, which ndn-cxx's own encoding would not see to.
  ndn::Block pattern_;
  Field origin_, object_, freshness_;
};

}  // namespace decider
