// Reads the state of ns-3's objects without changing it.
#pragma once

#include <ns3/random-variable-stream.h>
#include <ns3/rng-stream.h>

#include <boost/core/demangle.hpp>
#include <ns3/ndnSIM/apps/ndn-consumer-zipf-mandelbrot.hpp>

#include "bridge/connection.hpp"

namespace decider::recording {

template <typename T>
std::string classOf(const T& object) {
  return boost::core::demangle(typeid(object).name());
}

template <typename Value>
Value attributeOf(const ns3::ObjectBase& object, const std::string& name) {
  Value value;
  object.GetAttribute(name, value);
  return value;
}

// For an attribute that is read often, since finding one by name is slow.
template <typename Value>
class Attribute {
 public:
  Attribute(ns3::TypeId type, const std::string& name) {
    ns3::TypeId::AttributeInformation information;
    if (!type.LookupAttributeByName(name, &information)) {
      fail("cannot record: this " + type.GetName() + " has no attribute " + name);
    }
    accessor_ = information.accessor;
  }
  Value of(const ns3::ObjectBase& object) const {
    Value value;
    accessor_->Get(&object, value);
    return value;
  }

 private:
  ns3::Ptr<const ns3::AttributeAccessor> accessor_;
};

// An explicit instantiation may name a private member, as in ndnsim/private.hpp.
template <typename Key, auto Member>
struct Reveal {
  friend auto revealed(Key) { return Member; }
};

#define DECIDER_REVEAL(accessor, Class, member)          \
  struct accessor##Key {                                 \
    friend auto revealed(accessor##Key);                 \
  };                                                     \
  template struct Reveal<accessor##Key, &Class::member>; \
  inline auto& accessor(const Class& object) { return object.*revealed(accessor##Key{}); }

DECIDER_REVEAL(drawnBy, ns3::ndn::Consumer, m_seq)
DECIDER_REVEAL(mostDrawsOf, ns3::ndn::Consumer, m_seqMax)
DECIDER_REVEAL(estimatorOf, ns3::ndn::Consumer, m_rtt)
DECIDER_REVEAL(nextCheckOf, ns3::ndn::Consumer, m_retxEvent)
DECIDER_REVEAL(diceOf, ns3::ndn::ConsumerZipfMandelbrot, m_seqRng)
DECIDER_REVEAL(streamOf, ns3::RandomVariableStream, m_rng)

#undef DECIDER_REVEAL

}  // namespace decider::recording
