// Primes that fit a word: small ones, and those that the vector kernels like.
//
//   mme::PrimesBelow(12);                       // 2, 3, 5, 7, 11
//   mme::IsPrime((uint64_t{1} << 61) - 1);      // true
//   std::vector<uint64_t> basis = mme::WordPrimesFor(/*bits=*/1000);

#ifndef MME_CRT_PRIMES_H_
#define MME_CRT_PRIMES_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

namespace mme {

// Proven for every word. Takes under a microsecond.
bool IsPrime(uint64_t n);

// The primes below `bound` in rising order, in O(bound log log bound) time and
// `bound` bits of memory. Ghosh, Harsha, Herdade, Kumar, Saptharishi, "Fast
// Numerical Multivariate Multipoint Evaluation", Algorithm 1.
std::vector<uint64_t> PrimesBelow(uint32_t bound);

// Word primes lie between 2^49 and 2^50, and are 1 modulo 4.
inline constexpr int kWordPrimeBits = 50;

// Every word prime, in a fixed order: those that are 1 modulo 2^30 from the
// largest down, then the others that are 1 modulo 2^29, and so on. The first
// 30,000 are of the first kind. There are over 10^12, and each takes about a
// microsecond.
class WordPrimeSequence {
 public:
  uint64_t Next();

 private:
  static constexpr uint64_t kFirstStep = uint64_t{1} << 30;

  uint64_t even_part_ = uint64_t{1} << kWordPrimeBits;  // Last candidate - 1.
  uint64_t step_ = kFirstStep;
};

// The first `count` word primes.
std::vector<uint64_t> WordPrimes(size_t count);

// The first word primes, at least one and just enough that their product
// passes 2^bits. `bits` must be finite.
std::vector<uint64_t> WordPrimesFor(double bits);

// A residue of order exactly 2^log_order modulo a prime, always the same one.
// Nothing unless `prime` is prime and 1 modulo 2^log_order.
std::optional<uint64_t> RootOfUnity(uint64_t prime, int log_order);

namespace crt_internal {

// The shortest run 2, 3, 5, ... whose product passes 2^bits, for bits < 2^31.
std::vector<uint64_t> SmallPrimesFor(int64_t bits);

}  // namespace crt_internal
}  // namespace mme

#endif  // MME_CRT_PRIMES_H_
