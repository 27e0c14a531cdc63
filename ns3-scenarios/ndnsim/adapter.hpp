// Puts the server in charge of NFD's caches. NFD's forwarder, pending table, store
// and forwarding strategies all stay in place.
#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "bridge/client.hpp"
#include "ndnsim/local_face.hpp"
#include "ndnsim/store.hpp"
#include "world/links.hpp"

namespace decider {

class Adapter {
 public:
  // These two are for applications that are not ours, and so carry no tags.
  // The first returns the tag for an Interest that one of them expresses.
  std::function<Tag(NodeId, const nfd::Face&, ObjectId)> onExpressed;
  std::function<void(NodeId, const nfd::Face&, ObjectId, Tag)> onAnswered;
  // Makes Data that no store has to hold: a producer's push, or a stream's packet.
  std::function<std::shared_ptr<const ndn::Data>(ObjectId, NodeId origin)> makeData;
  // ndnSIM's hop count takes a second byte past 255, which a copy that moves from
  // store to store reaches, and so does a flooded Interest that circles.
  bool countsHops = true;

  // nodes has each node's stack, and faces NFD's face for each of the links' faces.
  Adapter(Client& client, Links& links, Names& names,
          const std::vector<ns3::Ptr<ns3::ndn::L3Protocol>>& nodes, std::vector<nfd::Face*> faces,
          InterestForm notices);

  // The tag of the packet that a local face of ours is about to hand to NFD.
  void setArriving(Tag tag) { arriving_ = tag; }
  // The tag of the packet that NFD is sending.
  Tag leaving() const { return leaving_; }

  bool isPending(NodeId node, ObjectId object, NodeId origin) const;
  void send(const Action& action);
  void release(const Action& action);
  void remove(const Copy& copy) { nodes_.at(copy.node).store->remove(copy.object); }
  void reportStores();

 private:
  struct Node {
    nfd::Forwarder* forwarder;
    std::unique_ptr<Store> store;
  };
  // The packet that is going through one of NFD's pipelines.
  struct Arrival {
    NodeId node;
    const nfd::Face& ingress;
    FaceId face;
    ObjectId object;
    Tag tag;
    const ndn::Data* data;  // null for an Interest
    bool reported = false;
  };

  void watchNode(NodeId node, nfd::FaceTable& faces, const std::unordered_map<const nfd::Face*, FaceId>& ids);
  void watchFace(NodeId node, const nfd::Face& face, FaceId id);
  void watchLink(FaceId face);
  template <typename Pipeline>
  void onInterest(NodeId node, const nfd::Face& ingress, FaceId face, const ndn::Interest&,
                  Pipeline pipeline);
  template <typename Pipeline>
  void onData(NodeId node, const nfd::Face& ingress, FaceId face, const ndn::Data& data, Pipeline pipeline);
  void onHit(const ndn::Data& data);
  void onMiss(const ndn::Interest& interest);
  void onSatisfy(const nfd::pit::Entry& entry);
  std::shared_ptr<nfd::pit::Entry> findPending(NodeId node, ObjectId object, NodeId origin) const;

  Client& client_;
  Links& links_;
  Names& names_;
  std::vector<Node> nodes_;
  std::vector<nfd::Face*> faces_;
  InterestForm notices_;
  bool steers_;
  Arrival* arrival_ = nullptr;
  const ndn::Data* inHand_ = nullptr;
  Tag arriving_ = 0, leaving_ = 0;
};

}  // namespace decider
