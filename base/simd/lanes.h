// Vectors of 64-bit lanes with a 52-bit multiplication, for kernel files alone.
// All of it lives in the namespace mme::MME_LANES, which names the path.
//
// Each path defines:
//
//   kPath
//   Word     kLanes unsigned lanes, with C's operators and ?: lane by lane.
//   Double   kLanes doubles, likewise.
//   Factor   lanes below 2^52 as the multiplier wants them. Two may be added
//            with + while the sum stays below 2^52.
//   ToFactor(w)        the low 52 bits of w, as an operand of a product only
//   CleanFactor(w)     the same for w < 2^52, for any use
//   ToWord(f)          undoes CleanFactor
//   FactorBits(n)      one lane of CleanFactor(n), to be stored in memory
//   SplatFactor(bits)  such a stored lane in every lane
//   MulLow(w, a, b)    w + (a b mod 2^52), modulo 2^64
//   MulHigh(w, a, b)   w + floor(a b / 2^52), modulo 2^64
//   MulAdd(x, y, z)    x y + z on doubles, rounded once
//   Lower(w, m)        w - m where w >= m, else w; for w, m < 2^63
//   ProductSum         a sum of n <= 4096 products. After n calls of Add(a, b)
//                      it is Low(n) + 2^52 High(n), and High(n) alone is less
//                      than n below the sum over 2^52. A half that is never
//                      read costs nothing. Faster than MulLow and MulHigh.
//   RoundingScope      what the products need of the floating-point unit

#ifndef MME_BASE_SIMD_LANES_H_
#define MME_BASE_SIMD_LANES_H_

#include <cstddef>
#include <cstdint>
#include <cstring>

#include "base/simd/dispatch.h"

#if defined(MME_SIMD_AVX512)
#include "base/simd/lanes_avx512.h"  // IWYU pragma: export
#define MME_LANES avx512
#elif defined(MME_SIMD_AVX2)
#include "base/simd/lanes_avx2.h"  // IWYU pragma: export
#define MME_LANES avx2
#else
#include "base/simd/lanes_portable.h"  // IWYU pragma: export
#define MME_LANES portable
#endif

namespace mme::MME_LANES {

using simd::kLimbBits;
using simd::kLimbMask;

inline constexpr size_t kLanes = simd::LanesOf(kPath);

inline Word Splat(uint64_t value) { return Word{} + value; }

// Neither needs alignment.
inline Word Load(const uint64_t* from) {
  Word word;
  std::memcpy(&word, from, sizeof word);
  return word;
}
inline void Store(uint64_t* to, Word word) {
  std::memcpy(to, &word, sizeof word);
}

// from[0], from[stride], ... in the first `count` lanes, and zero in the rest.
inline Word LoadStrided(const uint64_t* from, size_t stride, size_t count) {
  uint64_t lanes[kLanes] = {};
  for (size_t i = 0; i < kLanes; ++i) {
    if (i < count) lanes[i] = from[i * stride];
  }
  return Load(lanes);
}

// The first `count` lanes to to[0], to[stride], ...
inline void StoreStrided(uint64_t* to, size_t stride, size_t count, Word word) {
  uint64_t lanes[kLanes];
  Store(lanes, word);
  for (size_t i = 0; i < kLanes; ++i) {
    if (i < count) to[i * stride] = lanes[i];
  }
}

template <auto kFunction>
struct Entry;

template <typename Result, typename... Args, Result (*kFunction)(Args...)>
struct Entry<kFunction> {
  static Result Call(Args... args) {
    [[maybe_unused]] const RoundingScope scope;
    // An opaque call, so that no arithmetic moves out of the scope.
    Result (*const volatile function)(Args...) = kFunction;
    return function(args...);
  }
};

// The pointer to put in a table of kernels for any function that multiplies
// factors. Doubles inside it may round toward zero.
template <auto kFunction>
inline constexpr auto kEntry = &Entry<kFunction>::Call;

}  // namespace mme::MME_LANES

#endif  // MME_BASE_SIMD_LANES_H_
