#include "evaluator/internal/double_evaluator.h"

#include <cmath>
#include <complex>
#include <cstddef>
#include <type_traits>
#include <utility>
#include <variant>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/internal/guard.h"
#include "base/internal/status_macros.h"
#include "base/point_set.h"
#include "evaluator/evaluator.h"
#include "formula/formula.h"
#include "numeric/doubles.h"
#include "oracles/real.h"

namespace mme::evaluator_internal {
namespace {

using formula_internal::Access;
using ComplexDouble = std::complex<double>;
using Partial = PartialValues<Values>;

// Real formulas are widened for a complex T.
template <typename T>
absl::StatusOr<PreparedDoubles<T>> PrepareFor(const Formulas& formulas,
                                              const DoublesOptions& options) {
  if constexpr (std::is_same_v<T, double>) {
    return PreparedDoubles<T>::Create(std::get<0>(formulas), options);
  } else {
    if (formulas.index() == 1) {
      return PreparedDoubles<T>::Create(std::get<1>(formulas), options);
    }
    MME_ASSIGN_OR_RETURN(const auto real,
                         Access::CircuitOf(std::get<0>(formulas)));
    const auto widen = [](const Real& x) { return Complex<Real>{x}; };
    return PreparedDoubles<T>::Create(Access::FormulasOf(real.Map(widen)),
                                      options);
  }
}

}  // namespace

template <typename T>
absl::StatusOr<Partial> DoubleEvaluator::EvaluateRows(absl::Span<const T> rows,
                                                      size_t count) const {
  if constexpr (std::is_same_v<T, double>) {
    if (formulas_.index() == 1) {
      const std::vector<ComplexDouble> widened(rows.begin(), rows.end());
      return EvaluateRows<ComplexDouble>(widened, count);
    }
  }
  MME_ASSIGN_OR_RETURN(const auto prepared,
                       memo_.Get<PreparedDoubles<T>>("", [&] {
                         return PrepareFor<T>(formulas_, options_);
                       }));
  std::vector<T> values(count * prepared->formulas());
  MME_RETURN_IF_ERROR(prepared->Evaluate(rows, absl::MakeSpan(values)));
  std::vector<size_t> missing;
  for (T& value : values) {
    if (!std::isunordered(std::real(value), std::imag(value))) continue;
    value = 0;
    missing.push_back(&value - values.data());
  }
  return Partial{Values(std::move(values)), std::move(missing)};
}

absl::StatusOr<Partial> DoubleEvaluator::Evaluate(
    const PointSet<double>& points) const {
  return base_internal::Guarded(
      [&] { return EvaluateRows(points.coordinates(), points.size()); });
}

absl::StatusOr<Partial> DoubleEvaluator::RoundAndEvaluate(
    const Points& points) const {
  return base_internal::Guarded([&]() -> absl::StatusOr<Partial> {
    const PointLayout& layout = LayoutOf(points);
    if (layout.variables() == 0) return EvaluateRows<double>({}, layout.size());
    // The values of the variables themselves, for points of any kind.
    const auto make = [&] {
      std::vector<Formula<Real>> variables(layout.variables());
      for (size_t v = 0; v < variables.size(); ++v) {
        variables[v] = Formula<Real>::Variable(v);
      }
      Options options = options_.options;
      options.progress = nullptr;
      return Evaluator::Create(NearestDoubles{}, variables, options);
    };
    MME_ASSIGN_OR_RETURN(const auto rounder, memo_.Get<Evaluator>("", make));
    MME_ASSIGN_OR_RETURN(const Values rows, rounder->Evaluate(points));
    if (const auto* real = rows.As<double>()) {
      return EvaluateRows<double>(*real, layout.size());
    }
    return EvaluateRows<ComplexDouble>(*rows.As<ComplexDouble>(),
                                       layout.size());
  });
}

}  // namespace mme::evaluator_internal
