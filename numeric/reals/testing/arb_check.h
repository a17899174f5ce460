// For tests: holds the real and complex methods against Arb.

#ifndef MME_NUMERIC_REALS_TESTING_ARB_CHECK_H_
#define MME_NUMERIC_REALS_TESTING_ARB_CHECK_H_

#include <cstdint>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "base/number.h"
#include "base/options.h"
#include "base/point_set.h"
#include "base/polynomial.h"
#include "numeric/reals/engine.h"
#include "numeric/reals/inputs.h"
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

// As CheckBits, straight on a method's engine. The points are a list.
absl::Status CheckEngine(const RealProblem& problem, int64_t bits,
                         const RealMethod& method);

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_REALS_TESTING_ARB_CHECK_H_
