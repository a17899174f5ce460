// Formulas in any domain, by the calls that base/evaluate.h has for
// polynomials. ffmme/ffmme.h and numeric/numeric.h include this header.
//
//   auto x = mme::Formula<uint64_t>::Variable(0);
//   auto values = mme::Evaluate(mme::Modular{101}, (x + 1) / (x - 1), points);
//
// The planner decides what to expand. The method `program` expands nothing, and
// every other method all polynomials in the formula.

#ifndef MME_FORMULA_EVALUATE_H_
#define MME_FORMULA_EVALUATE_H_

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
#include "absl/types/span.h"
#include "base/evaluate.h"  // IWYU pragma: export
#include "base/internal/batch.h"
#include "base/internal/context.h"
#include "base/internal/guard.h"
#include "base/internal/pages.h"
#include "base/internal/status_macros.h"
#include "formula/formula.h"  // IWYU pragma: export
#include "formula/internal/circuit.h"
#include "formula/internal/engine.h"
#include "formula/internal/graph.h"

namespace mme {

// Values of which some may not exist.
template <typename Values>
struct PartialValues {
  Values values;                     // Zero where there is none.
  std::vector<size_t> missing = {};  // The indices of those, rising.
};

namespace formula_internal {

// Chooses among a domain's methods for one circuit, and runs the choice. Each
// domain's package instantiates it once, from formula/internal/planner.h.
template <typename Domain>
class FormulaPlanner {
 public:
  using Context = base_internal::Context;
  using Points = typename FormulaEngine<Domain>::Points;
  using Values = typename FormulaEngine<Domain>::Values;

  // `method` is that of every context to come.
  static absl::StatusOr<std::shared_ptr<const FormulaPlanner>> Create(
      const Domain& domain,
      const Circuit<typename Domain::Coefficient>& circuit,
      const std::string& method);

  virtual ~FormulaPlanner() = default;
  virtual bool divides() const = 0;
  virtual Plan MakePlan(const Points& points, const Context& context,
                        bool all) const = 0;
  virtual absl::Status Evaluate(const Points& points, const Context& context,
                                Values values) const = 0;
};

// Fails at the point of the first missing value, for that many outputs.
absl::Status CheckNoneMissing(absl::Span<const size_t> missing, size_t outputs);

// Fails unless points of that layout suit so many variables.
absl::Status CheckVariables(const PointLayout& points, size_t variables);

}  // namespace formula_internal

// One formula, or a system, for many batches of points. It is compiled or
// expanded when a batch first needs that. Copies share the work, and any number
// of threads may use one at once.
template <typename Domain>
class PreparedFormula {
 public:
  using Coefficient = typename Domain::Coefficient;

  // Fails on a wrong domain or option, if there is no formula, or past 2^28
  // operations. Takes linear time.
  static absl::StatusOr<PreparedFormula> Create(
      const Domain& domain, const std::vector<Formula<Coefficient>>& system,
      const Options& options = {}) {
    return base_internal::Guarded([&]() -> absl::StatusOr<PreparedFormula> {
      MME_RETURN_IF_ERROR(base_internal::DomainTraits<Domain>::Check(domain));
      MME_ASSIGN_OR_RETURN(Context context, Context::Create(options));
      MME_ASSIGN_OR_RETURN(const Circuit circuit,
                           formula_internal::Access::CircuitOf(system));
      PreparedFormula prepared(domain, circuit, std::move(context));
      MME_RETURN_IF_ERROR(IsExpanded(circuit.graph())
                              ? prepared.PrepareTerms(circuit, options)
                              : prepared.PrepareGraph(circuit));
      return prepared;
    });
  }

  size_t variables() const { return variables_; }
  size_t formulas() const { return formulas_; }

  // The vector path that the kernels run on.
  SimdPath simd_path() const { return context_.simd(); }

  // Fails, naming the point, at the first value that does not exist.
  absl::StatusOr<ValuesIn<Domain>> Evaluate(
      const PointsIn<Domain>& points) const {
    return Complete(EvaluateWhereDefined(points));
  }

  // The same, but a pole costs only the values that it is a pole of.
  absl::StatusOr<PartialValues<ValuesIn<Domain>>> EvaluateWhereDefined(
      const PointsIn<Domain>& points) const {
    return base_internal::Guarded([&]() -> absl::StatusOr<Partial> {
      MME_ASSIGN_OR_RETURN(auto normal,
                           base_internal::Normalized(domain_, points));
      return RunWhereDefined(Batch(std::move(normal)));
    });
  }

  // As PreparedPolynomial::MakePlan. It may compile or expand.
  absl::StatusOr<Plan> MakePlan(const PointsIn<Domain>& points,
                                bool all = true) const {
    if (terms_) return terms_->MakePlan(points, all);
    return base_internal::Guarded([&]() -> absl::StatusOr<Plan> {
      MME_RETURN_IF_ERROR(
          formula_internal::CheckVariables(points.layout(), variables_));
      MME_ASSIGN_OR_RETURN(auto normal,
                           base_internal::Normalized(domain_, points));
      return planner_->MakePlan(Batch(std::move(normal)), context_, all);
    });
  }

 private:
  friend class PreparedPoints<Domain>;

  using Batch = base_internal::Batch<typename Domain::Coordinate>;
  using Circuit = formula_internal::Circuit<Coefficient>;
  using Context = base_internal::Context;
  using Partial = PartialValues<ValuesIn<Domain>>;
  using Planner = formula_internal::FormulaPlanner<Domain>;

  PreparedFormula(Domain domain, const Circuit& circuit, Context context)
      : domain_(std::move(domain)),
        variables_(circuit.variables()),
        formulas_(circuit.outputs()),
        context_(std::move(context)) {}

  absl::Status PrepareTerms(const Circuit& circuit, const Options& options) {
    const formula_internal::Graph& graph = circuit.graph();
    std::vector<PolynomialIn<Domain>> system;
    for (const formula_internal::NodeId output : graph.outputs) {
      system.push_back(circuit.polynomials()[graph.nodes[output].right]);
    }
    MME_ASSIGN_OR_RETURN(terms_, PreparedPolynomial<Domain>::Create(
                                     domain_, std::move(system), options));
    return absl::OkStatus();
  }

  absl::Status PrepareGraph(const Circuit& circuit) {
    MME_ASSIGN_OR_RETURN(
        planner_, Planner::Create(domain_, circuit, context_.options().method));
    return absl::OkStatus();
  }

  absl::StatusOr<Partial> RunWhereDefined(const Batch& points) const {
    Partial result;
    if (terms_) {
      MME_ASSIGN_OR_RETURN(result.values, terms_->Run(points));
      return result;
    }
    MME_RETURN_IF_ERROR(
        formula_internal::CheckVariables(points.layout(), variables_));
    MME_RETURN_IF_ERROR(context_.CheckMemory(
        static_cast<double>(points.size()) * static_cast<double>(formulas_) *
            (sizeof(typename Domain::Value) + planner_->divides()),
        "the values"));
    const size_t count = points.size() * formulas_;
    result.values = base_internal::LargeVector<typename Domain::Value>(count);
    std::vector<uint8_t> missing(planner_->divides() ? count : 0);
    MME_RETURN_IF_ERROR(planner_->Evaluate(
        points, context_,
        {absl::MakeSpan(result.values), absl::MakeSpan(missing)}));
    for (auto at = missing.begin();
         (at = std::find(at, missing.end(), 1)) != missing.end(); ++at) {
      result.missing.push_back(at - missing.begin());
      result.values[result.missing.back()] = typename Domain::Value();
    }
    return result;
  }

  absl::StatusOr<ValuesIn<Domain>> Run(const Batch& points) const {
    return Complete(RunWhereDefined(points));
  }

  absl::StatusOr<ValuesIn<Domain>> Complete(
      absl::StatusOr<Partial> partial) const {
    MME_RETURN_IF_ERROR(partial.status());
    MME_RETURN_IF_ERROR(
        formula_internal::CheckNoneMissing(partial->missing, formulas_));
    return std::move(partial->values);
  }

  Domain domain_;
  size_t variables_;
  size_t formulas_;
  Context context_;
  // One of these, for formulas that are all expanded polynomials or are not.
  std::optional<PreparedPolynomial<Domain>> terms_;
  std::shared_ptr<const Planner> planner_;
};

// Shorthands for Create, which deduce the domain.
template <typename Domain, typename T>
absl::StatusOr<PreparedFormula<Domain>> Prepare(
    const Domain& domain, const std::vector<Formula<T>>& system,
    const Options& options = {}) {
  return PreparedFormula<Domain>::Create(domain, system, options);
}

template <typename Domain, typename T>
absl::StatusOr<PreparedFormula<Domain>> Prepare(const Domain& domain,
                                                const Formula<T>& formula,
                                                const Options& options = {}) {
  return PreparedFormula<Domain>::Create(domain, {formula}, options);
}

// The values of a system at the points. Fails, naming the point, at a pole.
template <typename Domain, typename T>
absl::StatusOr<ValuesIn<Domain>> Evaluate(const Domain& domain,
                                          const std::vector<Formula<T>>& system,
                                          const PointsIn<Domain>& points,
                                          const Options& options = {}) {
  MME_ASSIGN_OR_RETURN(const auto prepared, Prepare(domain, system, options));
  return prepared.Evaluate(points);
}

// The same for one formula.
template <typename Domain, typename T>
absl::StatusOr<ValuesIn<Domain>> Evaluate(const Domain& domain,
                                          const Formula<T>& formula,
                                          const PointsIn<Domain>& points,
                                          const Options& options = {}) {
  return Evaluate(domain, std::vector<Formula<T>>{formula}, points, options);
}

}  // namespace mme

#endif  // MME_FORMULA_EVALUATE_H_
