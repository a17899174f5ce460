// The method `grid`: a tensor grid, one variable at a time. Other points are
// looked up in the grid of the whole ring, if that is small.
//
// With degree below d and n values for each of m variables, it takes about
// m d max(d, n)^m multiply-adds, where evaluating point by point takes (d n)^m.

#ifndef MME_FFMME_GRID_GRID_H_
#define MME_FFMME_GRID_GRID_H_

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <numeric>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/internal/memo.h"
#include "base/internal/method.h"
#include "base/internal/planner.h"
#include "base/internal/status_macros.h"
#include "base/number.h"
#include "base/plan.h"
#include "base/point_set.h"
#include "base/polynomial.h"
#include "ffmme/big_modular.h"
#include "ffmme/extension.h"
#include "ffmme/grid/fibres.h"
#include "ffmme/grid/steps.h"
#include "ffmme/modular.h"
#include "ffmme/rings/lanes/lane_ring.h"
#include "ffmme/rings/word_ring.h"

namespace mme::ffmme_internal {

// The elements of each ring are the numbers below this.
inline uint64_t SizeOf(Modular ring) { return ring.modulus; }
inline const Integer& SizeOf(const BigModular& ring) { return ring.modulus; }
inline const Integer& SizeOf(const Extension& ring) { return ring.size(); }

// Codec is that of the bilinear kernel, which sets the costs.
template <typename Domain, typename Codec>
class GridEngine final : public base_internal::Engine<Domain> {
 public:
  using typename base_internal::Engine<Domain>::Points;
  using typename base_internal::Engine<Domain>::Values;
  using Value = typename Domain::Value;
  using Context = base_internal::Context;

  // `methods` evaluate the fibres.
  GridEngine(const Domain& ring, Polynomial<Value> polynomial,
             std::vector<base_internal::Method<Domain>> methods)
      : ring_(ring),
        codec_(ring),
        polynomial_(std::move(polynomial)),
        methods_(std::move(methods)) {}

  absl::StatusOr<Cost> Estimate(const Points& points,
                                const Context& context) const override {
    std::vector<size_t> lengths(points.variables());
    if (points.kind() == PointKind::kGrid) {
      for (size_t v = 0; v < lengths.size(); ++v) {
        lengths[v] = points.axis(v).size();
      }
      return EstimateAxes(lengths, context);
    }
    if (SizeOf(ring_) > kMaxTable ||
        std::pow(ring_size(), lengths.size()) > kMaxTable) {
      return absl::FailedPreconditionError(
          "the points are no grid, and the ring has too many to tabulate");
    }
    Cost cost;
    if (memo_.Find<std::vector<Value>>("") == nullptr) {
      std::ranges::fill(lengths, ring_size());
      cost = EstimateAxes(lengths, context);
      cost.setup_seconds = cost.seconds;
    }
    cost.seconds = static_cast<double>(points.size() * (lengths.size() + 1)) *
                   (kLaneWordSeconds + codec_.seconds());
    cost.detail = "a table of the whole ring";
    return cost;
  }

  absl::Status Evaluate(const Points& points, const Context& context,
                        Values values) const override {
    if (points.kind() == PointKind::kGrid) {
      return OnGrid(points, context, values);
    }
    MME_ASSIGN_OR_RETURN(
        const auto table,
        memo_.Get<std::vector<Value>>("", [&] { return Tabulate(context); }));
    MME_ASSIGN_OR_RETURN(const Points list, AsList(ring_, points, context));
    const size_t size = ring_size();
    return context.ParallelFor(
        list.size(), base_internal::GrainFor(kWordHornerSeconds),
        [&](size_t begin, size_t end) {
          for (size_t i = begin; i < end; ++i) {
            size_t index = 0;
            for (const Value& coordinate : list[i]) {
              index = index * size + static_cast<size_t>(coordinate);
            }
            values[i] = (*table)[index];
          }
          return absl::OkStatus();
        });
  }

 private:
  static constexpr uint64_t kMaxTable = uint64_t{1} << 40;

  size_t ring_size() const { return static_cast<size_t>(SizeOf(ring_)); }

  LaneCosts Costs(const Context& context) const {
    LaneCosts costs = CostsOf(codec_.format(), context.simd());
    costs.move += codec_.seconds();
    costs.value += codec_.seconds();
    return costs;
  }

  Cost EstimateAxes(absl::Span<const size_t> lengths,
                    const Context& context) const {
    const size_t digit_words =
        sizeof(Value) == sizeof(uint64_t) ? 0 : codec_.format().words() + 3;
    return EstimateGrid(polynomial_.support(), lengths, Costs(context),
                        sizeof(Value) + sizeof(uint64_t) * digit_words);
  }

  absl::StatusOr<std::vector<Value>> Tabulate(const Context& context) const {
    std::vector<std::vector<Value>> axes(polynomial_.variables());
    for (std::vector<Value>& axis : axes) {
      axis.resize(ring_size());
      std::iota(axis.begin(), axis.end(), uint64_t{0});
    }
    MME_ASSIGN_OR_RETURN(const auto grid,
                         PointSet<Value>::Grid(std::move(axes)));
    std::vector<Value> table(grid.size());
    MME_RETURN_IF_ERROR(OnGrid(grid, context, absl::MakeSpan(table)));
    return table;
  }

  absl::Status OnGrid(const PointSet<Value>& grid, const Context& context,
                      Values values) const {
    absl::Span<const Value> input = polynomial_.coefficients();
    if (input.empty() || grid.variables() == 0) {
      std::ranges::fill(values, input.empty() ? Value(0) : input[0]);
      return absl::OkStatus();
    }
    const LaneCosts costs = Costs(context);
    GridSteps steps(polynomial_.support());
    std::vector<Value> partial;
    size_t points = 1;
    for (size_t v = grid.variables(); v-- > 0;) {
      const GridStep step = steps.Next();
      points *= grid.axis(v).size();
      std::vector<Value> next(v == 0 ? 0 : step.joined_groups() * points);
      const Fibres<Domain> fibres(ring_, methods_, step, grid.axis(v), input,
                                  v == 0 ? values : absl::MakeSpan(next));
      const StepSize size = fibres.size();
      MME_RETURN_IF_ERROR(SecondsAsPoints(size, costs) <
                                  SecondsAsPolynomials(size, costs)
                              ? fibres.RunAsPoints(context)
                              : fibres.RunAsPolynomials(context));
      partial = std::move(next);
      input = partial;
    }
    return absl::OkStatus();
  }

  Domain ring_;
  Codec codec_;
  Polynomial<Value> polynomial_;
  std::vector<base_internal::Method<Domain>> methods_;
  base_internal::Memo memo_;
};

// `inner` evaluate the fibres.
template <typename Domain, typename Codec>
base_internal::Method<Domain> GridMethod(
    std::vector<base_internal::Method<Domain>> inner) {
  return {.name = "grid",
          .summary =
              "one variable at a time, on a tensor grid or a whole small field",
          .source = "classical",
          .flags = {.structured = true},
          .bind = [inner = std::move(inner)](const Domain& ring,
                                             const auto& system) {
            return std::make_unique<GridEngine<Domain, Codec>>(ring, system[0],
                                                               inner);
          }};
}

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_GRID_GRID_H_
