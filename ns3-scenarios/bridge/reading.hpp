// Reads the maps in the server's messages.
#pragma once

#include <msgpack.hpp>
#include <string_view>

#include "bridge/vocabulary.hpp"

namespace decider {

using Value = msgpack::object;

inline const msgpack::object_array& arrayOf(const Value& value, std::uint32_t multipleOf = 1) {
  if (value.type != msgpack::type::ARRAY || value.via.array.size % multipleOf != 0) {
    throw msgpack::type_error();
  }
  return value.via.array;
}

inline const Value* find(const Value& map, std::string_view key) {
  if (map.type != msgpack::type::MAP) throw msgpack::type_error();
  for (const auto& pair : map.via.map) {
    if (pair.key.as<std::string_view>() == key) return pair.val.is_nil() ? nullptr : &pair.val;
  }
  return nullptr;
}

// A key that is absent or nil leaves the default.
template <typename T>
void read(const Value& map, std::string_view key, T& into) {
  if (const Value* value = find(map, key)) value->convert(into);
}

template <typename T, typename Read>
void readEach(const Value& map, std::string_view key, std::vector<T>& into, Read readOne) {
  if (const Value* list = find(map, key)) {
    for (const Value& item : arrayOf(*list)) readOne(item, into.emplace_back());
  }
}

World readWorld(const Value& map);

}  // namespace decider
