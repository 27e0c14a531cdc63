// NFD makes and frees hundreds of small objects for each request. This keeps them in one list for
// each size, within one range of addresses, so that operator delete can tell them from all others.
#include <dlfcn.h>
#include <sys/mman.h>
#include <sys/resource.h>

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <cstring>
#include <new>

#include "speedups/speedups.hpp"

namespace decider::speedups {
namespace {

constexpr std::size_t kGrain = 16, kLargest = 2048;
// A page holds objects of one size. The pool grows by the system's huge pages.
constexpr std::size_t kPage = 16 << 10, kHugePage = 2 << 20;
constexpr std::size_t kMostBytes = std::size_t{1} << (sizeof(void*) == 8 ? 36 : 28);

struct Free {
  Free* next;
};

// Only one thread may call take and give. It needs no constructor, so it works at any time.
class Pool {
 public:
  // Starts in the middle of a wide range of free addresses, which the system fills from one end.
  // Keeping the range would count against a cluster's limit on virtual memory.
  bool place() {
    rlimit allowed{};
    getrlimit(RLIMIT_AS, &allowed);
    const std::size_t half = std::min<rlim_t>(kMostBytes, allowed.rlim_cur / 4) / kHugePage * kHugePage;
    void* const range = mmap(nullptr, 2 * half, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (range == MAP_FAILED) return false;
    munmap(range, 2 * half);
    base_ = (reinterpret_cast<std::uintptr_t>(range) + half) / kHugePage * kHugePage;
    room_ = half;
    return true;
  }

  bool owns(const void* object) const {
    const std::size_t mapped = mapped_.load(std::memory_order_acquire);
    return offsetOf(object) < mapped;
  }

  // Returns null if the pool is full.
  void* take(std::size_t bytes) {
    const std::size_t grade = (bytes - 1) / kGrain;
    if (!free_[grade]) refill(grade);
    Free* const object = free_[grade];
    if (!object) return nullptr;
    free_[grade] = object->next;
    __builtin_prefetch(object->next, 1);
    return object;
  }

  void give(void* object) {
    Free*& first = free_[gradeOfPage_[offsetOf(object) / kPage]];
    first = new (object) Free{first};
  }

  void giveFromOtherThread(void* object) {
    Free* const stray = new (object) Free{strays_.load()};
    while (!strays_.compare_exchange_weak(stray->next, stray)) {
    }
  }

 private:
  std::size_t offsetOf(const void* object) const {
    return reinterpret_cast<std::uintptr_t>(object) - base_.load(std::memory_order_relaxed);
  }

  [[gnu::noinline]] void refill(std::size_t grade) {
    for (Free* stray = strays_.exchange(nullptr); stray;) {
      Free* const next = stray->next;
      give(stray);
      stray = next;
    }
    if (free_[grade]) return;
    if (used_ == mapped_ && !grow()) return;
    char* const page = reinterpret_cast<char*>(base_ + used_);
    gradeOfPage_[used_ / kPage] = static_cast<std::uint8_t>(grade);
    used_ += kPage;
    const std::size_t bytes = (grade + 1) * kGrain;
    for (std::size_t i = kPage / bytes; i > 0; --i) give(page + (i - 1) * bytes);
  }

  // Once the next addresses cannot be had, the pool stays as it is.
  bool grow() {
    if (mapped_ == room_) return false;
    void* const wanted = reinterpret_cast<void*>(base_ + mapped_);
    void* const got = mmap(wanted, kHugePage, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (got != wanted) {
      if (got != MAP_FAILED) munmap(got, kHugePage);
      room_ = mapped_;
      return false;
    }
    madvise(got, kHugePage, MADV_HUGEPAGE);
    mapped_ += kHugePage;
    return true;
  }

  std::atomic<std::uintptr_t> base_{0};
  std::atomic<std::size_t> mapped_{0};
  std::size_t used_ = 0, room_ = 0;
  Free* free_[kLargest / kGrain]{};
  std::atomic<Free*> strays_{nullptr};
  std::uint8_t gradeOfPage_[kMostBytes / kPage]{};
};

Pool pool;
[[gnu::tls_model("initial-exec")]] thread_local bool usesPool = false;

constexpr bool kWide = sizeof(std::size_t) == 8;
constexpr const char* kNew = kWide ? "_Znwm" : "_Znwj";
constexpr const char* kDelete = "_ZdlPv";

// These two are the operators that the program would have without us.
[[gnu::noinline]] void* newElsewhere(std::size_t bytes) {
  static const auto next = reinterpret_cast<void* (*)(std::size_t)>(dlsym(RTLD_NEXT, kNew));
  return next(bytes);
}

[[gnu::noinline]] void deleteElsewhere(void* object) {
  static const auto next = reinterpret_cast<void (*)(void*)>(dlsym(RTLD_NEXT, kDelete));
  next(object);
}

bool isIn(const char* library, void* function) {
  Dl_info found{};
  return dladdr(function, &found) && std::strstr(found.dli_fname, library);
}

}  // namespace

extern "C" {

[[gnu::visibility("hidden")]] void* deciderNew(std::size_t bytes) {
  void* const object = usesPool && bytes - 1 < kLargest ? pool.take(bytes) : nullptr;
  return object ? object : newElsewhere(bytes);
}

[[gnu::visibility("hidden")]] void deciderDelete(void* object) noexcept {
  if (!pool.owns(object)) return deleteElsewhere(object);
  if (usesPool) return pool.give(object);
  pool.giveFromOtherThread(object);
}

// The size is wrong where a base class has no virtual destructor, so it goes unused.
[[gnu::visibility("hidden")]] void deciderDeleteSized(void* object, std::size_t) noexcept {
  if (usesPool && pool.owns(object)) return pool.give(object);
  ::operator delete(object);
}

}  // extern "C"

// A sanitizer, another allocator or the program may have any of the operators. Then all objects are theirs.
void poolObjects() {
  const auto is = [](const char* name, auto* ours) {
    return dlsym(RTLD_DEFAULT, name) == reinterpret_cast<void*>(ours);
  };
  if (!is(kNew, &deciderNew) || !is(kDelete, &deciderDelete)) return;
  if (!is(kWide ? "_ZdlPvm" : "_ZdlPvj", &deciderDeleteSized)) return;
  // The library's other forms call those three.
  for (const char* form :
       {"_ZdaPv", kWide ? "_ZdaPvm" : "_ZdaPvj", "_ZdlPvRKSt9nothrow_t", "_ZdaPvRKSt9nothrow_t"}) {
    if (!isIn("/libstdc++.so", dlsym(RTLD_DEFAULT, form))) return;
  }
  if (!isIn("/libstdc++.so", dlsym(RTLD_NEXT, kNew)) || !isIn("/libc", dlsym(RTLD_DEFAULT, "malloc"))) return;
  static std::atomic_flag taken = ATOMIC_FLAG_INIT;
  if (!taken.test_and_set()) usesPool = pool.place();
}

}  // namespace decider::speedups

[[gnu::weak, gnu::alias("deciderNew")]] void* operator new(std::size_t);
[[gnu::weak, gnu::alias("deciderDelete")]] void operator delete(void*) noexcept;
[[gnu::weak, gnu::alias("deciderDeleteSized")]] void operator delete(void*, std::size_t) noexcept;
