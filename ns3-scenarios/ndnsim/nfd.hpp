// ndnSIM's headers.
#pragma once

// ndn-cxx's scheduler uses std::optional without including it.
#include <optional>
// Keep the line above first.
#include <ns3/ndnSIM/NFD/daemon/fw/forwarder.hpp>
#include <ns3/ndnSIM/NFD/daemon/fw/strategy.hpp>
#include <ns3/ndnSIM/model/ndn-l3-protocol.hpp>
#include <ns3/ndnSIM/ndn-cxx/lp/tags.hpp>
