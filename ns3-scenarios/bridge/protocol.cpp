#include "bridge/protocol.hpp"

#include <algorithm>

#include "bridge/reading.hpp"

namespace decider {
namespace {

struct Appender {
  std::string& to;
  void write(const char* bytes, std::size_t size) { to.append(bytes, size); }
};

class Writer {
 public:
  Writer(std::string& message, std::string_view type, std::uint32_t fields) : out_{message} {
    message.clear();
    array(fields + 1).put(type);
  }

  Writer& array(std::size_t size) {
    packer_.pack_array(static_cast<std::uint32_t>(size));
    return *this;
  }
  Writer& map(std::uint32_t size) {
    packer_.pack_map(size);
    return *this;
  }
  template <typename... T>
  Writer& put(const T&... values) {
    (packer_.pack(values), ...);
    return *this;
  }
  Writer& putUnlessEmpty(std::string_view key, const std::string& text) {
    return text.empty() ? *this : put(key, text);
  }

 private:
  Appender out_;
  msgpack::packer<Appender> packer_{out_};
};

// Calls use with the fields that follow the message's type, and their number.
template <typename Use>
void open(std::string_view message, std::string_view type, std::uint32_t fields, Use use) {
  constexpr std::size_t kMaxDepth = 8;
  try {
    const std::size_t most = message.size();
    static thread_local msgpack::zone memory;
    memory.clear();
    const Value whole = msgpack::unpack(memory, message.data(), message.size(), nullptr, nullptr,
                                        msgpack::unpack_limit(most, most, most, most, most, kMaxDepth));
    const auto& parts = arrayOf(whole);
    const auto found = parts.size > 0 ? parts.ptr[0].as<std::string_view>() : "";
    if (found == "error" && parts.size > 1) throw ProtocolError(parts.ptr[1].as<std::string>());
    if (found != type || parts.size <= fields) throw msgpack::type_error();
    use(parts.ptr + 1, parts.size - 1);
  } catch (const msgpack::type_error&) {
    throw ProtocolError("the server's reply is not a valid \"" + std::string(type) + "\" message");
  } catch (const msgpack::unpack_error& e) {
    throw ProtocolError(std::string("the server's reply is not MessagePack: ") + e.what());
  }
}

void writeNetwork(Writer& w, const Network& network) {
  w.map(4 + network.observes + network.run.has_value()).put("nodes").array(network.nodes.size());
  for (const auto& n : network.nodes) {
    w.map(5 + !n.policy.empty());
    w.put("name", n.name, "store", n.store, "producer", n.producer, "consumer", n.consumer);
    w.put("position", n.position).putUnlessEmpty("policy", n.policy);
  }
  w.put("links").array(network.links.size());
  for (const auto& l : network.links) {
    w.map(5).put("a", l.a, "b", l.b, "rate", l.rate, "delay", l.delay, "queue", l.queue);
  }
  w.put("payload", network.payload, "lifetime", network.lifetime);
  if (network.observes) w.put("observes", true);
  if (network.run) w.put("run", *network.run);
}

}  // namespace

std::string encodeHello(const Hello& hello) {
  std::string message;
  Writer w(message, "hello", 2);
  w.put(kProtocolVersion)
      .map(1 + (hello.network != nullptr) + !hello.strategy.empty() + !hello.set.empty() + 5 * hello.paced);
  w.put("client", hello.client).putUnlessEmpty("strategy", hello.strategy).putUnlessEmpty("set", hello.set);
  if (hello.paced) w.put("polls", true, "watches", true, "spares", true, "forwards", true, "contacts", true);
  if (hello.network) writeNetwork(w.put("network"), *hello.network);
  return message;
}

void encodeEvents(const Batch& batch, std::string& message) {
  const bool plain = batch.texts.empty() && batch.upcoming.empty();
  Writer w(message, "events", plain ? 2 : 4);
  w.put(batch.names).array(7 * batch.events.size());
  for (const Event& e : batch.events) w.put(int{e.kind}, e.time, e.node, e.face, e.object, e.tag, e.detail);
  if (plain) return;
  w.array(2 * batch.texts.size());
  for (const auto& t : batch.texts) w.put(t.event, t.text);
  w.array(2 * batch.upcoming.size());
  for (const Timer& t : batch.upcoming) w.put(t.time, t.tag);
}

std::string encodeMore() {
  std::string message;
  Writer(message, "more", 0);
  return message;
}

std::string encodeFinish(Nanoseconds time, const std::vector<LinkCount>& counts, std::int64_t nativeHits) {
  std::string message;
  const bool plain = std::all_of(counts.begin(), counts.end(), [](auto& c) { return c.drops == 0; });
  Writer w(message, "finish", plain ? 3 : 4);
  w.put(time).array(5 * counts.size());
  for (const LinkCount& c : counts) w.put(c.interests, c.data, c.nacks, c.bytes, c.drops);
  w.put(nativeHits);
  if (plain) return message;
  w.array(counts.size());
  for (const LinkCount& c : counts) w.put(c.unsent);
  return message;
}

Welcome decodeWelcome(std::string_view message) {
  Welcome welcome;
  open(message, "welcome", 2, [&](const Value* fields, std::size_t) {
    if (const int version = fields[0].as<int>(); version != kProtocolVersion) {
      throw ProtocolError("the server speaks protocol version " + std::to_string(version) +
                          " and this scenario version " + std::to_string(kProtocolVersion) +
                          "; compile the scenario again with the server's decider");
    }
    read(fields[1], "deadline", welcome.deadline);
    read(fields[1], "lockstep", welcome.lockstep);
    read(fields[1], "wait_hit", welcome.waitHit);
    read(fields[1], "wait_watched", welcome.waitWatched);
    read(fields[1], "wait_miss", welcome.waitMiss);
    read(fields[1], "wait_data", welcome.waitData);
    read(fields[1], "follows", welcome.follows);
    read(fields[1], "overhear", welcome.overhear);
    read(fields[1], "inert", welcome.inert);
    read(fields[1], "video", welcome.video);
    read(fields[1], "silence", welcome.silence);
    if (const Value* world = find(fields[1], "scenario")) welcome.world = readWorld(*world);
  });
  return welcome;
}

void decodeAnswer(std::string_view message, Answer& answer) {
  open(message, "answer", 3, [&](const Value* fields, std::size_t count) {
    answer.nextId = fields[0].as<std::uint64_t>();
    answer.ranAhead = count > 3 ? fields[3].as<std::size_t>() : 0;
    answer.poll = count > 4 && fields[4].as<bool>();
    answer.watched.clear();
    if (count > 5) {
      const auto& watched = arrayOf(fields[5], 3);
      for (const Value* v = begin(watched); v != end(watched); v += 3) {
        answer.watched.push_back({{v[0].as<NodeId>(), v[1].as<ObjectId>()}, v[2].as<bool>()});
      }
    }
    answer.spare.clear();
    if (count > 6) {
      const auto& spare = arrayOf(fields[6], 2);
      for (const Value* v = begin(spare); v != end(spare); v += 2) {
        answer.spare.push_back({v[0].as<NodeId>(), v[1].as<std::int64_t>()});
      }
    }
    const auto& actions = arrayOf(fields[1], 8);
    for (const Value* v = begin(actions); v != end(actions); v += 8) {
      const auto kind = v[0].as<int>();
      if (kind < 0 || (kind >= Action::Kinds && kind < kFirstObserved)) throw msgpack::type_error();
      answer.actions.push_back({static_cast<Action::Kind>(kind), v[1].as<NodeId>(), v[2].as<FaceId>(),
                                v[3].as<FaceId>(), v[4].as<ObjectId>(), v[5].as<NodeId>(), v[6].as<Tag>(),
                                v[7].as<Nanoseconds>()});
    }
    const auto& removed = arrayOf(fields[2], 2);
    for (const Value* v = begin(removed); v != end(removed); v += 2) {
      answer.removed.push_back({v[0].as<NodeId>(), v[1].as<ObjectId>()});
    }
  });
}

Requests decodeRequests(std::string_view message) {
  Requests requests;
  open(message, "requests", 2, [&](const Value* fields, std::size_t) {
    requests.end = fields[0].as<Nanoseconds>();
    const auto& list = arrayOf(fields[1], 5);
    for (const Value* v = begin(list); v != end(list); v += 5) {
      requests.list.push_back({v[0].as<Nanoseconds>(), v[1].as<NodeId>(), v[2].as<ObjectId>(),
                               v[3].as<NodeId>(), v[4].as<std::int32_t>()});
    }
  });
  return requests;
}

void decodeDone(std::string_view message) {
  open(message, "done", 0, [](const Value*, std::size_t) {});
}

}  // namespace decider
