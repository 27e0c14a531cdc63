// Turns applications' Interests into requests, and ends each as its application sees it.
#pragma once

#include <deque>
#include <unordered_map>
#include <vector>

#include "scenario/catalogue.hpp"
#include "scenario/ports.hpp"

namespace ns3::ndn {
class App;
class Consumer;
}  // namespace ns3::ndn

namespace decider::scenario {

class Askers {
 public:
  Askers(Exchange& exchange, Catalogue& catalogue) : exchange_(exchange), catalogue_(catalogue) {}

  // Returns the Interest's tag. flags are an Asked event's.
  Tag ask(const Port& port, const ndn::Interest& interest, ObjectId wanted, Tag flags);
  bool hasAsked(const Port& port) const { return find(port) != nullptr; }
  // After a hit, only is the Interest that hit: the Data ends no other request.
  void deliver(const Port& port, const ndn::Data& data, const ndn::Interest* only);
  // For Data that has reached its application before we could follow the trace.
  void deliverEarly(const Port& port, const ndn::Data& data);
  void refuse(const Port& port, const ndn::Interest& interest);
  void stop(const Port& port);
  void stopAll();

 private:
  struct Open {
    Tag id;
    Nanoseconds firstExpiry, expiry;
    std::shared_ptr<const ndn::Interest> interest;
  };
  using Opens = std::unordered_map<std::uint64_t, Open>;
  struct Asker {
    Exchange* exchange;
    NodeId node;
    // ndnSIM's Consumer asks for a sequence number until it has its Data, and its trace says
    // when that is. A subclass may send other Interests too, or have no use for the trace.
    const ns3::ndn::Consumer* consumer = nullptr;
    bool traces = false;
    Opens numbered{}, exact{}, inexact{};
    // What a Consumer is being handed at this instant, by sequence number.
    std::vector<std::pair<std::uint64_t, Mark>> handed{};
    Nanoseconds handedAt = 0;

    void traced(ns3::Ptr<ns3::ndn::App>, std::uint32_t sequence, ns3::Time, std::uint32_t, std::int32_t);
    void end(std::uint64_t sequence);
    void hand(std::uint64_t sequence, const Mark& data);
    Opens::iterator answer(Opens& opens, Opens::iterator open, const Mark& data);
    Opens::iterator giveUp(Opens& opens, Opens::iterator open, bool counted);
    void stop();
  };

  Asker& askerAt(const Port& port);
  Asker* find(const Port& port) const;
  std::uint64_t keyOf(const ndn::Interest& interest);

  Exchange& exchange_;
  Catalogue& catalogue_;
  std::deque<Asker> all_;
  std::unordered_map<const Port*, Asker*> byPort_;
};

}  // namespace decider::scenario
