// Names are ordered as the bytes of their components are, and an encoded name has those in one piece.
#pragma once

#include <string_view>

#include "ndnsim/nfd.hpp"

namespace decider::speedups {

const ndn::Block& wireOf(const ndn::Name& name);

// An explicit instantiation may name private members. Name::wireEncode would be a call into the library.
template <auto Wire>
struct ExposeWire {
  friend const ndn::Block& wireOf(const ndn::Name& name) { return name.*Wire; }
};
template struct ExposeWire<&ndn::Name::m_wire>;

// Empty unless the name is encoded and has components.
inline std::string_view bytesOf(const ndn::Name& name) {
  const ndn::Block& wire = wireOf(name);
  if (!wire.hasWire() || name.empty()) return {};
  return {reinterpret_cast<const char*>(&*wire.value_begin()), wire.value_size()};
}

}  // namespace decider::speedups
