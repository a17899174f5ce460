#include "formats/internal/expression/statements.h"

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/string_view.h"
#include "base/internal/status_macros.h"
#include "formats/internal/expression/arithmetic.h"
#include "formats/internal/expression/expressions.h"
#include "formats/internal/expression/literal.h"
#include "formats/internal/expression/prose.h"
#include "formats/internal/expression/scanner.h"
#include "formats/internal/expression/wrappers.h"
#include "formats/internal/text/characters.h"
#include "formats/internal/text/place.h"
#include "formats/ring.h"

namespace mme::formats_internal {

absl::StatusOr<bool> Statements::TakeHead() {
  lines_.NoteStart(scanner_);
  assigned_.clear();
  functions_.clear();
  is_equation_ = false;
  for (bool labeled = false;; labeled = true) {
    MME_ASSIGN_OR_RETURN(const bool is_aside, TakeAside(labeled));
    if (is_aside) return false;
    if (absl::StartsWith(scanner_.rest(), "ideal "))
      commas_.NoteNoDecimalComma();
    std::optional<Label> label = scanner_.TakeLabel();
    if (!label) break;
    lines_.NoteLabel(scanner_);
    (label->parameters.empty() ? assigned_ : functions_).push_back(label->name);
    labels_.push_back(std::move(label->name));
    declared().StateOrder(std::move(label->parameters));
  }
  if (is_guess_) MME_RETURN_IF_ERROR(CheckStart());
  return true;
}

// Takes a prompt, a remark or a declaration, and returns whether there was
// one.
absl::StatusOr<bool> Statements::TakeAside(bool labeled) {
  const size_t start = scanner_.position();
  if (!labeled && TakeFit(scanner_)) return true;
  Scanner ahead = scanner_;
  const std::optional<Wrapper> remark =
      labeled ? std::nullopt : TakeRemark(ahead);
  if (!remark) return declared().TakeStatement(scanner_);
  if (remark->kind == Wrapping::kType) {
    // Maxima's `o1 : x` is an assignment.
    if (labels_.empty() || Scanner(scanner_).TakeWord() != labels_.back())
      return false;
    if (const auto ring = declared().StateRing(remark->detail); !ring.ok())
      return AtOffset(start, ring.status());
  } else if (remark->kind == Wrapping::kColumn) {
    column_ = {emitter_.parsed().outputs(), remark->detail};
    lines_.NoteOneToALine();
  }
  scanner_ = ahead;
  return true;
}

// Refuses a date, and polynomials that seem to be numbered.
absl::Status Statements::CheckStart() {
  const size_t number = emitter_.parsed().outputs() + 1;
  is_numbered_ = is_numbered_ && StartsWithItemNumber(scanner_, number);
  if (!is_numbered_ || number == 1) return CheckIsNoDate(scanner_);
  return BadInputAt(scanner_.position(),
                    "the 1 and the 2 may number the lines or be factors; "
                    "remove them, or write '*'");
}

// Takes the `R² = 1` that follows a trendline, unless it may be an equation.
bool Statements::TakeFit(Scanner& at) const {
  if (at.Peek() != 'R' || labels_.size() != 1 ||
      emitter_.FindName("R") != nullptr)
    return false;
  Scanner ahead = at;
  if (!ahead.TakePattern({"R² = ", "R^2 = "}) ||
      !ahead.TakePattern({"1$", "0.#$", "0,#$", "#.#E-#$", "#,#E-#$"})) {
    return false;
  }
  ahead.SkipSpace();
  if (ahead.at_end()) at = ahead;
  return ahead.at_end();
}

absl::StatusOr<bool> Statements::TakeTail() {
  if (TakeFit(scanner_)) return true;
  if (!Scanner(scanner_).TakePattern(
          {"mod", "modulo", "(mod", "(modulo", "over", "of"})) {
    return false;
  }
  Scanner ahead = scanner_;
  ahead.Take("of ");
  MME_ASSIGN_OR_RETURN(const bool found, declared().TakeStatement(ahead));
  if (found) scanner_ = ahead;
  return found;
}

bool Statements::StartsAnother() {
  const absl::string_view rest = scanner_.rest();
  const bool is_next_equation = is_equation_ && IsSign(rest[0]) &&
                                At(rest, rest.find_first_of("=\n,;#")) == '=';
  if (!is_next_equation && !lines_.StartsPolynomial(scanner_)) return false;
  if (Scanner ahead = scanner_; !ahead.TakeLabel() && !TakeRemark(ahead))
    lines_.NoteSeparation(scanner_.position());
  return true;
}

void Statements::Output(bool in_list) {
  for (const std::string& label : functions_)
    compounds_.try_emplace(label, scanner_.position());
  if (in_list) {
    for (const std::string& label : std::exchange(assigned_, {}))
      compounds_.try_emplace(label, scanner_.position());
  }
  emitter_.Output(assigned_);
  assigned_.clear();
}

absl::Status Statements::Finish(const Ring& ring) {
  MME_RETURN_IF_ERROR(CheckLabels());
  if (column_ && column_->second != absl::StrCat(emitter_.parsed().outputs() -
                                                 column_->first)) {
    return BadInputAt(OffsetIn(scanner_.text(), column_->second),
                      "another number of polynomials follows");
  }
  MME_RETURN_IF_ERROR(emitter_.RemoveTemporaries());
  if (declared().modulus) commas_.NoteNoDecimalComma();
  return MoveIntoField(ring);
}

// Refuses a label that would be taken for a variable too, as in `g(3)`.
absl::Status Statements::CheckLabels() const {
  for (const std::string& label : labels_) {
    const Name* name = emitter_.FindName(label);
    if (name == nullptr || IsConstantName(label)) continue;
    return BadInputAt(
        name->offset, Quote(label),
        " is used before it is assigned, or names a list or a "
        "function; if it is a variable, write its equation with ==");
  }
  for (const Name& name : emitter_.parsed().names) {
    const size_t index = name.text.find_first_of("([");
    if (index == std::string::npos) continue;
    const auto compound = compounds_.find(name.text.substr(0, index));
    if (compound == compounds_.end() || name.offset < compound->second)
      continue;
    return BadInputAt(name.offset, Quote(name.text),
                      " uses a list or a function above; write out its value");
  }
  return absl::OkStatus();
}

// Turns the text's way to write elements of an extension field into ours.
absl::Status Statements::MoveIntoField(const Ring& ring) {
  if (declared().degree == 1) return absl::OkStatus();
  MME_RETURN_IF_ERROR(declared().CheckField(ring));
  for (Literal& literal : emitter_.parsed().literals) {
    if (declared().integers_are_codes &&
        literal.spelling == Spelling::kInteger) {
      literal.spelling = Spelling::kCode;
    }
  }
  const std::string& own = declared().generator;
  if (emitter_.FindName(own) == nullptr || own == ring.generator)
    return absl::OkStatus();
  if (const Name* taken = emitter_.FindName(ring.generator)) {
    return BadInputAt(taken->offset, Quote(taken->text),
                      " is not the file's generator; write --ext in ",
                      Quote(own));
  }
  std::ranges::find(emitter_.parsed().names, own, &Name::text)->text =
      ring.generator;
  return absl::OkStatus();
}

}  // namespace mme::formats_internal
