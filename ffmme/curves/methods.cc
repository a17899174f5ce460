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

  CurveEngine(Variant variant, Domain ring, Polynomial<Value> polynomial)
      : variant_(variant), ring_(std::move(ring)), f_(std::move(polynomial)) {}

  absl::StatusOr<Cost> Estimate(const Points& points,
                                const Context& context) const override {
    const Extension& ring = AsExtension(ring_);
    MME_RETURN_IF_ERROR(CheckCharacteristic(ring.characteristic()));
    if (variant_ == Variant::kLagrange) {
      Cost cost =
          CurveTable::Estimate(ring, f_.support(), points.size(), context);
      if (memo_.Find<CurveTable>("") != nullptr) cost.setup_seconds = 0;
      return cost;
    }
    MME_ASSIGN_OR_RETURN(const int levels, Levels(ring, points, context));
    Cost cost =
        Tower::Estimate(ring, f_.support(), points.size(), levels, context);
    if (memo_.Find<Tower>(absl::StrCat(levels)) != nullptr) {
      cost.setup_seconds = 0;
    }
    return cost;
  }

  absl::Status Evaluate(const Points& points, const Context& context,
                        Values values) const override {
    const Extension& ring = AsExtension(ring_);
    const auto code = [](const Value& element) { return Integer(element); };
    const PointSet<Integer> codes = points.Map(code);
    if (variant_ != Variant::kLagrange) {
      MME_ASSIGN_OR_RETURN(const int levels, Levels(ring, points, context));
      MME_ASSIGN_OR_RETURN(
          const auto tower, memo_.Get<Tower>(absl::StrCat(levels), [&] {
            return Tower::Create(ring, f_.Map(code), levels, context);
          }));
      MME_ASSIGN_OR_RETURN(const auto found, tower->Evaluate(codes, context));
      for (size_t i = 0; i < values.size(); ++i) {
        values[i] = static_cast<Value>(found[i]);
      }
      return absl::OkStatus();
    }
    MME_ASSIGN_OR_RETURN(const auto table, memo_.Get<CurveTable>("", [&] {
      return CurveTable::Create(ring, f_.Map(code), context);
    }));
    const Cost each = CurveTable::Estimate(ring, f_.support(), 1, context);
    return context.ParallelFor(
        points.size(), base_internal::GrainFor(each.seconds),
        [&](size_t begin, size_t end) {
          for (size_t i = begin; i < end; ++i) {
            values[i] = static_cast<Value>(table->ValueAt(codes[i]));
          }
          return absl::OkStatus();
        });
  }

 private:
  // A tower of its own choice has two levels at least.
  absl::StatusOr<int> Levels(const Extension& ring, const Points& points,
                             const Context& context) const {
    if (variant_ == Variant::kHermite) return 1;
    return ChooseDepth(/*least=*/2, context, [&](int levels) {
      return Tower::Estimate(ring, f_.support(), points.size(), levels,
                             context);
    });
  }

  Variant variant_;
  Domain ring_;
  Polynomial<Value> f_;
  base_internal::Memo memo_;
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
