// Chooses between a formula's program and the methods for terms, and runs the
// choice. One file of each domain's package includes this, and says:
//
//   template class formula_internal::FormulaPlanner<Modular>;

#ifndef MME_FORMULA_INTERNAL_PLANNER_H_
#define MME_FORMULA_INTERNAL_PLANNER_H_

#include <algorithm>
#include <functional>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/internal/memo.h"
#include "base/internal/method.h"
#include "base/internal/planner.h"
#include "base/internal/status_macros.h"
#include "base/plan.h"
#include "base/polynomial.h"
#include "formula/evaluate.h"
#include "formula/internal/circuit.h"
#include "formula/internal/engine.h"
#include "formula/internal/parts.h"
#include "formula/internal/simplify.h"

namespace mme::formula_internal {

// Hands each call to the engine that `find` gives.
template <typename Domain>
class DeferredEngine final : public FormulaEngine<Domain> {
 public:
  using typename FormulaEngine<Domain>::Points;
  using typename FormulaEngine<Domain>::Values;
  using Context = base_internal::Context;
  using Find = std::function<
      absl::StatusOr<std::shared_ptr<const FormulaEngine<Domain>>>(
          const Points&, const Context&)>;

  explicit DeferredEngine(Find find) : find_(std::move(find)) {}

  absl::StatusOr<Cost> Estimate(const Points& points,
                                const Context& context) const override {
    MME_ASSIGN_OR_RETURN(const auto engine, find_(points, context));
    return engine->Estimate(points, context);
  }

  absl::Status Evaluate(const Points& points, const Context& context,
                        Values values) const override {
    MME_ASSIGN_OR_RETURN(const auto engine, find_(points, context));
    return engine->Evaluate(points, context, values);
  }

 private:
  Find find_;
};

// The candidates have the names of the domain's methods. `program` runs the
// whole circuit, and each of the others its expanded parts.
template <typename Domain>
class ProgramOrParts final : public FormulaPlanner<Domain> {
 public:
  using Context = base_internal::Context;
  using Points = typename FormulaEngine<Domain>::Points;
  using Values = typename FormulaEngine<Domain>::Values;
  using Circuit = formula_internal::Circuit<typename Domain::Coefficient>;

  // With `expand`, `program` is no candidate for "auto".
  ProgramOrParts(const Domain& domain, const Circuit& circuit, bool expand)
      : domain_(domain),
        circuit_(circuit),
        expand_(expand),
        program_(FormulaTraits<Domain>::Bind(domain, circuit)),
        expansion_(domain, circuit, expand ? nullptr : program_),
        planner_({}, circuit, Methods()) {}

  bool divides() const override { return circuit_.compiler().divides(); }

  Plan MakePlan(const Points& points, const Context& context,
                bool all) const override {
    if (NeedsTerms(context)) return Expanded()->MakePlan(points, context, all);
    return planner_.MakePlan(points, context, all);
  }

  absl::Status Evaluate(const Points& points, const Context& context,
                        Values values) const override {
    if (NeedsTerms(context))
      return Expanded()->Evaluate(points, context, values);
    const absl::Status status = planner_.Evaluate(points, context, values);
    expansion_.CountPoints(points.size());
    if (expand_ || context.options().method != "auto" ||
        !absl::IsResourceExhausted(status)) {
      return status;
    }
    // Terms may cancel, which makes a large value small, or shows a zero that
    // no precision would.
    std::ranges::fill(values.missing, 0);
    const absl::Status second = Expanded()->Evaluate(points, context, values);
    return second.ok() || absl::IsCancelled(second) ? second : status;
  }

 private:
  using Method = base_internal::Method<FormulasOver<Domain>>;

  // Whether the caller has named a field method that a program would not run.
  bool NeedsTerms(const Context& context) const {
    const Options& options = context.options();
    return !expand_ && options.method == "auto" &&
           options.field_method != "auto" &&
           options.field_method != kProgramName;
  }

  std::shared_ptr<const ProgramOrParts> Expanded() const {
    return *memo_.GetShared<ProgramOrParts>("", [&] {
      return std::make_shared<const ProgramOrParts>(domain_, circuit_,
                                                    /*expand=*/true);
    });
  }

  std::vector<Method> Methods() const {
    std::vector<Method> methods;
    for (auto& method : base_internal::DomainTraits<Domain>::Methods(domain_)) {
      Method& entry = methods.emplace_back(
          Method{.name = method.name, .flags = method.flags, .bind = nullptr});
      typename DeferredEngine<Domain>::Find find;
      if (method.name == kProgramName) {
        entry.flags = {.automatic = !expand_};
        find = [this](const Points&, const Context&) { return program_; };
      } else {
        find = [this, method](const Points& points, const Context& context) {
          return expansion_.GetEngine(method, points, context);
        };
      }
      entry.bind = [find](const auto&, const auto&) {
        return std::make_unique<DeferredEngine<Domain>>(find);
      };
    }
    // First, so that its time spares the estimates of slower methods.
    std::ranges::stable_partition(
        methods, [](const Method& m) { return m.name == kProgramName; });
    return methods;
  }

  Domain domain_;
  Circuit circuit_;
  bool expand_;
  std::shared_ptr<const FormulaEngine<Domain>> program_;
  Expansion<Domain> expansion_;
  base_internal::Planner<FormulasOver<Domain>> planner_;
  base_internal::Memo memo_;
};

template <typename Domain>
absl::StatusOr<std::shared_ptr<const FormulaPlanner<Domain>>>
FormulaPlanner<Domain>::Create(
    const Domain& domain, const Circuit<typename Domain::Coefficient>& circuit,
    const std::string& method) {
  // The constants come to their normal form as one more polynomial.
  std::vector<PolynomialIn<Domain>> numbers(circuit.polynomials().begin(),
                                            circuit.polynomials().end());
  const auto constants = circuit.constants();
  MME_ASSIGN_OR_RETURN(
      numbers.emplace_back(),
      PolynomialIn<Domain>::Dense({constants.size()},
                                  {constants.begin(), constants.end()}));
  for (PolynomialIn<Domain>& f : numbers) {
    MME_ASSIGN_OR_RETURN(f, base_internal::Normalized(domain, f));
  }
  std::vector normal(numbers.back().coefficients().begin(),
                     numbers.back().coefficients().end());
  numbers.pop_back();
  return std::make_shared<const ProgramOrParts<Domain>>(
      domain,
      Simplify(circuit.With(std::move(normal), std::move(numbers)),
               *FormulaTraits<Domain>::MakeArithmetic(domain)),
      /*expand=*/method != "auto" && method != kProgramName);
}

}  // namespace mme::formula_internal

#endif  // MME_FORMULA_INTERNAL_PLANNER_H_
