// The ring of polynomials modulo one polynomial h, of any degree n >= 1.

#ifndef MME_FFMME_COMPOSE_REMAINDERS_H_
#define MME_FFMME_COMPOSE_REMAINDERS_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "ffmme/poly/series.h"
#include "ffmme/poly/steps/residue_ring.h"
#include "ffmme/poly/transform_worker.h"
#include "ffmme/poly/transformer.h"

namespace mme::ffmme_internal {

// The n coefficients of a remainder, from that of x^(n-1) down.
using Remainder = std::vector<uint64_t>;

// For one thread at a time. ResidueRing wants a degree B that is a power of
// two, so a remainder a stands for a x^(B-n) modulo h x^(B-n): its own terms,
// and then zeros. The other factor of a product is taken as it is.
class RemainderRing {
 public:
  // `h` runs from its constant term up to a unit. The worker must allow
  // transforms of twice ShapeFor(n), and outlive the ring.
  RemainderRing(TransformWorker& worker, Residues h);

  TransformWorker& worker() const { return worker_; }
  size_t degree() const { return degree_; }

  // Takes the coefficients of any polynomial, from the constant term up.
  Remainder Reduce(Residues f);

  Remainder Multiply(Residues a, Residues b);

  // For a positive exponent. Fails only when it is cancelled.
  absl::StatusOr<Remainder> Raise(Residues base, uint64_t exponent);

  // A product by a fixed factor takes half the time.
  FixedFactor Fix(Residues w);
  Remainder Multiply(Residues a, const FixedFactor& w);

 private:
  // `w` as a residue of B terms, in `block_`.
  Residues Aligned(Residues w);

  // The remainder that `block_` stands for.
  Remainder Result() const { return {block_.data(), block_.data() + degree_}; }

  TransformWorker& worker_;
  size_t degree_;
  SeriesDivisor divisor_;
  std::vector<uint64_t> block_;
  Spectrum operand_;
};

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_COMPOSE_REMAINDERS_H_
