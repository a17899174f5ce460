// The working methods of the exact domains: which groups of points go to
// Horner's rule, and which to the reduction over a field method.

#ifndef MME_NUMERIC_EXACT_WORKING_METHOD_H_
#define MME_NUMERIC_EXACT_WORKING_METHOD_H_

#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "base/internal/context.h"
#include "base/internal/method.h"
#include "base/plan.h"
#include "numeric/exact/images.h"
#include "numeric/exact/numbers.h"
#include "numeric/exact/problem.h"

namespace mme::numeric_internal {

// The method with the name of a field method, as an Engine of any exact domain.
// It reduces to that field method, except that `horner` runs on GMP unless
// Options::field_method names it. The problem must outlive it.
class WorkingMethod {
 public:
  WorkingMethod(const ExactProblem& problem, std::string name,
                base_internal::MethodFlags field_flags)
      : problem_(problem),
        name_(std::move(name)),
        field_flags_(field_flags),
        images_(problem, name_) {}

  absl::StatusOr<Cost> Estimate(const ExactPoints& points,
                                const base_internal::Context& context) const;
  absl::Status Evaluate(const ExactPoints& points,
                        const base_internal::Context& context,
                        Results values) const;

 private:
  struct Task {
    const SizeGroup* group;
    bool by_horner;
    Cost cost = {};
    double value_bytes = 0;  // Not part of the cost.
  };

  // Fails unless the options allow this method.
  absl::Status CheckOptions(const ExactPoints& points,
                            const base_internal::Context& context) const;

  absl::StatusOr<std::vector<Task>> Schedule(
      const ExactPoints& points, const Survey& survey,
      const base_internal::Context& context) const;

  Task HornerTask(const SizeGroup& group,
                  const base_internal::Context& context) const;
  static double ValueBytesOf(const std::vector<Task>& tasks);

  const ExactProblem& problem_;
  std::string name_;
  base_internal::MethodFlags field_flags_;
  Images images_;
};

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_EXACT_WORKING_METHOD_H_
