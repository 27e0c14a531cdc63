#include "bridge/client.hpp"

namespace decider {
namespace {

// Bounds the provisional stores and the size of a message.
constexpr std::size_t kMaxBatch = 2048;
constexpr std::size_t kMaxNames = 512;
constexpr std::chrono::milliseconds kPulse{250};

}  // namespace

template <typename Decode>
auto Client::exchange(const std::string& message, Decode decode) {
  try {
    const std::string_view reply = connection_.exchange(message);
    lastExchange_ = std::chrono::steady_clock::now();
    return decode(reply);
  } catch (const ProtocolError& e) {
    fail(e.what());
  }
}

Client::Client(const std::string& name, const Network* network) {
  welcome_ = exchange(encodeHello(name, network), decodeWelcome);
  // Twice the server's own, so that it is the one to name a strategy that hangs.
  connection_.setDeadline(2 * std::chrono::nanoseconds(welcome_.deadline));
  quiet_ = welcome_.world && welcome_.world->native;
  // The first answer has the first packet id and the first timers.
  ask();
}

void Client::report(Event::Kind kind, NodeId node, FaceId face, ObjectId object, Tag tag, int detail) {
  if (!quiet_) events_.push_back({kind, now(), node, face, object, tag, detail});
}

Tag Client::request(NodeId node, ObjectId object, bool retransmission) {
  report(retransmission ? Event::Retransmit : Event::Request, node, kAppFace, object, 0);
  return newTag();
}

Tag Client::interest(NodeId node, FaceId face, ObjectId object, Tag tag, Lookup lookup) {
  report(Event::Interest, node, face, object, tag, static_cast<int>(lookup));
  mustWait_ |= lookup == Lookup::Hit ? welcome_.waitHit
                                     : kindOf(tag) == TagKind::Steered ||
                                           (lookup == Lookup::Miss && welcome_.waitMiss.at(node));
  return newTag();
}

Tag Client::data(NodeId node, FaceId face, ObjectId object, Tag tag, bool requested) {
  report(Event::Data, node, face, object, tag, requested);
  mustWait_ |= kindOf(tag) == TagKind::Pushed || (requested && welcome_.waitData.at(node));
  return newTag();
}

void Client::message(NodeId node, FaceId face, ObjectId object, Tag tag) {
  report(Event::Message, node, face, object, tag);
  settle();
}

void Client::delivered(NodeId node, ObjectId object, Tag tag) {
  report(Event::Delivered, node, kAppFace, object, tag);
}

void Client::gaveUp(NodeId node, ObjectId object) { report(Event::GaveUp, node, kAppFace, object, 0); }

void Client::timer(Tag tag) {
  report(Event::Timer, 0, kAppFace, 0, tag);
  settle();
}

void Client::link(FaceId face, bool up) {
  report(Event::Link, 0, face, 0, 0, up);
  settle();
}

std::optional<Action> Client::steering() {
  if (!mustWait_) return std::nullopt;
  ask();
  if (answer_.actions.empty() || answer_.actions.front().kind != Action::Steer) return std::nullopt;
  return answer_.actions.front();
}

void Client::proceed() {
  const bool full = events_.size() >= kMaxBatch || names_.size() >= kMaxNames;
  if (!events_.empty() && (mustWait_ || welcome_.lockstep || full)) ask();
  // A push may need the Data that the same answer removes, so removals come last.
  for (const Action& action : answer_.actions) {
    if (action.kind != Action::Steer) onAction(action);
  }
  for (const Copy& copy : answer_.removed) onRemoved(copy);
  answer_.actions.clear();
  answer_.removed.clear();
}

void Client::settle() {
  mustWait_ = !events_.empty();
  proceed();
}

void Client::pulse() {
  if (std::chrono::steady_clock::now() - lastExchange_ < kPulse) return;
  const bool hadEvents = !events_.empty();
  ask();
  if (hadEvents) proceed();
}

void Client::ask() {
  exchange(encodeEvents(names_, events_), [this](std::string_view reply) { decodeAnswer(reply, answer_); });
  names_.clear();
  events_.clear();
  mustWait_ = false;
}

Requests Client::moreRequests() { return exchange(encodeMore(), decodeRequests); }

void Client::holds(NodeId node, ObjectId object) {
  report(Event::Holds, node, kAppFace, object, 0);
  if (events_.size() >= kMaxBatch) ask();
}

void Client::finish(const std::vector<LinkCount>& counts, std::int64_t nativeHits) {
  ask();
  exchange(encodeFinish(now(), counts, nativeHits), decodeDone);
}

}  // namespace decider
