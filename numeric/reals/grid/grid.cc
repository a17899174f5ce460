// docs/internals/error-bounds.md proves the bound, under "grid".

#include "numeric/reals/grid/grid.h"

#include <algorithm>
#include <cstddef>
#include <memory>
#include <numeric>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/types/span.h"
#include "base/errors.h"
#include "base/internal/context.h"
#include "base/internal/memo.h"
#include "base/internal/messages.h"
#include "base/internal/planner.h"
#include "base/internal/status_macros.h"
#include "base/internal/system.h"
#include "base/internal/tuning.h"
#include "base/number.h"
#include "base/plan.h"
#include "base/point_set.h"
#include "base/polynomial.h"
#include "base/support.h"
#include "numeric/reals/engine.h"
#include "numeric/reals/grid/plan.h"
#include "numeric/reals/inputs.h"
#include "oracles/real.h"

namespace mme::numeric_internal {
namespace {

using base_internal::Context;

// From so many points on, an estimate counts the fibres.
constexpr size_t kPointsWorthSubstitutions = 1024;

using RealPlanner = base_internal::Planner<Absolute>;

void Set(Real& x, absl::Span<const DyadicView> parts) {
  x = Dyadic{Integer(parts[0].mantissa), parts[0].exponent};
}

void Set(Complex<Real>& z, absl::Span<const DyadicView> parts) {
  Set(z.real, parts);
  Set(z.imag, parts.subspan(1));
}

// One call of Evaluate, on numbers of the type T.
template <typename T>
class GridWalk {
 public:
  GridWalk(const RealSystem& system, const RealPoints& points,
           absl::Span<const GridAxis> axes,
           absl::Span<const Substitution> substitutions,
           absl::Span<const RealMethod> methods, ValueSink sink)
      : system_(system),
        points_(points),
        axes_(axes),
        substitutions_(substitutions),
        methods_(methods),
        sink_(sink) {
    const absl::Span<const T> stored = points.stored().As<T>();
    for (const GridAxis& axis : axes) {
      const size_t start = points.layout().axis_start(axis.variable);
      std::vector<T> list;
      list.reserve(axis.indices.size());
      for (const size_t i : axis.indices) {
        list.push_back(stored[start + i]);
      }
      const size_t count = list.size();
      lists_.push_back(*PointSet<T>::List(1, count, std::move(list)));
    }
  }

  absl::Status Run(const Context& context) const {
    Images whole{.corners = {0}, .coefficients = {}};
    for (size_t j = 0; j < system_.size(); ++j) {
      const absl::Span<const T> given = system_.coefficients(j).As<T>();
      whole.coefficients.insert(whole.coefficients.end(), given.begin(),
                                given.end());
    }
    return Substitute(0, whole, context);
  }

 private:
  // The system with values for the variables before some level, several times.
  struct Images {
    std::vector<size_t> corners;  // The first point that each image serves.
    std::vector<T> coefficients;  // By image and term.
  };

  // Cuts the images into tasks, which do not depend on the threads.
  absl::Status Substitute(size_t level, Images& images,
                          const Context& context) const {
    const Substitution& step = substitutions_[level];
    const size_t grain = ImagesPerTask(step.terms.size(), step.fibres.size(),
                                       lists_[level].size());
    const size_t count = images.corners.size();
    if (count <= grain) return RunTask(level, images, 0, count, context);
    const Context serial = context.Serial();
    return context.ParallelFor(count, grain, [&](size_t begin, size_t end) {
      return RunTask(level, images, begin, end, serial);
    });
  }

  absl::Status RunTask(size_t level, Images& images, size_t begin, size_t end,
                       const Context& context) const {
    const Substitution& step = substitutions_[level];
    std::vector<Polynomial<T>> fibres;
    fibres.reserve((end - begin) * step.fibres.size());
    for (size_t image = begin; image < end; ++image) {
      T* const source = images.coefficients.data() + image * step.terms.size();
      auto term = step.terms.begin();
      for (const Support& support : step.fibres) {
        std::vector<T> coefficients(support.terms());
        for (T& c : coefficients) c = std::move(source[*term++]);
        fibres.push_back(
            *Polynomial<T>::Create(support, std::move(coefficients)));
      }
    }
    MME_ASSIGN_OR_RETURN(const auto system,
                         base_internal::System<T>::Create(std::move(fibres)));
    const RealPlanner planner({}, RealSystem(system), methods_);
    const auto corners =
        absl::MakeConstSpan(images.corners).subspan(begin, end - begin);
    return level + 1 == axes_.size()
               ? Finish(planner, corners, context)
               : Descend(level, planner, corners, context);
  }

  // Evaluates fibres at some values of an axis. A failure names a grid point.
  absl::Status Along(size_t level, const RealPlanner& planner,
                     const RealPoints& values, const Context& context,
                     ValueSink sink) const {
    const GridAxis& axis = axes_[level];
    const absl::Status status =
        planner.Evaluate({values, axis.bits}, context.Step("auto"), sink);
    const std::optional<PointFault> fault = GetPointFault(status);
    return fault ? AtPoint(axis.indices[fault->point] * axis.stride, status)
                 : status;
  }

  absl::Status Descend(size_t level, const RealPlanner& planner,
                       absl::Span<const size_t> corners,
                       const Context& context) const {
    const GridAxis& axis = axes_[level];
    const size_t length = axis.indices.size();
    const size_t fibres = corners.size() * substitutions_[level].fibres.size();
    const size_t slab = ValuesPerSlab(fibres);
    const Context quiet = context.Step("auto");
    for (size_t first = 0; first < length; first += slab) {
      std::vector<size_t> chosen(std::min(slab, length - first));
      std::iota(chosen.begin(), chosen.end(), first);
      Images next;
      next.coefficients.resize(chosen.size() * fibres);
      MME_RETURN_IF_ERROR(
          Along(level, planner, RealPoints(lists_[level]).Select(chosen),
                context, [&](size_t value, absl::Span<const DyadicView> parts) {
                  Set(next.coefficients[value], parts);
                }));
      for (const size_t i : chosen) {
        for (const size_t corner : corners) {
          next.corners.push_back(corner + axis.indices[i] * axis.stride);
        }
      }
      MME_RETURN_IF_ERROR(
          Substitute(level + 1, next, slab < length ? quiet : context));
      MME_RETURN_IF_ERROR(
          context.Report(static_cast<double>(first + chosen.size()) /
                         static_cast<double>(length)));
    }
    return absl::OkStatus();
  }

  // At the last level, each polynomial has one fibre.
  absl::Status Finish(const RealPlanner& planner,
                      absl::Span<const size_t> corners,
                      const Context& context) const {
    const GridAxis& axis = axes_.back();
    const size_t n = system_.size();
    const size_t fibres = corners.size() * n;
    return Along(axes_.size() - 1, planner, RealPoints(lists_.back()), context,
                 [&](size_t value, absl::Span<const DyadicView> parts) {
                   const size_t fibre = value % fibres;
                   const size_t point =
                       PlaceOf(corners[fibre / n] +
                               axis.indices[value / fibres] * axis.stride);
                   if (point < points_.size()) {
                     sink_(point * n + fibre % n, parts);
                   }
                 });
  }

  // Where a point of the whole grid is among those wanted, or past their end.
  size_t PlaceOf(size_t number) const {
    if (points_.kind() == PointKind::kGrid) return number;
    const absl::Span<const size_t> chosen = points_.chosen();
    const auto found = std::ranges::lower_bound(chosen, number);
    return found != chosen.end() && *found == number ? found - chosen.begin()
                                                     : chosen.size();
  }

  const RealSystem& system_;
  const RealPoints& points_;
  absl::Span<const GridAxis> axes_;
  absl::Span<const Substitution> substitutions_;
  absl::Span<const RealMethod> methods_;
  ValueSink sink_;
  std::vector<PointSet<T>> lists_;  // The values of each axis.
};

template <typename T>
class RealGrid final : public RealEngine {
 public:
  RealGrid(RealSystem system, RealMethodList methods)
      : system_(std::move(system)), methods_(methods) {}

  absl::StatusOr<Cost> Estimate(const RealBatch& points,
                                const Context& context) const override {
    if (points.layout().kind() != PointKind::kGrid || points.variables() == 0) {
      return absl::FailedPreconditionError("the points are not a grid");
    }
    // Each variable takes a level of recursion, and a pass over the others.
    if (points.variables() > 1024) {
      return absl::FailedPreconditionError("it takes at most 1024 variables");
    }
    MME_ASSIGN_OR_RETURN(
        const std::vector<GridBlock> blocks,
        PlanBlocks(system_, points, points.bits, context.simd()));
    Cost sum;
    for (const GridBlock& axes : blocks) {
      std::shared_ptr<const std::vector<Substitution>> substitutions;
      if (points.size() >= kPointsWorthSubstitutions) {
        MME_ASSIGN_OR_RETURN(substitutions, SubstitutionsFor(axes, context));
      }
      Cost cost =
          GridCost(system_, points, axes, substitutions.get(), context.simd());
      sum.setup_seconds += cost.setup_seconds;
      sum.seconds += cost.seconds;
      sum.bytes = std::max(sum.bytes, cost.bytes);
      sum.detail = std::move(cost.detail);
    }
    if (blocks.size() > 1) {
      absl::StrAppend(&sum.detail, ", ", blocks.size(), " blocks");
    }
    return sum;
  }

  absl::Status Evaluate(const RealBatch& points, const Context& context,
                        ValueSink sink) const override {
    MME_ASSIGN_OR_RETURN(
        const std::vector<GridBlock> blocks,
        PlanBlocks(system_, points, points.bits, context.simd()));
    for (const GridBlock& axes : blocks) {
      MME_ASSIGN_OR_RETURN(const auto steps, SubstitutionsFor(axes, context));
      MME_RETURN_IF_ERROR(
          GridWalk<T>(system_, points, axes, *steps, methods_(), sink)
              .Run(context));
    }
    return absl::OkStatus();
  }

 private:
  absl::StatusOr<std::shared_ptr<const std::vector<Substitution>>>
  SubstitutionsFor(absl::Span<const GridAxis> axes,
                   const Context& context) const {
    std::string order;
    for (const GridAxis& axis : axes)
      absl::StrAppend(&order, axis.variable, " ");
    return memo_.Get<std::vector<Substitution>>(
        order, [&] { return PlanSubstitutions(system_, axes, context); });
  }

  RealSystem system_;
  RealMethodList methods_;
  base_internal::Memo memo_;
};

}  // namespace

RealMethod GridMethod(RealMethodList fibre_methods) {
  return {.name = "grid",
          .flags = {.least_seconds = tuning::kLeastKernelSeconds},
          .bind = [fibre_methods](Absolute domain, const RealSystem& system) {
            return kBindByParts<RealGrid<Real>, RealGrid<Complex<Real>>>(
                domain, system, fibre_methods);
          }};
}

}  // namespace mme::numeric_internal
