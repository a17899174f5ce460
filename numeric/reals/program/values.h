// From balls to the values of the six domains: what each asks of a ball, and
// where its value goes.

#ifndef MME_NUMERIC_REALS_PROGRAM_VALUES_H_
#define MME_NUMERIC_REALS_PROGRAM_VALUES_H_

#include <complex>
#include <cstddef>
#include <cstdint>
#include <variant>

#include "absl/types/span.h"
#include "base/number.h"
#include "numeric/reals/program/ball.h"
#include "numeric/reals/refine/goals.h"

namespace mme::numeric_internal {

struct Accuracy {
  enum class Kind : uint8_t { kBits, kDigits, kDoubles };

  // The goal's least_bits are the `bits`.
  static Accuracy Bits(int64_t bits);
  static Accuracy Digits(int64_t digits) {
    return {Kind::kDigits, DigitsGoal(digits)};
  }
  static Accuracy Doubles() { return {Kind::kDoubles, kDoublesGoal}; }

  // The bits by which the radius of a ball that is not accepted must shrink, or
  // 0 if that is not known. The radius of one that holds zero may be far above
  // what more bits would give, so it only counts if `trusting`.
  int64_t Shortfall(const Ball& ball, bool trusting) const;

  Kind kind;
  Goal goal;
};

// One round of one point, for a caller that supplies further variables.
struct BallRound {
  int64_t precision = 0;
  // The results: whether all values are set, and else the largest Shortfall.
  bool done = false;
  int64_t shortfall = 0;
};

// Entry i * n + j is for output j of n at point i of the whole set.
struct RealValues {
  // Sets the entry and returns true, if the ball is a pole or is narrow enough.
  // Its midpoint has about `precision` bits, and if `is_faithful` each of its
  // parts rounds to the same double as the number's. Threads may call this at
  // once for different entries.
  bool Accept(size_t entry, const Ball& ball, const Accuracy& accuracy,
              int64_t precision, bool is_faithful) const;

  // Doubles for Accuracy::Doubles, and dyadic numbers for the others.
  std::variant<absl::Span<Dyadic>, absl::Span<Complex<Dyadic>>,
               absl::Span<double>, absl::Span<std::complex<double>>>
      values;
  absl::Span<uint8_t> missing = {};  // As in ValuesOrPoles.
};

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_REALS_PROGRAM_VALUES_H_
