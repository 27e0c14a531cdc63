// Holds our own ZMTP client against a ROUTER socket of libzmq.
#include <unistd.h>
#include <zmq.h>

#include <algorithm>
#include <cstdlib>
#include <iostream>
#include <random>
#include <thread>

#include "bridge/connection.hpp"

namespace {

using namespace decider;

int passed = 0, failed = 0;

void check(bool ok, const std::string& what) {
  ++(ok ? passed : failed);
  if (!ok) std::cerr << "failed: " << what << "\n";
}

// Each side of the short frame's limit, of our buffer, and of the kernel's.
constexpr std::size_t kSizes[] = {1, 0, 255, 256, 65'527, 65'536, 65'537, 3'000'000, 2};

void replyReversed(void* router) {
  for (std::size_t i = 0; i < std::size(kSizes); ++i) {
    zmq_msg_t peer, body;
    zmq_msg_init(&peer);
    zmq_msg_init(&body);
    if (zmq_msg_recv(&peer, router, 0) < 0 || zmq_msg_recv(&body, router, 0) < 0)
      fail("libzmq received nothing");
    char* bytes = static_cast<char*>(zmq_msg_data(&body));
    std::reverse(bytes, bytes + zmq_msg_size(&body));
    zmq_msg_send(&peer, router, ZMQ_SNDMORE);
    zmq_msg_send(&body, router, 0);
  }
}

void converse(void* context, const std::string& address, bool poll) {
  void* router = zmq_socket(context, ZMQ_ROUTER);
  char endpoint[256];
  std::size_t size = sizeof endpoint;
  if (zmq_bind(router, address.c_str()) != 0 ||
      zmq_getsockopt(router, ZMQ_LAST_ENDPOINT, endpoint, &size) != 0) {
    fail("libzmq cannot listen on " + address);
  }
  setenv("DECIDER_ENDPOINT", endpoint, 1);
  std::thread server(replyReversed, router);
  Connection connection;
  std::mt19937 random(1);
  for (const std::size_t length : kSizes) {
    std::string message(length, 0);
    for (char& c : message) c = static_cast<char>(random());
    check(connection.exchange(message, poll) == std::string(message.rbegin(), message.rend()),
          std::to_string(length) + " bytes over " + address);
  }
  server.join();
  zmq_close(router);
}

void durations() {
  const std::pair<const char*, double> valid[] = {{"0", 0},    {"120", 120},    {"1.5", 1.5},   {"4s", 4},
                                                  {"5m", 300}, {"1h30m", 5400}, {"250ms", 0.25}};
  for (const auto& [text, seconds] : valid) check(parseDuration(text) == Seconds(seconds), text);
  for (const char* text : {"-1", "m", "5 m", "5d", "1m30", "1.2.3", "nan", "."})
    check(!parseDuration(text), text);
}

}  // namespace

int main() {
  void* context = zmq_ctx_new();
  for (const bool poll : {false, true}) {
    converse(context, "tcp://127.0.0.1:*", poll);
    converse(context, "ipc://*", poll);
    converse(context, "ipc://@decider-test-" + std::to_string(getpid()) + (poll ? "p" : "s"), poll);
  }
  zmq_ctx_term(context);
  durations();
  std::cout << "zmtp: " << passed << " passed, " << failed << " failed\n";
  return failed != 0;
}
