#include "ffmme/modular.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/types/span.h"
#include "crt/word_modulus.h"
#include "ffmme/rings/powers.h"
#include "ffmme/rings/word_ring.h"

namespace mme::base_internal {
namespace {

// `input`, whose numbers are `words`, with those reduced.
template <typename Input>
Input Reduced(Modular ring, const Input& input,
              absl::Span<const uint64_t> words) {
  if (std::ranges::all_of(words,
                          [&](uint64_t n) { return n < ring.modulus; })) {
    return input;
  }
  const WordModulus modulus(ring.modulus);
  return input.Map([&](uint64_t n) { return modulus.Reduce(n); });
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
  return Reduced(ring, polynomial, polynomial.coefficients());
}

absl::StatusOr<PointSet<uint64_t>> DomainTraits<Modular>::Normalize(
    const Modular& ring, const PointSet<uint64_t>& points) {
  return Reduced(ring, points, points.coordinates());
}

}  // namespace mme::base_internal
