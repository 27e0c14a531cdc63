#include "world/apps.hpp"

#include <algorithm>

#include "world/clock.hpp"

namespace decider {

Apps::Apps(Client& client, Stack& stack) : client_(client), stack_(stack), world_(*client.welcome().world) {
  stack_.toConsumer = [this](NodeId node, const Named& data) {
    at(now(), [this, node, data] { onDelivery(node, data); });
  };
  stack_.toProducer = [this](NodeId node, const Named& interest) {
    const std::int32_t place = interest.object - world_.missingFirst;
    if (place >= 0 && place < world_.missingCount) return;
    at(std::max(now(), madeAt(interest.object)),
       [this, node, interest] { stack_.fromProducer(node, interest); });
  };
}

Nanoseconds Apps::madeAt(ObjectId object) const {
  for (const auto& s : world_.streams) {
    if (object >= s.first && object - s.first < s.count) return s.start + (object - s.first) * s.period;
  }
  return 0;
}

void Apps::start() { makeRequests(false); }

void Apps::makeRequests(bool started) {
  for (;;) {
    if (next_ == upcoming_.list.size()) {
      upcoming_ = client_.moreRequests();
      next_ = 0;
      if (upcoming_.list.empty()) {
        at(upcoming_.end + world_.retryAfter, [this] { stopIfDrained(); });
        return;
      }
    }
    const Request r = upcoming_.list[next_];
    if (r.time > now() || !started) {
      at(r.time, [this] { makeRequests(true); });
      return;
    }
    ++next_;
    request(r.node, r.object, r.origin, r.chunks, 0);
  }
}

void Apps::request(NodeId node, ObjectId object, NodeId origin, std::int32_t chunks, Tag transfer) {
  const Tag tag = world_.transfers ? client_.transfer(node, object, chunks, transfer)
                                   : client_.request(node, object, false);
  // The start of a transfer opens its window.
  if (world_.transfers && transfer == 0) client_.settle();
  client_.proceed();
  const auto [place, fresh] = asks_.try_emplace(keyOf(node, object));
  Ask& ask = place->second;
  ask.origin = origin;
  if (!world_.transfers && chunks > 1) ask.viewers.push_back(chunks - 1);
  if (fresh) attempt(node, object, ask, tag);
}

void Apps::attempt(NodeId node, ObjectId object, Ask& ask, Tag tag) {
  ask.deadline = now() + world_.retryAfter;
  deadlines_.push_back({node, object, ask.deadline});
  if (!std::exchange(armed_, true)) at(ask.deadline, [this] { retryDue(); });
  stack_.fromConsumer(node, {object, ask.origin, tag}, ++nonce_);
}

void Apps::onDelivery(NodeId node, const Named& data) {
  const auto ended = asks_.extract(keyOf(node, data.object));
  if (!ended) return;
  client_.delivered(node, data.object, data.tag);
  if (world_.transfers) client_.settle();
  client_.proceed();
  for (const std::int32_t further : ended.mapped().viewers) {
    request(node, data.object + 1, data.origin, further, 0);
  }
}

void Apps::retryDue() {
  for (; !deadlines_.empty(); deadlines_.pop_front()) {
    const Deadline due = deadlines_.front();
    const auto place = asks_.find(keyOf(due.node, due.object));
    if (place == asks_.end() || place->second.deadline != due.time) continue;
    if (due.time > now()) {
      at(due.time, [this] { retryDue(); });
      return;
    }
    if (Ask& ask = place->second; ask.retries++ < world_.retries) {
      attempt(due.node, due.object, ask, client_.request(due.node, due.object, true));
    } else {
      asks_.erase(place);
      client_.gaveUp(due.node, due.object);
      client_.proceed();
    }
  }
  armed_ = false;
}

void Apps::stopIfDrained() {
  if (asks_.empty() && ordered_ == 0) {
    ns3::Simulator::Stop();
  } else {
    at(now() + world_.retryAfter, [this] { stopIfDrained(); });
  }
}

void Apps::fetch(const Action& action) {
  at(now(), [this, node = action.node, name = Named{action.object, action.origin, action.tag}] {
    if (!stack_.isPending(node, name)) stack_.fromConsumer(node, name, ++nonce_);
  });
}

void Apps::ask(const Action& action) {
  ++ordered_;
  at(action.time, [this, action] {
    --ordered_;
    request(action.node, action.object, action.origin, 0, action.tag);
  });
}

void Apps::supply(const Action& action) {
  at(now(), [this, node = action.node, data = Named{action.object, action.origin, action.tag}] {
    stack_.fromProducer(node, data);
  });
}

}  // namespace decider
