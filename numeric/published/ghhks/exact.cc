#include "numeric/published/ghhks/exact.h"

#include <gmp.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/types/span.h"
#include "base/internal/batch.h"
#include "base/internal/context.h"
#include "base/internal/method.h"
#include "base/internal/status_macros.h"
#include "base/internal/system.h"
#include "base/number.h"
#include "base/plan.h"
#include "base/point_set.h"
#include "numeric/exact.h"
#include "numeric/exact/costs.h"
#include "numeric/exact/images.h"
#include "numeric/exact/numbers.h"
#include "numeric/exact/problem.h"
#include "numeric/exact/promise.h"
#include "numeric/published/ghhks/integers.h"
#include "numeric/published/ghhks/reals.h"
#include "numeric/reals/engine.h"
#include "numeric/reals/inputs.h"
#include "oracles/real.h"
#include "ratrecon/reconstruct.h"

namespace mme::numeric_internal::ghhks {
namespace {

using base_internal::Context;
using base_internal::System;

// Algorithm 4, on each polynomial.
absl::StatusOr<Cost> CostOf(const System<Integer>& system,
                            const PointSet<Integer>& points, int64_t s,
                            const Context& context) {
  Cost sum;
  for (const auto& f : system) {
    MME_ASSIGN_OR_RETURN(Cost cost,
                         IntegersCost(f.support(), 1, points.size(),
                                      static_cast<double>(s), context));
    cost.seconds += sum.seconds;
    cost.bytes = std::max(cost.bytes, sum.bytes);
    sum = std::move(cost);
  }
  return sum;
}

absl::Status Run(const ExactProblem& /*problem*/, const System<Integer>& system,
                 const PointSet<Integer>& points, int64_t s,
                 const Context& context, Results values) {
  for (size_t j = 0; j < system.size(); ++j) {
    MME_ASSIGN_OR_RETURN(std::vector<Integer> column,
                         EvaluateIntegers(system[j], points, s, context));
    for (size_t i = 0; i < column.size(); ++i) {
      mpz_swap(values.numerator(i * system.size() + j, 0), Gmp(column[i]));
    }
  }
  return absl::OkStatus();
}

constexpr struct {
  Real operator()(const Rational& q) const { return q; }
  Complex<Real> operator()(const GaussianRational& z) const {
    return {z.real, z.imag};
  }
} kToOracle;

// Algorithm 7.
template <typename Number>
absl::StatusOr<Cost> CostOf(const System<Number>& system,
                            const PointSet<Number>& points, int64_t s,
                            const Context& context) {
  const auto oracles = points.Map(kToOracle);
  MME_ASSIGN_OR_RETURN(
      Cost cost, ApproximateMethod()
                     .bind({}, RealSystem(system.Map(kToOracle)))
                     ->Estimate({RealPoints(oracles), 2 * s + 1}, context));
  const double bits = 2 * static_cast<double>(s);
  cost.seconds += static_cast<double>(points.size()) *
                  static_cast<double>(system.size() * kParts<Number>) *
                  LowestTermsSeconds(bits, bits);
  cost.detail = absl::StrCat("t = ", 2 * s + 1, ", ", cost.detail);
  return cost;
}

template <typename Number>
absl::Status Run(const ExactProblem& problem, const System<Number>& system,
                 const PointSet<Number>& points, int64_t s,
                 const Context& context, Results values) {
  // Line 1.
  constexpr size_t kEach = kParts<Number>;
  std::vector<Dyadic> near(values.view().size() * kEach);
  const auto oracles = points.Map(kToOracle);
  const auto keep = [&](size_t value, absl::Span<const DyadicView> parts) {
    for (size_t part = 0; part < kEach; ++part) {
      mpz_set(Gmp(near[value * kEach + part].mantissa), parts[part].mantissa);
      near[value * kEach + part].exponent = parts[part].exponent;
    }
  };
  MME_RETURN_IF_ERROR(
      ApproximateMethod()
          .bind({}, RealSystem(system.Map(kToOracle)))
          ->Evaluate({RealPoints(oracles), 2 * s + 1}, context, keep));

  // Lines 2 and 3. The exponents are negative.
  return context.ParallelFor(near.size(), 16, [&](size_t begin, size_t end) {
    for (size_t k = begin; k < end; ++k) {
      const absl::StatusOr<Rational> value = ReconstructFromApproximation(
          near[k].mantissa, Integer(1) << -near[k].exponent, s);
      if (s != problem.output_bits()) MME_RETURN_IF_ERROR(value.status());
      StorePromised(problem, value, values, k / kEach, k % kEach);
    }
    return absl::OkStatus();
  });
}

template <typename Number>
class ExactEngine final : public base_internal::Engine<Exact<Number>> {
 public:
  using Points = base_internal::Batch<Number>;

  ExactEngine(const Exact<Number>& domain, const System<Number>& system)
      : system_(system),
        problem_(system, domain.output_bits),
        images_(problem_, "auto") {}

  absl::StatusOr<Cost> Estimate(const Points& points,
                                const Context& context) const override {
    const ExactPoints view = ViewOf(points);
    MME_ASSIGN_OR_RETURN(const auto survey, problem_.SurveyOf(view, context));
    MME_RETURN_IF_ERROR(CheckLength(*survey, LengthLimit(problem_)));
    const int64_t s = BoundFor(*survey);
    const PointSet<Number>& set = points;
    MME_ASSIGN_OR_RETURN(Cost cost, CostOf(system_, set, s, context));
    if (s < survey->bits) {
      MME_ASSIGN_OR_RETURN(
          const Cost check,
          VerificationCost(problem_, images_,
                           {view, *survey, WholeBatch(*survey)}, context));
      cost.seconds += check.seconds;
      cost.bytes = std::max(cost.bytes, check.bytes);
    }
    cost.bytes += static_cast<double>(points.size()) *
                  static_cast<double>(system_.size()) * 2 *
                  DigitBytes(view.coordinates, static_cast<double>(s));
    return cost;
  }

  absl::Status Evaluate(const Points& points, const Context& context,
                        absl::Span<Number> values) const override {
    const ExactPoints view = ViewOf(points);
    MME_ASSIGN_OR_RETURN(const auto survey, problem_.SurveyOf(view, context));
    problem_.Forget();
    const int64_t s = BoundFor(*survey);
    const PointSet<Number>& set = points;
    const Results results(values);
    MME_RETURN_IF_ERROR(Run(problem_, system_, set, s, context, results));
    if (s < survey->bits) {
      MME_RETURN_IF_ERROR(Verify(problem_, images_,
                                 {view, *survey, WholeBatch(*survey)}, context,
                                 results));
    }
    return CheckPromise(problem_, results.view());
  }

 private:
  int64_t BoundFor(const Survey& survey) const {
    const auto proven = static_cast<int64_t>(std::ceil(survey.bits));
    const int64_t promise = problem_.output_bits();
    return promise > 0 ? std::min(promise, proven) : proven;
  }

  System<Number> system_;
  ExactProblem problem_;
  Images images_;
};

}  // namespace

template <typename Number>
base_internal::Method<Exact<Number>> ExactMethod() {
  return {.name = "ghhks",
          .flags = {.automatic = false, .systems = true},
          .bind = base_internal::kBind<ExactEngine<Number>>};
}

template base_internal::Method<Integers> ExactMethod();
template base_internal::Method<Rationals> ExactMethod();
template base_internal::Method<GaussianRationals> ExactMethod();

}  // namespace mme::numeric_internal::ghhks
