// How polynomials and points are read. The defaults recognize everything from
// the content; an ambiguous file is refused with the name of the flag that
// settles it, and each such flag stands beside its field here.
//
//   mme::ReadOptions options{.variables = {"y", "x"}};

#ifndef MME_FORMATS_READ_OPTIONS_H_
#define MME_FORMATS_READ_OPTIONS_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "formats/ring.h"
#include "formula/basis.h"  // IWYU pragma: export

namespace mme {

enum class PolynomialFormat : uint8_t {
  kAuto,
  kExpression,  // One or several; `x2y` is one name, and lines may wrap.
  kLines,       // One expression to a line.
  kSingular,    // Singular's short form: `x2y` is x^2*y.
  kTable,       // CSV with exponent columns and `coefficient`.
  kDense,       // A text list of coefficients.
  kNpy,
  kModular,  // `[i,j] c` lines, mirrored if they hold only i >= j.
  kEntries,  // `[i,j,...] c` lines, never mirrored.
  kFlint,    // As fmpz_poly_print and nmod_poly_print write.
  kMsolve,
  kMpsolve,
  kPhcpack,
};

// The format called "auto", "expression", "singular" and so on. The error for
// another name lists them all.
absl::StatusOr<PolynomialFormat> ParsePolynomialFormat(absl::string_view name);

// All those names.
std::vector<std::string> PolynomialFormatNames();

enum class DecimalMark : uint8_t { kAuto, kPoint, kComma };

// Input past a limit fails as kResourceExhausted, before the work is done.
struct ReadLimits {
  // Of one number that the input computes, such as 3^1000 or 1e1000.
  int64_t number_bits = int64_t{1} << 26;

  // Of a product or power once expanded: its terms, the bits of all its
  // coefficients, and the operations on words that expanding takes.
  double expansion_terms = 2e7;
  double expansion_bits = 8e9;
  double expansion_work = 1e11;

  // Open brackets and pending operators.
  size_t nesting = 10'000'000;

  // Of one line of points.
  size_t line_bytes = size_t{1} << 26;
};

struct ReadOptions {
  // --mod and --ext. With no modulus, one that the polynomial file states
  // holds.
  Ring ring = {};

  // --vars: the points' column order.
  std::vector<std::string> variables = {};

  // --format
  PolynomialFormat format = PolynomialFormat::kAuto;

  // --shape: the lengths of a dense text list.
  std::vector<uint64_t> shape = {};

  // --decimal point|comma, in points, term tables and expressions.
  DecimalMark decimal = DecimalMark::kAuto;

  // --index-column: the points' first column numbers the rows.
  bool index_column = false;

  // --skip-lines: lines to drop from the top of the points.
  size_t skip_lines = 0;

  ReadLimits limits = {};

  // --threads: for a large term table. 0 means every core.
  int threads = 0;

  // Polled in long loops, from any thread. Once it returns true, the call fails
  // as cancelled.
  std::function<bool()> cancelled = nullptr;

  // A point with a missing coordinate (an empty cell, nan, NA, inf or an error
  // cell) is no error: it is read as zeros, and listed in PointBatch::missing.
  bool allow_missing = false;

  // --basis: what the exponents of an array or a table count. One for all its
  // variables, or one for each, in the file's order.
  std::vector<PolynomialBasis> bases = {};

  // --interval: these are mapped to [-1, 1] first. The ends are constant
  // expressions, such as "0.1" or "2*pi".
  struct Interval {
    std::string variable;
    std::string from;
    std::string to;
  };
  std::vector<Interval> intervals = {};

  // --highest-first: along each axis, a dense list or an array starts with the
  // highest degree.
  bool highest_first = false;
};

}  // namespace mme

#endif  // MME_FORMATS_READ_OPTIONS_H_
