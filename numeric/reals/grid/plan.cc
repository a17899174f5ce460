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
    if (points.stored().QuickSquare(start + i) < 0.99) continue;
    const double size = points.stored().Log2Bound(start + i);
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

}  // namespace

absl::StatusOr<std::vector<GridAxis>> OrderAxes(const RealSystem& system,
                                                const RealPoints& points,
                                                int64_t bits) {
  MME_ASSIGN_OR_RETURN(const double log2_coefficient,
                       system.Log2LargestCoefficient());
  std::vector<GridAxis> axes(points.variables());
  std::vector<double> sizes(axes.size());
  size_t stride = 1;
  for (size_t v = axes.size(); v-- > 0;) {
    MME_ASSIGN_OR_RETURN(axes[v], AxisOf(points, v, stride));
    sizes[v] = axes[v].log2_size;
    stride *= points.layout().axis_start(v + 1) - points.layout().axis_start(v);
  }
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
  return axes;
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
