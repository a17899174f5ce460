#include "numeric/reals/registry.h"

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/errors.h"
#include "base/internal/context.h"
#include "base/internal/messages.h"
#include "base/internal/planner.h"
#include "base/internal/status_macros.h"
#include "base/plan.h"
#include "base/point_set.h"
#include "numeric/fixed/approximator.h"
#include "numeric/fixed/inputs.h"
#include "numeric/ghhks/reals.h"
#include "numeric/patches/patches.h"
#include "numeric/reals/bilinear.h"
#include "numeric/reals/grid.h"
#include "numeric/reals/horner.h"
#include "numeric/reals/powers.h"

namespace mme::numeric_internal {
namespace {

using base_internal::Context;

constexpr RealMethod kMethods[] = {
    {"horner", true, MakeHorner},
    {"bilinear", true, MakeBilinear},
    {"patches", true, MakePatches,
     "local polynomials of low degree on boxes or discs",
     "this project, with the discs of Moroz (FOCS 2021)"},
    {"grid", true, MakeGrid},
    {"ghhks", false, ghhks_internal::MakeApproximator},
};

bool ArePowers(const RealPoints& points) {
  return points.layout().kind() == PointKind::kPowers;
}

}  // namespace

absl::Span<const RealMethod> RealMethods() { return kMethods; }

MethodSet::MethodSet(RealSystem system) : system_(std::move(system)) {
  for (const RealMethod& method : kMethods) {
    approximators_.push_back(method.make(system_));
  }
}

absl::StatusOr<Cost> MethodSet::Estimate(size_t method,
                                         const RealPoints& points, int64_t bits,
                                         const Context& context) const {
  return approximators_[method]->Estimate(
      points, ArePowers(points) ? bits + 1 : bits, context);
}

absl::Status MethodSet::Evaluate(size_t method, const RealPoints& points,
                                 int64_t bits, const Context& context,
                                 ValueSink sink) const {
  const Approximator& approximator = *approximators_[method];
  if (!ArePowers(points)) {
    return approximator.Evaluate(points, bits, context, sink);
  }
  // Half of the error goes to rounding the points.
  MME_ASSIGN_OR_RETURN(const PointList list,
                       ListPowers(system_, points, bits + 1, context));
  const absl::Status status = approximator.Evaluate(
      std::visit([](const auto& set) { return RealPoints(set); }, list),
      bits + 1, context, sink);
  const std::optional<PointFault> fault = GetPointFault(status);
  return fault ? AtPoint(points.NumberOf(fault->point), status) : status;
}

absl::StatusOr<size_t> MethodSet::Choose(const RealPoints& points, int64_t bits,
                                         const Context& context) const {
  const std::string& wanted = context.options().method;
  std::vector<Candidate> candidates;
  for (const RealMethod& method : kMethods) {
    const bool could_run =
        wanted == "auto" ? method.automatic : wanted == method.name;
    candidates.push_back(
        {method.name, method.automatic,
         could_run ? Estimate(candidates.size(), points, bits, context)
                   : Cost()});
  }
  return base_internal::Choose(candidates, /*setup_share=*/1, context);
}

}  // namespace mme::numeric_internal
