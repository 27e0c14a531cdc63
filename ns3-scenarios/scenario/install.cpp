#include "scenario/install.hpp"

#include "ndnsim/tree.hpp"
#include "scenario/pipelines.hpp"
#include "scenario/recorder.hpp"
#include "speedups/speedups.hpp"
#include "world/clock.hpp"

namespace decider::scenario {
namespace {

// How often we look for what ndnSIM gives no signal of.
constexpr Nanoseconds kCheckPeriod = 100'000'000;

// A forwarding strategy is handed its forwarder, so one of the user's can see the store.
bool hasOwnForwardingStrategy() {
  const std::set<std::string> stock{"access", "asf",    "best-route",   "multicast",
                                    "ncc",    "random", "self-learning"};
  for (const ndn::Name& name : nfd::fw::Strategy::listRegistered()) {
    if (name.size() < 4 || stock.count(name[3].toUri()) == 0) return true;
  }
  return false;
}

class Scenario {
 public:
  Scenario()
      : network_(survey(stations_, ports_)),
        exchange_(network_),
        catalogue_(exchange_),
        askers_(exchange_, catalogue_),
        sender_(stations_, ports_, exchange_, catalogue_, network_.lifetime),
        pipelines_(stations_, ports_, exchange_, catalogue_, askers_, sender_) {
    exchange_.now = now;
    exchange_.onRemoved = [this](const Copy& copy) { stations_.at(copy.node).store->remove(copy.object); };
    exchange_.carryOut = [this](const Action& action) {
      if (!ended_) sender_.carryOut(action);
    };
    ports_.start(exchange_);
    listen(&pipelines_);
    recorder_ =
        startRecording(stations_, ports_, exchange_, *InterestForm{network_.lifetime}.make("/any", 0));
    exchange_.during([this] { takeOver(); });
    pipelines_.replay(journal());
    if (recorder_) recorder_->replay(journal());
    if (journal().looked || tree().seesStore || hasOwnForwardingStrategy()) exchange_.beWatched();
    journal().entries.clear();
    every(kCheckPeriod, [this] { check(); });
  }

  bool ended() const { return ended_; }

  void audit() const {
    for (const Station& station : stations_) station.audit();
  }

  // The nodes may be gone by now, so this touches none of them.
  void finish() {
    if (std::exchange(ended_, true)) return;
    listen(nullptr);
    if (recorder_) recorder_->finish();
    askers_.stopAll();
    exchange_.settle();
    for (Station& station : stations_) station.store->reportAll();
    exchange_.finish(ports_.counts(), 0);
  }

 private:
  void takeOver() {
    std::vector<std::unordered_set<ndn::Name>> replayed(stations_.size());
    for (const Journal::Entry& entry : journal().entries) {
      const Port* const port = ports_.find(*entry.at);
      if (port && entry.stored) replayed[port->node].insert(entry.data->getFullName());
    }
    for (Station& station : stations_) {
      station.store =
          std::make_unique<ContentStore>(station.id, station.forwarder->getCs(), exchange_, catalogue_);
    }
    for (Station& station : stations_) {
      station.watch(exchange_, ports_);
      pipelines_.watch(station);
      watchFaces(station);
    }
    keepingTimerOrder([&] {
      for (Station& station : stations_) station.store->adopt(replayed[station.id]);
    });
  }

  void watchFaces(Station& station) {
    nfd::FaceTable& faces = station.stack->getFaceTable();
    for (const nfd::Face& face : faces) pipelines_.watch(*ports_.find(*face.getTransport()));
    faces.afterAdd.connect([this, &station](const nfd::Face& face) {
      if (!ended_) pipelines_.watch(ports_.add(station.id, const_cast<nfd::Face&>(face)));
    });
    faces.beforeRemove.connect([this, &station](const nfd::Face& face) {
      if (ended_) return;
      Port& port = *ports_.find(*face.getTransport());
      port.face = nullptr;
      askers_.stop(port);
      station.stopServing(port);
    });
  }

  void check() {
    exchange_.pulse();
    ports_.check();
    for (Station& station : stations_) station.motion.lookForModel();
    exchange_.proceed();
  }

  Stations stations_;
  Ports ports_;
  Network network_;
  Exchange exchange_;
  Catalogue catalogue_;
  Askers askers_;
  Sender sender_;
  Pipelines pipelines_;
  std::unique_ptr<Recorder> recorder_;
  bool ended_ = false;
};

// Never deleted: NFD holds handlers that point into it for as long as it exists.
Scenario* installed = nullptr;

void finishScenario() { installed->finish(); }

// ndnSIM crashes at the exit of a program that has not called Simulator::Destroy(), since
// NFD's scheduler is thread-local and goes before the nodes. A later one goes before that.
struct DestroyAtExit {
  ~DestroyAtExit() {
    if (!installed->ended()) ns3::Simulator::Destroy();
  }
};

}  // namespace

Stage stage() {
  if (!installed) return Stage::Before;
  return installed->ended() ? Stage::Ended : Stage::Running;
}

void audit() { installed->audit(); }

void install() {
  if (installed) fail("decider::Install() was called twice; run each simulation in a process of its own");
  if (now() > 0) {
    fail("decider::Install() was called at " + std::to_string(ns3::Simulator::Now().GetSeconds()) +
         " s, so the strategy has missed what came before; call it before the first Simulator::Run()");
  }
  if (!tapsWork()) {
    fail(
        "found no NDN stack to follow. Install it on the nodes before the simulation begins; "
        "a program that calls decider::Install() has to be linked as `decider compile` does");
  }
  speedups::start();
  installed = new Scenario;
  ns3::Simulator::ScheduleDestroy(&finishScenario);
  thread_local const DestroyAtExit destroyAtExit;
}

}  // namespace decider::scenario
