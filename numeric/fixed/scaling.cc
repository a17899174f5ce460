#include "numeric/fixed/scaling.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/types/span.h"
#include "base/errors.h"
#include "base/internal/status_macros.h"
#include "base/point_set.h"
#include "base/support.h"
#include "numeric/fixed/inputs.h"
#include "oracles/real.h"

namespace mme::numeric_internal {
namespace {

// Past this many bits, a look at every term costs little beside the job.
constexpr double kScannedGrowth = 4096;

// Some of the points, and the least box around them.
struct Box {
  std::vector<double> log2_sizes;
  size_t size = 0;
  std::vector<size_t> members;
  size_t witness = 0;  // A point to blame.

  void Cover(absl::Span<const double> sizes) {
    log2_sizes.resize(sizes.size(), -kInfinity);
    for (size_t v = 0; v < sizes.size(); ++v) {
      log2_sizes[v] = std::max(log2_sizes[v], sizes[v]);
    }
  }
};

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

  // The points by the precision that they need, the highest first, and then by
  // the variable that makes them large.
  absl::StatusOr<std::vector<Box>> Classify() const {
    std::map<std::pair<int, size_t>, Box> outside;
    Box inside;
    std::vector<double> squares(degrees_.size(), 0);
    std::vector<double> sizes(degrees_.size());
    for (size_t point = 0; point < points_.size(); ++point) {
      if (IsQuicklyInside(point, sizes)) {
        for (size_t v = 0; v < sizes.size(); ++v) {
          squares[v] = std::max(squares[v], sizes[v]);
        }
        ++inside.size;
        continue;
      }
      MME_ASSIGN_OR_RETURN(const std::optional<size_t> variable,
                           Measure(point, sizes));
      Box& box = variable ? outside[{-LevelOf(sizes), *variable}] : inside;
      box.Cover(sizes);
      box.witness = point;
      ++box.size;
      if (variable) box.members.push_back(point);
    }
    for (size_t v = 0; v < sizes.size(); ++v) {
      sizes[v] = std::min(slack_, std::log2(squares[v]) / 2 + 0x1p-40);
    }
    inside.Cover(sizes);

    std::vector<Box> boxes;
    for (auto& [key, box] : outside) boxes.push_back(std::move(box));
    if (inside.size == 0) return boxes;
    if (!boxes.empty()) inside.members = PointsNotIn(boxes);
    boxes.push_back(std::move(inside));
    return boxes;
  }

  // Joins each box to the one before it if they are cheaper together.
  std::vector<Box> Merge(std::vector<Box> boxes, GroupSeconds seconds) const {
    const auto cost = [&](const Box& box) {
      return seconds(box.size, std::clamp(PrecisionOf(box.log2_sizes), 0.0,
                                          2 * kMaxPrecision));
    };
    std::vector<Box> merged;
    for (Box& box : boxes) {
      if (!merged.empty()) {
        Box& last = merged.back();
        Box both{last.log2_sizes, last.size + box.size, {}, last.witness};
        both.Cover(box.log2_sizes);
        if (PrecisionOf(both.log2_sizes) < kMaxPrecision &&
            cost(both) <= cost(last) + cost(box)) {
          both.members = std::move(last.members);
          both.members.insert(both.members.end(), box.members.begin(),
                              box.members.end());
          last = std::move(both);
          continue;
        }
      }
      merged.push_back(std::move(box));
    }
    return merged;
  }

  absl::StatusOr<PointGroup> GroupOf(Box box) const {
    PointGroup group{.size = box.size,
                     .members = {},
                     .scales = {},
                     .log2_largest_term = ChooseSizes(box.log2_sizes)};
    if (box.size < points_.size()) {
      group.members = std::move(box.members);
      std::ranges::sort(group.members);
    }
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
  // If so, sets `squares` to those of the coordinates.
  bool IsQuicklyInside(size_t point, std::vector<double>& squares) const {
    if (points_.layout().kind() == PointKind::kPowers) return false;
    for (size_t v = 0; v < squares.size(); ++v) {
      const double square =
          points_.stored().QuickSquare(points_.IndexOf(point, v));
      // 2^(2 slack) > 1 + slack.
      if (square * (1 + 0x1p-46) > 1 + slack_) return false;
      squares[v] = square;
    }
    return true;
  }

  // Sets `sizes`, and returns the variable that adds most to the monomials, or
  // nothing for a point that needs no scaling.
  absl::StatusOr<std::optional<size_t>> Measure(
      size_t point, std::vector<double>& sizes) const {
    std::optional<size_t> largest;
    double most = 0;
    for (size_t v = 0; v < sizes.size(); ++v) {
      MME_ASSIGN_OR_RETURN(sizes[v], points_.Log2Bound(point, v));
      const double growth = sizes[v] * static_cast<double>(degrees_[v]);
      if (sizes[v] > slack_ && growth > most) {
        largest = v;
        most = growth;
      }
    }
    if (most * static_cast<double>(sizes.size()) > kMaxLog2Size) {
      return TooManyBitsAt(points_, point, most);
    }
    return largest;
  }

  double PrecisionOf(absl::Span<const double> sizes) const {
    return bits_ + log2_coefficient_ + system_.Log2Growth(sizes);
  }

  // Three levels to each doubling of the precision.
  int LevelOf(absl::Span<const double> sizes) const {
    return static_cast<int>(3 *
                            std::log2(64 + std::max(0.0, PrecisionOf(sizes))));
  }

  std::vector<size_t> PointsNotIn(absl::Span<const Box> boxes) const {
    std::vector<bool> taken(points_.size());
    for (const Box& box : boxes) {
      for (size_t point : box.members) taken[point] = true;
    }
    std::vector<size_t> rest;
    for (size_t point = 0; point < taken.size(); ++point) {
      if (!taken[point]) rest.push_back(point);
    }
    return rest;
  }

  // Turns the sizes of a box into those of its scales, and returns a bound on
  // the largest term. Scales below 1 are kept only where they save much.
  double ChooseSizes(std::vector<double>& sizes) const {
    const double least =
        -std::min(kMaxPrecision / 2, kMaxLog2Size / system_.TotalDegree());
    std::vector<double> shrunk(sizes.size(), 0);
    double shrinkage = 0;
    for (size_t v = 0; v < sizes.size(); ++v) {
      if (degrees_[v] == 0 || (sizes[v] > 0 && sizes[v] <= slack_)) {
        sizes[v] = 0;
      }
      shrunk[v] = std::max(sizes[v], least);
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

absl::Status TooManyBitsAt(const RealPoints& points, size_t point,
                           double bits) {
  return AtPoint(points.NumberOf(point),
                 absl::ResourceExhaustedError(
                     absl::StrCat("its terms would need ", bits,
                                  " bits, and the limit is ", kMaxRealBits)));
}

absl::StatusOr<std::vector<PointGroup>> GroupBySize(const RealSystem& system,
                                                    const RealPoints& points,
                                                    int64_t bits,
                                                    GroupSeconds seconds) {
  MME_ASSIGN_OR_RETURN(const double log2_coefficient,
                       system.Log2LargestCoefficient());
  if (log2_coefficient > kMaxLog2Size) {
    return absl::ResourceExhaustedError(absl::StrCat(
        "a coefficient has ", log2_coefficient, " bits, which is too many"));
  }
  const Grouper grouper(system, points, bits, log2_coefficient);
  MME_ASSIGN_OR_RETURN(std::vector<Box> boxes, grouper.Classify());
  std::vector<PointGroup> groups;
  for (Box& box : grouper.Merge(std::move(boxes), seconds)) {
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
