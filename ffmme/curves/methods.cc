#include "ffmme/curves/methods.h"

#include <cstddef>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "base/internal/memo.h"
#include "base/internal/status_macros.h"
#include "ffmme/curves/curve_table.h"
#include "ffmme/curves/tower.h"
#include "ffmme/published/parameters.h"

namespace mme::ffmme_internal {
namespace {

using base_internal::Context;

enum class Variant : uint8_t { kLagrange, kHermite, kTower };

// The part that is the same for both domains.
class CurveAlgorithm {
 public:
  CurveAlgorithm(Variant variant, Support support)
      : variant_(variant), support_(std::move(support)) {}

  absl::StatusOr<Cost> Estimate(const Extension& ring, size_t points,
                                const Context& context) const {
    MME_RETURN_IF_ERROR(CheckCharacteristic(ring.characteristic()));
    if (variant_ == Variant::kLagrange) {
      Cost cost = CurveTable::Estimate(ring, support_, points, context);
      if (memo_.Find<CurveTable>("") != nullptr) cost.setup_seconds = 0;
      return cost;
    }
    MME_ASSIGN_OR_RETURN(const int levels, Levels(ring, points, context));
    Cost cost = Tower::Estimate(ring, support_, points, levels, context);
    if (memo_.Find<Tower>(absl::StrCat(levels)) != nullptr) {
      cost.setup_seconds = 0;
    }
    return cost;
  }

  absl::StatusOr<std::vector<Integer>> Evaluate(const Extension& ring,
                                                const Polynomial<Integer>& f,
                                                const PointSet<Integer>& points,
                                                const Context& context) const {
    if (variant_ != Variant::kLagrange) {
      MME_ASSIGN_OR_RETURN(const int levels,
                           Levels(ring, points.size(), context));
      MME_ASSIGN_OR_RETURN(const auto tower,
                           memo_.Get<Tower>(absl::StrCat(levels), [&] {
                             return Tower::Create(ring, f, levels, context);
                           }));
      return tower->Evaluate(points, context);
    }
    MME_ASSIGN_OR_RETURN(const auto table, memo_.Get<CurveTable>("", [&] {
      return CurveTable::Create(ring, f, context);
    }));
    std::vector<Integer> values(points.size());
    MME_RETURN_IF_ERROR(context.ParallelFor(
        points.size(),
        base_internal::GrainFor(
            CurveTable::Estimate(ring, support_, 1, context).seconds),
        [&](size_t begin, size_t end) {
          for (size_t i = begin; i < end; ++i) {
            values[i] = table->ValueAt(points[i]);
          }
          return absl::OkStatus();
        }));
    return values;
  }

 private:
  // A tower of its own choice has two levels at least.
  absl::StatusOr<int> Levels(const Extension& ring, size_t points,
                             const Context& context) const {
    if (variant_ == Variant::kHermite) return 1;
    return ChooseDepth(/*least=*/2, context, [&](int levels) {
      return Tower::Estimate(ring, support_, points, levels, context);
    });
  }

  Variant variant_;
  Support support_;
  base_internal::Memo memo_;
};

Extension AsExtension(Modular ring) {
  return *Extension::Ring(ring.modulus, {0, 1});
}
const Extension& AsExtension(const Extension& ring) { return ring; }

template <typename Domain>
class CurveEngine final : public base_internal::Engine<Domain> {
 public:
  using typename base_internal::Engine<Domain>::Points;
  using typename base_internal::Engine<Domain>::Values;
  using Value = typename Domain::Value;

  CurveEngine(Variant variant, Domain ring, const Polynomial<Value>& polynomial)
      : ring_(std::move(ring)),
        polynomial_(polynomial),
        algorithm_(variant, polynomial.support()) {}

  absl::StatusOr<Cost> Estimate(const Points& points,
                                const Context& context) const override {
    return algorithm_.Estimate(AsExtension(ring_), points.size(), context);
  }

  absl::Status Evaluate(const Points& points, const Context& context,
                        Values values) const override {
    const auto code = [](const Value& element) { return Integer(element); };
    MME_ASSIGN_OR_RETURN(
        const std::vector<Integer> codes,
        algorithm_.Evaluate(AsExtension(ring_), polynomial_.Map(code),
                            points.Map(code), context));
    for (size_t i = 0; i < values.size(); ++i) {
      values[i] = static_cast<Value>(codes[i]);
    }
    return absl::OkStatus();
  }

 private:
  Domain ring_;
  Polynomial<Value> polynomial_;
  CurveAlgorithm algorithm_;
};

}  // namespace

template <typename Domain>
std::vector<base_internal::Method<Domain>> CurveMethods() {
  const auto method = [](const char* name, const char* summary,
                         Variant variant) {
    return base_internal::Method<Domain>{
        .name = name,
        .summary = summary,
        .source =
            "Bhargava, Ghosh, Kumar and Mohapatra, \"Fast, Algebraic "
            "Multivariate Multipoint Evaluation in Small Characteristic and "
            "Applications\"",
        .flags = {.automatic = false},
        .bind = [variant](const Domain& ring, const auto& system) {
          return std::make_unique<CurveEngine<Domain>>(variant, ring,
                                                       system[0]);
        }};
  };
  return {
      method("curves", "interpolation on curves through a subfield's grid",
             Variant::kLagrange),
      method("curves-hermite", "the same with derivatives, on a smaller grid",
             Variant::kHermite),
      method("curves-tower", "the same down a tower of fields",
             Variant::kTower)};
}

template std::vector<base_internal::Method<Modular>> CurveMethods();
template std::vector<base_internal::Method<Extension>> CurveMethods();

}  // namespace mme::ffmme_internal
