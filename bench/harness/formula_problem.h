// An everyday problem in any domain: formulas and their points.

#ifndef MME_BENCH_HARNESS_FORMULA_PROBLEM_H_
#define MME_BENCH_HARNESS_FORMULA_PROBLEM_H_

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "base/internal/status_macros.h"
#include "bench/harness/everyday.h"
#include "formula/evaluate.h"

namespace mme::bench {

template <typename Domain>
class FormulaProblem : public EverydayProblem {
 public:
  using System = std::vector<Formula<typename Domain::Coefficient>>;

  // There is at least one point.
  FormulaProblem(Domain domain, System system, PointsIn<Domain> points)
      : domain_(std::move(domain)),
        system_(std::move(system)),
        points_(std::move(points)) {}

  // Compiling and packing wait for the first call, so this has a short one.
  absl::Status Prepare(const Options& options, bool gradient) final {
    System system = system_;
    if (gradient) {
      MME_ASSIGN_OR_RETURN(system, WithGradient(system_));
    }
    MME_ASSIGN_OR_RETURN(prepared_, mme::Prepare(domain_, system, options));
    const size_t count = std::min(points_.size(), kFirstPoints);
    const auto first = points_.coordinates().first(count * points_.variables());
    MME_ASSIGN_OR_RETURN(const auto batch,
                         PointsIn<Domain>::List(points_.variables(), count,
                                                {first.begin(), first.end()}));
    return prepared_->Evaluate(batch).status();
  }

  absl::Status Evaluate() final {
    MME_ASSIGN_OR_RETURN(values_, prepared_->Evaluate(points_));
    return absl::OkStatus();
  }

  absl::StatusOr<std::string> Method() const final {
    MME_ASSIGN_OR_RETURN(const Plan plan,
                         prepared_->MakePlan(points_, /*all=*/false));
    MME_ASSIGN_OR_RETURN(const size_t choice, plan.choice);
    return plan.candidates[choice].method;
  }

  const Domain& domain() const { return domain_; }
  const PointsIn<Domain>& points() const { return points_; }
  const ValuesIn<Domain>& values() const { return values_; }

 private:
  static constexpr size_t kFirstPoints = 32;

  Domain domain_;
  System system_;
  PointsIn<Domain> points_;
  std::optional<PreparedFormula<Domain>> prepared_;
  ValuesIn<Domain> values_;
};

}  // namespace mme::bench

#endif  // MME_BENCH_HARNESS_FORMULA_PROBLEM_H_
