// Times round trips for `decider bench`, and prints the nanoseconds that one takes.
// Usage: round-trip bridge|sleeping|polling COUNT
//
// bridge reports one event at a time to the server at DECIDER_ENDPOINT, and reads the
// answer. The others are its yardsticks: two processes that only pass as many bytes
// over a Unix socket.
#include <sched.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <iostream>

#include "bridge/client.hpp"

namespace {

using namespace decider;

template <typename Trip>
void measure(long count, Trip trip) {
  for (long i = 0; i < count / 10; ++i) trip();
  const auto began = std::chrono::steady_clock::now();
  for (long i = 0; i < count; ++i) trip();
  std::cout << std::chrono::nanoseconds(std::chrono::steady_clock::now() - began).count() / count
            << std::endl;
}

void bridge(long count) {
  Network network;
  network.nodes = {{"a", 1, false, true, {}}, {"b", 0, true, false, {}}};
  network.links = {{0, 1, 1'000'000, 1'000'000, 1}};
  network.payload = 1024;
  network.lifetime = 1'000'000'000;
  Client client("round trips", &network);
  Nanoseconds time = 10'000'000'000;
  client.now = [&time] { return ++time; };
  measure(count, [&client] { client.link(0, true); });
  client.finish({{}}, 0);
}

void bare(long count, int flags) {
  constexpr std::size_t kEventBytes = 27, kAnswerBytes = 13;
  int ends[2];
  if (socketpair(AF_UNIX, SOCK_STREAM, 0, ends) != 0) fail("cannot make a socket");
  const pid_t child = fork();
  if (child < 0) fail("cannot start a process");
  const int fd = ends[child == 0];
  close(ends[child != 0]);
  char bytes[kEventBytes] = {};
  const auto receive = [&] {
    ssize_t got = 0;
    while ((got = recv(fd, bytes, sizeof bytes, flags)) < 0 && errno == EAGAIN) sched_yield();
    return got > 0;
  };
  if (child == 0) {
    while (receive()) send(fd, bytes, kAnswerBytes, 0);
    _exit(0);
  }
  measure(count, [&] {
    if (send(fd, bytes, kEventBytes, 0) < 0 || !receive()) fail("the other process has gone away");
  });
  close(fd);
  waitpid(child, nullptr, 0);
}

}  // namespace

int main(int argc, char* argv[]) {
  const long count = argc == 3 ? std::atol(argv[2]) : 0;
  if (count < 1) return 2;
  if (const std::string way = argv[1]; way == "bridge") {
    bridge(count);
  } else {
    bare(count, way == "polling" ? MSG_DONTWAIT : 0);
  }
}
