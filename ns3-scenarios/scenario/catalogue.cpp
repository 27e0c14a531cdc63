#include "scenario/catalogue.hpp"

namespace decider::scenario {
namespace {

// A strategy can prefetch this many chunks beyond one that has been asked for.
constexpr int kChunksAhead = 32;

// Adds 1 to the last number in the text before any file extension, as in chunk-009.m4s.
std::optional<std::string> countUp(std::string text) {
  constexpr char kDigits[] = "0123456789";
  std::size_t at = text.find_last_of(kDigits, text.rfind('.'));
  if (at == std::string::npos) return std::nullopt;
  for (; text[at] == '9'; --at) {
    text[at] = '0';
    if (at == 0 || !std::isdigit(static_cast<unsigned char>(text[at - 1]))) return text.insert(at, "1");
  }
  ++text[at];
  return text;
}

std::optional<ndn::Name> nextChunk(const ndn::Name& name) {
  if (name.empty()) return std::nullopt;
  const ndn::name::Component& last = name[-1];
  ndn::Name next = name.getPrefix(-1);
  if (last.isSequenceNumber()) return next.appendSequenceNumber(last.toSequenceNumber() + 1);
  if (last.isSegment()) return next.appendSegment(last.toSegment() + 1);
  const std::string text(last.value_begin(), last.value_end());
  if (const auto counted = last.isGeneric() ? countUp(text) : std::nullopt) {
    return next.append(ndn::name::Component(*counted));
  }
  return std::nullopt;
}

std::string_view keyOf(const ndn::Name& name) {
  const ndn::Block& wire = name.wireEncode();
  return {reinterpret_cast<const char*>(wire.value()), wire.value_size()};
}

}  // namespace

Catalogue::Catalogue(Exchange& exchange) : exchange_(exchange) {
  for (const std::string& prefix : exchange.welcome().video) {
    try {
      video_.emplace_back(prefix);
    } catch (const std::exception& e) {
      fail("the video prefix " + prefix + " is not an NDN name: " + e.what());
    }
  }
}

ObjectId Catalogue::add(const ndn::Name& name, ObjectId named, std::size_t index) {
  objects_.push_back({&name, named, static_cast<std::uint32_t>(index)});
  exchange_.learn(name.toUri());
  return static_cast<ObjectId>(objects_.size() - 1);
}

ObjectId Catalogue::find(const ndn::Name& name) {
  const std::string_view key = keyOf(name);
  if (last_.second >= 0 && key == last_.first) return last_.second;
  const auto place = ids_.find(key);
  if (place == ids_.end()) return -1;
  last_ = *place;
  return place->second;
}

ObjectId Catalogue::idOf(const ndn::Name& name) {
  if (const ObjectId known = find(name); known >= 0) return known;
  const auto id = static_cast<ObjectId>(objects_.size());
  // A name shares its packet's buffer, which a plain copy would keep alive.
  ndn::Name copy = name.deepCopy();
  // The copy is encoded in the shortest form, which the name need not be.
  if (const ObjectId known = find(copy); known >= 0) return known;
  const ndn::Name& kept = names_.emplace_back(std::move(copy));
  ids_.emplace(keyOf(kept), id);
  return add(kept, id, 0);
}

ObjectId Catalogue::wantedBy(const ndn::Interest& interest) {
  const ndn::Name& name = interest.getName();
  const bool digest = !name.empty() && name[-1].isImplicitSha256Digest();
  ObjectId object = digest ? idOf(name.getPrefix(-1)) : idOf(name);
  if (interest.getCanBePrefix() && !digest && objects_[object].answer >= 0) object = objects_[object].answer;
  if (!video_.empty() && !std::exchange(objects_[object].asked, true)) chainChunks(object);
  return object;
}

void Catalogue::answered(const ndn::Interest& interest, const ndn::Data& data) {
  if (!interest.getCanBePrefix()) return;
  const ObjectId prefix = idOf(interest.getName());
  const ObjectId answer = idOf(data.getName());
  objects_[prefix].answer = answer;
}

void Catalogue::chainChunks(ObjectId object) {
  const auto covers = [&](const ndn::Name& prefix) { return prefix.isPrefixOf(nameOf(object)); };
  if (std::none_of(video_.begin(), video_.end(), covers)) return;
  for (int ahead = 0; ahead < kChunksAhead && object >= 0; ++ahead) {
    Object& chunk = objects_[object];
    if (!std::exchange(chunk.chained, true)) {
      if (const auto next = nextChunk(*chunk.name)) chunk.next = idOf(*next);
      exchange_.report(Chunk, 0, kAppFace, object, 0, chunk.next);
    }
    object = chunk.next;
  }
}

ObjectId Catalogue::version(ObjectId named, std::size_t index) {
  if (index == 0) return named;
  std::vector<ObjectId>& further = versions_[named];
  while (further.size() < index) {
    further.push_back(add(nameOf(named), named, further.size() + 1));
    exchange_.report(Version, 0, kAppFace, further.back(), 0, named);
  }
  return further[index - 1];
}

void Catalogue::describe(ObjectId object, const ndn::Data& data) {
  Object& known = objects_.at(object);
  const auto size = static_cast<std::int64_t>(data.getContent().value_size());
  const Nanoseconds freshness = lengthOf(data.getFreshnessPeriod());
  if (size == known.size && freshness == known.freshness) return;
  known.size = size;
  known.freshness = freshness;
  exchange_.report(Described, 0, kAppFace, object, static_cast<Tag>(size), freshness);
}

}  // namespace decider::scenario
