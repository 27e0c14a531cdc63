// Stands in for edits to forwarder.cpp in a user's own ndnSIM. The argument chooses the edit.
// The values are model-labelled: worked out from the input, and checked against a run without Decider.
#define UNCHANGED
#include "small.hpp"
using namespace small;

static std::string edit;
static nfd::Forwarder* first = nullptr;

static bool edits(const std::string& name, const ::ndn::Data& data) {
  return edit == name && data.getName()[0] == ::ndn::name::Component("p");
}

#if NDNSIM_29
#define SEND(data, face) onOutgoingData(data, face)
void nfd::Forwarder::onIncomingData(const Data& data, const FaceEndpoint&) {
#else
#define SEND(data, face) onOutgoingData(data, FaceEndpoint(face, 0))
void nfd::Forwarder::onIncomingData(const FaceEndpoint&, const Data& data) {
#endif
  const auto waiting = m_pit.findAllDataMatches(data);
  if (waiting.empty()) return;
  const auto copy = std::make_shared<Data>(data.wireEncode());
  const bool refuses = edits("refuses", data) && this == first;
  if (!refuses && !edits("stores-last", data)) m_cs.insert(edits("copies", data) ? *copy : data);
  for (const auto& entry : waiting) {
    std::vector<Face*> askers;
    for (const auto& record : entry->getInRecords()) askers.push_back(&record.getFace());
    entry->clearInRecords();
    entry->isSatisfied = true;
    setExpiryTimer(entry, time::milliseconds(0));
    for (Face* face : askers) {
      if (edits("sends-a-copy-later", data)) {
        at(now() + 0.001, [this, copy, face] { SEND(*copy, *face); });
      } else {
        SEND(edits("copies", data) ? *copy : data, *face);
      }
    }
  }
  if (edits("stores-last", data)) m_cs.insert(data);
}

#if NDNSIM_29
void nfd::Forwarder::onContentStoreHit(const Interest& interest, const FaceEndpoint& ingress,
                                       const shared_ptr<pit::Entry>& entry, const Data& data) {
#else
void nfd::Forwarder::onContentStoreHit(const FaceEndpoint& ingress, const shared_ptr<pit::Entry>& entry,
                                       const Interest& interest, const Data& data) {
#endif
  ++m_counters.nCsHits;
  if (!edits("hits-silently", data)) afterCsHit(interest, data);
  entry->isSatisfied = true;
  setExpiryTimer(entry, time::milliseconds(0));
  SEND(data, ingress.face);
}

// 20 names are fetched twice, past two stores. RIGHT under lce: 20 hits, and hops 2; or 2.5, where the first
// store is not offered the Data. Under none: no hit. A later copy and a silent hit must stop the run.
CASE(forked_admission) {
  auto n = network({0, 50, 50, 0}, {{0, 1}, {1, 2}, {2, 3}}, 3);
  edit = argument;
  if (edit == "refuses") first = &nfdOf(n.Get(1));
  Puppet *reader = puppet(n.Get(0)), *source = origin(n.Get(3));
  for (int i = 0; i < 40; ++i) at(1 + i * 0.1, [=] { reader->ask("/p/" + std::to_string(i % 20)); });
  run(8);
  std::printf("SEEN answers=%d producer_asked=%d\n", reader->answers, source->questions);
  return end();
}
