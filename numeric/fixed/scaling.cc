#include "numeric/fixed/scaling.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <map>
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
  std::vector<double> squares;  // Of the points that log2_sizes still lacks.
  size_t size = 0;
  std::vector<size_t> members;
  size_t witness = 0;  // A point to blame.

  void Cover(absl::Span<const double> sizes) {
    log2_sizes.resize(sizes.size(), -kInfinity);
    for (size_t v = 0; v < sizes.size(); ++v) {
      log2_sizes[v] = std::max(log2_sizes[v], sizes[v]);
    }
  }

  void CoverSquares(absl::Span<const double> more) {
    if (squares.empty()) squares.resize(more.size(), 0);
    for (size_t v = 0; v < more.size(); ++v) {
      squares[v] = std::max(squares[v], more[v]);
    }
  }

  // Moves the squares into the sizes. None of them passes `most`.
  void Settle(double most) {
    for (double& x : squares) x = std::min(most, std::log2(x) / 2 + 0x1p-40);
    if (!squares.empty()) Cover(std::exchange(squares, {}));
  }
};

// log2 x within 0.01, and near 1 within 1%, for a normal x.
inline double RoughLog2(double x) {
  const auto bits = std::bit_cast<int64_t>(x);
  const double t =
      static_cast<double>(bits & ((int64_t{1} << 52) - 1)) * 0x1p-52;
  return static_cast<double>((bits >> 52) - 1023) +
         t * (1.4427 - t * (0.6391 - t * 0.1964));
}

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
    std::map<std::pair<int64_t, size_t>, Box> outside;
    Box inside;
    std::vector<double> sizes(degrees_.size());
    for (size_t point = 0; point < points_.size(); ++point) {
      const bool quick = ReadSquares(point, sizes);
      if (!quick) MME_RETURN_IF_ERROR(points_.Log2Bounds(point, sizes));
      const Growth growth = GrowthOf(sizes, quick);
      if (growth.sum > kMaxLog2Size) {
        return TooManyBitsAt(points_, point, growth.sum);
      }
      Box& box = growth.sum > 0 ? outside[{-LevelOf(growth), growth.variable}]
                                : inside;
      quick ? box.CoverSquares(sizes) : box.Cover(sizes);
      box.witness = point;
      ++box.size;
      if (&box != &inside) box.members.push_back(point);
    }
    inside.Settle(slack_);

    std::vector<Box> boxes;
    for (auto& [key, box] : outside) {
      box.Settle(kInfinity);
      boxes.push_back(std::move(box));
    }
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
        Box both{last.log2_sizes, {}, last.size + box.size, {}, last.witness};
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

  absl::StatusOr<PointGroup> GroupOf(Box box) const {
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
  // About how many bits a point's coordinates outside the unit box add to its
  // monomials. It only sorts the points.
  struct Growth {
    double sum = 0;       // Positive exactly if the point needs scaling.
    size_t variable = 0;  // The one that adds most.
  };

  // Sets `squares` to those of the coordinates, if that is quick and their
  // errors are far below the slack.
  bool ReadSquares(size_t point, std::vector<double>& squares) const {
    if (points_.layout().kind() == PointKind::kPowers || slack_ < 0x1p-36) {
      return false;
    }
    for (size_t v = 0; v < squares.size(); ++v) {
      squares[v] = points_.stored().QuickSquare(points_.IndexOf(point, v));
      if (squares[v] == kInfinity) return false;
    }
    return true;
  }

  Growth GrowthOf(absl::Span<const double> sizes, bool are_squares) const {
    // 2^(2 slack) > 1 + 1.38 slack, which covers the error of a square.
    const double limit = are_squares ? 1 + slack_ : slack_;
    Growth growth;
    double most = 0;
    for (size_t v = 0; v < sizes.size(); ++v) {
      if (sizes[v] <= limit) continue;
      const double bits = static_cast<double>(degrees_[v]) *
                          (are_squares ? RoughLog2(sizes[v]) / 2 : sizes[v]);
      growth.sum += bits;
      if (bits > most) growth.variable = v;
      most = std::max(most, bits);
    }
    return growth;
  }

  double PrecisionOf(absl::Span<const double> sizes) const {
    return bits_ + log2_coefficient_ + system_.Log2Growth(sizes);
  }

  // Four levels to each doubling of the precision.
  int64_t LevelOf(const Growth& growth) const {
    const double precision = bits_ + log2_coefficient_ + growth.sum;
    return std::bit_cast<int64_t>(64 + std::max(0.0, precision)) >> 50;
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
