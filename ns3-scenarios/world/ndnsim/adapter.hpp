// Puts the server in charge of NFD's caches in our own simulator. NFD's forwarder,
// pending table, store and forwarding strategies all stay in place.
#pragma once

#include <memory>
#include <vector>

#include "world/follower.hpp"
#include "world/ndnsim/store.hpp"

namespace decider {

class NfdAdapter {
 public:
  // nodes has each node's stack, and faces NFD's face for each of the links' faces.
  NfdAdapter(Client& client, Links& links, const Packets& packets,
             const std::vector<ns3::Ptr<ns3::ndn::L3Protocol>>& nodes, const std::vector<nfd::Face*>& faces);

  // The tag of the packet that a local face of ours is about to hand to NFD.
  void setArriving(Tag tag) { arriving_ = {tag}; }
  // The tag of the packet that NFD is sending.
  Tag leaving() const { return leaving_.tag; }

  bool isPending(NodeId node, const Named& name) const;
  void send(const Action& action);
  void release(const Action& action);
  void choose(const Action& action);
  void store(const Action& action);
  void remove(const Copy& copy) { nodes_.at(copy.node).store->remove(copy.object); }
  void reportStores();

 private:
  struct Node {
    nfd::Forwarder* forwarder;
    std::unique_ptr<NfdStore> store;
  };
  // What travels beside a packet on a link: the parts of Named that its name lacks.
  struct Beside {
    static constexpr char kTagName[] = "decider::Beside";
    Tag tag = 0;
    Nanoseconds freshUntil = 0;
  };
  // The packet that is going through one of NFD's pipelines.
  struct Arrival {
    NodeId node;
    FaceId face;
    ObjectId object;
    Tag tag;
    bool reported = false, missed = false;
    std::optional<Action> steer{};
  };

  void watchNode(NodeId node, nfd::FaceTable& faces, const std::unordered_map<const nfd::Face*, FaceId>& ids);
  void watchLink(FaceId face);
  template <typename Pipeline>
  void onInterest(NodeId node, FaceId face, const nfd::Face& ingress, const ndn::Interest& interest,
                  Pipeline pipeline);
  template <typename Pipeline>
  void onData(NodeId node, FaceId face, const ndn::Data& data, Pipeline pipeline);
  void reportInterest(Arrival& a, Lookup lookup);
  void onMiss(const ndn::Interest& interest);
  void onSatisfy();

  void follow(FaceId face);
  void runFollowed(Arrival& a, const nfd::Face& ingress, const ndn::Interest& interest,
                   const std::function<void()>& pipeline);
  void onNack(NodeId node, FaceId face, const ndn::lp::Nack& nack, const std::function<void()>& pipeline);

  Client& client_;
  Links& links_;
  const Packets& packets_;
  const std::vector<nfd::Face*>& faces_;
  WorldFollower follower_;
  std::vector<Node> nodes_;
  Arrival* arrival_ = nullptr;
  Beside arriving_, leaving_;
};

}  // namespace decider
