// What the bridge speaks of: ids, tags, events, actions, and the world to build.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

namespace decider {

using NodeId = std::int32_t;
using ObjectId = std::int32_t;
// Link i has face 2i at its first node and face 2i+1 at its second.
using FaceId = std::int32_t;
using Nanoseconds = std::int64_t;

constexpr FaceId kAppFace = -1;
constexpr FaceId kNoFace = -2;
constexpr FaceId kUsualFace = -3;  // the one that ordinary forwarding chooses

// All that travels with a packet: an id of the server's, and a kind. 0 is no tag.
using Tag = std::uint64_t;
enum class TagKind { Plain, Steered, Pushed, Notice, Relayed };
constexpr int kTagKindBits = 3;
constexpr TagKind kindOf(Tag tag) { return static_cast<TagKind>(tag & ((1 << kTagKindBits) - 1)); }
// Whether only the server reads the packet, and not the forwarder.
constexpr bool isMessage(Tag tag) { return kindOf(tag) >= TagKind::Notice; }

// One key for a node and an object.
constexpr std::uint64_t keyOf(std::int32_t node, ObjectId object) {
  return std::uint64_t{static_cast<std::uint32_t>(node)} << 32 | static_cast<std::uint32_t>(object);
}

enum class Lookup { Miss, Joined, Hit };

// What the server follows at a node, where it takes part in forwarding.
constexpr int kLeads = 1, kVets = 2, kTimes = 4, kCounts = 8;

enum class NackReason { Congestion, Duplicate, NoRoute, None };

// Events and actions of this kind and over concern only users' scenarios.
constexpr int kFirstObserved = 20;

// In a Data event's detail. The other bits are for users' scenarios.
constexpr std::int64_t kRequested = 1;

struct Event {
  enum Kind : int {
    Request,
    Retransmit,
    Interest,
    Data,
    Message,
    Delivered,
    GaveUp,
    Timer,
    Link,
    Holds,
    Transfer,
    Queued,
    Sent,
    Nacked,
    Recalled,
    Closed,
    NextHop,
    Satisfied
  };
  Kind kind;
  Nanoseconds time;
  NodeId node;
  FaceId face;
  ObjectId object;
  Tag tag;
  std::int64_t detail;
};

struct Action {
  enum Kind : int {
    Steer,
    Release,
    Send,
    Fetch,
    Wake,
    LinkDown,
    LinkUp,
    ResetCounts,
    Store,
    Route,
    Ask,
    Supply,
    Contact,
    Forward,
    Discard,
    Nack,
    Recall,
    Kinds
  };
  Kind kind;
  NodeId node;
  FaceId face;
  FaceId back;
  ObjectId object;
  NodeId origin;
  Tag tag;
  Nanoseconds time;
};

// A Wake action that is waiting for its time.
struct Timer {
  Nanoseconds time;
  Tag tag;
};

struct Copy {
  NodeId node;
  ObjectId object;
};

struct Link {
  NodeId a = 0;
  NodeId b = 0;
  std::int64_t rate = 0;
  Nanoseconds delay = 0;
  std::int64_t queue = 0;
  std::uint64_t lossBelow = 0;
  std::array<std::uint64_t, 2> lossKeys{};
};

struct LinkCount {
  std::int64_t interests = 0, data = 0, nacks = 0, bytes = 0, drops = 0;
  std::int64_t unsent = 0;  // the part of bytes that a full queue dropped
};

// What the server tells our own simulator to build.
struct World {
  struct Route {
    NodeId producer = 0;
    std::vector<NodeId> replicas;  // the other nodes that answer under its prefix
    std::vector<FaceId> faces;     // by node; empty when flooding
  };
  struct Stream {
    ObjectId first = 0;
    std::int32_t count = 0;
    Nanoseconds start = 0;
    Nanoseconds period = 0;
  };
  std::vector<std::int64_t> stores;  // by node, in objects of the mean size, at least 1 for a cache
  std::vector<Link> links;
  std::vector<Route> routes;
  std::vector<Stream> streams;
  bool flood = false;
  bool native = false;  // use the simulator's own LRU, and report no events
  std::int64_t payload = 0;
  std::int64_t interestBytes = 0, dataBytes = 0, nackBytes = 0;
  Nanoseconds lifetime = 0;
  Nanoseconds retryAfter = 0;
  int retries = 0;
  int hopLimit = 0;        // 0 for none
  bool transfers = false;  // requests are reported as Transfer events
  // Runs of objects with one FreshnessPeriod: each run's first, and its period in ms.
  // Both are empty if nothing goes stale.
  std::vector<ObjectId> freshFirsts;
  std::vector<std::int64_t> freshPeriods;
  // The names that do not exist, which producers leave unanswered.
  ObjectId missingFirst = 0;
  std::int32_t missingCount = 0;
};

struct Request {
  Nanoseconds time;
  NodeId node;
  ObjectId object;
  NodeId origin;
  std::int32_t chunks;
};

struct Requests {
  Nanoseconds end = 0;
  std::vector<Request> list;  // empty when there are no more
};

}  // namespace decider
