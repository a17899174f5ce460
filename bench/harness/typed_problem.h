// The part of a problem that is the same in every domain.

#ifndef MME_BENCH_HARNESS_TYPED_PROBLEM_H_
#define MME_BENCH_HARNESS_TYPED_PROBLEM_H_

#include <algorithm>
#include <cstddef>
#include <ostream>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_join.h"
#include "base/evaluate.h"
#include "base/internal/status_macros.h"
#include "bench/harness/problem.h"
#include "bench/harness/shape.h"

namespace mme::bench {

template <typename Domain>
struct Instance {
  Domain domain;
  PolynomialIn<Domain> polynomial;
  PointsIn<Domain> points;
  ValuesIn<Domain> values;  // From the last evaluation.
};

// Draws the coefficients from coefficient(), the points from coordinate().
template <typename Domain, typename NextCoefficient, typename NextCoordinate>
Instance<Domain> RandomInstance(const Domain& domain, const Shape& shape,
                                NextCoefficient coefficient,
                                NextCoordinate coordinate) {
  const Support support = MakeSupport(shape);
  std::vector<typename Domain::Coefficient> coefficients(support.terms());
  std::ranges::generate(coefficients, coefficient);
  std::vector<typename Domain::Coordinate> coordinates(shape.points *
                                                       shape.variables);
  std::ranges::generate(coordinates, coordinate);
  return {
      domain,
      PolynomialIn<Domain>::Create(support, std::move(coefficients)).value(),
      PointsIn<Domain>::List(shape.variables, shape.points,
                             std::move(coordinates))
          .value(),
      {}};
}

// The coordinates of the first `sample` points.
template <typename Domain>
auto SampledCoordinates(const Instance<Domain>& instance, size_t sample) {
  return instance.points.coordinates().first(sample *
                                             instance.points.variables());
}

// Calls visit(coefficient, exponents) in the order that FLINT keeps terms in.
template <typename T, typename Visit>
void ForEachFallingTerm(const Polynomial<T>& f, Visit visit) {
  for (size_t term = f.terms(); term-- > 0;) {
    visit(f.coefficients()[term], ExponentsOf(f.support(), term).data());
  }
}

template <typename Domain>
class TypedProblem : public Problem {
 public:
  explicit TypedProblem(Instance<Domain> instance)
      : instance_(std::move(instance)) {}

  size_t points() const final { return instance_.points.size(); }

  absl::Status Evaluate(const Options& options) final {
    MME_ASSIGN_OR_RETURN(instance_.values,
                         mme::Evaluate(instance_.domain, instance_.polynomial,
                                       instance_.points, options));
    return absl::OkStatus();
  }

  absl::StatusOr<std::string> Method(const Options& options) const final {
    MME_ASSIGN_OR_RETURN(
        const auto prepared,
        Prepare(instance_.domain, instance_.polynomial, options));
    MME_ASSIGN_OR_RETURN(const Plan plan,
                         prepared.MakePlan(instance_.points, /*all=*/false));
    MME_ASSIGN_OR_RETURN(const size_t choice, plan.choice);
    return plan.candidates[choice].method;
  }

  void WriteInput(std::ostream& terms, std::ostream& points) const final {
    const PolynomialIn<Domain>& f = instance_.polynomial;
    for (size_t i = 1; i <= f.variables(); ++i) terms << "x" << i << ",";
    terms << "coefficient\n";
    for (size_t term = 0; term < f.terms(); ++term) {
      terms << absl::StrJoin(ExponentsOf(f.support(), term), ",") << ","
            << Text(f.coefficients()[term]) << "\n";
    }
    size_t written = 0;
    for (const auto& x : instance_.points.coordinates()) {
      points << Text(x) << (++written % f.variables() == 0 ? "\n" : ",");
    }
  }

 protected:
  const Instance<Domain>& instance() const { return instance_; }

 private:
  // A coefficient or a coordinate, as the command line reads it.
  virtual std::string Text(const typename Domain::Coefficient& x) const = 0;

  Instance<Domain> instance_;
};

}  // namespace mme::bench

#endif  // MME_BENCH_HARNESS_TYPED_PROBLEM_H_
