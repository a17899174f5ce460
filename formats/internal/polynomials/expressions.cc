// Files of expressions, and what their words mean: `x2y` may be one name, x2 *
// y as on a printed page, or x^2 * y as in Singular. The points' columns
// decide.

#include "formats/internal/expression/expressions.h"

#include <algorithm>
#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/string_view.h"
#include "base/internal/messages.h"
#include "base/internal/status_macros.h"
#include "formats/internal/binding.h"
#include "formats/internal/expression/arithmetic.h"
#include "formats/internal/expression/parser.h"
#include "formats/internal/expression/prose.h"
#include "formats/internal/expression/scanner.h"
#include "formats/internal/expression/variables.h"
#include "formats/internal/polynomials/draft.h"
#include "formats/internal/polynomials/readers.h"
#include "formats/internal/text/characters.h"
#include "formats/internal/text/fields.h"
#include "formats/internal/text/place.h"
#include "formats/read_options.h"

namespace mme::formats_internal {
namespace {

Role RoleOf(const Name& name, const ReadOptions& options) {
  const absl::string_view text = name.text;
  if (name.in_exponent) return Role::kConstant;
  if (!options.ring.extension.empty()) {
    // These two name variables as often as generators.
    if (text == options.ring.generator)
      return text == "x" ? Role::kEither : Role::kConstant;
    if (text == "α") return Role::kEither;
  }
  if (text == "j" || text == "J")
    return name.only_suffix ? Role::kEither : Role::kVariable;
  if (text == "i" || text == "e" || text == "im" || text == "ii")
    return Role::kEither;
  return IsConstantName(text) ? Role::kConstant : Role::kVariable;
}

// The names in `word` when it is a product in `style`; none if it cannot be
// one.
std::vector<std::string> Factors(absl::string_view word, NameStyle style) {
  std::vector<std::string> factors;
  for (Scanner scanner(word); !scanner.at_end();) {
    const size_t start = scanner.position();
    const absl::string_view letter = scanner.TakeLetter();
    if (style == NameStyle::kLetters && IsDigit(scanner.Peek(1)))
      scanner.Take("_");
    const absl::string_view digits = scanner.TakeDigits();
    const bool is_power = style == NameStyle::kSingular;
    const std::string factor(
        is_power ? letter : word.substr(start, scanner.position() - start));
    // Nobody writes a product with a factor twice, or with the exponent 1.
    if (letter.empty() || factors.size() > 64 ||
        std::ranges::count(factors, factor) > 0 ||
        (is_power && (digits == "1" || absl::StartsWith(digits, "0")))) {
      return {};
    }
    factors.push_back(factor);
  }
  return factors;
}

// The signature that `draft` would have in `style`, if that is possible and
// differs.
std::optional<Signature> SignatureIn(NameStyle style, const Draft& draft,
                                     const ReadOptions& options) {
  if (!draft.syntax || !draft.syntax->is_guess ||
      !draft.parsed->temporaries.empty()) {
    return std::nullopt;
  }
  const bool is_singular = style == NameStyle::kSingular;
  if (is_singular && draft.parsed->has_power_sign) return std::nullopt;
  Signature signature = {.declared_order = draft.signature.declared_order};
  absl::flat_hash_set<std::string> seen;
  const auto add = [&](const std::string& name) {
    if (!seen.insert(name).second) return;
    const Role role =
        RoleOf({.text = name, .offset = 0, .only_suffix = false}, options);
    signature.symbols.push_back(
        {name, role == Role::kEither && is_singular ? Role::kVariable : role});
  };
  bool differs = is_singular && draft.parsed->has_bare_exponent;
  if (differs) add("e");
  for (const auto& [name, role] : draft.signature.symbols) {
    const std::vector<std::string> factors =
        !is_singular && role != Role::kVariable ? std::vector{name}
                                                : Factors(name, style);
    if (factors.empty()) return std::nullopt;
    differs |= factors[0] != name;
    for (const std::string& factor : factors) add(factor);
  }
  if (!differs) return std::nullopt;
  return signature;
}

absl::StatusOr<Draft> ReadIn(Syntax syntax, absl::string_view text,
                             const ReadOptions& options) {
  MME_ASSIGN_OR_RETURN(const Arithmetic arithmetic, ArithmeticFor(0, options));
  MME_ASSIGN_OR_RETURN(Expressions parsed,
                       ParseExpressions(text, 0, syntax, arithmetic));
  Draft draft = DraftOf(std::move(parsed), options);
  draft.syntax = syntax;
  for (auto& [name, role] : draft.signature.symbols) {
    if (syntax.names == NameStyle::kSingular &&
        (role == Role::kEither ||
         (name.size() == 1 && IsOneOf(name[0], syntax.variable_letters)))) {
      role = Role::kVariable;
    }
  }
  return draft;
}

// `draft` in another syntax, with what the head of its file has declared.
absl::StatusOr<Draft> ReadAgain(const Draft& draft, Syntax syntax,
                                const ReadOptions& options) {
  absl::StatusOr<Draft> again = ReadIn(syntax, draft.document->text(), options);
  MME_RETURN_IF_ERROR(draft.document->Locate(again.status()));
  again->signature.declared_order = draft.signature.declared_order;
  again->stated_modulus = draft.stated_modulus;
  again->notes = draft.notes;
  again->document = draft.document;
  return again;
}

bool HasSymbol(const Signature& signature, absl::string_view name) {
  return std::ranges::count(signature.symbols, name, &Symbol::name) > 0;
}

// Whether a word has a letter after a digit, as `x2y` does and few names do.
bool LooksShort(const Signature& signature) {
  return std::ranges::any_of(signature.symbols, [](const Symbol& symbol) {
    return std::ranges::adjacent_find(symbol.name, [](char a, char b) {
             return IsDigit(a) && IsLetter(b);
           }) != symbol.name.end();
  });
}

absl::StatusOr<NameStyle> ChooseStyle(const Draft& draft,
                                      const Columns& columns,
                                      const ReadOptions& options) {
  const bool named = !columns.header.empty() || !options.variables.empty();
  const auto fits = [&](const std::optional<Signature>& signature) {
    if (!signature) return false;
    const absl::StatusOr<Binding> binding =
        Bind(*signature, columns, options.variables);
    return binding.ok() && !binding->as_one_column;
  };
  const auto singular = SignatureIn(NameStyle::kSingular, draft, options);
  const auto letters = SignatureIn(NameStyle::kLetters, draft, options);
  if (!singular && !letters) return NameStyle::kWords;
  const Expressions& parsed = *draft.parsed;
  const bool words_fit = Bind(draft.signature, columns, options.variables).ok();
  if (words_fit && parsed.has_product_sign) return NameStyle::kWords;
  if (words_fit && named) {
    if (!parsed.has_bare_exponent || !fits(singular)) return NameStyle::kWords;
    return BadInput(
        "a term like 2e3 may be a float or 2*e^3; pass --format expression "
        "or --format singular");
  }
  if (parsed.has_product_sign && !named) {
    return fits(singular) && LooksShort(draft.signature) ? NameStyle::kSingular
                                                         : NameStyle::kWords;
  }
  if (fits(singular) && (!words_fit || LooksShort(draft.signature)))
    return NameStyle::kSingular;
  if (!words_fit)
    return fits(letters) ? NameStyle::kLetters : NameStyle::kWords;
  // A trendline's `3x2 + 2x`, beside the two columns of its data.
  const bool is_trendline =
      singular && parsed.has_attached_coefficient &&
      singular->symbols.size() == 1 &&
      HasSymbol(draft.signature, singular->symbols[0].name);
  if (!columns.count || (!fits(singular) && !fits(letters) && !is_trendline))
    return NameStyle::kWords;
  const auto word =
      std::ranges::find_if(draft.signature.symbols, [](const Symbol& symbol) {
        return symbol.name.size() > 1 && symbol.role == Role::kVariable;
      });
  return BadInput(
      word == draft.signature.symbols.end() ? "a word" : Quote(word->name),
      " may be one variable, or a product or power of single letters; name "
      "the variables with --vars, or pass --format expression or --format "
      "singular");
}

absl::Status SplitWords(Draft& draft, const Columns& columns,
                        const ReadOptions& options) {
  const absl::StatusOr<NameStyle> style = ChooseStyle(draft, columns, options);
  MME_RETURN_IF_ERROR(AtPlace(draft.document->name(), style.status()));
  if (*style == NameStyle::kWords) return absl::OkStatus();
  Syntax syntax = *draft.syntax;
  syntax.names = *style;
  if (*style == NameStyle::kSingular &&
      (HasSymbol(*SignatureIn(*style, draft, options), "e") ||
       std::ranges::count(draft.signature.declared_order, "e") > 0)) {
    syntax.variable_letters = "e";
  }
  MME_ASSIGN_OR_RETURN(draft, ReadAgain(draft, syntax, options));
  draft.notes.emplace_back(
      *style == NameStyle::kSingular
          ? "read in Singular's short form, where x2y is x^2*y"
          : "each letter is read as a variable, so xy is x*y");
  return absl::OkStatus();
}

// `1.5b-3` has been read as a sum. It is a float if only that fits the columns,
// or if the other products have their signs.
absl::Status SettleTypedFloats(Draft& draft, const Columns& columns,
                               const ReadOptions& options) {
  if (!draft.syntax || draft.syntax->names != NameStyle::kWords ||
      !draft.parsed->has_typed_exponent) {
    return absl::OkStatus();
  }
  Syntax syntax = *draft.syntax;
  syntax.typed_floats = true;
  absl::StatusOr<Draft> floats = ReadAgain(draft, syntax, options);
  const auto fits = [&](const Draft& reading) {
    return Bind(reading.signature, columns, options.variables).ok();
  };
  if (!floats.ok() || floats->parsed->has_attached_coefficient ||
      !fits(*floats)) {
    return absl::OkStatus();
  }
  if (fits(draft)) {
    if (draft.signature.symbols.size() > floats->signature.symbols.size())
      return absl::OkStatus();
    if (!floats->parsed->has_product_sign && syntax.is_guess) {
      return AtPlace(draft.document->name(),
                     BadInput("a term like 1.5b-3 may be a float with an "
                              "exponent or a sum; write '*' in products, or "
                              "pass --format expression for floats"));
    }
  }
  draft = *std::move(floats);
  return absl::OkStatus();
}

// Checks what holds only if the points name their columns.
absl::Status CheckUnnamed(const Draft& draft) {
  const Expressions& parsed = *draft.parsed;
  if (draft.syntax && draft.syntax->is_guess && parsed.outputs() > 1 &&
      draft.signature.declared_order.empty()) {
    MME_RETURN_IF_ERROR(CheckHasNoTitle(draft.document->text()));
  }
  for (const Name& name : parsed.names) {
    if (draft.syntax && draft.syntax->is_guess &&
        draft.signature.declared_order.empty())
      MME_RETURN_IF_ERROR(CheckIsVariable(name.text, name.offset));
    if (!HasSymbolicIndex(name.text)) continue;
    return BadInputAt(name.offset, Quote(name.text),
                      " is not a known function; if it is a variable, name it "
                      "in the points or with --vars");
  }
  if (!parsed.declared.orders_differ) return absl::OkStatus();
  return BadInput(
      "the file states two orders of its variables; name the columns with "
      "--vars");
}

// Checks what the parser took for granted before the variables were known.
absl::Status CheckVariables(const Expressions& parsed, const Columns& columns,
                            const Binding& binding) {
  absl::flat_hash_set<absl::string_view> given(columns.header.begin(),
                                               columns.header.end());
  given.insert(binding.variables.begin(), binding.variables.end());
  for (const Name& name : parsed.temporaries) {
    if (!given.contains(name.text)) continue;
    return BadInputAt(name.offset, Quote(name.text),
                      " is assigned above, but is a coordinate of the points "
                      "too; rename one, or write an equation with ==");
  }
  for (size_t i = 0; i < parsed.names.size(); ++i) {
    const Name& name = parsed.names[i];
    if (binding.variable_of[i] == kNoVariable) continue;
    if (name.in_exponent) {
      return BadInputAt(name.offset, "this is not a polynomial: the variable ",
                        Quote(name.text), " stands in an exponent");
    }
  }
  return absl::OkStatus();
}

// Where products lack their sign, `2e+1` has two readings if `e` is a variable,
// and `0x2` if `x` is.
absl::Status CheckFloats(const Expressions& parsed, const Columns& columns,
                         const Binding& binding) {
  if (parsed.has_product_sign && !parsed.has_attached_coefficient)
    return absl::OkStatus();
  if (parsed.has_short_hexadecimal && parsed.has_attached_coefficient &&
      !parsed.has_power_sign && !parsed.has_product_sign &&
      std::ranges::count(binding.variables, "x") > 0) {
    return BadInput(
        "a term like 0x2 may be hexadecimal or zero; remove it, or pass "
        "--format expression for hexadecimal");
  }
  for (const char letter : parsed.exponent_letters) {
    const std::string name(1, letter);
    if (std::ranges::count(binding.variables, name) +
            std::ranges::count(columns.header, name) ==
        0)
      continue;
    return BadInput(Quote(name), " is a variable, so a term like 2", name,
                    "+1 may be a float or a sum; write '*' in products, or "
                    "pass --format expression for floats");
  }
  return absl::OkStatus();
}

}  // namespace

Draft DraftOf(Expressions parsed, const ReadOptions& options) {
  Draft draft = {.stated_modulus = parsed.declared.modulus.value_or(0)};
  const std::vector<std::string>& order = parsed.declared.order;
  draft.signature.declared_order = order;
  draft.signature.anonymous = parsed.has_unnamed_variable &&
                              parsed.names.size() == 1 && order.size() == 1;
  const absl::flat_hash_set<std::string> declared(order.begin(), order.end());
  for (const Name& name : parsed.names) {
    draft.signature.symbols.push_back({name.text, declared.contains(name.text)
                                                      ? Role::kVariable
                                                      : RoleOf(name, options)});
  }
  if (parsed.has_equation)
    draft.notes.emplace_back("an equation a = b is read as a - b");
  draft.parsed = std::move(parsed);
  return draft;
}

absl::StatusOr<Draft> ReadExpressions(absl::string_view text,
                                      const ReadOptions& options) {
  const PolynomialFormat format = options.format;
  Syntax syntax = {.is_guess = format == PolynomialFormat::kAuto};
  if (syntax.is_guess) MME_RETURN_IF_ERROR(CheckIsNoSettings(text));
  if (syntax.is_guess || options.decimal == DecimalMark::kComma)
    syntax.decimal = options.decimal;
  if (format == PolynomialFormat::kSingular) {
    syntax.names = NameStyle::kSingular;
    syntax.variable_letters = "eE";
  }
  if (format == PolynomialFormat::kExpression)
    syntax.minus_line = MinusLine::kContinues;
  if (format == PolynomialFormat::kLines)
    syntax.minus_line = MinusLine::kStartsPolynomial;
  absl::StatusOr<Draft> draft = ReadIn(syntax, text, options);
  if (format != PolynomialFormat::kAuto) return draft;
  Scanner unlabeled(text);
  unlabeled.SkipSpace();
  if (unlabeled.TakeLabel()) text = unlabeled.rest();
  const bool only_numbers =
      text.find_first_not_of("0123456789+-./eE,;[]{} \t\n") ==
          absl::string_view::npos &&
      SplitFields(text, ' ').size() > 1;
  if (!draft.ok()) {
    if (!only_numbers || !absl::IsInvalidArgument(draft.status())) return draft;
    return BadInputAt(OffsetOf(draft.status()), draft.status().message(),
                      "; if this is a list of coefficients, pass --shape");
  }
  draft->signature.maybe_dense = draft->parsed->names.empty() &&
                                 (only_numbers || draft->parsed->outputs() > 1);
  return draft;
}

HeaderNames PossibleVariables(const Draft& draft, const ReadOptions& options) {
  HeaderNames names;
  for (const std::string& name : options.variables)
    names.possible.insert(Folded(name));
  for (const std::string& name : draft.signature.declared_order)
    names.possible.insert(Folded(name));
  for (const std::optional<Signature>& signature :
       {std::optional(draft.signature),
        SignatureIn(NameStyle::kLetters, draft, options),
        SignatureIn(NameStyle::kSingular, draft, options)}) {
    if (!signature) continue;
    for (const Symbol& symbol : signature->symbols)
      names.possible.insert(Folded(symbol.name));
  }
  for (const Role role : {Role::kVariable, Role::kEither}) {
    if (!names.needed.empty()) break;
    for (const Symbol& symbol : draft.signature.symbols) {
      if (symbol.role == role) names.needed.insert(Folded(symbol.name));
    }
  }
  return names;
}

absl::StatusOr<Binding> BindDraft(Draft& draft, const Columns& columns,
                                  const ReadOptions& options) {
  const std::shared_ptr<const Document> document = draft.document;
  MME_RETURN_IF_ERROR(SplitWords(draft, columns, options));
  MME_RETURN_IF_ERROR(SettleTypedFloats(draft, columns, options));
  if (draft.parsed && columns.header.empty() && options.variables.empty())
    MME_RETURN_IF_ERROR(document->Locate(CheckUnnamed(draft)));
  absl::StatusOr<Binding> binding =
      Bind(draft.signature, columns, options.variables);
  MME_RETURN_IF_ERROR(
      AtPlace(columns.place.empty() ? document->name() : columns.place,
              binding.status()));
  if (!draft.parsed) return binding;
  MME_RETURN_IF_ERROR(
      document->Locate(CheckVariables(*draft.parsed, columns, *binding)));
  if (options.format == PolynomialFormat::kAuto) {
    MME_RETURN_IF_ERROR(AtPlace(document->name(),
                                CheckFloats(*draft.parsed, columns, *binding)));
  }
  return binding;
}

}  // namespace mme::formats_internal
