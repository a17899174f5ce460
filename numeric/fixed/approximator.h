// What a method for real and complex numbers implements. One implementation
// serves absolute errors, significant digits and doubles, real and complex:
// numeric/reals/registry.cc lists them.

#ifndef MME_NUMERIC_FIXED_APPROXIMATOR_H_
#define MME_NUMERIC_FIXED_APPROXIMATOR_H_

#include <gmp.h>

#include <cstddef>
#include <cstdint>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/plan.h"
#include "numeric/fixed/inputs.h"

namespace mme::numeric_internal {

// The number mantissa * 2^exponent, in memory that the caller keeps.
struct DyadicView {
  mpz_srcptr mantissa;
  int64_t exponent;
};

// Takes the parts of value i * n + j, which is polynomial j of n at point i.
// Threads may call it at once for different values.
using ValueSink =
    absl::FunctionRef<void(size_t value, absl::Span<const DyadicView> parts)>;

// One method, bound to a RealSystem. The contract is base_internal::Engine's,
// but the accuracy may change from call to call, and may be negative.
class Approximator {
 public:
  virtual ~Approximator() = default;

  // The points may be of any kind. The bytes leave out the values.
  virtual absl::StatusOr<Cost> Estimate(
      const RealPoints& points, int64_t bits,
      const base_internal::Context& context) const = 0;

  // Gives each value once, in any order, with an error of modulus below
  // 2^-bits. The points are a list or a grid.
  virtual absl::Status Evaluate(const RealPoints& points, int64_t bits,
                                const base_internal::Context& context,
                                ValueSink sink) const = 0;
};

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_FIXED_APPROXIMATOR_H_
