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
#include "formats/internal/expression/emitter.h"
#include "formats/internal/expression/expand.h"
#include "formats/internal/expression/line_breaks.h"
#include "formats/internal/expression/literal.h"
#include "formats/internal/expression/program.h"
#include "formats/internal/expression/scanner.h"
#include "formats/internal/expression/variables.h"
#include "formats/internal/text/characters.h"
#include "formats/internal/text/place.h"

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
        lines_(syntax.minus_line) {}

  absl::StatusOr<Program> Run() {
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
        if (new_line && closers_.empty()) lines_.NoteWrap();
        MME_RETURN_IF_ERROR(TakeOperand());
      } else {
        MME_RETURN_IF_ERROR(TakeOperator(new_line));
      }
    }
    MME_RETURN_IF_ERROR(EndElement());
    if (!pending_.empty()) {
      return BadInputAt(pending_.back().offset, "this bracket is never closed");
    }
    if (emitter_.program().outputs == 0)
      return BadInputAt(offset(), "there is no expression");
    for (const std::string& label : labels_) {
      const Name* name = emitter_.FindName(label);
      if (name == nullptr || IsConstantName(label)) continue;
      return BadInputAt(
          name->offset, Quote(label),
          " both names a polynomial and stands in one; substitute its value, "
          "or write an equation with ==");
    }
    return std::move(emitter_.program());
  }

  const LineBreaks& lines() const { return lines_; }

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
    uint8_t commas = 0;
  };

  uint32_t offset() const { return scanner_.position(); }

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
    if (IsCloser(c) && !closers_.empty()) return Close();
    if (c == ';' && is_file_) return Separate();
    if (c == '*' && is_file_ && scanner_.Indentation() == 0 &&
        (!lines_.punctuated() || scanner_.Peek(1) == ' ')) {
      scanner_.SkipLine();  // A comment in FORM.
      return absl::OkStatus();
    }
    if (closers_.empty()) {
      if (is_file_ && absl::StartsWith(scanner_.rest(), "ring ")) {
        return BadInputAt(offset(),
                          "a ring's declaration is not read; remove it, "
                          "and pass --vars and --mod");
      }
      lines_.NoteStart(scanner_);
    }
    // Inside brackets, `x = 1` is an equation.
    while (is_file_ && closers_.empty()) {
      std::optional<Label> label = scanner_.TakeLabel();
      if (!label) break;
      lines_.NoteLabel();
      labels_.push_back(std::move(label->name));
      Declare(std::move(label->parameters), emitter_.program());
    }
    return TakeOperand();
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
    const size_t length =
        ScanLiteral(rest, syntax_.names != NameStyle::kSingular, literal);
    if (length == 0) return Unexpected("a number");
    if (literal.spelling == Spelling::kFloat)
      NoteExponent(rest.substr(0, length));
    emitter_.PushLiteral(std::move(literal), offset());
    scanner_.Advance(length);
    number_end_ = offset();
    if (IsSpace(scanner_.Peek()) && IsRaisedExponent(scanner_.text(), offset()))
      return InTwoDimensions();
    if (scanner_.Peek() == ',' && scanner_.Peek(1) == '0' &&
        IsDigit(scanner_.Peek(2))) {
      return BadInputAt(
          offset(),
          "a comma parts two polynomials; write a number without one");
    }
    EndOperand();
    return absl::OkStatus();
  }

  void NoteExponent(absl::string_view number) {
    Program& program = emitter_.program();
    const size_t digits = SkipWhile(number, 0, IsDigit);
    program.has_bare_exponent |=
        At(number, digits) == 'e' && IsDigit(At(number, digits + 1));
    const char letter = At(number, number.find_last_of("+-") - 1);
    if (IsLetter(letter) && !IsOneOf(letter, program.exponent_letters)) {
      program.exponent_letters += letter;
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
      if (word == "Ideal") scanner_.Take(" ");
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
      emitter_.PushName(word, after_number, start);
    } else {
      MME_ASSIGN_OR_RETURN(const std::string name,
                           TakeIndexedName(word, scanner_));
      emitter_.PushName(name, after_number, start);
    }
    EndOperand();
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
      emitter_.PushName(scanner_.text().substr(start, offset() - start),
                        after_number, start);
      return absl::OkStatus();
    }
    emitter_.PushName(letter, after_number, start);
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
    if (IsCloser(c) || c == '\'' || c == '"') return Close();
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
        (state_ == State::kListEnd || lines_.StartsPolynomial(scanner_)))
      return EndLine();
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
        return PushBinary(Action::kDivide, Precedence::kProduct,
                          doubled ? 2 : 1);
      case '^':
        return PushBinary(Action::kPower, Precedence::kPower, 1);
      case '=':
        if (!is_file_) return Unexpected("an operator");
        return PushBinary(Action::kEquate, Precedence::kEquation,
                          doubled ? 2 : 1);
      default:
        return TakeJuxtaposed();
    }
  }

  // A superscript, or the second factor of a product without its sign.
  absl::Status TakeJuxtaposed() {
    const uint32_t start = offset();
    if (const std::string power = scanner_.TakeSuperscript(); !power.empty()) {
      emitter_.program().has_power_sign = true;
      return RaiseTo(power, start);
    }
    if (IsDigit(scanner_.Peek()) || scanner_.Peek() == '.')
      return Unexpected("an operator");
    const bool is_spaced = start > operand_end_ && operand_end_ != number_end_;
    MME_RETURN_IF_ERROR(PushBinary(Action::kMultiply, Precedence::kProduct, 0));
    // `[x y]` is a row in Sage and MATLAB.
    const bool is_row = !closers_.empty() && closers_.back() == ']';
    return is_spaced && is_row ? Unexpected("a comma or an operator")
                               : absl::OkStatus();
  }

  absl::Status EndLine() {
    if (state_ == State::kOperator && !Scanner(scanner_).TakeLabel()) {
      lines_.NoteSeparation(offset());
    }
    return EndElement();
  }

  absl::Status PushBinary(Action action, Precedence precedence, size_t length) {
    if (precedence != Precedence::kPower)
      MME_RETURN_IF_ERROR(Reduce(precedence));
    pending_.push_back({{action}, precedence, offset()});
    emitter_.program().has_product_sign |=
        action == Action::kMultiply && length > 0;
    emitter_.program().has_power_sign |= action == Action::kPower;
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
    pending_.push_back(
        {operation, Precedence::kBracket, offset(), may_be_list});
    scanner_.Advance();
    state_ = may_be_list ? State::kStart : State::kOperand;
  }

  // Sends out the polynomial that ends here, if one does.
  absl::Status EndElement() {
    if (state_ == State::kOperand)
      return Unexpected("a number, a name or a bracket");
    MME_RETURN_IF_ERROR(Reduce(Precedence::kEquation));
    if (state_ == State::kOperator) emitter_.Output(offset());
    state_ = State::kStart;
    return absl::OkStatus();
  }

  absl::Status Separate() {
    MME_RETURN_IF_ERROR(Reduce(Precedence::kEquation));
    if (closers_.empty() ? is_file_ : pending_.back().may_be_list) {
      MME_RETURN_IF_ERROR(EndElement());
      if (closers_.empty()) {
        lines_.NotePunctuation();
      } else {
        pending_.back().is_list = true;
      }
      scanner_.Advance();
      return absl::OkStatus();
    }
    if (closers_.empty()) return Unexpected("an operator");
    Pending& call = pending_.back();
    if (call.operation.action == Action::kPoly) {
      MME_RETURN_IF_ERROR(TakePolyArguments(scanner_, emitter_.program()));
      return Close();
    }
    if (scanner_.Peek() != ',' || ++call.commas >= call.operation.operands()) {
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
    // Sage prints "Ideal (x, y) of Multivariate Polynomial Ring in ...".
    if (closers_.empty() && scanner_.Take(" of Multivariate "))
      scanner_.SkipLine();
    EndOperand();
    if (is_list) state_ = State::kListEnd;
    return absl::OkStatus();
  }

  Scanner scanner_;
  Syntax syntax_;
  bool is_file_;  // Whether labels, lists and equations may occur.
  const Arithmetic& arithmetic_;
  Emitter emitter_;
  State state_ = State::kStart;
  std::vector<Pending> pending_;
  std::string closers_;  // Of the open brackets.
  std::vector<std::string> labels_;
  LineBreaks lines_;

  // Where the last of each ended.
  size_t operand_end_ = 0;
  size_t number_end_ = absl::string_view::npos;
  size_t letters_end_ = 0;
};

}  // namespace

absl::StatusOr<Program> ParseExpressions(absl::string_view text, size_t start,
                                         Syntax syntax,
                                         const Arithmetic& arithmetic) {
  Parser parser(Scanner(text, start), syntax, /*is_file=*/true, arithmetic);
  MME_ASSIGN_OR_RETURN(Program program, parser.Run());
  MME_ASSIGN_OR_RETURN(const bool again, parser.lines().MustReadAgain());
  if (!again) return program;
  syntax.minus_line = MinusLine::kStartsPolynomial;
  return ParseExpressions(text, start, syntax, arithmetic);
}

absl::StatusOr<Program> ParseConstantExpression(absl::string_view text,
                                                const Arithmetic& arithmetic) {
  MME_ASSIGN_OR_RETURN(
      Program program,
      Parser(Scanner(text), Syntax(), /*is_file=*/false, arithmetic).Run());
  for (const Name& name : program.names) {
    if (IsConstantName(name.text) || arithmetic.IsGenerator(name.text))
      continue;
    return BadInputAt(name.offset, "expected a number, but found ",
                      Quote(name.text));
  }
  return program;
}

absl::StatusOr<Scalar> ReadConstant(absl::string_view text,
                                    Arithmetic& arithmetic) {
  MME_ASSIGN_OR_RETURN(const Program program,
                       ParseConstantExpression(text, arithmetic));
  return EvaluateConstant(program, 0, program.code.size() - 1, arithmetic);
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
