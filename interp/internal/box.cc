#include "interp/internal/box.h"

#include <gmp.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/string_view.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/internal/float_mode.h"
#include "base/internal/status_macros.h"
#include "base/number.h"
#include "base/polynomial.h"
#include "crt/primes.h"
#include "crt/word_modulus.h"
#include "interp/internal/alphabet.h"
#include "interp/interpolate.h"

namespace mme::interp_internal {
namespace {

// How many numbers of a value's size are alive while it is read.
constexpr double kWorkingCopies = 12;

// A random coordinate has this many bits more than the degree, so a nonzero
// polynomial vanishes at the point with probability below 2^-24 (Schwartz and
// Zippel). The values are compared modulo a random prime above 2^62. There are
// over 2^56 of those, and under 2^31 divide a difference that fits the memory.
constexpr int kSpareBits = 24;
constexpr uint64_t kLeastCheckPrime = uint64_t{1} << 62;

// By default there are as many checks as this many bits of values pay for.
constexpr double kCheckedBits = 1 << 20;
constexpr double kFewestChecks = 2;
constexpr double kMostChecks = 32;

Alphabet AlphabetOf(const InterpolationBounds& bounds) {
  if (bounds.coefficients.empty()) {
    return Alphabet::Bounded(bounds.max_coefficient, bounds.max_denominator);
  }
  std::vector<Rational> parts;
  for (const auto& [real, imag] : bounds.coefficients) {
    parts.push_back(real);
    parts.push_back(imag);
  }
  return Alphabet::Listed(std::move(parts));
}

double Log2Size(const Rational& q) {
  return Log2(mpq_numref(Gmp(q))) - Log2(mpq_denref(Gmp(q)));
}

// A sum of fractions modulo a prime, which never needs an inverse.
class ResidueSum {
 public:
  explicit ResidueSum(const WordModulus& prime) : prime_(prime) {}

  void Add(const Rational& q, uint64_t factor) {
    const uint64_t top = mpz_fdiv_ui(mpq_numref(Gmp(q)), prime_.value());
    const uint64_t bottom = mpz_fdiv_ui(mpq_denref(Gmp(q)), prime_.value());
    numerator_ =
        prime_.Add(prime_.Multiply(numerator_, bottom),
                   prime_.Multiply(prime_.Multiply(top, factor), denominator_));
    denominator_ = prime_.Multiply(denominator_, bottom);
  }

  bool is_zero() const { return numerator_ == 0; }

 private:
  WordModulus prime_;
  uint64_t numerator_ = 0;
  uint64_t denominator_ = 1;
};

bool AgreeModulo(const WordModulus& prime, const Result& f,
                 absl::Span<const Integer> point,
                 const GaussianRational& value) {
  std::vector<uint64_t> residues;
  for (const Integer& x : point) {
    residues.push_back(mpz_fdiv_ui(Gmp(x), prime.value()));
  }
  ResidueSum real(prime);
  ResidueSum imag(prime);
  const auto add = [&](const GaussianRational& z, uint64_t factor) {
    real.Add(z.real, factor);
    imag.Add(z.imag, factor);
  };
  add(value, prime.Negate(1));
  f.support().ForEachTerm([&](size_t term, Monomial monomial) {
    uint64_t product = 1;
    for (const auto [variable, exponent] : monomial) {
      product =
          prime.Multiply(product, prime.Power(residues[variable], exponent));
    }
    add(f.coefficients()[term], product);
  });
  return real.is_zero() && imag.is_zero();
}

}  // namespace

absl::Status Misfit(absl::string_view symptom) {
  return absl::OutOfRangeError(absl::StrCat(
      symptom, "; either a bound is too small, or the box is no polynomial"));
}

Box::Box(const BlackBox<GaussianRational>& box,
         const InterpolationBounds& bounds,
         const base_internal::Context& context, uint64_t seed, int checks)
    : box_(box),
      bounds_(bounds),
      context_(context),
      alphabet_(AlphabetOf(bounds)),
      random_(seed),
      checks_(checks) {}

double Box::ValueBits(double coordinate_bits) const {
  const auto degree = static_cast<double>(*bounds_.max_degree);
  const double terms =
      bounds_.max_terms ? static_cast<double>(*bounds_.max_terms) : degree;
  return degree * coordinate_bits + std::log2(terms + 1) +
         std::max(Log2Size(alphabet_.size()), 0.0);
}

double Box::DenominatorBits() const {
  // The least common multiple of 1, ..., H is below 3^H (Hanson).
  const double each = Log2(alphabet_.max_denominator());
  if (each == 0) return 0;
  double bits = std::exp2(each) * std::log2(3.0);
  if (bounds_.max_terms) {
    bits = std::min(bits, each * static_cast<double>(*bounds_.max_terms));
  } else if (bounds_.max_degree) {
    bits =
        std::min(bits, each * (static_cast<double>(*bounds_.max_degree) + 1));
  }
  return bits;
}

absl::Status Box::CheckMemory(double value_bits, double point_bits) const {
  const std::string purpose =
      absl::StrFormat("a value of %.3g bits", value_bits);
  MME_RETURN_IF_ERROR(context_.CheckMemory(
      (kWorkingCopies * value_bits + point_bits) / 8, purpose));
  if (std::max(value_bits, point_bits) <= kMaxNumberBits) {
    return absl::OkStatus();
  }
  return absl::ResourceExhaustedError(
      absl::StrCat(purpose, " is past the limit of 2^34 bits for a number"));
}

absl::Status Box::CheckRoom(double coordinate_bits) const {
  return CheckMemory(bounds_.max_degree
                         ? ValueBits(coordinate_bits) + DenominatorBits()
                         : coordinate_bits,
                     coordinate_bits * static_cast<double>(bounds_.variables));
}

absl::StatusOr<GaussianRational> Box::Ask(
    absl::Span<const Integer> point) const {
  double coordinate_bits = 0;
  for (const Integer& x : point) {
    coordinate_bits = std::max(coordinate_bits, Log2(x));
  }
  MME_RETURN_IF_ERROR(context_.Poll());
  MME_RETURN_IF_ERROR(CheckRoom(coordinate_bits));
  MME_ASSIGN_OR_RETURN(
      GaussianRational value,
      base_internal::InCallersFloatMode([&] { return box_(point); }));
  // Half a bit covers the rounding of the logarithms.
  for (const Rational* part : {&value.real, &value.imag}) {
    if (Log2(mpq_denref(Gmp(*part))) > DenominatorBits() + 0.5) {
      return Misfit("a value has a denominator that the bounds do not allow");
    }
    if (bounds_.max_degree &&
        Log2Size(*part) > ValueBits(coordinate_bits) + 0.5) {
      return Misfit(absl::StrCat("a value is too large for degree ",
                                 *bounds_.max_degree,
                                 " and such coefficients"));
    }
    MME_RETURN_IF_ERROR(
        CheckMemory(static_cast<double>(BitLength(mpq_numref(Gmp(*part)))), 0));
  }
  return value;
}

int Box::CheckBits(uint64_t degree) const {
  return std::bit_width(std::max(degree, bounds_.max_degree.value_or(0))) +
         kSpareBits;
}

absl::StatusOr<bool> Box::Verify(const Result& candidate) {
  const uint64_t degree = candidate.support().total_degree();
  // A degree that fits the memory leaves room for these bits in a word.
  const int bits = CheckBits(degree);
  const double value_bits = static_cast<double>(degree + 1) * bits;
  MME_RETURN_IF_ERROR(CheckMemory(value_bits, 0));
  const int checks =
      checks_ != 0 ? checks_
                   : static_cast<int>(std::clamp(kCheckedBits / value_bits,
                                                 kFewestChecks, kMostChecks));
  std::vector<Integer> point(bounds_.variables);
  for (int round = 0; round < checks; ++round) {
    for (Integer& x : point) {
      // Each coordinate takes both signs, which exposes the likes of |x|.
      const bool negative = round % 2 == 0 ? random_() % 2 == 0 : x > 0;
      x = (random_() >> (64 - bits)) + 1;
      if (negative) x = -x;
    }
    MME_ASSIGN_OR_RETURN(const GaussianRational value, Ask(point));
    const WordModulus prime(DrawPrime(kLeastCheckPrime));
    if (!AgreeModulo(prime, candidate, point, value)) return false;
  }
  return true;
}

uint64_t Box::DrawPrime(uint64_t least) {
  while (true) {
    const uint64_t n = least + random_() % (least + 1);
    if (IsPrime(n)) return n;
  }
}

}  // namespace mme::interp_internal
