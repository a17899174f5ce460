#include "evaluator/internal/convert.h"

#include <gmp.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/types/span.h"
#include "base/complex.h"
#include "base/internal/messages.h"
#include "base/internal/status_macros.h"
#include "base/number.h"
#include "crt/word_modulus.h"
#include "ffmme/ffmme.h"
#include "numeric/numeric.h"
#include "oracles/real.h"

namespace mme::evaluator_internal {
namespace {

constexpr char kAskForAccuracy[] =
    "ask for an accuracy with --bits or --digits";
constexpr char kNoResidue[] = "it has no value in a finite ring";

// Sets `out` to x, or fails with `advice` if x may be irrational.
absl::Status SetFraction(const Real& x, const char* advice, Rational& out) {
  if (!x.is_rational()) {
    MME_RETURN_IF_ERROR(x.status());
    return absl::InvalidArgumentError(
        absl::StrCat("a number is not known to be rational; ", advice));
  }
  MME_ASSIGN_OR_RETURN(out, x.ToRational());
  return absl::OkStatus();
}

absl::Status SetInteger(const Real& x, Integer& out) {
  if (const auto compact = x.compact(); compact && compact->exponent == 0) {
    out = compact->magnitude;
    if (compact->negative) mpz_neg(Gmp(out), Gmp(out));
    return absl::OkStatus();
  }
  MME_ASSIGN_OR_RETURN(out, x.ToInteger());
  return absl::OkStatus();
}

double DigitBytes(const Real& x) {
  if (const std::optional<Real::Compact> compact = x.compact()) {
    const double bits_per_digit = compact->radix == 2 ? 1 : 3.33;
    return std::abs(static_cast<double>(compact->exponent)) * bits_per_digit /
           8;
  }
  return x.is_rational() ? std::abs(x.Log2Bound()) / 8 : 0;
}

// Runs convert(i) for each index, and blames the first that fails.
template <typename Body>
absl::Status ForEachNumber(size_t count, Body convert) {
  for (size_t i = 0; i < count; ++i) {
    if (const absl::Status status = convert(i); !status.ok()) {
      return AtPoint(i, status);
    }
  }
  return absl::OkStatus();
}

// The part of WordModulus that fractions need, for a modulus of any size.
class BigModulus {
 public:
  explicit BigModulus(const Integer& modulus) : modulus_(modulus) {}

  const Integer& value() const { return modulus_; }

  Integer Multiply(const Integer& a, const Integer& b) const {
    return a * b % modulus_;
  }

  std::optional<Integer> Inverse(const Integer& residue) const {
    Integer inverse;
    if (mpz_invert(Gmp(inverse), Gmp(residue), Gmp(modulus_)) == 0) {
      return std::nullopt;
    }
    return inverse;
  }

 private:
  const Integer& modulus_;
};

void SetResidue(mpz_srcptr n, const WordModulus& modulus, uint64_t& out) {
  out = mpz_fdiv_ui(n, modulus.value());
}

void SetResidue(mpz_srcptr n, const BigModulus& modulus, Integer& out) {
  mpz_mod(Gmp(out), n, Gmp(modulus.value()));
}

absl::Status NoInverse(const Real& x) {
  const Integer denominator =
      boost::multiprecision::denominator(*x.ToRational());
  const std::string name = BitLength(denominator) <= 128
                               ? "the denominator " + denominator.str()
                               : "a denominator";
  return absl::InvalidArgumentError(absl::StrCat(
      name, " has no inverse: it shares a factor with the modulus"));
}

// Reduces fractions with one inversion for all their denominators, and four
// products for each: 1/d_k is d_0 ... d_(k-1) times the inverse of d_0 ... d_k.
// `shortcut(x, out)` may return true to say that it has set a residue itself.
template <typename Modulus, typename Residue, typename Shortcut>
absl::Status Reduce(const Modulus& modulus, absl::Span<const Real> numbers,
                    absl::Span<Residue> out, Shortcut shortcut) {
  std::vector<std::pair<size_t, Residue>> denominators;
  Residue product = 1;
  Rational fraction;
  const absl::Status status = ForEachNumber(numbers.size(), [&](size_t i) {
    if (shortcut(numbers[i], out[i])) return absl::OkStatus();
    MME_RETURN_IF_ERROR(SetFraction(numbers[i], kNoResidue, fraction));
    SetResidue(mpq_numref(Gmp(fraction)), modulus, out[i]);
    if (numbers[i].is_integer()) return absl::OkStatus();
    Residue& denominator = denominators.emplace_back(i, 0).second;
    SetResidue(mpq_denref(Gmp(fraction)), modulus, denominator);
    out[i] = modulus.Multiply(out[i], product);
    product = modulus.Multiply(product, denominator);
    return absl::OkStatus();
  });
  if (denominators.empty()) return status;

  std::optional<Residue> inverse = modulus.Inverse(product);
  if (!inverse) {
    const size_t i = std::ranges::find_if(denominators, [&](const auto& entry) {
                       return !modulus.Inverse(entry.second);
                     })->first;
    return AtPoint(i, NoInverse(numbers[i]));
  }
  for (size_t k = denominators.size(); k-- > 0;) {
    const auto& [i, denominator] = denominators[k];
    out[i] = modulus.Multiply(out[i], *inverse);
    *inverse = modulus.Multiply(*inverse, denominator);
  }
  return status;
}

}  // namespace

NumberKind KindOf(absl::Span<const Real> numbers) {
  const auto is_integer = [](const Real& x) { return x.is_integer(); };
  return std::ranges::all_of(numbers, is_integer) ? NumberKind::kInteger
                                                  : NumberKind::kReal;
}

NumberKind KindOf(absl::Span<const Complex<Real>> numbers) {
  NumberKind kind = NumberKind::kInteger;
  for (const Complex<Real>& z : numbers) {
    if (!IsZero(z.imag)) return NumberKind::kComplex;
    if (!z.real.is_integer()) kind = NumberKind::kReal;
  }
  return kind;
}

double ExpandedBytes(absl::Span<const Real> numbers) {
  double bytes = 0;
  for (const Real& x : numbers) bytes += DigitBytes(x);
  return bytes;
}

double ExpandedBytes(absl::Span<const Complex<Real>> numbers) {
  double bytes = 0;
  for (const Complex<Real>& z : numbers) {
    bytes += DigitBytes(z.real) + DigitBytes(z.imag);
  }
  return bytes;
}

absl::Status Convert(const Modular& ring, absl::Span<const Real> numbers,
                     absl::Span<uint64_t> out) {
  const WordModulus modulus(ring.modulus);
  const std::optional<uint64_t> half = modulus.Inverse(modulus.Reduce(2));
  const std::optional<uint64_t> tenth = modulus.Inverse(modulus.Reduce(10));
  return Reduce(modulus, numbers, out, [&](const Real& x, uint64_t& residue) {
    const std::optional<Real::Compact> compact = x.compact();
    if (!compact) return false;
    residue = compact->magnitude < ring.modulus
                  ? compact->magnitude
                  : modulus.Reduce(compact->magnitude);
    if (compact->negative) residue = modulus.Negate(residue);
    const int64_t exponent = compact->exponent;
    if (exponent == 0) return true;
    const std::optional<uint64_t> base =
        exponent > 0 ? modulus.Reduce(compact->radix)
                     : (compact->radix == 2 ? half : tenth);
    if (!base) return false;  // 0.5 has a residue modulo 5, and 0.1 has none.
    residue = modulus.Multiply(
        residue, modulus.Power(*base, std::max(exponent, -exponent)));
    return true;
  });
}

absl::Status Convert(const BigModular& ring, absl::Span<const Real> numbers,
                     absl::Span<Integer> out) {
  const BigModulus modulus(ring.modulus);
  return Reduce(modulus, numbers, out, [&](const Real& x, Integer& residue) {
    if (!x.is_integer() || !SetInteger(x, residue).ok()) return false;
    SetResidue(Gmp(residue), modulus, residue);
    return true;
  });
}

absl::Status Convert(const Extension& field, absl::Span<const Real> numbers,
                     absl::Span<Integer> out) {
  const Integer& order = field.size();
  return ForEachNumber(numbers.size(), [&](size_t i) {
    if (numbers[i].is_integer()) {
      MME_RETURN_IF_ERROR(SetInteger(numbers[i], out[i]));
      if (out[i] >= 0 && out[i] < order) return absl::OkStatus();
    }
    return absl::InvalidArgumentError(
        "a number codes no element of the field: it must be an integer from 0 "
        "to the field's order minus 1");
  });
}

absl::Status Convert(const Integers& /*ring*/, absl::Span<const Real> numbers,
                     absl::Span<Integer> out) {
  return ForEachNumber(
      numbers.size(), [&](size_t i) { return SetInteger(numbers[i], out[i]); });
}

absl::Status Convert(const Rationals& /*field*/, absl::Span<const Real> numbers,
                     absl::Span<Rational> out) {
  return ForEachNumber(numbers.size(), [&](size_t i) {
    return SetFraction(numbers[i], kAskForAccuracy, out[i]);
  });
}

absl::Status Convert(const GaussianRationals& /*field*/,
                     absl::Span<const Complex<Real>> numbers,
                     absl::Span<GaussianRational> out) {
  return ForEachNumber(numbers.size(), [&](size_t i) {
    MME_RETURN_IF_ERROR(
        SetFraction(numbers[i].real, kAskForAccuracy, out[i].real));
    return SetFraction(numbers[i].imag, kAskForAccuracy, out[i].imag);
  });
}

absl::Status CheckReal(absl::Span<const Complex<Real>> numbers) {
  return ForEachNumber(numbers.size(), [&](size_t i) {
    if (IsZero(numbers[i].imag)) return absl::OkStatus();
    return absl::InvalidArgumentError(
        absl::StrCat("a number is not real; ", kNoResidue));
  });
}

}  // namespace mme::evaluator_internal
