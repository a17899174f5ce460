// MPSolve's input files, of its versions 2 and 3.

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>

#include "absl/container/flat_hash_set.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/string_view.h"
#include "base/internal/status_macros.h"
#include "base/number.h"
#include "base/polynomial.h"
#include "base/support.h"
#include "formats/internal/binding.h"
#include "formats/internal/cells.h"
#include "formats/internal/expression/arithmetic.h"
#include "formats/internal/polynomials/draft.h"
#include "formats/internal/polynomials/readers.h"
#include "formats/internal/text/characters.h"
#include "formats/internal/text/place.h"
#include "formats/read_options.h"

namespace mme::formats_internal {
namespace {

// The words of an MPSolve file, without its `!` comments.
class MpsolveTokens {
 public:
  explicit MpsolveTokens(absl::string_view text) : text_(text) {}

  // Empty at the end. `;` and `=` stand alone.
  absl::string_view Take() {
    for (;;) {
      position_ = SkipWhile(text_, position_, IsSpace);
      if (!IsOneOf(At(text_, position_), "!#")) break;
      position_ = LineEnd(text_, position_);
    }
    const size_t start = position_;
    position_ =
        SkipWhile(text_, start, [](char c) { return !IsOneOf(c, " \t\n;=!"); });
    if (position_ == start && start < text_.size()) ++position_;
    return text_.substr(start, position_ - start);
  }

  absl::string_view Peek() const { return MpsolveTokens(*this).Take(); }

  absl::Status Unexpected(absl::string_view token,
                          absl::string_view expected) const {
    return BadInputAt(OffsetIn(text_, token), "expected ", expected,
                      ", but found ", token.empty() ? "the end" : Quote(token));
  }

  absl::StatusOr<uint64_t> TakeCount(absl::string_view what,
                                     uint64_t most = kMaxExponent) {
    const absl::string_view token = Take();
    uint64_t count = 0;
    if (absl::SimpleAtoi(token, &count) && count <= most) return count;
    return Unexpected(token, what);
  }

  // A number, or with `is_fraction` a numerator and a denominator.
  absl::StatusOr<Scalar> TakeNumber(bool is_fraction, Arithmetic& arithmetic) {
    const absl::string_view token = Take();
    if (token.empty()) return Unexpected(token, "a coefficient");
    MME_ASSIGN_OR_RETURN(const Scalar number,
                         cells_.ReadIn(text_, token, arithmetic));
    if (!is_fraction || absl::StrContains(token, '/')) return number;
    MME_ASSIGN_OR_RETURN(const Scalar denominator,
                         TakeNumber(false, arithmetic));
    absl::StatusOr<Scalar> quotient = arithmetic.Divide(number, denominator);
    if (!quotient.ok())
      return AtOffset(OffsetIn(text_, token), quotient.status());
    return quotient;
  }

 private:
  absl::string_view text_;
  size_t position_ = 0;
  CellReader cells_{DecimalMark::kPoint, ' '};
};

struct MpsolveHead {
  bool sparse = false;
  bool complex = true;
  bool fractions = false;  // Whether each number is two tokens.
  uint64_t degree = 0;
  std::optional<uint64_t> terms;
};

bool IsTypeWord(absl::string_view word) {
  return word.size() == 3 && IsOneOf(word[0], "ds") && IsOneOf(word[1], "rc") &&
         IsOneOf(word[2], "iqf");
}

bool IsMpsolveOption(absl::string_view word) {
  for (const char* option :
       {"degree", "precision", "monomial", "dense", "sparse", "real", "complex",
        "integer", "rational", "floatingpoint", "secular", "chebyshev"}) {
    if (absl::EqualsIgnoreCase(word, option)) return true;
  }
  return false;
}

// The head of version 2: `dri`, the precision, the degree, and any count of
// terms.
absl::StatusOr<MpsolveHead> TakeTypeWord(MpsolveTokens& tokens) {
  const absl::string_view word = tokens.Take();
  if (!IsTypeWord(word)) return tokens.Unexpected(word, "a type such as 'dri'");
  MpsolveHead head = {word[0] == 's', word[1] == 'c', word[2] == 'q', 0, {}};
  MME_RETURN_IF_ERROR(tokens.TakeCount("the precision").status());
  MME_ASSIGN_OR_RETURN(head.degree, tokens.TakeCount("the degree"));
  head.terms = head.degree + 1;
  if (head.sparse) {
    MME_ASSIGN_OR_RETURN(head.terms, tokens.TakeCount("the number of terms"));
  }
  return head;
}

// The head of version 3: `Degree=2; Monomial; Real; Integer;`.
absl::StatusOr<MpsolveHead> TakeOptions(MpsolveTokens& tokens) {
  MpsolveHead head;
  std::optional<uint64_t> degree;
  while (IsMpsolveOption(tokens.Peek())) {
    const absl::string_view word = tokens.Take();
    const std::string option = absl::AsciiStrToLower(word);
    if (option == "secular" || option == "chebyshev")
      return tokens.Unexpected(word, "the basis 'Monomial'");
    head.sparse |= option == "sparse";
    head.complex &= option != "real";
    if (tokens.Peek() == "=") {
      tokens.Take();
      MME_ASSIGN_OR_RETURN(const uint64_t value,
                           tokens.TakeCount("an integer"));
      if (option == "degree") degree = value;
    }
    if (const absl::string_view end = tokens.Take(); end != ";")
      return tokens.Unexpected(end, "';'");
  }
  if (!degree) return tokens.Unexpected(tokens.Peek(), "'Degree='");
  head.degree = *degree;
  if (!head.sparse) head.terms = head.degree + 1;
  return head;
}

}  // namespace

bool IsMpsolve(absl::string_view text) {
  constexpr size_t kMaxHeadBytes = 16384;
  MpsolveTokens tokens(text.substr(0, kMaxHeadBytes));
  const absl::string_view first = tokens.Take();
  if (IsTypeWord(first) || first == "uri")
    return IsDigits(tokens.Take()) && IsDigits(tokens.Take());
  if (!IsMpsolveOption(first)) return false;
  if (tokens.Peek() == "=" && !(tokens.Take(), IsDigits(tokens.Take())))
    return false;
  return tokens.Take() == ";" && !tokens.Peek().empty();
}

absl::StatusOr<Draft> ReadMpsolve(absl::string_view text,
                                  const ReadOptions& options) {
  MpsolveTokens tokens(text);
  MME_ASSIGN_OR_RETURN(const MpsolveHead head, IsMpsolveOption(tokens.Peek())
                                                   ? TakeOptions(tokens)
                                                   : TakeTypeWord(tokens));
  MME_ASSIGN_OR_RETURN(Arithmetic arithmetic, ArithmeticFor(0, options));
  Arithmetic exact = arithmetic.Exact();
  PolynomialBuilder<Scalar> terms(1);
  absl::flat_hash_set<uint64_t> seen;
  for (uint64_t i = 0; head.terms ? i < *head.terms : !tokens.Peek().empty();
       ++i) {
    MME_RETURN_IF_ERROR(arithmetic.Poll());
    const size_t start = OffsetIn(text, tokens.Peek());
    uint64_t exponent = i;
    if (head.sparse) {
      MME_ASSIGN_OR_RETURN(
          exponent,
          tokens.TakeCount("an exponent up to the degree", head.degree));
      if (!seen.insert(exponent).second)
        return BadInputAt(start, "this exponent comes twice");
    }
    MME_ASSIGN_OR_RETURN(Scalar coefficient,
                         tokens.TakeNumber(head.fractions, arithmetic));
    if (head.complex) {
      MME_ASSIGN_OR_RETURN(const Scalar imag,
                           tokens.TakeNumber(head.fractions, exact));
      absl::StatusOr<Scalar> sum = arithmetic.FromParts(coefficient, imag);
      if (!sum.ok()) return AtOffset(start, sum.status());
      coefficient = *std::move(sum);
    }
    terms.AddExponents(std::move(coefficient), {exponent});
  }
  Draft draft = {.signature = AnonymousSignature(1)};
  size_t surplus = 0;
  for (; !tokens.Peek().empty(); ++surplus)
    MME_RETURN_IF_ERROR(tokens.TakeNumber(false, exact).status());
  if (surplus > 0) {
    draft.notes.push_back(absl::StrCat(
        "as in MPSolve, the file is read up to the degree that it states, "
        "which leaves ",
        Count(surplus, "number"), " unread"));
  }
  MME_ASSIGN_OR_RETURN(draft.terms, std::move(terms).Build());
  arithmetic.TakeNotes("", draft.notes);
  return draft;
}

}  // namespace mme::formats_internal
