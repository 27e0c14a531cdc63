#include "scenario/recorder.hpp"

#include <cstdlib>

#include "recording/application.hpp"
#include "recording/device.hpp"
#include "recording/tables.hpp"

namespace decider::scenario {
namespace {

using namespace recording;

// Changes that we did not expect are looked for this often.
constexpr Nanoseconds kSurveyPeriod = 1'000'000'000;

// Whether the event may be the scenario's own code. What main() schedules has no node.
bool mayBeScenarios(const ns3::Scheduler::Event& event) {
  if (event.key.m_context != ns3::Simulator::NO_CONTEXT) return false;
  static auto& known = *new std::unordered_map<const std::type_info*, bool>;
  const auto [verdict, fresh] = known.emplace(&typeid(*event.impl), true);
  if (!fresh) return verdict->second;
  const std::string type = classOf(*event.impl);
  for (const char* ours : {"(ns3::ndn::Consumer::*)", "(ndn::scheduler::Scheduler::*)", "decider::"}) {
    verdict->second &= type.find(ours) == std::string::npos;
  }
  return verdict->second;
}

// ns-3's releases turn seconds into nanoseconds in different ways.
Json describeClock() {
  constexpr std::int64_t kRate = 1'000'000;
  bool whole = true;
  for (std::uint32_t bytes = 1; bytes < 1000; ++bytes) {
    whole &=
        ns3::DataRate(kRate).CalculateBytesTxTime(bytes).GetNanoSeconds() == bytes * 8'000'000'000 / kRate;
  }
  return Json()
      .flag("rounds_seconds", ns3::Seconds(0.9e-9).GetNanoSeconds() == 1)
      .flag("sends_by_integers", whole);
}

class Recording : public Recorder {
 public:
  Recording(const std::string& folder, Stations& stations, Ports& ports, Exchange& exchange,
            const ndn::Interest& ownInterest)
      : book_(folder), stations_(stations), ports_(ports), ownForm_(formOf(ownInterest)) {
    if (tree().seesStore || tree().ignoresNextHop) {
      book_.assume("the edits of this ndnSIM do not change how it forwards");
    }
    for (Station& station : stations) watch(station);
    survey();
    exchange.onReport = [this](const Event& event, const std::string& text) { heard(event, text); };
    exchange.onWatched = [this] {
      if (now() > 0)
        book_.assume("what the scenario does with its forwarders is the same whatever they hold");
    };
    Timeline::install([this](const auto& event, Nanoseconds scheduled) { before(event, scheduled); });
  }

  void replay(const Journal& journal) override {
    for (auto entry = journal.entries.begin(); entry != journal.entries.end(); ++entry) {
      const Port* const port = ports_.find(*entry->at);
      if (!port) {
        book_.leaveOut("an application that had stopped before the run began");
      } else if (entry->kind == Journal::Entry::Asked) {
        applicationAt(*port).askedEarly(*entry->interest, fateOf(*port, entry, journal.entries.end()));
      } else if (entry->kind == Journal::Entry::Produced) {
        applicationAt(*port).producedEarly(*entry->data);
      }
    }
  }

  void finish() override {
    finished_ = true;
    names_.write(book_);
    const auto [lifetime, selectors, hopLimit, otherBytes] = ownForm_;
    Json own, description;
    own.number("lifetime_ns", lifetime).number("selectors", selectors);
    own.number("hop_limit", hopLimit).number("other_bytes", otherBytes);
    description.object("clock", describeClock()).object("own_interest", own);
    description.list("faces", faces_, [](const Face& face) { return face.json().str(); });
    description.list("hears", hears_, [](const auto& pair) {
      return "[" + std::to_string(pair.first) + "," + std::to_string(pair.second) + "]";
    });
    book_.finish(description);
  }

 private:
  struct Face {
    NodeId node;
    nfd::FaceId id;
    std::optional<Application> application{};
    std::optional<Device> device{};

    Json json() const {
      Json json;
      json.number("node", node).number("id", static_cast<std::int64_t>(id));
      return application ? json.object("application", application->json())
                         : json.object("device", device->json());
    }
  };

  using Entries = std::vector<Journal::Entry>::const_iterator;

  Application& applicationAt(const Port& port) { return *faces_[numbers_.at(port.face)].application; }

  // What has become of an early Interest, and the faces that it has left by.
  std::string fateOf(const Port& port, Entries asked, Entries end) const {
    if (asked->data) return "hit";
    const ndn::Interest& interest = *asked->interest;
    for (auto later = asked + 1; later != end; ++later) {
      if (later->kind == Journal::Entry::Delivered && later->at == asked->at &&
          interest.matchesData(*later->data)) {
        return "pending";
      }
    }
    const auto entry = stations_[port.node].forwarder->getPit().find(interest);
    if (!entry || entry->getInRecord(*port.face) == entry->in_end()) return "refused";
    std::string fate = "pending";
    for (const auto& record : entry->getOutRecords()) {
      if (record.getLastNonce() == interest.getNonce())
        fate += "," + std::to_string(numbers_.at(&record.getFace()));
    }
    return fate;
  }

  void watch(Station& station) {
    const auto numberOf = [this](const nfd::Face& face) {
      const auto number = numbers_.find(&face);
      if (number != numbers_.end()) return number->second;
      book_.refuse("a route leads to one of NFD's own faces");
      return -1;
    };
    Tables& tables = tables_.emplace_back(station.id, *station.forwarder, numberOf, book_);
    station.forwarder->getFib().afterNewNextHop.connect(
        [&tables](const auto&, const auto&) { tables.doubt(); });
    // A command to NFD's management is carried out in a later event of the same instant.
    station.forwarder->afterCsMiss.connect([this](const ndn::Interest& interest) {
      if (!isManagement(interest.getName())) return;
      commandedAt_ = now();
      suspect_ = true;
    });

    // Faces are numbered in the order in which NFD sends one Data to them: see Pipelines::forward.
    nfd::FaceTable& table = station.stack->getFaceTable();
    std::set<const nfd::Face*> byAddress;
    for (const nfd::Face& face : table) byAddress.insert(&face);
    for (const nfd::Face* face : byAddress) open(station, *face);
    table.afterAdd.connect([this, &station](const nfd::Face& face) {
      if (!finished_) open(station, face);
    });
    table.beforeRemove.connect([this, &tables](const nfd::Face& face) {
      tables.doubt();
      if (!finished_) close(face);
    });
  }

  void open(const Station& station, const nfd::Face& face) {
    if (face.getId() <= nfd::face::FACEID_RESERVED_MAX) return;
    const int id = static_cast<int>(faces_.size());
    Face& opened = faces_.emplace_back();
    opened.node = station.id;
    opened.id = face.getId();
    numbers_[&face] = id;
    catchUp();
    book_.write("open", id);
    if (isLocal(*face.getTransport()))
      return follow(opened.application.emplace(id, face, names_, book_), face);
    if (book_.scheduled != kAtTakeover) book_.refuse("links are added while it runs");
    const Port* const port = ports_.find(*face.getTransport());
    devices_.push_back(
        &opened.device.emplace(id, face, port && port->kind == Port::Wire ? port->id : -1, book_));
  }

  void follow(Application& application, const nfd::Face& face) {
    const auto passTo = [this, &application](auto method) {
      return [this, &application, method](const auto& packet, const auto&...) {
        if (finished_ || isManagement(packet.getName())) return;
        catchUp();
        (application.*method)(packet);
      };
    };
    face.afterReceiveInterest.connect(passTo(&Application::asked));
    face.afterReceiveData.connect(passTo(&Application::produced));
    face.getLinkService()->afterSendInterest.connect(passTo(&Application::gotInterest));
    face.getLinkService()->afterSendData.connect(passTo(&Application::gotData));
  }

  void close(const nfd::Face& face) {
    catchUp();
    const auto number = numbers_.extract(&face);
    if (!number) return;
    book_.write("close", number.mapped());
    suspect_ = true;  // its routes go with it
    if (auto& device = faces_[number.mapped()].device) {
      book_.refuse("links are removed while it runs");
      devices_.erase(std::find(devices_.begin(), devices_.end(), &*device));
    }
  }

  // Keeps those of the reports to the server that no strategy has a part in.
  void heard(const Event& event, const std::string& text) {
    const int kind = event.kind;
    if (finished_ || (kind < Role && kind != Event::Link) || kind == Tick) return;
    catchUp();
    switch (kind) {
      case Event::Link:
        return surveyUnexpectedly();
      case Role:
        return book_.write("roles", event.node, event.detail);
      case Serves:
        return book_.write("serves", event.node, event.detail, text);
      case Limit:
        return book_.write("limit", event.node, event.detail);
      case Policy:
        return book_.write("policy", event.node, text);
      case Managed:
        return book_.write("managed", event.node, event.detail);
      case Moved:
        return book_.write("moved", event.node, text);
      case Placed:
        return placed(event);
      case Linked:
        return void(hears_.emplace(event.node, event.object));
      case Erased:
      case Used:
        return book_.leaveOut("that the scenario erases entries of a store, or looks them up");
      default:
        return book_.leaveOut("events of kind " + std::to_string(kind));
    }
  }

  void placed(const Event& event) {
    book_.leaveOut("how Data that the scenario puts into a store differs from its producer's");
    const ndn::Data* const data = stations_[event.node].store->find(event.object);
    if (!data) return;
    const Reply answer = Reply::of(*data, 0);
    book_.write("place", event.node, names_.of(data->getName()).id, event.detail != 0, answer.payload,
                answer.freshness, answer.otherBytes);
  }

  // Routes and links change with no signal. So we look at them around each event that may change
  // them. A row of such events counts as one where no event of a twin's can come between them.
  void before(const ns3::Scheduler::Event& event, Nanoseconds scheduled) {
    if (finished_ || event.impl->IsCancelled()) return;
    const Nanoseconds time = ns3::TimeStep(event.key.m_ts).GetNanoSeconds();
    const bool suspect = commandedAt_ == time || mayBeScenarios(event);
    if (std::exchange(suspect_, suspect)) {
      owed_ = true;
      if (!suspect || time != now() || scheduled != book_.scheduled) catchUp();
    } else if (suspect || time - surveyedAt_ >= kSurveyPeriod) {
      surveyUnexpectedly();
    }
    book_.scheduled = scheduled;
  }

  // Writes what earlier events have changed, before anything of the present one.
  void catchUp() {
    if (std::exchange(owed_, false)) survey();
  }

  void surveyUnexpectedly() {
    if (survey()) book_.leaveOut("the very instant at which an application changes a route or a link");
  }

  bool survey() {
    surveyedAt_ = now();
    bool changed = false;
    for (Device* device : devices_) changed |= device->survey();
    for (Tables& tables : tables_) changed |= tables.survey();
    return changed;
  }

  Book book_;
  Names names_;
  Stations& stations_;
  Ports& ports_;
  Form ownForm_;
  std::deque<Face> faces_;
  std::unordered_map<const nfd::Face*, int> numbers_;
  std::deque<Tables> tables_;
  std::set<std::pair<NodeId, NodeId>> hears_;
  std::vector<Device*> devices_;  // those that are open
  Nanoseconds commandedAt_ = 0, surveyedAt_ = 0;
  bool suspect_ = false;  // the running event may change routes or links
  bool owed_ = false;     // earlier ones may have, since the last survey
  bool finished_ = false;
};

}  // namespace

std::unique_ptr<Recorder> startRecording(Stations& stations, Ports& ports, Exchange& exchange,
                                         const ndn::Interest& ownInterest) {
  const char* const folder = std::getenv("DECIDER_RECORD");
  if (!folder || !*folder) return nullptr;
  return std::make_unique<Recording>(folder, stations, ports, exchange, ownInterest);
}

}  // namespace decider::scenario
