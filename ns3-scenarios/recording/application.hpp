// Records what an application asks for, and how it answers.
#pragma once

#include <ns3/ndnSIM/apps/ndn-producer.hpp>

#include "ndnsim/private.hpp"
#include "ndnsim/tree.hpp"
#include "recording/paced.hpp"

namespace decider::recording {

// What Interests have besides their names: a lifetime, selectors, a hop limit or -1, and bytes.
using Form = std::tuple<Nanoseconds, int, int, std::int64_t>;

// The Interest has been through its own node, which has taken 1 off the hop limit.
inline Form formOf(const ndn::Interest& interest) {
  const bool limited = interest.getHopLimit() && !tree().ignoresHopLimit;
  const std::size_t other = interest.wireEncode().value_size() - interest.getName().wireEncode().size();
  return {scenario::lengthOf(interest.getInterestLifetime()),
          (interest.getCanBePrefix() ? 1 : 0) | (interest.getMustBeFresh() ? 2 : 0),
          limited ? std::min(*interest.getHopLimit() + 1, 255) : -1, static_cast<std::int64_t>(other)};
}

class Application {
 public:
  Application(int id, const nfd::Face& face, Names& names, Book& book) : id_(id), names_(names), book_(book) {
    const auto* service = dynamic_cast<const ns3::ndn::AppLinkService*>(face.getLinkService());
    if (!service) return;
    ns3::ndn::App& app = *appOf(*service);
    type_ = classOf(app);
    consumer_ = dynamic_cast<ns3::ndn::Consumer*>(&app);
    if (consumer_) timeouts_ = describeTimeouts(*consumer_);
    if (is("ConsumerCbr") || is("ConsumerZipfMandelbrot")) paced_.emplace(*consumer_);
    if (is("Producer")) usual_ = answerOfStock(app);
  }

  void askedEarly(const ndn::Interest& interest, const std::string& fate) {
    inspect(interest);
    if (paced_) paced_->askedEarly();
    book_.write("early", id_, names_.of(interest.getName()).id, fate);
  }

  void producedEarly(const ndn::Data& data) {
    if (!is("Producer")) awaits(data.getName());
    produced(data);
  }

  void asked(const ndn::Interest& interest) {
    if (timeouts_ && !paced_ && !isNumbered(interest.getName())) timeouts_.reset();
    inspect(interest);
    if (paced_) return paced_->asked(id_, interest.getName(), names_, book_);
    Names::Entry& entry = names_.of(interest.getName());
    const bool again = timeouts_ && !awaited_.insert(entry.id).second;
    if (again) book_.leaveOut("how " + type_ + " retransmits: it does so when it did in the recording");
    book_.write(again ? "again" : "ask", id_, entry.id);
  }

  void gotData(const ndn::Data& data) {
    if (!awaited_.empty()) awaited_.erase(names_.of(data.getName()).id);
  }

  void gotInterest(const ndn::Interest& interest) {
    if (!is("Producer")) awaits(interest.getName());
  }

  void produced(const ndn::Data& data) {
    // Much happens at time 0 that no twin can put in order by itself.
    if (now() == 0) book_.write("produce", id_, names_.of(data.getName()).id);
    if (is("Producer")) return producedByStock(data);
    if (data.getTag<ndn::lp::CachePolicyTag>()) book_.leaveOut("the cache policy on Data of " + type_);
    Names::Entry* const entry = awaiting(data.getName());
    if (!entry) return book_.leaveOut("Data that " + type_ + " sends unasked");
    if (entry->name->size() < data.getName().size()) {
      book_.leaveOut("Data of " + type_ +
                     " with a longer name than was asked for: it takes the Interest's name");
    }
    const Reply answer = Reply::of(data, now() - std::exchange(entry->awaitedSince, -1));
    if (!usual_) usual_ = answer;
    if (entry->answer->payload < 0) entry->answer = answer;
    if (*entry->answer != answer) {
      book_.leaveOut("that " + type_ +
                     " answers one name in different ways: each name keeps its first answer");
    }
  }

  Json json() const {
    Json json;
    json.text("type", type_);
    if (timeouts_) json.object("timeouts", *timeouts_);
    if (paced_) json.object("pace", paced_->json());
    if (auto usual = usual_) {
      if (is("Producer") && !hasProduced_) usual->otherBytes += spareBytes_;
      json.object("answer", usual->json());
    }
    return json;
  }

 private:
  bool is(std::string_view stock) const {
    constexpr std::string_view kSpace = "ns3::ndn::";
    const std::string_view type = type_;
    return type.substr(0, kSpace.size()) == kSpace && type.substr(kSpace.size()) == stock;
  }

  // A subclass of ndnSIM's consumer may send Interests that its base knows nothing of.
  bool isNumbered(const ndn::Name& name) const {
    if (name.empty() || !name[-1].isSequenceNumber()) return false;
    return awaitedOf(*consumer_).count(static_cast<std::uint32_t>(name[-1].toSequenceNumber())) > 0;
  }

  void awaits(const ndn::Name& name) {
    book_.assume(type_ + " answers a name in the same way whenever it is asked");
    Names::Entry& entry = names_.of(name);
    if (entry.awaitedSince < 0) entry.awaitedSince = now();
    if (!entry.answer) entry.answer.emplace();
  }

  void producedByStock(const ndn::Data& data) {
    const Reply answer = Reply::of(data, 0);
    if (!std::exchange(hasProduced_, true) && answer.payload == usual_->payload) {
      spareBytes_ = answer.otherBytes - std::exchange(usual_->otherBytes, answer.otherBytes);
    }
    if (answer != *usual_) {
      book_.leaveOut("when a Producer's Data changes: each name keeps its last size and freshness");
      names_.of(data.getName()).answer = answer;
    }
  }

  void inspect(const ndn::Interest& interest) {
    if (const Form form = formOf(interest); std::exchange(form_, form) != form) {
      std::apply([this](auto... values) { book_.write("form", id_, values...); }, form);
    }
    if (paced_) return;
    if (is("ConsumerWindow") || is("ConsumerPcon") || is("ConsumerBatches")) {
      book_.leaveOut("how " + type_ + " reacts to delay: it asks when it did in the recording");
    } else {
      book_.assume("the Interests of " + type_ + " do not depend on the answers");
    }
    const ndn::Name& name = interest.getName();
    if (!name.empty() && name[-1].isImplicitSha256Digest())
      book_.leaveOut("the digests in names of " + type_);
    if (!interest.getForwardingHint().empty() || interest.getTag<ndn::lp::NextHopFaceIdTag>()) {
      book_.leaveOut("the forwarding hints and next hops that " + type_ + " chooses");
    }
  }

  Names::Entry* awaiting(const ndn::Name& name) {
    for (std::size_t length = name.size(); length > 0; --length) {
      Names::Entry* const entry = names_.find(name.getPrefix(static_cast<ssize_t>(length)));
      if (entry && entry->awaitedSince >= 0) return entry;
    }
    return nullptr;
  }

  // A twin may ask it for names that the recording did not, or though that never asked it at all.
  static Reply answerOfStock(const ns3::ndn::App& producer) {
    const std::size_t payload = attributeOf<ns3::UintegerValue>(producer, "PayloadSize").Get();
    const auto milliseconds = attributeOf<ns3::TimeValue>(producer, "Freshness").Get().GetMilliSeconds();
    const auto key = attributeOf<ns3::ndn::NameValue>(producer, "KeyLocator").Get();
    const auto signature = attributeOf<ns3::UintegerValue>(producer, "Signature").Get();
    const auto tlv = [](std::size_t length) { return 1 + ndn::tlv::sizeOfVarNumber(length) + length; };
    const std::size_t meta =
        tlv(milliseconds > 0 ? tlv(ndn::tlv::sizeOfNonNegativeInteger(milliseconds)) : 0);
    const std::size_t signer = tlv(tlv(1) + (key.empty() ? 0 : tlv(key.wireEncode().size())));
    const std::size_t other = meta + tlv(payload) + signer + tlv(ndn::tlv::sizeOfVarNumber(signature));
    return {static_cast<std::int64_t>(payload), milliseconds * 1'000'000, static_cast<std::int64_t>(other),
            0};
  }

  int id_;
  Names& names_;
  Book& book_;
  std::string type_ = "an ndn::Face";
  ns3::ndn::Consumer* consumer_ = nullptr;
  std::optional<Json> timeouts_;  // for ndnSIM's consumers
  std::optional<Paced> paced_;
  std::optional<Reply> usual_;
  bool hasProduced_ = false;
  // What this release's Producer sends beyond answerOfStock's count, as another one has shown.
  static inline std::int64_t spareBytes_ = 0;
  Form form_{-1, 0, 0, 0};
  std::set<std::int32_t> awaited_;  // by one of ndnSIM's consumers that is not paced
};

}  // namespace decider::recording
