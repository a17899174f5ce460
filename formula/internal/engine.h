// What a domain supplies to evaluate formulas, and the method `program` for
// terms that follows from it.

#ifndef MME_FORMULA_INTERNAL_ENGINE_H_
#define MME_FORMULA_INTERNAL_ENGINE_H_

#include <cstdint>
#include <memory>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/internal/batch.h"
#include "base/internal/context.h"
#include "base/internal/memo.h"
#include "base/internal/method.h"
#include "base/internal/status_macros.h"
#include "base/internal/system.h"
#include "base/plan.h"
#include "formula/internal/arithmetic.h"
#include "formula/internal/circuit.h"

namespace mme::formula_internal {

// To the planner, formulas over a domain are a domain of their own.
template <typename Domain>
struct FormulasOver {};

// Entry i * n + j is for output j of n at point i.
template <typename Value>
struct ValuesOrPoles {
  absl::Span<Value> values;
  // All 0 before a call, which sets 1 where there is no value, and may leave
  // anything in its place. Empty unless the circuit divides.
  absl::Span<uint8_t> missing = {};
};

}  // namespace mme::formula_internal

template <typename Domain>
struct mme::base_internal::EngineTypes<
    mme::formula_internal::FormulasOver<Domain>> {
  using System = formula_internal::Circuit<typename Domain::Coefficient>;
  using Points = Batch<typename Domain::Coordinate>;
  using Values = formula_internal::ValuesOrPoles<typename Domain::Value>;
};

namespace mme::formula_internal {

// Its points are of any kind; base_internal::AsList writes them out. A pole is
// no failure, and leaves the other values right.
template <typename Domain>
using FormulaEngine = base_internal::Engine<FormulasOver<Domain>>;

// A specialization has:
//
//   static std::unique_ptr<const Arithmetic<Coefficient>> MakeArithmetic(
//       const Domain&);
//   // The method `program`. The circuit's numbers are in normal form.
//   static std::unique_ptr<FormulaEngine<Domain>> Bind(
//       const Domain&, Circuit<Coefficient>);
//
// Where values are approximate, and so cannot serve as coordinates, also this.
// The variables of `outer` are the points' and then one for each of the
// `parts`, which the named method evaluates.
//
//   static std::unique_ptr<FormulaEngine<Domain>> BindOnParts(
//       const Domain&, Circuit<Coefficient> outer, System<Coefficient> parts,
//       const std::string& method);
//
// Where the domain promises something of the values, also the domain without
// that promise, for the parts:
//
//   static Domain ForParts(const Domain&);
template <typename Domain>
struct FormulaTraits;

// Compiles terms. The domain's engine is made by the first call.
template <typename Domain>
class ProgramOnTerms final : public base_internal::Engine<Domain> {
 public:
  using typename base_internal::Engine<Domain>::Points;
  using typename base_internal::Engine<Domain>::Values;
  using System = base_internal::System<typename Domain::Coefficient>;

  ProgramOnTerms(Domain domain, System system)
      : domain_(std::move(domain)), system_(std::move(system)) {}

  absl::StatusOr<Cost> Estimate(
      const Points& points,
      const base_internal::Context& context) const override {
    MME_ASSIGN_OR_RETURN(const auto engine, GetEngine());
    return engine->Estimate(points, context);
  }

  absl::Status Evaluate(const Points& points,
                        const base_internal::Context& context,
                        Values values) const override {
    MME_ASSIGN_OR_RETURN(const auto engine, GetEngine());
    return engine->Evaluate(points, context, {values});
  }

 private:
  auto GetEngine() const {
    return memo_.GetShared<FormulaEngine<Domain>>("", [&] {
      return std::shared_ptr<const FormulaEngine<Domain>>(
          FormulaTraits<Domain>::Bind(domain_, Circuit(system_)));
    });
  }

  Domain domain_;
  System system_;
  base_internal::Memo memo_;
};

inline constexpr char kProgramName[] = "program";
inline constexpr char kProgramSummary[] =
    "a compiled list of operations, for formulas and few or sparse terms";

// `least_seconds` is as in MethodFlags.
template <typename Domain>
base_internal::Method<Domain> ProgramMethod(double least_seconds) {
  return {.name = kProgramName,
          .summary = kProgramSummary,
          .source = "classical",
          .flags = {.systems = true,
                    .structured = true,
                    .least_seconds = least_seconds},
          .bind = base_internal::kBind<ProgramOnTerms<Domain>>};
}

}  // namespace mme::formula_internal

#endif  // MME_FORMULA_INTERNAL_ENGINE_H_
