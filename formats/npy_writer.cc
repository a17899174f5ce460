#include "formats/npy_writer.h"

#include <gmp.h>

#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "base/complex.h"
#include "base/internal/float_mode.h"
#include "base/number.h"
#include "formats/internal/text/place.h"

namespace mme {
namespace {

using formats_internal::BadInput;

constexpr size_t kHeaderBytes = 128;
constexpr const char* kDescriptions[] = {"<u8", "<i8", "<f8", "<c16"};
constexpr const char* kTypeNames[] = {"uint64", "int64", "float64",
                                      "complex128"};

absl::Status DoesNotFit(NpyType type, const char* manner = "") {
  return BadInput("the value does not fit a .npy array of ",
                  kTypeNames[static_cast<size_t>(type)], manner,
                  "; write text instead");
}

bool IsFloating(NpyType type) {
  return type == NpyType::kFloat64 || type == NpyType::kComplex128;
}

void AppendLittleEndian(uint64_t word, std::string& out) {
  if (std::endian::native == std::endian::big) word = __builtin_bswap64(word);
  out.append(reinterpret_cast<const char*>(&word), sizeof(word));
}

std::optional<double> ExactDouble(const Rational& value) {
  return base_internal::InDefaultFloatMode([&]() -> std::optional<double> {
    const mpz_srcptr denominator = mpq_denref(Gmp(value));
    if (mpz_popcount(denominator) != 1) return std::nullopt;
    const double nearest =
        ToDouble({numerator(value), 1 - BitLength(denominator)});
    if (!std::isfinite(nearest) || Rational(nearest) != value)
      return std::nullopt;
    return nearest;
  });
}

// The nearest double, if it is within 2^-(bits+1).
std::optional<double> DoubleWithin(const Dyadic& value, int64_t bits) {
  return base_internal::InDefaultFloatMode([&]() -> std::optional<double> {
    const double nearest = ToDouble(value);
    if (!std::isfinite(nearest)) return std::nullopt;
    // Below 2^e, rounding errs by at most 2^(e-54), or 2^-1075 for a subnormal.
    if (bits < 1075 && BitLength(value.mantissa) + value.exponent <= 53 - bits)
      return nearest;
    const Rational error = abs(ToRational(value) - Rational(nearest));
    if (error > ToRational({1, -bits - 1})) return std::nullopt;
    return nearest;
  });
}

}  // namespace

std::string NpyHeader(NpyType type, uint64_t rows, size_t columns) {
  std::string header("\x93NUMPY\x01\x00", 8);
  header += static_cast<char>(kHeaderBytes - 10);
  header += '\0';
  absl::StrAppend(&header, "{'descr': '",
                  kDescriptions[static_cast<size_t>(type)],
                  "', 'fortran_order': False, 'shape': (", rows, ",",
                  columns == 1 ? "" : absl::StrCat(" ", columns), "), }");
  header.resize(kHeaderBytes - 1, ' ');
  return header + '\n';
}

std::string NpyWriter::Header() const {
  return NpyHeader(type_, columns_ == 0 ? 0 : values_ / columns_, columns_);
}

absl::Status NpyWriter::Append(uint64_t value, std::string& out) {
  if (type_ != NpyType::kUint64) return Append(Integer(value), out);
  AppendLittleEndian(value, out);
  ++values_;
  return absl::OkStatus();
}

absl::Status NpyWriter::Append(const Integer& value, std::string& out) {
  if (IsFloating(type_)) return Append(Rational(value), out);
  const mpz_srcptr n = Gmp(value);
  if (!(type_ == NpyType::kInt64 ? mpz_fits_slong_p(n) : mpz_fits_ulong_p(n))) {
    return DoesNotFit(type_);
  }
  AppendLittleEndian(mpz_sgn(n) < 0 ? -mpz_get_ui(n) : mpz_get_ui(n), out);
  ++values_;
  return absl::OkStatus();
}

absl::Status NpyWriter::Append(const Rational& value, std::string& out) {
  if (IsFloating(type_)) return Append(GaussianRational{value}, out);
  if (denominator(value) != 1) return DoesNotFit(type_);
  return Append(Integer(numerator(value)), out);
}

absl::Status NpyWriter::Append(const GaussianRational& value,
                               std::string& out) {
  if (!IsFloating(type_))
    return value.imag == 0 ? Append(value.real, out) : DoesNotFit(type_);
  const std::optional<double> real = ExactDouble(value.real);
  const std::optional<double> imag = ExactDouble(value.imag);
  if (!real || !imag) return DoesNotFit(type_, " exactly");
  return AppendDoubles(*real, *imag, out);
}

absl::Status NpyWriter::AppendFixed(const Dyadic& value, int64_t bits,
                                    std::string& out) {
  return AppendFixed(Complex<Dyadic>{value}, bits, out);
}

absl::Status NpyWriter::AppendFixed(const Complex<Dyadic>& value, int64_t bits,
                                    std::string& out) {
  const std::optional<double> real = DoubleWithin(value.real, bits);
  const std::optional<double> imag =
      value.imag.mantissa == 0 ? 0.0 : DoubleWithin(value.imag, bits);
  if (!real || !imag) return DoesNotFit(type_, " to the accuracy of --bits");
  return AppendDoubles(*real, *imag, out);
}

absl::Status NpyWriter::AppendScientific(const Dyadic& value, int64_t digits,
                                         std::string& out) {
  return AppendScientific(Complex<Dyadic>{value}, digits, out);
}

absl::Status NpyWriter::AppendScientific(const Complex<Dyadic>& value,
                                         int64_t digits, std::string& out) {
  return base_internal::InDefaultFloatMode([&] {
    // A normal double is within a factor 1 + 2^-53, and 2^-53 < 10^-15 / 2.
    const double real = ToDouble(value.real);
    const double imag = ToDouble(value.imag);
    if (digits > 16 || !(std::isnormal(real) || value.real.mantissa == 0) ||
        !(std::isnormal(imag) || value.imag.mantissa == 0)) {
      return DoesNotFit(type_, " to the accuracy of --digits");
    }
    return AppendDoubles(real, imag, out);
  });
}

absl::Status NpyWriter::AppendDoubles(double real, double imag,
                                      std::string& out) {
  const bool is_complex = type_ == NpyType::kComplex128;
  if (!IsFloating(type_) || (!is_complex && !IsZero(imag)))
    return DoesNotFit(type_);
  AppendLittleEndian(std::bit_cast<uint64_t>(real), out);
  if (is_complex) AppendLittleEndian(std::bit_cast<uint64_t>(imag), out);
  ++values_;
  return absl::OkStatus();
}

}  // namespace mme
