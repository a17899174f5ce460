#include "numeric/reals/patches/roots.h"

#include <gmp.h>

#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "base/internal/context.h"
#include "base/internal/status_macros.h"
#include "base/number.h"
#include "numeric/reals/convert.h"
#include "numeric/reals/patches/kernels/kernels.h"

namespace mme::numeric_internal::patches {
namespace {

// A half-angle step shrinks the errors that it is given and adds a few units. A
// root is a product of fewer than 64 results, so it errs by less than 2^12.
constexpr int64_t kGuardBits = 20;

// The roots in one chunk of the parallel loop: a power of two.
constexpr uint64_t kChunkRoots = 4096;

// Bit j of p stands for the factor exp(pi i / 2^j).
class RootWriter {
 public:
  RootWriter(size_t bits_of_p, size_t limbs, uint64_t* words)
      : limbs_(limbs),
        bits_(FractionBits(limbs) + kGuardBits),
        words_(words),
        factors_(bits_of_p),
        products_(bits_of_p + 1) {
    const Integer one = Integer(1) << bits_;
    products_[0] = {one, 0};
    if (bits_of_p > 0) factors_[0] = {-one, 0};
    if (bits_of_p > 1) factors_[1] = {0, one};
    for (size_t j = 2; j < bits_of_p; ++j) {
      const auto& [cosine, sine] = factors_[j - 1];
      factors_[j].real = (one + cosine) << (bits_ - 1);
      mpz_sqrt(Gmp(factors_[j].real), Gmp(factors_[j].real));
      factors_[j].imag = (sine << (bits_ - 1)) / factors_[j].real;
    }
  }

  // Writes `count` roots, a power of two, from its multiple `first` on. A root
  // takes its factors from the highest bit down, whatever the range.
  void WriteRange(uint64_t first, uint64_t count) {
    size_t depth = 0;
    for (size_t j = factors_.size(); j-- > 0;) {
      if ((first >> j & 1) == 0) continue;
      Multiply(products_[depth], factors_[j], products_[depth + 1]);
      ++depth;
    }
    Write(first, depth, static_cast<size_t>(std::countr_zero(count)));
  }

 private:
  // Writes root(p), which is products_[depth], and the roots whose numbers add
  // lower bits to p.
  void Write(uint64_t p, size_t depth, size_t free_bits) {
    const Complex<Integer>& root = products_[depth];
    WritePart(root.real, 2 * p);
    WritePart(root.imag, 2 * p + 1);
    for (size_t j = 0; j < free_bits; ++j) {
      Multiply(root, factors_[j], products_[depth + 1]);
      Write(p | uint64_t{1} << j, depth + 1, j);
    }
  }

  void WritePart(const Integer& part, size_t place) {
    mpz_tdiv_q_2exp(Gmp(scratch_), Gmp(part), kGuardBits);
    IntegerToLimbs(Gmp(scratch_), {words_ + place * limbs_, limbs_});
  }

  void Multiply(const Complex<Integer>& a, const Complex<Integer>& b,
                Complex<Integer>& out) {
    mpz_mul(Gmp(scratch_), Gmp(a.real), Gmp(b.real));
    mpz_submul(Gmp(scratch_), Gmp(a.imag), Gmp(b.imag));
    mpz_tdiv_q_2exp(Gmp(out.real), Gmp(scratch_), bits_);
    mpz_mul(Gmp(scratch_), Gmp(a.real), Gmp(b.imag));
    mpz_addmul(Gmp(scratch_), Gmp(a.imag), Gmp(b.real));
    mpz_tdiv_q_2exp(Gmp(out.imag), Gmp(scratch_), bits_);
  }

  size_t limbs_;
  int64_t bits_;
  uint64_t* words_;
  std::vector<Complex<Integer>> factors_;
  std::vector<Complex<Integer>> products_;
  Integer scratch_;
};

}  // namespace

absl::StatusOr<Roots> Roots::Create(uint64_t count, size_t limbs,
                                    const base_internal::Context& context) {
  Roots roots(count, limbs);
  if (count == 0) return roots;
  const auto bits_of_p = static_cast<size_t>(std::countr_zero(count));
  MME_RETURN_IF_ERROR(context.Step("auto").ParallelFor(
      count, kChunkRoots, [&](size_t begin, size_t end) {
        RootWriter(bits_of_p, limbs, roots.words_.data())
            .WriteRange(begin, end - begin);
        return absl::OkStatus();
      }));
  return roots;
}

}  // namespace mme::numeric_internal::patches
