#include "formats/internal/text/wrappers.h"

#include <cstddef>

#include "absl/strings/string_view.h"
#include "formats/internal/text/characters.h"
#include "formats/internal/text/pattern.h"

namespace mme::formats_internal {
namespace {

using enum Wrapper::Kind;

constexpr absl::string_view kScaled =
    "this factor scales the rounded numbers below it; save the matrix with "
    "writematrix or csvwrite";
constexpr absl::string_view kInBlocks =
    "the matrix is printed in blocks of columns; save it with writematrix or "
    "csvwrite";
constexpr absl::string_view kNotInRows =
    "this kind of array is not stored row by row; save it as CSV";

constexpr struct {
  absl::string_view pattern;
  Wrapper::Kind kind;
  absl::string_view cause = {};
} kWrappers[] = {
    // NumPy, PyTorch, galois, SymPy, Sage, Maple, Maxima and PARI/GP
    {"%-array(", kCall},
    {"%-tensor(", kCall},
    {"%-%[mM]atrix(", kCall},
    {"%[vV]ector(", kCall},
    {"Mat(", kCall},
    {"GF(", kCall},
    {"dtype=%*)", kAside},
    {"order=%*)", kOrder},
    // Maple states the lengths first.
    {"Matrix( %d, %d, [ [", kCall},
    // Julia
    {"%-Float%-[", kType},
    {"%-Int%d[", kType},
    {"BigInt[", kType},
    {"ComplexF%d[", kType},
    {"Any[", kType},
    {"%-%[lrxe]{%*}[", kType},  // Rational, Vector, Complex and Tuple.
    {"%d-element %*: $", kHead},
    {"%d*%d %*}: $", kHead},
    {"%d*%d %* with eltype %*: $", kHead},
    {">>> %- $", kAside},
    // MATLAB and Octave
    {">> %- $", kAside},
    {"%d*%d %- matrix $", kHead},
    {"%f * $", kRefused, kScaled},
    {"Common scale factor", kRefused, kScaled},
    {"Columns %d through %d", kRefused, kInBlocks},
    {"Columns %d and %d: $", kRefused, kInBlocks},
    {"# type: %*sparse %*matrix $", kRefused, kNotInRows},
    {"# type: %*diagonal matrix $", kRefused, kNotInRows},
    {"# type: permutation matrix $", kRefused, kNotInRows},
    {"# type: %-range $", kRefused, kNotInRows},
    {"# type: %-int%d matrix $", kRefused, kNotInRows},
    {"# type: %*complex %- $", kComplexHead},
    {"# type: %*matrix $", kHead},
    {"# type: %*scalar $", kHead},
    // R
    {"[,1]%*$", kHead},
    {"[,%d]", kRefused, kInBlocks},
    {"[%d,]%_", kAside},
    // Macaulay2
    {"matrix {", kType},
    {"o%d : List $", kAside},
    // Mathematica, Maxima, and assignments anywhere
    {"Out[%d]%*%[=:] ", kLabel},
    {"(%%o%d) ", kLabel},
    {"%%%d = ", kLabel},
    {"%- = ", kLabel},
    {"%- := ", kLabel},
};

}  // namespace

Wrapper FindWrapper(absl::string_view line) {
  // A row that starts with its label need not go through the table.
  const size_t word = SkipWhile(line, 0, IsWordCharacter);
  const size_t second = SkipWhile(line, word, IsBlank);
  const bool is_spaced = second > word && !Matches("Columns", line);
  if (IsOneOf(At(line, second), ",;\"") ||
      (is_spaced && IsOneOf(At(line, second), "-.0123456789"))) {
    return {};
  }
  for (const auto& [pattern, kind, cause] : kWrappers) {
    size_t length = MatchLength(pattern, line);
    if (length == 0) continue;
    const absl::string_view match = line.substr(0, length);
    const absl::string_view rest =
        line.substr(SkipWhile(line, length, IsBlank));
    if (kind == kLabel) {
      if (rest.empty()) return {kHead, length};
      const Wrapper::Kind next =
          IsLetter(rest[0]) ? FindWrapper(rest).kind : kNone;
      if (!IsOneOf(rest[0], "[{") && next != kCall && next != kType) continue;
    } else if (kind == kCall && match.back() == '[') {
      length = match.find('[');
    } else if (kind == kCall) {
      if (!rest.empty() && !IsOpener(rest[0])) continue;
    } else if (kind == kType || match.back() == ')') {
      --length;  // The bracket is the list's.
    } else if (kind == kAside && IsOneOf(At(rest, 0), "[,]")) {
      continue;  // Python's `[1,]`.
    }
    return {kind, length, cause};
  }
  return {};
}

}  // namespace mme::formats_internal
