// Numbers names in the order in which they appear, and tells the server what it sees
// of each.
#pragma once

#include <deque>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "scenario/exchange.hpp"

namespace decider::scenario {

// Whether Data of another name can answer it.
inline bool isInexact(const ndn::Interest& interest) {
  const ndn::Name& name = interest.getName();
  return interest.getCanBePrefix() || (!name.empty() && name[-1].isImplicitSha256Digest());
}

class Catalogue {
 public:
  explicit Catalogue(Exchange& exchange);

  ObjectId idOf(const ndn::Name& name);
  // -1 for a name that has not appeared.
  ObjectId find(const ndn::Name& name);
  const ndn::Name& nameOf(ObjectId object) const { return *objects_.at(object).name; }

  // The object that strategies see an Interest ask for. For a prefix, that is the
  // Data which last answered it.
  ObjectId wantedBy(const ndn::Interest& interest);
  void answered(const ndn::Interest& interest, const ndn::Data& data);

  // A store may hold several Data of one name. Its first has the name's id, and each
  // further one has another.
  ObjectId version(ObjectId named, std::size_t index);
  ObjectId namedOf(ObjectId object) const { return objects_.at(object).named; }
  std::size_t indexOf(ObjectId object) const { return objects_.at(object).index; }

  // Reports the Data's size and freshness, if they are news.
  void describe(ObjectId object, const ndn::Data& data);

 private:
  struct Object {
    const ndn::Name* name;
    ObjectId named;
    std::uint32_t index;
    std::int64_t size = -1;
    Nanoseconds freshness = 0;
    ObjectId answer = -1;
    ObjectId next = -1;
    bool asked = false, chained = false;
  };

  ObjectId add(const ndn::Name& name, ObjectId named, std::size_t index);
  void chainChunks(ObjectId object);

  Exchange& exchange_;
  std::vector<ndn::Name> video_;
  std::deque<ndn::Name> names_;
  // By the encoded components of those names. Most look-ups repeat the one before.
  std::unordered_map<std::string_view, ObjectId> ids_;
  std::pair<std::string_view, ObjectId> last_{"", -1};
  std::deque<Object> objects_;
  std::unordered_map<ObjectId, std::vector<ObjectId>> versions_;
};

}  // namespace decider::scenario
