// decider::Install: a user's own scenario as a client of the server.
#include <cstdlib>
#include <decider/ndnsim.hpp>
#include <unordered_set>

#include "ndnsim/adapter.hpp"
#include "ndnsim/local_face.hpp"
#include "ndnsim/mend.hpp"
#include "scenario/survey.hpp"
#include "world/clock.hpp"

namespace decider {
namespace {

// ndnSIM gives no signal when a link fails, so we look this often.
constexpr Nanoseconds kLinkCheckPeriod = 100'000'000;

// Numbers names in the order in which they appear, and tells the server of each.
class LearnedNames : public Names {
 public:
  explicit LearnedNames(Client& client) : client_(client) {}

  ObjectId idOf(const ndn::Name& name) override {
    if (const auto place = ids_.find(name); place != ids_.end()) return place->second;
    // A name shares its packet's buffer, which a plain copy would keep alive.
    const auto place = ids_.emplace(name.deepCopy(), static_cast<ObjectId>(names_.size())).first;
    names_.push_back(&place->first);
    client_.learn(name.toUri());
    return place->second;
  }
  ndn::Name nameOf(ObjectId object, NodeId) const override { return *names_.at(object); }

 private:
  Client& client_;
  std::unordered_map<ndn::Name, ObjectId> ids_;
  std::vector<const ndn::Name*> names_;
};

class Scenario {
 public:
  Scenario()
      : survey_(survey(links_)),
        client_("ndnsim scenario", &survey_.network),
        names_(client_),
        adapter_(client_, links_, names_, survey_.stacks, survey_.faces, interests_),
        awaited_(survey_.stacks.size()),
        fetchers_(survey_.stacks.size()),
        failed_(survey_.network.links.size()) {
    client_.now = [this] { return ended_ ? time_ : time_ = now(); };
    client_.onRemoved = [this](const Copy& copy) { adapter_.remove(copy); };
    client_.onAction = [this](const Action& action) { carryOut(action); };
    // Until an application has its Data, its Interests for a name are one request.
    adapter_.onExpressed = [this](NodeId node, const nfd::Face& face, ObjectId object) {
      return client_.request(node, object, !awaited_[node].insert(key(face, object)).second);
    };
    adapter_.onAnswered = [this](NodeId node, const nfd::Face& face, ObjectId object, Tag tag) {
      if (awaited_[node].erase(key(face, object))) client_.delivered(node, object, tag);
    };
    client_.proceed();
    every(kLinkCheckPeriod, [this] { checkLinks(); });
  }

  // The nodes may be gone by now, so this touches neither them nor the simulator.
  void finish() {
    if (std::exchange(ended_, true)) return;
    client_.settle();
    adapter_.reportStores();
    client_.finish(links_.counts(), 0);
  }

 private:
  static std::uint64_t key(const nfd::Face& face, ObjectId object) {
    return keyOf(static_cast<std::int32_t>(face.getId()), object);
  }

  void carryOut(const Action& action) {
    switch (action.kind) {
      case Action::Release:
        return adapter_.release(action);
      case Action::Send:
        return adapter_.send(action);
      case Action::Fetch:
        return at(now(), [this, action] { fetch(action); });
      case Action::Wake:
        return at(action.time, [this, tag = action.tag] { client_.timer(tag); });
      case Action::ResetCounts:
        return links_.resetCounts();
      default:
        fail("the server sent an action that is only for its own scenarios");
    }
  }

  void fetch(const Action& action) {
    if (adapter_.isPending(action.node, action.object, action.origin)) return;
    LocalService*& fetcher = fetchers_.at(action.node);
    if (!fetcher) {
      auto service = std::make_unique<LocalService>();
      fetcher = service.get();
      survey_.stacks[action.node]->addFace(
          std::make_shared<nfd::Face>(std::move(service), LocalService::transport()));
    }
    adapter_.setArriving(action.tag);
    fetcher->put(
        interests_.make(names_.nameOf(action.object, action.origin), static_cast<std::uint32_t>(action.tag)));
  }

  void checkLinks() {
    time_ = now();
    client_.pulse();
    for (FaceId face = 0; face < links_.faces(); face += 2) {
      const bool failed = hasFailed(links_.device(face));
      if (failed == failed_[face / 2]) continue;
      failed_[face / 2] = failed;
      client_.link(face, !failed);
    }
  }

  Links links_;
  Survey survey_;
  InterestForm interests_{survey_.network.lifetime};
  Client client_;
  LearnedNames names_;
  Adapter adapter_;
  std::vector<std::unordered_set<std::uint64_t>> awaited_;  // by node
  std::vector<LocalService*> fetchers_;
  std::vector<bool> failed_;
  Nanoseconds time_ = 0;
  bool ended_ = false;
};

// Never deleted: NFD holds handlers that point into it for as long as it exists.
Scenario* scenario = nullptr;

void finishScenario() {
  if (scenario) scenario->finish();
}

}  // namespace

void Install() {
  linkMends();
  if (scenario) fail("decider::Install() was called twice; run each simulation in a process of its own");
  scenario = new Scenario;
  ns3::Simulator::ScheduleDestroy(&finishScenario);
  // For a scenario that does not call Simulator::Destroy().
  std::atexit(finishScenario);
}

}  // namespace decider
