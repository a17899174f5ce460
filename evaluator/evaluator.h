// Evaluation in the domain that the request and the numbers call for.
//
//   auto values = mme::Evaluate(mme::Modulo{101}, polynomial, points);
//
// For many batches of points, or more points than fit in memory:
//
//   auto f = mme::Evaluator::Create(mme::WithinBits{53}, polynomial);
//   for (size_t done = 0; done < grid.size();) {
//     auto batch = f->NextBatch(grid, done);
//     Use(f->Evaluate(*batch));
//     done += mme::LayoutOf(*batch).size();
//   }
//
// base/errors.h lists the kinds of failure.

#ifndef MME_EVALUATOR_EVALUATOR_H_
#define MME_EVALUATOR_EVALUATOR_H_

#include <concepts>
#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "base/options.h"
#include "base/plan.h"
#include "base/polynomial.h"
#include "base/simd_path.h"
#include "evaluator/request.h"  // IWYU pragma: export
#include "evaluator/values.h"   // IWYU pragma: export
#include "formula/evaluate.h"

namespace mme {
namespace evaluator_internal {

// The calls on formulas are templates, so that a braced list still means
// Polynomials.
template <typename F>
concept OneOrMoreFormulas = std::convertible_to<F, Formulas> ||
                            std::convertible_to<std::vector<F>, Formulas>;

template <OneOrMoreFormulas F>
Formulas AsFormulas(const F& formulas) {
  if constexpr (std::convertible_to<F, Formulas>) {
    return formulas;
  } else {
    return std::vector<F>{formulas};
  }
}

}  // namespace evaluator_internal

// Polynomials or formulas, prepared in each domain when a batch first needs it.
// Copies share that work, and any number of threads may use one at once.
class Evaluator {
 public:
  // Fails on a wrong request or option, if the polynomials differ in their
  // number of variables, and, naming the term, on a coefficient that the
  // request cannot take. Takes linear time.
  static absl::StatusOr<Evaluator> Create(const Request& request,
                                          const Polynomials& polynomials,
                                          const Options& options = {});

  template <typename T>
  static absl::StatusOr<Evaluator> Create(const Request& request,
                                          const Polynomial<T>& polynomial,
                                          const Options& options = {}) {
    return Create(request, Polynomials(std::vector{polynomial}), options);
  }

  // The same for a Formula, a vector of them, or Formulas.
  template <evaluator_internal::OneOrMoreFormulas F>
  static absl::StatusOr<Evaluator> Create(const Request& request,
                                          const F& formulas,
                                          const Options& options = {}) {
    return OfFormulas(request, evaluator_internal::AsFormulas(formulas),
                      options);
  }

  size_t variables() const;

  // Or formulas.
  size_t polynomials() const;

  // The stored terms of all expanded polynomials, and the operations of
  // formulas beyond those, as they are written.
  size_t terms() const;
  size_t operations() const;

  // The vector path that the kernels run on.
  SimdPath simd_path() const;

  // Fails, naming the point, on a coordinate that the request cannot take; if
  // the job passes the memory budget; and if a forced method does not apply.
  // MakePlan estimates the cost. A pole is a failure at its point.
  absl::StatusOr<Values> Evaluate(const Points& points) const;

  // The same, but a pole costs only the values that it is a pole of.
  absl::StatusOr<PartialValues<Values>> EvaluateWhereDefined(
      const Points& points) const;

  // Every method's estimate for `points`, and the choice that Evaluate would
  // make. With `all` false, methods that could not be chosen get a zero cost,
  // which saves estimating them.
  absl::StatusOr<Plan> MakePlan(const Points& points, bool all = true) const;

  // How many points of a stream to collect for one call: enough for the
  // sub-quadratic methods to pay off. It does not depend on the thread count.
  size_t batch_size() const;

  // The points from index `first` on that are best evaluated at once: at most
  // batch_size(), fewer if their values are large, and at least one. A part of
  // a grid is a grid, and a part of powers is powers. Fails unless `first` is a
  // point's index. Takes time linear in the coordinates that it returns.
  absl::StatusOr<Points> NextBatch(const Points& points, size_t first) const;

 private:
  class State;

  static absl::StatusOr<Evaluator> OfFormulas(const Request& request,
                                              const Formulas& formulas,
                                              const Options& options);

  explicit Evaluator(std::shared_ptr<const State> state)
      : state_(std::move(state)) {}

  std::shared_ptr<const State> state_;
};

// Points, prepared for many polynomials: trees and tables are built by the
// first polynomial that needs them. Copies and threads share them, as above.
class FixedPoints {
 public:
  // Fails on a wrong request or option, and, naming the point, on a coordinate
  // that the request cannot take. Takes linear time.
  static absl::StatusOr<FixedPoints> Create(const Request& request,
                                            const Points& points,
                                            const Options& options = {});

  // Fails as Evaluator's Create and Evaluate do.
  absl::StatusOr<Values> Evaluate(const Polynomials& polynomials) const;

  template <typename T>
  absl::StatusOr<Values> Evaluate(const Polynomial<T>& polynomial) const {
    return Evaluate(Polynomials(std::vector{polynomial}));
  }

  template <evaluator_internal::OneOrMoreFormulas F>
  absl::StatusOr<Values> Evaluate(const F& formulas) const {
    return EvaluateFormulas(evaluator_internal::AsFormulas(formulas));
  }

 private:
  class State;

  absl::StatusOr<Values> EvaluateFormulas(const Formulas& formulas) const;

  explicit FixedPoints(std::shared_ptr<const State> state)
      : state_(std::move(state)) {}

  std::shared_ptr<const State> state_;
};

// Evaluator::Create and Evaluate in one call.
absl::StatusOr<Values> Evaluate(const Request& request,
                                const Polynomials& polynomials,
                                const Points& points,
                                const Options& options = {});

template <typename T>
absl::StatusOr<Values> Evaluate(const Request& request,
                                const Polynomial<T>& polynomial,
                                const Points& points,
                                const Options& options = {}) {
  return Evaluate(request, Polynomials(std::vector{polynomial}), points,
                  options);
}

template <evaluator_internal::OneOrMoreFormulas F>
absl::StatusOr<Values> Evaluate(const Request& request, const F& formulas,
                                const Points& points,
                                const Options& options = {}) {
  const auto evaluator = Evaluator::Create(request, formulas, options);
  if (!evaluator.ok()) return evaluator.status();
  return evaluator->Evaluate(points);
}

}  // namespace mme

#endif  // MME_EVALUATOR_EVALUATOR_H_
