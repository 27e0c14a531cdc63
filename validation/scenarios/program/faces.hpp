// NFD sends Data to several faces in the order of their addresses, which no two runs
// need share. Here faces get rising addresses, so that runs can be compared.
#pragma once

#include <cstdlib>

#include "dice.hpp"

namespace generated {

// Decider puts the faces that are made after Install in order by itself.
inline bool orderFaces = true;
// What make_shared asks for: a face and its counts.
constexpr std::size_t kFaceBytes = sizeof(nfd::Face) + 2 * sizeof(void*);
alignas(std::max_align_t) inline char faceSpace[1 << 26];
inline std::size_t faceSpaceUsed = 0;

}  // namespace generated

void* operator new(std::size_t bytes) {
  using namespace generated;
  constexpr std::size_t kStep = (kFaceBytes + 15) / 16 * 16;
  if (orderFaces && bytes == kFaceBytes && faceSpaceUsed + kStep <= sizeof faceSpace) {
    return faceSpace + std::exchange(faceSpaceUsed, faceSpaceUsed + kStep);
  }
  if (void* const block = std::malloc(bytes)) return block;
  throw std::bad_alloc();
}

void operator delete(void* block) noexcept {
  using generated::faceSpace;
  if (block < faceSpace || block >= std::end(faceSpace)) std::free(block);
}

void operator delete(void* block, std::size_t) noexcept { operator delete(block); }
