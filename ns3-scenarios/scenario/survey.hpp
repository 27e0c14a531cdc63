// Finds out what a user's scenario has built.
#pragma once

#include <vector>

#include "ndnsim/nfd.hpp"
#include "world/links.hpp"

namespace decider {

struct Survey {
  Network network;
  std::vector<ns3::Ptr<ns3::ndn::L3Protocol>> stacks;  // by node; nodes without NDN are left out
  std::vector<nfd::Face*> faces;
};

// Also gives the links that it finds to links.
Survey survey(Links& links);

// Whether the link loses everything, as LinkControlHelper::FailLink makes it.
bool hasFailed(const Links::Device& device);

}  // namespace decider
