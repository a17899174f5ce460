// Lists of all coefficients: in a text, as FLINT prints them, or in a .npy
// array.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/string_view.h"
#include "base/internal/messages.h"
#include "base/internal/status_macros.h"
#include "base/number.h"
#include "base/polynomial.h"
#include "formats/internal/binding.h"
#include "formats/internal/cells.h"
#include "formats/internal/expression/arithmetic.h"
#include "formats/internal/expression/literal.h"
#include "formats/internal/npy.h"
#include "formats/internal/polynomials/draft.h"
#include "formats/internal/polynomials/readers.h"
#include "formats/internal/text/characters.h"
#include "formats/internal/text/fields.h"
#include "formats/internal/text/place.h"
#include "formats/internal/text/records.h"
#include "formats/internal/text/text_stream.h"
#include "formats/read_options.h"
#include "formats/source.h"

namespace mme::formats_internal {
namespace {

absl::StatusOr<Draft> DenseDraft(const std::vector<uint64_t>& shape,
                                 std::vector<Scalar> coefficients,
                                 Arithmetic& arithmetic) {
  double expected = 1;
  for (const uint64_t length : shape) expected *= length;
  if (expected != coefficients.size()) {
    return BadInput("there are ", Count(coefficients.size(), "coefficient"),
                    ", but --shape ", absl::StrJoin(shape, ","), " needs ",
                    expected);
  }
  Draft draft = {.signature = AnonymousSignature(shape.size()),
                 .terms = Polynomial<Scalar>(shape.size())};
  arithmetic.TakeNotes("", draft.notes);
  if (coefficients.empty()) return draft;
  MME_ASSIGN_OR_RETURN(
      draft.terms, Polynomial<Scalar>::Dense(shape, std::move(coefficients)));
  draft.terms = draft.terms.WithoutZeros();
  return draft;
}

// FLINT prints the length, any modulus, two spaces and the coefficients.
struct FlintText {
  absl::string_view modulus;
  std::vector<absl::string_view> coefficients;
};

std::optional<FlintText> SplitFlint(absl::string_view text) {
  text = absl::StripAsciiWhitespace(text);
  const size_t gap = std::min(text.find("  "), text.size());
  if (text.find_first_not_of("0123456789-/ ") != absl::string_view::npos ||
      text.rfind("  ") != text.find("  ")) {
    return std::nullopt;
  }
  const std::vector<absl::string_view> head =
      SplitFields(text.substr(0, gap), ' ');
  FlintText flint = {head.size() == 2 ? head[1] : "",
                     SplitFields(text.substr(gap), ' ')};
  uint64_t length = 0;
  if (head.empty() || head.size() > 2 || !std::ranges::all_of(head, IsDigits) ||
      !absl::SimpleAtoi(head[0], &length) ||
      length != flint.coefficients.size()) {
    return std::nullopt;
  }
  return flint;
}

}  // namespace

absl::StatusOr<Draft> ReadDenseList(absl::string_view text,
                                    const ReadOptions& options) {
  MME_ASSIGN_OR_RETURN(Arithmetic arithmetic, ArithmeticFor(0, options));
  TextStream stream("", text);
  RecordReader records(stream, text.size(), options.decimal);
  std::optional<CellReader> cells;
  std::vector<Scalar> coefficients;
  std::vector<absl::string_view> fields;
  uint64_t rows = 0;
  bool is_rectangle = true;
  for (;;) {
    MME_RETURN_IF_ERROR(arithmetic.Poll());
    const absl::StatusOr<bool> found = records.Next();
    if (!found.ok()) {
      return BadInputAt(text.size() - stream.available().size(),
                        records.cause());
    }
    if (!*found) break;
    const Record& record = records.record();
    if (record.comment) continue;
    const char delimiter = GuessDelimiter(record.text, options.decimal);
    if (!cells) cells.emplace(options.decimal, record.Telling(delimiter));
    record.Split(delimiter, fields);
    is_rectangle &= coefficients.size() == rows++ * fields.size();
    for (const absl::string_view field : fields) cells->Observe(field);
    for (const absl::string_view field : fields) {
      MME_ASSIGN_OR_RETURN(coefficients.emplace_back(),
                           cells->ReadIn(text, field, arithmetic));
    }
  }
  if (coefficients.empty()) return BadInput("there is no coefficient");
  if (options.highest_first) std::ranges::reverse(coefficients);
  const std::vector<uint64_t> own = {rows, coefficients.size() / rows};
  const bool is_matrix = is_rectangle && own[0] > 1 && own[1] > 1;
  std::vector<uint64_t> shape = options.shape;
  if (shape.empty() && !is_rectangle)
    return BadInput("the rows differ in length; pass --shape");
  if (shape.empty())
    shape = is_matrix ? own : std::vector<uint64_t>{coefficients.size()};
  MME_ASSIGN_OR_RETURN(Draft draft,
                       DenseDraft(shape, std::move(coefficients), arithmetic));
  if (is_matrix && shape != own && shape == std::vector{own[1], own[0]}) {
    draft.notes.push_back(absl::StrCat("the file has ", own[0], " rows of ",
                                       own[1], ", but --shape reads it as ",
                                       own[1], " rows of ", own[0]));
  }
  return draft;
}

bool IsFlint(absl::string_view text) {
  const std::optional<FlintText> flint = SplitFlint(text);
  return flint && !flint->coefficients.empty();
}

absl::StatusOr<Draft> ReadFlint(absl::string_view text,
                                const ReadOptions& options) {
  const std::optional<FlintText> flint = SplitFlint(text);
  if (!flint)
    return BadInput(
        "expected a length, any modulus, two spaces and that many "
        "coefficients");
  Integer modulus = 0;
  if (!flint->modulus.empty()) {
    MME_ASSIGN_OR_RETURN(modulus, DigitsValue(flint->modulus));
  }
  MME_ASSIGN_OR_RETURN(Arithmetic arithmetic, ArithmeticFor(modulus, options));
  CellReader cells(DecimalMark::kPoint, ' ');
  std::vector<Scalar> coefficients;
  for (const absl::string_view field : flint->coefficients) {
    MME_ASSIGN_OR_RETURN(coefficients.emplace_back(),
                         cells.ReadIn(text, field, arithmetic));
  }
  MME_ASSIGN_OR_RETURN(Draft draft,
                       DenseDraft({flint->coefficients.size()},
                                  std::move(coefficients), arithmetic));
  draft.stated_modulus = modulus;
  if (options.format == PolynomialFormat::kAuto) {
    draft.notes.emplace_back(
        "read as FLINT prints it: the length, any modulus, and the "
        "coefficients from degree 0 up");
  }
  return draft;
}

absl::StatusOr<Draft> ReadDenseArray(ByteSource& source, std::string start,
                                     const ReadOptions& options) {
  MME_ASSIGN_OR_RETURN(Arithmetic arithmetic, ArithmeticFor(0, options));
  MME_ASSIGN_OR_RETURN(const NpyLayout header, ReadNpyHeader(source, start));
  const std::vector<uint64_t>& shape = header.shape;
  if (!options.shape.empty() && options.shape != shape && shape.size() != 1) {
    return BadInput("--shape differs from the array's own, ",
                    absl::StrJoin(shape, ","));
  }
  const uint64_t bytes = header.items * header.item_bytes;
  MME_RETURN_IF_ERROR(ReadNpyBytes(source, bytes, start));
  MME_RETURN_IF_ERROR(CheckNpyEnd(source, start.size() - bytes));
  // The items are visited in C's order, by an odometer over the file's strides.
  std::vector<uint64_t> strides(shape.size());
  for (size_t i = 0, stride = header.item_bytes; i < shape.size(); ++i) {
    const size_t axis = header.fortran_order ? i : shape.size() - 1 - i;
    strides[axis] = std::exchange(stride, stride * shape[axis]);
  }
  std::vector<uint64_t> index(shape.size());
  std::vector<Scalar> coefficients;
  coefficients.reserve(header.items);
  for (uint64_t offset = 0; coefficients.size() < header.items;) {
    if (coefficients.size() % 4096 == 0) MME_RETURN_IF_ERROR(arithmetic.Poll());
    absl::StatusOr<Scalar> value =
        header.Decode(start.data() + offset, arithmetic);
    if (!value.ok())
      return AtPlace(absl::StrCat("at [", absl::StrJoin(index, ","), "]"),
                     value.status());
    coefficients.push_back(*std::move(value));
    for (size_t axis = shape.size(); axis-- > 0;) {
      offset += strides[axis];
      if (++index[axis] < shape[axis]) break;
      offset -= strides[axis] * std::exchange(index[axis], 0);
    }
  }
  if (options.highest_first) std::ranges::reverse(coefficients);
  return DenseDraft(options.shape.empty() ? shape : options.shape,
                    std::move(coefficients), arithmetic);
}

}  // namespace mme::formats_internal
