// Evaluation in any domain. The domains are in ffmme/ffmme.h and
// numeric/numeric.h, which include this header.
//
//   auto values = mme::Evaluate(mme::Modular{101}, polynomial, points);
//
// Prepare the side that stays the same:
//
//   auto f = mme::Prepare(mme::Reals{.bits = 53}, polynomial);
//   for (const auto& batch : batches) Use(f->Evaluate(batch));
//
// Values come in the order of the points. For a system of n polynomials,
// value i * n + j is that of polynomial j at point i. base/errors.h lists the
// kinds of failure.

#ifndef MME_BASE_EVALUATE_H_
#define MME_BASE_EVALUATE_H_

#include <algorithm>
#include <cstddef>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/types/span.h"
#include "base/errors.h"  // IWYU pragma: export
#include "base/internal/batch.h"
#include "base/internal/context.h"
#include "base/internal/guard.h"
#include "base/internal/method.h"
#include "base/internal/pages.h"
#include "base/internal/planner.h"
#include "base/internal/status_macros.h"
#include "base/internal/system.h"
#include "base/options.h"     // IWYU pragma: export
#include "base/plan.h"        // IWYU pragma: export
#include "base/point_set.h"   // IWYU pragma: export
#include "base/polynomial.h"  // IWYU pragma: export

namespace mme {

template <typename Domain>
using PolynomialIn = Polynomial<typename Domain::Coefficient>;
template <typename Domain>
using PointsIn = PointSet<typename Domain::Coordinate>;
template <typename Domain>
using ValuesIn = std::vector<typename Domain::Value>;

namespace base_internal {

// A polynomial or a point set in the form that the domain's methods assume.
template <typename Domain, typename Input>
absl::StatusOr<Input> Normalized(const Domain& domain, const Input& input) {
  if constexpr (requires { DomainTraits<Domain>::Normalize(domain, input); }) {
    return DomainTraits<Domain>::Normalize(domain, input);
  } else {
    return input;
  }
}

}  // namespace base_internal

template <typename Domain>
class PreparedPoints;

// In formula/evaluate.h, which each domain's header includes.
template <typename T>
class Formula;
template <typename Domain>
class PreparedFormula;

// One polynomial, or a system, for many batches of points. A method's tables
// are built when it first runs, and kept. Copies share them, and any number of
// threads may use one at once.
template <typename Domain>
class PreparedPolynomial {
 public:
  // Fails on a wrong domain or option, or if the polynomials differ in their
  // number of variables. Takes linear time.
  static absl::StatusOr<PreparedPolynomial> Create(
      const Domain& domain, std::vector<PolynomialIn<Domain>> system,
      const Options& options = {}) {
    return base_internal::Guarded([&]() -> absl::StatusOr<PreparedPolynomial> {
      MME_RETURN_IF_ERROR(Traits::Check(domain));
      MME_ASSIGN_OR_RETURN(Context context, Context::Create(options));
      for (PolynomialIn<Domain>& f : system) {
        MME_ASSIGN_OR_RETURN(f, base_internal::Normalized(domain, f));
        if (IsMostlyPadding(f)) f = f.WithoutZeros();
      }
      MME_ASSIGN_OR_RETURN(const System joined,
                           System::Create(std::move(system)));
      return PreparedPolynomial(domain, joined, std::move(context));
    });
  }

  size_t variables() const { return variables_; }
  size_t polynomials() const { return polynomials_; }

  // The vector path that the kernels run on.
  SimdPath simd_path() const { return context_.simd(); }

  absl::StatusOr<ValuesIn<Domain>> Evaluate(
      const PointsIn<Domain>& points) const {
    return base_internal::Guarded([&]() -> absl::StatusOr<ValuesIn<Domain>> {
      MME_ASSIGN_OR_RETURN(auto normal,
                           base_internal::Normalized(domain_, points));
      return Run(Batch(std::move(normal)));
    });
  }

  // Every method's estimate for `points`, and the choice that Evaluate would
  // make. With `all` false, methods that could not be chosen get a zero cost,
  // which saves estimating them.
  absl::StatusOr<Plan> MakePlan(const PointsIn<Domain>& points,
                                bool all = true) const {
    return base_internal::Guarded([&]() -> absl::StatusOr<Plan> {
      MME_RETURN_IF_ERROR(CheckVariables(points));
      MME_ASSIGN_OR_RETURN(auto normal,
                           base_internal::Normalized(domain_, points));
      return planner_->MakePlan(Batch(std::move(normal)), context_, all);
    });
  }

 private:
  friend class PreparedFormula<Domain>;
  friend class PreparedPoints<Domain>;

  using Batch = base_internal::Batch<typename Domain::Coordinate>;
  using Context = base_internal::Context;
  using Planner = base_internal::Planner<Domain>;
  using System = base_internal::System<typename Domain::Coefficient>;
  using Traits = base_internal::DomainTraits<Domain>;

  PreparedPolynomial(const Domain& domain, const System& system,
                     Context context)
      : domain_(domain),
        variables_(system.variables()),
        polynomials_(system.size()),
        context_(std::move(context)),
        planner_(std::make_shared<const Planner>(domain, system,
                                                 Traits::Methods(domain))) {}

  // Whether dropping the zero terms is worth giving up a dense support.
  static bool IsMostlyPadding(const PolynomialIn<Domain>& f) {
    const size_t zeros = std::ranges::count_if(
        f.coefficients(), [](const auto& c) { return IsZero(c); });
    return zeros > (f.support().is_dense() ? f.terms() / 5 * 3 : 0);
  }

  absl::Status CheckVariables(const PointsIn<Domain>& points) const {
    if (points.variables() == variables_ || points.size() == 0) {
      return absl::OkStatus();
    }
    return absl::InvalidArgumentError(absl::StrCat(
        "the points have ", points.variables(),
        " coordinates, but the polynomial has ", variables_, " variables"));
  }

  absl::StatusOr<ValuesIn<Domain>> Run(const Batch& points) const {
    MME_RETURN_IF_ERROR(CheckVariables(points));
    MME_RETURN_IF_ERROR(context_.CheckMemory(
        static_cast<double>(points.size()) * static_cast<double>(polynomials_) *
            sizeof(typename Domain::Value),
        "the values"));
    auto values = base_internal::LargeVector<typename Domain::Value>(
        points.size() * polynomials_);
    MME_RETURN_IF_ERROR(
        planner_->Evaluate(points, context_, absl::MakeSpan(values)));
    return values;
  }

  Domain domain_;
  size_t variables_;
  size_t polynomials_;
  Context context_;
  std::shared_ptr<const Planner> planner_;
};

// One set of points for many polynomials. Trees, monomial tables and bases are
// built by the first polynomial that needs them, and kept. Copies share them,
// and any number of threads may use one at once.
template <typename Domain>
class PreparedPoints {
 public:
  // Fails on a wrong domain or option. Takes linear time.
  static absl::StatusOr<PreparedPoints> Create(const Domain& domain,
                                               const PointsIn<Domain>& points,
                                               const Options& options = {}) {
    return base_internal::Guarded([&]() -> absl::StatusOr<PreparedPoints> {
      MME_RETURN_IF_ERROR(base_internal::DomainTraits<Domain>::Check(domain));
      MME_RETURN_IF_ERROR(base_internal::Context::Create(options).status());
      MME_ASSIGN_OR_RETURN(auto normal,
                           base_internal::Normalized(domain, points));
      return PreparedPoints(domain, std::move(normal), options);
    });
  }

  size_t variables() const { return points_.variables(); }
  size_t size() const { return points_.size(); }

  absl::StatusOr<ValuesIn<Domain>> Evaluate(
      const PolynomialIn<Domain>& polynomial) const {
    return Evaluate(std::vector{polynomial});
  }

  absl::StatusOr<ValuesIn<Domain>> Evaluate(
      std::vector<PolynomialIn<Domain>> system) const {
    MME_ASSIGN_OR_RETURN(const auto prepared,
                         PreparedPolynomial<Domain>::Create(
                             domain_, std::move(system), options_));
    return base_internal::Guarded([&] { return prepared.Run(points_); });
  }

  template <typename T>
  absl::StatusOr<ValuesIn<Domain>> Evaluate(const Formula<T>& formula) const {
    return Evaluate(std::vector<Formula<T>>{formula});
  }

  template <typename T, typename Prepared = PreparedFormula<Domain>>
  absl::StatusOr<ValuesIn<Domain>> Evaluate(
      const std::vector<Formula<T>>& system) const {
    MME_ASSIGN_OR_RETURN(const auto prepared,
                         Prepared::Create(domain_, system, options_));
    return base_internal::Guarded([&] { return prepared.Run(points_); });
  }

 private:
  PreparedPoints(Domain domain, PointsIn<Domain> points, Options options)
      : domain_(std::move(domain)),
        points_(std::move(points), /*prepared=*/true),
        options_(std::move(options)) {}

  Domain domain_;
  base_internal::Batch<typename Domain::Coordinate> points_;
  Options options_;
};

// Shorthands for the two Create calls, which deduce the domain.
template <typename Domain>
absl::StatusOr<PreparedPolynomial<Domain>> Prepare(
    const Domain& domain, const PolynomialIn<Domain>& polynomial,
    const Options& options = {}) {
  return PreparedPolynomial<Domain>::Create(domain, {polynomial}, options);
}

template <typename Domain>
absl::StatusOr<PreparedPolynomial<Domain>> Prepare(
    const Domain& domain, std::vector<PolynomialIn<Domain>> system,
    const Options& options = {}) {
  return PreparedPolynomial<Domain>::Create(domain, std::move(system), options);
}

template <typename Domain>
absl::StatusOr<PreparedPoints<Domain>> Prepare(const Domain& domain,
                                               const PointsIn<Domain>& points,
                                               const Options& options = {}) {
  return PreparedPoints<Domain>::Create(domain, points, options);
}

// The values of a system at the points, by the method that `options` names.
template <typename Domain>
absl::StatusOr<ValuesIn<Domain>> Evaluate(
    const Domain& domain, std::vector<PolynomialIn<Domain>> system,
    const PointsIn<Domain>& points, const Options& options = {}) {
  MME_ASSIGN_OR_RETURN(const auto prepared,
                       Prepare(domain, std::move(system), options));
  return prepared.Evaluate(points);
}

// The same for one polynomial.
template <typename Domain>
absl::StatusOr<ValuesIn<Domain>> Evaluate(
    const Domain& domain, const PolynomialIn<Domain>& polynomial,
    const PointsIn<Domain>& points, const Options& options = {}) {
  return Evaluate(domain, std::vector{polynomial}, points, options);
}

// The names that Options::method takes in a domain, beside "auto".
template <typename Domain>
std::vector<std::string> MethodNames(const Domain& domain) {
  std::vector<std::string> names;
  for (auto& method : base_internal::DomainTraits<Domain>::Methods(domain)) {
    names.push_back(std::move(method.name));
  }
  return names;
}

}  // namespace mme

#endif  // MME_BASE_EVALUATE_H_
