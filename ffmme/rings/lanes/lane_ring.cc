#include "ffmme/rings/lanes/lane_ring.h"

#include <gmp.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/types/span.h"
#include "base/internal/tuning.h"
#include "base/number.h"
#include "base/simd/dispatch.h"
#include "base/simd_path.h"
#include "ffmme/rings/lanes/factor_kernels.h"
#include "ffmme/rings/lanes/ring_constants.h"

namespace mme::ffmme_internal {
namespace {

using simd::kLimbBits;

// One carry-less product of 64-bit words in one lane, added to a sum.
constexpr double CarrylessProductSeconds(SimdPath path) {
  if (path == SimdPath::kAvx512) return 0.16e-9;
  return path == SimdPath::kAvx2 ? 0.7e-9 : 12e-9;
}

// Word `index` of number * 2^shift, in words of `width` bits; shift < width.
uint64_t WordOf(Digits number, size_t shift, size_t width, size_t index) {
  const auto digit = [&](size_t i) {
    return i < number.size() ? number[i] : 0;
  };
  const uint64_t mask = ~uint64_t{0} >> (64 - width);
  if (index == 0) return digit(0) << shift & mask;
  const size_t position = index * width - shift;
  const auto pair = static_cast<unsigned __int128>(digit(position / 64 + 1))
                        << 64 |
                    digit(position / 64);
  return static_cast<uint64_t>(pair >> position % 64) & mask;
}

}  // namespace

LaneFormat LaneFormat::ForResidues(size_t bits, size_t degree) {
  const size_t limbs = (bits + 2 + kLimbBits - 1) / kLimbBits;
  const size_t least_bits = kLimbBits * (limbs - 1) + 2;
  return {.limbs = limbs,
          .degree = degree,
          .shift = std::max(bits, least_bits) - bits,
          .two_limbs_in_word = degree == 1 && limbs == 2 && bits <= 64};
}

LaneFormat LaneFormat::ForBinary(size_t degree) {
  const size_t limbs = (degree + 63) / 64;
  return {.binary = true, .limbs = limbs, .shift = 64 * limbs - degree};
}

void LaneFormat::Write(Digits number, bool scaled, uint64_t* out,
                       size_t stride) const {
  for (size_t i = 0; i < limbs; ++i) {
    out[i * stride] =
        WordOf(number, scaled ? shift : 0, binary ? 64 : kLimbBits, i);
  }
}

void LaneFormat::Read(const uint64_t* in, uint64_t* number) const {
  const size_t width = binary ? 64 : kLimbBits;
  unsigned __int128 pending = in[0] >> shift;
  size_t pending_bits = width - shift;
  size_t next = 1;
  for (size_t i = 0; i < limbs; ++i) {
    for (; pending_bits < 64; pending_bits += width) {
      if (next == limbs) continue;
      pending |= static_cast<unsigned __int128>(in[next++]) << pending_bits;
    }
    number[i] = static_cast<uint64_t>(pending);
    pending >>= 64;
    pending_bits -= 64;
  }
}

LaneCosts CostsOf(const LaneFormat& format, SimdPath path) {
  const auto limbs = static_cast<double>(format.limbs);
  const auto degree = static_cast<double>(format.degree);
  const double words = limbs * degree;
  const double barrett = 2.5 * limbs * limbs + 2 * limbs;
  double product = barrett;  // In products of words.
  if (format.binary) product = 2 * limbs * limbs + limbs + 1;
  if (degree > 1) product = 2 * words * words + 6 * degree * barrett;
  const double unit = format.binary ? CarrylessProductSeconds(path)
                                    : tuning::LimbProductSeconds(path);
  const double move = words * kLaneWordSeconds;
  return {.cell = words * words * unit,
          .product = product * unit,
          .move = move,
          .value = 4 * product * unit + move};
}

LaneRing LaneRing::Residues(Digits modulus, absl::Span<const Digits> taps,
                            SimdPath path) {
  Integer scaled;
  mpz_import(Gmp(scaled), modulus.size(), -1, sizeof(uint64_t), 0, 0,
             modulus.data());
  LaneRing ring;
  const LaneFormat format = ring.format_ = LaneFormat::ForResidues(
      BitLength(scaled), std::max<size_t>(1, taps.size()));
  scaled <<= format.shift;
  ring.bits_ = static_cast<int>(BitLength(scaled));
  ring.low_word_ = DigitsOf(scaled)[0];

  const auto append = [&](Digits number, std::vector<uint64_t>& words) {
    words.resize(words.size() + format.limbs);
    uint64_t* const added = &words[words.size() - format.limbs];
    format.Write(number, /*scaled=*/false, added, 1);
    simd::KernelsFor<FactorKernels>(path).to_factors(added, format.limbs);
  };
  Integer number = Integer(1) << (kLimbBits * format.limbs);
  append(DigitsOf(Integer(number - scaled)), ring.complement_);
  append(DigitsOf(Integer((number << (ring.bits_ - 2)) / scaled)),
         ring.reciprocal_);
  number = 1;
  for (size_t half = 0; half < 2 * TotalLimbs(format.limbs); ++half) {
    append(DigitsOf(number), ring.folds_);
    number <<= kLimbBits / 2;
    number %= scaled;
  }
  for (uint32_t position = 0; position < taps.size(); ++position) {
    if (taps[position].empty()) continue;
    ring.tap_positions_.push_back(position);
    append(taps[position], ring.taps_);
  }
  return ring;
}

LaneRing LaneRing::Binary(Digits modulus, size_t degree) {
  LaneRing ring;
  ring.format_ = LaneFormat::ForBinary(degree);
  ring.complement_.resize(ring.format_.limbs);
  ring.format_.Write(modulus, /*scaled=*/true, ring.complement_.data(), 1);
  // Long division of t^128 by the modulus's 65 leading coefficients.
  const uint64_t leading = ring.complement_.back();
  uint64_t remainder = leading;
  uint64_t quotient = 0;
  for (int i = 0; i < 64; ++i) {
    const uint64_t bit = remainder >> 63;
    quotient = quotient << 1 | bit;
    remainder = remainder << 1 ^ (leading & -bit);
  }
  ring.reciprocal_ = {quotient};
  return ring;
}

RingConstants LaneRing::constants() const {
  return {.limbs = format_.limbs,
          .degree = format_.degree,
          .bits = bits_,
          .low_word = low_word_,
          .complement = complement_.data(),
          .reciprocal = reciprocal_.data(),
          .folds = folds_.data(),
          .tap_count = tap_positions_.size(),
          .tap_positions = tap_positions_.data(),
          .taps = taps_.data()};
}

}  // namespace mme::ffmme_internal
