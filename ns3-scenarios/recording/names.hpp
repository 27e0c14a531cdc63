// The names in a recording, and the Data of those that differ from their producer's usual.
#pragma once

#include <deque>
#include <tuple>
#include <unordered_map>

#include "recording/book.hpp"
#include "scenario/marks.hpp"

namespace decider::recording {

// All that a twin knows of a Data, but for its name.
struct Reply {
  std::int64_t payload = -1;  // -1 where no Data came
  Nanoseconds freshness = 0;
  std::int64_t otherBytes = 0;  // inside the packet, but for the name
  Nanoseconds delay = 0;        // from the Interest

  static Reply of(const ndn::Data& data, Nanoseconds delay) {
    const std::size_t other = data.wireEncode().value_size() - data.getName().wireEncode().size();
    return {static_cast<std::int64_t>(data.getContent().value_size()),
            scenario::lengthOf(data.getFreshnessPeriod()), static_cast<std::int64_t>(other), delay};
  }
  bool operator!=(const Reply& other) const {
    return std::tie(payload, freshness, otherBytes, delay) !=
           std::tie(other.payload, other.freshness, other.otherBytes, other.delay);
  }
  Json json() const {
    Json json;
    json.number("payload", payload).number("freshness_ns", freshness);
    return json.number("other_bytes", otherBytes).number("delay_ns", delay);
  }
};

class Names {
 public:
  struct Entry {
    std::int32_t id;
    const ndn::Name* name;
    std::optional<Reply> answer{};
    // When an application of the user's got an Interest that it has not answered yet, or -1.
    Nanoseconds awaitedSince = -1;
  };

  Entry* find(const ndn::Name& name) {
    const auto place = ids_.find(name);
    return place == ids_.end() ? nullptr : &entries_[place->second];
  }

  Entry& of(const ndn::Name& name) {
    if (!name.empty() && name[-1].isImplicitSha256Digest()) return of(name.getPrefix(-1));
    if (Entry* const known = find(name)) return *known;
    const auto id = static_cast<std::int32_t>(entries_.size());
    // A name shares its packet's buffer, which a plain copy would keep alive.
    return entries_.emplace_back(Entry{id, &ids_.emplace(name.deepCopy(), id).first->first});
  }

  void write(const Book& book) const {
    std::ofstream file = book.open("names.csv");
    file << "name,name_bytes,sequence,payload,freshness_ns,other_bytes,delay_ns\n";
    for (const Entry& entry : entries_) {
      const ndn::Name& name = *entry.name;
      file << name.toUri() << ',' << name.wireEncode().value_size() << ',';
      if (!name.empty() && name[-1].isSequenceNumber()) file << name[-1].toSequenceNumber();
      if (const auto& a = entry.answer) {
        file << ',' << a->payload << ',' << a->freshness << ',' << a->otherBytes << ',' << a->delay << '\n';
      } else {
        file << ",,,,\n";
      }
    }
    book.close(file);
  }

 private:
  std::unordered_map<ndn::Name, std::int32_t> ids_;
  std::deque<Entry> entries_;
};

}  // namespace decider::recording
