// Follows a ConsumerCbr or a ConsumerZipfMandelbrot.
//
// Such a consumer has turns, whose times do not depend on any answer, and draws, whose order
// does not either. A retransmission takes a turn and puts all later draws off by one. So we
// record the draw that each turn would have had with none, and a twin retransmits by itself.
#pragma once

#include <ns3/double.h>
#include <ns3/string.h>
#include <ns3/uinteger.h>

#include <deque>
#include <limits>

#include "recording/names.hpp"
#include "recording/peek.hpp"

namespace decider::recording {

// The rule by which any of ndnSIM's consumers finds that an Interest is overdue.
inline Json describeTimeouts(const ns3::ndn::Consumer& consumer) {
  const ns3::ndn::RttEstimator& rtt = *estimatorOf(consumer);
  Json json;
  json.number("check_period_ns", attributeOf<ns3::TimeValue>(consumer, "RetxTimer").Get().GetNanoSeconds());
  json.number("first_check_ns", ns3::TimeStep(nextCheckOf(consumer).GetTs()).GetNanoSeconds());
  json.number("estimate_ns", rtt.GetCurrentEstimate().GetNanoSeconds());
  json.real("least_s", rtt.GetMinRto().GetSeconds()).real("most_s", rtt.GetMaxRto().GetSeconds());
  json.number("most_multiplier", attributeOf<ns3::UintegerValue>(rtt, "MaxMultiplier").Get());
  json.real("gain", attributeOf<ns3::DoubleValue>(rtt, "Gain").Get());
  return json.real("variance_gain", attributeOf<ns3::DoubleValue>(rtt, "Gain2").Get());
}

class Paced {
 public:
  explicit Paced(ns3::ndn::Consumer& consumer)
      : consumer_(&consumer),
        zipf_(dynamic_cast<ns3::ndn::ConsumerZipfMandelbrot*>(&consumer)),
        drawn_(drawnBy(consumer)),
        law_(law()),
        gap_(gap()) {}

  // For an Interest from before the recording.
  void askedEarly() {
    ++turns_;
    ++draws_;
  }

  void asked(int face, const ndn::Name& name, Names& names, Book& book) {
    // One that has had all its draws takes a turn only after a time-out, which a twin does too.
    resting_ |= turns_ > 0 && book.scheduled > lastTurn_;
    if (resting_) return;
    regular_ &= turns_ == 0 || now() - lastTurn_ == gap_;
    ++turns_;
    lastTurn_ = now();
    const std::uint32_t before = std::exchange(drawn_, drawnBy(*consumer_));
    const bool again = before == drawn_;
    if (prefix_.empty()) prefix_ = name.getPrefix(-1).deepCopy();
    steady_ &= (again || drawn_ == before + 1) && prefix_.isPrefixOf(name) && law() == law_;
    draws_ += !again;
    const std::int32_t id = names.of(name).id;
    if (draws_ == turns_) return book.write("ask", face, id);

    const std::uint64_t place = std::uint64_t{drawn_} - 1 + (turns_ - draws_);
    const std::uint64_t draw = zipf_ ? drawAhead(again, name[-1].toSequenceNumber()) : place;
    const bool exists = place < mostDrawsOf(*consumer_);
    book.write(again ? "again" : "ask", face, id,
               exists ? names.of(name.getPrefix(-1).appendSequenceNumber(draw)).id : -1);
  }

  Json json() const {
    const std::uint32_t most = mostDrawsOf(*consumer_);
    const bool endless = most == std::numeric_limits<std::uint32_t>::max();
    const bool random = attributeOf<ns3::StringValue>(*consumer_, "Randomize").Get() != "none";
    Json json;
    json.number("turns", turns_).number("draws", endless ? -1 : draws_ + most - std::min(most, drawn_));
    json.number("gap_ns", gap()).flag("regular", regular_ && !random && gap() == gap_);
    return json.flag("ran_out", !endless && drawn_ >= most).flag("steady", steady_ && law() == law_);
  }

 private:
  // All that decides which names are drawn, and when one is overdue.
  using Law = std::tuple<std::uint32_t, Nanoseconds, std::uint64_t, double, double>;

  Law law() const {
    using Zipf = ns3::ndn::ConsumerZipfMandelbrot;
    static const auto& period = *new Attribute<ns3::TimeValue>(Zipf::GetTypeId(), "RetxTimer");
    static const auto& contents = *new Attribute<ns3::UintegerValue>(Zipf::GetTypeId(), "NumberOfContents");
    static const auto& q = *new Attribute<ns3::DoubleValue>(Zipf::GetTypeId(), "q");
    static const auto& s = *new Attribute<ns3::DoubleValue>(Zipf::GetTypeId(), "s");
    const Nanoseconds checks = period.of(*consumer_).Get().GetNanoSeconds();
    if (!zipf_) return {mostDrawsOf(*consumer_), checks, 0, 0, 0};
    return {mostDrawsOf(*zipf_), checks, contents.of(*zipf_).Get(), q.of(*zipf_).Get(), s.of(*zipf_).Get()};
  }

  Nanoseconds gap() const {
    const double frequency = attributeOf<ns3::DoubleValue>(*consumer_, "Frequency").Get();
    return frequency > 0 ? ns3::Seconds(1 / frequency).GetNanoSeconds() : 0;
  }

  // Draws with a copy of the consumer's generator, and holds the consumer to the earlier ones.
  std::uint32_t drawAhead(bool again, std::uint64_t asked) {
    ns3::RngStream& own = *streamOf(*diceOf(*zipf_));
    if (!ahead_) ahead_.emplace(own);
    if (!again) {
      steady_ &= foreseen_.front() == asked;
      foreseen_.pop_front();
    }
    swapStreams(own, *ahead_);
    foreseen_.push_back(zipf_->GetNextSeq());
    swapStreams(own, *ahead_);
    return foreseen_.back();
  }

  // RngStream can be copied, but not assigned.
  static void swapStreams(ns3::RngStream& a, ns3::RngStream& b) {
    const ns3::RngStream kept(a);
    new (&a) ns3::RngStream(b);
    new (&b) ns3::RngStream(kept);
  }

  ns3::Ptr<ns3::ndn::Consumer> consumer_;
  ns3::ndn::ConsumerZipfMandelbrot* zipf_;
  std::uint32_t drawn_;
  Law law_;
  Nanoseconds gap_;
  ndn::Name prefix_;
  std::int64_t turns_ = 0, draws_ = 0;
  Nanoseconds lastTurn_ = now();
  bool regular_ = true, steady_ = true, resting_ = false;
  std::optional<ns3::RngStream> ahead_;
  std::deque<std::uint32_t> foreseen_;
};

}  // namespace decider::recording
