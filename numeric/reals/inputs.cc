#include "numeric/reals/inputs.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <mutex>
#include <optional>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/types/span.h"
#include "base/internal/messages.h"
#include "base/internal/status_macros.h"
#include "base/number.h"
#include "base/point_set.h"
#include "base/support.h"
#include "oracles/real.h"

namespace mme::numeric_internal {
namespace {

// Covers the rounding of a few operations on doubles, log2 and exp2 included.
double RoundedUp(double x) { return x + 0x1p-50 * (1 + std::abs(x)); }

double GeneralLog2Bound(const Real& x) {
  const double bound = x.Log2Bound();
  if (bound < kInfinity) return bound;
  const absl::StatusOr<Integer> near = x.Approximate(0);
  return near.ok() ? static_cast<double>(BitLength(*near)) : kInfinity;
}

inline double CoarseBoundOfPart(const Real& x) {
  const std::optional<Real::Compact> compact = x.compact();
  if (!compact.has_value() || compact->radix != 2) return GeneralLog2Bound(x);
  if (compact->magnitude == 0) return -kInfinity;
  return static_cast<double>(compact->exponent + int64_t{64} -
                             std::countl_zero(compact->magnitude));
}

// A degree near 2^63 magnifies the least excess over 1, so a bound just above 0
// gets a closer look.
double CloseGeneralBound(const Real& x) {
  constexpr int64_t kCloserBits = 256;
  const double bound = GeneralLog2Bound(x);
  if (bound <= 0 || bound > 0x1p-20) return bound;
  const absl::StatusOr<Integer> near = x.Approximate(kCloserBits);
  return near.ok() && BitLength(*near) <= kCloserBits ? 0 : bound;
}

// Exact for powers of two, so that 1 stays 1 under any exponent.
double CloseBoundOfPart(const Real& x) {
  const std::optional<Real::Compact> compact = x.compact();
  if (!compact.has_value() || compact->radix != 2) return CloseGeneralBound(x);
  if (compact->magnitude == 0) return -kInfinity;
  const double top = CoarseBoundOfPart(x);
  if (std::has_single_bit(compact->magnitude)) return top - 1;
  const uint64_t leading = compact->magnitude
                           << std::countl_zero(compact->magnitude);
  return std::min(
      top, RoundedUp(top + std::log2(static_cast<double>(leading) * 0x1p-64)));
}

// Whether x is an inline dyadic below 2^bits in size, which is much quicker to
// see than its bound.
bool IsPlainlyBelow(const Real& x, int64_t bits) {
  const std::optional<Real::Compact> compact = x.compact();
  if (!compact.has_value() || compact->radix != 2) return false;
  const int64_t room = bits - compact->exponent;
  return room >= 64 || (room >= 0 && compact->magnitude >> room == 0);
}

}  // namespace

double RealArray::Log2Bound(size_t index) const {
  const double real = CloseBoundOfPart(at(index, 0));
  if (parts_ == 1) return real;
  const double imag = CloseBoundOfPart(at(index, 1));
  const auto [small, large] = std::minmax(real, imag);
  if (small == -kInfinity || large == kInfinity) return large;
  return RoundedUp(large + std::log2(1 + std::exp2(2 * (small - large))) / 2);
}

double RealArray::CoarseLog2Bound(size_t index) const {
  const double real = CoarseBoundOfPart(at(index, 0));
  if (parts_ == 1) return real;
  return std::max(real, CoarseBoundOfPart(at(index, 1))) + 0.5;
}

double RealArray::ShortShare() const {
  double sampled = 0;
  double short_ones = 0;
  // An odd step meets every variable of most lists.
  for (size_t i = size_ / 32; i < size_; i += size_ / 16 | 1) {
    const std::optional<Real::Compact> compact = at(i, 0).compact();
    short_ones += compact.has_value() && compact->radix == 2 ? 1 : 0;
    ++sampled;
  }
  return sampled == 0 ? 1 : short_ones / sampled;
}

absl::Status RealArray::Fault(size_t index) const {
  absl::Status fault;
  for (size_t part = 0; part < parts_; ++part) {
    fault.Update(at(index, part).Approximate(0).status());
  }
  fault.Update(absl::InvalidArgumentError("its oracle failed"));
  return fault;
}

RealPoints RealPoints::Select(absl::Span<const size_t> chosen) const {
  RealPoints selection = *this;
  selection.size_ = chosen.size();
  selection.chosen_ = chosen.data();
  return selection;
}

size_t RealPoints::StructuredIndexOf(size_t number, size_t variable) const {
  if (layout_->kind() == PointKind::kPowers) return variable;
  const auto length = [&](size_t v) {
    return layout_->axis_start(v + 1) - layout_->axis_start(v);
  };
  for (size_t v = variable + 1; v < variables() && number > 0; ++v) {
    number /= length(v);
  }
  return layout_->axis_start(variable) + number % length(variable);
}

absl::StatusOr<double> RealPoints::Log2Bound(size_t point,
                                             size_t variable) const {
  const size_t index = IndexOf(point, variable);
  const double bound = stored_.Log2Bound(index);
  if (bound == kInfinity) return AtPoint(NumberOf(point), stored_.Fault(index));
  if (layout_->kind() != PointKind::kPowers) return bound;
  const uint64_t exponent = layout_->first_power() + NumberOf(point);
  if (exponent == 0 || bound == 0) return 0.0;
  const double scaled = bound * static_cast<double>(exponent);
  return scaled == -kInfinity ? scaled : RoundedUp(scaled);
}

absl::Status RealPoints::Log2Bounds(size_t point,
                                    std::vector<double>& bounds) const {
  bounds.resize(variables());
  for (size_t v = 0; v < bounds.size(); ++v) {
    MME_ASSIGN_OR_RETURN(bounds[v], Log2Bound(point, v));
  }
  return absl::OkStatus();
}

bool RealPoints::MayPass(double log2_size) const {
  if (layout_->kind() == PointKind::kPowers) return true;
  // 2^(2 x) > 1 + x, with room for the error of the squares.
  const double limit = (1 + log2_size) * (1 - 0x1p-46);
  for (size_t i = 0; i < stored_.size(); ++i) {
    if (stored_.QuickSquare(i) > limit && stored_.Log2Bound(i) > log2_size) {
      return true;
    }
  }
  return false;
}

void RealSystem::Measure() {
  for (const Support& support : shape().supports()) {
    data_->most_terms =
        std::max(data_->most_terms, static_cast<double>(support.terms()));
  }
  auto degree = static_cast<double>(shape().total_degree());
  if (shape().total_degree() == UINT64_MAX) {
    degree = 0;
    for (uint64_t d : shape().degrees()) degree += static_cast<double>(d);
  }
  if (degree >= 0x1p53) degree *= 1 + 0x1p-20;
  data_->total_degree = std::max(1.0, degree);
}

absl::StatusOr<double> RealSystem::Log2LargestCoefficient() const {
  const auto scan = [&]() -> absl::StatusOr<double> {
    constexpr double kFar = 0x1p40;  // Beyond every inline number's exponent.
    double largest = -kInfinity;
    // A number whose parts are below 2^part_bits has a bound within `largest`.
    auto part_bits = static_cast<int64_t>(-kFar);
    for (size_t j = 0; j < size(); ++j) {
      const RealArray array = coefficients(j);
      for (size_t term = 0; term < array.size(); ++term) {
        if (IsPlainlyBelow(array.at(term, 0), part_bits) &&
            (array.parts() == 1 ||
             IsPlainlyBelow(array.at(term, 1), part_bits))) {
          continue;
        }
        const double bound = array.CoarseLog2Bound(term);
        if (bound <= largest) continue;
        largest = bound;
        const double whole = std::floor(std::clamp(bound, -kFar, kFar));
        part_bits = static_cast<int64_t>(whole);
        if (array.parts() == 2 && whole + 0.5 > bound) --part_bits;
        if (bound < kInfinity) continue;
        return AtPlace(
            absl::StrCat("coefficient ", term + 1, " of polynomial ", j + 1),
            array.Fault(term));
      }
    }
    return largest;
  };
  std::call_once(data_->scanned, [&] { data_->log2_largest = scan(); });
  return data_->log2_largest;
}

double RealSystem::Log2Term(size_t j, size_t term, Monomial monomial,
                            absl::Span<const double> log2_sizes) const {
  double sum = coefficients(j).CoarseLog2Bound(term);
  double magnitude = std::abs(sum);
  for (const auto [variable, exponent] : monomial) {
    const double power = static_cast<double>(exponent) * log2_sizes[variable];
    sum += power;
    magnitude += std::abs(power);
  }
  if (sum == -kInfinity) return sum;
  return sum + 0x1p-51 * static_cast<double>(monomial.size()) * magnitude;
}

double RealSystem::Log2LargestTerm(size_t j,
                                   absl::Span<const double> log2_sizes) const {
  double largest = -kInfinity;
  support(j).ForEachTerm([&](size_t term, Monomial monomial) {
    largest = std::max(largest, Log2Term(j, term, monomial, log2_sizes));
  });
  return largest;
}

double RealSystem::Log2LargestTerm(absl::Span<const double> log2_sizes) const {
  double largest = -kInfinity;
  for (size_t j = 0; j < size(); ++j) {
    largest = std::max(largest, Log2LargestTerm(j, log2_sizes));
  }
  return largest;
}

double RealSystem::Log2Growth(absl::Span<const double> log2_sizes) const {
  const absl::Span<const uint64_t> degrees = shape().degrees();
  double sum = 0;
  double largest = 0;
  for (size_t v = 0; v < degrees.size(); ++v) {
    if (degrees[v] == 0 || log2_sizes[v] <= 0) continue;
    sum += static_cast<double>(degrees[v]) * log2_sizes[v];
    largest = std::max(largest, log2_sizes[v]);
  }
  const double rounding = 0x1p-51 * static_cast<double>(degrees.size());
  return std::min(sum, TotalDegree() * largest) * (1 + rounding);
}

}  // namespace mme::numeric_internal
