#include "numeric/reals/grid/plan.h"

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
#include "base/internal/tuning.h"
#include "base/plan.h"
#include "base/point_set.h"
#include "base/simd_path.h"
#include "base/support.h"
#include "kernels/bilinear/layout.h"
#include "numeric/reals/bilinear/form.h"
#include "numeric/reals/convert.h"
#include "numeric/reals/engine.h"
#include "numeric/reals/floating.h"
#include "numeric/reals/horner/horner.h"
#include "numeric/reals/inputs.h"
#include "numeric/reals/scaling.h"
#include "oracles/real.h"

namespace mme::numeric_internal {
namespace {

// Sorting a term into its fibre, making a fibre a polynomial, and one of its
// values a coefficient.
constexpr double kSplitTermSeconds = 80e-9;
constexpr double kRealFibreSeconds = 600e-9;
constexpr double kFibreValueSeconds = 100e-9;

// The numbers that a task takes in, and that it gives out at a time.
constexpr size_t kTaskNumbers = size_t{1} << 15;

// Sorting a term into its fibre, and a number of few limbs as a Real.
constexpr double kBytesPerTerm = 128;

// An axis is cut only if its values add so many bits to the terms, in a block
// that takes so long, and if the halves take at most this share of its time.
constexpr double kLeastCutGrowth = 64;
constexpr double kLeastCutSeconds = 1e-3;
constexpr double kMostCutShare = 0.75;

// The most cuts that are weighed.
constexpr int kMostCuts = 64;

// At least log2 of a value of an axis, and at least 0.
double SizeOf(const RealPoints& points, size_t variable, size_t i) {
  const size_t index = points.layout().axis_start(variable) + i;
  if (points.stored().QuickSquare(index) < 0.99) return 0;
  return std::max(0.0, points.stored().Log2Bound(index));
}

absl::StatusOr<GridAxis> AxisOf(const RealPoints& points, size_t variable,
                                size_t stride) {
  const size_t start = points.layout().axis_start(variable);
  const size_t length = points.layout().axis_start(variable + 1) - start;
  std::vector<bool> used(length, points.kind() == PointKind::kGrid);
  for (const size_t number : points.chosen()) {
    used[number / stride % length] = true;
  }
  GridAxis axis{
      .variable = variable, .stride = stride, .indices = {}, .log2_size = 0};
  for (size_t i = 0; i < length; ++i) {
    if (!used[i]) continue;
    axis.indices.push_back(i);
    const double size = SizeOf(points, variable, i);
    if (size == kInfinity) {
      return AtPoint(i * stride, points.stored().Fault(start + i));
    }
    axis.log2_size = std::max(axis.log2_size, size);
  }
  return axis;
}

// Appends the fibres of one polynomial, whose first term has the number
// `first`, and returns the monomials that they multiply. Zero has one fibre.
Support Split(const Support& support, size_t variable, size_t first,
              Substitution& step) {
  SupportBuilder builder(support.variables());
  std::vector<uint64_t> exponents(support.terms());
  std::vector<Power> rest;
  support.ForEachTerm([&](size_t term, Monomial monomial) {
    rest.clear();
    for (const Power& power : monomial) {
      if (power.variable == variable) {
        exponents[term] = power.exponent;
      } else {
        rest.push_back(power);
      }
    }
    builder.Add(rest);
  });
  if (support.terms() == 0) builder.Add({});
  SupportBuilder::Result sorted = *std::move(builder).Build();

  // Within a fibre, the order of the terms is that of their exponents.
  std::vector<std::vector<size_t>> members(sorted.support.terms());
  for (size_t term = 0; term < support.terms(); ++term) {
    members[sorted.term_of[term]].push_back(term);
  }
  for (const std::vector<size_t>& terms : members) {
    for (const size_t term : terms) step.terms.push_back(first + term);
    if (!terms.empty() && exponents[terms.back()] == terms.size() - 1) {
      step.fibres.push_back(*Support::Dense({terms.size()}));
      continue;
    }
    SupportBuilder fibre(1);
    for (const size_t term : terms) fibre.AddExponents({exponents[term]});
    step.fibres.push_back(std::move(fibre).Build()->support);
  }
  return std::move(sorted.support);
}

// The time for one task's fibres at the values of an axis, by the faster of
// `horner` and `bilinear`.
double TaskSeconds(FormJob job, double terms) {
  const double columns =
      std::min({terms, job.degree + 1,
                std::sqrt(job.polynomials * (job.degree + 1) * 8)});
  const bool dense = 2 * job.most_terms > job.degree;
  const double rows =
      job.polynomials * std::min(job.most_terms, (job.degree + 1) / columns);
  job.layout = {
      .block_cells = dense && rows >= 2 * job.polynomials ? terms : 0,
      .run_cells = dense && rows >= 2 * job.polynomials ? 0 : terms,
      .products =
          dense ? columns + rows / job.polynomials
                : std::min(job.degree, terms * std::log2(job.degree + 1) / 4),
      .row_sums = rows};
  job.layout.slots = job.layout.products;
  const double bilinear = terms * kernels_internal::kLayoutTermSeconds +
                          std::min(FixedFormCost(job).total_seconds(),
                                   ModularFormCost(job).total_seconds());
  const auto parts = static_cast<double>(job.parts);
  const double step =
      job.precision < 90 && !job.scaled
          ? kWordStepSeconds
          : FloatingStepSeconds(job.precision,
                                job.short_points ? 64 : job.precision);
  const double products =
      terms * (1 + std::log2((job.degree + 1) / job.most_terms));
  const double horner =
      parts *
      (terms * kOracleSeconds + job.points * (parts * products * step +
                                              job.polynomials * kValueSeconds));
  return std::min(bilinear, horner);
}

// Sorts the axes, and sets their accuracies. The coefficients must be valid.
absl::Status OrderAxes(const RealSystem& system, int64_t bits,
                       GridBlock& axes) {
  const double log2_coefficient = *system.Log2LargestCoefficient();
  std::vector<double> sizes(axes.size());
  for (const GridAxis& axis : axes) sizes[axis.variable] = axis.log2_size;
  std::ranges::stable_sort(axes, {}, [&](const GridAxis& axis) {
    const auto degree =
        static_cast<double>(system.shape().degrees()[axis.variable]);
    return static_cast<double>(axis.indices.size()) /
           std::min(degree + 1, system.MostTerms());
  });

  const double growth = system.Log2Growth(sizes);
  const double share =
      static_cast<double>(bits) + std::log2(static_cast<double>(axes.size()));
  const double sum_bits = std::log2(system.MostTerms());
  const double precision = share + 2 * sum_bits + log2_coefficient + growth;
  if (std::max(precision, growth) > kMaxPrecision) {
    return absl::ResourceExhaustedError(absl::StrCat(
        "the grid's terms would need ", std::max(precision, growth),
        " bits, and the limit is ", kMaxRealBits));
  }
  for (GridAxis& axis : axes) {
    sizes[axis.variable] = 0;
    const double later =
        &axis == &axes.back() ? 0 : sum_bits + system.Log2Growth(sizes) + 0.01;
    axis.bits = static_cast<int64_t>(std::ceil(share + later));
    axis.precision = std::max(0.0, precision - sum_bits);
  }
  return absl::OkStatus();
}

class BlockCutter {
 public:
  BlockCutter(const RealSystem& system, const RealPoints& points, int64_t bits,
              SimdPath path)
      : system_(system), points_(points), bits_(bits), path_(path) {}

  // Appends the block or its pieces, and returns their time. That is left at 0
  // for a whole grid that has no axis to cut.
  absl::StatusOr<double> Add(GridBlock block, std::vector<GridBlock>& blocks) {
    MME_RETURN_IF_ERROR(OrderAxes(system_, bits_, block));
    const size_t level = LevelToCut(block);
    const double seconds =
        level == block.size() && cuts_ == 0
            ? 0
            : GridCost(system_, points_, block, nullptr, path_).total_seconds();
    if (level < block.size() && seconds > kLeastCutSeconds) {
      ++cuts_;
      const size_t before = blocks.size();
      double pieces = 0;
      for (const bool large : {false, true}) {
        GridBlock half = block;
        half[level] = HalfOf(block[level], large);
        MME_ASSIGN_OR_RETURN(const double more, Add(std::move(half), blocks));
        pieces += more;
      }
      if (pieces <= kMostCutShare * seconds) return pieces;
      blocks.resize(before);
    }
    blocks.push_back(std::move(block));
    return seconds;
  }

 private:
  // The values whose logarithm passes half of the largest, or the others.
  GridAxis HalfOf(const GridAxis& axis, bool large) const {
    GridAxis half{
        .variable = axis.variable, .stride = axis.stride, .indices = {}};
    for (const size_t i : axis.indices) {
      const double size = SizeOf(points_, axis.variable, i);
      if ((size > axis.log2_size / 2) != large) continue;
      half.indices.push_back(i);
      half.log2_size = std::max(half.log2_size, size);
    }
    return half;
  }

  // Of the axes with two halves the one that adds most bits, or else the end.
  // The methods for the fibres group the values of a single axis themselves.
  size_t LevelToCut(const GridBlock& block) const {
    size_t best = block.size();
    if (block.size() == 1 || cuts_ == kMostCuts) return best;
    double most = kLeastCutGrowth;
    for (size_t level = 0; level < block.size(); ++level) {
      const GridAxis& axis = block[level];
      const double growth =
          static_cast<double>(system_.shape().degrees()[axis.variable]) *
          axis.log2_size;
      if (growth <= most || HalfOf(axis, false).indices.empty()) continue;
      best = level;
      most = growth;
    }
    return best;
  }

  const RealSystem& system_;
  const RealPoints& points_;
  int64_t bits_;
  SimdPath path_;
  int cuts_ = 0;
};

}  // namespace

absl::StatusOr<std::vector<GridBlock>> PlanBlocks(const RealSystem& system,
                                                  const RealPoints& points,
                                                  int64_t bits, SimdPath path) {
  MME_RETURN_IF_ERROR(system.Log2LargestCoefficient().status());
  GridBlock whole(points.variables());
  size_t stride = 1;
  for (size_t v = whole.size(); v-- > 0;) {
    MME_ASSIGN_OR_RETURN(whole[v], AxisOf(points, v, stride));
    stride *= points.layout().axis_start(v + 1) - points.layout().axis_start(v);
  }
  std::vector<GridBlock> blocks;
  MME_RETURN_IF_ERROR(BlockCutter(system, points, bits, path)
                          .Add(std::move(whole), blocks)
                          .status());
  return blocks;
}

absl::StatusOr<std::vector<Substitution>> PlanSubstitutions(
    const RealSystem& system, absl::Span<const GridAxis> axes,
    const base_internal::Context& context) {
  const absl::Span<const Support> given = system.shape().supports();
  std::vector<Support> supports(given.begin(), given.end());
  std::vector<Substitution> steps;
  for (const GridAxis& axis : axes) {
    MME_RETURN_IF_ERROR(context.Poll());
    MME_RETURN_IF_ERROR(context.CheckMemory(
        static_cast<double>(system.shape().terms()) *
            (kBytesPerTerm + sizeof(Power) * static_cast<double>(axes.size())),
        "sorting the terms"));
    Substitution& step = steps.emplace_back();
    for (Support& support : supports) {
      support = Split(support, axis.variable, step.terms.size(), step);
    }
  }
  return steps;
}

size_t ImagesPerTask(size_t terms, size_t fibres, size_t length) {
  return std::max<size_t>(
      1,
      kTaskNumbers / std::max(terms, fibres * std::min<size_t>(length, 256)));
}

size_t ValuesPerSlab(size_t fibres) {
  return std::clamp<size_t>(8 * kTaskNumbers / fibres / 8 * 8, 8, 1 << 16);
}

Cost GridCost(const RealSystem& system, const RealPoints& points,
              absl::Span<const GridAxis> axes,
              const std::vector<Substitution>* substitutions, SimdPath path) {
  const auto lengthwise = [&](const GridAxis& axis) {
    return static_cast<double>(system.shape().degrees()[axis.variable]) + 1;
  };
  auto terms = std::max(1.0, static_cast<double>(system.shape().terms()));
  const auto parts = static_cast<double>(system.parts());
  Cost cost{.detail = absl::StrCat(axes.size(), " steps")};
  double images = 1;
  for (size_t level = 0; level < axes.size(); ++level) {
    const GridAxis& axis = axes[level];
    auto fibres = static_cast<double>(system.size());
    for (const GridAxis& later : axes.subspan(level + 1)) {
      fibres = std::min(terms, fibres * lengthwise(later));
    }
    if (substitutions != nullptr) {
      fibres = static_cast<double>((*substitutions)[level].fibres.size());
    } else {
      cost.setup_seconds += terms * kSplitTermSeconds;
    }
    terms = std::max(terms, fibres);
    const auto length = static_cast<double>(axis.indices.size());
    const double together = std::min(
        images, static_cast<double>(ImagesPerTask(static_cast<size_t>(terms),
                                                  static_cast<size_t>(fibres),
                                                  axis.indices.size())));
    const FormJob job{.layout = {},
                      .parts = system.parts(),
                      .variables = 1,
                      .polynomials = together * fibres,
                      .most_terms = std::min(lengthwise(axis), terms / fibres),
                      .degree = std::max(1.0, lengthwise(axis) - 1),
                      .points = length,
                      .precision = axis.precision,
                      .short_coefficients = false,
                      .short_points = points.stored().SeemsShort(),
                      .scaled = axis.log2_size > 0x1p-20,
                      .path = path};
    const bool last = level + 1 == axes.size();
    cost.seconds +=
        std::ceil(images / together) *
            (tuning::kGridStepSeconds + TaskSeconds(job, together * terms)) +
        images * fibres *
            (kRealFibreSeconds +
             (last ? 0 : length * parts * kFibreValueSeconds));
    const auto slab = static_cast<double>(
        ValuesPerSlab(static_cast<size_t>(job.polynomials)));
    cost.bytes += together * parts * (kBytesPerTerm + axis.precision / 4) *
                  (terms + fibres * (4 + (last ? 0 : std::min(length, slab))));
    images *= length;
    terms = fibres;
  }
  return cost;
}

}  // namespace mme::numeric_internal
