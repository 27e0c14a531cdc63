// Stands in for a user's edit of ndnSIM: some stores are offered a copy of each Data, and
// some are not offered all.
#pragma once

#include <dlfcn.h>

#include "dice.hpp"

namespace generated {

enum class Edit { None, Copies, Declines };
inline std::map<const nfd::Cs*, Edit> edits;
// For the stack that is being installed.
inline Edit nextEdit = Edit::None;

}  // namespace generated

void nfd::cs::Cs::insert(const Data& data, bool isUnsolicited) {
  using generated::Edit;
  static const auto stock = reinterpret_cast<void (*)(Cs*, const Data&, bool)>(
      dlsym(RTLD_NEXT, "_ZN3nfd2cs2Cs6insertERKN3ndn4DataEb"));
  // A store's first insertion is an answer to management, as its stack is installed.
  const Edit edit = generated::edits.emplace(this, generated::nextEdit).first->second;
  if (edit == Edit::Declines && !Name("/localhost").isPrefixOf(data.getName()) &&
      data.getName().toUri().back() % 3 == 0)
    return;
  stock(this, edit == Edit::Copies ? *std::make_shared<Data>(data) : data, isUnsolicited);
}
