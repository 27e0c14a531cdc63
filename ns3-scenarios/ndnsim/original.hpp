// The dynamic linker prefers a function of ours to a library's of the same name. This
// finds the library's again.
#pragma once

#include <dlfcn.h>

#include <cstring>
#include <string>

#include "bridge/connection.hpp"
#include "ndnsim/release.hpp"

namespace decider {

// Takes a pointer to our function or method, and returns one to the library's. Both kinds
// of pointer begin with the address, from which the linker can tell the name.
template <typename Pointer>
Pointer original(Pointer ours) {
  void* address = nullptr;
  std::memcpy(&address, &ours, sizeof address);
  Dl_info symbol{};
  if (!dladdr(address, &symbol) || !symbol.dli_sname) {
    fail(
        "the program hides Decider's functions from ndnSIM; link it with -rdynamic, as `decider compile` "
        "does");
  }
  address = dlsym(RTLD_NEXT, symbol.dli_sname);
  if (!address) {
    fail(std::string("the ndnSIM that is loaded lacks ") + symbol.dli_sname +
         "; it is not the one that the program was compiled against");
  }
  std::memcpy(&ours, &address, sizeof address);
  return ours;
}

// L3Protocol::getForwarder, for our own code: a scenario's calls of it are watched.
inline std::shared_ptr<nfd::Forwarder> forwarderOf(ns3::ndn::L3Protocol& stack) {
  static const auto get = original(&ns3::ndn::L3Protocol::getForwarder);
  return (stack.*get)();
}

}  // namespace decider
