#include "formats/internal/polynomials/draft.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/string_view.h"
#include "absl/types/span.h"
#include "base/internal/messages.h"
#include "base/internal/status_macros.h"
#include "base/internal/system.h"
#include "base/number.h"
#include "base/polynomial.h"
#include "base/support.h"
#include "formats/internal/binding.h"
#include "formats/internal/expression/arithmetic.h"
#include "formats/internal/expression/declarations.h"
#include "formats/internal/expression/resolve.h"
#include "formats/internal/expression/scanner.h"
#include "formats/internal/npy.h"
#include "formats/internal/polynomials/readers.h"
#include "formats/internal/polynomials/series.h"
#include "formats/internal/polynomials/term_lines.h"
#include "formats/internal/text/characters.h"
#include "formats/internal/text/fields.h"
#include "formats/internal/text/place.h"
#include "formats/internal/text/text_stream.h"
#include "formats/read.h"
#include "formats/read_options.h"
#include "formats/ring.h"
#include "formats/source.h"
#include "formula/formula.h"
#include "formula/internal/circuit.h"
#include "formula/internal/expand.h"
#include "formula/internal/simplify.h"
#include "oracles/real.h"

namespace mme::formats_internal {
namespace {

using Circuit = formula_internal::Circuit<Scalar>;

constexpr int kComplex = 2;

// What may be spent to learn whether an expansion has simpler numbers.
constexpr double kTrialWork = 1e8;

const Format& Recognize(absl::string_view text, const ReadOptions& options) {
  using enum PolynomialFormat;
  const PolynomialFormat asked =
      options.format == kAuto && !options.shape.empty() ? kDense
                                                        : options.format;
  const Format* found = std::ranges::find_if(kFormats, [&](const Format& f) {
    return asked == kAuto ? f.recognize != nullptr && f.recognize(text)
                          : f.format == asked;
  });
  return found == std::end(kFormats) ? kFormats[0] : *found;
}

// What the comments at the top declare, and with `titles` all lines above the
// first number.
absl::StatusOr<Declarations> ReadHead(absl::string_view text, bool titles) {
  Declarations head;
  for (size_t position = 0; const auto line = TakeLine(text, position);) {
    const absl::string_view rest = absl::StripLeadingAsciiWhitespace(*line);
    const size_t start = OffsetIn(text, rest);
    const bool is_comment =
        CommentMarkLength(rest) > 0 || absl::StartsWith(rest, "-- ");
    if (!is_comment && (!titles || IsDigit(At(rest, 0)))) break;
    // A spreadsheet pads a title with separators.
    Scanner scanner(
        text.substr(0, start + rest.find_last_not_of(" \t,;\"") + 1),
        start + SkipWhile(rest, 0,
                          [](char c) { return IsOneOf(c, "#%/\\!-\" \t"); }));
    MME_RETURN_IF_ERROR(head.TakeStatement(scanner).status());
  }
  return head;
}

absl::StatusOr<Draft> ReadText(absl::string_view text, ReadOptions options) {
  const Format& format = Recognize(text, options);
  if (options.highest_first && format.format != PolynomialFormat::kDense) {
    return BadInput(
        "--highest-first needs a list of coefficients; if this is one, pass "
        "--format dense");
  }
  MME_ASSIGN_OR_RETURN(
      const Declarations head,
      ReadHead(text, /*titles=*/format.format == PolynomialFormat::kTable));
  MME_RETURN_IF_ERROR(head.CheckField(options.ring));
  const Integer modulus = head.modulus.value_or(0);
  const bool takes_modulus = modulus != 0 && options.ring.modulus == 0;
  if (takes_modulus) options.ring.modulus = modulus;
  MME_ASSIGN_OR_RETURN(Draft draft, format.read(text, options));
  if (draft.parsed && !options.bases.empty()) {
    return BadInput(
        "--basis needs an array or a table, not an expression; if this is a "
        "list of coefficients, pass --format dense");
  }
  if (modulus != 0) {
    if (draft.stated_modulus != 0 && draft.stated_modulus != modulus)
      return BadInput("the head of the file states another modulus");
    draft.stated_modulus = modulus;
  }
  if (takes_modulus) {
    draft.notes.push_back(absl::StrCat("read modulo ", Quote(modulus.str()),
                                       ", as the head of the file says"));
  }
  // A comment may also describe the variables, as in `variables: time, mass`.
  Signature& signature = draft.signature;
  const auto is_variable = [&](const std::string& name) {
    return name.size() == 1 ||
           std::ranges::count(signature.symbols, name, &Symbol::name) > 0;
  };
  if (draft.parsed && signature.declared_order.empty() &&
      std::ranges::any_of(head.order, is_variable)) {
    signature.declared_order = head.order;
  }
  return draft;
}

// 0 if all of a circuit's numbers are rational, 1 if some is irrational, and 2
// more if some is not real.
int KindOf(const Circuit& circuit) {
  int kind = 0;
  const auto look_at = [&](absl::Span<const Scalar> numbers) {
    for (const Scalar& c : numbers) {
      kind |= !(c.real.is_rational() && c.imag.is_rational());
      kind |= IsZero(c.imag) ? 0 : kComplex;
    }
  };
  look_at(circuit.constants());
  for (const auto& f : circuit.polynomials()) look_at(f.coefficients());
  return kind;
}

absl::StatusOr<Circuit> CircuitOf(
    absl::StatusOr<std::vector<Polynomial<Scalar>>> polynomials) {
  MME_RETURN_IF_ERROR(polynomials.status());
  MME_ASSIGN_OR_RETURN(const auto system, base_internal::System<Scalar>::Create(
                                              *std::move(polynomials)));
  return Circuit(system);
}

absl::StatusOr<Circuit> FromExpressions(const Resolved& resolved,
                                        const Arithmetic& arithmetic,
                                        bool expand) {
  const Circuit& circuit = resolved.circuit;
  ReadLimits limits = arithmetic.limits();
  if (expand || IsSumOfTerms(circuit.graph())) {
    return CircuitOf(Expand(resolved, arithmetic, limits));
  }
  // (x + I) * (x - I) is a real polynomial, and (x + pi) - pi a rational one.
  const int kind = KindOf(circuit);
  if (kind == 0 || circuit.compiler().divides()) return circuit;
  limits.expansion_work = std::min(limits.expansion_work, kTrialWork);
  absl::StatusOr<Circuit> terms =
      CircuitOf(Expand(resolved, arithmetic, limits));
  return terms.ok() && KindOf(*terms) != kind ? terms : circuit;
}

absl::StatusOr<Circuit> InBoundVariables(Draft& draft, const Binding& binding,
                                         Arithmetic& arithmetic, bool expand) {
  const size_t variables = binding.variables.size();
  if (draft.parsed) {
    MME_ASSIGN_OR_RETURN(const Resolved resolved,
                         Resolve(*std::move(draft.parsed), binding.variable_of,
                                 variables, arithmetic));
    return FromExpressions(resolved, arithmetic, expand);
  }
  if (variables == draft.terms.variables() &&
      std::ranges::is_sorted(binding.variable_of)) {
    return CircuitOf(std::vector{draft.terms});
  }
  MME_ASSIGN_OR_RETURN(
      const Polynomial<Scalar> moved,
      MapMonomials(draft.terms, variables,
                   [&](Monomial monomial, std::vector<Power>& image) {
                     for (const auto [variable, exponent] : monomial) {
                       image.push_back(
                           {binding.variable_of[variable], exponent});
                     }
                   }));
  return CircuitOf(std::vector{moved});
}

absl::StatusOr<Circuit> Expanded(const Circuit& series,
                                 const Arithmetic& arithmetic) {
  const Circuit folded = Simplify<Scalar>(series, arithmetic);
  const std::vector<uint32_t> offsets(folded.graph().nodes.size());
  return CircuitOf(Expand({folded, offsets}, arithmetic, arithmetic.limits()));
}

}  // namespace

absl::StatusOr<Draft> ReadDraft(ByteSource& source,
                                const ReadOptions& options) {
  MME_RETURN_IF_ERROR(Arithmetic::Create(options.ring, options).status());
  MME_ASSIGN_OR_RETURN(std::string start, ReadStart(source));
  if (IsNpy(start) || options.format == PolynomialFormat::kNpy) {
    absl::StatusOr<Draft> draft =
        ReadDenseArray(source, std::move(start), options);
    MME_RETURN_IF_ERROR(AtPlace(source.name(), draft.status()));
    draft->document = std::make_shared<const Document>(source.name(), "");
    return draft;
  }
  MME_ASSIGN_OR_RETURN(std::string text,
                       TextStream(source, std::move(start)).ReadAll());
  const auto document =
      std::make_shared<const Document>(source.name(), std::move(text));
  absl::StatusOr<Draft> draft = ReadText(document->text(), options);
  MME_RETURN_IF_ERROR(document->Locate(draft.status()));
  MME_RETURN_IF_ERROR(
      document->Locate(ArithmeticFor(draft->stated_modulus, options).status()));
  draft->document = document;
  return draft;
}

absl::StatusOr<Arithmetic> ArithmeticFor(const Integer& stated,
                                         const ReadOptions& options) {
  Ring ring = options.ring;
  if (ring.modulus == 0) ring.modulus = stated;
  return Arithmetic::Create(std::move(ring), options);
}

absl::StatusOr<FormulaSystem> Finish(Draft draft, const Binding& binding,
                                     const ReadOptions& options,
                                     Arithmetic arithmetic, bool expand) {
  absl::StatusOr<Circuit> circuit =
      InBoundVariables(draft, binding, arithmetic, expand);
  MME_RETURN_IF_ERROR(draft.document->Locate(circuit.status()));
  if (!options.bases.empty() || !options.intervals.empty()) {
    circuit = AsSeries(*circuit, binding, options, arithmetic);
    if (circuit.ok() && expand) circuit = Expanded(*circuit, arithmetic);
    MME_RETURN_IF_ERROR(AtPlace(draft.document->name(), circuit.status()));
  }
  FormulaSystem system = {
      .variables = binding.variables,
      .formulas = {},
      .ring = arithmetic.ring(),
      .order_declared = !draft.signature.declared_order.empty(),
      .notes = draft.notes};
  system.notes.insert(system.notes.end(), binding.notes.begin(),
                      binding.notes.end());
  if (draft.stated_modulus != 0 &&
      draft.stated_modulus != system.ring.modulus) {
    system.notes.emplace_back(
        "--mod takes the place of the modulus that the file states");
  }
  const std::string& name = draft.document->name();
  arithmetic.TakeNotes("", system.notes);
  for (std::string& note : system.notes) note = absl::StrCat(name, ": ", note);
  using formula_internal::Access;
  if (KindOf(*circuit) & kComplex) {
    system.formulas = Access::FormulasOf(*circuit);
  } else {
    system.formulas = Access::FormulasOf(
        circuit->Map([](const Scalar& c) { return c.real; }));
  }
  return system;
}

}  // namespace mme::formats_internal
