// Chinese remaindering between big integers and their residues modulo words,
// for one number or for many on one basis.
//
//   auto basis = mme::CrtBasis::Create(mme::WordPrimesFor(/*bits=*/1001));
//   std::vector<uint64_t> residues = basis->Reduce(n);  // |n| < 2^1000
//   auto same = basis->Reconstruct(residues, mme::CrtRange::kSigned);

#ifndef MME_CRT_BASIS_H_
#define MME_CRT_BASIS_H_

#include <gmp.h>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/number.h"
#include "base/simd_path.h"
#include "crt/word_modulus.h"

namespace mme {

namespace crt_internal {
class ProductTree;
}  // namespace crt_internal

// Which number stands for its class modulo the product M of the moduli.
enum class CrtRange : uint8_t {
  kNonnegative,  // 0 <= n < M
  kSigned,       // -M/2 < n <= M/2
};

// Coprime moduli with their product tree. Building it, and converting one
// number either way, takes time nearly linear in the bits of M. Immutable;
// copies share the tree, and any number of threads may use one at once.
class CrtBasis {
 public:
  // Fails unless there is a modulus, each is at least 2, and no two share a
  // factor. Batches run on the vector path `max_simd`, or the best one below.
  static absl::StatusOr<CrtBasis> Create(absl::Span<const uint64_t> moduli,
                                         SimdPath max_simd = SimdPath::kAvx512);

  size_t size() const;
  const WordModulus& modulus(size_t i) const;
  const Integer& product() const;

  // The residues of an integer of any sign and size.
  std::vector<uint64_t> Reduce(const Integer& n) const;

  // The number in `range` with these residues, which may be any words. Fails
  // unless there is one per modulus.
  absl::StatusOr<Integer> Reconstruct(absl::Span<const uint64_t> residues,
                                      CrtRange range) const;

  // The same for many numbers, where residues[i * stride + j] is number j
  // modulo modulus i. Residues that are read must be below their modulus. Both
  // fail unless `residues` holds that matrix.
  //
  // They run on the calling thread. With moduli below 2^50 they are vectorized
  // across the numbers, and up to 512 moduli cost one product of limbs per
  // modulus and limb. The first call in each direction builds a table.
  absl::Status ReduceBatch(absl::Span<const Integer> numbers,
                           absl::Span<uint64_t> residues, size_t stride) const;
  absl::Status ReconstructBatch(absl::Span<const uint64_t> residues,
                                size_t stride, CrtRange range,
                                absl::Span<Integer> numbers) const;

  // The same for numbers that lie inside others, as numerators do.
  absl::Status ReduceBatch(absl::Span<const mpz_srcptr> numbers,
                           absl::Span<uint64_t> residues, size_t stride) const;
  absl::Status ReconstructBatch(absl::Span<const uint64_t> residues,
                                size_t stride, CrtRange range,
                                absl::Span<const mpz_ptr> numbers) const;

  // At least the peak memory of a basis of that many moduli, with its tables.
  static double Bytes(double moduli);

 private:
  explicit CrtBasis(std::shared_ptr<const crt_internal::ProductTree> tree)
      : tree_(std::move(tree)) {}

  std::shared_ptr<const crt_internal::ProductTree> tree_;
};

}  // namespace mme

#endif  // MME_CRT_BASIS_H_
