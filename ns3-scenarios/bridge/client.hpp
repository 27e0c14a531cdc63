// Reports events to the server in batches, and waits only where an answer can
// change what happens next.
#pragma once

#include <chrono>
#include <functional>
#include <optional>
#include <string>
#include <unordered_set>
#include <vector>

#include "bridge/connection.hpp"
#include "bridge/environment.hpp"
#include "bridge/protocol.hpp"

namespace decider {

class Client {
 public:
  // These three must be set before the first event.
  std::function<Nanoseconds()> now;
  std::function<void(const Action&)> onAction;
  std::function<void(const Copy&)> onRemoved;
  // If set, hears each event as it is reported.
  std::function<void(const Event&, const std::string& text)> onReport;

  // A user's own scenario describes its network; ours passes null.
  Client(const std::string& name, const Network* network);

  const Welcome& welcome() const { return welcome_; }

  // Gives the next object id to a name.
  void learn(std::string name) { batch_.names.push_back(std::move(name)); }

  // Adds any event to the batch. It takes no packet id, and does not wait.
  void report(int kind, NodeId node, FaceId face, ObjectId object, Tag tag, std::int64_t detail = 0,
              std::string text = {});
  // Takes the next packet id, for a reported event to which the server gives one.
  Tag newTag() { return answer_.nextId++ << kTagKindBits; }
  // Replaces the welcome's choice for a node.
  void setWaits(NodeId node, bool miss, bool data, int follows);
  // Whether the server follows any of these at the node: see kLeads.
  bool follows(NodeId node, int what) const {
    return !welcome_.follows.empty() && (welcome_.follows[node] & what);
  }
  // The event that was just reported needs its answer.
  void await() { mustWait_ = !quiet_; }
  // From now on, waits after every event that can change a store.
  void keepStoresExact() { exact_ = true; }
  bool keepsStoresExact() const { return exact_ || welcome_.lockstep; }

  // Each event that returns a tag has made a packet: put the tag on what the node
  // sends. Call proceed once the event's own packets are sent.
  Tag request(NodeId node, ObjectId object, bool retransmission);
  // tag is that of the Ask action, or 0 for a new transfer of so many chunks.
  Tag transfer(NodeId node, ObjectId object, std::int32_t chunks, Tag tag);
  Tag interest(NodeId node, FaceId face, ObjectId object, Tag tag, Lookup lookup);
  Tag data(NodeId node, FaceId face, ObjectId object, Tag tag, std::int64_t flags);  // see kRequested
  // Takes flags off the last Data event. Returns false if that has been sent.
  bool withdraw(std::int64_t flags);
  void message(NodeId node, FaceId face, ObjectId object, Tag tag);
  void delivered(NodeId node, ObjectId object, Tag tag);
  void gaveUp(NodeId node, ObjectId object);
  // upcoming lists the timers that the simulator will come to next, with no other event
  // between them. The server may answer some of them too, which saves their round trips.
  void timer(Tag tag, const std::vector<Timer>& upcoming = {});
  void link(FaceId face, bool up);

  // Whether the next call of timer has a use for upcoming.
  bool mayRunAhead() const { return !isAhead() && !welcome_.lockstep; }

  // The Steer action for the Interest or Nack that was just reported, if there is one.
  std::optional<Action> steering();
  // Waits if the last events need it, and carries out the answer.
  void proceed();
  // Has every event answered that can change a store. A store is provisional until then, so this comes
  // before any look-up that would hit. It may be called from onAction and onRemoved.
  void settle();
  // Shows the server that the simulator is alive. Call it often, between events.
  void pulse();

  Requests moreRequests();
  // Reports a copy that the settled store holds at the end.
  void holds(NodeId node, ObjectId object);
  void finish(const std::vector<LinkCount>& counts, std::int64_t nativeHits);

 private:
  bool isAhead() const { return ahead_ > 0; }
  bool maySteer(NodeId node, ObjectId object) const;
  bool mayActOnData(NodeId node);
  void ask();
  void post();
  void postIfWaiting();
  void collect();
  void noteWaits(std::size_t firstAction);
  template <typename Decode>
  auto receive(Decode decode);
  template <typename Decode>
  auto exchange(const std::string& message, Decode decode);

  Connection connection_;
  Welcome welcome_;
  bool quiet_ = false;
  bool mustWait_ = false;
  const bool hurries_ = wantsSpeedups();
  bool exact_ = false;
  std::uint64_t inert_ = 0;  // a bit for each kind of event that changes no store
  bool unsettled_ = false;   // the batch has an event of another kind
  bool posted_ = false;      // a batch has been sent, and its answer not read
  std::size_t offered_ = 0;  // upcoming timers in that batch
  std::size_t ahead_ = 0;    // timers that the server has run, and the simulator has not come to
  std::unordered_set<std::uint64_t> watched_;
  std::vector<std::int64_t> spare_;      // by node
  std::unordered_set<Tag> forWatchers_;  // notices under way that wait only if their object is watched
  Batch batch_;
  std::string message_;
  std::size_t textBytes_ = 0;
  Answer answer_;
  std::size_t actionsDone_ = 0, removalsDone_ = 0;
  std::chrono::steady_clock::time_point lastExchange_;
};

}  // namespace decider
