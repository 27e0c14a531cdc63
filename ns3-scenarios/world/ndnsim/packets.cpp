#include "world/ndnsim/packets.hpp"

#include "ndnsim/local_face.hpp"
#include "world/freshness.hpp"

namespace decider {
namespace {

void putNumber(std::uint8_t* to, std::size_t size, std::uint64_t number) {
  for (; size > 0; number >>= 8) to[--size] = static_cast<std::uint8_t>(number);
}

ndn::name::Component component(std::int32_t number) {
  std::uint8_t bytes[sizeof number];
  putNumber(bytes, sizeof bytes, number);
  return ndn::name::Component(bytes + 0, bytes + sizeof bytes);
}

std::int32_t numberOf(const ndn::name::Component& c) {
  const std::uint8_t* bytes = c.value();
  return bytes[0] << 24 | bytes[1] << 16 | bytes[2] << 8 | bytes[3];
}

}  // namespace

ndn::Name prefixOf(NodeId origin) { return ndn::Name().append(component(origin)); }

ndn::Name nameOf(const Named& named) {
  constexpr std::uint8_t kPart = ndn::tlv::GenericNameComponent;
  std::uint8_t wire[] = {ndn::tlv::Name, 12, kPart, 4, 0, 0, 0, 0, kPart, 4, 0, 0, 0, 0};
  putNumber(wire + 4, 4, named.origin);
  putNumber(wire + 10, 4, named.object);
  return ndn::Name(ndn::Block(std::make_shared<const ndn::Buffer>(wire, sizeof wire)));
}

NodeId originOf(const ndn::Name& name) { return numberOf(name[0]); }
ObjectId objectOf(const ndn::Name& name) { return numberOf(name[1]); }

Packets::Packets(const World& world) : world_(world) {
  ndn::Data data(nameOf({}));
  data.setContent(std::make_shared<ndn::Buffer>(world.payload));
  if (mustBeFresh(world)) {
    const auto& periods = world.freshPeriods;
    data.setFreshnessPeriod(ndn::time::milliseconds(*std::max_element(periods.begin(), periods.end())));
  }
  sign(data);
  pattern_ = data.wireEncode();

  const auto fieldOf = [this](const ndn::Block& block) {
    return Field{static_cast<std::size_t>(block.value_begin() - pattern_.begin()), block.value_size()};
  };
  origin_ = fieldOf(data.getName()[0]);
  object_ = fieldOf(data.getName()[1]);
  if (mustBeFresh(world)) {
    const ndn::Block& meta = pattern_.get(ndn::tlv::MetaInfo);
    meta.parse();
    freshness_ = fieldOf(meta.get(ndn::tlv::FreshnessPeriod));
  }
}

std::shared_ptr<const ndn::Interest> Packets::interest(const Named& named, std::uint32_t nonce) const {
  const auto interest = InterestForm{world_.lifetime, world_.hopLimit}.make(nameOf(named), nonce);
  interest->setMustBeFresh(mustBeFresh(world_));
  return interest;
}

std::shared_ptr<const ndn::Data> Packets::data(const Named& named) const {
  const auto wire = std::make_shared<ndn::Buffer>(pattern_.begin(), pattern_.end());
  putNumber(wire->data() + origin_.offset, origin_.size, named.origin);
  putNumber(wire->data() + object_.offset, object_.size, named.object);
  putNumber(wire->data() + freshness_.offset, freshness_.size,
            freshnessOf(world_, named.object) / kMillisecond);
  return std::make_shared<ndn::Data>(ndn::Block(wire));
}

}  // namespace decider
