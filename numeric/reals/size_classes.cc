#include "numeric/reals/size_classes.h"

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
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/internal/status_macros.h"
#include "base/point_set.h"
#include "numeric/reals/inputs.h"
#include "numeric/reals/scaling.h"

namespace mme::numeric_internal {
namespace {

// The coordinates in one chunk of the parallel pass.
constexpr size_t kChunkCoordinates = size_t{1} << 14;

// A class that is still taking points. Most come as the squares of their
// coordinates, which saves a logarithm for each.
struct OpenClass : SizeClass {
  void CoverSquares(absl::Span<const double> more) {
    if (squares.empty()) squares.resize(more.size(), 0);
    for (size_t v = 0; v < more.size(); ++v) {
      squares[v] = std::max(squares[v], more[v]);
    }
  }

  // Takes in points that come after its own.
  void Append(const OpenClass& later) {
    if (later.size == 0) return;
    if (!later.log2_sizes.empty()) Cover(later.log2_sizes);
    if (!later.squares.empty()) CoverSquares(later.squares);
    size += later.size;
    members.insert(members.end(), later.members.begin(), later.members.end());
    witness = later.witness;
  }

  // Moves the squares into the sizes. None of them passes `most`.
  SizeClass Close(double most) && {
    for (double& x : squares) x = std::min(most, std::log2(x) / 2 + 0x1p-40);
    if (!squares.empty()) Cover(squares);
    return std::move(static_cast<SizeClass&>(*this));
  }

  std::vector<double> squares;  // Of the points that log2_sizes still lacks.
};

// The classes of some points in a row.
struct Tally {
  void Append(const Tally& later) {
    for (const auto& [key, box] : later.outside) outside[key].Append(box);
    inside.Append(later.inside);
  }

  std::map<std::pair<int64_t, size_t>, OpenClass> outside;
  OpenClass inside;  // It lists no members.
};

// log2 x within 0.01, and near 1 within 1%, for a normal x.
inline double RoughLog2(double x) {
  const auto bits = std::bit_cast<int64_t>(x);
  const double t =
      static_cast<double>(bits & ((int64_t{1} << 52) - 1)) * 0x1p-52;
  return static_cast<double>((bits >> 52) - 1023) +
         t * (1.4427 - t * (0.6391 - t * 0.1964));
}

class Classifier {
 public:
  Classifier(const RealSystem& system, const RealPoints& points,
             double least_precision)
      : points_(points),
        degrees_(system.shape().degrees()),
        least_precision_(least_precision),
        slack_(kBoxSlack / system.TotalDegree()) {}

  absl::StatusOr<Tally> Count(size_t begin, size_t end) const {
    Tally tally;
    std::vector<double> sizes(degrees_.size());
    for (size_t point = begin; point < end; ++point) {
      const bool quick = ReadSquares(point, sizes);
      if (!quick) MME_RETURN_IF_ERROR(points_.Log2Bounds(point, sizes));
      const Growth growth = GrowthOf(sizes, quick);
      if (growth.sum > kMaxLog2Size) {
        return TooManyBitsAt(points_, point, growth.sum);
      }
      OpenClass& box = growth.sum > 0
                           ? tally.outside[{-LevelOf(growth), growth.variable}]
                           : tally.inside;
      quick ? box.CoverSquares(sizes) : box.Cover(sizes);
      box.witness = point;
      ++box.size;
      if (&box != &tally.inside) box.members.push_back(point);
    }
    return tally;
  }

  // From the tally of all points.
  std::vector<SizeClass> Finish(Tally tally) const {
    std::vector<SizeClass> boxes;
    for (auto& [key, box] : tally.outside) {
      boxes.push_back(std::move(box).Close(kInfinity));
    }
    if (tally.inside.size == 0) return boxes;
    if (!boxes.empty()) tally.inside.members = PointsNotIn(boxes);
    boxes.push_back(std::move(tally.inside).Close(slack_));
    return boxes;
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

  // Four levels to each doubling of the precision.
  int64_t LevelOf(const Growth& growth) const {
    const double precision = least_precision_ + growth.sum;
    return std::bit_cast<int64_t>(64 + std::max(0.0, precision)) >> 50;
  }

  std::vector<size_t> PointsNotIn(absl::Span<const SizeClass> boxes) const {
    std::vector<bool> taken(points_.size());
    for (const SizeClass& box : boxes) {
      for (size_t point : box.members) taken[point] = true;
    }
    std::vector<size_t> rest;
    for (size_t point = 0; point < taken.size(); ++point) {
      if (!taken[point]) rest.push_back(point);
    }
    return rest;
  }

  const RealPoints& points_;
  absl::Span<const uint64_t> degrees_;
  double least_precision_;
  double slack_;
};

}  // namespace

void SizeClass::Cover(absl::Span<const double> sizes) {
  log2_sizes.resize(sizes.size(), -kInfinity);
  for (size_t v = 0; v < sizes.size(); ++v) {
    log2_sizes[v] = std::max(log2_sizes[v], sizes[v]);
  }
}

absl::StatusOr<std::vector<SizeClass>> ClassifyBySize(
    const RealSystem& system, const RealPoints& points, double least_precision,
    const base_internal::Context& context) {
  const Classifier classifier(system, points, least_precision);
  const size_t grain = std::max<size_t>(
      1, kChunkCoordinates / std::max<size_t>(1, points.variables()));
  if (points.size() <= grain) {
    MME_ASSIGN_OR_RETURN(Tally tally, classifier.Count(0, points.size()));
    return classifier.Finish(std::move(tally));
  }
  std::vector<Tally> chunks((points.size() - 1) / grain + 1);
  MME_RETURN_IF_ERROR(context.Step("auto").ParallelFor(
      points.size(), grain, [&](size_t begin, size_t end) -> absl::Status {
        MME_ASSIGN_OR_RETURN(chunks[begin / grain],
                             classifier.Count(begin, end));
        return absl::OkStatus();
      }));
  Tally tally;
  for (Tally& chunk : chunks) tally.Append(std::exchange(chunk, {}));
  return classifier.Finish(std::move(tally));
}

}  // namespace mme::numeric_internal
