// A stream socket to a ZeroMQ endpoint. No call waits for longer than a tick.
#pragma once

#include <chrono>
#include <stdexcept>
#include <string>
#include <string_view>

namespace decider {

constexpr std::chrono::milliseconds kTick{100};

class Socket {
 public:
  // The other side has closed the connection.
  struct Closed {};

  Socket() = default;
  Socket(const Socket&) = delete;
  Socket& operator=(const Socket&) = delete;
  ~Socket() { close(); }

  // Goes on connecting to ipc://PATH or tcp://HOST:PORT, and returns whether that is
  // done. Throws std::invalid_argument if waiting cannot help.
  bool connect(const std::string& endpoint);
  // These two return how many bytes they moved.
  std::size_t send(std::string_view bytes);
  std::size_t receive(char* into, std::size_t room, bool poll);

  // Whether the other side is a process of this machine that somebody has stopped.
  bool peerSuspended() const;

 private:
  bool begin(int family, const void* address, std::size_t size);
  void beginUnix(const std::string& path);
  void beginTcp(const std::string& address);
  bool await(short events) const;
  void close();

  int fd_ = -1;
  unsigned attempts_ = 0;
};

}  // namespace decider
