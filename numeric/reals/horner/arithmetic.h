// The arithmetics that base/internal/horner.h walks with, each real or
// complex. docs/internals/error-bounds.md bounds their errors.

#ifndef MME_NUMERIC_REALS_HORNER_ARITHMETIC_H_
#define MME_NUMERIC_REALS_HORNER_ARITHMETIC_H_

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <type_traits>

#include "absl/status/status.h"
#include "base/internal/context.h"
#include "base/internal/status_macros.h"
#include "base/number.h"
#include "numeric/reals/floating.h"
#include "numeric/reals/inputs.h"
#include "oracles/real.h"

namespace mme::numeric_internal {

// Coordinates in two words are multiples of 2^-this.
inline constexpr int kWordFractionBits = 126;

// Fixed point in two machine words, for points in the unit box. Sums and
// coefficients share any one unit.
template <size_t kParts>
struct WordArithmetic {
  using Wide = __int128;
  using Element = std::array<Wide, kParts>;

  void SetZero(Element& sum) const { sum = {}; }
  void AddCoefficient(Element& sum, size_t term) const {
    Add(sum, coefficients[term]);
  }
  void Add(Element& sum, const Element& other) const {
    for (size_t part = 0; part < kParts; ++part) sum[part] += other[part];
  }

  void MultiplyByPower(Element& sum, size_t variable, uint64_t exponent) const {
    for (Element power = point[variable];; power = Product(power, power)) {
      if (exponent % 2 == 1) sum = Product(sum, power);
      exponent /= 2;
      if (exponent == 0) return;
    }
  }

  // Less than 12 below a b / 2^126.
  static Wide Product(Wide a, Wide b) {
    const Wide a_high = static_cast<int64_t>(a >> 64);
    const Wide b_high = static_cast<int64_t>(b >> 64);
    return 4 * (a_high * b_high + (a_high * static_cast<uint64_t>(b) >> 64) +
                (b_high * static_cast<uint64_t>(a) >> 64));
  }

  static Element Product(const Element& a, const Element& b) {
    if constexpr (kParts == 1) {
      return {Product(a[0], b[0])};
    } else {
      return {Product(a[0], b[0]) - Product(a[1], b[1]),
              Product(a[0], b[1]) + Product(a[1], b[0])};
    }
  }

  const Element* coefficients = nullptr;
  const Element* point = nullptr;
};

// Word by word: GCC would write the halves to the stack and copy them as one
// vector, and that load stalls.
inline void SetWide(uint64_t low, uint64_t high, bool negative, __int128& out) {
  const uint64_t sign = -uint64_t{negative};
  out = std::bit_cast<__int128>(std::array<uint64_t, 2>{
      (low ^ sign) - sign, (high ^ sign) + (negative & (low == 0))});
}

// Sets `out` to x * 2^shift, which is below 2^127, with an error below 1.
[[gnu::always_inline]] inline absl::Status ToWide(const Real& x, int64_t shift,
                                                  __int128& out,
                                                  Integer& scratch) {
  const std::optional<Real::Compact> compact = x.compact();
  if (!compact.has_value() || compact->radix != 2) {
    MME_RETURN_IF_ERROR(x.Approximate(shift, scratch));
    SetWide(mpz_getlimbn(Gmp(scratch), 0), mpz_getlimbn(Gmp(scratch), 1),
            scratch.sign() < 0, out);
    return absl::OkStatus();
  }
  const int64_t up = std::clamp<int64_t>(shift + compact->exponent, -64, 127);
  const unsigned __int128 magnitude = compact->magnitude;
  const unsigned __int128 wide = up >= 0 ? magnitude << up : magnitude >> -up;
  SetWide(static_cast<uint64_t>(wide), static_cast<uint64_t>(wide >> 64),
          compact->negative, out);
  return absl::OkStatus();
}

// Two words with no table, which a single point would not repay. It reads each
// coefficient as a table would, while the product before it is under way.
template <size_t kParts>
struct ConvertingArithmetic : WordArithmetic<kParts> {
  using typename WordArithmetic<kParts>::Element;

  [[gnu::always_inline]] void AddCoefficient(Element& sum, size_t term) {
    if (term % kTermsBetweenPolls == 0) status.Update(context.Poll());
    for (size_t part = 0; part < kParts && status.ok(); ++part) {
      __int128 wide = 0;
      const absl::Status read =
          ToWide(array.at(term, part), -unit, wide, scratch);
      if (!read.ok()) status = read;
      sum[part] += wide;
    }
  }

  static constexpr size_t kTermsBetweenPolls = 4096;

  RealArray array;
  int64_t unit;
  const base_internal::Context& context;
  Integer scratch = {};
  absl::Status status = {};  // Once it is a failure, the sums mean nothing.
};

// Products of this many bits in all lie between two polls for cancellation.
inline constexpr int64_t kBitsBetweenPolls = int64_t{1} << 22;

// Floating point on GMP. One point may take hours, so it polls as it goes.
template <size_t kParts>
struct FloatingArithmetic {
  using Element = std::conditional_t<kParts == 1, Dyadic, Complex<Dyadic>>;

  explicit FloatingArithmetic(const base_internal::Context& polled)
      : context(polled) {}

  void SetZero(Element& sum) const {
    for (size_t part = 0; part < kParts; ++part) PartOf(sum, part).mantissa = 0;
  }
  void AddCoefficient(Element& sum, size_t term) {
    Add(sum, coefficients[term]);
  }
  void Add(Element& sum, const Element& other) {
    if (status.ok()) floating.Add(sum, other);
  }
  void MultiplyByPower(Element& sum, size_t variable, uint64_t exponent) {
    if (!status.ok()) return;
    floating.MultiplyByPower(sum, point[variable], exponent, power);
    bits_since_poll += floating.accuracy();
    if (bits_since_poll < kBitsBetweenPolls) return;
    bits_since_poll = 0;
    status = context.Poll();
  }

  const base_internal::Context& context;
  const Element* coefficients = nullptr;
  const Element* point = nullptr;
  Floating floating{0};
  Element power;
  int64_t bits_since_poll = 0;
  absl::Status status;  // Once it is a failure, the sums mean nothing.
};

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_REALS_HORNER_ARITHMETIC_H_
