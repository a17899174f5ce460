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

namespace mme {

// Polynomials, prepared in each domain when a batch first needs it. Copies
// share that work, and any number of threads may use one at once.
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

  size_t variables() const;
  size_t polynomials() const;

  // The stored terms of all polynomials.
  size_t terms() const;

  // The vector path that the kernels run on.
  SimdPath simd_path() const;

  // Fails, naming the point, on a coordinate that the request cannot take; if
  // the job passes the memory budget; and if a forced method does not apply.
  // MakePlan estimates the cost.
  absl::StatusOr<Values> Evaluate(const Points& points) const;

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

 private:
  class State;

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

}  // namespace mme

#endif  // MME_EVALUATOR_EVALUATOR_H_
