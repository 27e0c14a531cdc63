#include "bridge/connection.hpp"

#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <iostream>
#include <locale>
#include <map>
#include <sstream>
#include <utility>

namespace decider {
namespace {

using namespace std::chrono_literals;
using namespace std::string_view_literals;

constexpr auto kConnectDeadline = 3s;
constexpr auto kFirstDeadline = 60s;

// ZMTP's greeting is a signature, a version, a mechanism and zeros.
constexpr auto kGreeting = "\xff\0\0\0\0\0\0\0\0\x7f\3\0NULL\0"sv;
constexpr std::size_t kGreetingSize = 64, kVersionAt = 10, kMechanismAt = 12;
constexpr auto kReady = "\5READY\13Socket-Type\0\0\0\6DEALER"sv;
constexpr int kMore = 1, kLong = 2, kCommand = 4;
constexpr std::size_t kMaxFrame = 1 << 30;

std::string findEndpoint() {
  if (const char* set = std::getenv("DECIDER_ENDPOINT"); set && *set) return set;
  const char* runtime = std::getenv("XDG_RUNTIME_DIR");
  return std::string("ipc://") + (runtime && *runtime ? runtime : "/tmp") + "/decider-" +
         std::to_string(getuid()) + "/serve.sock";
}

}  // namespace

void fail(const std::string& message) {
  std::cout.flush();
  std::cerr << "decider scenario: " << message << std::endl;
  std::fflush(nullptr);
  // Destructors would run in the middle of a simulator event.
  std::_Exit(1);
}

std::optional<Seconds> parseDuration(const std::string& text) {
  static const std::map<std::string, double> kUnits{{"ns", 1e-9}, {"us", 1e-6}, {"µs", 1e-6}, {"ms", 1e-3},
                                                    {"s", 1},     {"m", 60},    {"h", 3600}};
  constexpr char kDigits[] = "0123456789.";
  Seconds sum{};
  for (std::size_t at = 0; at < text.size();) {
    const std::size_t unitAt = std::min(text.find_first_not_of(kDigits, at), text.size());
    const std::size_t end = std::min(text.find_first_of(kDigits, unitAt), text.size());
    const auto unit = kUnits.find(at == 0 && unitAt == end ? "s" : text.substr(unitAt, end - unitAt));
    std::istringstream digits(text.substr(at, unitAt - at));
    digits.imbue(std::locale::classic());
    double number = 0;
    if (unit == kUnits.end() || !(digits >> number) || !digits.eof()) return std::nullopt;
    sum += Seconds(number * unit->second);
    at = end;
  }
  return sum;
}

Connection::Connection() : endpoint_(findEndpoint()), in_(1 << 16) {
  setDeadline(kFirstDeadline);
  connect();
  shakeHands();
}

void Connection::setDeadline(Seconds deadline) {
  deadline_ = deadline;
  if (const char* set = std::getenv("DECIDER_DEADLINE"); set && *set) {
    const auto parsed = parseDuration(set);
    if (!parsed)
      fail(std::string("DECIDER_DEADLINE must be seconds or a duration such as 5m, not \"") + set + "\"");
    deadline_ = *parsed;
  }
}

void Connection::connect() {
  try {
    for (auto waited = 0ms; !socket_.connect(endpoint_); waited += kTick) {
      if (deadline_ == 0s || waited < kConnectDeadline) continue;
      fail("no server at " + endpoint_ +
           "; start this program with `decider serve --strategy NAME -- PROGRAM`, or set DECIDER_ENDPOINT");
    }
  } catch (const std::invalid_argument& e) {
    fail("cannot connect to " + endpoint_ + ": " + e.what());
  }
}

void Connection::shakeHands() {
  std::string greeting(kGreeting);
  greeting.resize(kGreetingSize);
  lastWait_ = std::chrono::steady_clock::now();
  send(greeting);
  if (receive(1) != kGreeting.substr(0, 1)) blameServer("does not speak ZeroMQ");
  greeting.replace(1, std::string::npos, receive(kGreetingSize - 1));
  const std::string_view mechanism = kGreeting.substr(kMechanismAt);
  if (greeting[kVersionAt] < 3 || greeting.compare(kMechanismAt, mechanism.size(), mechanism) != 0) {
    blameServer("does not speak ZMTP 3 with the NULL mechanism");
  }
  sendFrame({kCommand, kReady});
  const Frame ready = receiveFrame();
  if (!(ready.flags & kCommand) || ready.body.substr(0, 6) != kReady.substr(0, 6)) {
    blameServer("has refused the ZeroMQ handshake");
  }
}

void Connection::post(std::string_view message) {
  waited_ = 0s;
  lastWait_ = std::chrono::steady_clock::now();
  sendFrame({0, message});
}

std::string_view Connection::awaitReply(bool poll) {
  for (;;) {
    const Frame frame = receiveFrame(poll);
    if (frame.flags & kMore) blameServer("has sent a message of several frames");
    if (!(frame.flags & kCommand)) return frame.body;
  }
}

void Connection::sendFrame(const Frame& frame) {
  const std::uint64_t size = frame.body.size();
  const bool isLong = size > 0xff;
  out_.assign(1, static_cast<char>(frame.flags | (isLong ? kLong : 0)));
  for (int shift = isLong ? 56 : 0; shift >= 0; shift -= 8) out_ += static_cast<char>(size >> shift);
  send(out_.append(frame.body));
}

Connection::Frame Connection::receiveFrame(bool poll) {
  const int flags = receive(1, poll)[0];
  std::uint64_t size = 0;
  for (const unsigned char byte : receive(flags & kLong ? 8 : 1)) size = size << 8 | byte;
  if (size > kMaxFrame) blameServer("has sent a frame of " + std::to_string(size) + " bytes");
  return {flags, receive(size)};
}

void Connection::send(std::string_view bytes) {
  try {
    for (;; countWait()) {
      bytes.remove_prefix(socket_.send(bytes));
      if (bytes.empty()) return;
    }
  } catch (const Socket::Closed&) {
    // The server may have said why before it went, so receiving comes first.
  }
}

std::string_view Connection::receive(std::size_t size, bool poll) {
  if (filled_ - read_ < size) {
    std::memmove(in_.data(), in_.data() + read_, filled_ - read_);
    filled_ -= std::exchange(read_, 0);
    in_.resize(std::max(in_.size(), size));
    try {
      while ((filled_ += socket_.receive(&in_[filled_], in_.size() - filled_, std::exchange(poll, false))) <
             size) {
        countWait();
      }
    } catch (const Socket::Closed&) {
      blameServer("has gone away");
    }
  }
  return {in_.data() + std::exchange(read_, read_ + size), size};
}

// Only the time for which both sides could run counts, so no pause misses the deadline.
void Connection::countWait() {
  const auto now = std::chrono::steady_clock::now();
  waited_ += std::min<Seconds>(now - std::exchange(lastWait_, now), 2 * kTick);
  if (deadline_ == 0s || waited_ < deadline_ / 2) return;
  if (socket_.peerSuspended()) waited_ = 0s;
  if (waited_ < deadline_) return;
  std::ostringstream text;
  text << "has not answered for " << deadline_.count() << " s; DECIDER_DEADLINE=0 lifts this deadline";
  blameServer(text.str());
}

void Connection::blameServer(const std::string& what) const {
  fail("the server at " + endpoint_ + " " + what);
}

}  // namespace decider
