// The calls on arrays of doubles, on the programs of numeric/doubles/. The
// domains of approximate.h take what those leave open.

#include "numeric/doubles.h"

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <memory>
#include <numeric>
#include <optional>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "absl/container/inlined_vector.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/internal/guard.h"
#include "base/internal/pages.h"
#include "base/internal/status_macros.h"
#include "formula/evaluate.h"
#include "formula/formula.h"
#include "formula/internal/engine.h"
#include "formula/internal/graph.h"
#include "formula/internal/simplify.h"
#include "numeric/approximate.h"
#include "numeric/doubles/double_program.h"
#include "numeric/doubles/engine.h"
#include "numeric/doubles/kernels.h"
#include "numeric/reals/engine.h"
#include "numeric/reals/program/constants.h"
#include "numeric/reals/program/real_circuit.h"
#include "oracles/real.h"

namespace mme {
namespace {

using base_internal::Context;
using numeric_internal::DoubleColumn;
using numeric_internal::DoubleProgram;
using numeric_internal::RealCircuit;

template <typename T>
using DomainOf =
    std::conditional_t<std::is_same_v<T, double>, Doubles, ComplexDoubles>;

template <typename T>
constexpr size_t kParts = std::is_same_v<T, double> ? 1 : 2;

// Below so many coordinates, one call may not pay for compiling.
constexpr size_t kFewCoordinates = 256;

// A Real holds a double inline.
Real AsReal(double x) { return x; }
Complex<Real> AsReal(std::complex<double> z) { return {z.real(), z.imag()}; }

template <typename Domain, typename T>
absl::StatusOr<PreparedPolynomial<Domain>> PrepareIn(
    const Polynomial<T>& polynomial, const Options& options) {
  return base_internal::Guarded([&] {
    return Prepare(Domain{}, polynomial.Map([](T c) { return AsReal(c); }),
                   options);
  });
}

template <typename Domain, typename T>
absl::StatusOr<std::vector<T>> EvaluateArray(
    const PreparedPolynomial<Domain>& prepared, absl::Span<const T> points) {
  const size_t variables = prepared.variables();
  if (variables == 0 || points.size() % variables != 0) {
    return absl::InvalidArgumentError(
        absl::StrCat(points.size(), " coordinates do not make whole points in ",
                     variables, " variables"));
  }
  return base_internal::Guarded([&] {
    std::vector<typename Domain::Coordinate> coordinates;
    coordinates.reserve(points.size());
    for (const T x : points) coordinates.push_back(AsReal(x));
    return prepared.Evaluate(*PointsIn<Domain>::List(
        variables, points.size() / variables, std::move(coordinates)));
  });
}

// Whether the first pass takes so little that no method on Reals could win.
absl::StatusOr<bool> IsCheap(const RealCircuit& circuit,
                             const Context& context) {
  constexpr size_t kPoints = 1 << 10;
  constexpr double kMostRatio = 3;
  MME_ASSIGN_OR_RETURN(const Cost cost,
                       DoubleProgram::Estimate(circuit, kPoints, context));
  const size_t numbers =
      circuit.parts() * (circuit.graph().variables + circuit.outputs());
  return cost.seconds / kPoints <= kMostRatio *
                                       numeric_internal::kValueSeconds *
                                       static_cast<double>(numbers);
}

// Whether `count` coordinates of a column reach into the span of the values.
template <typename T>
bool Overlaps(DoubleColumn column, size_t count, absl::Span<T> values) {
  const auto at = [](const void* p) { return reinterpret_cast<uintptr_t>(p); };
  const uintptr_t first = at(column.data);
  const uintptr_t last =
      at(column.data + static_cast<ptrdiff_t>(count - 1) * column.stride);
  return std::min(first, last) < at(values.end()) &&
         std::max(first, last) + sizeof(T) > at(values.begin());
}

// The domain itself names what is wrong with the points, and weighs compiling
// against few of them.
template <typename T>
absl::StatusOr<std::vector<T>> EvaluateOnce(const Polynomial<T>& polynomial,
                                            absl::Span<const T> points,
                                            const Options& options) {
  const size_t variables = polynomial.variables();
  const auto is_finite = [](T x) {
    return std::isfinite(std::real(x)) && std::isfinite(std::imag(x));
  };
  return base_internal::Guarded([&]() -> absl::StatusOr<std::vector<T>> {
    if (variables == 0 || points.size() % variables != 0 ||
        points.size() < kFewCoordinates ||
        !std::ranges::all_of(points, is_finite)) {
      MME_ASSIGN_OR_RETURN(const auto prepared,
                           PrepareDoubles(polynomial, options));
      return EvaluateArray(prepared, points);
    }
    MME_ASSIGN_OR_RETURN(const auto prepared,
                         PreparedDoubles<T>::FromPolynomials(
                             {polynomial}, {.options = options}));
    const size_t count = points.size() / variables;
    MME_ASSIGN_OR_RETURN(const Context context, Context::Create(options));
    MME_RETURN_IF_ERROR(context.CheckMemory(
        static_cast<double>(count * sizeof(T)), "the values"));
    std::vector<T> values = base_internal::LargeVector<T>(count);
    MME_RETURN_IF_ERROR(prepared.Evaluate(points, absl::MakeSpan(values)));
    return values;
  });
}

}  // namespace

template <typename T>
class PreparedDoubles<T>::State {
 public:
  using Exact = PreparedFormula<DomainOf<T>>;

  // Without a program, every point goes to the domain.
  State(Context context, Exact exact, std::optional<DoubleProgram> program)
      : context_(std::move(context)),
        exact_(std::move(exact)),
        program_(std::move(program)) {}

  size_t variables() const { return exact_.variables(); }
  size_t formulas() const { return exact_.formulas(); }

  // column_of(v) is the Column of variable v.
  template <typename ColumnOf>
  absl::Status Evaluate(absl::Span<T> values, ColumnOf column_of) const {
    const size_t count = values.size() / formulas();
    if (count * formulas() != values.size()) {
      return absl::InvalidArgumentError(
          absl::StrCat("room for ", values.size(), " values is not that of ",
                       formulas(), " formulas at whole points"));
    }
    if (count == 0) return absl::OkStatus();
    return base_internal::CatchAllocationFailure([&] {
      absl::InlinedVector<DoubleColumn, 16> columns(variables());
      for (size_t v = 0; v < variables(); ++v) {
        const Column column = column_of(v);
        columns[v] = {reinterpret_cast<const double*>(column.data),
                      column.stride * ptrdiff_t{kParts<T>}};
        if (!Overlaps(columns[v], count, values)) continue;
        return absl::InvalidArgumentError(
            "the room for the values overlaps the coordinates");
      }
      std::vector<size_t> open;
      if (program_.has_value()) {
        MME_RETURN_IF_ERROR(
            program_->Evaluate(columns, count, context_,
                               reinterpret_cast<double*>(values.data()), open));
      } else {
        open.resize(count);
        std::iota(open.begin(), open.end(), 0);
      }
      return open.empty() ? absl::OkStatus() : Refine(columns, open, values);
    });
  }

 private:
  static T NotANumber() {
    constexpr double kNan = std::numeric_limits<double>::quiet_NaN();
    if constexpr (kParts<T> == 2) return {kNan, kNan};
    return kNan;
  }

  absl::Status Refine(absl::Span<const DoubleColumn> columns,
                      std::vector<size_t>& open, absl::Span<T> values) const {
    const size_t n = formulas();
    std::erase_if(open, [&](size_t point) {
      std::fill_n(&values[point * n], n, NotANumber());
      return !numeric_internal::IsFinitePoint(columns, kParts<T>, point);
    });
    if (open.empty()) return absl::OkStatus();
    std::vector<Coefficient> coordinates;
    coordinates.reserve(open.size() * variables());
    for (const size_t point : open) {
      for (const auto [data, stride] : columns) {
        coordinates.push_back(AsReal(*reinterpret_cast<const T*>(
            data + static_cast<ptrdiff_t>(point) * stride)));
      }
    }
    MME_ASSIGN_OR_RETURN(const auto points,
                         PointSet<Coefficient>::List(variables(), open.size(),
                                                     std::move(coordinates)));
    auto refined = exact_.EvaluateWhereDefined(points);
    MME_RETURN_IF_ERROR(numeric_internal::InWholeSet(refined.status(), open));
    for (const size_t pole : refined->missing) {
      refined->values[pole] = NotANumber();
    }
    for (size_t i = 0; i < open.size(); ++i) {
      std::copy_n(&refined->values[i * n], n, &values[open[i] * n]);
    }
    return absl::OkStatus();
  }

  Context context_;
  Exact exact_;
  std::optional<DoubleProgram> program_;
};

template <typename T>
absl::StatusOr<PreparedDoubles<T>> PreparedDoubles<T>::Create(
    const std::vector<Formula<Coefficient>>& system,
    const DoublesOptions& options) {
  return base_internal::Guarded([&]() -> absl::StatusOr<PreparedDoubles> {
    const std::string& method = options.options.method;
    const bool is_program = method == formula_internal::kProgramName;
    if (options.fast && !is_program && method != "auto") {
      return absl::FailedPreconditionError(
          absl::StrCat("plain doubles have no method '", method,
                       "'; choose from auto, program"));
    }
    MME_ASSIGN_OR_RETURN(Context context, Context::Create(options.options));
    MME_ASSIGN_OR_RETURN(auto exact,
                         State::Exact::Create({}, system, options.options));
    MME_ASSIGN_OR_RETURN(auto given,
                         formula_internal::Access::CircuitOf(system));
    if (!IsExpanded(given.graph())) {
      given = formula_internal::Simplify(
          given, *numeric_internal::MakeOracleArithmetic<Coefficient>());
    }
    const RealCircuit circuit(std::move(given));
    bool compiles = options.fast || is_program;
    if (!compiles && method == "auto") {
      MME_ASSIGN_OR_RETURN(compiles, IsCheap(circuit, context));
    }
    std::optional<DoubleProgram> program;
    if (compiles) {
      using Numbers = DoubleProgram::Numbers;
      MME_ASSIGN_OR_RETURN(
          program,
          DoubleProgram::Create(
              circuit, options.fast ? Numbers::kPlain : Numbers::kPairs,
              context));
    }
    return PreparedDoubles(std::make_shared<const State>(
        std::move(context), std::move(exact), std::move(program)));
  });
}

template <typename T>
absl::StatusOr<PreparedDoubles<T>> PreparedDoubles<T>::FromPolynomials(
    const std::vector<Polynomial<T>>& system, const DoublesOptions& options) {
  return base_internal::Guarded([&] {
    std::vector<Formula<Coefficient>> formulas;
    formulas.reserve(system.size());
    for (const Polynomial<T>& f : system) {
      formulas.emplace_back(f.Map([](T c) { return AsReal(c); }));
    }
    return Create(formulas, options);
  });
}

template <typename T>
size_t PreparedDoubles<T>::variables() const {
  return state_->variables();
}

template <typename T>
size_t PreparedDoubles<T>::formulas() const {
  return state_->formulas();
}

template <typename T>
absl::Status PreparedDoubles<T>::Evaluate(absl::Span<const T> rows,
                                          absl::Span<T> values) const {
  if (rows.size() * formulas() != values.size() * variables()) {
    return absl::InvalidArgumentError(
        absl::StrCat(rows.size(), " coordinates in ", variables(),
                     " variables do not match room for ", values.size(),
                     " values of ", formulas(), " formulas"));
  }
  if (values.empty()) return absl::OkStatus();
  return state_->Evaluate(values, [&](size_t v) {
    return Column{&rows[v], static_cast<ptrdiff_t>(variables())};
  });
}

template <typename T>
absl::Status PreparedDoubles<T>::EvaluateColumns(
    absl::Span<const Column> columns, absl::Span<T> values) const {
  if (columns.size() != variables()) {
    return absl::InvalidArgumentError(absl::StrCat("there are ", columns.size(),
                                                   " columns, but ",
                                                   variables(), " variables"));
  }
  return state_->Evaluate(values, [&](size_t v) { return columns[v]; });
}

template class PreparedDoubles<double>;
template class PreparedDoubles<std::complex<double>>;

absl::StatusOr<PreparedPolynomial<Doubles>> PrepareDoubles(
    const Polynomial<double>& polynomial, const Options& options) {
  return PrepareIn<Doubles>(polynomial, options);
}

absl::StatusOr<PreparedPolynomial<ComplexDoubles>> PrepareDoubles(
    const Polynomial<std::complex<double>>& polynomial,
    const Options& options) {
  return PrepareIn<ComplexDoubles>(polynomial, options);
}

absl::StatusOr<std::vector<double>> EvaluateDoubles(
    const PreparedPolynomial<Doubles>& prepared,
    absl::Span<const double> points) {
  return EvaluateArray(prepared, points);
}

absl::StatusOr<std::vector<std::complex<double>>> EvaluateDoubles(
    const PreparedPolynomial<ComplexDoubles>& prepared,
    absl::Span<const std::complex<double>> points) {
  return EvaluateArray(prepared, points);
}

absl::StatusOr<std::vector<double>> EvaluateDoubles(
    const Polynomial<double>& polynomial, absl::Span<const double> points,
    const Options& options) {
  return EvaluateOnce(polynomial, points, options);
}

absl::StatusOr<std::vector<std::complex<double>>> EvaluateDoubles(
    const Polynomial<std::complex<double>>& polynomial,
    absl::Span<const std::complex<double>> points, const Options& options) {
  return EvaluateOnce(polynomial, points, options);
}

}  // namespace mme
