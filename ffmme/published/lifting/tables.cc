#include "ffmme/published/lifting/tables.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/internal/batch.h"
#include "base/internal/status_macros.h"
#include "base/internal/system.h"
#include "base/internal/tuning.h"
#include "ffmme/internal/working_methods.h"
#include "ffmme/published/lifting/round.h"
#include "kernels/bilinear/layout.h"

namespace mme::ffmme_internal {

base_internal::Planner<Modular> Tables::Filler(
    Modular ring, std::vector<Polynomial<uint64_t>> system) {
  return {ring, *base_internal::System<uint64_t>::Create(std::move(system)),
          WorkingMethods(ring)};
}

absl::StatusOr<std::vector<uint64_t>> Tables::Fill(
    const base_internal::Planner<Modular>& filler, size_t polynomials,
    size_t variables, const std::vector<uint64_t>& axis,
    const base_internal::Context& context) {
  MME_ASSIGN_OR_RETURN(auto grid,
                       PointSet<uint64_t>::Grid(std::vector(variables, axis)));
  MME_RETURN_IF_ERROR(
      context.CheckMemory(sizeof(uint64_t) * static_cast<double>(grid.size()) *
                              static_cast<double>(polynomials),
                          "a table"));
  std::vector<uint64_t> cells(grid.size() * polynomials);
  MME_RETURN_IF_ERROR(filler.Evaluate(base_internal::Batch(std::move(grid)),
                                      context.Step("auto"),
                                      absl::MakeSpan(cells)));
  count_ += polynomials;
  cells_ += cells.size();
  return cells;
}

absl::StatusOr<std::vector<uint64_t>> Tables::LookUp(
    Modular ring, uint64_t side, const Instance<uint64_t>& instance,
    const base_internal::Context& context) {
  const auto& [f, points] = instance;
  std::vector<uint64_t> axis(side);
  std::iota(axis.begin(), axis.end(), 0);
  MME_ASSIGN_OR_RETURN(const auto table, Fill(Filler(ring, {f}), 1,
                                              f.variables(), axis, context));
  std::vector<uint64_t> values(points.size());
  for (size_t i = 0; i < points.size(); ++i) {
    size_t cell = 0;
    for (uint64_t coordinate : points[i]) cell = cell * side + coordinate;
    values[i] = table[cell];
  }
  return values;
}

Cost EstimateLookUps(const Support& support, size_t points, PrimeRun sides,
                     double tables) {
  const auto m = static_cast<double>(support.variables());
  const auto terms = static_cast<double>(support.terms());
  const double cells = std::pow(sides.largest, m);
  const double fibre = std::pow(terms, 1 / std::max(1.0, m));
  const double each =
      (m + 1) * tuning::kGridStepSeconds +
      3 * terms * kernels_internal::kLayoutTermSeconds +
      static_cast<double>(points) * (m + 1) * kLiftResidueSeconds;
  const double per_cell =
      kLiftCellSeconds + fibre * tuning::LimbProductSeconds(SimdPath::kAvx512);
  return {.seconds = tables *
                     (sides.count * each + sides.Weight(m) * cells * per_cell),
          .bytes = sizeof(uint64_t) *
                   (cells * (1 + std::min(1.0, fibre / sides.largest)) +
                    8 * terms + 2 * static_cast<double>(points))};
}

}  // namespace mme::ffmme_internal
