// Points that share their x also share one substitution of it, which leaves
// polynomials in the other variables.

#ifndef MME_FFMME_NUSKEN_ZIEGLER_SUBSTITUTION_H_
#define MME_FFMME_NUSKEN_ZIEGLER_SUBSTITUTION_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "absl/status/status.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/internal/method.h"
#include "base/internal/system.h"
#include "base/point_set.h"
#include "ffmme/modular.h"

namespace mme::ffmme_internal {

// Immutable.
class Substitution {
 public:
  // Takes O(K log K) time, and about kBytesPerTerm for each of the K terms.
  Substitution(Modular ring, const base_internal::System<uint64_t>& system,
               size_t x);
  static constexpr double kBytesPerTerm = 48;

  // The system with `value` for x, in one product per term.
  base_internal::System<uint64_t> At(uint64_t value) const;

  // Sets the values at the points of `group`, as Engine::Evaluate does, by the
  // fastest of `methods`.
  absl::Status Evaluate(
      const PointSet<uint64_t>& points, absl::Span<const size_t> group,
      absl::Span<const base_internal::Method<Modular>> methods,
      const base_internal::Context& context, absl::Span<uint64_t> values) const;

 private:
  struct TermImage {
    size_t exponent;  // The place in `exponents_` of the term's power of x.
    size_t term;      // Of the polynomial that is left.
  };

  Modular ring_;
  base_internal::System<uint64_t> system_;
  size_t x_;
  std::vector<uint64_t> exponents_;  // Distinct and rising.
  std::vector<std::vector<TermImage>> images_;
  std::optional<base_internal::System<uint64_t>> rest_;  // For its shape.
};

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_NUSKEN_ZIEGLER_SUBSTITUTION_H_
