// The first step of taking over a program that has no line of ours.
//
// As LD_AUDIT names this library, the dynamic linker runs it in every program that is
// started, before it looks for that program's libraries. A program that needs no ndnSIM goes
// on untouched. For one that does, we ask the server at DECIDER_ENTER for the environment
// that finds its ndnSIM and preloads our helper, and start the program again with that.
//
// It uses only the C library, so that it loads anywhere and at once.
#include <fcntl.h>
#include <link.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include <cerrno>
#include <climits>
#include <cstdio>
#include <cstdlib>
#include <cstring>

namespace {

[[noreturn]] void fail(const char* what, const char* more = "") {
  dprintf(STDERR_FILENO, "decider scenario: %s%s\n", what, more);
  _exit(1);
}

// The file is a program that the kernel has accepted, so its headers are sound.
bool namesNdnSim(const char* file) {
  const auto* const header = reinterpret_cast<const ElfW(Ehdr)*>(file);
  const auto* const first = reinterpret_cast<const ElfW(Phdr)*>(file + header->e_phoff);
  const auto* const last = first + header->e_phnum;
  const ElfW(Dyn)* entries = nullptr;
  for (const auto* segment = first; segment != last; ++segment) {
    if (segment->p_type == PT_DYNAMIC) entries = reinterpret_cast<const ElfW(Dyn)*>(file + segment->p_offset);
  }
  const char* names = nullptr;
  for (const auto* entry = entries; entry && entry->d_tag != DT_NULL; ++entry) {
    if (entry->d_tag != DT_STRTAB) continue;
    for (const auto* segment = first; segment != last; ++segment) {
      const auto within = entry->d_un.d_ptr - segment->p_vaddr;
      if (segment->p_type == PT_LOAD && within < segment->p_filesz) names = file + segment->p_offset + within;
    }
  }
  for (const auto* entry = entries; names && entry->d_tag != DT_NULL; ++entry) {
    if (entry->d_tag != DT_NEEDED) continue;
    const char* const name = names + entry->d_un.d_val;
    if (std::strstr(name, "libns3") && std::strstr(name, "-ndnSIM")) return true;
  }
  return false;
}

bool needsNdnSim() {
  const int descriptor = open("/proc/self/exe", O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) return false;
  struct stat status {};
  fstat(descriptor, &status);
  void* const file = mmap(nullptr, status.st_size, PROT_READ, MAP_PRIVATE, descriptor, 0);
  close(descriptor);
  if (file == MAP_FAILED) return false;
  const bool needs = namesNdnSim(static_cast<const char*>(file));
  munmap(file, status.st_size);
  return needs;
}

int connectTo(const char* path) {
  sockaddr_un address{};
  address.sun_family = AF_UNIX;
  std::snprintf(address.sun_path, sizeof address.sun_path, "%s", path);
  const int server = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
  if (connect(server, reinterpret_cast<const sockaddr*>(&address), sizeof address) == 0) return server;
  fail(
      "no server waits for this ndnSIM program. Start `decider serve --strategy NAME` first, or unset "
      "LD_AUDIT to run without Decider. A server that starts a command takes one program from it. Tried ",
      path);
}

// Both sides send texts that end in a zero byte.
void sendText(int server, const char* text) {
  for (std::size_t left = std::strlen(text) + 1; left > 0;) {
    const ssize_t sent = send(server, text, left, MSG_NOSIGNAL);
    if (sent < 0 && errno == EINTR) continue;
    if (sent < 0) fail("the server has gone away");
    text += sent;
    left -= sent;
  }
}

char* receiveText(FILE* server) {
  char* text = nullptr;
  std::size_t room = 0;
  if (getdelim(&text, &room, '\0', server) <= 0) fail("the server has gone away");
  return text;
}

// The answer is an empty text and then the whole new environment, or a refusal.
[[noreturn]] void enter(const char* path, char** arguments, char** environment) {
  static char program[PATH_MAX], folder[PATH_MAX];
  if (readlink("/proc/self/exe", program, sizeof program - 1) < 0 || !getcwd(folder, sizeof folder)) {
    fail("cannot tell where this program is: ", std::strerror(errno));
  }
  const int server = connectTo(path);
  sendText(server, program);
  sendText(server, folder);
  for (char** variable = environment; *variable; ++variable) {
    if (**variable) sendText(server, *variable);
  }
  sendText(server, "");

  FILE* const answer = fdopen(server, "r");
  if (const char* const refusal = receiveText(answer); *refusal) fail(refusal);
  char** variables = nullptr;
  for (std::size_t count = 0;; ++count) {
    variables = static_cast<char**>(std::realloc(variables, (count + 1) * sizeof *variables));
    if (!variables) fail("out of memory");
    variables[count] = receiveText(answer);
    if (*variables[count]) continue;
    variables[count] = nullptr;
    break;
  }
  execve(program, arguments, variables);
  fail("cannot start the program again: ", std::strerror(errno));
}

[[gnu::constructor]] void look(int /*count*/, char** arguments, char** environment) {
  const char* const path = std::getenv("DECIDER_ENTER");
  // ldd sets the second, and only lists the libraries.
  if (!path || !*path || std::getenv("LD_TRACE_LOADED_OBJECTS")) return;
  if (needsNdnSim()) enter(path, arguments, environment);
}

}  // namespace

// We audit nothing. 0 has the linker drop us, but before glibc 2.30 it would complain.
extern "C" unsigned int la_version([[maybe_unused]] unsigned int version) {
#if __GLIBC_PREREQ(2, 30)
  return 0;
#else
  return version;
#endif
}
