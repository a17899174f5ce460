#include "formats/internal/polynomials/draft.h"

#include <algorithm>
#include <cstddef>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/string_view.h"
#include "base/internal/messages.h"
#include "base/internal/status_macros.h"
#include "base/number.h"
#include "base/polynomial.h"
#include "base/support.h"
#include "formats/internal/binding.h"
#include "formats/internal/expression/arithmetic.h"
#include "formats/internal/expression/expand.h"
#include "formats/internal/npy.h"
#include "formats/internal/polynomials/readers.h"
#include "formats/internal/text/place.h"
#include "formats/internal/text/text_stream.h"
#include "formats/read.h"
#include "formats/read_options.h"
#include "formats/ring.h"
#include "formats/source.h"
#include "oracles/real.h"

namespace mme::formats_internal {
namespace {

PolynomialFormat Recognize(absl::string_view text, const ReadOptions& options) {
  using enum PolynomialFormat;
  if (options.format != kAuto) return options.format;
  if (!options.shape.empty()) return kDense;
  if (IsEntries(text)) return kModular;
  if (IsMpsolve(text)) return kMpsolve;
  if (IsTermTable(text)) return kTable;
  if (IsMsolve(text)) return kMsolve;
  if (IsFlint(text)) return kFlint;
  return IsPhcpack(text) ? kPhcpack : kAuto;
}

absl::StatusOr<Draft> ReadText(absl::string_view text,
                               const ReadOptions& options) {
  switch (Recognize(text, options)) {
    case PolynomialFormat::kTable:
      return ReadTermTable(text, options);
    case PolynomialFormat::kDense:
      return ReadDenseList(text, options);
    case PolynomialFormat::kModular:
    case PolynomialFormat::kEntries:
      return ReadEntries(text, options);
    case PolynomialFormat::kFlint:
      return ReadFlint(text, options);
    case PolynomialFormat::kMsolve:
      return ReadMsolve(text, options);
    case PolynomialFormat::kMpsolve:
      return ReadMpsolve(text, options);
    case PolynomialFormat::kPhcpack:
      return ReadPhcpack(text, options);
    default:
      return ReadExpressions(text, options);
  }
}

absl::StatusOr<std::vector<Polynomial<Scalar>>> InBoundVariables(
    const Draft& draft, const Binding& binding, Arithmetic& arithmetic) {
  const size_t variables = binding.variables.size();
  if (draft.program)
    return Expand(*draft.program, binding.variable_of, variables, arithmetic);
  if (variables == draft.terms.variables() &&
      std::ranges::is_sorted(binding.variable_of)) {
    return std::vector{draft.terms};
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
  return std::vector{moved};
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

absl::StatusOr<PolynomialSystem> Finish(const Draft& draft,
                                        const Binding& binding,
                                        Arithmetic arithmetic) {
  absl::StatusOr<std::vector<Polynomial<Scalar>>> polynomials =
      InBoundVariables(draft, binding, arithmetic);
  MME_RETURN_IF_ERROR(draft.document->Locate(polynomials.status()));
  PolynomialSystem system = {
      .variables = binding.variables,
      .polynomials = {},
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
  const bool is_real =
      std::ranges::all_of(*polynomials, [](const Polynomial<Scalar>& f) {
        return std::ranges::all_of(
            f.coefficients(), [](const Scalar& c) { return IsZero(c.imag); });
      });
  if (!is_real) {
    system.polynomials = *std::move(polynomials);
    return system;
  }
  std::vector<Polynomial<Real>> real;
  for (const Polynomial<Scalar>& f : *polynomials) {
    real.push_back(f.Map([](const Scalar& c) { return c.real; }));
  }
  system.polynomials = std::move(real);
  return system;
}

}  // namespace mme::formats_internal
