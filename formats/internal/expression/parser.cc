#include "formats/internal/expression/parser.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/match.h"
#include "absl/strings/string_view.h"
#include "base/internal/status_macros.h"
#include "formats/internal/expression/arithmetic.h"
#include "formats/internal/expression/coefficient_list.h"
#include "formats/internal/expression/commas.h"
#include "formats/internal/expression/declarations.h"
#include "formats/internal/expression/emitter.h"
#include "formats/internal/expression/expressions.h"
#include "formats/internal/expression/line_breaks.h"
#include "formats/internal/expression/literal.h"
#include "formats/internal/expression/prose.h"
#include "formats/internal/expression/resolve.h"
#include "formats/internal/expression/scanner.h"
#include "formats/internal/expression/statements.h"
#include "formats/internal/expression/variables.h"
#include "formats/internal/expression/wrappers.h"
#include "formats/internal/text/characters.h"
#include "formats/internal/text/place.h"
#include "formats/read_options.h"

namespace mme::formats_internal {
namespace {

constexpr size_t kStepsPerPoll = size_t{1} << 16;

enum class Precedence : uint8_t {
  kBracket,
  kEquation,
  kSum,
  kProduct,
  kPrefix,
  kPower
};

// Dijkstra's shunting-yard algorithm.
class Parser {
 public:
  Parser(Scanner scanner, Syntax syntax, bool is_file,
         const Arithmetic& arithmetic)
      : scanner_(scanner),
        syntax_(syntax),
        is_file_(is_file),
        arithmetic_(arithmetic),
        emitter_(arithmetic),
        statements_(scanner_, emitter_, syntax) {}

  // With `decimal_commas`, those in doubt are decimal marks.
  absl::StatusOr<Expressions> Run(bool decimal_commas = false) {
    decimal_commas_ = decimal_commas;
    emitter_.Reserve(scanner_.rest());
    const size_t max_pending = arithmetic_.limits().nesting;
    for (size_t step = 1;; ++step) {
      const bool new_line = scanner_.SkipSpace();
      if (scanner_.at_end()) break;
      if (step % kStepsPerPoll == 0) {
        MME_RETURN_IF_ERROR(arithmetic_.Poll());
      }
      if (pending_.size() > max_pending) {
        return AtOffset(offset(), PastLimit("the nesting passes the limit of ",
                                            max_pending));
      }
      if (state_ == State::kStart) {
        MME_RETURN_IF_ERROR(StartElement());
      } else if (state_ == State::kOperand) {
        if (new_line && closers_.empty()) lines().NoteWrap();
        MME_RETURN_IF_ERROR(TakeOperand());
      } else {
        MME_RETURN_IF_ERROR(TakeOperator(new_line));
      }
    }
    MME_RETURN_IF_ERROR(EndElement());
    if (!pending_.empty()) {
      return BadInputAt(pending_.back().offset, "this bracket is never closed");
    }
    if (emitter_.parsed().outputs() == 0)
      return BadInputAt(offset(), "there is no expression");
    if (row_sign_ && !has_list_comma_) {
      return BadInputAt(*row_sign_,
                        "this sign may start an entry of a row or continue a "
                        "sum; write commas, or pass --format expression");
    }
    MME_RETURN_IF_ERROR(statements_.Finish(arithmetic_.ring()));
    return std::move(emitter_.parsed());
  }

  LineBreaks& lines() { return statements_.lines(); }
  Commas& commas() { return statements_.commas(); }

 private:
  enum class State : uint8_t {
    kStart,     // Before a polynomial or a list, either of which may be absent.
    kOperand,   // An operand must come.
    kOperator,  // An operand has ended.
    kListEnd,   // A list has ended, and its polynomials are out.
  };

  // An operator or an open bracket.
  struct Pending {
    Operation operation;
    Precedence precedence;
    uint32_t offset;
    bool may_be_list = false;
    bool is_list = false;
    bool is_parenthesis = false;  // A plain `(`.
    uint8_t commas = 0;
  };

  uint32_t offset() const { return scanner_.position(); }
  Declarations& declared() { return emitter_.parsed().declared; }

  // The innermost open bracket, or null.
  const Pending* Bracket() const {
    if (closers_.empty()) return nullptr;
    return &*std::find_if(pending_.rbegin(), pending_.rend(), [](auto& open) {
      return open.precedence == Precedence::kBracket;
    });
  }

  absl::Status Unexpected(absl::string_view expected) const {
    const absl::string_view rest = scanner_.rest();
    return BadInputAt(
        offset(), "expected ", expected, ", but found ",
        rest.empty() ? "the end" : Quote(rest.substr(0, LineEnd(rest, 0))));
  }

  absl::Status InTwoDimensions() const {
    return BadInputAt(
        offset(),
        "the formula seems to be printed in two dimensions; print it "
        "on one line, as InputForm, lprint or str do");
  }

  absl::Status StartElement() {
    const char c = scanner_.Peek();
    if (!closers_.empty() && (IsCloser(c) || c == '>')) return Close();
    if (c == ';' && is_file_) return Separate();
    if (c == '*' && is_file_ && scanner_.Indentation() == 0 &&
        (!lines().punctuated() || scanner_.Peek(1) == ' ')) {
      scanner_.SkipLine();  // A comment in FORM.
      return absl::OkStatus();
    }
    // Inside brackets, `x = 1` is an equation.
    if (!is_file_ || !closers_.empty())
      return scanner_.Take("dtype=object") ? absl::OkStatus() : TakeOperand();
    MME_ASSIGN_OR_RETURN(const bool has_expression, statements_.TakeHead());
    return has_expression ? TakeOperand() : absl::OkStatus();
  }

  absl::Status TakeOperand() {
    const uint32_t start = offset();
    const char c = scanner_.Peek();
    if (IsDigit(c) || c == '.') return TakeNumber();
    if (IsOpener(c) || c == '\'' || c == '"') {
      Open({Action::kList});
      return absl::OkStatus();
    }
    if (c == '-') {
      pending_.push_back({{Action::kNegate}, Precedence::kPrefix, start});
    } else if (!IsLetter(c) && scanner_.Take("√")) {
      pending_.push_back(
          {{Action::kApply, Function::kSqrt}, Precedence::kPrefix, start});
    } else if (c != '+') {
      return TakeName();
    }
    if (IsSign(c)) scanner_.Advance();
    state_ = State::kOperand;
    return absl::OkStatus();
  }

  absl::Status TakeNumber() {
    Literal literal;
    const absl::string_view rest = scanner_.rest();
    size_t length = ScanLiteral(rest, HasBareExponent(rest), literal);
    if (length == 0) return Unexpected("a number");
    if (At(rest, length) == ',' && IsDigit(At(rest, length + 1)) && is_file_ &&
        NoteComma(offset() + length) && IsDigits(rest.substr(0, length))) {
      length = ScanDecimal(rest, ',', literal);
      if (At(rest, length) == ',' && IsDigit(At(rest, length + 1)))
        return BadInputAt(offset(), "this number has two decimal commas");
    } else if (literal.spelling == Spelling::kFloat) {
      if (absl::StrContains(rest.substr(0, length), '.'))
        commas().NoteNoDecimalComma();
      if (Literal typed; const size_t end = ScanTypedFloat(rest, typed)) {
        emitter_.parsed().has_typed_exponent = true;
        if (syntax_.typed_floats) {
          emitter_.PushLiteral(std::move(typed), offset());
          return EndNumber(end);
        }
      }
    }
    if (literal.spelling == Spelling::kFloat)
      NoteExponent(rest.substr(0, length));
    emitter_.parsed().has_short_hexadecimal |=
        literal.spelling == Spelling::kHexadecimal && length == 3;
    emitter_.PushLiteral(std::move(literal), offset());
    return EndNumber(length);
  }

  absl::Status EndNumber(size_t length) {
    number_start_ = offset();
    scanner_.Advance(length);
    number_end_ = offset();
    if (IsSpace(scanner_.Peek()) && IsRaisedExponent(scanner_.text(), offset()))
      return InTwoDimensions();
    EndOperand();
    return absl::OkStatus();
  }

  // Whether a letter after the digits that start `number` may start an
  // exponent.
  bool HasBareExponent(absl::string_view number) const {
    if (syntax_.variable_letters.empty()) return true;
    const size_t letter = SkipWhile(number, 0, IsDigit);
    // No term starts with the 04 of `3E-04`.
    return !IsOneOf(At(number, letter), syntax_.variable_letters) ||
           (IsSign(At(number, letter + 1)) && At(number, letter + 2) == '0' &&
            IsDigit(At(number, letter + 3)));
  }

  // For a comma between the number that starts here and a digit. Returns
  // whether it is a decimal mark.
  bool NoteComma(size_t comma) {
    if (!pending_.empty() && pending_.back().precedence == Precedence::kPower)
      return false;
    const Pending* bracket = Bracket();
    if (bracket != nullptr && !bracket->may_be_list) {
      if (bracket->operation.operands() > 1 ||
          bracket->operation.action == Action::kCoefficients) {
        return false;
      }
      commas().NoteInNumber(comma);
    } else {
      commas().NoteBetweenDigits(
          scanner_.text(), offset(), comma,
          bracket != nullptr && !bracket->is_parenthesis);
    }
    return decimal_commas_;
  }

  void NoteExponent(absl::string_view number) {
    Expressions& parsed = emitter_.parsed();
    const size_t digits = SkipWhile(number, 0, IsDigit);
    parsed.has_bare_exponent |=
        At(number, digits) == 'e' && IsDigit(At(number, digits + 1));
    const char letter = At(number, number.find_last_of("+-") - 1);
    if (IsLetter(letter) && !IsOneOf(letter, parsed.exponent_letters)) {
      parsed.exponent_letters += letter;
    }
  }

  absl::Status TakeName() {
    const uint32_t start = offset();
    const bool after_number = start == number_end_;
    // A long run of letters is looked at whole only once.
    if (start < letters_end_) return TakeLetter(after_number);
    const Scanner before = scanner_;
    const absl::string_view word = scanner_.TakeWord();
    if (word.empty()) return Unexpected("a number, a name or a bracket");
    if (word.size() > 1) {
      if (word == "Principal" ||
          IsOneOf(scanner_.Peek(scanner_.Peek() == ' ' ? 1 : 0), "([{<")) {
        // Python's np.poly1d.
        Scanner call(scanner_.text(), start + word.rfind('.') + 1);
        if (const std::optional<Wrapper> wrapper = TakeWrappingCall(call)) {
          scanner_ = call;
          return OpenWrapper(*wrapper, start);
        }
      }
      const Operation* call =
          IsOpener(scanner_.Peek()) ? FindCall(word) : nullptr;
      if (call != nullptr) {
        Open(*call);
        return absl::OkStatus();
      }
      if (IsNotANumber(word))
        return BadInputAt(start, Quote(word), " is not a finite number");
      if (syntax_.names != NameStyle::kWords &&
          (syntax_.names == NameStyle::kSingular || !IsConstantName(word))) {
        letters_end_ = offset();
        scanner_ = before;
        return TakeLetter(after_number);
      }
    }
    if (!IsOpener(scanner_.Peek())) {
      PushName(word, after_number, start);
    } else {
      MME_ASSIGN_OR_RETURN(const std::string name,
                           TakeIndexedName(word, scanner_));
      PushName(name, after_number, start);
    }
    EndOperand();
    return absl::OkStatus();
  }

  void PushName(absl::string_view name, bool after_number, uint32_t start) {
    emitter_.PushName(name, after_number, start);
    if (has_quotient_ && !IsConstantName(name) &&
        !arithmetic_.IsGenerator(name))
      variable_start_ = start;
  }

  absl::Status OpenWrapper(const Wrapper& wrapper, uint32_t start) {
    switch (wrapper.kind) {
      case Wrapping::kAngleList:
        if (const auto ring = declared().StateRing(wrapper.detail);
            !ring.ok()) {
          return AtOffset(start, ring.status());
        } else if (!*ring && !IsName(wrapper.detail)) {
          return BadInputAt(start, "this ring is not understood");
        }
        scanner_ = Scanner(scanner_.text(), offset() - 1);
        Open({Action::kList});
        closers_.back() = '>';
        break;
      case Wrapping::kList:
      case Wrapping::kArray:
        Open({Action::kList});
        pending_.back().is_parenthesis = false;
        if (wrapper.kind == Wrapping::kArray && closers_.back() == ')' &&
            scanner_.TakePattern({"#, [", "#, #, ["})) {
          scanner_ = Scanner(scanner_.text(), offset() - 1);
        }
        break;
      default:
        Open({Action::kPoly});
        scanner_.SkipSpace();
        if (scanner_.Peek() != '[' && wrapper.kind == Wrapping::kOtherBasis)
          return Unexpected("a list of coefficients in another basis");
        if (scanner_.Peek() != '[' || wrapper.kind == Wrapping::kPolynomial)
          break;
        if (list_) return Unexpected("a coefficient");
        MME_ASSIGN_OR_RETURN(
            list_, CoefficientList::At(scanner_, wrapper, emitter_.parsed()));
        Open({Action::kCoefficients});
    }
    return absl::OkStatus();
  }

  absl::Status TakeLetter(bool after_number) {
    const uint32_t start = offset();
    const absl::string_view letter = scanner_.TakeLetter();
    if (letter.empty()) return Unexpected("a variable of one letter");
    EndOperand();
    if (syntax_.names == NameStyle::kLetters) {
      if (scanner_.Peek() == '_' && IsDigit(scanner_.Peek(1)))
        scanner_.Advance();
      scanner_.TakeDigits();
      PushName(scanner_.text().substr(start, offset() - start), after_number,
               start);
      return absl::OkStatus();
    }
    PushName(letter, after_number, start);
    const absl::string_view digits = scanner_.TakeDigits();
    if (digits == "1" || absl::StartsWith(digits, "0")) {
      return BadInputAt(start, "Singular's short form has no exponent ",
                        Quote(digits));
    }
    return digits.empty() ? absl::OkStatus() : RaiseTo(digits, start);
  }

  absl::Status RaiseTo(absl::string_view integer, uint32_t at) {
    Literal exponent;
    if (ScanDecimal(integer, '.', exponent) != integer.size()) {
      return BadInputAt(at, "this exponent is not a number");
    }
    emitter_.PushLiteral(std::move(exponent), at);
    return emitter_.Apply({Action::kPower}, at);
  }

  void EndOperand() {
    state_ = State::kOperator;
    operand_end_ = offset();
  }

  absl::Status TakeOperator(bool new_line) {
    const char c = scanner_.Peek();
    if (IsCloser(c) || c == '\'' || c == '"' || (c == '>' && !closers_.empty()))
      return Close();
    if (c == ',' || c == ';' ||
        (is_file_ && (c == ':' || (c == '$' && scanner_.Peek(1) != '.')))) {
      return Separate();
    }
    if (c == '~' && scanner_.Previous() == ']') {  // A column in PARI/GP.
      scanner_.Advance();
      return absl::OkStatus();
    }
    if (new_line && IsFractionBar(scanner_.rest())) return InTwoDimensions();
    if (new_line && closers_.empty() && is_file_ &&
        (state_ == State::kListEnd || statements_.StartsAnother()))
      return EndElement();
    if (is_file_ && offset() > operand_end_) {
      if (closers_.empty() && IsOneOf(c, "mo(R")) {
        MME_ASSIGN_OR_RETURN(const bool has_tail, statements_.TakeTail());
        if (has_tail) return EndElement();
      } else if (IsSign(c) && !IsSpace(scanner_.Peek(1)) &&
                 (!new_line || (c == '-' && FollowsShortLine()))) {
        NoteRowSign();
      }
    }
    if (state_ == State::kListEnd)
      return Unexpected("the end of the list's line");
    // MATLAB's `.*` and `.^`.
    if (c == '.' && IsOneOf(scanner_.Peek(1), "*/^")) scanner_.Advance();
    const bool doubled = scanner_.Peek(1) == scanner_.Peek();
    switch (scanner_.Peek()) {
      case '+':
        return PushBinary(Action::kAdd, Precedence::kSum, 1);
      case '-':
        return PushBinary(Action::kSubtract, Precedence::kSum, 1);
      case '*':
        return doubled ? PushBinary(Action::kPower, Precedence::kPower, 2)
                       : PushBinary(Action::kMultiply, Precedence::kProduct, 1);
      case '/':
        if (doubled && IsBlank(scanner_.Previous()) &&
            (!IsDigit(At(scanner_.text(), offset() - 2)) ||
             IsLetter(scanner_.Peek(2)) || IsLetter(scanner_.Peek(3)))) {
          return BadInputAt(
              offset(),
              "this // may divide or start a comment; write '/' or '#'");
        }
        has_quotient_ = true;
        return PushBinary(Action::kDivide, Precedence::kProduct,
                          doubled ? 2 : 1);
      case '^':
        return PushBinary(Action::kPower, Precedence::kPower, 1);
      case '=':
        if (!is_file_) return Unexpected("an operator");
        MME_RETURN_IF_ERROR(Reduce(Precedence::kSum));
        if (!pending_.empty() &&
            pending_.back().precedence == Precedence::kEquation)
          return BadInputAt(
              offset(), "this equation has a second '='; write one to a line");
        statements_.NoteEquation();
        return PushBinary(Action::kEquate, Precedence::kEquation,
                          doubled ? 2 : 1);
      default:
        return TakeJuxtaposed();
    }
  }

  // Whether the last operand ends too early in its line for a program to have
  // wrapped it there.
  bool FollowsShortLine() const {
    constexpr size_t kNarrowestPage = 40;
    return operand_end_ < kNarrowestPage ||
           absl::StrContains(scanner_.text().substr(
                                 operand_end_ - kNarrowestPage, kNarrowestPage),
                             '\n');
  }

  // `[x -y]` is a row of two in Sage and MATLAB.
  void NoteRowSign() {
    if (!syntax_.is_guess || row_sign_ || closers_.empty() ||
        closers_.back() != ']') {
      return;
    }
    const Pending& bracket = *Bracket();
    if (bracket.may_be_list ||
        bracket.operation.action == Action::kCoefficients)
      row_sign_ = offset();
  }

  // A superscript, or the second factor of a product without its sign.
  absl::Status TakeJuxtaposed() {
    const uint32_t start = offset();
    if (const std::string power = scanner_.TakeSuperscript(); !power.empty()) {
      emitter_.parsed().has_power_sign = true;
      return RaiseTo(power, start);
    }
    if (IsDigit(scanner_.Peek()) || scanner_.Peek() == '.')
      return Unexpected("an operator");
    // After a name, `(2)` without a space would have been its index.
    if (syntax_.is_guess &&
        (start > operand_end_ ||
         (start == number_end_ && !IsDigits(LastNumber())))) {
      MME_RETURN_IF_ERROR(CheckIsFactor(scanner_));
    }
    MME_RETURN_IF_ERROR(Reduce(Precedence::kPrefix));
    if (syntax_.is_guess && !pending_.empty() &&
        pending_.back().precedence == Precedence::kProduct &&
        pending_.back().operation.action == Action::kDivide &&
        variable_start_ > pending_.back().offset) {
      return BadInputAt(start,
                        "this factor may belong to the denominator or follow "
                        "the quotient; write brackets, or '*'");
    }
    const bool is_spaced = start > operand_end_ && operand_end_ != number_end_;
    MME_RETURN_IF_ERROR(PushBinary(Action::kMultiply, Precedence::kProduct, 0));
    // `[x y]` is a row in Sage and MATLAB.
    const bool is_row = !closers_.empty() && closers_.back() == ']';
    return is_spaced && is_row ? Unexpected("a comma or an operator")
                               : absl::OkStatus();
  }

  absl::string_view LastNumber() const {
    return scanner_.text().substr(number_start_, number_end_ - number_start_);
  }

  absl::Status PushBinary(Action action, Precedence precedence, size_t length) {
    if (precedence != Precedence::kPower)
      MME_RETURN_IF_ERROR(Reduce(precedence));
    pending_.push_back({{action}, precedence, offset()});
    emitter_.parsed().has_product_sign |=
        action == Action::kMultiply && length > 0;
    emitter_.parsed().has_power_sign |= action == Action::kPower;
    scanner_.Advance(length);
    state_ = State::kOperand;
    return absl::OkStatus();
  }

  // Applies the pending operators that bind at least as tightly as
  // `precedence`.
  absl::Status Reduce(Precedence precedence) {
    for (; !pending_.empty() && pending_.back().precedence >= precedence;
         pending_.pop_back()) {
      MME_RETURN_IF_ERROR(
          emitter_.Apply(pending_.back().operation, pending_.back().offset));
    }
    return absl::OkStatus();
  }

  void Open(Operation operation) {
    const bool may_be_list = operation.action == Action::kList && is_file_ &&
                             (pending_.empty() || pending_.back().may_be_list);
    closers_ += CloserOf(scanner_.Peek());
    pending_.push_back({.operation = operation,
                        .precedence = Precedence::kBracket,
                        .offset = offset(),
                        .may_be_list = may_be_list,
                        .is_parenthesis = scanner_.Peek() == '('});
    scanner_.Advance();
    state_ = may_be_list ? State::kStart : State::kOperand;
  }

  // Sends out the polynomial that ends here, if one does.
  absl::Status EndElement() {
    if (state_ == State::kOperand)
      return Unexpected("a number, a name or a bracket");
    MME_RETURN_IF_ERROR(Reduce(Precedence::kEquation));
    if (state_ == State::kOperator) statements_.Output(!closers_.empty());
    state_ = State::kStart;
    return absl::OkStatus();
  }

  absl::Status Separate() {
    MME_RETURN_IF_ERROR(Reduce(Precedence::kEquation));
    has_list_comma_ |=
        !closers_.empty() && closers_.back() == ']' && scanner_.Peek() == ',';
    if (closers_.empty() ? is_file_ : pending_.back().may_be_list) {
      if (state_ == State::kOperator && IsOneOf(scanner_.Peek(), ",;"))
        commas().NoteSeparator(scanner_.text(), offset(), !closers_.empty());
      MME_RETURN_IF_ERROR(EndElement());
      if (closers_.empty()) {
        lines().NotePunctuation();
      } else {
        pending_.back().is_list = true;
      }
      scanner_.Advance();
      return absl::OkStatus();
    }
    if (closers_.empty()) return Unexpected("an operator");
    Pending& call = pending_.back();
    if (call.operation.action == Action::kPoly) {
      const size_t start = offset();
      MME_ASSIGN_OR_RETURN(const PolynomialArguments arguments,
                           declared().TakeArguments(scanner_));
      if (!arguments.intervals.empty() && list_end_ != operand_end_)
        return BadInputAt(start, "a domain needs a list of coefficients");
      return Close();
    }
    if (call.operation.action == Action::kCoefficients &&
        scanner_.Peek() == ',') {
      MME_RETURN_IF_ERROR(list_->Next(emitter_, offset()));
    } else if (scanner_.Peek() != ',' ||
               ++call.commas >= call.operation.operands()) {
      return Unexpected(Quote(closers_.substr(closers_.size() - 1)));
    }
    scanner_.Advance();
    state_ = State::kOperand;
    return absl::OkStatus();
  }

  absl::Status Close() {
    if (closers_.empty()) return Unexpected("an operator");
    if (scanner_.Peek() != closers_.back()) {
      return Unexpected(Quote(closers_.substr(closers_.size() - 1)));
    }
    MME_RETURN_IF_ERROR(Reduce(Precedence::kEquation));
    const Pending bracket = pending_.back();
    if (bracket.commas + size_t{1} < bracket.operation.operands())
      return Unexpected("','");
    const bool is_list = bracket.is_list || state_ != State::kOperator;
    MME_RETURN_IF_ERROR(
        is_list ? EndElement()
                : emitter_.Apply(bracket.operation, bracket.offset));
    pending_.pop_back();
    closers_.pop_back();
    scanner_.Advance();
    if (bracket.operation.action == Action::kCoefficients) {
      MME_RETURN_IF_ERROR(list_->End(emitter_, bracket.offset));
      list_.reset();
      list_end_ = offset();
    }
    EndOperand();
    if (is_list) state_ = State::kListEnd;
    return absl::OkStatus();
  }

  Scanner scanner_;
  Syntax syntax_;
  bool is_file_;  // Whether labels, lists and equations may occur.
  const Arithmetic& arithmetic_;
  Emitter emitter_;
  Statements statements_;
  State state_ = State::kStart;
  std::vector<Pending> pending_;
  std::string closers_;                  // Of the open brackets.
  std::optional<CoefficientList> list_;  // If one is open.

  bool decimal_commas_ = false;
  std::optional<size_t> row_sign_;
  bool has_list_comma_ = false;

  // Where the last of each ended.
  size_t operand_end_ = 0;
  size_t number_end_ = absl::string_view::npos;
  size_t letters_end_ = 0;
  size_t list_end_ = 0;
  size_t number_start_ = 0;
  size_t variable_start_ = 0;  // Kept from the first quotient on.
  bool has_quotient_ = false;
};

}  // namespace

absl::StatusOr<Expressions> ParseExpressions(absl::string_view text,
                                             size_t start, Syntax syntax,
                                             const Arithmetic& arithmetic) {
  // Each of the two doubts may call for another reading, once.
  for (bool decimal_commas = false;;) {
    Parser parser(Scanner(text, start), syntax, /*is_file=*/true, arithmetic);
    absl::StatusOr<Expressions> parsed = parser.Run(decimal_commas);
    if (!parsed.ok() && !absl::IsInvalidArgument(parsed.status()))
      return parsed;
    const Commas& commas = parser.commas();
    if (syntax.decimal == DecimalMark::kComma && commas.doubt() &&
        !commas.grouped() && !std::exchange(decimal_commas, true)) {
      continue;
    }
    if (commas.sure() && !decimal_commas) {
      return BadInputAt(*commas.doubt(),
                        "this comma stands in a number; write no groups of "
                        "digits, and for decimals pass --decimal comma");
    }
    MME_RETURN_IF_ERROR(parsed.status());
    if (commas.doubt() && !decimal_commas &&
        syntax.decimal != DecimalMark::kPoint) {
      return BadInputAt(
          *commas.doubt(),
          "this comma may stand in a number or part two polynomials; write "
          "numbers without groups, and pass --decimal comma for decimals, or "
          "--format expression for a system");
    }
    MME_ASSIGN_OR_RETURN(const bool again, parser.lines().MustReadAgain());
    if (!again) return parsed;
    syntax.minus_line = MinusLine::kStartsPolynomial;
  }
}

absl::StatusOr<Expressions> ParseConstantExpression(
    absl::string_view text, const Arithmetic& arithmetic) {
  MME_ASSIGN_OR_RETURN(
      Expressions parsed,
      Parser(Scanner(text), {.typed_floats = !arithmetic.is_modular()},
             /*is_file=*/false, arithmetic)
          .Run());
  for (const Name& name : parsed.names) {
    if (IsConstantName(name.text) || arithmetic.IsGenerator(name.text))
      continue;
    return BadInputAt(name.offset, "expected a number, but found ",
                      Quote(name.text));
  }
  return parsed;
}

absl::StatusOr<Scalar> ReadConstant(absl::string_view text,
                                    Arithmetic& arithmetic) {
  MME_ASSIGN_OR_RETURN(const Expressions parsed,
                       ParseConstantExpression(text, arithmetic));
  return EvaluateConstant(
      parsed, NodesBelow(parsed.graph, parsed.graph.outputs[0]), arithmetic);
}

bool IsNotANumber(absl::string_view word) {
  constexpr absl::string_view kWords[] = {
      "nan",           "nanj",     "inf", "infj", "infinity", "ComplexInfinity",
      "Indeterminate", "undefined"};
  return word == "oo" || word == "zoo" ||
         std::ranges::any_of(kWords, [&](absl::string_view known) {
           return absl::EqualsIgnoreCase(word, known);
         });
}

}  // namespace mme::formats_internal
