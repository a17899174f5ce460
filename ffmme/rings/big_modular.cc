#include "ffmme/big_modular.h"

#include <gmp.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/number.h"
#include "ffmme/rings/big_ring.h"
#include "ffmme/rings/powers.h"

namespace mme::base_internal {
namespace {

// `input`, whose numbers are `numbers`, with those reduced.
template <typename Input>
Input Reduced(const BigModular& ring, const Input& input,
              absl::Span<const Integer> numbers) {
  if (std::ranges::all_of(numbers, [&](const Integer& n) {
        return n >= 0 && n < ring.modulus;
      })) {
    return input;
  }
  return input.Map([&](const Integer& n) {
    Integer residue;
    mpz_mod(Gmp(residue), Gmp(n), Gmp(ring.modulus));
    return residue;
  });
}

}  // namespace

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
  return Reduced(ring, polynomial, polynomial.coefficients());
}

absl::StatusOr<PointSet<Integer>> DomainTraits<BigModular>::Normalize(
    const BigModular& ring, const PointSet<Integer>& points) {
  return Reduced(ring, points, points.coordinates());
}

}  // namespace mme::base_internal
