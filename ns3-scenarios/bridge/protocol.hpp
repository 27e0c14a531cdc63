// The bridge's messages and their encoding. docs/protocol.md is the reference.
#pragma once

#include <cstdint>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "bridge/vocabulary.hpp"

namespace decider {

constexpr int kProtocolVersion = 1;

struct Answer {
  std::uint64_t nextId = 0;
  std::vector<Action> actions;
  std::vector<Copy> removed;
};

// What a user's own scenario tells the server of itself.
struct Network {
  struct Node {
    std::string name;
    std::int64_t store = 0;  // packets
    bool producer = false;
    bool consumer = false;
    std::vector<double> position;  // x and y, or empty
  };
  std::vector<Node> nodes;
  std::vector<Link> links;
  std::int64_t payload = 0;
  Nanoseconds lifetime = 0;
};

struct Welcome {
  Nanoseconds deadline = 0;
  bool lockstep = false;
  bool waitHit = false;
  std::vector<bool> waitMiss, waitData;  // by node
  std::optional<World> world;
};

// The server's refusal, or a reply that cannot be read.
struct ProtocolError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

std::string encodeHello(const std::string& client, const Network* network);
std::string encodeEvents(const std::vector<std::string>& names, const std::vector<Event>& events);
std::string encodeMore();
std::string encodeFinish(Nanoseconds time, const std::vector<LinkCount>& counts, std::int64_t nativeHits);

Welcome decodeWelcome(std::string_view message);
void decodeAnswer(std::string_view message, Answer& answer);
Requests decodeRequests(std::string_view message);
void decodeDone(std::string_view message);

}  // namespace decider
