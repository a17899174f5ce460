// The two ways in which `bilinear` evaluates one group of points.

#ifndef MME_NUMERIC_REALS_ROUTE_H_
#define MME_NUMERIC_REALS_ROUTE_H_

#include <cstddef>
#include <cstdint>
#include <memory>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/plan.h"
#include "base/simd_path.h"
#include "kernels/bilinear/layout.h"
#include "numeric/fixed/approximator.h"
#include "numeric/fixed/inputs.h"
#include "numeric/fixed/scaling.h"

namespace mme::numeric_internal {

// A system's coefficients, rounded for one accuracy, one choice of scales and
// one vector path. Immutable, so it may be kept and shared between threads.
class Route {
 public:
  virtual ~Route() = default;

  // The memory that it holds.
  virtual double bytes() const = 0;

  // The group must have the scales that the route was built for.
  virtual absl::Status Evaluate(const RealPoints& points,
                                const PointGroup& group,
                                const base_internal::Context& context,
                                ValueSink sink) const = 0;
};

// The context with as many of its threads as the budget has room for, if each
// takes `bytes` and at most `useful` >= 1 have work. Fails if not even one
// fits.
absl::StatusOr<base_internal::Context> WithThreadsThatFit(
    const base_internal::Context& context, size_t useful, double bytes);

// What a route's cost depends on.
struct RouteJob {
  kernels_internal::LayoutSize layout;
  size_t parts = 1;
  double variables = 0;
  double polynomials = 1;
  double most_terms = 1;  // As RealSystem has these two.
  double degree = 1;
  double points = 0;
  double precision = 0;  // As GroupSeconds has it.
  // As RealArray::SeemsShort has it.
  bool short_coefficients = true;
  bool short_points = true;
  bool scaled = false;
  SimdPath path = SimdPath::kPortable;
};

// In fixed point, with the points across the vector lanes. A term takes time
// quadratic in the precision, and past some 50,000 bits the cost is infinite.
Cost FixedRouteCost(const RouteJob& job);
absl::StatusOr<std::shared_ptr<const Route>> BuildFixedRoute(
    const RealSystem& system, absl::Span<const Scale> scales, int64_t bits,
    const base_internal::Context& context);

// The row and column monomials are rounded to integers, and the bilinear form
// is evaluated exactly, modulo primes. A term takes linear time.
Cost ModularRouteCost(const RouteJob& job);
absl::StatusOr<std::shared_ptr<const Route>> BuildModularRoute(
    const RealSystem& system, absl::Span<const Scale> scales, int64_t bits,
    const base_internal::Context& context);

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_REALS_ROUTE_H_
