// Carries a plain value beside an ns-3 packet, adding nothing to its size.
#pragma once

#include <ns3/tag.h>

#include <type_traits>

namespace decider {

// T has a static kTagName, unique among ns-3's types.
template <typename T>
class ValueTag : public ns3::Tag {
  static_assert(std::is_trivially_copyable_v<T>);

 public:
  T value{};

  ValueTag() = default;
  explicit ValueTag(const T& v) : value(v) {}

  ns3::TypeId GetInstanceTypeId() const override {
    static const ns3::TypeId id = ns3::TypeId(T::kTagName).template SetParent<ns3::Tag>();
    return id;
  }
  std::uint32_t GetSerializedSize() const override { return sizeof value; }
  void Serialize(ns3::TagBuffer buffer) const override {
    buffer.Write(reinterpret_cast<const std::uint8_t*>(&value), sizeof value);
  }
  void Deserialize(ns3::TagBuffer buffer) override {
    buffer.Read(reinterpret_cast<std::uint8_t*>(&value), sizeof value);
  }
  void Print(std::ostream& out) const override { out << T::kTagName; }
};

}  // namespace decider
