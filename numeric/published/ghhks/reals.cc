#include "numeric/published/ghhks/reals.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "base/errors.h"
#include "base/internal/context.h"
#include "base/internal/messages.h"
#include "base/internal/status_macros.h"
#include "base/number.h"
#include "base/plan.h"
#include "base/point_set.h"
#include "base/polynomial.h"
#include "base/support.h"
#include "numeric/published/ghhks/integers.h"
#include "numeric/published/ghhks/unit_box.h"
#include "numeric/reals/engine.h"
#include "numeric/reals/inputs.h"
#include "oracles/real.h"

namespace mme::numeric_internal::ghhks {
namespace {

using base_internal::Context;

// Whether a number is known to have a modulus of at most 1. A bound on its
// logarithm cannot show that for 1 itself, or for a fraction next to it.
bool IsInUnitDisc(const RealArray& numbers, size_t i) {
  const double bound = numbers.Log2Bound(i);
  if (bound <= 0 || bound > 0.01) return bound <= 0;
  Rational square = 0;
  for (size_t part = 0; part < numbers.parts(); ++part) {
    const absl::StatusOr<Rational> x = numbers.at(i, part).ToRational();
    if (!x.ok()) return false;
    square += *x * *x;
  }
  return square <= 1;
}

// For each variable, a whole e >= 0 with |x| <= 2^e at all the points.
absl::StatusOr<std::vector<double>> VariableScales(const RealPoints& points) {
  std::vector<double> scales(points.variables());
  for (size_t v = 0; v < scales.size(); ++v) {
    size_t step = 1;
    size_t begin = 0;
    size_t end = points.size();
    if (points.kind() == PointKind::kPowers) begin = end - 1;
    if (points.kind() == PointKind::kGrid) {  // One pass along the axis.
      const PointLayout& grid = points.layout();
      for (size_t u = 0; u <= v; ++u) {
        end = u == 0 ? end : step;
        step = end / (grid.axis_start(u + 1) - grid.axis_start(u));
      }
    }
    for (size_t i = begin; i < end; i += step) {
      MME_ASSIGN_OR_RETURN(const double bound, points.Log2Bound(i, v));
      if (bound > scales[v] &&
          !IsInUnitDisc(points.stored(), points.IndexOf(i, v))) {
        scales[v] = std::ceil(bound);
      }
    }
  }
  return scales;
}

double MonomialScale(Monomial monomial, const std::vector<double>& scales) {
  double sum = 0;
  for (const auto [variable, exponent] : monomial) {
    sum += scales[variable] * static_cast<double>(exponent);
  }
  return sum;
}

// numbers[i] * 2^exponent.
template <typename Oracle>
Oracle Scaled(const RealArray& numbers, size_t i, double exponent) {
  Oracle scaled;
  for (size_t part = 0; part < kParts<Oracle>; ++part) {
    Part(scaled, part) = numbers.at(i, part);
    if (exponent == 0) continue;
    Part(scaled, part) *= Real(Dyadic{1, static_cast<int64_t>(exponent)});
  }
  return scaled;
}

// With x_v = 2^scales[v] y_v, a polynomial is 2^scale g(y), where g and y are
// in the unit box (Remark 5.1). An error of 2^-(bits + scale) in g will do.
template <typename Oracle>
class Ghhks final : public RealEngine {
 public:
  explicit Ghhks(RealSystem system) : system_(std::move(system)) {}

  absl::StatusOr<Cost> Estimate(const RealBatch& points,
                                const Context& context) const override {
    MME_RETURN_IF_ERROR(system_.Log2LargestCoefficient().status());
    MME_ASSIGN_OR_RETURN(const std::vector<double> scales,
                         VariableScales(points));
    Cost sum;
    for (size_t j = 0; j < system_.size(); ++j) {
      MME_ASSIGN_OR_RETURN(
          Cost cost,
          UnitBoxCost(system_.support(j), kParts<Oracle>, points.size(),
                      Accuracy(points.bits, ScaleOf(j, scales)), context));
      sum.seconds += cost.seconds;
      if (cost.bytes < sum.bytes) continue;
      sum.bytes = cost.bytes;
      sum.detail = std::move(cost.detail);
    }
    return sum;
  }

  absl::Status Evaluate(const RealBatch& points, const Context& context,
                        ValueSink sink) const override {
    if (points.size() == 0) return absl::OkStatus();
    // A caller that refines its accuracy may not have asked for this one.
    MME_ASSIGN_OR_RETURN(const Cost cost, Estimate(points, context));
    MME_RETURN_IF_ERROR(context.CheckMemory(cost.bytes, "method ghhks"));
    MME_ASSIGN_OR_RETURN(const std::vector<double> scales,
                         VariableScales(points));
    const PointSet<Oracle> inside = ScaledPoints(points, scales);
    for (size_t j = 0; j < system_.size(); ++j) {
      const double scale = ScaleOf(j, scales);
      const auto t = static_cast<int64_t>(Accuracy(points.bits, scale));
      const auto values = EvaluateInUnitBox(ScaledPolynomial(j, scales, scale),
                                            inside, t, context);
      if (const std::optional<PointFault> at = GetPointFault(values.status())) {
        return AtPoint(points.NumberOf(at->point), values.status());
      }
      MME_RETURN_IF_ERROR(values.status());
      for (size_t i = 0; i < values->size(); ++i) {
        std::array<DyadicView, kParts<Oracle>> parts;
        for (size_t part = 0; part < parts.size(); ++part) {
          parts[part] = {Gmp(Part((*values)[i], part)),
                         static_cast<int64_t>(scale) - t};
        }
        sink(i * system_.size() + j, parts);
      }
    }
    return absl::OkStatus();
  }

 private:
  // The t of Algorithm 5. Complex numbers need one more bit.
  static double Accuracy(int64_t bits, double scale) {
    return std::max(1.0, static_cast<double>(bits) + scale) +
           (kParts<Oracle> - 1);
  }

  double ScaleOf(size_t j, const std::vector<double>& scales) const {
    const RealArray& coefficients = system_.coefficients(j);
    double scale = 0;
    system_.support(j).ForEachTerm([&](size_t term, Monomial monomial) {
      double size = std::ceil(coefficients.Log2Bound(term));
      if (size > 0 && IsInUnitDisc(coefficients, term)) size = 0;
      scale = std::max(scale, size + MonomialScale(monomial, scales));
    });
    return scale;
  }

  Polynomial<Oracle> ScaledPolynomial(size_t j,
                                      const std::vector<double>& scales,
                                      double scale) const {
    std::vector<Oracle> coefficients;
    system_.support(j).ForEachTerm([&](size_t term, Monomial monomial) {
      coefficients.push_back(Scaled<Oracle>(
          system_.coefficients(j), term,
          std::min(MonomialScale(monomial, scales), 0x1p62) - scale));
    });
    return *Polynomial<Oracle>::Create(system_.support(j),
                                       std::move(coefficients));
  }

  // A variable that does not occur is set to zero, whatever its size.
  PointSet<Oracle> ScaledPoints(const RealPoints& points,
                                const std::vector<double>& scales) const {
    std::vector<Oracle> coordinates(points.size() * scales.size());
    for (size_t k = 0; k < coordinates.size(); ++k) {
      const size_t v = k % scales.size();
      if (system_.shape().degrees()[v] == 0) continue;
      coordinates[k] = Scaled<Oracle>(
          points.stored(), points.IndexOf(k / scales.size(), v), -scales[v]);
    }
    return *PointSet<Oracle>::List(scales.size(), points.size(),
                                   std::move(coordinates));
  }

  RealSystem system_;
};

}  // namespace

RealMethod ApproximateMethod() {
  return {.name = "ghhks",
          .flags = {.automatic = false},
          .bind = kBindByParts<Ghhks<Real>, Ghhks<Complex<Real>>>};
}

}  // namespace mme::numeric_internal::ghhks
