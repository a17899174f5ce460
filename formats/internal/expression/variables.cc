#include "formats/internal/expression/variables.h"

#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/string_view.h"
#include "base/internal/status_macros.h"
#include "base/number.h"
#include "formats/internal/expression/arithmetic.h"
#include "formats/internal/expression/literal.h"
#include "formats/internal/expression/program.h"
#include "formats/internal/expression/scanner.h"
#include "formats/internal/text/characters.h"
#include "formats/internal/text/place.h"

namespace mme::formats_internal {
namespace {

// Takes an argument, up to the comma or bracket that ends it.
absl::string_view TakeArgument(Scanner& scanner) {
  const absl::string_view rest = scanner.rest();
  size_t length = 0;
  for (size_t depth = 0; length < rest.size(); ++length) {
    const char c = rest[length];
    if (depth == 0 && (c == ',' || IsCloser(c))) break;
    if (IsOpener(c)) ++depth;
    if (IsCloser(c)) --depth;
  }
  scanner.Advance(length);
  while (length > 0 && IsSpace(rest[length - 1])) --length;
  return rest.substr(0, length);
}

}  // namespace

void Declare(std::vector<std::string> order, Program& program) {
  absl::flat_hash_set<std::string> seen;
  std::erase_if(order, [&](const std::string& name) {
    return !seen.insert(name).second;
  });
  if (order.size() > program.declared_order.size()) {
    program.declared_order = std::move(order);
  }
}

absl::Status TakePolyArguments(Scanner& scanner, Program& program) {
  std::vector<std::string> order;
  while (scanner.Take(",")) {
    scanner.SkipSpace();
    const size_t start = scanner.position();
    Scanner argument(TakeArgument(scanner));
    if (argument.Take("modulus=") || argument.Take("domain='GF(") ||
        argument.Take("domain=GF(")) {
      const absl::string_view digits = argument.TakeDigits();
      if (digits.empty() || !(argument.at_end() || argument.Peek() == ')')) {
        return BadInputAt(start, "write the modulus in digits");
      }
      MME_ASSIGN_OR_RETURN(const Integer stated, DigitsValue(digits));
      if (program.modulus != 0 && program.modulus != stated) {
        return BadInputAt(start, "this modulus differs from an earlier one");
      }
      program.modulus = stated;
    } else if (IsName(argument.text())) {
      // SymPy also lists constants, such as pi and sqrt(2), as generators.
      const absl::string_view word = argument.TakeWord();
      if (argument.Peek() == '(' || word == "pi" || word == "E" || word == "I")
        continue;
      order.push_back(absl::StrCat(word, argument.TakeIndex()));
    }
  }
  Declare(std::move(order), program);
  return absl::OkStatus();
}

absl::StatusOr<std::string> TakeIndexedName(absl::string_view word,
                                            Scanner& scanner) {
  const size_t start = scanner.position() - word.size();
  if (word == "Subscript" && scanner.Take("[")) {
    const absl::string_view base = scanner.TakeWord();
    std::string index;
    while (scanner.Take(",")) {
      scanner.SkipSpace();
      absl::StrAppend(&index, index.empty() ? "[" : ",", scanner.TakeDigits());
    }
    if (!base.empty() && !index.empty() && scanner.Take("]")) {
      return absl::StrCat(base, index, "]");
    }
    return BadInputAt(start, "a subscript must be a name with integers");
  }
  if (IsConstantName(word) && scanner.Peek() == '(' && word != "e") {
    return std::string(word);
  }
  const std::string index = scanner.TakeIndex();
  if (!index.empty()) return absl::StrCat(word, index);
  if (word == "O") {
    return BadInputAt(
        start, "this is a series, not a polynomial; remove its O(...) term");
  }
  Scanner letters(word);
  letters.TakeLetter();
  letters.Take("_");
  letters.TakeDigits();
  if (letters.at_end() && scanner.Peek() == '(') return std::string(word);
  return BadInputAt(start, Quote(word),
                    " is not a known function, and its bracket holds "
                    "no integer index; for a product, write '*'");
}

}  // namespace mme::formats_internal
