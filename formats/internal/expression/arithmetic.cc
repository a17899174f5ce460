#include "formats/internal/expression/arithmetic.h"

#include <gmp.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/string_view.h"
#include "base/complex.h"
#include "base/internal/float_mode.h"
#include "base/internal/status_macros.h"
#include "base/number.h"
#include "formats/internal/expression/literal.h"
#include "formats/internal/text/place.h"
#include "formats/read_options.h"
#include "formats/ring.h"
#include "oracles/functions.h"
#include "oracles/internal/height.h"
#include "oracles/real.h"

namespace mme::formats_internal {
namespace {

enum class Known : uint8_t { kNone, kUnit, kPi, kEuler };

Known ConstantCalled(absl::string_view name) {
  for (const char* unit : {"I", "i", "j", "J", "im", "ii", "i_", "%i"}) {
    if (name == unit) return Known::kUnit;
  }
  for (const char* pi : {"pi", "Pi", "π", "pi_", "%pi"}) {
    if (name == pi) return Known::kPi;
  }
  return name == "e" || name == "E" || name == "%e" ? Known::kEuler
                                                    : Known::kNone;
}

// For an element of a ring with a modulus.
Integer CodeOf(const Scalar& element) { return *element.real.ToInteger(); }
uint64_t WordOf(const Scalar& element) {
  return element.real.compact()->magnitude;
}

absl::Status NoInverse(const Integer& value, const Integer& modulus) {
  const auto brief = [](const Integer& n) {
    return BitLength(n) <= 128
               ? n.str()
               : absl::StrCat("(a number of ", BitLength(n), " bits)");
  };
  return BadInput("the denominator ", brief(value), " has no inverse modulo ",
                  brief(modulus));
}

}  // namespace

bool IsConstantName(absl::string_view name) {
  return ConstantCalled(name) != Known::kNone;
}

bool IsImaginaryUnit(absl::string_view name) {
  return ConstantCalled(name) == Known::kUnit;
}

absl::StatusOr<Arithmetic> Arithmetic::Create(Ring ring,
                                              const ReadOptions& options) {
  if (ring.modulus < 2 && (ring.modulus != 0 || !ring.extension.empty())) {
    return BadInput("the modulus must be 2 or more");
  }
  if (BitLength(ring.modulus) * std::max<double>(1, ring.extension.size()) >
          options.limits.number_bits ||
      ring.extension.size() > kMaxExtensionDegree + 1) {
    return PastLimit(
        "the ring passes the limit of ", options.limits.number_bits,
        " bits for an element, or of degree ", kMaxExtensionDegree);
  }
  if (!ring.extension.empty() &&
      (ring.extension.size() < 2 || ring.extension.back() != 1)) {
    return BadInput(
        "the extension's polynomial must be monic, of degree 1 or more");
  }
  return Arithmetic(std::move(ring), options.limits, options.cancelled);
}

Arithmetic::Arithmetic(Ring ring, const ReadLimits& limits,
                       std::function<bool()> cancelled)
    : ring_(std::move(ring)),
      limits_(limits),
      cancelled_(std::move(cancelled)),
      is_modular_(ring_.modulus != 0) {
  limits_.number_bits = std::min(limits_.number_bits, kMaxRealBits);
  max_scale_ = limits_.number_bits * 3 / 10;
  if (BitLength(ring_.modulus) <= 64)
    word_modulus_ = mpz_get_ui(Gmp(ring_.modulus));
  if (!ring_.extension.empty())
    extension_.emplace(ring_.modulus, ring_.extension);
}

formula_internal::NumberSize Arithmetic::SizeOf(const Scalar& a) const {
  if (is_modular_) return {};
  const auto real = oracles_internal::HeightOf(a.real);
  const auto imag = oracles_internal::HeightOf(a.imag);
  // Each product by a number with two parts may add half a bit.
  const double growth = IsZero(a.real) || IsZero(a.imag) ? 0 : 0.5;
  return {std::max(real.numerator, imag.numerator) + growth,
          std::max(real.denominator, imag.denominator),
          !a.real.is_rational() || !a.imag.is_rational()};
}

formula_internal::RingSize Arithmetic::ring_size() const {
  const double bits = BitLength(ring_.modulus);
  const double words = std::ceil(bits / 64);
  const double one = words * std::min(words, 100.0);
  if (!extension_) return {bits, one};
  const double degree = extension_->degree();
  return {static_cast<double>(BitLength(extension_->order())),
          ring_.modulus == 2 ? degree * (20 + degree / 32)
                             : degree * degree * (20 + one)};
}

absl::Status Arithmetic::Poll() const {
  if (cancelled_ &&
      base_internal::InCallersFloatMode([&] { return cancelled_(); })) {
    return absl::CancelledError("cancelled");
  }
  return absl::OkStatus();
}

bool Arithmetic::IsCode(const Real& value) const {
  const std::optional<Real::Compact> word = value.compact();
  if (word && word->exponent == 0)
    return !word->negative && word->magnitude < extension_->order();
  const absl::StatusOr<Integer> n = value.ToInteger();
  return n.ok() && *n >= 0 && *n < extension_->order();
}

absl::Status Arithmetic::EmbedChecked(Literal& literal) {
  Real& value = literal.value;
  if (IsZero(value)) return absl::OkStatus();
  if (std::abs(literal.scale) >= max_scale_) {
    return PastLimit("the number's exponent passes the limit of ",
                     max_scale_ - 1);
  }
  // A double rounds past 2^53, and a spreadsheet shows 1.23457E+11.
  if (literal.spelling == Spelling::kFloat &&
      value.Log2Bound() > (literal.scale > 0 ? 32 : 53)) {
    NoteRoundedFloat();
  }
  if (literal.spelling == Spelling::kHexadecimal && extension_ &&
      word_modulus_ == 2) {
    const std::optional<Real::Compact> word = value.compact();
    const size_t bits =
        word ? std::bit_width(word->magnitude) : BitLength(*value.ToInteger());
    if (bits <= extension_->degree()) return absl::OkStatus();
    return BadInput("the bit pattern has more than the field's ",
                    Count(extension_->degree(), "bit"));
  }
  if (extension_ && (ring_.coded || literal.spelling == Spelling::kCode)) {
    if (IsCode(value)) {
      if (literal.spelling == Spelling::kFloat) value = *value.ToInteger();
      return absl::OkStatus();
    }
    return BadInput(
        "the number codes no element of the field, whose codes are "
        "the integers from 0 to p^",
        extension_->degree(), " - 1");
  }
  if (extension_ && word_modulus_ == 2 && (warnings_ & kReducedCode) == 0 &&
      IsCode(value) && *value.ToInteger() > 1) {
    warnings_ |= kReducedCode;
  }
  const std::optional<Real::Compact> compact = value.compact();
  if (word_modulus_ != 0 && compact && compact->exponent == 0) {
    uint64_t residue = compact->magnitude;
    if (residue >= word_modulus_) residue %= word_modulus_;
    value =
        compact->negative && residue != 0 ? word_modulus_ - residue : residue;
    return absl::OkStatus();
  }
  if (value.is_integer()) {
    MME_ASSIGN_OR_RETURN(const Integer n, value.ToInteger());
    value = FromInteger(n).real;
    return absl::OkStatus();
  }
  MME_ASSIGN_OR_RETURN(const Rational fraction, value.ToRational());
  Integer inverse;
  if (!mpz_invert(Gmp(inverse), mpq_denref(Gmp(fraction)),
                  Gmp(ring_.modulus))) {
    return NoInverse(denominator(fraction), ring_.modulus);
  }
  value = FromInteger(inverse * numerator(fraction)).real;
  return absl::OkStatus();
}

Scalar Arithmetic::FromInteger(const Integer& n) const {
  if (!is_modular_) return {n};
  Integer residue;
  mpz_mod(Gmp(residue), Gmp(n), Gmp(ring_.modulus));
  return {std::move(residue)};
}

absl::Status Arithmetic::NeedsComplexNumbers(absl::string_view what) const {
  return BadInput(what,
                  " has no value modulo a number; write an element of the "
                  "ring, or drop --mod");
}

absl::StatusOr<Scalar> Arithmetic::Constant(absl::string_view name) const {
  if (IsGenerator(name)) return Scalar{extension_->Generator()};
  const Known constant = ConstantCalled(name);
  if (constant == Known::kNone) {
    return BadInput("expected a number, but found the name ", Quote(name));
  }
  if (is_modular_)
    return NeedsComplexNumbers(absl::StrCat("the constant ", name));
  if (constant == Known::kUnit) return Scalar{0, 1};
  return Scalar{constant == Known::kPi ? Pi() : E()};
}

Scalar Arithmetic::Add(const Scalar& a, const Scalar& b) const {
  if (!is_modular_) {
    return IsZero(a.imag) && IsZero(b.imag) ? Scalar{a.real + b.real} : a + b;
  }
  if (extension_) return {extension_->Add(CodeOf(a), CodeOf(b))};
  if (word_modulus_ == 0) return FromInteger(CodeOf(a) + CodeOf(b));
  const uint64_t room = word_modulus_ - WordOf(a);
  return {WordOf(b) < room ? WordOf(a) + WordOf(b) : WordOf(b) - room};
}

Scalar Arithmetic::Multiply(const Scalar& a, const Scalar& b) const {
  const auto is_one = [](const Scalar& z) {
    const std::optional<Real::Compact> x = z.real.compact();
    return x && x->magnitude == 1 && x->exponent == 0 && !x->negative &&
           IsZero(z.imag);
  };
  if (is_one(b)) return a;
  if (is_one(a)) return b;
  if (!is_modular_) {
    return IsZero(a.imag) && IsZero(b.imag) ? Scalar{a.real * b.real} : a * b;
  }
  if (extension_) return {extension_->Multiply(CodeOf(a), CodeOf(b))};
  if (word_modulus_ == 0) return FromInteger(CodeOf(a) * CodeOf(b));
  return {static_cast<uint64_t>(static_cast<__uint128_t>(WordOf(a)) *
                                WordOf(b) % word_modulus_)};
}

Scalar Arithmetic::Negate(const Scalar& a) const {
  if (!is_modular_) return -a;
  return Multiply(
      a, word_modulus_ != 0 ? Scalar{word_modulus_ - 1} : FromInteger(-1));
}

absl::StatusOr<Scalar> Arithmetic::Invert(const Scalar& a) const {
  if (!is_modular_) {
    if (IsZero(a)) return BadInput("division by zero");
    return mme::Divide(Scalar{1}, a);
  }
  const Integer code = CodeOf(a);
  if (code == 0) {
    return BadInput(
        "the denominator is zero in this ring, so it has no inverse");
  }
  if (code < ring_.modulus) {
    Integer inverse;
    if (mpz_invert(Gmp(inverse), Gmp(code), Gmp(ring_.modulus)))
      return Scalar{inverse};
    return NoInverse(code, ring_.modulus);
  }
  MME_ASSIGN_OR_RETURN(const Scalar inverse,
                       ModularPower(a, extension_->order() - 2));
  if (CodeOf(Multiply(a, inverse)) == 1) return inverse;
  return BadInput(
      "cannot invert the denominator: --mod is not prime, or the "
      "polynomial of --ext is reducible");
}

absl::StatusOr<Scalar> Arithmetic::Divide(const Scalar& a,
                                          const Scalar& b) const {
  if (!is_modular_ && !IsZero(b)) return mme::Divide(a, b);
  MME_ASSIGN_OR_RETURN(const Scalar inverse, Invert(b));
  return Multiply(a, inverse);
}

absl::StatusOr<Scalar> Arithmetic::FromParts(const Scalar& real,
                                             const Scalar& imag) const {
  if (IsZero(imag)) return real;
  if (is_modular_) return NeedsComplexNumbers("a complex number");
  return real + Scalar{-imag.imag, imag.real};
}

absl::StatusOr<Scalar> Arithmetic::Apply(Function function,
                                         const Scalar& a) const {
  if (is_modular_) return NeedsComplexNumbers("this function");
  switch (function) {
    case Function::kSqrt:
      return Sqrt(a);
    case Function::kExp:
      return Exp(a);
    case Function::kLog:
      return Log(a);
    case Function::kSin:
      return Sin(a);
    case Function::kCos:
      return Cos(a);
    case Function::kTan: {
      MME_ASSIGN_OR_RETURN(const Scalar sine, Sin(a));
      MME_ASSIGN_OR_RETURN(const Scalar cosine, Cos(a));
      return Divide(sine, cosine);
    }
    case Function::kAtan:
      break;
  }
  if (!IsZero(a.imag)) return BadInput("the arctangent needs a real number");
  MME_ASSIGN_OR_RETURN(Real angle, Atan(a.real));
  return Scalar{std::move(angle)};
}

absl::StatusOr<Scalar> Arithmetic::Power(const Scalar& base,
                                         const Scalar& exponent) const {
  if (!is_modular_) return Pow(base, exponent);
  if (!exponent.real.is_integer() || !IsZero(exponent.imag)) {
    return NeedsComplexNumbers("a root");
  }
  MME_ASSIGN_OR_RETURN(const Integer n, exponent.real.ToInteger());
  if (n >= 0) return ModularPower(base, n);
  MME_ASSIGN_OR_RETURN(const Scalar inverse, Invert(base));
  return ModularPower(inverse, -n);
}

absl::StatusOr<Scalar> Arithmetic::ModularPower(const Scalar& base,
                                                const Integer& exponent) const {
  if (2 * ring_size().product_work * BitLength(exponent) >
      limits_.expansion_work) {
    return PastLimit("the power passes the limit on work");
  }
  Integer power = CodeOf(base);
  if (extension_) return Scalar{extension_->Power(power, exponent)};
  mpz_powm(Gmp(power), Gmp(power), Gmp(exponent), Gmp(ring_.modulus));
  return Scalar{std::move(power)};
}

void Arithmetic::TakeNotes(absl::string_view name,
                           std::vector<std::string>& notes) {
  const unsigned fresh = warnings_ & ~std::exchange(warned_, warnings_);
  const auto add = [&](Warning warning, absl::string_view text) {
    if ((fresh & warning) != 0)
      notes.push_back(absl::StrCat(name, name.empty() ? "" : ": ", text));
  };
  add(kRoundedFloat,
      "a large number is written as a float. If it was an integer, "
      "saving it may have changed its last digits, and so its residue");
  add(kReducedCode,
      "integers are reduced modulo 2; if they are bytes or other bit patterns, "
      "pass --coded");
}

}  // namespace mme::formats_internal
