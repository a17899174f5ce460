#include "ffmme/nusken_ziegler/nusken_ziegler.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/internal/memo.h"
#include "base/internal/method.h"
#include "base/internal/status_macros.h"
#include "base/internal/system.h"
#include "base/internal/tuning.h"
#include "base/plan.h"
#include "base/point_set.h"
#include "base/simd_path.h"
#include "crt/primes.h"
#include "ffmme/modular.h"
#include "ffmme/nusken_ziegler/block_plan.h"
#include "ffmme/nusken_ziegler/blocks.h"
#include "ffmme/nusken_ziegler/groups.h"
#include "ffmme/nusken_ziegler/substitution.h"
#include "ffmme/poly/steps/schedule.h"
#include "ffmme/poly/transform_worker.h"

namespace mme::ffmme_internal {
namespace {

using base_internal::Context;
using base_internal::System;

// The variable of the highest degree, which allows the largest blocks.
size_t MainVariable(absl::Span<const uint64_t> degrees) {
  return std::ranges::max_element(degrees) - degrees.begin();
}

std::string ProgramKey(size_t size, const Context& context) {
  return absl::StrCat(size, " ", SimdPathName(context.simd()));
}

class NuskenZieglerEngine final : public base_internal::Engine<Modular> {
 public:
  NuskenZieglerEngine(Modular ring, System<uint64_t> system,
                      ModularMethods methods)
      : ring_(ring),
        system_(std::move(system)),
        methods_(methods),
        x_(MainVariable(system_.shape().degrees())),
        is_field_(system_.variables() >= 2 && IsPrime(ring.modulus)) {}

  // Grouping the points would take too long, so x is taken to be spread evenly
  // over as many values as it can have.
  absl::StatusOr<Cost> Estimate(const Points& points,
                                const Context& context) const override {
    if (system_.variables() < 2) {
      return absl::FailedPreconditionError("it takes two or more variables");
    }
    if (!is_field_) {
      return absl::FailedPreconditionError(absl::StrCat(
          "it takes a prime modulus, and ", ring_.modulus, " is composite"));
    }
    const size_t groups =
        std::min<uint64_t>(ring_.modulus, points.kind() == PointKind::kGrid
                                              ? points.axis(x_).size()
                                              : points.size());
    const size_t size = points.size() / groups;
    const size_t larger = points.size() % groups;
    const GroupClass classes[] = {{size, groups - larger}, {size + 1, larger}};
    const BlockPlan plan =
        MakePlan({classes, larger == 0 ? 1U : 2U}, points, context);
    Cost cost = plan.cost;
    cost.detail =
        plan.bundles.count > 0
            ? absl::StrCat("blocks of ", plan.shape.size, " points")
            : absl::StrCat(plan.substitutions.count, " substitutions");
    return cost;
  }

  absl::Status Evaluate(const Points& points, const Context& context,
                        Values values) const override {
    MME_ASSIGN_OR_RETURN(const auto groups,
                         points.Remember<PointGroups>(absl::StrCat(x_), [&] {
                           return PointGroups::Of(points, x_);
                         }));
    const BlockPlan plan = MakePlan(groups->classes, points, context);
    MME_RETURN_IF_ERROR(context.CheckMemory(plan.cost.bytes, kName));
    if (plan.bundles.count > 0) {
      MME_RETURN_IF_ERROR(InBlocks(plan, points, *groups, context, values));
    }
    if (plan.substitutions.count > 0) {
      return BySubstitution(plan, points, *groups, context, values);
    }
    return absl::OkStatus();
  }

  static constexpr char kName[] = "nusken-ziegler";

 private:
  BlockPlan MakePlan(absl::Span<const GroupClass> classes, const Points& points,
                     const Context& context) const {
    const auto has_program = [&](size_t size) {
      return memo_.Find<BlockProgram>(ProgramKey(size, context)) != nullptr;
    };
    return BlockPlan::For({ring_.modulus, system_.shape(), x_, classes,
                           points.prepared(), has_program},
                          context);
  }

  absl::Status InBlocks(BlockPlan plan, const Points& points,
                        const PointGroups& groups, const Context& context,
                        Values values) const {
    // The shape keeps the schedule for as long as this engine lives.
    MME_ASSIGN_OR_RETURN(
        const auto schedule,
        system_.shape().memo().Get<StepSchedule>(
            absl::StrCat(plan.shape.size),
            [&] { return StepSchedule::For(system_.shape(), plan.split); }));
    MME_RETURN_IF_ERROR(
        context.CheckMemory(plan.Adopt(*schedule, context), kName));
    MME_ASSIGN_OR_RETURN(TransformWorker worker,
                         TransformWorker::Create(plan.needs, context));
    MME_ASSIGN_OR_RETURN(
        const auto program,
        memo_.Get<BlockProgram>(ProgramKey(plan.shape.size, context), [&] {
          return BlockProgram(worker, system_, plan.split.part, *schedule);
        }));

    const RoundRobin round_robin{
        absl::MakeConstSpan(groups.order).first(plan.block_points),
        plan.bundles.count * plan.shape.width};
    const auto build = [&](size_t task, TransformWorker& thread,
                           BlockBundle& bundle) {
      return bundle.Build(
          thread, points,
          {x_, round_robin, task * plan.shape.width, plan.shape},
          plan.keep_spectra);
    };
    std::optional<std::string> key;
    if (plan.keep_bundles) {
      key = absl::StrCat(ProgramKey(plan.shape.size, context), " ",
                         ring_.modulus, " ", worker.transformer().primes(), " ",
                         x_, " ", plan.block_points);
    }
    std::vector<BlockProgram::Scratch> scratch(context.threads());
    return ForEachTable<BlockBundle>(
        worker, plan.bundles, points, key, build,
        [&](size_t /*task*/, TransformWorker& thread,
            const BlockBundle& bundle) {
          return program->Run(thread, points, bundle, scratch[thread.index()],
                              values);
        });
  }

  absl::Status BySubstitution(const BlockPlan& plan, const Points& points,
                              const PointGroups& groups, const Context& context,
                              Values values) const {
    MME_ASSIGN_OR_RETURN(const auto substitution,
                         memo_.Get<Substitution>("", [&] {
                           return Substitution(ring_, system_, x_);
                         }));
    std::vector<absl::Span<const size_t>> large;
    const size_t* next = groups.order.data() + plan.block_points;
    for (size_t k = plan.block_classes; k < groups.classes.size(); ++k) {
      const auto [size, count] = groups.classes[k];
      for (size_t i = 0; i < count; ++i, next += size) {
        large.emplace_back(next, size);
      }
    }
    const auto methods = methods_(ring_);
    MME_ASSIGN_OR_RETURN(TransformWorker worker,
                         TransformWorker::Create(plan.needs, context));
    return worker.ForEach(
        plan.substitutions, [&](size_t task, TransformWorker& thread) {
          return substitution->Evaluate(points, large[task], methods,
                                        thread.context(), values);
        });
  }

  Modular ring_;
  System<uint64_t> system_;
  ModularMethods methods_;
  size_t x_;
  bool is_field_;
  base_internal::Memo memo_;
};

}  // namespace

base_internal::Method<Modular> NuskenZieglerMethod(ModularMethods methods) {
  return {
      .name = NuskenZieglerEngine::kName,
      .summary = "modular composition on blocks of points",
      .source =
          "Nüsken and Ziegler, \"Fast Multipoint Evaluation of Bivariate "
          "Polynomials\"",
      .flags = {.systems = true,
                .least_seconds = tuning::kLeastCompoundSeconds},
      .bind = [methods](const Modular& ring, const System<uint64_t>& system) {
        return std::make_unique<NuskenZieglerEngine>(ring, system, methods);
      }};
}

}  // namespace mme::ffmme_internal
