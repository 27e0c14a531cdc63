// Checks the codec against the golden messages that the Go tests check too.
// Usage: protocol-test bridge/testdata/v1
#include "bridge/protocol.hpp"

#include <fstream>
#include <iostream>
#include <iterator>

namespace {

using namespace decider;

std::string folder;
int passed = 0, failed = 0;

void check(bool ok, const char* what) {
  ++(ok ? passed : failed);
  if (!ok) std::cerr << "failed: " << what << "\n";
}

#define CHECK(condition) check(condition, #condition)

std::string golden(const std::string& name) {
  std::ifstream file(folder + "/" + name + ".msgpack", std::ios::binary);
  check(file.good(), name.c_str());
  return {std::istreambuf_iterator<char>(file), {}};
}

template <typename Decode>
std::string errorOf(Decode decode, const std::string& message) {
  try {
    decode(message);
  } catch (const ProtocolError& e) {
    return e.what();
  }
  return "";
}

std::string encoded(const Batch& batch) {
  std::string message = "an earlier message";
  encodeEvents(batch, message);
  return message;
}

void clientMessages() {
  Network network;
  network.nodes = {{"user", 100, false, true, {1.5, -2.25}}, {"origin", 0, true, false, {}}};
  network.links = {{0, 1, 1'000'000, 10'000'000, 20}};
  network.payload = 1024;
  network.lifetime = 2'000'000'000;
  CHECK(encodeHello({"ndnsim scenario", &network}) == golden("hello-network"));
  CHECK(encodeHello({"ns3"}) == golden("hello"));
  CHECK(encoded({{"/a/1"},
                 {{Event::Request, 5'000'000'000, 0, kAppFace, 0, 0, 0},
                  {Event::Interest, 5'000'000'000, 0, kAppFace, 0, 8, 2}},
                 {}}) == golden("events"));
  CHECK(encodeMore() == golden("more"));
  CHECK(encodeFinish(7'000'000'000, {{3, 2, 1, 2300, 0}}, 9) == golden("finish"));
}

void welcome() {
  const Welcome w = decodeWelcome(golden("welcome"));
  CHECK(w.deadline == 30'000'000'000 && w.lockstep && !w.waitHit);
  CHECK((w.waitMiss == std::vector{true, false} && w.waitData == std::vector{false, true}));
  const World& s = w.world.value();
  CHECK((s.stores == std::vector<std::int64_t>{10, 0} && !s.flood && !s.native && s.payload == 1024));
  CHECK(s.interestBytes == 35 && s.dataBytes == 1069 && s.nackBytes == 44);
  CHECK(s.lifetime == 2'000'000'000 && s.retryAfter == 2'001'000'000 && s.retries == 3);
  const Link& l = s.links.at(0);
  CHECK(l.a == 0 && l.b == 1 && l.rate == 1'000'000'000 && l.delay == 2'000'000 && l.queue == 100);
  CHECK(l.lossBelow == 1ULL << 63 && l.lossKeys[0] == 7 && l.lossKeys[1] == ~0ULL);
  CHECK((s.routes.at(0).producer == 1 && s.routes.at(0).faces == std::vector{0, -1}));
  const auto& stream = s.streams.at(0);
  CHECK(stream.first == 50 && stream.count == 4 && stream.start == 1'000'000'000 &&
        stream.period == 100'000'000);
}

void serverMessages() {
  Answer answer;
  decodeAnswer(golden("answer"), answer);
  CHECK(answer.nextId == 300 && answer.actions.size() == 2 && answer.removed.size() == 1);
  const Action& push = answer.actions.at(0);
  CHECK(push.kind == Action::Send && push.node == 1 && push.face == 1 && push.back == kNoFace);
  CHECK(push.object == 70000 && push.origin == 1 && push.tag >> kTagKindBits == 299);
  CHECK(kindOf(push.tag) == TagKind::Pushed);
  CHECK(answer.actions.at(1).kind == Action::Wake && answer.actions.at(1).time == 6'000'000'000);
  CHECK(answer.removed.at(0).node == 0 && answer.removed.at(0).object == 12);

  const Requests requests = decodeRequests(golden("requests"));
  const Request& r = requests.list.at(0);
  CHECK(requests.end == 900 && r.time == 800 && r.node == 0 && r.object == 2 && r.origin == 1 &&
        r.chunks == 3);
  CHECK(errorOf(decodeDone, golden("done")).empty());
}

// Written out by hand, from docs/protocol.md.
void additions() {
  using namespace std::string_literals;
  CHECK(encoded({{}, {{Event::Timer, 9, 0, kAppFace, 0, 1, 0}}, {{0, "t"}}, {{10, 2}}}) ==
        "\x95\xa6"
        "events\x90\x97\7\x09\0\xff\0\1\0\x92\0\xa1t\x92\x0a\2"s);
  Answer answer;
  decodeAnswer(
      "\x98\xa6"
      "answer\1\x90\x90\2\xc3\x93\4\5\xc3\x92\6\7"s,
      answer);
  const auto watch = answer.watched.at(0);
  CHECK(answer.ranAhead == 2 && answer.poll && watch.at.node == 4 && watch.at.object == 5 && watch.on);
  CHECK(answer.spare.at(0).node == 6 && answer.spare.at(0).packets == 7);
  decodeAnswer(golden("answer"), answer);
  CHECK(answer.ranAhead == 0 && !answer.poll && answer.watched.empty() && answer.spare.empty());
}

void badReplies() {
  CHECK(errorOf(decodeWelcome, golden("error")) == "no such node");
  CHECK(!errorOf(decodeWelcome, golden("done")).empty());
  CHECK(!errorOf(decodeDone, std::string(100, '\x91')).empty());
  CHECK(!errorOf(decodeDone, "\xdd\xff\xff\xff\xff").empty());

  std::string later = golden("welcome");
  later.at(later.find("welcome") + 7) = 2;
  const std::string mismatch = errorOf(decodeWelcome, later);
  CHECK(mismatch.find("version 2") != std::string::npos && mismatch.find("version 1") != std::string::npos);

  const std::string whole = golden("welcome");
  bool refused = true;
  for (std::size_t n = 0; n < whole.size(); ++n)
    refused &= !errorOf(decodeWelcome, whole.substr(0, n)).empty();
  CHECK(refused);
}

}  // namespace

int main(int argc, char* argv[]) {
  if (argc != 2) return 2;
  folder = argv[1];
  clientMessages();
  welcome();
  serverMessages();
  additions();
  badReplies();
  std::cout << "protocol: " << passed << " passed, " << failed << " failed\n";
  return failed != 0;
}
