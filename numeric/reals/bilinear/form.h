// The form u' C v in the two arithmetics that `bilinear` has for a group of
// points.

#ifndef MME_NUMERIC_REALS_BILINEAR_FORM_H_
#define MME_NUMERIC_REALS_BILINEAR_FORM_H_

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
#include "numeric/reals/engine.h"
#include "numeric/reals/inputs.h"
#include "numeric/reals/scaling.h"

namespace mme::numeric_internal {

// A system's coefficients, rounded for one accuracy, one choice of scales and
// one vector path. Immutable, so it may be kept and shared between threads.
class BilinearForm {
 public:
  virtual ~BilinearForm() = default;

  // The memory that it holds.
  virtual double bytes() const = 0;

  // The group must have the scales that the form was built for.
  virtual absl::Status Evaluate(const RealPoints& points,
                                const PointGroup& group,
                                const base_internal::Context& context,
                                ValueSink sink) const = 0;
};

// What a form's cost depends on.
struct FormJob {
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
Cost FixedFormCost(const FormJob& job);
absl::StatusOr<std::shared_ptr<const BilinearForm>> BuildFixedForm(
    const RealSystem& system, absl::Span<const Scale> scales, int64_t bits,
    const base_internal::Context& context);

// The row and column monomials are rounded to integers, and the bilinear form
// is evaluated exactly, modulo primes. A term takes linear time.
Cost ModularFormCost(const FormJob& job);
absl::StatusOr<std::shared_ptr<const BilinearForm>> BuildModularForm(
    const RealSystem& system, absl::Span<const Scale> scales, int64_t bits,
    const base_internal::Context& context);

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_REALS_BILINEAR_FORM_H_
