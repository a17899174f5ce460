// docs/error-bounds.md proves the bound, under "Powers of one point".

#include "numeric/reals/powers.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "base/internal/context.h"
#include "base/internal/messages.h"
#include "base/internal/status_macros.h"
#include "base/number.h"
#include "base/point_set.h"
#include "numeric/fixed/convert.h"
#include "numeric/fixed/floating.h"
#include "numeric/fixed/inputs.h"
#include "numeric/fixed/scaling.h"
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

template <typename Number>
absl::StatusOr<PointList> ListAs(const RealSystem& system,
                                 const RealPoints& powers, int64_t bits,
                                 const Context& context) {
  using Coordinate = decltype(ToCoordinate(Number()));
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
  return PointList(*PointSet<Coordinate>::List(powers.variables(),
                                               powers.size(), std::move(list)));
}

}  // namespace

absl::StatusOr<PointList> ListPowers(const RealSystem& system,
                                     const RealPoints& powers, int64_t bits,
                                     const Context& context) {
  return powers.parts() == 1
             ? ListAs<Dyadic>(system, powers, bits, context)
             : ListAs<Complex<Dyadic>>(system, powers, bits, context);
}

}  // namespace mme::numeric_internal
