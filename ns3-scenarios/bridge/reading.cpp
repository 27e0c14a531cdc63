#include "bridge/reading.hpp"

namespace decider {

World readWorld(const Value& map) {
  World s;
  read(map, "stores", s.stores);
  read(map, "flood", s.flood);
  read(map, "native", s.native);
  read(map, "payload", s.payload);
  read(map, "interest_bytes", s.interestBytes);
  read(map, "data_bytes", s.dataBytes);
  read(map, "nack_bytes", s.nackBytes);
  read(map, "lifetime", s.lifetime);
  read(map, "retry_after", s.retryAfter);
  read(map, "retries", s.retries);
  read(map, "hop_limit", s.hopLimit);
  read(map, "transfers", s.transfers);
  read(map, "fresh_firsts", s.freshFirsts);
  read(map, "fresh_periods", s.freshPeriods);
  read(map, "missing_first", s.missingFirst);
  read(map, "missing_count", s.missingCount);
  readEach(map, "links", s.links, [](const Value& v, Link& l) {
    read(v, "a", l.a);
    read(v, "b", l.b);
    read(v, "rate", l.rate);
    read(v, "delay", l.delay);
    read(v, "queue", l.queue);
    read(v, "loss_below", l.lossBelow);
    read(v, "loss_keys", l.lossKeys);
  });
  readEach(map, "routes", s.routes, [](const Value& v, World::Route& r) {
    read(v, "producer", r.producer);
    read(v, "replicas", r.replicas);
    read(v, "faces", r.faces);
  });
  readEach(map, "streams", s.streams, [](const Value& v, World::Stream& stream) {
    read(v, "first", stream.first);
    read(v, "count", stream.count);
    read(v, "start", stream.start);
    read(v, "period", stream.period);
  });
  return s;
}

}  // namespace decider
