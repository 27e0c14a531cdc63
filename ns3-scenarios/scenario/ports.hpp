// A scenario's faces, and the links between them as the server knows those.
#pragma once

#include <deque>
#include <set>
#include <unordered_map>
#include <vector>

#include "scenario/exchange.hpp"
#include "scenario/taps.hpp"
#include "world/links.hpp"

namespace decider::scenario {

// One of NFD's faces.
struct Port {
  enum Kind { App, Fetcher, Wire, Shared };
  Kind kind;
  NodeId node;
  nfd::Face* face;      // null once it has closed
  FaceId id = kNoFace;  // a Wire's
  bool late = false;    // it was made after Install
  // For a Shared one: each port that it has heard, to its end of the link for that.
  std::unordered_map<const Port*, FaceId> heard{};
};

// A point-to-point link is one link. On a shared medium, each port has a link of its
// own to each port that it hears, since hearing may go only one way.
class Ports {
 public:
  Port& add(NodeId node, nfd::Face& face);
  Port* find(const Transport& transport) const;
  // Joins the two ends of each point-to-point link, and lists those for the hello.
  std::vector<Link> joinWires();
  // From now on, changes are reported.
  void start(Exchange& exchange) { exchange_ = &exchange; }

  // The port that sends on a face, and the one at its far end.
  Port& near(FaceId face) const { return *ends_.at(face); }
  Port& far(FaceId face) const { return *ends_.at(face ^ 1); }
  // The face by which a frame has come, or kNoFace if its sender is not known.
  FaceId faceOf(const Port& at, const Transport* from) const;

  // Notes the sender as a neighbour, and returns whether the frame is for this transport.
  bool hear(const Transport& at, const Frame& frame);
  // Reports failed wires and silent neighbours, for which there is no signal.
  void check();

  // The packets that wait to be sent on a wire.
  std::int64_t queued(const Port& wire) const;

  void count(const Transport& from, Sent kind);
  void countBytes(const Transport& from, std::size_t bytes);
  void resetCounts();
  // One for each wire, and a last one for all shared media together.
  std::vector<LinkCount> counts() const;

 private:
  struct State {
    FaceId wire = kNoFace;  // in wires_
    Nanoseconds heardAt = 0;
    bool up = true;
  };

  FaceId addLink(Port& a, Port& b, State state);
  std::optional<Link> joinWire(const ns3::Channel& channel);
  void meet(Port& hearer, Port& sender);
  void setUp(FaceId face, bool up);

  Exchange* exchange_ = nullptr;
  std::deque<Port> all_;
  std::unordered_map<const Transport*, Port*> byTransport_;
  mutable std::pair<const Transport*, Port*> lastFound_;
  std::unordered_map<const ns3::NetDevice*, Port*> byDevice_;
  std::vector<Port*> ends_;   // by face
  std::vector<State> links_;  // by link
  std::set<FaceId> watched_;  // wires, and neighbours that have not fallen silent
  // By node: the last packet that was addressed to it, and the port that took it.
  std::unordered_map<NodeId, std::pair<Tag, const Port*>> addressed_;
  Links wires_;
  LinkCount shared_;
};

}  // namespace decider::scenario
