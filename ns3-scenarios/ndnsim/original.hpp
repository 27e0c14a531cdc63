// The dynamic linker prefers a function of ours to a library's of the same name. This
// finds the library's again.
#pragma once

#include <dlfcn.h>

#include <cstring>
#include <string>

#include "bridge/connection.hpp"
#include "ndnsim/release.hpp"

namespace decider {

// Returns a pointer to the library's function or method of this symbol. Both kinds of pointer begin with the
// address.
template <typename Pointer>
Pointer originalNamed(const char* symbol) {
  void* const address = dlsym(RTLD_NEXT, symbol);
  if (!address) {
    fail(std::string("the ndnSIM that is loaded lacks ") + symbol +
         "; it is not the one that the program was compiled against");
  }
  Pointer theirs{};
  std::memcpy(&theirs, &address, sizeof address);
  return theirs;
}

// The same for a pointer to ours, from which the linker can tell the symbol, unless the method is virtual.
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
  return originalNamed<Pointer>(symbol.dli_sname);
}

// L3Protocol::getForwarder, for our own code: a scenario's calls of it are watched.
inline std::shared_ptr<nfd::Forwarder> forwarderOf(ns3::ndn::L3Protocol& stack) {
  static const auto get = original(&ns3::ndn::L3Protocol::getForwarder);
  return (stack.*get)();
}

}  // namespace decider
