#include "numeric/exact/residues.h"

#include <gmp.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/internal/status_macros.h"
#include "base/simd/buffer.h"
#include "crt/basis.h"
#include "crt/primes.h"
#include "crt/word_modulus.h"
#include "numeric/exact/numbers.h"

namespace mme::numeric_internal {
namespace {

using base_internal::Context;

// Numbers are reduced so that their residues fill about this many words.
size_t NumbersPerChunk(size_t primes) { return (4096 / primes + 1) * 16; }

// Montgomery's trick: one inversion serves all the quotients.
void DivideEach(const WordModulus& p, uint64_t* numerators,
                const uint64_t* denominators, size_t count) {
  uint64_t product = 1;
  for (size_t i = 0; i < count; ++i) {
    numerators[i] = p.Multiply(numerators[i], product);
    product = p.Multiply(product, denominators[i]);
  }
  uint64_t inverse = *p.Inverse(product);
  for (size_t i = count; i-- > 0;) {
    numerators[i] = p.Multiply(numerators[i], inverse);
    inverse = p.Multiply(inverse, denominators[i]);
  }
}

absl::Status DropDivisors(absl::Span<const mpz_srcptr> numbers,
                          const Context& context,
                          std::vector<uint64_t>& primes) {
  if (numbers.empty()) return absl::OkStatus();
  MME_ASSIGN_OR_RETURN(const CrtBasis basis,
                       CrtBasis::Create(primes, context.simd()));
  const size_t chunk = std::min(numbers.size(), NumbersPerChunk(primes.size()));
  std::vector<uint64_t> residues(primes.size() * chunk, 1);
  for (size_t begin = 0; begin < numbers.size(); begin += chunk) {
    MME_RETURN_IF_ERROR(context.Poll());
    MME_RETURN_IF_ERROR(basis.ReduceBatch(numbers.subspan(begin, chunk),
                                          absl::MakeSpan(residues), chunk));
    for (size_t i = 0; i < residues.size(); ++i) {
      if (residues[i] == 0) primes[i / chunk] = 0;
    }
  }
  std::erase(primes, 0);
  return absl::OkStatus();
}

}  // namespace

void Fractions::Append(const Numbers& numbers, size_t i) {
  for (size_t part = 0; part < numbers.parts(); ++part) {
    const mpz_srcptr denominator = numbers.denominator(i, part);
    if (!denominators_.empty() || !IsOne(denominator)) {
      denominators_.resize(size(), &kGmpOne);
      denominators_.push_back(denominator);
    }
    numerators_.push_back(numbers.numerator(i, part));
  }
}

void Fractions::AppendAll(const Numbers& numbers) {
  for (size_t i = 0; i < numbers.size(); ++i) Append(numbers, i);
}

void Fractions::ListLongDenominators(std::vector<mpz_srcptr>& list) const {
  for (const mpz_srcptr q : denominators_) {
    if (mpz_size(q) > 1 || mpz_getlimbn(q, 0) >> (kWordPrimeBits - 1) != 0) {
      list.push_back(q);
    }
  }
}

absl::StatusOr<simd::Buffer> Fractions::Reduce(const CrtBasis& basis,
                                               const Context& context) const {
  simd::Buffer residues(basis.size() * size());
  const auto reduce = [&](size_t begin, size_t end) -> absl::Status {
    const size_t count = end - begin;
    MME_RETURN_IF_ERROR(basis.ReduceBatch(
        absl::MakeConstSpan(numerators_).subspan(begin, count),
        {residues.data() + begin, residues.size() - begin}, size()));
    if (denominators_.empty()) return absl::OkStatus();
    simd::Buffer below(basis.size() * count);
    MME_RETURN_IF_ERROR(basis.ReduceBatch(
        absl::MakeConstSpan(denominators_).subspan(begin, count),
        {below.data(), below.size()}, count));
    for (size_t i = 0; i < basis.size(); ++i) {
      DivideEach(basis.modulus(i), &residues[i * size() + begin],
                 &below[i * count], count);
    }
    return absl::OkStatus();
  };
  MME_RETURN_IF_ERROR(
      context.ParallelFor(size(), NumbersPerChunk(basis.size()), reduce));
  return residues;
}

std::vector<uint64_t> Embed(const uint64_t* row, size_t count, size_t parts,
                            const WordModulus& p, uint64_t root) {
  if (parts == 1) return {row, row + count};
  std::vector<uint64_t> image(count);
  for (size_t i = 0; i < count; ++i) {
    image[i] = p.Add(row[2 * i], p.Multiply(root, row[2 * i + 1]));
  }
  return image;
}

void Separate(absl::Span<const uint64_t> u, absl::Span<const uint64_t> w,
              const WordModulus& p, uint64_t root, uint64_t* pairs) {
  const uint64_t half = p.value() / 2 + 1;
  const uint64_t half_root = p.Multiply(half, root);
  for (size_t i = 0; i < u.size(); ++i) {
    pairs[2 * i] = p.Multiply(half, u[i] + w[i]);
    pairs[2 * i + 1] = p.Multiply(half_root, p.Subtract(w[i], u[i]));
  }
}

absl::StatusOr<std::vector<uint64_t>> ChoosePrimes(
    double bits, absl::Span<const mpz_srcptr> avoided,
    absl::FunctionRef<uint64_t()> next, const Context& context) {
  // Whole 256ths of a bit, rounded down, add up without error.
  const auto bits_of = [](uint64_t prime) {
    return std::floor(256 * std::log2(static_cast<double>(prime)) - 0.01) / 256;
  };
  std::vector<uint64_t> primes;
  double reached = 0;
  // Rounds grow, in case a denominator is made of the very next primes.
  for (size_t least = 1; reached <= bits; least *= 2) {
    std::vector<uint64_t> drawn;
    for (double hoped = reached; hoped <= bits || drawn.size() < least;) {
      if (drawn.size() % 4096 == 4095) MME_RETURN_IF_ERROR(context.Poll());
      hoped += bits_of(drawn.emplace_back(next()));
    }
    MME_RETURN_IF_ERROR(DropDivisors(avoided, context, drawn));
    for (size_t i = 0; i < drawn.size() && reached <= bits; ++i) {
      reached += bits_of(primes.emplace_back(drawn[i]));
    }
  }
  return primes;
}

}  // namespace mme::numeric_internal
