// The vector kernels under Transformer. R is 2^52, and q a transform prime.
//
// A transform splits blocks in halves. Block k holds a polynomial modulo
// z^n - roots[k]^2; its halves become blocks 2k and 2k + 1, modulo
// z^(n/2) - roots[k] and z^(n/2) + roots[k]. The whole input is block 0.

#ifndef MME_FFMME_POLY_TRANSFORM_KERNELS_H_
#define MME_FFMME_POLY_TRANSFORM_KERNELS_H_

#include <cstddef>
#include <cstdint>

namespace mme::ffmme_internal {

inline constexpr int kMaxTransformPrimes = 4;

struct TransformPrime {
  uint64_t value;    // Odd and below 2^50.
  uint64_t inverse;  // Modulo R.
  // Times R and below q. A vector may be read from any entry.
  const uint64_t* roots;
  const uint64_t* inverse_roots;
};

// A residue w modulo p, with w / p rounded down to two limbs.
struct CrtWeight {
  uint64_t value;
  uint64_t ratio_high;
  uint64_t ratio_low;
};

// Takes residues r_i to the integer X that has them, modulo p. With M the
// product of the primes and y_i = r_i scales[i] / R modulo q_i,
//
//   X = sum of y_i M / q_i, less a small multiple of M.
struct Recombination {
  uint64_t modulus;
  int count;
  TransformPrime primes[kMaxTransformPrimes];
  uint64_t scales[kMaxTransformPrimes];
  CrtWeight cofactors[kMaxTransformPrimes];  // M / q_i.
  CrtWeight wrap;                            // -M.
};

// Block `index` of a transform: `words` words, `width` to a coefficient.
struct TransformBlock {
  uint64_t* data;
  size_t words;
  size_t width;
  size_t index;
};

// Values are below 4q on the way forward, and below 2q on the way back.
struct TransformKernels {
  // to[i] = from[i] factor / R, below q.
  void (*scale)(const TransformPrime&, const uint64_t* from, size_t count,
                uint64_t factor, uint64_t* to);

  // Words to values. Those from 2^50 up need q > 2^50 - 2^37.
  void (*load)(const TransformPrime&, const uint64_t* from, size_t count,
               uint64_t* to);

  // All the levels of a block of at least 16 words. Going back doubles the
  // values at each level.
  void (*forward)(const TransformPrime&, TransformBlock);
  void (*inverse)(const TransformPrime&, TransformBlock);

  // Its two top levels, on the words from `begin` to `end` of each quarter.
  void (*forward_top)(const TransformPrime&, TransformBlock, size_t begin,
                      size_t end);
  void (*inverse_top)(const TransformPrime&, TransformBlock, size_t begin,
                      size_t end);

  // Sets to[i], or adds to it, a[i] b[i] / R. Whole vectors only.
  void (*multiply)(const TransformPrime&, const uint64_t* a, const uint64_t* b,
                   size_t count, uint64_t* to);
  void (*multiply_add)(const TransformPrime&, const uint64_t* a,
                       const uint64_t* b, size_t count, uint64_t* to);

  // Residue i of number j is from[i * stride + j]. Needs X < 7 M / 8, and
  // primes above 2^50 - 2^37.
  void (*recombine)(const Recombination&, const uint64_t* from, size_t stride,
                    size_t count, uint64_t* to);

  // On residues of any modulus.
  void (*add)(uint64_t modulus, const uint64_t* a, const uint64_t* b,
              size_t count, uint64_t* to);
  void (*subtract)(uint64_t modulus, const uint64_t* a, const uint64_t* b,
                   size_t count, uint64_t* to);
};

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_POLY_TRANSFORM_KERNELS_H_
