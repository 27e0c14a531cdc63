// Records a node's routes and forwarding strategies, and each change of them.
#pragma once

#include <map>
#include <vector>

#include "ndnsim/names.hpp"
#include "recording/book.hpp"
#include "recording/peek.hpp"

namespace decider::recording {

class Tables {
 public:
  using Numbering = std::function<int(const nfd::Face&)>;

  Tables(NodeId node, nfd::Forwarder& forwarder, Numbering numberOf, Book& book)
      : node_(node), forwarder_(forwarder), numberOf_(std::move(numberOf)), book_(book) {}

  // Some entry of the FIB may be new or gone. Listing them is slow, so it waits for this.
  void doubt() { doubted_ = true; }

  // Writes what has changed, and says whether anything has.
  bool survey() {
    inspectStore();
    const bool routes = surveyRoutes();
    return surveyStrategies() || routes;
  }

 private:
  using Hops = std::vector<std::pair<const nfd::Face*, std::uint64_t>>;  // with their costs
  struct Route {
    const nfd::fib::Entry* entry = nullptr;
    Hops hops;
  };

  bool surveyRoutes() {
    const nfd::Fib& fib = forwarder_.getFib();
    const bool resized = std::exchange(fibSize_, fib.size()) != fib.size();
    if (std::exchange(doubted_, false) || resized) {
      for (auto& route : routes_) route.second.entry = nullptr;
      for (const auto& entry : fib) {
        if (!isManagement(entry.getPrefix())) routes_[entry.getPrefix()].entry = &entry;
      }
    }
    bool changed = false;
    for (auto& [prefix, route] : routes_) {
      hops_.clear();
      if (route.entry) {
        for (const auto& hop : route.entry->getNextHops()) hops_.emplace_back(&hop.getFace(), hop.getCost());
      }
      if (hops_ == route.hops) continue;
      route.hops = hops_;
      std::string text = prefix.toUri();
      for (const auto& [face, cost] : hops_)
        text += "," + std::to_string(numberOf_(*face)) + ":" + std::to_string(cost);
      book_.write("route", node_, text);
      changed = true;
    }
    return changed;
  }

  bool surveyStrategies() {
    const nfd::StrategyChoice& choice = forwarder_.getStrategyChoice();
    if (std::exchange(choiceSize_, choice.size()) != choice.size()) {
      for (const auto& entry : choice) {
        if (!isManagement(entry.getPrefix())) strategies_.emplace(entry.getPrefix(), nullptr);
      }
    }
    bool changed = false;
    for (auto& [prefix, known] : strategies_) {
      const nfd::fw::Strategy& strategy = choice.findEffectiveStrategy(prefix);
      if (std::exchange(known, &typeid(strategy)) == &typeid(strategy)) continue;
      book_.write("strategy", node_, prefix.toUri(), nameOf(strategy));
      changed = true;
    }
    return changed;
  }

  // By class, since a subclass may keep its base's name.
  static std::string nameOf(const nfd::fw::Strategy& strategy) {
    const std::string type = classOf(strategy);
    const ndn::Name& name = strategy.getInstanceName();
    const bool bestRoute =
        type == "nfd::fw::BestRouteStrategy2" ||
        (type == "nfd::fw::BestRouteStrategy" && name.size() > 4 && name[4].toVersion() > 1);
    return bestRoute ? "best-route" : type == "nfd::fw::MulticastStrategy" ? "multicast" : type;
  }

  void inspectStore() {
    const nfd::Cs& cs = forwarder_.getCs();
    const bool switched = std::exchange(admits_, cs.shouldAdmit()) != cs.shouldAdmit();
    if (cs.getLimit() > 0 && (switched || (cs.shouldAdmit() && !cs.shouldServe()))) {
      book_.leaveOut("a store's switches for admitting and serving");
    }
    const auto& policy = forwarder_.getUnsolicitedDataPolicy();
    if (typeid(policy) != typeid(nfd::fw::DropAllUnsolicitedDataPolicy)) {
      book_.leaveOut("that a node stores unsolicited Data");
    }
  }

  NodeId node_;
  nfd::Forwarder& forwarder_;
  Numbering numberOf_;
  Book& book_;
  bool doubted_ = true, admits_ = forwarder_.getCs().shouldAdmit();
  std::size_t fibSize_ = 0, choiceSize_ = 0;
  std::map<ndn::Name, Route> routes_;
  std::map<ndn::Name, const std::type_info*> strategies_;
  Hops hops_;  // scratch
};

}  // namespace decider::recording
