#include "scenario/survey.hpp"

#include <ns3/application.h>
#include <ns3/channel.h>
#include <ns3/error-model.h>
#include <ns3/mobility-model.h>
#include <ns3/names.h>
#include <ns3/node-list.h>
#include <ns3/pointer.h>
#include <ns3/queue.h>
#include <ns3/uinteger.h>

#include <algorithm>
#include <map>
#include <ns3/ndnSIM/model/ndn-net-device-transport.hpp>

#include "bridge/connection.hpp"

namespace decider {
namespace {

// The defaults of ndnSIM's own applications.
constexpr std::int64_t kDefaultPayload = 1024;
constexpr Nanoseconds kDefaultLifetime = 2'000'000'000;

Network::Node describeNode(const ns3::Ptr<ns3::Node>& node, ns3::ndn::L3Protocol& stack, Network& network) {
  Network::Node described;
  described.name = ns3::Names::FindName(node);
  if (described.name.empty()) described.name = std::to_string(node->GetId());
  const nfd::Cs& cs = stack.getForwarder()->getCs();
  if (cs.shouldAdmit())
    described.store = static_cast<std::int64_t>(std::min<std::size_t>(cs.getLimit(), 1 << 30));
  if (const auto mobility = node->GetObject<ns3::MobilityModel>()) {
    // ns-3 draws y downward.
    described.position = {mobility->GetPosition().x, -mobility->GetPosition().y};
  }
  for (std::uint32_t i = 0; i < node->GetNApplications(); ++i) {
    const auto app = node->GetApplication(i);
    if (ns3::UintegerValue payload; app->GetAttributeFailSafe("PayloadSize", payload)) {
      described.producer = true;
      network.payload = std::max(network.payload, static_cast<std::int64_t>(payload.Get()));
    }
    if (ns3::TimeValue lifetime; app->GetAttributeFailSafe("LifeTime", lifetime)) {
      described.consumer = true;
      network.lifetime = std::max(network.lifetime, lifetime.Get().GetNanoSeconds());
    }
  }
  return described;
}

Link describeLink(const Links::Device& a, const Links::Device& b) {
  Link link;
  ns3::TimeValue delay;
  a->GetChannel()->GetAttribute("Delay", delay);
  link.delay = delay.Get().GetNanoSeconds();
  link.rate = std::numeric_limits<std::int64_t>::max();
  // The server needs only the longest that a packet can stay on the link.
  for (const auto& end : {a, b}) {
    ns3::DataRateValue rate;
    end->GetAttribute("DataRate", rate);
    link.rate = std::min(link.rate, static_cast<std::int64_t>(rate.Get().GetBitRate()));
    const ns3::QueueSize size = end->GetQueue()->GetMaxSize();
    const bool inBytes = size.GetUnit() == ns3::QueueSizeUnit::BYTES;
    link.queue = std::max<std::int64_t>(link.queue, inBytes ? size.GetValue() / 32 + 1 : size.GetValue());
  }
  return link;
}

}  // namespace

Survey survey(Links& links) {
  struct End {
    NodeId node;
    Links::Device device;
    nfd::Face* face;
  };
  Survey found;
  std::map<std::uint32_t, std::vector<End>> channels;
  for (auto node = ns3::NodeList::Begin(); node != ns3::NodeList::End(); ++node) {
    const auto stack = (*node)->GetObject<ns3::ndn::L3Protocol>();
    if (!stack) continue;
    const auto id = static_cast<NodeId>(found.stacks.size());
    found.stacks.push_back(stack);
    found.network.nodes.push_back(describeNode(*node, *stack, found.network));
    for (nfd::Face& face : stack->getFaceTable()) {
      const auto* transport = dynamic_cast<ns3::ndn::NetDeviceTransport*>(face.getTransport());
      if (!transport || !transport->GetNetDevice()->GetChannel()) continue;
      const auto device = ns3::DynamicCast<ns3::PointToPointNetDevice>(transport->GetNetDevice());
      if (!device) {
        fail("node " + found.network.nodes.back().name + " has a " +
             transport->GetNetDevice()->GetInstanceTypeId().GetName() +
             "; only point-to-point links are supported");
      }
      channels[device->GetChannel()->GetId()].push_back({id, device, &face});
    }
  }
  if (found.stacks.empty())
    fail("no node has the NDN stack; call decider::Install() just before Simulator::Run()");

  for (const auto& [channel, ends] : channels) {
    if (ends.size() != 2) continue;
    Link& link = found.network.links.emplace_back(describeLink(ends[0].device, ends[1].device));
    link.a = ends[0].node;
    link.b = ends[1].node;
    links.adopt(ends[0].device, ends[1].device);
    found.faces.insert(found.faces.end(), {ends[0].face, ends[1].face});
  }
  if (found.network.payload == 0) found.network.payload = kDefaultPayload;
  if (found.network.lifetime == 0) found.network.lifetime = kDefaultLifetime;
  return found;
}

bool hasFailed(const Links::Device& device) {
  ns3::PointerValue model;
  device->GetAttribute("ReceiveErrorModel", model);
  const auto errors = model.Get<ns3::RateErrorModel>();
  return errors && errors->IsEnabled() && errors->GetRate() >= 1;
}

}  // namespace decider
