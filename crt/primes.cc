#include "crt/primes.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "base/internal/float_mode.h"
#include "crt/word_modulus.h"

namespace mme {
namespace {

// Whether the odd n > 2 is a strong probable prime to all `bases`. They advance
// together, so that their products overlap in the processor.
template <size_t kCount>
bool PassesMillerRabin(uint64_t n, std::array<uint64_t, kCount> bases) {
  const WordModulus modulus(n);
  const int twos = std::countr_zero(n - 1);
  const uint64_t odd = (n - 1) >> twos;
  for (uint64_t& base : bases) base = std::max<uint64_t>(base % n, 1);
  std::array<uint64_t, kCount> powers = bases;
  for (int bit = std::bit_width(odd) - 1; bit-- > 0;) {
    for (uint64_t& power : powers) power = modulus.Multiply(power, power);
    if ((odd >> bit & 1) == 0) continue;
    for (size_t i = 0; i < kCount; ++i) {
      powers[i] = modulus.Multiply(powers[i], bases[i]);
    }
  }
  // Each power must be 1, or reach -1 in fewer than `twos` squarings.
  std::array<bool, kCount> passed{};
  for (int step = 0; step < twos; ++step) {
    for (size_t i = 0; i < kCount; ++i) {
      passed[i] |= powers[i] == n - 1 || (step == 0 && powers[i] == 1);
      powers[i] = modulus.Multiply(powers[i], powers[i]);
    }
  }
  return std::ranges::count(passed, false) == 0;
}

// With constant divisors, each test is one multiplication.
template <uint64_t... kDivisors>
std::optional<bool> PrimeByTrialDivision(uint64_t n) {
  if (((n % kDivisors != 0) && ...)) return std::nullopt;
  return ((n == kDivisors) || ...);
}

// Never above log2 of the prime, with room for the rounding of a long sum.
double BitsAtLeast(uint64_t prime) {
  return std::log2(static_cast<double>(prime)) - 0x1p-16;
}

}  // namespace

bool IsPrime(uint64_t n) {
  if (n < 2) return false;
  if (const auto prime = PrimeByTrialDivision<2, 3, 5, 7, 11, 13, 17, 19, 23,
                                              29, 31, 37, 41, 43, 47, 53>(n)) {
    return *prime;
  }
  // No composite below 2^64 passes these seven bases, found by Jim Sinclair.
  return PassesMillerRabin<1>(n, {2}) &&
         PassesMillerRabin<6>(n,
                              {325, 9375, 28178, 450775, 9780504, 1795265022});
}

std::vector<uint64_t> PrimesBelow(uint32_t bound) {
  std::vector<uint64_t> primes;
  std::vector<bool> composite(bound);
  for (uint64_t i = 2; i < bound; ++i) {
    if (composite[i]) continue;
    primes.push_back(i);
    for (uint64_t j = i * i; j < bound; j += i) composite[j] = true;
  }
  return primes;
}

std::vector<uint64_t> crt_internal::SmallPrimesFor(int64_t bits) {
  // From x = 41 on, the primes up to x multiply to more than 2^x.
  std::vector<uint64_t> primes =
      PrimesBelow(static_cast<uint32_t>(std::max<int64_t>(bits, 41) + 1));
  // The product so far is at least fraction * 2^exponent, and passes it unless
  // it is 2: so a fraction of 1/2 counts as not past the power of two.
  double fraction = 0.5;
  int64_t exponent = 1;
  size_t count = 0;
  while (count == 0 || exponent - (fraction == 0.5 ? 2 : 1) < bits) {
    int shift = 0;
    const double product = fraction * static_cast<double>(primes[count++]);
    fraction =
        std::frexp(count == 1 ? product : std::nextafter(product, 0), &shift);
    exponent += shift;
  }
  primes.resize(count);
  return primes;
}

uint64_t WordPrimeSequence::Next() {
  constexpr uint64_t kTop = uint64_t{1} << kWordPrimeBits;
  do {
    // After the first pass, the even multiples of the step have been tried.

    even_part_ -= step_ == kFirstStep ? step_ : 2 * step_;
    if (even_part_ < kTop / 2) {
      step_ /= 2;
      even_part_ = kTop - step_;
    }
  } while (!IsPrime(even_part_ + 1));
  return even_part_ + 1;
}

std::vector<uint64_t> WordPrimes(size_t count) {
  WordPrimeSequence sequence;
  std::vector<uint64_t> primes(count);
  for (uint64_t& prime : primes) prime = sequence.Next();
  return primes;
}

std::vector<uint64_t> WordPrimesFor(double bits) {
  return base_internal::InDefaultFloatMode([&] {
    WordPrimeSequence sequence;
    std::vector<uint64_t> primes;
    do {
      primes.push_back(sequence.Next());
      bits -= BitsAtLeast(primes.back());
    } while (bits >= 0);
    return primes;
  });
}

std::optional<uint64_t> RootOfUnity(uint64_t prime, int log_order) {
  if (!IsPrime(prime) || log_order < 0 ||
      log_order > std::countr_zero(prime - 1)) {
    return std::nullopt;
  }
  if (log_order == 0) return 1;
  const WordModulus modulus(prime);
  uint64_t nonsquare = 2;
  while (modulus.Power(nonsquare, (prime - 1) / 2) == 1) ++nonsquare;
  return modulus.Power(nonsquare, (prime - 1) >> log_order);
}

}  // namespace mme
