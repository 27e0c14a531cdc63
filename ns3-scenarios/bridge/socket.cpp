#include "bridge/socket.hpp"

#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sched.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include <cerrno>
#include <cstddef>
#include <cstring>
#include <fstream>
#include <vector>

namespace decider {
namespace {

// Most answers come far sooner than this, and sooner than a sleeping core wakes up.
constexpr std::chrono::microseconds kPollFor{500};
constexpr int kLooksBeforeYielding = 8;

// A signal that the scenario handles, or a debugger, may interrupt any call.
std::size_t moved(ssize_t result) {
  if (result > 0) return static_cast<std::size_t>(result);
  if (result == 0 || (errno != EAGAIN && errno != EINTR)) throw Socket::Closed();
  return 0;
}

}  // namespace

bool Socket::connect(const std::string& endpoint) {
  if (fd_ < 0) {
    const std::string scheme = endpoint.substr(0, 6), address = endpoint.substr(scheme.size());
    if (scheme == "ipc://" && !address.empty()) {
      beginUnix(address);
    } else if (scheme == "tcp://" && address.find(':') != std::string::npos) {
      beginTcp(address);
    } else {
      throw std::invalid_argument("an endpoint must be ipc://PATH or tcp://HOST:PORT");
    }
  }
  // With no socket, this is the pause before the next attempt.
  if (!await(POLLOUT)) return false;
  int error = 0;
  socklen_t size = sizeof error;
  if (getsockopt(fd_, SOL_SOCKET, SO_ERROR, &error, &size) == 0 && error == 0) return true;
  close();
  await(0);
  return false;
}

bool Socket::begin(int family, const void* address, std::size_t size) {
  fd_ = socket(family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
  if (::connect(fd_, static_cast<const sockaddr*>(address), static_cast<socklen_t>(size)) != 0 &&
      errno != EINPROGRESS) {
    close();
  }
  return fd_ >= 0;
}

void Socket::beginUnix(const std::string& path) {
  sockaddr_un address{};
  address.sun_family = AF_UNIX;
  if (path.size() >= sizeof address.sun_path)
    throw std::invalid_argument("the path is too long for a socket");
  path.copy(address.sun_path, path.size());
  if (path[0] == '@') address.sun_path[0] = '\0';
  begin(AF_UNIX, &address, offsetof(sockaddr_un, sun_path) + path.size());
}

void Socket::beginTcp(const std::string& address) {
  const std::size_t colon = address.rfind(':');
  std::string host = address.substr(0, colon);
  if (host.size() > 2 && host.front() == '[' && host.back() == ']') host = host.substr(1, host.size() - 2);
  addrinfo wanted{}, *found = nullptr;
  wanted.ai_socktype = SOCK_STREAM;
  wanted.ai_flags = AI_NUMERICSERV;
  if (const int error = getaddrinfo(host.c_str(), &address[colon + 1], &wanted, &found)) {
    throw std::invalid_argument(gai_strerror(error));
  }
  // A host may have several addresses, and the server listen on only one.
  std::vector<const addrinfo*> all;
  for (const addrinfo* a = found; a; a = a->ai_next) all.push_back(a);
  const addrinfo& next = *all[attempts_++ % all.size()];
  const int on = 1;
  if (begin(next.ai_family, next.ai_addr, next.ai_addrlen)) {
    setsockopt(fd_, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
  }
  freeaddrinfo(found);
}

bool Socket::await(short events) const {
  pollfd watched{fd_, events, 0};
  return ::poll(&watched, 1, static_cast<int>(kTick.count())) > 0;
}

void Socket::close() {
  if (fd_ >= 0) ::close(fd_);
  fd_ = -1;
}

std::size_t Socket::send(std::string_view bytes) {
  const std::size_t sent = moved(::send(fd_, bytes.data(), bytes.size(), MSG_NOSIGNAL));
  if (sent < bytes.size()) await(POLLOUT);
  return sent;
}

std::size_t Socket::receive(char* into, std::size_t room, bool poll) {
  if (poll) {
    // Yielding costs little on a core of our own, and the server may be waiting for this one.
    using Clock = std::chrono::steady_clock;
    for (const auto until = Clock::now() + kPollFor; Clock::now() < until; sched_yield()) {
      for (int look = 0; look < kLooksBeforeYielding; ++look) {
        if (const std::size_t got = moved(recv(fd_, into, room, 0))) return got;
      }
    }
  }
  return await(POLLIN) ? moved(recv(fd_, into, room, 0)) : 0;
}

bool Socket::peerSuspended() const {
  ucred peer{};
  socklen_t size = sizeof peer;
  if (getsockopt(fd_, SOL_SOCKET, SO_PEERCRED, &peer, &size) != 0) return false;
  std::string stat;
  std::getline(std::ifstream("/proc/" + std::to_string(peer.pid) + "/stat"), stat);
  // The state follows the program's name, which is in brackets.
  const std::size_t end = stat.rfind(") ");
  return end != std::string::npos && (stat[end + 2] == 'T' || stat[end + 2] == 't');
}

}  // namespace decider
