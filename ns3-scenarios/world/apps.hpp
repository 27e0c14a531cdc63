// Our own simulator's consumers and producers. They schedule their events in
// the same order as the Go engine's, so simultaneous ones fall the same way.
#pragma once

#include <deque>
#include <unordered_map>
#include <vector>

#include "world/stack.hpp"

namespace decider {

class Apps {
 public:
  Apps(Client& client, Stack& stack);

  // Makes the server's requests, and stops the simulator when all have ended.
  void start();
  void fetch(const Action& action);
  void ask(const Action& action);
  void supply(const Action& action);

 private:
  // An object that a consumer is waiting for. Later requests for it share it.
  struct Ask {
    NodeId origin = 0;
    int retries = 0;
    Nanoseconds deadline = 0;
    std::vector<std::int32_t> viewers;  // further chunks, for each request that has any
  };
  struct Deadline {
    NodeId node;
    ObjectId object;
    Nanoseconds time;
  };

  void makeRequests(bool started);
  void request(NodeId node, ObjectId object, NodeId origin, std::int32_t chunks, Tag transfer);
  void attempt(NodeId node, ObjectId object, Ask& ask, Tag tag);
  void onDelivery(NodeId node, const Named& data);
  void retryDue();
  void stopIfDrained();
  Nanoseconds madeAt(ObjectId object) const;

  Client& client_;
  Stack& stack_;
  const World& world_;
  Requests upcoming_;
  std::size_t next_ = 0;
  std::unordered_map<std::uint64_t, Ask> asks_;
  std::deque<Deadline> deadlines_;
  std::size_t ordered_ = 0;  // requests that the server has ordered for later
  bool armed_ = false;
  std::uint32_t nonce_ = 0;
};

}  // namespace decider
