// The ZeroMQ socket to the decision server.
#pragma once

#include <chrono>
#include <memory>
#include <string>
#include <string_view>

namespace decider {

// Ends the process with a message. A scenario never carries on without the server.
[[noreturn]] void fail(const std::string& message);

class Connection {
 public:
  // Connects to DECIDER_ENDPOINT, or to where a plain `decider serve` listens.
  Connection();
  ~Connection();

  // Sends a message and returns the reply, which is valid until the next call.
  // Fails if the server is absent, goes away or misses the deadline.
  std::string_view exchange(const std::string& message);

  // Zero lifts the deadline. DECIDER_DEADLINE, in seconds, overrides this.
  void setDeadline(std::chrono::nanoseconds deadline);

 private:
  struct Sockets;

  void checkServer(std::chrono::steady_clock::duration waited);

  std::string endpoint_;
  std::unique_ptr<Sockets> sockets_;
  std::chrono::duration<double> deadline_{};
  bool connected_ = false;
  bool lost_ = false;
};

}  // namespace decider
