#include "numeric/exact/costs.h"

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "base/internal/tuning.h"
#include "base/simd_path.h"
#include "crt/primes.h"

namespace mme::numeric_internal {
namespace {

// A word of a gcd's shorter operand.
constexpr double kGmpGcdWordSeconds = 200e-9;

// One pass through a product tree over so many words, down to `leaf` words.
double TreeSeconds(double words, double leaf) {
  double seconds = 0;
  for (double node = words; node > leaf; node /= 2) {
    seconds += 2 * words / node * ProductSeconds(32 * node, 32 * node);
  }
  return seconds;
}

// The words that one table of CrtBasis converts.
double TableWords(double words) {
  return std::min(words, std::clamp(0x1p20 / words, 32.0, 512.0));
}

}  // namespace

uint64_t TypicalPrime() {
  static const uint64_t prime = WordPrimeSequence().Next();
  return prime;
}

double ProductSeconds(double bits, double other_bits) {
  const double longer = std::max(bits, other_bits) / 64 + 0.5;
  const double shorter = std::max(1.0, std::min(bits, other_bits) / 64 + 0.5);
  // Per word of the longer factor: schoolbook, Toom's methods, transforms.
  const double products =
      shorter < 24 ? shorter
                   : std::min(std::sqrt(24 * shorter), 30 * std::log2(shorter));
  return kGmpCallSeconds + longer * products * kGmpWordProductSeconds;
}

double LowestTermsSeconds(double bits, double radical_bits) {
  radical_bits = std::min(radical_bits, bits);
  const double words = radical_bits / 64 + 0.5;
  return 6 * ProductSeconds(bits, radical_bits) + words * kGmpGcdWordSeconds +
         std::log2(words + 1) * ProductSeconds(radical_bits, radical_bits);
}

double FractionSumSeconds(double bits, double own_bits) {
  return LowestTermsSeconds(bits, own_bits);
}

double ReconstructionSeconds(double bits) {
  return 2 * LowestTermsSeconds(bits, bits);
}

double BasisSeconds(double primes) {
  primes = std::max(primes, 1.0);
  return 4 * TreeSeconds(primes, 1) +
         primes * (40 * kGmpCallSeconds + TableWords(primes) * kResidueSeconds);
}

double ConversionSeconds(double words, SimdPath path) {
  words = std::max(words, 1.0);
  return TableWords(words) * tuning::LimbProductSeconds(path) +
         TreeSeconds(words, TableWords(words)) / words;
}

}  // namespace mme::numeric_internal
