// Arithmetic modulo any number from 1 to 2^64-1, one residue at a time.
//
//   const mme::WordModulus p(1000003);
//   uint64_t x = p.Add(p.Power(3, 100), p.Multiply(a, b));

#ifndef MME_CRT_WORD_MODULUS_H_
#define MME_CRT_WORD_MODULUS_H_

#include <bit>
#include <cstdint>
#include <optional>

namespace mme {

// Arguments called residues must be below the modulus, and results are.
// Division is by a stored reciprocal: Möller and Granlund, "Improved Division
// by Invariant Integers", Algorithm 4.
class WordModulus {
 public:
  using Wide = unsigned __int128;

  // `modulus` must not be 0.
  explicit WordModulus(uint64_t modulus)
      : modulus_(modulus),
        shift_(std::countl_zero(modulus)),
        reciprocal_(static_cast<uint64_t>(~Wide{0} / (modulus << shift_))) {}

  uint64_t value() const { return modulus_; }

  // Any word, or any two.
  uint64_t Reduce(uint64_t n) const { return ReduceShifted(Wide{n} << shift_); }
  uint64_t ReduceWide(Wide n) const {
    return Reduce(Reduce(static_cast<uint64_t>(n >> 64)),
                  static_cast<uint64_t>(n));
  }

  // residue * 2^64 + low.
  uint64_t Reduce(uint64_t residue, uint64_t low) const {
    return ReduceShifted((Wide{residue} << 64 | low) << shift_);
  }

  // These take residues.
  uint64_t Negate(uint64_t a) const { return a == 0 ? 0 : modulus_ - a; }
  uint64_t Add(uint64_t a, uint64_t b) const {
    return Subtract(a, modulus_ - b);
  }
  uint64_t Subtract(uint64_t a, uint64_t b) const {
    return a - b + (modulus_ & -static_cast<uint64_t>(a < b));
  }

  // `a` is a residue; `b` is any word.
  uint64_t Multiply(uint64_t a, uint64_t b) const {
    return ReduceShifted(Wide{a << shift_} * b);
  }

  // Takes a residue, and 0^0 is 1. Costs O(log exponent) products.
  uint64_t Power(uint64_t base, uint64_t exponent) const {
    uint64_t result = modulus_ > 1 ? 1 : 0;
    for (; exponent != 0; exponent >>= 1) {
      if ((exponent & 1) != 0) result = Multiply(result, base);
      if (exponent > 1) base = Multiply(base, base);
    }
    return result;
  }

  // Nothing if the residue shares a factor with the modulus.
  std::optional<uint64_t> Inverse(uint64_t residue) const {
    // Each remainder is +-cofactor * residue, and the signs alternate.
    uint64_t remainder = modulus_;
    uint64_t cofactor = 0;
    uint64_t next_cofactor = 1;
    bool negative = true;
    while (residue != 0) {
      const uint64_t quotient = remainder / residue;
      const uint64_t rest = remainder % residue;
      const uint64_t grown = cofactor + quotient * next_cofactor;
      remainder = residue;
      residue = rest;
      cofactor = next_cofactor;
      next_cofactor = grown;
      negative = !negative;
    }
    if (remainder != 1) return std::nullopt;
    return negative ? Negate(cofactor) : cofactor;
  }

 private:
  // n / 2^shift_ modulo the modulus, where the high word of n is below the
  // shifted modulus.
  uint64_t ReduceShifted(Wide n) const {
    const uint64_t divisor = modulus_ << shift_;
    const Wide estimate =
        Wide{reciprocal_} * static_cast<uint64_t>(n >> 64) + n;
    uint64_t rest = static_cast<uint64_t>(n) -
                    (static_cast<uint64_t>(estimate >> 64) + 1) * divisor;
    rest += divisor &
            -static_cast<uint64_t>(rest > static_cast<uint64_t>(estimate));
    if (rest >= divisor) [[unlikely]] {
      rest -= divisor;
    }
    return rest >> shift_;
  }

  uint64_t modulus_;
  int shift_;            // Brings the modulus's top bit to bit 63.
  uint64_t reciprocal_;  // floor((2^128 - 1) / shifted modulus) - 2^64.
};

}  // namespace mme

#endif  // MME_CRT_WORD_MODULUS_H_
