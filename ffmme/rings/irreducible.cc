#include "ffmme/rings/irreducible.h"

#include <flint/fmpz.h>
#include <flint/fmpz_mod.h>
#include <flint/fmpz_mod_poly.h>
#include <flint/fmpz_mod_poly_factor.h>
#include <flint/fq_nmod.h>
#include <flint/nmod_poly.h>

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "absl/cleanup/cleanup.h"
#include "absl/types/span.h"
#include "base/number.h"

namespace mme::ffmme_internal {
namespace {

// Whether f shares a factor with t^(p^i) - t for a small i. That finds out most
// reducible polynomials at a fraction of the full test's cost.
bool HasSmallFactor(const fmpz_mod_poly_t f, const fmpz_mod_ctx_t field) {
  const auto degree = static_cast<size_t>(fmpz_mod_poly_degree(f, field));
  fmpz_mod_poly_t t, power, common;
  for (auto* g : {t, power, common}) fmpz_mod_poly_init(g, field);
  const absl::Cleanup release = [&] {
    for (auto* g : {t, power, common}) fmpz_mod_poly_clear(g, field);
  };
  fmpz_mod_poly_set_coeff_ui(t, 1, 1, field);
  fmpz_mod_poly_set(power, t, field);
  const size_t last = std::min<size_t>(degree / 2, 2 * std::bit_width(degree));
  for (size_t i = 1; i <= last; ++i) {
    fmpz_mod_poly_powmod_fmpz_binexp(power, power, fmpz_mod_ctx_modulus(field),
                                     f, field);
    fmpz_mod_poly_sub(common, power, t, field);
    fmpz_mod_poly_gcd(common, common, f, field);
    if (fmpz_mod_poly_degree(common, field) != 0) return true;
  }
  return false;
}

// Counts up in the digits below `base`. False once they wrap around.
bool Increment(absl::Span<Integer> digits, const Integer& base) {
  for (Integer& digit : digits) {
    if (++digit < base) return true;
    digit = 0;
  }
  return false;
}

}  // namespace

bool IsIrreducible(const Integer& p, absl::Span<const Integer> polynomial) {
  fmpz_t number;
  fmpz_mod_ctx_t field;
  fmpz_mod_poly_t f;
  fmpz_init(number);
  fmpz_set_mpz(number, Gmp(p));
  fmpz_mod_ctx_init(field, number);
  fmpz_mod_poly_init(f, field);
  const absl::Cleanup release = [&] {
    fmpz_mod_poly_clear(f, field);
    fmpz_mod_ctx_clear(field);
    fmpz_clear(number);
  };
  for (size_t i = polynomial.size(); i-- > 0;) {
    fmpz_set_mpz(number, Gmp(polynomial[i]));
    fmpz_mod_poly_set_coeff_fmpz(f, static_cast<slong>(i), number, field);
  }
  return !HasSmallFactor(f, field) &&
         fmpz_mod_poly_is_irreducible(f, field) != 0;
}

std::optional<std::vector<Integer>> ConwayPolynomial(const Integer& p,
                                                     size_t degree) {
  if (BitLength(p) > 31) return std::nullopt;
  fmpz_t prime;
  fmpz_init_set_ui(prime, static_cast<uint64_t>(p));
  const absl::Cleanup release = [&] { fmpz_clear(prime); };
  fq_nmod_ctx_t field;
  if (_fq_nmod_ctx_init_conway(field, prime, static_cast<slong>(degree), "t") ==
      0) {
    return std::nullopt;
  }
  const nmod_poly_struct* const modulus = fq_nmod_ctx_modulus(field);
  std::vector<Integer> polynomial(modulus->coeffs,
                                  modulus->coeffs + modulus->length);
  fq_nmod_ctx_clear(field);
  return polynomial;
}

std::vector<Integer> FirstIrreducible(const Integer& p, size_t degree) {
  std::vector<Integer> polynomial(degree + 1);
  polynomial[degree] = 1;
  const absl::Span<Integer> tail(polynomial.data(), degree);
  // The base ends at p, where every monic polynomial has its turn.
  for (Integer base = 4;; base *= 2) {
    while (Increment(tail, std::min(base, p))) {
      if (tail[0] != 0 && IsIrreducible(p, polynomial)) return polynomial;
    }
  }
}

}  // namespace mme::ffmme_internal
