// docs/internals/error-bounds.md proves the bound, under "Powers of one point".

#include "numeric/reals/powers.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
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
#include "base/point_set.h"
#include "numeric/reals/convert.h"
#include "numeric/reals/engine.h"
#include "numeric/reals/floating.h"
#include "numeric/reals/inputs.h"
#include "numeric/reals/scaling.h"
#include "oracles/real.h"

namespace mme::numeric_internal {
namespace {

using base_internal::Context;

// The points that share one precision and one running product.
constexpr size_t kBlockPoints = 128;

Real ToCoordinate(const Dyadic& x) { return x; }
Complex<Real> ToCoordinate(const Complex<Dyadic>& z) {
  return {z.real, z.imag};
}

uint64_t ExponentOf(const RealPoints& powers, size_t point) {
  return powers.layout().first_power() + powers.NumberOf(point);
}

// The accuracy of the base and of each product, for the points in [begin, end).
// Sizes are monotone in the exponent, so the two ends bound them.
absl::StatusOr<int64_t> AccuracyFor(const RealSystem& system,
                                    const RealPoints& powers, size_t begin,
                                    size_t end, int64_t bits) {
  MME_ASSIGN_OR_RETURN(const double log2_coefficient,
                       system.Log2LargestCoefficient());
  double precision = 0;
  std::vector<double> sizes;
  for (const size_t point : {begin, end - 1}) {
    MME_RETURN_IF_ERROR(powers.Log2Bounds(point, sizes));
    const double growth = system.Log2Growth(sizes);
    double needed = static_cast<double>(bits) + log2_coefficient + growth;
    if (needed > 1024) {
      needed = static_cast<double>(bits) + system.Log2LargestTerm(sizes);
    }
    if (needed > kMaxPrecision || growth > kMaxLog2Size) {
      return TooManyBitsAt(powers, point, std::max(needed, growth));
    }
    precision = std::max(precision, needed);
  }
  const auto exponent = static_cast<double>(ExponentOf(powers, end - 1));
  return static_cast<int64_t>(std::ceil(
      precision + 3 +
      std::log2(system.MostTerms() * system.TotalDegree() * (exponent + 1))));
}

// Sets one variable of the points in [begin, end) of `list`.
template <typename Number, typename Coordinate>
absl::Status ListVariable(const RealPoints& powers, size_t variable,
                          size_t begin, size_t end, int64_t accuracy,
                          std::vector<Coordinate>& list) {
  Number base;
  bool capped = false;
  MME_RETURN_IF_ERROR(ToFloating(powers.stored(), variable,
                                 powers.stored().Log2Bound(variable), accuracy,
                                 base, capped));
  if (capped) {
    return absl::ResourceExhaustedError("the base of the powers is too small");
  }
  Floating floating(accuracy);
  Number power;
  Number scratch;
  PartOf(power, 0).mantissa = 1;
  uint64_t reached = 0;
  for (size_t point = begin; point < end; ++point) {
    const uint64_t exponent = ExponentOf(powers, point);
    floating.MultiplyByPower(power, base, exponent - reached, scratch);
    reached = exponent;
    list[point * powers.variables() + variable] = ToCoordinate(power);
  }
  return absl::OkStatus();
}

// Dyadic points at which the system is within 2^-bits of its values at
// `powers`.
template <typename Number, typename Coordinate>
absl::StatusOr<PointSet<Coordinate>> ListPowers(const RealSystem& system,
                                                const RealPoints& powers,
                                                int64_t bits,
                                                const Context& context) {
  const size_t numbers = powers.variables() * powers.parts();
  std::vector<int64_t> accuracies;
  double bytes = 0;
  for (size_t begin = 0; begin < powers.size(); begin += kBlockPoints) {
    MME_RETURN_IF_ERROR(context.Poll());
    const size_t end = std::min(powers.size(), begin + kBlockPoints);
    MME_ASSIGN_OR_RETURN(accuracies.emplace_back(),
                         AccuracyFor(system, powers, begin, end, bits));
    bytes += static_cast<double>((end - begin) * numbers) *
             (112 + static_cast<double>(accuracies.back()) / 8);
  }
  MME_RETURN_IF_ERROR(context.CheckMemory(bytes, "listing the points"));

  std::vector<Coordinate> list(powers.size() * powers.variables());
  MME_RETURN_IF_ERROR(context.Step("auto").ParallelFor(
      powers.size(), kBlockPoints, [&](size_t begin, size_t end) {
        for (size_t v = 0; v < powers.variables(); ++v) {
          if (system.shape().degrees()[v] == 0) continue;
          const absl::Status status = ListVariable<Number>(
              powers, v, begin, end, accuracies[begin / kBlockPoints], list);
          if (!status.ok()) return AtPoint(powers.NumberOf(begin), status);
        }
        return absl::OkStatus();
      }));
  return PointSet<Coordinate>::List(powers.variables(), powers.size(),
                                    std::move(list));
}

// Half of the error goes to rounding the points.
class PowersEngine final : public RealEngine {
 public:
  PowersEngine(RealSystem system, std::unique_ptr<RealEngine> engine)
      : system_(std::move(system)), engine_(std::move(engine)) {}

  absl::StatusOr<Cost> Estimate(const RealBatch& points,
                                const Context& context) const override {
    return engine_->Estimate({points, points.bits + ArePowers(points)},
                             context);
  }

  absl::Status Evaluate(const RealBatch& points, const Context& context,
                        ValueSink sink) const override {
    if (!ArePowers(points)) return engine_->Evaluate(points, context, sink);
    return points.parts() == 1
               ? OnList<Dyadic, Real>(points, context, sink)
               : OnList<Complex<Dyadic>, Complex<Real>>(points, context, sink);
  }

 private:
  static bool ArePowers(const RealPoints& points) {
    return points.layout().kind() == PointKind::kPowers;
  }

  template <typename Number, typename Coordinate>
  absl::Status OnList(const RealBatch& powers, const Context& context,
                      ValueSink sink) const {
    const int64_t bits = powers.bits + 1;
    const auto list =
        ListPowers<Number, Coordinate>(system_, powers, bits, context);
    MME_RETURN_IF_ERROR(list.status());
    const absl::Status status =
        engine_->Evaluate({RealPoints(*list), bits}, context, sink);
    const std::optional<PointFault> fault = GetPointFault(status);
    return fault ? AtPoint(powers.NumberOf(fault->point), status) : status;
  }

  RealSystem system_;
  std::unique_ptr<RealEngine> engine_;
};

}  // namespace

RealMethod WithPowers(RealMethod method) {
  method.bind = [bind = std::move(method.bind)](Absolute domain,
                                                const RealSystem& system) {
    return std::make_unique<PowersEngine>(system, bind(domain, system));
  };
  return method;
}

}  // namespace mme::numeric_internal
