// The domains Modular and BigModular.

#include "ffmme/modular.h"

#include <gmp.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/types/span.h"
#include "base/number.h"
#include "crt/word_modulus.h"
#include "ffmme/big_modular.h"
#include "ffmme/rings/big_ring.h"
#include "ffmme/rings/powers.h"
#include "ffmme/rings/word_ring.h"

namespace mme::base_internal {
namespace {

// `input`, whose numbers are `numbers`, with those reduced.
template <typename Number, typename Input>
Input Reduced(const Number& modulus, const Input& input,
              absl::Span<const Number> numbers) {
  if (std::ranges::all_of(
          numbers, [&](const Number& n) { return n >= 0 && n < modulus; })) {
    return input;
  }
  if constexpr (std::is_same_v<Number, uint64_t>) {
    const WordModulus ring(modulus);
    return input.Map([&](uint64_t n) { return ring.Reduce(n); });
  } else {
    return input.Map([&](const Integer& n) {
      Integer residue;
      mpz_mod(Gmp(residue), Gmp(n), Gmp(modulus));
      return residue;
    });
  }
}

}  // namespace

absl::Status DomainTraits<Modular>::Check(const Modular& ring) {
  if (ring.modulus >= 2) return absl::OkStatus();
  return absl::InvalidArgumentError(
      absl::StrCat("the modulus is ", ring.modulus, "; it must be at least 2"));
}

absl::StatusOr<std::vector<uint64_t>> DomainTraits<Modular>::Powers(
    const Modular& ring, uint64_t base, uint64_t first, size_t count,
    const Context& context) {
  return ConsecutivePowers(ffmme_internal::WordRing(ring), base, first, count,
                           context);
}

absl::StatusOr<Polynomial<uint64_t>> DomainTraits<Modular>::Normalize(
    const Modular& ring, const Polynomial<uint64_t>& polynomial) {
  return Reduced(ring.modulus, polynomial, polynomial.coefficients());
}

absl::StatusOr<PointSet<uint64_t>> DomainTraits<Modular>::Normalize(
    const Modular& ring, const PointSet<uint64_t>& points) {
  return Reduced(ring.modulus, points, points.coordinates());
}

absl::Status DomainTraits<BigModular>::Check(const BigModular& ring) {
  if (ring.modulus >= 2) return absl::OkStatus();
  return absl::InvalidArgumentError("the modulus must be at least 2");
}

absl::StatusOr<std::vector<Integer>> DomainTraits<BigModular>::Powers(
    const BigModular& ring, const Integer& base, uint64_t first, size_t count,
    const Context& context) {
  return ConsecutivePowers(ffmme_internal::BigRing(ring), base, first, count,
                           context);
}

absl::StatusOr<Polynomial<Integer>> DomainTraits<BigModular>::Normalize(
    const BigModular& ring, const Polynomial<Integer>& polynomial) {
  return Reduced(ring.modulus, polynomial, polynomial.coefficients());
}

absl::StatusOr<PointSet<Integer>> DomainTraits<BigModular>::Normalize(
    const BigModular& ring, const PointSet<Integer>& points) {
  return Reduced(ring.modulus, points, points.coordinates());
}

}  // namespace mme::base_internal
