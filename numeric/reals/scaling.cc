#include "numeric/reals/scaling.h"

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
#include "base/internal/context.h"
#include "base/internal/messages.h"
#include "base/internal/status_macros.h"
#include "base/support.h"
#include "numeric/reals/inputs.h"
#include "numeric/reals/size_classes.h"
#include "oracles/real.h"

namespace mme::numeric_internal {
namespace {

// Past this many bits, a look at every term costs little beside the job.
constexpr double kScannedGrowth = 4096;

// A scale a little above 2^log2_size.
Scale ScaleOf(double log2_size) {
  const double whole = std::floor(log2_size);
  const auto exponent = -static_cast<int64_t>(whole);
  if (whole == log2_size) return {1, exponent, log2_size};
  // The multiplier is 4 to 13 below its exact value, which passes 2^52.
  const double reciprocal = std::exp2(whole - log2_size) * 0x1p53;
  return {static_cast<uint64_t>(reciprocal) - 8, exponent - 53,
          log2_size + 0x1p-47 * (1 + std::abs(log2_size))};
}

// Turns classes into groups with scales.
class Grouper {
 public:
  Grouper(const RealSystem& system, const RealPoints& points, int64_t bits,
          double log2_coefficient)
      : system_(system),
        points_(points),
        degrees_(system.shape().degrees()),
        bits_(static_cast<double>(bits)),
        log2_coefficient_(log2_coefficient),
        slack_(kBoxSlack / system.TotalDegree()) {}

  // Joins each box to the one before it if they are cheaper together.
  std::vector<SizeClass> Merge(std::vector<SizeClass> boxes,
                               GroupSeconds seconds) const {
    const auto cost = [&](const SizeClass& box) {
      return seconds(box.size, std::clamp(PrecisionOf(box.log2_sizes), 0.0,
                                          2 * kMaxPrecision));
    };
    std::vector<SizeClass> merged;
    for (SizeClass& box : boxes) {
      if (!merged.empty()) {
        SizeClass& last = merged.back();
        SizeClass both{last.log2_sizes, last.size + box.size, {}, last.witness};
        both.Cover(box.log2_sizes);
        if (PrecisionOf(both.log2_sizes) < kMaxPrecision &&
            cost(both) <= cost(last) + cost(box)) {
          if (both.size < points_.size()) {
            both.members.resize(both.size);
            std::ranges::merge(last.members, box.members, both.members.begin());
          }
          last = std::move(both);
          continue;
        }
      }
      merged.push_back(std::move(box));
    }
    return merged;
  }

  absl::StatusOr<PointGroup> GroupOf(SizeClass box) const {
    PointGroup group{.size = box.size,
                     .members = {},
                     .scales = {},
                     .log2_largest_term = ChooseSizes(box.log2_sizes)};
    if (box.size < points_.size()) group.members = std::move(box.members);
    const double precision = bits_ + group.log2_largest_term;
    if (precision > kMaxPrecision)
      return TooManyBitsAt(points_, box.witness, precision);

    // Rounding each size up to a step wastes at most this many bits.
    const double waste = std::max(4.0, precision / 32);
    const double step = std::exp2(
        std::min(0.0, std::floor(std::log2(waste / system_.TotalDegree()))));
    group.scales.reserve(degrees_.size());
    for (double size : box.log2_sizes) {
      group.scales.push_back(ScaleOf(std::ceil(size / step) * step));
    }
    return group;
  }

 private:
  double PrecisionOf(absl::Span<const double> sizes) const {
    return bits_ + log2_coefficient_ + system_.Log2Growth(sizes);
  }

  // Turns the sizes of a box into those of its scales, and returns a bound on
  // the largest term. Scales below 1 are kept only where they save much.
  double ChooseSizes(std::vector<double>& sizes) const {
    std::vector<double> shrunk(sizes.size(), 0);
    double shrinkage = 0;
    for (size_t v = 0; v < sizes.size(); ++v) {
      if (degrees_[v] == 0 || (sizes[v] > 0 && sizes[v] <= slack_)) {
        sizes[v] = 0;
      }
      shrunk[v] = std::max(sizes[v], LeastSize(v, sizes[v] == -kInfinity));
      sizes[v] = std::max(sizes[v], 0.0);
      shrinkage += (sizes[v] - shrunk[v]) * static_cast<double>(degrees_[v]);
    }
    const double growth = system_.Log2Growth(sizes);
    const double plain = growth > kScannedGrowth
                             ? system_.Log2LargestTerm(sizes)
                             : log2_coefficient_ + growth;
    const double saving = std::max(64.0, (bits_ + plain) / 4);
    if (bits_ + plain < 2 * saving || shrinkage < saving ||
        Log2FirstTerm(shrunk) > plain - saving) {
      return plain;
    }
    const double largest = system_.Log2LargestTerm(shrunk);
    if (largest > plain - saving) return plain;
    sizes = std::move(shrunk);
    return largest;
  }

  // Keeps the scaled terms within kMaxLog2Size. A variable that is not always
  // zero must also stay within its oracles' reach.
  double LeastSize(size_t variable, bool is_zero) const {
    const double least = -kMaxLog2Size / static_cast<double>(degrees_.size()) /
                         std::max(1.0, static_cast<double>(degrees_[variable]));
    return is_zero ? least : std::max(least, -kMaxPrecision / 2);
  }

  // At small points the first term is most often the largest.
  double Log2FirstTerm(absl::Span<const double> sizes) const {
    if (system_.support(0).terms() == 0) return -kInfinity;
    std::vector<Power> scratch;
    return system_.Log2Term(0, 0, system_.support(0).MonomialOf(0, scratch),
                            sizes);
  }

  const RealSystem& system_;
  const RealPoints& points_;
  absl::Span<const uint64_t> degrees_;
  double bits_;
  double log2_coefficient_;
  double slack_;
};

}  // namespace

int64_t SumBitsOf(double terms) {
  return static_cast<int64_t>(std::ceil(std::log2(terms)));
}

absl::Status TooManyBitsAt(const RealPoints& points, size_t point,
                           double bits) {
  return AtPoint(points.NumberOf(point),
                 absl::ResourceExhaustedError(
                     absl::StrCat("its terms would need ", bits,
                                  " bits, and the limit is ", kMaxRealBits)));
}

absl::StatusOr<std::vector<PointGroup>> GroupBySize(
    const RealSystem& system, const RealPoints& points, int64_t bits,
    const base_internal::Context& context, GroupSeconds seconds) {
  MME_ASSIGN_OR_RETURN(const double log2_coefficient,
                       system.Log2LargestCoefficient());
  if (log2_coefficient > kMaxLog2Size) {
    return absl::ResourceExhaustedError(absl::StrCat(
        "a coefficient has ", log2_coefficient, " bits, which is too many"));
  }
  MME_ASSIGN_OR_RETURN(
      std::vector<SizeClass> boxes,
      ClassifyBySize(system, points,
                     static_cast<double>(bits) + log2_coefficient, context));
  const Grouper grouper(system, points, bits, log2_coefficient);
  std::vector<PointGroup> groups;
  for (SizeClass& box : grouper.Merge(std::move(boxes), seconds)) {
    MME_ASSIGN_OR_RETURN(groups.emplace_back(),
                         grouper.GroupOf(std::move(box)));
  }
  return groups;
}

absl::StatusOr<int64_t> TermExponent(const RealSystem& system,
                                     absl::Span<const Scale> scales,
                                     int64_t bits) {
  MME_ASSIGN_OR_RETURN(double largest, system.Log2LargestCoefficient());
  if (!std::ranges::all_of(scales, &Scale::is_one)) {
    std::vector<double> sizes;
    sizes.reserve(scales.size());
    for (const Scale& scale : scales) sizes.push_back(scale.log2_bound);
    largest = system.Log2LargestTerm(sizes);
  }
  const double bounded = std::max(largest, -4 * kMaxLog2Size);
  return std::max(static_cast<int64_t>(std::ceil(bounded)), -bits - 128);
}

absl::StatusOr<std::vector<double>> SamplePrecisions(const RealSystem& system,
                                                     const RealPoints& points,
                                                     int64_t bits) {
  MME_ASSIGN_OR_RETURN(const double log2_coefficient,
                       system.Log2LargestCoefficient());
  std::vector<double> precisions(std::min<size_t>(points.size(), 16));
  std::vector<double> sizes;
  for (size_t i = 0; i < precisions.size(); ++i) {
    const size_t stride = points.size() / precisions.size();
    const size_t point = i * stride + (i * 0x9e3779b9 + stride / 2) % stride;
    MME_RETURN_IF_ERROR(points.Log2Bounds(point, sizes));
    double precision =
        static_cast<double>(bits) + log2_coefficient + system.Log2Growth(sizes);
    if (precision > kScannedGrowth) {
      precision = static_cast<double>(bits) + system.Log2LargestTerm(sizes);
    }
    if (precision > kMaxPrecision) {
      return TooManyBitsAt(points, point, precision);
    }
    precisions[i] = std::max(0.0, precision);
  }
  return precisions;
}

}  // namespace mme::numeric_internal
