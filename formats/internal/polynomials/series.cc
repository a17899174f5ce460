#include "formats/internal/polynomials/series.h"

#include <algorithm>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/string_view.h"
#include "base/internal/messages.h"
#include "base/internal/status_macros.h"
#include "formats/internal/binding.h"
#include "formats/internal/expression/arithmetic.h"
#include "formats/internal/expression/parser.h"
#include "formats/internal/text/place.h"
#include "formats/internal/text/text_stream.h"
#include "formats/read_options.h"
#include "formula/formula.h"
#include "formula/internal/circuit.h"
#include "formula/internal/series_graph.h"
#include "formula/series.h"

namespace mme::formats_internal {
namespace {

using Circuit = formula_internal::Circuit<Scalar>;
using Interval = SeriesInterval<Scalar>;

// A failure blames no offset, which would be taken for one in the file.
absl::StatusOr<Scalar> ReadEnd(absl::string_view text, Arithmetic& arithmetic) {
  absl::StatusOr<Scalar> end = ReadConstant(PlainText(text), arithmetic);
  if (end.ok()) return end;
  return AtPlace(Quote(text),
                 absl::Status(end.status().code(), end.status().message()));
}

absl::StatusOr<Interval> ReadInterval(const ReadOptions::Interval& text,
                                      const std::vector<std::string>& variables,
                                      Arithmetic& arithmetic) {
  const auto found = std::ranges::find(variables, text.variable);
  if (found == variables.end()) {
    return BadInput("there is no such variable",
                    variables.empty() ? "" : "; choose from ",
                    ListNames(variables));
  }
  MME_ASSIGN_OR_RETURN(Scalar from, ReadEnd(text.from, arithmetic));
  MME_ASSIGN_OR_RETURN(Scalar to, ReadEnd(text.to, arithmetic));
  const Scalar length = arithmetic.Add(to, arithmetic.Negate(from));
  if (IsZero(length)) {
    return BadInput("the ends are equal",
                    arithmetic.is_modular() ? " in this ring" : "");
  }
  MME_RETURN_IF_ERROR(
      AtPlace("dividing by its length", arithmetic.Invert(length).status()));
  return Interval{static_cast<size_t>(found - variables.begin()),
                  std::move(from), std::move(to)};
}

absl::StatusOr<std::vector<Interval>> ReadIntervals(const Binding& binding,
                                                    const ReadOptions& options,
                                                    Arithmetic& arithmetic) {
  std::vector<Interval> intervals;
  for (const ReadOptions::Interval& text : options.intervals) {
    absl::StatusOr<Interval> interval =
        ReadInterval(text, binding.variables, arithmetic);
    if (interval.ok() && std::ranges::count(intervals, interval->variable,
                                            &Interval::variable) > 0) {
      interval = BadInput("the variable has two intervals");
    }
    MME_RETURN_IF_ERROR(
        AtPlace(absl::StrCat("--interval ", text.variable), interval.status()));
    intervals.push_back(*std::move(interval));
  }
  return intervals;
}

// From the file's order of the variables to the bound one.
absl::StatusOr<std::vector<PolynomialBasis>> BoundBases(
    const std::vector<PolynomialBasis>& bases, const Binding& binding) {
  if (bases.empty()) return std::vector{PolynomialBasis::kMonomial};
  if (bases.size() == 1) return bases;
  MME_RETURN_IF_ERROR(AtPlace(
      "--basis",
      formula_internal::CheckBases(bases.size(), binding.variable_of.size())));
  std::vector bound(binding.variables.size(), PolynomialBasis::kMonomial);
  for (size_t i = 0; i < bases.size(); ++i) {
    bound[binding.variable_of[i]] = bases[i];
  }
  return bound;
}

}  // namespace

absl::StatusOr<Circuit> AsSeries(const Circuit& circuit, const Binding& binding,
                                 const ReadOptions& options,
                                 Arithmetic& arithmetic) {
  MME_ASSIGN_OR_RETURN(const std::vector<Interval> intervals,
                       ReadIntervals(binding, options, arithmetic));
  if (circuit.polynomials().empty()) {
    return formula_internal::OnIntervals(circuit, intervals);
  }
  MME_ASSIGN_OR_RETURN(const auto bases, BoundBases(options.bases, binding));
  std::vector<Formula<Scalar>> system;
  for (const auto& terms : circuit.polynomials()) {
    MME_ASSIGN_OR_RETURN(
        system.emplace_back(),
        Series(terms, bases, intervals, arithmetic.ring().modulus));
  }
  return formula_internal::Access::CircuitOf(system);
}

}  // namespace mme::formats_internal
