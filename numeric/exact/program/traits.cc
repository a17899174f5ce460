#include "numeric/exact/program/traits.h"

#include <gmp.h>

#include <algorithm>
#include <concepts>
#include <memory>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/internal/batch.h"
#include "base/internal/context.h"
#include "base/internal/planner.h"
#include "base/internal/status_macros.h"
#include "base/number.h"
#include "base/plan.h"
#include "base/point_set.h"
#include "formula/internal/arithmetic.h"
#include "formula/internal/circuit.h"
#include "formula/internal/engine.h"
#include "numeric/exact.h"
#include "numeric/exact/cleared_point.h"
#include "numeric/exact/numbers.h"
#include "numeric/exact/program/circuit.h"
#include "numeric/exact/program/method.h"

namespace mme::numeric_internal {
namespace {

using base_internal::Context;
using formula_internal::NumberSize;

template <typename T>
class ExactArithmetic final : public formula_internal::Arithmetic<T> {
 public:
  static constexpr bool kIsComplex = std::same_as<T, GaussianRational>;

  T FromInteger(const Integer& n) const override {
    if constexpr (kIsComplex) {
      return {Rational(n), 0};
    } else {
      return T(n);
    }
  }
  T Add(const T& a, const T& b) const override { return a + b; }
  T Multiply(const T& a, const T& b) const override { return a * b; }
  T Negate(const T& a) const override { return -a; }

  absl::StatusOr<T> Invert(const T& a) const override {
    if (IsZero(a)) return absl::InvalidArgumentError("division by zero");
    if constexpr (kIsComplex) {
      const Rational norm = a.real * a.real + a.imag * a.imag;
      return T{a.real / norm, -a.imag / norm};
    } else if constexpr (std::same_as<T, Rational>) {
      return T(1 / a);
    } else {
      if (mpz_cmpabs_ui(Gmp(a), 1) == 0) return a;
      return absl::InvalidArgumentError(
          "only 1 and -1 have an inverse among the integers");
    }
  }

  NumberSize SizeOf(const T& a) const override {
    const Numbers view(absl::MakeConstSpan(&a, 1));
    Integer scratch;
    const mpz_srcptr q = view.CommonDenominator(0, scratch);
    return {kIsComplex ? Height(view, 0, q)
                       : std::max(0.0, Log2(view.numerator(0, 0))),
            Log2(q)};
  }
};

template <typename Number>
class ProgramEngine final
    : public formula_internal::FormulaEngine<Exact<Number>> {
 public:
  using Points = base_internal::Batch<Number>;

  ProgramEngine(const Exact<Number>& domain,
                const formula_internal::Circuit<Number>& circuit)
      : program_(ExactCircuit(circuit), domain.output_bits) {}

  absl::StatusOr<Cost> Estimate(const Points& points,
                                const Context& context) const override {
    return program_.Estimate(ViewOf(points), context);
  }

  absl::Status Evaluate(
      const Points& points, const Context& context,
      formula_internal::ValuesOrPoles<Number> values) const override {
    MME_ASSIGN_OR_RETURN(
        const Points written,
        points.kind() == PointKind::kPowers
            ? base_internal::AsList(Exact<Number>{}, points, context)
            : points);
    return program_.Evaluate(ViewOf(written), context, Results(values.values),
                             values.missing);
  }

 private:
  ExactProgram program_;
};

}  // namespace
}  // namespace mme::numeric_internal

namespace mme::formula_internal {

template <typename Number>
std::unique_ptr<const Arithmetic<Number>>
FormulaTraits<Exact<Number>>::MakeArithmetic(const Exact<Number>& /*domain*/) {
  return std::make_unique<numeric_internal::ExactArithmetic<Number>>();
}

template <typename Number>
std::unique_ptr<FormulaEngine<Exact<Number>>>
FormulaTraits<Exact<Number>>::Bind(const Exact<Number>& domain,
                                   const Circuit<Number>& circuit) {
  return std::make_unique<numeric_internal::ProgramEngine<Number>>(domain,
                                                                   circuit);
}

template struct FormulaTraits<Integers>;
template struct FormulaTraits<Rationals>;
template struct FormulaTraits<GaussianRationals>;

}  // namespace mme::formula_internal
