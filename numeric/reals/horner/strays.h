// A few large points would cost a method with tables more than all the others:
// it builds a table at their precision. Under `auto` it leaves them to
// `horner`.

#ifndef MME_NUMERIC_REALS_HORNER_STRAYS_H_
#define MME_NUMERIC_REALS_HORNER_STRAYS_H_

#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "base/internal/context.h"
#include "base/internal/memo.h"
#include "base/plan.h"
#include "numeric/reals/engine.h"
#include "numeric/reals/inputs.h"
#include "numeric/reals/scaling.h"

namespace mme::numeric_internal {

// The points that are left to `horner`.
struct Strays {
  // Adds their time and memory to those of the other points, and names them.
  void AddTo(Cost& sum) const;

  // Takes the points that they were split from.
  absl::Status Evaluate(const RealBatch& points,
                        const base_internal::Context& context,
                        ValueSink sink) const;

  std::vector<size_t> members;  // Rising indices into the points.
  Cost cost;
  size_t polynomials = 0;
  std::shared_ptr<const RealEngine> horner;
};

// Any number of threads may use one at once.
class StrayFinder {
 public:
  explicit StrayFinder(RealSystem system) : system_(std::move(system)) {}

  // Takes out those `groups` of the points on which `horner` is faster than
  // `seconds`. The largest group stays, and all do if a method is named.
  Strays Split(const RealBatch& points, const base_internal::Context& context,
               GroupSeconds seconds, std::vector<PointGroup>& groups) const;

 private:
  RealSystem system_;
  base_internal::Memo memo_;
};

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_REALS_HORNER_STRAYS_H_
