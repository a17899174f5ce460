// One step of a grid (see steps.h): many polynomials in one variable, on one
// axis. Either way it runs, its arithmetic is that of the other methods.

#ifndef MME_FFMME_GRID_FIBRES_H_
#define MME_FFMME_GRID_FIBRES_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/internal/batch.h"
#include "base/internal/context.h"
#include "base/internal/method.h"
#include "base/internal/planner.h"
#include "base/internal/status_macros.h"
#include "base/internal/system.h"
#include "base/point_set.h"
#include "base/polynomial.h"
#include "base/support.h"
#include "ffmme/grid/steps.h"

namespace mme::ffmme_internal {

// With Q points on the later axes, fibre g * Q + q belongs to new group g and
// point q. Input is [group][q], and output [new group][axis][q].
template <typename Domain>
class Fibres {
 public:
  using Value = typename Domain::Value;
  using Context = base_internal::Context;

  // Refers to all its arguments.
  Fibres(const Domain& ring,
         absl::Span<const base_internal::Method<Domain>> methods,
         const GridStep& step, absl::Span<const Value> axis,
         absl::Span<const Value> input, absl::Span<Value> output)
      : ring_(ring),
        methods_(methods),
        step_(step),
        axis_(
            *PointSet<Value>::List(1, axis.size(), {axis.begin(), axis.end()}),
            /*prepared=*/output.size() > axis.size()),
        later_points_(input.size() / step.exponent_of.size()),
        input_(input),
        output_(output) {}

  StepSize size() const {
    return {.coefficients = static_cast<double>(input_.size()),
            .fibres = static_cast<double>(count()),
            .exponents = static_cast<double>(step_.exponents.size()),
            .axis = static_cast<double>(axis_.size())};
  }

  // The fibres are a system, and the axis its points. Suits long fibres, which
  // may go to a subproduct tree, and sparse ones.
  absl::Status RunAsPolynomials(const Context& context) const {
    const auto run = [&](size_t begin, size_t end, const Context& inner) {
      std::vector<Polynomial<Value>> fibres;
      Support support;
      for (size_t fibre = begin; fibre < end; ++fibre) {
        if (fibre == begin || fibre % later_points_ == 0) {
          support = SupportOf(fibre / later_points_);
        }
        std::vector<Value> coefficients;
        coefficients.reserve(support.terms());
        ForEachCoefficient(fibre, [&](size_t /*exponent*/, const Value& c) {
          coefficients.push_back(c);
        });
        fibres.push_back(
            *Polynomial<Value>::Create(support, std::move(coefficients)));
      }
      return Scatter(Run(Plan(std::move(fibres)), end - begin, axis_, inner),
                     begin, end, /*fibre_stride=*/1,
                     /*axis_stride=*/end - begin);
    };
    return InChunks(input_.size() / count(), context, run);
  }

  // The Vandermonde matrix's rows are a system of linear forms, and the fibres
  // its points. Suits many short fibres.
  absl::Status RunAsPoints(const Context& context) const {
    const size_t width = step_.exponents.size();
    MME_ASSIGN_OR_RETURN(auto rows, VandermondeRows(context.Step("auto")));
    const Planner planner = Plan(std::move(rows));
    const auto run = [&](size_t begin, size_t end, const Context& inner) {
      std::vector<Value> matrix((end - begin) * width);
      for (size_t fibre = begin; fibre < end; ++fibre) {
        // The first term of a linear form has the last variable.
        Value* const last = &matrix[(fibre - begin + 1) * width - 1];
        ForEachCoefficient(fibre, [&](size_t exponent, const Value& c) {
          *(last - exponent) = c;
        });
      }
      const Batch points(
          *PointSet<Value>::List(width, end - begin, std::move(matrix)));
      return Scatter(Run(planner, axis_.size(), points, inner), begin, end,
                     /*fibre_stride=*/axis_.size(), /*axis_stride=*/1);
    };
    return InChunks(width, context, run);
  }

 private:
  using Batch = base_internal::Batch<Value>;
  using Planner = base_internal::Planner<Domain>;

  // A chunk's coefficients and values stay in the second-level cache.
  static constexpr size_t kChunkElements = size_t{1} << 15;
  static constexpr size_t kFibresPerBatch = 16;

  size_t count() const { return step_.joined_groups() * later_points_; }

  // Calls visit(index of its exponent, coefficient) for a fibre's terms.
  template <typename Visit>
  void ForEachCoefficient(size_t fibre, Visit visit) const {
    const size_t group = fibre / later_points_;
    const size_t point = fibre % later_points_;
    for (size_t g = step_.starts[group]; g < step_.starts[group + 1]; ++g) {
      visit(step_.exponent_of[g], input_[g * later_points_ + point]);
    }
  }

  Support SupportOf(size_t group) const {
    const size_t begin = step_.starts[group];
    const size_t end = step_.starts[group + 1];
    if (step_.exponents[step_.exponent_of[end - 1]] + 1 == end - begin) {
      return *Support::Dense({end - begin});
    }
    SupportBuilder builder(1);
    for (size_t g = begin; g < end; ++g) {
      builder.AddExponents({step_.exponents[step_.exponent_of[g]]});
    }
    return std::move(builder).Build()->support;
  }

  absl::StatusOr<std::vector<Polynomial<Value>>> VandermondeRows(
      const Context& context) const {
    const size_t width = step_.exponents.size();
    std::vector<Polynomial<Value>> monomials;
    SupportBuilder linear(width);
    for (size_t j = 0; j < width; ++j) {
      monomials.push_back(
          *Polynomial<Value>::FromTerms(1, {{1, {step_.exponents[j]}}}));
      linear.Add({{j, 1}});
    }
    MME_ASSIGN_OR_RETURN(
        const std::vector<Value> powers,
        Run(Plan(std::move(monomials)), width, axis_, context));
    const Support support = std::move(linear).Build()->support;
    std::vector<Polynomial<Value>> rows;
    for (auto row = powers.begin(); row != powers.end(); row += width) {
      rows.push_back(*Polynomial<Value>::Create(support, {row, row + width}));
    }
    return rows;
  }

  Planner Plan(std::vector<Polynomial<Value>> system) const {
    return Planner(ring_,
                   *base_internal::System<Value>::Create(std::move(system)),
                   methods_);
  }

  static absl::StatusOr<std::vector<Value>> Run(const Planner& planner,
                                                size_t polynomials,
                                                const Batch& points,
                                                const Context& context) {
    std::vector<Value> values(points.size() * polynomials);
    MME_RETURN_IF_ERROR(
        planner.Evaluate(points, context, absl::MakeSpan(values)));
    return values;
  }

  // Calls run(begin, end, context) over the fibres. A lone chunk gets all the
  // threads.
  template <typename Body>
  absl::Status InChunks(size_t width, const Context& context, Body run) const {
    const size_t fitting = kChunkElements / (width + axis_.size());
    const size_t grain =
        width < kChunkElements / 4 && axis_.size() < kChunkElements * 4
            ? (fitting / kFibresPerBatch + 1) * kFibresPerBatch
            : 1;
    if (count() <= grain) return run(0, count(), context.WithMethod("auto"));
    const Context inner = context.Serial().Step("auto");
    return context.ParallelFor(count(), grain, [&](size_t begin, size_t end) {
      return run(begin, end, inner);
    });
  }

  absl::Status Scatter(absl::StatusOr<std::vector<Value>> values, size_t begin,
                       size_t end, size_t fibre_stride,
                       size_t axis_stride) const {
    MME_RETURN_IF_ERROR(values.status());
    for (size_t fibre = begin; fibre < end;) {
      const size_t point = fibre % later_points_;
      const size_t stretch = std::min(end - fibre, later_points_ - point);
      Value* from = values->data() + (fibre - begin) * fibre_stride;
      Value* to = &output_[(fibre - point) * axis_.size() + point];
      for (size_t i = 0; i < axis_.size(); ++i) {
        for (size_t q = 0; q < stretch; ++q) {
          to[i * later_points_ + q] =
              std::move(from[i * axis_stride + q * fibre_stride]);
        }
      }
      fibre += stretch;
    }
    return absl::OkStatus();
  }

  const Domain& ring_;
  absl::Span<const base_internal::Method<Domain>> methods_;
  const GridStep& step_;
  Batch axis_;
  size_t later_points_;
  absl::Span<const Value> input_;
  absl::Span<Value> output_;
};

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_GRID_FIBRES_H_
