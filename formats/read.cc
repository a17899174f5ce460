#include "formats/read.h"

#include <gmp.h>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <numeric>
#include <optional>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/string_view.h"
#include "base/complex.h"
#include "base/internal/guard.h"
#include "base/internal/messages.h"
#include "base/internal/status_macros.h"
#include "base/number.h"
#include "base/support.h"
#include "formats/internal/binding.h"
#include "formats/internal/expression/arithmetic.h"
#include "formats/internal/expression/expressions.h"
#include "formats/internal/expression/parser.h"
#include "formats/internal/expression/resolve.h"
#include "formats/internal/points/point_stream.h"
#include "formats/internal/polynomials/draft.h"
#include "formats/internal/text/characters.h"
#include "formats/internal/text/fields.h"
#include "formats/internal/text/place.h"
#include "formats/internal/text/text_stream.h"
#include "formats/internal/unpack.h"
#include "formula/formula.h"
#include "oracles/real.h"

namespace mme {
namespace {

using base_internal::Guarded;
using formats_internal::Arithmetic;
using formats_internal::ArithmeticFor;
using formats_internal::BadInput;
using formats_internal::Binding;
using formats_internal::Draft;
using formats_internal::PlainText;
using formats_internal::PointStream;
using formats_internal::Quote;
using formats_internal::Scalar;
using formats_internal::Unpacked;

// A failure in a short text, such as a flag's value, quotes it in place of a
// line.
absl::Status InText(absl::string_view text, const absl::Status& status) {
  return AtPlace(Quote(text), absl::Status(status.code(), status.message()));
}

// The coordinates of `1/2,3` or `(1/2, 3)`, which is plain text.
absl::StatusOr<std::vector<absl::string_view>> SplitPoint(
    absl::string_view text) {
  text = absl::StripAsciiWhitespace(text);
  const absl::string_view row = formats_internal::IsEnclosed(text)
                                    ? text.substr(1, text.size() - 2)
                                    : text;
  std::vector<absl::string_view> fields = formats_internal::SplitFields(
      row, formats_internal::GuessDelimiter(row, DecimalMark::kPoint));
  if (fields.empty())
    return InText(text, BadInput("the point has no coordinate"));
  return fields;
}

// The plain `text`, or if it is like "0x13" or "0b10011", the polynomial in t
// with those bits.
std::string WithoutBitPattern(absl::string_view text) {
  std::string plain(absl::StripAsciiWhitespace(PlainText(text)));
  Integer bits;
  if (plain.size() < 3 || plain[0] != '0' ||
      !formats_internal::IsOneOf(plain[1], "xXbB") ||
      mpz_set_str(Gmp(bits), plain.c_str(), /*base=*/0) != 0) {
    return plain;
  }
  std::string sum = "0*t";
  for (int64_t i = 0; i < BitLength(bits); ++i) {
    if (mpz_tstbit(Gmp(bits), i) != 0) absl::StrAppend(&sum, "+t^", i);
  }
  return sum;
}

absl::StatusOr<FormulaInput> Open(ByteSource& polynomials,
                                  std::unique_ptr<ByteSource> points,
                                  const ReadOptions& options, bool expand) {
  MME_ASSIGN_OR_RETURN(Draft draft, formats_internal::ReadDraft(
                                        *Unpacked(polynomials), options));
  MME_ASSIGN_OR_RETURN(const Arithmetic arithmetic,
                       ArithmeticFor(draft.stated_modulus, options));
  MME_ASSIGN_OR_RETURN(std::unique_ptr<PointStream> stream,
                       PointStream::Open(Unpacked(std::move(points)),
                                         PossibleVariables(draft, options),
                                         arithmetic, options));
  MME_ASSIGN_OR_RETURN(const Binding binding,
                       BindDraft(draft, stream->columns(), options));
  MME_RETURN_IF_ERROR(stream->Select(binding));
  MME_ASSIGN_OR_RETURN(
      FormulaSystem system,
      Finish(std::move(draft), binding, options, arithmetic, expand));
  return FormulaInput{std::move(system), PointReader(std::move(stream))};
}

absl::StatusOr<FormulaSystem> Read(ByteSource& source,
                                   const ReadOptions& options,
                                   std::optional<size_t> columns, bool expand) {
  MME_ASSIGN_OR_RETURN(Draft draft,
                       formats_internal::ReadDraft(*Unpacked(source), options));
  MME_ASSIGN_OR_RETURN(const Arithmetic arithmetic,
                       ArithmeticFor(draft.stated_modulus, options));
  MME_ASSIGN_OR_RETURN(const Binding binding,
                       BindDraft(draft, {.count = columns}, options));
  return Finish(std::move(draft), binding, options, arithmetic, expand);
}

// For formulas that have been expanded.
PolynomialSystem AsPolynomials(FormulaSystem system) {
  PolynomialSystem terms = {.variables = std::move(system.variables),
                            .polynomials = {},
                            .ring = std::move(system.ring),
                            .order_declared = system.order_declared,
                            .notes = std::move(system.notes)};
  std::visit(
      [&](const auto& formulas) {
        const auto circuit = *formula_internal::Access::CircuitOf(formulas);
        terms.polynomials = std::vector(circuit.polynomials().begin(),
                                        circuit.polynomials().end());
      },
      system.formulas);
  return terms;
}

}  // namespace

PointReader::PointReader(std::unique_ptr<PointStream> stream)
    : stream_(std::move(stream)) {}
PointReader::PointReader(PointReader&&) noexcept = default;
PointReader& PointReader::operator=(PointReader&&) noexcept = default;
PointReader::~PointReader() = default;

const std::string& PointReader::name() const { return stream_->name(); }

absl::StatusOr<PointBatch> PointReader::Next(size_t max_points,
                                             size_t max_bytes) {
  return stream_->Next(max_points, max_bytes);
}

void PointReader::KeepDoubles() { stream_->KeepDoubles(); }

absl::StatusOr<Input> OpenInput(ByteSource& polynomials,
                                std::unique_ptr<ByteSource> points,
                                const ReadOptions& options) {
  return Guarded([&]() -> absl::StatusOr<Input> {
    MME_ASSIGN_OR_RETURN(
        FormulaInput input,
        Open(polynomials, std::move(points), options, /*expand=*/true));
    return Input{AsPolynomials(std::move(input.system)),
                 std::move(input.points)};
  });
}

absl::StatusOr<PolynomialSystem> ReadPolynomials(
    ByteSource& source, const ReadOptions& options,
    std::optional<size_t> columns) {
  return Guarded([&]() -> absl::StatusOr<PolynomialSystem> {
    MME_ASSIGN_OR_RETURN(FormulaSystem system,
                         Read(source, options, columns, /*expand=*/true));
    return AsPolynomials(std::move(system));
  });
}

absl::StatusOr<FormulaInput> OpenFormulaInput(
    ByteSource& formulas, std::unique_ptr<ByteSource> points,
    const ReadOptions& options) {
  return Guarded([&] {
    return Open(formulas, std::move(points), options, /*expand=*/false);
  });
}

absl::StatusOr<FormulaSystem> ReadFormulas(ByteSource& source,
                                           const ReadOptions& options,
                                           std::optional<size_t> columns) {
  return Guarded(
      [&] { return Read(source, options, columns, /*expand=*/false); });
}

absl::StatusOr<PointReader> OpenPoints(std::unique_ptr<ByteSource> source,
                                       const ReadOptions& options) {
  return Guarded([&]() -> absl::StatusOr<PointReader> {
    MME_ASSIGN_OR_RETURN(const Arithmetic arithmetic,
                         ArithmeticFor(0, options));
    formats_internal::Signature signature;
    formats_internal::HeaderNames names;
    for (const std::string& name : options.variables) {
      signature.symbols.push_back({name});
      names.possible.insert(formats_internal::Folded(name));
    }
    names.needed = names.possible;
    MME_ASSIGN_OR_RETURN(std::unique_ptr<PointStream> stream,
                         PointStream::Open(Unpacked(std::move(source)), names,
                                           arithmetic, options));
    const formats_internal::Columns& columns = stream->columns();
    Binding binding;
    if (options.variables.empty()) {
      const size_t first =
          !columns.header.empty() && columns.header[0].empty() ? 1 : 0;
      binding.columns.resize(columns.count.value_or(0) - first);
      std::iota(binding.columns.begin(), binding.columns.end(), first);
    } else {
      absl::StatusOr<Binding> named =
          Bind(signature, columns, options.variables);
      MME_RETURN_IF_ERROR(AtPlace(columns.place, named.status()));
      binding.as_one_column = named->as_one_column;
      for (const size_t variable : named->variable_of)
        binding.columns.push_back(named->columns[variable]);
    }
    MME_RETURN_IF_ERROR(stream->Select(binding));
    return PointReader(std::move(stream));
  });
}

absl::StatusOr<Complex<Real>> ParseConstant(absl::string_view text,
                                            const Ring& ring) {
  return Guarded([&]() -> absl::StatusOr<Scalar> {
    MME_ASSIGN_OR_RETURN(Arithmetic arithmetic, Arithmetic::Create(ring, {}));
    absl::StatusOr<Scalar> value = ReadConstant(PlainText(text), arithmetic);
    if (!value.ok()) return InText(text, value.status());
    return value;
  });
}

absl::StatusOr<Integer> ParseInteger(absl::string_view text) {
  MME_ASSIGN_OR_RETURN(const Scalar value, ParseConstant(text));
  if (!IsZero(value.imag) || !value.real.is_integer())
    return BadInput(Quote(text), " is not an integer");
  return value.real.ToInteger();
}

absl::StatusOr<std::vector<Complex<Real>>> ParsePoint(absl::string_view text,
                                                      const Ring& ring) {
  const std::string plain = PlainText(text);
  MME_ASSIGN_OR_RETURN(const std::vector<absl::string_view> fields,
                       SplitPoint(plain));
  std::vector<Scalar> point;
  for (const absl::string_view field : fields) {
    MME_ASSIGN_OR_RETURN(point.emplace_back(), ParseConstant(field, ring));
  }
  return point;
}

absl::StatusOr<size_t> CountCoordinates(absl::string_view text) {
  const std::string plain = PlainText(text);
  MME_ASSIGN_OR_RETURN(const std::vector<absl::string_view> fields,
                       SplitPoint(plain));
  return fields.size();
}

absl::StatusOr<Ring> ParseExtension(absl::string_view text, const Integer& p) {
  return Guarded([&]() -> absl::StatusOr<Ring> {
    if (p < 2) return BadInput("an extension needs a modulus of 2 or more");
    MME_ASSIGN_OR_RETURN(Arithmetic arithmetic,
                         Arithmetic::Create({.modulus = p}, {}));
    const auto parsed = ParseExpressions(
        p == 2 ? WithoutBitPattern(text) : PlainText(text), 0, {}, arithmetic);
    if (!parsed.ok()) return InText(text, parsed.status());
    if (parsed->outputs() != 1 || parsed->names.size() != 1 ||
        parsed->names[0].in_exponent) {
      return InText(
          text,
          BadInput("expected one polynomial in one variable, such as t^2+1"));
    }
    const auto resolved = Resolve(*parsed, {0}, 1, arithmetic);
    if (!resolved.ok()) return InText(text, resolved.status());
    const auto expanded = Expand(*resolved, arithmetic, arithmetic.limits());
    if (!expanded.ok()) return InText(text, expanded.status());
    const Polynomial<Scalar>& v = expanded->front();
    const uint64_t degree = v.support().degrees()[0];
    if (degree == 0)
      return InText(
          text, BadInput("the polynomial is constant modulo ", Quote(p.str())));
    if (degree > formats_internal::kMaxExtensionDegree) {
      return InText(text, formats_internal::PastLimit(
                              "the degree passes the limit of ",
                              formats_internal::kMaxExtensionDegree));
    }
    const absl::StatusOr<Scalar> scale =
        arithmetic.Invert(v.coefficients().back());
    if (!scale.ok())
      return InText(text, BadInput("the leading coefficient has no inverse"));
    Ring ring = {p, std::vector<Integer>(degree + 1), parsed->names[0].text};
    v.support().ForEachTerm([&](size_t term, Monomial monomial) {
      ring.extension[monomial.empty() ? 0 : monomial[0].exponent] =
          *arithmetic.Multiply(v.coefficients()[term], *scale).real.ToInteger();
    });
    MME_RETURN_IF_ERROR(Arithmetic::Create(ring, {}).status());
    return ring;
  });
}

}  // namespace mme
