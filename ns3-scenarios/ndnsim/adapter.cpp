#include "ndnsim/adapter.hpp"

#include <algorithm>
#include <ns3/ndnSIM/NFD/daemon/fw/algorithm.hpp>

#include "ndnsim/intercept.hpp"
#include "world/trace.hpp"
#include "world/value_tag.hpp"

namespace decider {
namespace {

// A packet's tag on a link.
struct OnLink {
  static constexpr char kTagName[] = "decider::Tag";
  Tag tag;
};

// An Interest's tag while it waits for an application's Data.
using WhilePending = ndn::SimpleTag<Tag, 0x64656369>;

bool isApp(const nfd::Face& face) { return face.getScope() == ndn::nfd::FACE_SCOPE_LOCAL; }

}  // namespace

Adapter::Adapter(Client& client, Links& links, Names& names,
                 const std::vector<ns3::Ptr<ns3::ndn::L3Protocol>>& nodes, std::vector<nfd::Face*> faces,
                 InterestForm notices)
    : client_(client), links_(links), names_(names), faces_(std::move(faces)), notices_(notices) {
  const auto& waitMiss = client.welcome().waitMiss;
  steers_ = std::find(waitMiss.begin(), waitMiss.end(), true) != waitMiss.end();
  std::unordered_map<const nfd::Face*, FaceId> ids;
  for (FaceId face = 0; face < links_.faces(); ++face) {
    ids[faces_[face]] = face;
    watchLink(face);
  }
  for (const auto& stack : nodes) {
    nfd::Forwarder* forwarder = stack->getForwarder().get();
    nodes_.push_back({forwarder, std::make_unique<Store>(forwarder->getCs(), names_)});
    watchNode(static_cast<NodeId>(nodes_.size() - 1), stack->getFaceTable(), ids);
  }
}

void Adapter::watchNode(NodeId node, nfd::FaceTable& faces,
                        const std::unordered_map<const nfd::Face*, FaceId>& ids) {
  for (const nfd::Face& face : faces) {
    const auto id = ids.find(&face);
    if (id != ids.end() || isApp(face)) watchFace(node, face, id == ids.end() ? kAppFace : id->second);
  }
  faces.afterAdd.connect([this, node](const nfd::Face& face) {
    if (!isApp(face)) fail("a link was added after decider::Install(); call it just before Simulator::Run()");
    watchFace(node, face, kAppFace);
  });

  // These fire for management traffic too, which has no arrival.
  nfd::Forwarder& forwarder = *nodes_[node].forwarder;
  forwarder.afterCsHit.connect([this](const ndn::Interest&, const ndn::Data& data) {
    if (arrival_) onHit(data);
  });
  forwarder.afterCsMiss.connect([this](const ndn::Interest& interest) {
    if (arrival_) onMiss(interest);
  });
  forwarder.beforeSatisfyInterest.connect(
      [this](const nfd::pit::Entry& entry, const nfd::Face&, const ndn::Data&) {
        if (arrival_ && arrival_->data) onSatisfy(entry);
      });
}

void Adapter::watchFace(NodeId node, const nfd::Face& face, FaceId id) {
  intercept(face.afterReceiveInterest, [this, node, &face, id](const ndn::Interest& interest, auto pipeline) {
    onInterest(node, face, id, interest, pipeline);
  });
  intercept(face.afterReceiveData, [this, node, &face, id](const ndn::Data& data, auto pipeline) {
    onData(node, face, id, data, pipeline);
  });
}

// Both traces run in the same call chain as the forwarder.
void Adapter::watchLink(FaceId face) {
  trace(links_.device(face), "MacTx",
        [this](const ns3::Packet& packet) { packet.AddPacketTag(ValueTag<OnLink>({leaving_})); });
  trace(links_.device(face), "MacPromiscRx", [this](const ns3::Packet& packet) {
    ValueTag<OnLink> tag;
    packet.PeekPacketTag(tag);
    arriving_ = tag.value.tag;
  });
  // Nacks and lone fragments reach no interceptor, which would take their tag.
  trace(links_.device(face), "MacRx", [this](const ns3::Packet&) { arriving_ = 0; });

  nfd::face::LinkService& service = *faces_[face]->getLinkService();
  service.afterSendInterest.connect([this, face](const auto&) { ++links_.count(face).interests; });
  service.afterSendData.connect([this, face](const auto&) { ++links_.count(face).data; });
  service.afterSendNack.connect([this, face](const auto&) { ++links_.count(face).nacks; });
}

template <typename Pipeline>
void Adapter::onInterest(NodeId node, const nfd::Face& ingress, FaceId face, const ndn::Interest& interest,
                         Pipeline pipeline) {
  Tag tag = std::exchange(arriving_, 0);
  if (isManagement(interest.getName())) return pipeline();
  const ObjectId object = names_.idOf(interest.getName());
  if (isMessage(tag)) return client_.message(node, face, object, tag);
  if (!countsHops) interest.removeTag<ndn::lp::HopCountTag>();
  if (face == kAppFace && tag == 0 && onExpressed) tag = onExpressed(node, ingress, object);

  // These Interests can match Data of another name than their own.
  const bool inexact = interest.getCanBePrefix() || interest.getName().at(-1).isImplicitSha256Digest();
  if (inexact || nodes_[node].store->has(object)) client_.settle();

  Arrival arrival{node, ingress, face, object, tag, nullptr};
  arrival_ = &arrival;
  pipeline();
  arrival_ = nullptr;
  leaving_ = 0;
  client_.proceed();
}

void Adapter::onHit(const ndn::Data& data) {
  const Arrival& a = *arrival_;
  leaving_ = client_.interest(a.node, a.face, names_.idOf(data.getName()), a.tag, Lookup::Hit);
  if (a.face == kAppFace && onAnswered) onAnswered(a.node, a.ingress, a.object, leaving_);
}

void Adapter::onMiss(const ndn::Interest& interest) {
  const Arrival& a = *arrival_;
  const bool joined = nodes_[a.node].forwarder->getPit().find(interest)->hasInRecords();
  leaving_ = client_.interest(a.node, a.face, a.object, a.tag, joined ? Lookup::Joined : Lookup::Miss);
  if (onExpressed) interest.setTag(std::make_shared<WhilePending>(leaving_));
  if (!steers_) return;
  // An application may express one Interest object again, with our earlier choice on it.
  if (a.face == kAppFace) interest.removeTag<ndn::lp::NextHopFaceIdTag>();
  if (const auto steer = client_.steering()) {
    leaving_ = steer->tag;
    const auto egress = steer->face == kNoFace ? nfd::face::INVALID_FACEID : faces_.at(steer->face)->getId();
    interest.setTag(std::make_shared<ndn::lp::NextHopFaceIdTag>(egress));
  }
}

template <typename Pipeline>
void Adapter::onData(NodeId node, const nfd::Face& ingress, FaceId face, const ndn::Data& data,
                     Pipeline pipeline) {
  const Tag tag = std::exchange(arriving_, 0);
  if (isManagement(data.getName())) return pipeline();
  const ObjectId object = names_.idOf(data.getName());
  if (isMessage(tag)) return client_.message(node, face, object, tag);
  if (!countsHops) data.removeTag<ndn::lp::HopCountTag>();
  // Whether this Data is stored is the server's choice alone.
  data.removeTag<ndn::lp::CachePolicyTag>();

  Arrival arrival{node, ingress, face, object, tag, &data};
  arrival_ = &arrival;
  pipeline();
  arrival_ = nullptr;
  leaving_ = 0;
  if (!arrival.reported) {
    if (kindOf(tag) == TagKind::Pushed) nodes_[node].forwarder->getCs().insert(data, true);
    client_.data(node, face, object, tag, false);
  }
  inHand_ = &data;
  client_.proceed();
  inHand_ = nullptr;
}

void Adapter::onSatisfy(const nfd::pit::Entry& entry) {
  Arrival& a = *arrival_;
  if (!std::exchange(a.reported, true)) {
    if (a.tag == 0 && entry.hasInRecords()) {
      if (const auto kept = entry.getInRecords().back().getInterest().getTag<WhilePending>()) a.tag = *kept;
    }
    leaving_ = client_.data(a.node, a.face, a.object, a.tag, true);
  }
  if (!onAnswered) return;
  for (const auto& record : entry.getInRecords()) {
    if (isApp(record.getFace()) && record.getExpiry() > ndn::time::steady_clock::now()) {
      onAnswered(a.node, record.getFace(), names_.idOf(entry.getName()), leaving_);
    }
  }
}

std::shared_ptr<nfd::pit::Entry> Adapter::findPending(NodeId node, ObjectId object, NodeId origin) const {
  const auto* named = nodes_.at(node).forwarder->getNameTree().findExactMatch(names_.nameOf(object, origin));
  if (named) {
    for (const auto& entry : named->getPitEntries()) {
      if (entry->hasInRecords()) return entry;
    }
  }
  return nullptr;
}

bool Adapter::isPending(NodeId node, ObjectId object, NodeId origin) const {
  return findPending(node, object, origin) != nullptr;
}

void Adapter::send(const Action& action) {
  nfd::Face& face = *faces_.at(action.face);
  leaving_ = action.tag;
  if (kindOf(action.tag) == TagKind::Notice) {
    face.sendInterest(*notices_.make(names_.nameOf(action.object, action.origin), 0));
  } else if (const ndn::Data* stored = nodes_.at(action.node).store->find(action.object)) {
    face.sendData(*stored);
  } else if (inHand_ && names_.idOf(inHand_->getName()) == action.object) {
    face.sendData(*inHand_);
  } else if (makeData) {
    face.sendData(*makeData(action.object, action.origin));
  } else {
    fail("the server pushed " + names_.nameOf(action.object, action.origin).toUri() +
         ", which is not stored");
  }
  leaving_ = 0;
}

void Adapter::release(const Action& action) {
  const auto entry = findPending(action.node, action.object, action.origin);
  if (!entry) return;
  nfd::Forwarder& forwarder = *nodes_[action.node].forwarder;
  if (action.face != kNoFace) entry->deleteOutRecord(*faces_.at(action.face));
  if (action.back != kNoFace) entry->deleteInRecord(*faces_.at(action.back));
  if (nfd::fw::hasPendingOutRecords(*entry)) return;
  if (!entry->hasInRecords()) {
    // If its timer has fired, NFD is about to erase the entry itself.
    if (entry->expiryTimer) {
      entry->expiryTimer.cancel();
      forwarder.getPit().erase(entry.get());
    }
    return;
  }
  const auto& newest =
      *std::max_element(entry->in_begin(), entry->in_end(), [](const auto& x, const auto& y) {
        return std::pair(x.getExpiry(), y.getFace().getId()) < std::pair(y.getExpiry(), x.getFace().getId());
      });
  // The strategy may delete the record.
  const auto interest = newest.getInterest().shared_from_this();
  leaving_ = action.tag;
  forwarder.getStrategyChoice().findEffectiveStrategy(*entry).afterReceiveInterest(
      *interest, nfd::FaceEndpoint(newest.getFace(), 0), entry);
  leaving_ = 0;
}

void Adapter::reportStores() {
  for (NodeId node = 0; node < static_cast<NodeId>(nodes_.size()); ++node) {
    for (const ObjectId object : nodes_[node].store->objects()) client_.holds(node, object);
  }
}

}  // namespace decider
