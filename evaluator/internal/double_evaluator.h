// Formulas at points that are doubles already, or that are rounded to doubles.

#ifndef MME_EVALUATOR_INTERNAL_DOUBLE_EVALUATOR_H_
#define MME_EVALUATOR_INTERNAL_DOUBLE_EVALUATOR_H_

#include <cstddef>
#include <utility>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/internal/memo.h"
#include "base/point_set.h"
#include "evaluator/evaluator.h"
#include "numeric/doubles.h"

namespace mme::evaluator_internal {

// It prepares the formulas when a batch first needs that. Any number of threads
// may use one at once. A value that would be NaN is missing.
class DoubleEvaluator {
 public:
  DoubleEvaluator(Formulas formulas, DoublesOptions options)
      : formulas_(std::move(formulas)), options_(std::move(options)) {}

  // For a list.
  absl::StatusOr<PartialValues<Values>> Evaluate(
      const PointSet<double>& points) const;

  // Takes the doubles nearest to the coordinates.
  absl::StatusOr<PartialValues<Values>> RoundAndEvaluate(
      const Points& points) const;

 private:
  template <typename T>
  absl::StatusOr<PartialValues<Values>> EvaluateRows(absl::Span<const T> rows,
                                                     size_t count) const;

  Formulas formulas_;
  DoublesOptions options_;
  base_internal::Memo memo_;
};

}  // namespace mme::evaluator_internal

#endif  // MME_EVALUATOR_INTERNAL_DOUBLE_EVALUATOR_H_
