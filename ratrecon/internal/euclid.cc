// The half-GCD, with a stopping rule in the manner of Möller, "On Schönhage's
// algorithm and subquadratic integer GCD computation", so that no step is ever
// undone.
//
// Say that a pair has margin s if b >= 2^s and a - b >= 2^s. Let (A, B) be
// 2^p (a, b) plus low parts below 2^p, where a has n bits, and let a run with
// matrix M take (a, b) to a pair of margin s = floor(n/2) + 1. That pair's
// larger number is at least 2^(s+1), so M's entries are below 2^(n-s-1), which
// is at most 2^(s-2). Applying M's inverse to the low parts therefore moves B,
// and A - B, by less than 2^(p+s-1): the run takes (A, B) to a pair of margin
// p + s - 1. That pair is positive and in order, so the run's quotients are the
// true ones of (A, B).

#include "ratrecon/internal/euclid.h"

#include <gmp.h>

#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

#include "base/number.h"

namespace mme::ratrecon_internal {
namespace {

using Wide = unsigned __int128;
constexpr int64_t kWideBits = 128;

// A leap over fewer bits goes faster by double words than by recursion.
constexpr int64_t kRecursionBits = 3000;

// Convergents whose entries fit a word.
struct WordConvergents {
  uint64_t numerator = 1;
  uint64_t denominator = 0;
  uint64_t previous_numerator = 0;
  uint64_t previous_denominator = 1;
  bool odd = false;
};

// floor(n / 2^shift), which must fit.
Wide HighPart(const Integer& n, int64_t shift) {
  const auto limb = [&](int i) -> Wide {
    return mpz_getlimbn(Gmp(n), shift / GMP_NUMB_BITS + i);
  };
  const int offset = shift % GMP_NUMB_BITS;
  const Wide low = (limb(1) << GMP_NUMB_BITS | limb(0)) >> offset;
  return offset == 0 ? low : low | limb(2) << (kWideBits - offset);
}

// Euclid::Leap on double words, for a margin above half of a's length.
WordConvergents LeapWide(Wide a, Wide b, int64_t margin,
                         std::vector<Integer>* quotients) {
  const Wide least = Wide{1} << margin;
  WordConvergents run;
  while (b >= least) {
    const auto quotient = static_cast<uint64_t>(a / b);
    const Wide rest = a - quotient * b;
    if (rest < least || b - rest < least) break;
    a = std::exchange(b, rest);
    run = {quotient * run.numerator + run.previous_numerator,
           quotient * run.denominator + run.previous_denominator, run.numerator,
           run.denominator, !run.odd};
    if (quotients != nullptr) quotients->emplace_back(quotient);
  }
  return run;
}

// Products by a matrix entry of either type.
void Multiply(Integer& out, const Integer& x, const Integer& entry) {
  mpz_mul(Gmp(out), Gmp(x), Gmp(entry));
}
void Multiply(Integer& out, const Integer& x, uint64_t entry) {
  mpz_mul_ui(Gmp(out), Gmp(x), entry);
}
void AddProduct(Integer& out, const Integer& x, const Integer& entry) {
  mpz_addmul(Gmp(out), Gmp(x), Gmp(entry));
}
void AddProduct(Integer& out, const Integer& x, uint64_t entry) {
  mpz_addmul_ui(Gmp(out), Gmp(x), entry);
}

// Multiplies `product` by `run` on the right.
template <typename Run>
void Extend(Convergents& product, const Run& run, Integer& scratch) {
  const auto extend_row = [&](Integer& last, Integer& previous) {
    Multiply(scratch, last, run.numerator);
    AddProduct(scratch, previous, run.denominator);
    Multiply(previous, previous, run.previous_denominator);
    AddProduct(previous, last, run.previous_numerator);
    last.swap(scratch);
  };
  extend_row(product.numerator, product.previous_numerator);
  extend_row(product.denominator, product.previous_denominator);
  product.odd ^= run.odd;
}

// Multiplies the column (a, b) by the inverse of `run`.
template <typename Run>
void ApplyInverse(const Run& run, Integer& a, Integer& b, Integer& scratch) {
  b.backend().negate();
  Multiply(scratch, a, run.previous_denominator);
  AddProduct(scratch, b, run.previous_numerator);
  Multiply(b, b, run.numerator);
  AddProduct(b, a, run.denominator);
  a.swap(scratch);
  (run.odd ? a : b).backend().negate();
}

// Each of the next two takes the steps that the top `bits` bits of the pair
// decide, and returns whether there were any.
bool LeapByWords(Euclid& pair, int64_t bits, Integer& scratch) {
  const int64_t shift = BitLength(pair.a) - bits;
  const WordConvergents run =
      LeapWide(HighPart(pair.a, shift), HighPart(pair.b, shift), bits / 2 + 1,
               pair.quotients);
  if (run.denominator == 0) return false;
  ApplyInverse(run, pair.a, pair.b, scratch);
  if (pair.convergents != nullptr) Extend(*pair.convergents, run, scratch);
  return true;
}

bool LeapByRecursion(Euclid& pair, int64_t bits, Integer& scratch) {
  const int64_t shift = BitLength(pair.a) - bits;
  Convergents run;
  Euclid high{pair.a >> shift, pair.b >> shift, &run, pair.quotients};
  high.Leap(bits / 2 + 1);
  if (run.denominator == 0) return false;
  mpz_tdiv_r_2exp(Gmp(pair.a), Gmp(pair.a), shift);
  mpz_tdiv_r_2exp(Gmp(pair.b), Gmp(pair.b), shift);
  ApplyInverse(run, pair.a, pair.b, scratch);
  pair.a += high.a <<= shift;
  pair.b += high.b <<= shift;
  if (pair.convergents != nullptr) Extend(*pair.convergents, run, scratch);
  return true;
}

// Completes a step, once `a` has been reduced modulo `b`.
void FinishStep(Euclid& pair, Integer quotient) {
  pair.a.swap(pair.b);
  if (pair.convergents != nullptr) pair.convergents->Append(quotient);
  if (pair.quotients != nullptr) pair.quotients->push_back(std::move(quotient));
}

}  // namespace

void Convergents::Append(const Integer& quotient) {
  AddProduct(previous_numerator, numerator, quotient);
  AddProduct(previous_denominator, denominator, quotient);
  numerator.swap(previous_numerator);
  denominator.swap(previous_denominator);
  odd = !odd;
}

void Convergents::Append(const Convergents& run) {
  Integer scratch;
  Extend(*this, run, scratch);
}

void Euclid::Step() {
  Integer quotient;
  mpz_fdiv_qr(Gmp(quotient), Gmp(a), Gmp(a), Gmp(b));
  FinishStep(*this, std::move(quotient));
}

void Euclid::Leap(int64_t margin) {
  // A little over half, so that two recursive calls make a half-GCD.
  const int64_t most_bits = BitLength(a) / 2 + kWideBits;
  Integer scratch;
  while (BitLength(b) > margin) {
    // The steps that the top 2k bits decide keep a margin of length - k.
    const int64_t length = BitLength(a);
    const int64_t bits = std::min({2 * (length - margin), length, most_bits});
    if (bits >= kRecursionBits
            ? LeapByRecursion(*this, bits, scratch)
            : LeapByWords(*this, std::min(bits, kWideBits), scratch)) {
      continue;
    }
    // The next quotient is large, or the margin is near.
    Integer quotient;
    mpz_tdiv_qr(Gmp(quotient), Gmp(scratch), Gmp(a), Gmp(b));
    if (BitLength(scratch) <= margin || BitLength(b - scratch) <= margin) break;
    a.swap(scratch);
    FinishStep(*this, std::move(quotient));
  }
}

Rational CoprimeFraction(Integer numerator, Integer denominator) {
  Rational fraction;
  mpz_swap(mpq_numref(Gmp(fraction)), Gmp(numerator));
  mpz_swap(mpq_denref(Gmp(fraction)), Gmp(denominator));
  return fraction;
}

}  // namespace mme::ratrecon_internal
