// The client, for use in the middle of NFD's pipelines. Removals take effect at once,
// so that no provisional state shows, and actions wait until NFD is done.
#pragma once

#include <deque>
#include <memory>
#include <vector>

#include "bridge/client.hpp"
#include "scenario/events.hpp"
#include "scenario/marks.hpp"

namespace decider::scenario {

class Exchange : public Client {
 public:
  std::function<void(const Action&)> carryOut;
  std::function<void()> onWatched;  // may be empty

  explicit Exchange(const Network& network) : Client("ndnsim scenario", &network) {
    onAction = [this](const Action& action) {
      if (static_cast<int>(action.kind) == kSetWaits)
        return setWaits(action.node, action.face, action.back, action.object);
      depth_ > 0 ? deferred_.push_back(action) : carryOut(action);
    };
  }

  // Runs a pipeline, waits if its events need it, and carries out the actions.
  template <typename Step>
  void during(const Step& step) {
    ++depth_;
    step();
    proceed();
    while (depth_ == 1 && !deferred_.empty()) {
      const Action action = deferred_.front();
      deferred_.pop_front();
      carryOut(action);
    }
    if (--depth_ == 0) kept_.clear();
  }

  // Keeps Data that is in hand or just removed, for the actions that wait.
  void keep(Copy copy, std::shared_ptr<const ndn::Data> data) {
    if (depth_ > 0 && data) kept_.emplace_back(copy, std::move(data));
  }
  const ndn::Data* kept(Copy copy) const {
    for (auto k = kept_.rbegin(); k != kept_.rend(); ++k) {
      if (k->first.node == copy.node && k->first.object == copy.object) return k->second.get();
    }
    return nullptr;
  }

  // The scenario can see its stores, so from now on they hold nothing provisionally.
  void beWatched() {
    if (onWatched) onWatched();
    watched_ = true;
    keepStoresExact();
    settle();
  }
  void settleIfWatched() {
    if (watched_) settle();
  }

  // Reports what concerns a whole node, and has it answered.
  void change(Observed kind, NodeId node, std::int64_t detail, std::string text = {}) {
    report(kind, node, kAppFace, 0, 0, detail, std::move(text));
    settle();
  }

 private:
  int depth_ = 0;
  bool watched_ = false;
  std::deque<Action> deferred_;
  std::vector<std::pair<Copy, std::shared_ptr<const ndn::Data>>> kept_;
};

}  // namespace decider::scenario
