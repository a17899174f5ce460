// Reads polynomials, points and constants, in the formats of docs/formats.md.
//
//   auto input = mme::OpenInput(*mme::TextSource("x^2 + y"),
//                               mme::TextSource("y,x\n1,2\n3,4\n"));
//   if (!input.ok()) return input.status();
//   // input->system.variables is {"y", "x"}.
//   for (;;) {
//     auto batch = input->points.Next(4096);
//     if (!batch.ok() || batch->size() == 0) return batch.status();
//     ...
//   }
//
// An error starts with its place, as in "points.csv:3:7: ".

#ifndef MME_FORMATS_READ_H_
#define MME_FORMATS_READ_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "base/complex.h"
#include "base/number.h"
#include "base/point_set.h"
#include "base/polynomial.h"
#include "formats/read_options.h"  // IWYU pragma: export
#include "formats/ring.h"          // IWYU pragma: export
#include "formats/source.h"        // IWYU pragma: export
#include "formula/formula.h"       // IWYU pragma: export
#include "oracles/real.h"

namespace mme {

namespace formats_internal {
class PointStream;
}  // namespace formats_internal

// What a polynomial file holds, expanded.
struct PolynomialSystem {
  // In the points' column order. Every polynomial has all of them.
  std::vector<std::string> variables;

  // At least one; real unless some coefficient is not. Under a modulus, each
  // coefficient is an integer that stands for an element of `ring`.
  std::variant<std::vector<Polynomial<Real>>,
               std::vector<Polynomial<Complex<Real>>>>
      polynomials;

  // That of the options, or the one that the file states.
  Ring ring;

  // Whether the file states an order of its variables.
  bool order_declared = false;

  // What the user should know about how the file was read.
  std::vector<std::string> notes;
};

// The same without expanding: it may have products, quotients and temporaries.
struct FormulaSystem {
  std::vector<std::string> variables;

  // At least one; real unless some constant is not. Terms stay terms, and are
  // evaluated as fast as a Polynomial.
  std::variant<std::vector<Formula<Real>>, std::vector<Formula<Complex<Real>>>>
      formulas;

  Ring ring;
  bool order_declared = false;
  std::vector<std::string> notes;
};

struct PointBatch {
  // A list; real unless some coordinate is not. Under a modulus, each
  // coordinate is an integer that stands for an element of the ring.
  std::variant<PointSet<Real>, PointSet<Complex<Real>>> points;

  // Each point's line, or its row in a .npy array, counted from 1.
  std::vector<uint64_t> lines;

  // What the user should know; each note comes once for a file.
  std::vector<std::string> notes;

  // Under ReadOptions::allow_missing: the points that lack a coordinate, by
  // rising index. All their coordinates are zero.
  std::vector<size_t> missing = {};

  // After PointReader::KeepDoubles, this list may stand in place of `points`.
  PointSet<double> doubles = {};

  size_t size() const { return lines.size(); }
};

// Streams points, in memory that does not grow with their number.
class PointReader {
 public:
  explicit PointReader(std::unique_ptr<formats_internal::PointStream> stream);
  PointReader(PointReader&&) noexcept;
  PointReader& operator=(PointReader&&) noexcept;
  ~PointReader();

  // The source's name.
  const std::string& name() const;

  // The next points: none at the end, else from 1 to `max_points`. It waits
  // only for the first, and stops early after `max_bytes` of input. The points
  // before a bad line are returned first; every later call fails.
  absl::StatusOr<PointBatch> Next(size_t max_points,
                                  size_t max_bytes = size_t{1} << 26);

  // From now on, and unless there is a modulus, finite points from a .npy array
  // of little-endian float64 come as PointBatch::doubles, which is far faster.
  void KeepDoubles();

 private:
  std::unique_ptr<formats_internal::PointStream> stream_;
};

struct Input {
  PolynomialSystem system;
  PointReader points;
};

// Reads all of `polynomials`, and `points` up to the first point. Binds columns
// to variables by the header, else by options.variables, else by the order that
// the file declares, else in natural order. Fails on bad or ambiguous input, if
// the columns do not fit the variables, and past a limit. Apart from expanding
// products, the time is linear in the input, plus a sort of the terms.
absl::StatusOr<Input> OpenInput(ByteSource& polynomials,
                                std::unique_ptr<ByteSource> points,
                                const ReadOptions& options = {});

// The same for points that come from elsewhere. Their names, if any, are in
// options.variables; `columns` is their number of coordinates, if known.
absl::StatusOr<PolynomialSystem> ReadPolynomials(
    ByteSource& source, const ReadOptions& options = {},
    std::optional<size_t> columns = std::nullopt);

struct FormulaInput {
  FormulaSystem system;
  PointReader points;
};

// As OpenInput and ReadPolynomials, but these multiply nothing out.
absl::StatusOr<FormulaInput> OpenFormulaInput(
    ByteSource& formulas, std::unique_ptr<ByteSource> points,
    const ReadOptions& options = {});
absl::StatusOr<FormulaSystem> ReadFormulas(
    ByteSource& source, const ReadOptions& options = {},
    std::optional<size_t> columns = std::nullopt);

// Points alone: the columns of options.variables, or with none, every column.
absl::StatusOr<PointReader> OpenPoints(std::unique_ptr<ByteSource> source,
                                       const ReadOptions& options = {});

// The value in `ring` of a constant expression, such as "sqrt(2)/2" or "t+1".
absl::StatusOr<Complex<Real>> ParseConstant(absl::string_view text,
                                            const Ring& ring = {});

// The same for an expression whose value must be an integer: "2^61-1".
absl::StatusOr<Integer> ParseInteger(absl::string_view text);

// The coordinates of one point, "1/2,3", and their number, which needs no ring.
absl::StatusOr<std::vector<Complex<Real>>> ParsePoint(absl::string_view text,
                                                      const Ring& ring = {});
absl::StatusOr<size_t> CountCoordinates(absl::string_view text);

// F_p[t]/(v) from the text of v, whose one variable names the generator. Makes
// v monic. For p = 2 its bit pattern serves too, as in "0x11d". It tests
// neither that p is prime nor that v is irreducible.
absl::StatusOr<Ring> ParseExtension(absl::string_view text, const Integer& p);

}  // namespace mme

#endif  // MME_FORMATS_READ_H_
