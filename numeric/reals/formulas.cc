#include "numeric/reals/formulas.h"

#include <algorithm>
#include <cstddef>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/internal/system.h"
#include "base/plan.h"
#include "formula/internal/arithmetic.h"
#include "formula/internal/circuit.h"
#include "formula/internal/engine.h"
#include "formula/internal/graph.h"
#include "numeric/approximate.h"
#include "numeric/doubles/engine.h"
#include "numeric/reals/engine.h"
#include "numeric/reals/inputs.h"
#include "numeric/reals/methods.h"
#include "numeric/reals/program/ball_program.h"
#include "numeric/reals/program/constants.h"
#include "numeric/reals/program/on_parts.h"
#include "numeric/reals/program/real_circuit.h"
#include "numeric/reals/program/values.h"

namespace mme::numeric_internal {
namespace {

using base_internal::Context;
using formula_internal::Circuit;
using formula_internal::FormulaEngine;

template <typename Domain>
Accuracy AccuracyOf([[maybe_unused]] const Domain& domain) {
  if constexpr (HasBits<Domain>) return Accuracy::Bits(domain.bits);
  if constexpr (HasDigits<Domain>) return Accuracy::Digits(domain.digits);
  return Accuracy::Doubles();
}

// Core is BallProgram or BallProgramOnParts.
template <typename Domain, typename Core>
class BallEngine final : public FormulaEngine<Domain> {
 public:
  using typename FormulaEngine<Domain>::Points;
  using typename FormulaEngine<Domain>::Values;

  template <typename... Arguments>
  explicit BallEngine(Arguments&&... arguments)
      : core_(std::forward<Arguments>(arguments)...) {}

  absl::StatusOr<Cost> Estimate(const Points& points,
                                const Context& context) const override {
    return core_.Estimate(RealPoints(points), context);
  }

  absl::Status Evaluate(const Points& points, const Context& context,
                        Values values) const override {
    return core_.Evaluate(RealPoints(points), context,
                          {values.values, values.missing});
  }

 private:
  Core core_;
};

// The circuit with the terms of the parts in place of their variables.
template <typename T>
Circuit<T> WithParts(const Circuit<T>& outer,
                     const base_internal::System<T>& parts) {
  using formula_internal::Op;
  formula_internal::Graph graph = outer.graph();
  graph.variables -= parts.size();
  for (formula_internal::Node& node : graph.nodes) {
    if (node.op != Op::kVariable || node.right < graph.variables) continue;
    node = {Op::kTerms, 0,
            graph.supports.size() + node.right - graph.variables};
  }
  std::vector polynomials(outer.polynomials().begin(),
                          outer.polynomials().end());
  for (const auto& f : parts) {
    graph.supports.push_back(f.support());
    polynomials.push_back(f);
  }
  return {std::move(graph),
          {outer.constants().begin(), outer.constants().end()},
          std::move(polynomials)};
}

}  // namespace

template <typename Domain>
auto ApproximateFormulas<Domain>::MakeArithmetic(const Domain& /*domain*/)
    -> std::unique_ptr<const formula_internal::Arithmetic<T>> {
  return MakeOracleArithmetic<T>();
}

template <typename Domain>
auto ApproximateFormulas<Domain>::Bind(const Domain& domain, Circuit<T> circuit)
    -> std::unique_ptr<Engine> {
  auto balls = std::make_unique<BallEngine<Domain, BallProgram>>(
      RealCircuit(circuit), AccuracyOf(domain));
  if constexpr (HasBits<Domain> || HasDigits<Domain>) {
    return balls;
  } else {
    return WithFirstPass<Domain>(std::move(circuit), std::move(balls),
                                 ApproximateTraits<Domain>::Methods);
  }
}

template <typename Domain>
auto ApproximateFormulas<Domain>::BindOnParts(
    const Domain& domain, const Circuit<T>& outer,
    const base_internal::System<T>& parts, const std::string& method)
    -> std::unique_ptr<Engine> {
  const std::shared_ptr<const BoundMethods> bound = BoundMethods::Of(parts);
  const absl::Span<const RealMethod> methods = RealMethods();
  const size_t index =
      std::ranges::find(methods, method, &RealMethod::name) - methods.begin();
  return std::make_unique<BallEngine<Domain, BallProgramOnParts>>(
      RealCircuit(outer), RealCircuit(WithParts(outer, parts)),
      AccuracyOf(domain),
      BallProgramOnParts::Parts{
          {bound, &bound->planner}, bound->system, index});
}

template struct ApproximateFormulas<Reals>;
template struct ApproximateFormulas<Complexes>;
template struct ApproximateFormulas<RealDigits>;
template struct ApproximateFormulas<ComplexDigits>;
template struct ApproximateFormulas<Doubles>;
template struct ApproximateFormulas<ComplexDoubles>;

}  // namespace mme::numeric_internal
