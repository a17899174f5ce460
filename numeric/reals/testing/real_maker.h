// For tests: real and complex input of every kind.

#ifndef MME_NUMERIC_REALS_TESTING_REAL_MAKER_H_
#define MME_NUMERIC_REALS_TESTING_REAL_MAKER_H_

#include <cstddef>
#include <cstdint>
#include <iterator>
#include <random>
#include <vector>

#include "absl/types/span.h"
#include "base/complex.h"
#include "base/point_set.h"
#include "base/polynomial.h"
#include "oracles/real.h"

namespace mme::numeric_internal {

// The same numbers, with imaginary parts of zero.
std::vector<Complex<Real>> OnRealLine(const std::vector<Real>& reals);

// Seeded random input.
class RealMaker {
 public:
  enum class Kind : uint8_t {
    kDouble,    // In (-1, 1).
    kLong,      // The same with 300 bits.
    kDecimal,   // The same with 17 digits.
    kFraction,  // Of small integers.
    kOracle,    // Irrational.
    kNearOne,   // Of modulus 1 or a little less.
    kAnySize,   // From 2^-200 to 2^200, or zero.
  };
  static constexpr Kind kKinds[] = {
      Kind::kDouble, Kind::kLong,    Kind::kDecimal, Kind::kFraction,
      Kind::kOracle, Kind::kNearOne, Kind::kAnySize};

  RealMaker(uint64_t seed, bool complex) : random_(seed), complex_(complex) {}

  uint64_t Below(uint64_t bound) { return random_() % bound; }
  Kind AnyKind() { return kKinds[Below(std::size(kKinds))]; }

  std::vector<Complex<Real>> Numbers(size_t count, Kind kind);
  Polynomial<Complex<Real>> Dense(absl::Span<const uint64_t> lengths,
                                  Kind kind);
  Polynomial<Complex<Real>> Sparse(size_t variables, uint64_t degree,
                                   size_t terms, Kind kind);
  PointSet<Complex<Real>> Points(size_t variables, size_t count, Kind kind);

 private:
  Real Part(Kind kind);
  double Uniform();

  std::mt19937_64 random_;
  bool complex_;
};

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_REALS_TESTING_REAL_MAKER_H_
