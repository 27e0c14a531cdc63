#include "bridge/connection.hpp"

#include <sched.h>
#include <unistd.h>

#include <cerrno>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <iostream>
#include <zmq.hpp>

namespace decider {
namespace {

using namespace std::chrono_literals;

constexpr auto kConnectDeadline = 3s;
constexpr auto kFirstDeadline = 60s;
constexpr int kCheckEveryMs = 100;
constexpr auto kEagerFor = 200us;
constexpr char kMonitor[] = "inproc://monitor";

std::string findEndpoint() {
  if (const char* set = std::getenv("DECIDER_ENDPOINT"); set && *set) return set;
  const char* runtime = std::getenv("XDG_RUNTIME_DIR");
  return std::string("ipc://") + (runtime && *runtime ? runtime : "/tmp") + "/decider-" +
         std::to_string(getuid()) + "/serve.sock";
}

// A signal that the scenario handles, or a debugger, interrupts ZeroMQ's calls.
template <typename Call>
bool attempt(Call call) {
  try {
    return call().has_value();
  } catch (const zmq::error_t& e) {
    if (e.num() != EINTR) fail(std::string("ZeroMQ: ") + e.what());
    return false;
  }
}

}  // namespace

void fail(const std::string& message) {
  std::cout.flush();
  std::cerr << "decider scenario: " << message << std::endl;
  std::fflush(nullptr);
  // Destructors would run in the middle of a simulator event.
  std::_Exit(1);
}

struct Connection::Sockets {
  zmq::context_t context;
  zmq::socket_t dealer{context, zmq::socket_type::dealer};
  zmq::socket_t monitor{context, zmq::socket_type::pair};
  zmq::message_t reply;
};

Connection::Connection() : endpoint_(findEndpoint()) {
  setDeadline(kFirstDeadline);
  try {
    sockets_ = std::make_unique<Sockets>();
    auto& dealer = sockets_->dealer;
    dealer.set(zmq::sockopt::linger, 0);
    dealer.set(zmq::sockopt::rcvtimeo, kCheckEveryMs);
    dealer.set(zmq::sockopt::sndtimeo, kCheckEveryMs);
    dealer.set(zmq::sockopt::ipv6, endpoint_.find('[') != std::string::npos);
    if (zmq_socket_monitor(dealer.handle(), kMonitor, ZMQ_EVENT_CONNECTED | ZMQ_EVENT_DISCONNECTED) != 0) {
      throw zmq::error_t();
    }
    sockets_->monitor.connect(kMonitor);
    dealer.connect(endpoint_);
  } catch (const zmq::error_t& e) {
    fail("cannot connect to " + endpoint_ + ": " + e.what());
  }
}

Connection::~Connection() {
  // A monitor that still has events to send would block the context's end.
  zmq_socket_monitor(sockets_->dealer.handle(), nullptr, 0);
}

void Connection::setDeadline(std::chrono::nanoseconds deadline) {
  deadline_ = deadline;
  if (const char* set = std::getenv("DECIDER_DEADLINE"); set && *set) {
    char* rest = nullptr;
    const double seconds = std::strtod(set, &rest);
    if (!std::isfinite(seconds) || seconds < 0 || (*rest && std::strcmp(rest, "s") != 0)) {
      fail(std::string("DECIDER_DEADLINE must be a number of seconds, not \"") + set + "\"");
    }
    deadline_ = std::chrono::duration<double>(seconds);
  }
}

std::string_view Connection::exchange(const std::string& message) {
  // Waiting is counted in checks, so time spent stopped in a debugger is not.
  std::chrono::milliseconds waited{0};
  const auto check = [&] { checkServer(waited += std::chrono::milliseconds(kCheckEveryMs)); };
  while (!attempt([&] { return sockets_->dealer.send(zmq::buffer(message)); })) check();
  // Most answers come sooner than a sleeping core wakes up.
  for (const auto until = std::chrono::steady_clock::now() + kEagerFor;; sched_yield()) {
    const bool eager = std::chrono::steady_clock::now() < until;
    const auto flags = eager ? zmq::recv_flags::dontwait : zmq::recv_flags::none;
    if (attempt([&] { return sockets_->dealer.recv(sockets_->reply, flags); })) break;
    if (!eager) check();
  }
  return sockets_->reply.to_string_view();
}

void Connection::checkServer(std::chrono::steady_clock::duration waited) {
  // One more wait follows a disconnection, for a refusal sent just before it.
  if (lost_) fail("the server at " + endpoint_ + " has gone away");
  zmq::message_t event, address;
  while (attempt([&] { return sockets_->monitor.recv(event, zmq::recv_flags::dontwait); })) {
    attempt([&] { return sockets_->monitor.recv(address); });
    std::uint16_t kind = 0;
    std::memcpy(&kind, event.data(), sizeof kind);
    (kind == ZMQ_EVENT_CONNECTED ? connected_ : lost_) = true;
  }
  if (deadline_.count() == 0) return;
  if (!connected_ && waited >= kConnectDeadline) {
    fail("no server at " + endpoint_ +
         "; start this program with `decider serve --strategy NAME -- PROGRAM`, or set DECIDER_ENDPOINT");
  }
  if (waited >= deadline_) {
    fail("the server at " + endpoint_ + " has not answered for " +
         std::to_string(std::lround(deadline_.count())) + " s; DECIDER_DEADLINE=0 lifts this deadline");
  }
}

}  // namespace decider
