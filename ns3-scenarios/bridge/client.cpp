#include "bridge/client.hpp"

#include <cstdlib>
#include <utility>

namespace decider {
namespace {

// Bounds the provisional stores and the size of a message.
constexpr std::size_t kMaxBatch = 2048;
constexpr std::size_t kMaxNames = 512;
constexpr std::size_t kMaxTextBytes = 1 << 20;
// Lost notices would pile up, and one that is forgotten only costs a wait.
constexpr std::size_t kMaxNotices = 1 << 14;
constexpr unsigned kInertBits = 64;
constexpr std::chrono::milliseconds kPulse{250};

std::string fromEnvironment(const char* name) {
  const char* value = std::getenv(name);
  return value ? value : "";
}

}  // namespace

template <typename Decode>
auto Client::receive(Decode decode) {
  try {
    const std::string_view reply = connection_.awaitReply(answer_.poll);
    lastExchange_ = std::chrono::steady_clock::now();
    return decode(reply);
  } catch (const ProtocolError& e) {
    fail(e.what());
  }
}

template <typename Decode>
auto Client::exchange(const std::string& message, Decode decode) {
  collect();
  connection_.post(message);
  return receive(decode);
}

Client::Client(const std::string& name, const Network* network) {
  Hello hello{name, network};
  hello.paced = true;
  if (network) {
    hello.strategy = fromEnvironment("DECIDER_STRATEGY");
    hello.set = fromEnvironment("DECIDER_SET");
  }
  welcome_ = exchange(encodeHello(hello), decodeWelcome);
  // Twice the server's own, so that it is the one to name a strategy that hangs.
  connection_.setDeadline(2 * std::chrono::nanoseconds(welcome_.deadline));
  quiet_ = welcome_.world && welcome_.world->native;
  spare_.resize(welcome_.waitData.size());
  for (const unsigned kind : welcome_.inert) {
    if (hurries_ && kind < kInertBits) inert_ |= std::uint64_t{1} << kind;
  }
  // The first answer has the first packet id and the first timers.
  ask();
}

void Client::report(int kind, NodeId node, FaceId face, ObjectId object, Tag tag, std::int64_t detail,
                    std::string text) {
  if (quiet_) return;
  // The answer says which packet id is next, and what waits.
  collect();
  unsettled_ |= (inert_ >> kind & 1) == 0;
  const Event event{static_cast<Event::Kind>(kind), now(), node, face, object, tag, detail};
  if (onReport) onReport(event, text);
  textBytes_ += text.size();
  if (!text.empty()) batch_.texts.push_back({batch_.events.size(), std::move(text)});
  batch_.events.push_back(event);
}

void Client::setWaits(NodeId node, bool miss, bool data, int follows) {
  if (!welcome_.follows.empty()) welcome_.follows.at(node) = follows;
  welcome_.waitMiss.at(node) = miss;
  welcome_.waitData.at(node) = data;
}

Tag Client::request(NodeId node, ObjectId object, bool retransmission) {
  report(retransmission ? Event::Retransmit : Event::Request, node, kAppFace, object, 0);
  return newTag();
}

Tag Client::transfer(NodeId node, ObjectId object, std::int32_t chunks, Tag tag) {
  report(Event::Transfer, node, kAppFace, object, tag, chunks);
  return newTag();
}

bool Client::maySteer(NodeId node, ObjectId object) const {
  return welcome_.waitMiss.at(node) && (!welcome_.waitWatched || watched_.count(keyOf(node, object)) > 0);
}

Tag Client::interest(NodeId node, FaceId face, ObjectId object, Tag tag, Lookup lookup) {
  report(Event::Interest, node, face, object, tag, static_cast<int>(lookup));
  mustWait_ |= lookup == Lookup::Hit
                   ? welcome_.waitHit
                   : kindOf(tag) == TagKind::Steered || (lookup == Lookup::Miss && maySteer(node, object));
  mustWait_ |= follows(node, lookup == Lookup::Hit ? kVets : kLeads);
  return newTag();
}

bool Client::mayActOnData(NodeId node) {
  if (spare_.at(node) == 0) return welcome_.waitData[node];
  --spare_[node];
  return false;
}

Tag Client::data(NodeId node, FaceId face, ObjectId object, Tag tag, std::int64_t flags) {
  report(Event::Data, node, face, object, tag, flags);
  mustWait_ |= kindOf(tag) == TagKind::Pushed || ((flags & kRequested) && mayActOnData(node));
  const Tag onward = newTag();
  // An event with other flags may yet be amended.
  if ((flags & ~kRequested) == 0) postIfWaiting();
  return onward;
}

bool Client::withdraw(std::int64_t flags) {
  for (auto event = batch_.events.rbegin(); event != batch_.events.rend(); ++event) {
    if (event->kind != Event::Data) continue;
    event->detail &= ~flags;
    return true;
  }
  return false;
}

void Client::message(NodeId node, FaceId face, ObjectId object, Tag tag) {
  report(Event::Message, node, face, object, tag);
  const bool harmless = forWatchers_.erase(tag) > 0 && watched_.count(keyOf(node, object)) == 0;
  harmless ? proceed() : settle();
}

void Client::delivered(NodeId node, ObjectId object, Tag tag) {
  report(Event::Delivered, node, kAppFace, object, tag);
}

void Client::gaveUp(NodeId node, ObjectId object) { report(Event::GaveUp, node, kAppFace, object, 0); }

void Client::timer(Tag tag, const std::vector<Timer>& upcoming) {
  if (isAhead()) {
    --ahead_;
  } else if (!quiet_) {
    report(Event::Timer, 0, kAppFace, 0, tag);
    batch_.upcoming = upcoming;
    ask();
  }
  proceed();
}

void Client::link(FaceId face, bool up) {
  report(Event::Link, 0, face, 0, 0, up);
  settle();
}

std::optional<Action> Client::steering() {
  if (!mustWait_) return std::nullopt;
  const std::size_t first = answer_.actions.size();
  ask();
  if (first == answer_.actions.size() || answer_.actions[first].kind != Action::Steer) return std::nullopt;
  return answer_.actions[first];
}

void Client::proceed() {
  // The answer's actions are for the time of the last timer that it covers.
  if (isAhead()) return;
  collect();
  const bool full =
      batch_.events.size() >= kMaxBatch || batch_.names.size() >= kMaxNames || textBytes_ >= kMaxTextBytes;
  if (!batch_.events.empty() && (mustWait_ || welcome_.lockstep || (exact_ && unsettled_) || full)) ask();
  // A push may need the Data that the same answer removes, so removals come last.
  // The handlers may come back here, which adds to both lists or empties them.
  while (actionsDone_ < answer_.actions.size()) {
    const Action action = answer_.actions[actionsDone_++];
    if (action.kind != Action::Steer) onAction(action);
  }
  while (removalsDone_ < answer_.removed.size()) onRemoved(Copy{answer_.removed[removalsDone_++]});
  actionsDone_ = removalsDone_ = 0;
  answer_.actions.clear();
  answer_.removed.clear();
}

void Client::settle() {
  mustWait_ |= unsettled_;
  proceed();
}

void Client::pulse() {
  if (isAhead() || std::chrono::steady_clock::now() - lastExchange_ < kPulse) return;
  const bool hadEvents = !batch_.events.empty();
  ask();
  if (hadEvents) proceed();
}

void Client::ask() {
  post();
  collect();
}

void Client::post() {
  collect();
  if (isAhead()) fail("an event came between timers that the server had run ahead");
  encodeEvents(batch_, message_);
  connection_.post(message_);
  posted_ = true;
  offered_ = batch_.upcoming.size();
  batch_.upcoming.clear();
  batch_.names.clear();
  batch_.events.clear();
  batch_.texts.clear();
  textBytes_ = 0;
  mustWait_ = unsettled_ = false;
}

// The server then works on the batch while the node sends the event's own packets.
void Client::postIfWaiting() {
  if (mustWait_ && hurries_ && !quiet_) post();
}

void Client::collect() {
  if (!std::exchange(posted_, false)) return;
  const std::size_t firstAction = answer_.actions.size();
  receive([this](std::string_view reply) { decodeAnswer(reply, answer_); });
  if (answer_.ranAhead > offered_) fail("the server ran timers that it was not offered");
  ahead_ = answer_.ranAhead;
  noteWaits(firstAction);
}

// Takes what the last answer says of the events that need no wait.
void Client::noteWaits(std::size_t firstAction) {
  for (const auto& [at, on] : answer_.watched) {
    if (on) {
      watched_.insert(keyOf(at.node, at.object));
    } else {
      watched_.erase(keyOf(at.node, at.object));
    }
  }
  for (const auto& [node, packets] : answer_.spare) spare_.at(node) = packets;
  if (forWatchers_.size() > kMaxNotices) forWatchers_.clear();
  for (std::size_t i = firstAction; i < answer_.actions.size(); ++i) {
    const Action& action = answer_.actions[i];
    if (action.kind == Action::Send && action.back == 1) forWatchers_.insert(action.tag);
  }
}

Requests Client::moreRequests() { return exchange(encodeMore(), decodeRequests); }

void Client::holds(NodeId node, ObjectId object) {
  report(Event::Holds, node, kAppFace, object, 0);
  if (batch_.events.size() >= kMaxBatch) ask();
}

void Client::finish(const std::vector<LinkCount>& counts, std::int64_t nativeHits) {
  ask();
  exchange(encodeFinish(now(), counts, nativeHits), decodeDone);
}

}  // namespace decider
