// The headers that nearly every ndnSIM source file needs.

// ndn-cxx's scheduler uses std::optional without including it.
#include <optional>
// Keep the line above first.
#include <ns3/core-module.h>
#include <ns3/ndnSIM-module.h>
#include <ns3/network-module.h>

#include <ns3/ndnSIM/NFD/daemon/fw/forwarder.hpp>
#include <ns3/ndnSIM/NFD/daemon/fw/strategy.hpp>
#include <ns3/ndnSIM/ndn-cxx/lp/tags.hpp>
