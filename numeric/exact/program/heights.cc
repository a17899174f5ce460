#include "numeric/exact/program/heights.h"

#include <gmp.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "base/internal/context.h"
#include "base/internal/status_macros.h"
#include "base/number.h"
#include "base/point_set.h"
#include "numeric/exact/cleared_point.h"
#include "numeric/exact/numbers.h"

namespace mme::numeric_internal {
namespace {

// The largest sizes among the coordinates that it has seen.
class HeightMeter {
 public:
  HeightMeter(const Numbers& coordinates, size_t variables)
      : coordinates_(coordinates), maxima_(variables) {}

  void Include(size_t variable, size_t i) {
    Maxima& most = maxima_[variable];
    const mpz_srcptr q = coordinates_.CommonDenominator(i, scratch_);
    const double height = Height(coordinates_, i, q);
    const double below = IsOne(q) ? 0 : Log2(q);
    most = {std::max(most.height, height), std::max(most.denominator, below),
            std::max(most.magnitude, height - below)};
    if (below == 0 || multiple_.is_zero() ||
        mpz_divisible_p(Gmp(multiple_), q) != 0) {
      return;
    }
    mpz_lcm(Gmp(multiple_), Gmp(multiple_), q);
    longest_ = std::max(longest_, below);
    if (Log2(multiple_) > longest_ + kSpareBits) multiple_ = 0;
  }

  // For the coordinates raised to `power`. Denominators are shared where their
  // common multiple is short, as that of decimals is.
  Heights Result(double power = 1) const {
    double sum = 0;
    for (const Maxima& most : maxima_) sum += most.denominator;
    const double common = multiple_.is_zero() ? sum : Log2(multiple_);
    Heights heights = {.coordinates = {}, .shared = 2 * common < sum};
    for (const Maxima& most : maxima_) {
      const bool raised = heights.shared && most.denominator > 0;
      heights.coordinates.push_back(
          {power * (raised ? most.magnitude + common : most.height),
           power * (raised ? common : most.denominator)});
    }
    return heights;
  }

 private:
  // A common multiple that is this much longer than its factors is given up.
  static constexpr double kSpareBits = 32;

  struct Maxima {
    double height = 0;
    double denominator = 0;
    double magnitude = 0;
  };

  const Numbers& coordinates_;
  std::vector<Maxima> maxima_;
  Integer multiple_ = 1;  // Of all denominators, or 0.
  double longest_ = 0;
  Integer scratch_;
};

// One class to a doubling of the bits of `count` numbers from `first` on.
size_t ClassOf(const Numbers& numbers, size_t first, size_t count) {
  uint64_t bits = 0;
  for (size_t i = first; i < first + count; ++i) {
    for (size_t part = 0; part < numbers.parts(); ++part) {
      bits += BitLength(numbers.numerator(i, part)) +
              BitLength(numbers.denominator(i, part));
    }
  }
  return std::bit_width(bits);
}

}  // namespace

Heights HeightsOf(const ExactPoints& points) {
  const PointLayout& layout = points.layout;
  HeightMeter meter(points.coordinates, layout.variables());
  for (size_t i = 0; i < layout.stored(); ++i) {
    meter.Include(layout.VariableOf(i), i);
  }
  if (layout.kind() != PointKind::kPowers) return meter.Result();
  return meter.Result(static_cast<double>(layout.first_power()) +
                      static_cast<double>(layout.size()) - 1);
}

Heights HeightsOf(const ExactPoints& points, size_t point) {
  std::vector<size_t> indices;
  points.Locate(point, indices);
  HeightMeter meter(points.coordinates, indices.size());
  for (size_t v = 0; v < indices.size(); ++v) meter.Include(v, indices[v]);
  return meter.Result();
}

absl::StatusOr<std::vector<HeightGroup>> GroupByHeight(
    const ExactPoints& points, const base_internal::Context& context) {
  const size_t variables = points.layout.variables();
  std::vector<HeightGroup> groups;
  std::vector<HeightMeter> meters;
  std::array<size_t, 65> number_of = {};  // By class, counted from 1.
  for (size_t point = 0; point < points.layout.size(); ++point) {
    if (point % 4096 == 4095) MME_RETURN_IF_ERROR(context.Poll());
    const size_t first = point * variables;
    size_t& number = number_of[ClassOf(points.coordinates, first, variables)];
    if (number == 0) {
      groups.emplace_back();
      meters.emplace_back(points.coordinates, variables);
      number = groups.size();
    }
    groups[number - 1].points.push_back(point);
    for (size_t v = 0; v < variables; ++v) {
      meters[number - 1].Include(v, first + v);
    }
  }
  for (size_t k = 0; k < groups.size(); ++k) {
    groups[k].heights = meters[k].Result();
  }
  return groups;
}

}  // namespace mme::numeric_internal
