// docs/internals/patches.md derives the bounds here, under "The error bound".
// Of the error allowed, truncation takes a half, and the build and the
// evaluation a quarter each.

#include "numeric/reals/patches/scheme.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <ranges>
#include <vector>

#include "absl/types/span.h"
#include "numeric/reals/patches/cover.h"
#include "numeric/reals/patches/kernels/kernels.h"

namespace mme::numeric_internal::patches {
namespace {

// Each pass over an annulus reads all coefficients, so memory is not saved past
// this many.
constexpr uint64_t kMostPasses = 64;

constexpr double kMaxWords = 0x1p56;

// No monomial, true or approximate, passes 1.25 in any one variable.
double Log2Spread(const Job& job) {
  return 0.322 * static_cast<double>(job.variables.size());
}

double TruncationBits(const Job& job) {
  return job.bits + 1 + Log2Spread(job) +
         std::log2(std::max<double>(1, job.variables.size()));
}

// The rounding errors of the build, in errors of one product.
double BuildErrors(const Job& job, const Scheme& scheme) {
  double errors = job.DenseSize();
  for (const Level& level : scheme.levels) {
    const auto length = static_cast<double>(level.length());
    const auto cells = static_cast<double>(level.cover->cells());
    errors +=
        static_cast<double>(level.order()) *
        (length + static_cast<double>(level.columns) * (length + 2 * cells));
  }
  return 2 * errors;
}

// Those of the evaluation at one point.
double ValueErrors(const Scheme& scheme) {
  double errors = 3 * static_cast<double>(scheme.entries);
  for (const PlainAxis& axis : scheme.plain) {
    errors += 3 * static_cast<double>(axis.length);
  }
  for (const Level& level : scheme.levels) {
    const auto order = static_cast<double>(level.order());
    errors += 2 * order * order +
              static_cast<double>((scheme.parts + 1) * level.length());
  }
  return errors;
}

// The fewest limbs L for which `errors` products, each off by 8 L units if real
// and by 24 L if complex, move a value by less than a quarter of 2^-bits.
size_t LimbsFor(const Job& job, const Scheme& scheme, double errors) {
  const double needed = job.bits + 2 + Log2Spread(job) +
                        static_cast<double>(scheme.growth_bits) +
                        std::log2(errors * (job.parts == 1 ? 8.001 : 24.001));
  size_t limbs = std::max<size_t>(2, static_cast<size_t>(needed / 52));
  while (static_cast<double>(FractionBits(limbs)) <
         needed + std::log2(static_cast<double>(limbs))) {
    ++limbs;
  }
  return limbs;
}

}  // namespace

double Job::DenseSize() const {
  auto size = static_cast<double>(polynomials);
  for (uint64_t degree : degrees) size *= static_cast<double>(degree) + 1;
  return size;
}

Cover::Goal Job::GoalFor(size_t i, size_t order) const {
  // 2^y < 1 + 0.76 y for y <= 1/4.
  return {.degree = degrees[i],
          .order = order,
          .bits = TruncationBits(*this),
          .reach = 1 + kMaxOverhang / total_degree,
          .complex = parts == 2};
}

size_t Job::LeastOrder() const {
  const double least = Cover::LeastOrder(TruncationBits(*this), parts == 2);
  return kBlock * static_cast<size_t>(std::ceil(least / kBlock));
}

std::optional<Scheme> Scheme::Create(
    const Job& job, absl::Span<const std::shared_ptr<const Cover>> covers,
    double coset_bytes) {
  Scheme scheme{.polynomials = job.polynomials,
                .parts = job.parts,
                .entries = static_cast<size_t>(job.DenseSize()),
                .coset_bytes = coset_bytes};
  size_t most_entries = scheme.entries;
  for (size_t i = 0; i < covers.size(); ++i) {
    const size_t length = job.degrees[i] + 1;
    if (covers[i] == nullptr) {
      scheme.plain.push_back({job.variables[i], length});
      continue;
    }
    const size_t columns = scheme.entries / length;
    if (__builtin_mul_overflow(columns, covers[i]->goal().order,
                               &scheme.entries)) {
      return std::nullopt;
    }
    most_entries = std::max(most_entries, scheme.entries);
    scheme.levels.push_back({job.variables[i], covers[i], columns, 0});
    scheme.growth_bits += covers[i]->growth_bits();
  }
  for (Level& level : std::views::reverse(scheme.levels)) {
    level.box_step = scheme.boxes;
    if (__builtin_mul_overflow(scheme.boxes, level.cover->cells(),
                               &scheme.boxes)) {
      return std::nullopt;
    }
  }
  scheme.value_limbs = LimbsFor(job, scheme, ValueErrors(scheme));
  scheme.table_limbs =
      scheme.levels.empty()
          ? scheme.value_limbs
          : std::max(scheme.value_limbs,
                     LimbsFor(job, scheme, BuildErrors(job, scheme)));
  const double words = static_cast<double>(most_entries) *
                       static_cast<double>(scheme.table_limbs);
  if (scheme.table_limbs > kMaxLimbs || words > kMaxWords) return std::nullopt;
  return scheme;
}

Tiling Scheme::CoefficientTiling() const {
  if (levels.empty()) return {1, 1, entries, PatchWords()};
  const Level& level = levels.front();
  const size_t width = std::min(kBlock, level.columns);
  return {(level.columns + width - 1) / width, level.length(), width,
          parts * table_limbs * width};
}

uint64_t Scheme::CosetCells(const Level& level, const Annulus& annulus) const {
  uint64_t cells = annulus.cells();
  if (parts == 1) return cells;
  const auto bytes = static_cast<double>(CellWords(level) * sizeof(uint64_t));
  const uint64_t fewest = std::max<uint64_t>(1, cells / kMostPasses);
  while (cells > fewest && static_cast<double>(cells) * bytes > coset_bytes) {
    cells /= 2;
  }
  return cells;
}

std::vector<PatchAxis> Scheme::PatchAxes() const {
  using enum PatchAxis::Argument;
  std::vector<PatchAxis> axes;
  axes.reserve(plain.size() + levels.size() + 1);
  for (const PlainAxis& axis : plain) {
    axes.push_back({kCoordinate, axis.length});
  }
  for (const Level& level : levels) {
    axes.push_back({kLocal, level.order()});
  }
  if (axes.empty()) axes.push_back({kCoordinate, 1});
  // A lone power series is summed by baby steps and giant steps.
  if (parts == 2 && levels.size() == 1 && entries == levels[0].order()) {
    axes[0].length = kBlock;
    axes.insert(axes.begin(), {kStride, entries / kBlock});
  }
  return axes;
}

size_t Scheme::ValueScratchWords(size_t lanes) const {
  const std::vector<PatchAxis> axes = PatchAxes();
  size_t numbers = entries / axes.back().length * parts;
  for (const PatchAxis& axis : axes) numbers += axis.length * (2 * parts - 1);
  return (kScratchWords + numbers * lanes) * value_limbs;
}

uint64_t Scheme::RootCount() const {
  if (parts == 1) return 0;
  uint64_t roots = 0;
  for (const Level& level : levels) {
    for (const Annulus& annulus : level.cover->annuli()) {
      roots = std::max(roots, annulus.cells());
    }
  }
  return roots;
}

}  // namespace mme::numeric_internal::patches
