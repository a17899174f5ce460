#include "numeric/doubles/engine.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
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
#include "base/internal/method.h"
#include "base/internal/planner.h"
#include "base/internal/status_macros.h"
#include "base/internal/system.h"
#include "base/plan.h"
#include "base/point_set.h"
#include "base/simd_path.h"
#include "formula/internal/circuit.h"
#include "formula/internal/engine.h"
#include "formula/internal/graph.h"
#include "numeric/approximate.h"
#include "numeric/doubles/double_program.h"
#include "numeric/reals/inputs.h"
#include "numeric/reals/program/real_circuit.h"

namespace mme::numeric_internal {
namespace {

using base_internal::Context;
using base_internal::Method;
using formula_internal::Circuit;
using formula_internal::FormulaEngine;

constexpr double kCallSeconds = 1e-6;

// For one part of a coordinate that is not held inline, and on a grid.
constexpr double kLongNumberSeconds = 500e-9;
constexpr double kGridNumberSeconds = 12e-9;

template <typename Domain>
class FirstPassEngine final : public FormulaEngine<Domain> {
 public:
  using typename FormulaEngine<Domain>::Points;
  using typename FormulaEngine<Domain>::Values;
  using T = typename Domain::Coefficient;
  using Methods = std::vector<Method<Domain>> (*)(const Domain&);

  FirstPassEngine(Circuit<T> circuit,
                  std::unique_ptr<FormulaEngine<Domain>> exact, Methods methods)
      : circuit_(std::move(circuit)),
        real_circuit_(circuit_),
        exact_(std::move(exact)),
        methods_(methods) {}

  // It takes the open points to be few.
  absl::StatusOr<Cost> Estimate(const Points& points,
                                const Context& context) const override {
    if (points.kind() == PointKind::kPowers) {
      return exact_->Estimate(points, context);
    }
    MME_ASSIGN_OR_RETURN(Cost cost, DoubleProgram::Estimate(
                                        real_circuit_, points.size(), context));
    cost.seconds += kCallSeconds + ToPairsSeconds(RealPoints(points));
    absl::StrAppend(&cost.detail, " in pairs of doubles");
    return cost;
  }

  absl::Status Evaluate(const Points& points, const Context& context,
                        Values values) const override {
    if (points.kind() == PointKind::kPowers) {
      return exact_->Evaluate(points, context, values);
    }
    MME_ASSIGN_OR_RETURN(
        const auto program,
        memo_.Get<DoubleProgram>(SimdPathName(context.simd()), [&] {
          return DoubleProgram::Create(real_circuit_,
                                       DoubleProgram::Numbers::kPairs, context);
        }));
    std::vector<size_t> open;
    MME_RETURN_IF_ERROR(program->Evaluate(
        RealPoints(points), context,
        reinterpret_cast<double*>(values.values.data()), open));
    if (open.empty()) return absl::OkStatus();
    if (open.size() == points.size()) return Refine(points, context, values);
    return InWholeSet(RefineSome(points, open, context, values), open);
  }

 private:
  static double ToPairsSeconds(const RealPoints& points) {
    constexpr size_t kSamples = 8;
    const RealArray& stored = points.stored();
    if (stored.size() == 0) return 0;
    double each = DoubleProgram::kToPairSeconds;
    for (size_t i = 0; i < kSamples; ++i) {
      const Real& x = stored.at(stored.size() * i / kSamples, 0);
      if (!x.compact().has_value()) each += kLongNumberSeconds / kSamples;
    }
    double seconds = each * static_cast<double>(stored.size());
    if (points.kind() == PointKind::kGrid) {
      seconds += kGridNumberSeconds * static_cast<double>(points.size()) *
                 static_cast<double>(points.variables());
    }
    return seconds * static_cast<double>(points.parts());
  }

  absl::Status RefineSome(const Points& points, absl::Span<const size_t> open,
                          const Context& context, Values values) const {
    const size_t n = circuit_.outputs();
    MME_RETURN_IF_ERROR(context.CheckMemory(
        static_cast<double>(open.size()) *
            static_cast<double>(sizeof(T) * (points.variables() + n)),
        "refining the values"));
    const RealPoints view(points);
    std::vector<T> coordinates;
    coordinates.reserve(open.size() * points.variables());
    for (const size_t point : open) {
      for (size_t v = 0; v < points.variables(); ++v) {
        coordinates.push_back(points.coordinates()[view.IndexOf(point, v)]);
      }
    }
    MME_ASSIGN_OR_RETURN(auto list,
                         PointSet<T>::List(points.variables(), open.size(),
                                           std::move(coordinates)));
    ValuesIn<Domain> refined(open.size() * n);
    std::vector<uint8_t> missing(values.missing.empty() ? 0 : refined.size());
    MME_RETURN_IF_ERROR(
        Refine(Points(std::move(list)), context,
               {absl::MakeSpan(refined), absl::MakeSpan(missing)}));
    for (size_t i = 0; i < open.size(); ++i) {
      std::copy_n(&refined[i * n], n, &values.values[open[i] * n]);
      if (missing.empty()) continue;
      std::copy_n(&missing[i * n], n, &values.missing[open[i] * n]);
    }
    return absl::OkStatus();
  }

  absl::Status Refine(const Points& points, const Context& context,
                      Values values) const {
    const formula_internal::Graph& graph = circuit_.graph();
    if (context.options().method != "auto" || !IsExpanded(graph)) {
      return exact_->Evaluate(points, context, values);
    }
    using Planner = base_internal::Planner<Domain>;
    const auto make = [&]() -> absl::StatusOr<std::shared_ptr<const Planner>> {
      std::vector<Polynomial<T>> polynomials;
      polynomials.reserve(graph.outputs.size());
      for (const formula_internal::NodeId output : graph.outputs) {
        polynomials.push_back(
            circuit_.polynomials()[graph.nodes[output].right]);
      }
      MME_ASSIGN_OR_RETURN(const auto system, base_internal::System<T>::Create(
                                                  std::move(polynomials)));
      std::vector<Method<Domain>> others = methods_({});
      std::erase_if(others, [](const Method<Domain>& method) {
        return method.name == formula_internal::kProgramName;
      });
      return std::make_shared<const Planner>(Domain{}, system, others);
    };
    MME_ASSIGN_OR_RETURN(const auto planner,
                         memo_.GetShared<Planner>("", make));
    return planner->Evaluate(points, context, values.values);
  }

  Circuit<T> circuit_;
  RealCircuit real_circuit_;
  std::unique_ptr<FormulaEngine<Domain>> exact_;
  Methods methods_;
  base_internal::Memo memo_;
};

}  // namespace

template <typename Domain>
std::unique_ptr<FormulaEngine<Domain>> WithFirstPass(
    Circuit<typename Domain::Coefficient> circuit,
    std::unique_ptr<FormulaEngine<Domain>> exact,
    std::vector<Method<Domain>> (*methods)(const Domain&)) {
  return std::make_unique<FirstPassEngine<Domain>>(std::move(circuit),
                                                   std::move(exact), methods);
}

template std::unique_ptr<FormulaEngine<Doubles>> WithFirstPass(
    Circuit<Real>, std::unique_ptr<FormulaEngine<Doubles>>,
    std::vector<Method<Doubles>> (*)(const Doubles&));
template std::unique_ptr<FormulaEngine<ComplexDoubles>> WithFirstPass(
    Circuit<Complex<Real>>, std::unique_ptr<FormulaEngine<ComplexDoubles>>,
    std::vector<Method<ComplexDoubles>> (*)(const ComplexDoubles&));

absl::Status InWholeSet(const absl::Status& status,
                        absl::Span<const size_t> chosen) {
  const std::optional<PointFault> fault = GetPointFault(status);
  return fault.has_value() ? AtPoint(chosen[fault->point], status) : status;
}

}  // namespace mme::numeric_internal
