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

// Events that are yet to be sent.
struct Batch {
  struct Text {
    std::size_t event;  // an index
    std::string text;
  };
  std::vector<std::string> names;
  std::vector<Event> events;
  std::vector<Text> texts;
  std::vector<Timer> upcoming{};  // after a last event that is a timer
};

struct Answer {
  struct Watch {
    Copy at;
    bool on;
  };
  struct Spare {
    NodeId node;
    std::int64_t packets;  // so many requested Data need no wait there
  };
  std::uint64_t nextId = 0;
  std::vector<Action> actions;
  std::vector<Copy> removed;
  std::size_t ranAhead = 0;  // how many of the upcoming timers the answer covers
  bool poll = false;         // a core is spare
  std::vector<Watch> watched;
  std::vector<Spare> spare;
};

// What a user's own scenario tells the server of itself.
struct Network {
  struct Node {
    std::string name;
    std::int64_t store = 0;  // packets
    bool producer = false;
    bool consumer = false;
    std::vector<double> position;  // x and y, or empty
    std::string policy{};          // NFD's name of the replacement policy
  };
  std::vector<Node> nodes;
  std::vector<Link> links;
  std::int64_t payload = 0;
  Nanoseconds lifetime = 0;
  bool observes = false;             // reports the events from kFirstObserved on
  std::optional<std::uint64_t> run;  // ns-3's run number
};

struct Hello {
  std::string client;
  const Network* network = nullptr;
  std::string strategy{}, set{};  // what a scenario asks of a server that has many
  bool paced = false;             // heeds an answer's poll, watched and spare
};

struct Welcome {
  Nanoseconds deadline = 0;
  bool lockstep = false;
  bool waitHit = false;
  bool waitWatched = false;              // waitMiss holds only for watched objects
  std::vector<bool> waitMiss, waitData;  // by node
  std::vector<int> follows;              // by node, or empty: see kLeads
  std::vector<bool> overhear;            // by node, or empty
  std::vector<unsigned> inert;           // kinds of event that change no store unless they wait
  std::vector<std::string> video;        // name prefixes
  Nanoseconds silence = 0;
  std::optional<World> world;
};

// The server's refusal, or a reply that cannot be read.
struct ProtocolError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

std::string encodeHello(const Hello& hello);
// Reuses the memory of message.
void encodeEvents(const Batch& batch, std::string& message);
std::string encodeMore();
std::string encodeFinish(Nanoseconds time, const std::vector<LinkCount>& counts, std::int64_t nativeHits);

Welcome decodeWelcome(std::string_view message);
void decodeAnswer(std::string_view message, Answer& answer);
Requests decodeRequests(std::string_view message);
void decodeDone(std::string_view message);

}  // namespace decider
