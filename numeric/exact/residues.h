// Fractions modulo primes, and the choice of primes that allows it.

#ifndef MME_NUMERIC_EXACT_RESIDUES_H_
#define MME_NUMERIC_EXACT_RESIDUES_H_

#include <gmp.h>

#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/simd/buffer.h"
#include "crt/basis.h"
#include "crt/word_modulus.h"
#include "numeric/exact/numbers.h"

namespace mme::numeric_internal {

// The parts of some numbers, one after another.
class Fractions {
 public:
  void Append(const Numbers& numbers, size_t i);
  void AppendAll(const Numbers& numbers);

  size_t size() const { return numerators_.size(); }

  // Adds the denominators that a word prime might divide.
  void ListLongDenominators(std::vector<mpz_srcptr>& list) const;

  // Word i * size() + j is fraction j modulo prime i. No prime of the basis may
  // divide a denominator. A fraction costs four products per prime.
  absl::StatusOr<simd::Buffer> Reduce(
      const CrtBasis& basis, const base_internal::Context& context) const;

 private:
  std::vector<mpz_srcptr> numerators_;
  std::vector<mpz_srcptr> denominators_;  // Empty while all are 1.
};

// The first `count` numbers of a row of residues, with i sent to `root`.
std::vector<uint64_t> Embed(const uint64_t* row, size_t count, size_t parts,
                            const WordModulus& p, uint64_t root);

// From u = x + root y and w = x - root y, where root^2 = -1, to the pairs x, y.
void Separate(absl::Span<const uint64_t> u, absl::Span<const uint64_t> w,
              const WordModulus& p, uint64_t root, uint64_t* pairs);

// The first primes from `next`, which gives distinct word primes, that divide
// none of `avoided` and whose product passes 2^bits.
absl::StatusOr<std::vector<uint64_t>> ChoosePrimes(
    double bits, absl::Span<const mpz_srcptr> avoided,
    absl::FunctionRef<uint64_t()> next, const base_internal::Context& context);

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_EXACT_RESIDUES_H_
