// A finite ring as the kernels see it: constants and a word format.
//
// The kernel needs a modulus whose top bit is in a certain place, so it may
// work modulo M 2^s, or a binary M t^s. Coefficients, or a program's outputs,
// are then scaled by 2^s or t^s, which makes a value the true one shifted up by
// s bits.

#ifndef MME_FFMME_RINGS_LANES_LANE_RING_H_
#define MME_FFMME_RINGS_LANES_LANE_RING_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/types/span.h"
#include "base/simd_path.h"
#include "ffmme/rings/lanes/ring_constants.h"

namespace mme::ffmme_internal {

// Moving a word into or out of the lanes.
inline constexpr double kLaneWordSeconds = 1.5e-9;

// A number or a binary polynomial in 64-bit words, the lowest first.
using Digits = absl::Span<const uint64_t>;

// What estimates need of a ring. Takes constant time to make.
struct LaneFormat {
  bool binary = false;
  size_t limbs = 1;
  size_t degree = 1;
  size_t shift = 0;  // s.
  // The ring is Z/M for an M of 51 to 64 bits.
  bool two_limbs_in_word = false;
  bool odd = false;  // M is known to be.

  // For polynomials of `degree` coefficients modulo a number of `bits` bits.
  static LaneFormat ForResidues(size_t bits, size_t degree = 1);
  static LaneFormat ForBinary(size_t degree);

  size_t words() const { return limbs * degree; }
  bool is_word() const { return !binary && words() == 1; }

  // Writes one coefficient of an element as `limbs` words, `stride` apart.
  void Write(Digits number, bool scaled, uint64_t* out, size_t stride) const;

  // Reads one coefficient of a value into `limbs` 64-bit words.
  void Read(const uint64_t* in, uint64_t* number) const;
};

// Seconds for one point, for estimates.
struct LaneCosts {
  double cell;     // A product added to a lazy sum.
  double product;  // A reduced product.
  double move;     // Moving an element into the lanes.
  double value;    // Reducing a total and moving it out.
};

LaneCosts CostsOf(const LaneFormat& format, SimdPath path);

// Owns the constants of a ring, as the kernel of one vector path reads them.
class LaneRing {
 public:
  // Z/modulus, or its extension in which t^k is the polynomial with the k
  // coefficients `taps`. Takes time quadratic in the limbs.
  static LaneRing Residues(Digits modulus, absl::Span<const Digits> taps,
                           SimdPath path);

  // GF(2)[t] modulo a polynomial of that degree.
  static LaneRing Binary(Digits modulus, size_t degree);

  RingConstants constants() const;

 private:
  LaneFormat format_;
  int bits_ = 0;
  uint64_t low_word_ = 0;
  std::vector<uint64_t> complement_;
  std::vector<uint64_t> reciprocal_;
  std::vector<uint64_t> folds_;
  std::vector<uint32_t> tap_positions_;
  std::vector<uint64_t> taps_;
};

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_RINGS_LANES_LANE_RING_H_
