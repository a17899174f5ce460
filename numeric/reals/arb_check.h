// For tests: holds the real and complex methods against Arb.

#ifndef MME_NUMERIC_REALS_ARB_CHECK_H_
#define MME_NUMERIC_REALS_ARB_CHECK_H_

#include <cstddef>
#include <cstdint>
#include <iterator>
#include <memory>
#include <random>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/types/span.h"
#include "base/number.h"
#include "base/options.h"
#include "base/point_set.h"
#include "base/polynomial.h"
#include "numeric/fixed/approximator.h"
#include "numeric/fixed/inputs.h"
#include "oracles/real.h"

namespace mme::numeric_internal {

// A real problem is one whose imaginary parts are left out.
struct RealProblem {
  std::vector<Polynomial<Complex<Real>>> system;
  PointSet<Complex<Real>> points;
  bool complex = false;
};

// Each evaluates in one domain on every vector path, and fails if that call
// does or if Arb does not confirm what the domain promises.
absl::Status CheckBits(const RealProblem& problem, int64_t bits,
                       const Options& options);
absl::Status CheckDigits(const RealProblem& problem, int64_t digits,
                         const Options& options);
absl::Status CheckDoubles(const RealProblem& problem, const Options& options);

// As CheckBits, for the method that `make` binds. The points are a list.
using MakeApproximator =
    absl::FunctionRef<std::unique_ptr<Approximator>(const RealSystem&)>;
absl::Status CheckBits(const RealProblem& problem, int64_t bits,
                       MakeApproximator make);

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

#endif  // MME_NUMERIC_REALS_ARB_CHECK_H_
