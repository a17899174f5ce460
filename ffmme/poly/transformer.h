// Cyclic convolutions modulo any word, by number-theoretic transforms. For
// plain products of polynomials, see polynomial_ring.h.
//
//   Spectrum a, b;
//   transformer.Forward(f, {.size = 64}, a);
//   transformer.Forward(g, {.size = 64}, b);
//   transformer.Multiply(a, b, a);
//   transformer.Inverse(a, 0, product);  // f g modulo z^64 - 1.
//
// A modulus with enough roots of unity is transformed directly. Otherwise the
// convolution is taken over the integers, modulo one to four word primes.
//
// Every call works on a bundle of polynomials: see spectrum.h.

#ifndef MME_FFMME_POLY_TRANSFORMER_H_
#define MME_FFMME_POLY_TRANSFORMER_H_

#include <cstddef>
#include <cstdint>
#include <memory>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "base/internal/context.h"
#include "crt/word_modulus.h"
#include "ffmme/poly/spectrum.h"  // IWYU pragma: export
#include "ffmme/poly/transform_kernels.h"

namespace mme::ffmme_internal {

// A step of a transform is spread over threads from this many words.
inline constexpr size_t kSpreadTransformWords = size_t{1} << 18;

inline constexpr size_t kMaxTransformSize = size_t{1} << 30;

// What a Transformer must be able to do.
struct TransformNeeds {
  uint64_t modulus = 0;  // At least 2.
  size_t max_size = 0;   // A power of two.
  // How many spectra of products may be summed.
  size_t summands = 2;

  // The primes that this takes; more, if the modulus only looks like a prime
  // with enough roots of unity.
  int Primes() const;

  // The memory of the tables of roots.
  double TableBytes() const;
};

// Immutable; copies share the tables, and any number of threads may use one.
// Large calls run on the context's threads. They cannot be cancelled, so
// callers poll between them.
class Transformer {
 public:
  // Fails if the size passes kMaxTransformSize or the tables the memory budget.
  // Takes time linear in the size.
  static absl::StatusOr<Transformer> Create(
      const TransformNeeds& needs, const base_internal::Context& context);

  // The same, for calls that are already spread over the threads.
  Transformer Serial() const;

  const WordModulus& modulus() const;

  // The transform primes: the modulus itself, or word primes.
  int primes() const;
  const TransformPrime& prime(int i) const;

  // Transforms at most shape.words() coefficients; the rest are zero.
  void Forward(Residues bundle, BundleShape shape, Spectrum& spectrum) const;

  // Sets `product`, or adds to it, a b in the shape of b. Both come from
  // Forward, and `a` may have a larger size. `product` may be one of that
  // shape. A product's values are a b / 2^52, below twice the prime.
  void Multiply(const Spectrum& a, const Spectrum& b, Spectrum& product) const;
  void MultiplyAdd(const Spectrum& a, const Spectrum& b,
                   Spectrum& product) const;

  // Sets `half` to the same modulo z^(size / 2) - 1.
  void Fold(const Spectrum& whole, Spectrum& half) const;

  // Fills `bundle` with the coefficients of a product from number `first` on.
  // This spoils the product.
  void Inverse(Spectrum& product, size_t first, MutableResidues bundle) const;

  // Word by word, over the length of `result`, which may be an operand.
  void Add(Residues a, Residues b, MutableResidues result) const;
  void Subtract(Residues a, Residues b, MutableResidues result) const;
  void Negate(MutableResidues a) const;

 private:
  struct Tables;

  Transformer(std::shared_ptr<const Tables> tables, int threads);

  // Whether work on so many words is spread over threads.
  bool Spreads(size_t words) const;

  // Runs body(prime, begin, end) over [0, count), in ranges of whole vectors,
  // for each of the first `primes` primes. An item stands for `weight` words.
  void ForRanges(int primes, size_t count, size_t weight,
                 absl::FunctionRef<void(int, size_t, size_t)> body) const;

  // Runs body(prime, block) on each of the `parts` equal blocks of a spectrum.
  void ForBlocks(Spectrum& spectrum, size_t parts,
                 absl::FunctionRef<void(int, TransformBlock)> body) const;

  // How many blocks, from `parts` up by factors of 4, keep the threads busy.
  size_t PartsFor(BundleShape shape, size_t parts) const;

  // Runs forward_top or inverse_top on each of `parts` blocks.
  void TopLevels(decltype(TransformKernels::forward_top) kernel,
                 Spectrum& spectrum, size_t parts) const;

  std::shared_ptr<const Tables> tables_;
  int threads_;
};

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_POLY_TRANSFORMER_H_
