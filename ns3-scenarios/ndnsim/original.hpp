// The dynamic linker prefers a function that the program defines to a library's of
// the same name. This finds the library's again.
#pragma once

#include <dlfcn.h>

#include <string>

#include "bridge/connection.hpp"
#include "ndnsim/nfd.hpp"

namespace decider {

// A member function takes its object as the first argument of Function.
template <typename Function>
Function* original(const char* symbol) {
  void* const found = dlsym(RTLD_NEXT, symbol);
  if (!found)
    fail(std::string("this ndnSIM lacks ") + symbol + "; it must be 2.9, built as shared libraries");
  return reinterpret_cast<Function*>(found);
}

// L3Protocol::getForwarder, for our own code: a scenario's calls of it are watched.
inline std::shared_ptr<nfd::Forwarder> forwarderOf(ns3::ndn::L3Protocol& stack) {
  static const auto get = original<std::shared_ptr<nfd::Forwarder>(ns3::ndn::L3Protocol*)>(
      "_ZN3ns33ndn10L3Protocol12getForwarderEv");
  return get(&stack);
}

}  // namespace decider
