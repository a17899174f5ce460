#include "formats/internal/expression/declarations.h"

#include <gmp.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/string_view.h"
#include "base/internal/status_macros.h"
#include "base/number.h"
#include "formats/internal/expression/literal.h"
#include "formats/internal/expression/rings.h"
#include "formats/internal/expression/scanner.h"
#include "formats/internal/expression/variables.h"
#include "formats/internal/text/characters.h"
#include "formats/internal/text/place.h"
#include "formats/ring.h"
#include "oracles/real.h"

namespace mme::formats_internal {
namespace {

using Names = std::vector<std::string>;

absl::Status UnknownRing(absl::string_view text) {
  return BadInput("the ring ", Quote(text),
                  " is not understood; remove it, and pass --vars, --mod and "
                  "--ext as they apply");
}

absl::Status Agree(const Coefficients& ring, Declarations& declared) {
  if (declared.modulus && (*declared.modulus != ring.modulus ||
                           (declared.degree > 1 && ring.degree > 1 &&
                            declared.degree != ring.degree))) {
    return BadInput("this ring or modulus differs from an earlier one");
  }
  declared.modulus = ring.modulus;
  declared.degree = std::max(declared.degree, ring.degree);
  if (!ring.generator.empty()) declared.generator = ring.generator;
  return absl::OkStatus();
}

// All of `text` is a ring of coefficients, its characteristic or its name.
absl::Status StateCoefficients(absl::string_view text, Declarations& declared) {
  if (declared.ring_names.contains(text)) return absl::OkStatus();
  if (IsDigit(At(text, 0))) {
    MME_ASSIGN_OR_RETURN(const Integer modulus, ReadModulus(text));
    return Agree({.modulus = modulus}, declared);
  }
  Scanner scanner(text);
  MME_ASSIGN_OR_RETURN(const auto ring, TakeCoefficients(scanner));
  if (!ring || !scanner.at_end()) return UnknownRing(text);
  return Agree(*ring, declared);
}

absl::Status StateVariables(absl::string_view text, Declarations& declared) {
  std::optional<Names> names = ReadNames(text);
  if (!names) return BadInput("expected variables, but found ", Quote(text));
  declared.StateOrder(*std::move(names));
  return absl::OkStatus();
}

// The arguments of `PolynomialRing(QQ, 2, 'x,y', order='lex')`.
absl::Status StatePolynomialRing(absl::string_view text, bool has_names,
                                 Declarations& declared) {
  const std::vector<absl::string_view> arguments = SplitArguments(text);
  MME_RETURN_IF_ERROR(StateCoefficients(arguments[0], declared));
  const auto count =
      std::find_if(arguments.begin() + 1, arguments.end(), IsDigits);
  for (size_t i = 1; i < arguments.size() && !has_names; ++i) {
    Scanner argument(arguments[i]);
    argument.TakePattern("names = ");
    if (IsDigits(argument.rest()) || absl::StrContains(argument.rest(), '='))
      continue;
    // With a count, one word is the stem of x0, x1, ..., or a term order.
    const std::optional<Names> names = ReadNames(argument.rest());
    if (names && names->size() == 1 && count != arguments.end() &&
        *count != "1") {
      if (absl::StrCat(names->front().size()) != *count) break;
      Names letters;
      for (const char c : names->front()) letters.emplace_back(1, c);
      declared.StateOrder(std::move(letters));
      break;
    }
    return StateVariables(argument.rest(), declared);
  }
  return absl::OkStatus();
}

// The rest of a statement that starts with a word such as `variables`. Since
// that may be a label or a variable too, a rest of another kind is no error.
absl::StatusOr<bool> TakeSetting(Scanner& scanner, Declarations& declared) {
  const auto value_of = [&](std::initializer_list<absl::string_view> keys) {
    if (!scanner.TakePattern(keys)) return absl::string_view();
    scanner.TakePattern({" :=", " :", " ="});
    return scanner.TakePattern(" @$").value_or(Captures())[0];
  };
  if (const absl::string_view value =
          value_of({"variable order", "variables", "vars", "syms", "Symbols",
                    "Symbol", "polyvar", ": names"});
      !value.empty()) {
    return StateVariables(value, declared).ok();
  }
  if (const absl::string_view value =
          value_of({"field characteristic", "characteristic", "modulus",
                    "modulo", "mod"});
      !value.empty()) {
    if (!IsDigit(value[0]) || ReadModulus(value).value_or(1) == 1) return false;
    MME_RETURN_IF_ERROR(StateCoefficients(value, declared));
    return true;
  }
  const absl::string_view value =
      value_of({"field", "ring", "over", "coefficients"});
  return value.empty() ? false : declared.StateRing(value);
}

// `R.<x,y> = QQ[]`, `K := GF(7)`, `R, (x, y) = ...` or `x, y = symbols('x y')`.
absl::StatusOr<bool> TakeAssignment(Scanner& scanner, Declarations& declared) {
  const absl::string_view name = scanner.TakeWord();
  if (name.empty()) return false;
  Names names;
  if (const auto generators = scanner.TakePattern({".<@>", "<@>"})) {
    names = ReadNames((*generators)[0]).value_or(Names());
  }
  // A bound keeps a long list of names from being passed once for each.
  for (size_t i = 0; i < 32 && scanner.TakePattern(" , "); ++i) {
    if (scanner.TakeWord().empty() && !scanner.TakePattern("(@)")) return false;
  }
  if (!scanner.TakePattern({" := ", " = "})) return false;
  if (const auto list = scanner.TakePattern(
          {"var(@)$", "symbols(@)$", "sympy.symbols(@)$", "sp.symbols(@)$"})) {
    MME_RETURN_IF_ERROR(
        StateVariables(SplitArguments((*list)[0])[0], declared));
    return true;
  }
  if (!StartsRing(scanner, declared.ring_names)) return false;
  const auto ring = scanner.TakePattern("@$");
  if (!ring) return UnknownRing(scanner.rest());
  MME_ASSIGN_OR_RETURN(const bool is_ring,
                       declared.StateRing((*ring)[0], std::move(names)));
  if (is_ring) declared.ring_names.emplace(name);
  return is_ring;
}

absl::StatusOr<bool> TakeAnyStatement(Scanner& scanner,
                                      Declarations& declared) {
  const Scanner start = scanner;
  if (const auto ring = scanner.TakePattern("ring @ = @ , @ , @$")) {
    Scanner field((*ring)[1]);
    const bool is_float =
        field.TakePattern({"real", "(real", "complex", "(complex", "integer$"})
            .has_value();
    MME_RETURN_IF_ERROR(
        StateCoefficients(is_float ? "0" : field.text(), declared));
    MME_RETURN_IF_ERROR(StateVariables((*ring)[2], declared));
    return true;
  }
  if (const auto ring =
          scanner.TakePattern({"multivariate polynomial ring in @ over @$",
                               "univariate polynomial ring in @ over @$"})) {
    MME_RETURN_IF_ERROR(StateCoefficients((*ring)[1], declared));
    MME_RETURN_IF_ERROR(StateVariables((*ring)[0], declared));
    return true;
  }
  if (const auto ring =
          scanner.TakePattern({"ideal of polynomial ring of rank # over @$",
                               "polynomial ring of rank # over @$"})) {
    MME_RETURN_IF_ERROR(StateCoefficients((*ring)[1], declared));
    return true;
  }
  if (const auto ring = scanner.TakePattern({"(mod @)$", "(modulo @)$"})) {
    MME_RETURN_IF_ERROR(StateCoefficients((*ring)[0], declared));
    return true;
  }
  // The head of a function, in Sage, Maple, MATLAB, Python or R.
  const bool is_handle = scanner.Take("@");
  if (const auto list =
          is_handle
              ? scanner.TakePattern("(@)")
              : scanner.TakePattern({"var(@)$", "(@) |-->", "(@) ->", "(@) ↦",
                                     "x |-->", "lambda @:", "function(@)"})) {
    if ((*list)[0].empty() || StateVariables((*list)[0], declared).ok())
      return true;
  }
  scanner = start;
  scanner.Take("@");  // Julia's macros.
  MME_ASSIGN_OR_RETURN(const bool is_setting, TakeSetting(scanner, declared));
  if (is_setting) return true;
  scanner = start;
  const bool is_singular = scanner.Take("ring ");
  MME_ASSIGN_OR_RETURN(const bool found, TakeAssignment(scanner, declared));
  if (found || !is_singular) return found;
  return UnknownRing(start.rest().substr(0, LineEnd(start.rest(), 0)));
}

// Sets the two ends from `first` on to those of NumPy's `[0., 8.]`.
bool ReadInterval(absl::string_view text, Literal* first) {
  const std::vector<absl::string_view> ends = SplitArguments(text);
  return ends.size() == 2 && std::ranges::all_of(ends, [&](auto end) {
           return !end.empty() && ScanDecimal(end, '.', *first++) == end.size();
         });
}

// Returns whether the argument is understood.
absl::StatusOr<bool> ReadArgument(absl::string_view text,
                                  PolynomialArguments& arguments,
                                  Declarations& declared) {
  Scanner scanner(text);
  if (const auto ends = scanner.TakePattern("domain = [@]$"))
    return ReadInterval((*ends)[0], arguments.intervals.data());
  if (const auto ends = scanner.TakePattern("window = [@]$"))
    return ReadInterval((*ends)[0], arguments.intervals.data() + 2);
  if (scanner.TakePattern("modulus = ")) {
    MME_RETURN_IF_ERROR(StateCoefficients(scanner.rest(), declared));
    return true;
  }
  // These choose among ways to hold the same polynomial.
  if (scanner.TakePattern({"symmetric =", "gaussian =", "extension =",
                           "expand =", "dtype =", "field = True"})) {
    return true;
  }
  const bool is_domain = scanner.TakePattern("domain = ").has_value();
  if (is_domain || scanner.TakePattern("field = ") ||
      absl::StrContains(text, '(')) {
    scanner.TakePattern({"'", "\"", "galois."});
    MME_ASSIGN_OR_RETURN(const auto ring, TakeCoefficients(scanner));
    if (ring) {
      declared.integers_are_codes |= !is_domain && ring->degree > 1;
      MME_RETURN_IF_ERROR(Agree(*ring, declared));
      // SymPy's `ZZ[y]` and `QQ<sqrt(2)>` add what the polynomial shows.
      return is_domain || scanner.at_end();
    }
  }
  // SymPy lists constants, such as pi and 2**(1/3), among the generators.
  if (scanner.TakePattern({"pi$", "E$", "I$", "#**", "sqrt(", "exp(", "log(",
                           "sin(", "cos(", "tan(", "atan(", "pi**"})) {
    return true;
  }
  scanner.TakePattern({"symbol = ", "variable = ", "gens = "});
  const std::optional<Names> names = ReadNames(scanner.rest());
  if (!names || text == "True" || text == "False") return false;
  arguments.variables.insert(arguments.variables.end(), names->begin(),
                             names->end());
  return true;
}

}  // namespace

void Declarations::StateOrder(std::vector<std::string> names) {
  absl::flat_hash_set<std::string> seen;
  std::erase_if(names, [&](const std::string& name) {
    return !seen.insert(name).second;
  });
  if (names.size() > order.size()) std::swap(names, order);
  auto next = order.begin();
  for (const std::string& name : names) {
    const auto found = std::find(next, order.end(), name);
    if (found != order.end()) {
      next = found;
    } else {
      orders_differ |= std::find(order.begin(), next, name) != next;
    }
  }
}

absl::StatusOr<bool> Declarations::StateRing(absl::string_view text,
                                             std::vector<std::string> names) {
  Scanner scanner(text);
  if (!StartsRing(scanner, ring_names)) return false;
  if (const auto ring =
          scanner.TakePattern({"PolynomialRing(@)$", "polynomial_ring(@)$"})) {
    MME_RETURN_IF_ERROR(StatePolynomialRing((*ring)[0], !names.empty(), *this));
  } else if (const auto parts = scanner.TakePattern("@ [@]$")) {
    MME_RETURN_IF_ERROR(StateCoefficients((*parts)[0], *this));
    if (names.empty()) MME_RETURN_IF_ERROR(StateVariables((*parts)[1], *this));
  } else {
    MME_RETURN_IF_ERROR(StateCoefficients(text, *this));
    if (!names.empty()) generator = names[0];
    return true;
  }
  StateOrder(std::move(names));
  return true;
}

absl::StatusOr<bool> Declarations::TakeStatement(Scanner& scanner) {
  if (!IsLetter(scanner.Peek()) && !IsOneOf(scanner.Peek(), "(@:"))
    return false;
  Scanner ahead = scanner;
  const absl::StatusOr<bool> found = TakeAnyStatement(ahead, *this);
  if (!found.ok()) return AtOffset(scanner.position(), found.status());
  if (!*found) return false;
  scanner = ahead;
  if (IsOneOf(scanner.Peek(), ";$:")) scanner.Advance();
  return true;
}

absl::StatusOr<PolynomialArguments> Declarations::TakeArguments(
    Scanner& scanner, int default_start) {
  PolynomialArguments arguments = {.variables = {},
                                   .intervals = {{.value = default_start},
                                                 {.value = 1},
                                                 {.value = default_start},
                                                 {.value = 1}}};
  if (scanner.Take(",")) {
    for (const absl::string_view text : SplitArguments(scanner.TakeInside())) {
      if (text.empty()) continue;
      absl::StatusOr<bool> known = ReadArgument(text, arguments, *this);
      if (known.ok() && *known) continue;
      return AtOffset(OffsetIn(scanner.text(), text),
                      known.ok() ? BadInput("the argument ", Quote(text),
                                            " is no variable and no known ring")
                                 : known.status());
    }
  }
  StateOrder(arguments.variables);
  const std::vector<Literal>& ends = arguments.intervals;
  if (IsZero(ends[0].value - ends[2].value) &&
      IsZero(ends[1].value - ends[3].value)) {
    arguments.intervals.clear();
  }
  return arguments;
}

absl::Status Declarations::CheckField(const Ring& ring) const {
  if (degree == 1 ||
      (ring.modulus == *modulus && ring.extension.size() == degree + 1)) {
    return absl::OkStatus();
  }
  const std::string p = modulus->str();
  return BadInput("the file works in GF(", p, "^", degree, "); pass --mod ", p,
                  ", and --ext with the field's polynomial, or --ext ", degree,
                  " for Conway's");
}

}  // namespace mme::formats_internal
