#include "ffmme/extension.h"

#include <gmp.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/types/span.h"
#include "base/internal/coded_ring.h"
#include "base/internal/guard.h"
#include "base/internal/messages.h"
#include "base/internal/status_macros.h"
#include "base/number.h"
#include "ffmme/rings/irreducible.h"
#include "ffmme/rings/powers.h"
#include "ffmme/rings/quotient_ring.h"

namespace mme {
namespace {

void ReduceInPlace(Integer& n, const Integer& modulus) {
  mpz_mod(Gmp(n), Gmp(n), Gmp(modulus));
}

std::string Describe(const Integer& n) {
  if (BitLength(n) <= 256) return n.str();
  return absl::StrCat("a number of ", BitLength(n), " bits");
}

absl::Status CheckCharacteristic(const Integer& r) {
  if (r >= 2) return absl::OkStatus();
  return absl::InvalidArgumentError(absl::StrCat(
      "the characteristic is ", Describe(r), "; it must be at least 2"));
}

absl::Status CheckDegree(const Integer& r, size_t degree) {
  if (degree == 0) {
    return absl::InvalidArgumentError(absl::StrCat(
        "an extension needs a polynomial of degree 1 or more modulo ",
        Describe(r)));
  }
  if (Log2(r) * static_cast<double>(degree) <= Extension::kMaxElementBits) {
    return absl::OkStatus();
  }
  return absl::ResourceExhaustedError(
      absl::StrCat("an extension of degree ", degree, " passes the limit of ",
                   Extension::kMaxElementBits, " bits for an element"));
}

// The Baillie-PSW test, which is proven below 2^64 and has no known exception,
// and one round of Miller and Rabin's. No value depends on p being prime.
absl::Status CheckField(const Integer& p, size_t degree) {
  MME_RETURN_IF_ERROR(CheckCharacteristic(p));
  MME_RETURN_IF_ERROR(CheckDegree(p, degree));
  if (mpz_probab_prime_p(Gmp(p), 25) != 0) return absl::OkStatus();
  return absl::InvalidArgumentError(
      absl::StrCat("an extension field needs a prime characteristic, but ",
                   Describe(p), " is composite"));
}

// The index of the first number that is no code of the ring, or their count.
size_t FindBadCode(const Extension& ring, absl::Span<const Integer> codes) {
  return std::ranges::find_if(codes,
                              [&](const Integer& code) {
                                return code < 0 || code >= ring.size();
                              }) -
         codes.begin();
}

absl::Status BadCode(const Extension& ring, const Integer& code) {
  return absl::InvalidArgumentError(absl::StrCat(
      Describe(code), " codes no element; codes are at least 0 and below ",
      Describe(ring.characteristic()), "^", ring.degree()));
}

}  // namespace

absl::StatusOr<Extension> Extension::Ring(const Integer& r,
                                          std::vector<Integer> v) {
  return base_internal::Guarded([&]() -> absl::StatusOr<Extension> {
    MME_RETURN_IF_ERROR(CheckCharacteristic(r));
    for (Integer& c : v) ReduceInPlace(c, r);
    while (!v.empty() && v.back() == 0) v.pop_back();
    const size_t degree = v.empty() ? 0 : v.size() - 1;
    MME_RETURN_IF_ERROR(CheckDegree(r, degree));
    Integer inverse;
    if (mpz_invert(Gmp(inverse), Gmp(v.back()), Gmp(r)) == 0) {
      return absl::InvalidArgumentError(absl::StrCat(
          "the leading coefficient of the extension's polynomial, ",
          Describe(v.back()), ", has no inverse modulo ", Describe(r)));
    }
    for (Integer& c : v) ReduceInPlace(c *= inverse, r);
    Integer size;
    mpz_pow_ui(Gmp(size), Gmp(r), degree);
    return Extension(
        std::make_shared<const Data>(Data{r, std::move(v), std::move(size)}));
  });
}

absl::StatusOr<Extension> Extension::Field(const Integer& p,
                                           std::vector<Integer> v) {
  return base_internal::Guarded([&]() -> absl::StatusOr<Extension> {
    MME_RETURN_IF_ERROR(CheckField(p, 1));
    MME_ASSIGN_OR_RETURN(Extension ring, Ring(p, std::move(v)));
    if (ffmme_internal::IsIrreducible(p, ring.modulus())) return ring;
    return absl::InvalidArgumentError(
        absl::StrCat("the extension's polynomial is reducible modulo ",
                     Describe(p), ", so it defines no field"));
  });
}

absl::StatusOr<Extension> Extension::Conway(const Integer& p, size_t degree) {
  return base_internal::Guarded([&]() -> absl::StatusOr<Extension> {
    MME_RETURN_IF_ERROR(CheckField(p, degree));
    if (auto v = ffmme_internal::ConwayPolynomial(p, degree)) {
      return Ring(p, *std::move(v));
    }
    return absl::NotFoundError(absl::StrCat("no Conway polynomial of degree ",
                                            degree, " is known modulo ",
                                            Describe(p)));
  });
}

absl::StatusOr<Extension> Extension::OfDegree(const Integer& p, size_t degree) {
  return base_internal::Guarded([&]() -> absl::StatusOr<Extension> {
    absl::StatusOr<Extension> field = Conway(p, degree);
    if (!absl::IsNotFound(field.status())) return field;
    return Ring(p, ffmme_internal::FirstIrreducible(p, degree));
  });
}

Integer Extension::Encode(absl::Span<const Integer> coefficients) const {
  return base_internal::CodeModulo({coefficients.begin(), coefficients.end()},
                                   characteristic(), modulus());
}

std::vector<Integer> Extension::Decode(const Integer& code) const {
  std::vector<Integer> digits =
      base_internal::DigitsInBase(code, characteristic());
  digits.resize(degree());
  return digits;
}

namespace base_internal {

absl::StatusOr<std::vector<Integer>> DomainTraits<Extension>::Powers(
    const Extension& ring, const Integer& base, uint64_t first, size_t count,
    const Context& context) {
  return ffmme_internal::WithScalarRing(ring, [&]<typename Ring>() {
    return ConsecutivePowers(Ring(ring), base, first, count, context);
  });
}

absl::StatusOr<Polynomial<Integer>> DomainTraits<Extension>::Normalize(
    const Extension& ring, const Polynomial<Integer>& polynomial) {
  const size_t bad = FindBadCode(ring, polynomial.coefficients());
  if (bad == polynomial.terms()) return polynomial;
  return AtPlace(absl::StrCat("term ", bad + 1),
                 BadCode(ring, polynomial.coefficients()[bad]));
}

absl::StatusOr<PointSet<Integer>> DomainTraits<Extension>::Normalize(
    const Extension& ring, const PointSet<Integer>& points) {
  const size_t bad = FindBadCode(ring, points.coordinates());
  if (bad == points.coordinates().size()) return points;
  return AtPoint(points.layout().FirstPointOf(bad),
                 BadCode(ring, points.coordinates()[bad]));
}

}  // namespace base_internal
}  // namespace mme
