// Algorithms 3 to 6: curves with Hermite interpolation, through a tower of ever
// smaller fields. With one level (l = 0), Algorithms 5 and 6 are Algorithms 3
// and 4.
//
// Level i takes points over F_(p^(a_i)) to curves over F_(p^(a_(i+1))), where
// p^(a_(i+1)) > a_i d. With n variables it needs derivatives of order up to
// (i + 1) (n - 1) at the curves' points. The last field's grid has them all.

#ifndef MME_FFMME_CURVES_TOWER_H_
#define MME_FFMME_CURVES_TOWER_H_

#include <cstddef>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/number.h"
#include "base/plan.h"
#include "base/point_set.h"
#include "base/polynomial.h"
#include "ffmme/curves/curve.h"
#include "ffmme/curves/hermite.h"
#include "ffmme/curves/small_field.h"
#include "ffmme/extension.h"
#include "ffmme/published/hasse/derivative.h"

namespace mme::ffmme_internal {

struct TowerLevel {
  // Line 10 of Algorithm 6: D_b D_e f is `factor` D_(e+b) f.
  struct Composition {
    size_t e;
    size_t b;
    size_t sum;  // Among the next level's orders.
    Digit factor;
  };

  size_t degree;     // a_i.
  SmallField field;  // Of degree a_(i+1).
  HermiteBasis hermite;
  size_t orders;       // Of the derivatives that the level yields.
  size_t next_orders;  // Of those that it takes.
  std::vector<Composition> compositions;
};

class Tower {
 public:
  // Lines 6 to 9 for `levels` = l + 1 levels, and lines 19 and 20. The caller
  // checks the characteristic and the memory.
  static absl::StatusOr<Tower> Create(const Extension& ring,
                                      const Polynomial<Integer>& f, int levels,
                                      const base_internal::Context& context);

  static Cost Estimate(const Extension& ring, const Support& support,
                       size_t points, int levels,
                       const base_internal::Context& context);

  absl::StatusOr<std::vector<Integer>> Evaluate(
      const PointSet<Integer>& points,
      const base_internal::Context& context) const;

  const std::vector<TowerLevel>& levels() const { return levels_; }
  size_t table_size() const { return table_.size(); }

 private:
  Tower(Extension ring, size_t variables)
      : ring_(std::move(ring)), variables_(variables) {}

  // The function "Polynomial Evaluation": from the curves of `count` points at
  // a level, the digits of their values, as [point][component][order][digit].
  absl::StatusOr<std::vector<Digit>> EvaluateLevel(
      size_t i, size_t count, absl::Span<const Digit> curves,
      const base_internal::Context& context) const;

  Extension ring_;
  size_t variables_;
  std::vector<Order> chain_orders_;  // The b with |b| < n.
  std::vector<TowerLevel> levels_;
  std::vector<Digit> table_;  // [cell][component][order].
};

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_CURVES_TOWER_H_
