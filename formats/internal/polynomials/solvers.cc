// The input files of the solvers msolve and PHCpack, which hold expressions.

#include <gmp.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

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
#include "formats/internal/binding.h"
#include "formats/internal/expression/arithmetic.h"
#include "formats/internal/expression/expressions.h"
#include "formats/internal/expression/literal.h"
#include "formats/internal/expression/parser.h"
#include "formats/internal/expression/scanner.h"
#include "formats/internal/polynomials/draft.h"
#include "formats/internal/polynomials/readers.h"
#include "formats/internal/text/characters.h"
#include "formats/internal/text/fields.h"
#include "formats/internal/text/place.h"
#include "formats/read_options.h"

namespace mme::formats_internal {
namespace {

constexpr size_t kNotFound = absl::string_view::npos;
constexpr Syntax kWrapped = {.minus_line = MinusLine::kContinues};

// The next line that is no comment, without the space around it.
absl::string_view TakeHeadLine(Scanner& scanner) {
  scanner.SkipSpace();
  const absl::string_view rest = scanner.rest();
  scanner.SkipLine();
  return absl::StripAsciiWhitespace(rest.substr(0, LineEnd(rest, 0)));
}

struct MsolveHead {
  std::vector<absl::string_view> variables;
  absl::string_view characteristic;
  size_t end;
};

std::optional<MsolveHead> FindMsolveHead(absl::string_view text) {
  Scanner scanner(text);
  const absl::string_view names = TakeHeadLine(scanner);
  const absl::string_view characteristic = TakeHeadLine(scanner);
  scanner.SkipSpace();
  if (!IsDigits(characteristic) || scanner.at_end()) return std::nullopt;
  MsolveHead head = {SplitFields(names, ','), characteristic,
                     scanner.position()};
  if (head.variables.empty() || !std::ranges::all_of(head.variables, IsName))
    return std::nullopt;
  return head;
}

struct PhcpackSystem {
  uint64_t equations = 0;
  size_t start = 0;
  size_t end = kNotFound;  // Past the last semicolon, if there are enough.
};

std::optional<PhcpackSystem> FindPhcpackSystem(absl::string_view text) {
  Scanner scanner(text);
  const absl::string_view line = TakeHeadLine(scanner);
  if (line.find_first_not_of("0123456789 \t") != kNotFound) return std::nullopt;
  const std::vector<absl::string_view> counts = SplitFields(line, ' ');
  PhcpackSystem system;
  if (counts.empty() || counts.size() > 2 ||
      !absl::SimpleAtoi(counts[0], &system.equations) ||
      system.equations == 0) {
    return std::nullopt;
  }
  scanner.SkipSpace();
  size_t end = system.start = scanner.position();
  for (uint64_t i = 0; i < system.equations; ++i) {
    end = text.find(';', end);
    if (end++ == kNotFound) return system;
  }
  system.end = end;
  return system;
}

}  // namespace

bool IsMsolve(absl::string_view text) {
  const std::optional<MsolveHead> head = FindMsolveHead(text);
  if (!head || head->characteristic.size() > 1000) return false;
  if (head->variables.size() > 1) return true;
  // `x`, `4` and `x+1` on three lines are a system.
  const Integer characteristic = DigitsValue(head->characteristic).value_or(1);
  return characteristic == 0 ||
         mpz_probab_prime_p(Gmp(characteristic), 10) != 0;
}

absl::StatusOr<Draft> ReadMsolve(absl::string_view text,
                                 const ReadOptions& options) {
  const std::optional<MsolveHead> head = FindMsolveHead(text);
  if (!head)
    return BadInput(
        "expected a line of variables, a line with the characteristic, and a "
        "system");
  MME_ASSIGN_OR_RETURN(const Arithmetic arithmetic, ArithmeticFor(0, options));
  MME_ASSIGN_OR_RETURN(Expressions parsed,
                       ParseExpressions(text, head->end, kWrapped, arithmetic));
  absl::flat_hash_set<absl::string_view> declared;
  for (const absl::string_view name : head->variables) {
    if (!declared.insert(name).second)
      return BadInputAt(OffsetIn(text, name), Quote(name),
                        " is declared twice");
  }
  for (const Name& name : parsed.names) {
    if (declared.contains(name.text) || arithmetic.IsGenerator(name.text))
      continue;
    return BadInputAt(name.offset, Quote(name.text),
                      " is not among the variables on the first "
                      "line; if this is no msolve file, pass --format lines");
  }
  parsed.declared.order =
      std::vector<std::string>(head->variables.begin(), head->variables.end());
  MME_ASSIGN_OR_RETURN(parsed.declared.modulus,
                       DigitsValue(head->characteristic));
  Draft draft = DraftOf(std::move(parsed), options);
  if (head->variables.size() == 1 &&
      options.format == PolynomialFormat::kAuto) {
    draft.notes.emplace_back(
        "read as an msolve file, whose first lines give the variable and the "
        "characteristic; --format lines reads them as polynomials");
  }
  return draft;
}

bool IsPhcpack(absl::string_view text) {
  const std::optional<PhcpackSystem> system = FindPhcpackSystem(text);
  if (!system || IsOneOf(At(text, system->start), "*/^;")) return false;
  // A number above a term table is its title.
  if (IsTermTable(text.substr(0, LineEnd(text, system->end)))) return false;
  if (system->end != kNotFound) return true;
  // With too few semicolons it is a bad file, unless it is a wrapped sum.
  return !IsSign(At(text, system->start)) &&
         text.find(';', system->start) != kNotFound;
}

absl::StatusOr<Draft> ReadPhcpack(absl::string_view text,
                                  const ReadOptions& options) {
  const std::optional<PhcpackSystem> system = FindPhcpackSystem(text);
  if (!system)
    return BadInput("expected the number of equations on the first line");
  if (system->end == kNotFound) {
    return BadInput("the first line promises ",
                    Count(system->equations, "equation"),
                    " to PHCpack, but fewer end with ';'");
  }
  const absl::string_view after =
      absl::StripAsciiWhitespace(text.substr(system->end));
  if (options.format == PolynomialFormat::kAuto && system->equations == 1 &&
      IsSign(text[system->start]) && after.empty()) {
    return BadInput(
        "this 1 may be a term or PHCpack's count of equations; pass "
        "--format expression or --format phcpack");
  }
  MME_ASSIGN_OR_RETURN(const Arithmetic arithmetic, ArithmeticFor(0, options));
  MME_ASSIGN_OR_RETURN(Expressions parsed,
                       ParseExpressions(text.substr(0, system->end),
                                        system->start, kWrapped, arithmetic));
  // Prose may follow. So may equations, which PHCpack ignores; but a 1 above
  // several and nothing else may as well be a polynomial.
  const absl::string_view next = after.substr(0, after.find(';') + 1);
  const bool has_more = !absl::StrContains(next, ':') &&
                        ParseExpressions(next, 0, kWrapped, arithmetic).ok();
  const bool is_whole = absl::StrContains(after, ':') ||
                        options.format != PolynomialFormat::kAuto;
  if (parsed.outputs() != system->equations ||
      (has_more && system->equations == 1 && !is_whole)) {
    return BadInput("the first line promises ",
                    Count(system->equations, "equation"),
                    " to PHCpack, but the file has another number; to skip "
                    "those past the count, pass --format phcpack");
  }
  Draft draft = DraftOf(std::move(parsed), options);
  if (!after.empty() && !absl::StartsWith(after, "TITLE") &&
      !absl::StartsWith(after, "THE SOLUTIONS")) {
    draft.notes.push_back(absl::StrCat(
        "the first line promises ", Count(system->equations, "equation"),
        "; as in PHCpack, what follows is not read, from ",
        Quote(after.substr(0, LineEnd(after, 0))), " on"));
  }
  for (Symbol& symbol : draft.signature.symbols) {
    if (symbol.name == "i") symbol.role = Role::kConstant;
  }
  draft.signature.solver_order = true;
  return draft;
}

}  // namespace mme::formats_internal
