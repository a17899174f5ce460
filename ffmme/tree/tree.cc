#include "ffmme/tree/tree.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/internal/method.h"
#include "base/internal/status_macros.h"
#include "base/internal/system.h"
#include "base/internal/tuning.h"
#include "base/plan.h"
#include "base/simd_path.h"
#include "crt/word_modulus.h"
#include "ffmme/modular.h"
#include "ffmme/poly/cost.h"
#include "ffmme/poly/transform_worker.h"
#include "ffmme/poly/transformer.h"
#include "ffmme/poly/univariate.h"
#include "ffmme/tree/forest.h"

namespace mme::ffmme_internal {
namespace {

using base_internal::Context;

// A piece of a polynomial is worth a thread from this many blocks.
constexpr size_t kBlocksInAPiece = 16;

struct TreePlan {
  BundleShape shape;
  TransformNeeds needs;
  Tasks forests;
  bool keep_forests;
  bool keep_spectra;
  Cost cost;
};

// As Forest::Evaluate. Threads share a long f as f_0 + x^n f_1 + x^2n f_2 + ...
absl::Status EvaluateInPieces(TransformWorker& worker, const Forest& forest,
                              Residues points, Residues f,
                              MutableResidues values) {
  const size_t pieces =
      std::min<size_t>(worker.context().threads(),
                       f.size() / (kBlocksInAPiece * forest.shape().size));
  if (pieces < 2) return forest.Evaluate(worker, f, values);
  const size_t length = (f.size() + pieces - 1) / pieces;
  std::vector<uint64_t> parts(pieces * values.size());
  const auto part = [&](size_t piece) {
    return absl::MakeSpan(parts).subspan(piece * values.size(), values.size());
  };
  MME_RETURN_IF_ERROR(worker.ForEach(
      {.count = pieces}, [&](size_t piece, TransformWorker& thread) {
        return forest.Evaluate(
            thread, f.subspan(std::min(f.size(), piece * length), length),
            part(piece));
      }));
  const WordModulus ring = worker.transformer().modulus();
  for (size_t i = 0; i < points.size(); ++i) {
    const uint64_t shift = ring.Power(points[i], length);
    values[i] = 0;
    for (size_t piece = pieces; piece-- > 0;) {
      values[i] = ring.Add(ring.Multiply(values[i], shift), part(piece)[i]);
    }
  }
  return absl::OkStatus();
}

class TreeEngine final : public base_internal::Engine<Modular> {
 public:
  TreeEngine(const Modular& ring, base_internal::System<uint64_t> system)
      : modulus_(ring.modulus), system_(std::move(system)) {
    for (const auto& f : system_) {
      const double length = static_cast<double>(f.support().total_degree()) + 1;
      lengths_ += length;
      if (!f.support().is_dense()) sparse_lengths_ += length;
    }
  }

  absl::StatusOr<Cost> Estimate(const Points& points,
                                const Context& context) const override {
    if (system_.variables() != 1) {
      return absl::FailedPreconditionError(absl::StrCat(
          "it takes one variable, and there are ", system_.variables()));
    }
    TreePlan plan = MakePlan(points, context);
    plan.cost.detail = absl::StrCat("blocks of ", plan.shape.size, " points");
    return plan.cost;
  }

  absl::Status Evaluate(const Points& points, const Context& context,
                        Values values) const override {
    const TreePlan plan = MakePlan(points, context);
    MME_ASSIGN_OR_RETURN(TransformWorker worker,
                         TransformWorker::Create(plan.needs, context));
    const size_t words = plan.shape.words();
    const auto points_of = [&](size_t task) {
      return points.coordinates().subspan(task * words, words);
    };
    const auto build = [&](size_t task, TransformWorker& thread,
                           Forest& forest) {
      return forest.Build(thread, points_of(task), plan.shape,
                          plan.keep_spectra);
    };
    std::optional<std::string> key;
    if (plan.keep_forests) {
      key = absl::StrCat(modulus_, " ", plan.shape.size, " ",
                         SimdPathName(context.simd()));
    }

    const size_t count = system_.size();
    std::vector<std::vector<uint64_t>> written(count);
    std::vector<Residues> dense(count);
    for (size_t j = 0; j < count; ++j) {
      dense[j] = DenseCoefficients(system_[j], written[j]);
    }
    const auto evaluate = [&](size_t task, TransformWorker& thread,
                              const Forest& forest) {
      const Residues xs = points_of(task);
      std::vector<uint64_t> column(words);
      for (size_t j = 0; j < count; ++j) {
        MME_RETURN_IF_ERROR(EvaluateInPieces(thread, forest, xs, dense[j],
                                             absl::MakeSpan(column)));
        for (size_t i = 0; i < xs.size(); ++i) {
          values[(task * words + i) * count + j] = column[i];
        }
      }
      return absl::OkStatus();
    };
    return ForEachTable<Forest>(worker, plan.forests, points, key, build,
                                evaluate);
  }

 private:
  TreePlan MakePlan(const Points& points, const Context& context) const {
    const size_t largest = std::bit_ceil(
        std::min<uint64_t>({points.size(), system_.shape().total_degree() + 1,
                            kMaxTransformSize / 2}));
    return FastestPlan(largest, points.prepared(), context,
                       [&](size_t size, bool keep) {
                         return PlanFor(size, points.size(), keep, context);
                       });
  }

  TreePlan PlanFor(size_t size, size_t points, bool keep,
                   const Context& context) const {
    const BundleShape shape = ForestShape(size, points);
    const TransformNeeds needs{modulus_, 2 * size};
    const TransformCost transforms(needs, context.simd());
    const size_t forests = (points - 1) / shape.words() + 1;
    const ForestCost each(transforms, shape, (points - 1) / forests + 1,
                          keep ? forests : 1);
    const auto polynomials = static_cast<double>(system_.size());
    const double blocks =
        std::ceil(lengths_ / polynomials / static_cast<double>(size));
    const double seconds = (keep ? 0 : each.build_seconds) +
                           polynomials * (each.evaluate_seconds +
                                          (blocks - 1) * each.block_seconds);

    const auto threads = static_cast<size_t>(context.threads());
    const bool divisible =
        shape.words() >= 4 * kSubtreeWords || blocks >= 2 * kBlocksInAPiece;
    const auto bytes = [&](size_t workers) {
      const size_t alive = keep ? forests : std::min(workers, forests);
      const size_t busy =
          divisible && workers > 1 ? workers + 1 : std::min(workers, forests);
      return static_cast<double>(alive) * each.bytes +
             static_cast<double>(busy) * each.scratch_bytes +
             sparse_lengths_ * sizeof(uint64_t);
    };
    const double fresh = keep ? each.scratch_bytes : bytes(1);
    return {shape,
            needs,
            {forests, seconds, divisible},
            keep,
            each.keep_spectra,
            {.seconds = transforms.setup_seconds() +
                        fresh * tuning::kFreshByteSeconds +
                        static_cast<double>(forests) * seconds,
             .bytes = transforms.table_bytes() + bytes(threads)}};
  }

  uint64_t modulus_;
  base_internal::System<uint64_t> system_;
  double lengths_ = 0;  // The sum of the polynomials' degrees plus 1.
  double sparse_lengths_ = 0;
};

}  // namespace

base_internal::Method<Modular> TreeMethod() {
  return {.name = "tree",
          .summary = "a transposed remainder tree, for one variable",
          .source = "Borodin and Moenck, \"Fast Modular Transforms\"",
          .flags = {.systems = true,
                    .least_seconds = tuning::kLeastCompoundSeconds},
          .bind = base_internal::kBind<TreeEngine>};
}

}  // namespace mme::ffmme_internal
