// Reads the state of ns-3's objects without changing it.
#pragma once

#include <boost/core/demangle.hpp>

#include "bridge/connection.hpp"
#include "ndnsim/private.hpp"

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

}  // namespace decider::recording
