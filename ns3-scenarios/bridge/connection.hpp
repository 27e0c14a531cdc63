// A ZeroMQ DEALER's connection to the decision server.
//
// It speaks ZeroMQ's wire protocol, ZMTP 3.0, itself. libzmq would pass each message
// and each reply through a thread of its own, which costs more than all the rest of
// a round trip. tests/zmtp_test.cpp holds this class against libzmq.
#pragma once

#include <chrono>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "bridge/socket.hpp"

namespace decider {

using Seconds = std::chrono::duration<double>;

// Ends the process with a message. A scenario never carries on without the server.
[[noreturn]] void fail(const std::string& message);

// Reads a number of seconds, or a duration with units, such as 5m or 1h30m.
std::optional<Seconds> parseDuration(const std::string& text);

class Connection {
 public:
  // Connects to DECIDER_ENDPOINT, or to where a plain `decider serve` listens.
  Connection();

  // Each message has one reply, which is valid until the next call. These fail if the server
  // goes away or misses the deadline.
  void post(std::string_view message);
  std::string_view awaitReply(bool poll = false);
  std::string_view exchange(std::string_view message, bool poll = false) {
    post(message);
    return awaitReply(poll);
  }

  // Zero lifts the deadline. DECIDER_DEADLINE overrides this.
  void setDeadline(Seconds deadline);

 private:
  struct Frame {
    int flags;
    std::string_view body;
  };

  void connect();
  void shakeHands();
  void send(std::string_view bytes);
  void sendFrame(const Frame& frame);
  std::string_view receive(std::size_t size, bool poll = false);
  Frame receiveFrame(bool poll = false);
  void countWait();
  [[noreturn]] void blameServer(const std::string& what) const;

  std::string endpoint_;
  Socket socket_;
  std::string out_;
  std::vector<char> in_;
  std::size_t read_ = 0, filled_ = 0;  // of in_
  Seconds deadline_{}, waited_{};
  std::chrono::steady_clock::time_point lastWait_;
};

}  // namespace decider
