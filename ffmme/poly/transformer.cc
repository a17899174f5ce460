#include "ffmme/poly/transformer.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <memory>
#include <utility>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "base/internal/context.h"
#include "base/internal/status_macros.h"
#include "base/simd/buffer.h"
#include "base/simd/dispatch.h"
#include "base/simd/pages.h"
#include "crt/primes.h"
#include "crt/word_modulus.h"
#include "ffmme/poly/transform_kernels.h"

namespace mme::ffmme_internal {
namespace {

using base_internal::Context;
using simd::kLimbBits;
using simd::kLimbMask;

constexpr uint64_t kRadix = uint64_t{1} << kLimbBits;

// The words in one task of a spread loop.
constexpr size_t kRangeWords = size_t{1} << 14;

// Whether the modulus, if it is prime, can be transformed directly.
bool LooksDirect(const TransformNeeds& needs) {
  return std::bit_width(needs.modulus) <= kWordPrimeBits &&
         (needs.modulus - 1) % std::max<size_t>(needs.max_size, 2) == 0;
}

// The word primes whose product passes any coefficient by a factor of 8/7.
int WordPrimesNeeded(const TransformNeeds& needs) {
  const auto largest = static_cast<double>(needs.modulus - 1);
  const double bound = largest * largest * static_cast<double>(needs.max_size) *
                       static_cast<double>(needs.summands);
  return std::ilogb(1.15 * bound) / kWordPrimeBits + 1;
}

// By Newton's iteration, which doubles the three correct bits five times.
uint64_t InverseModuloRadix(uint64_t odd) {
  uint64_t inverse = odd;
  for (int i = 0; i < 5; ++i) inverse *= 2 - odd * inverse;
  return inverse & kLimbMask;
}

// Entry k is R root^(k with its bits reversed), for a root of order `size`.
simd::Buffer RootTable(const TransformKernels& kernels,
                       const TransformPrime& prime, uint64_t root,
                       size_t size) {
  const WordModulus field(prime.value);
  simd::Buffer table = simd::LargeBuffer(size / 2 + kMinTransformWords);
  std::fill_n(table.data() + size / 2, kMinTransformWords, 0);
  table[0] = field.Reduce(kRadix);
  std::vector<uint64_t> steps;
  for (size_t order = size; order >= 4; order /= 2) {
    steps.push_back(field.Multiply(root, kRadix));
    root = field.Multiply(root, root);
  }
  for (size_t done = 1; !steps.empty(); done *= 2, steps.pop_back()) {
    kernels.scale(prime, table.data(), done, steps.back(), table.data() + done);
  }
  return table;
}

CrtWeight WeightOf(uint64_t residue, uint64_t modulus) {
  const WordModulus::Wide shifted = WordModulus::Wide{residue} << kLimbBits;
  return {residue, static_cast<uint64_t>(shifted / modulus),
          static_cast<uint64_t>((shifted % modulus << kLimbBits) / modulus)};
}

// The product of the primes but number `skipped`.
uint64_t Cofactor(const std::vector<uint64_t>& primes, size_t skipped,
                  const WordModulus& ring) {
  uint64_t product = 1;
  for (size_t i = 0; i < primes.size(); ++i) {
    if (i != skipped) product = ring.Multiply(product, primes[i]);
  }
  return product;
}

// Sets the scales for transforms of twice the size.
void HalveScales(Recombination& crt) {
  for (int i = 0; i < crt.count; ++i) {
    crt.scales[i] =
        (crt.scales[i] + crt.scales[i] % 2 * crt.primes[i].value) / 2;
  }
}

// For transforms of size 1, and without the roots.
Recombination RecombinationOf(const std::vector<uint64_t>& primes,
                              const WordModulus& ring) {
  Recombination crt{};
  crt.modulus = ring.value();
  crt.count = static_cast<int>(primes.size());
  crt.wrap = WeightOf(ring.Negate(Cofactor(primes, primes.size(), ring)),
                      ring.value());
  for (size_t i = 0; i < primes.size(); ++i) {
    const WordModulus field(primes[i]);
    crt.primes[i].value = primes[i];
    crt.primes[i].inverse = InverseModuloRadix(primes[i]);
    crt.cofactors[i] = WeightOf(Cofactor(primes, i, ring), ring.value());
    // One R for the scaling itself, and one that products have lost.
    const uint64_t inverse = *field.Inverse(Cofactor(primes, i, field));
    crt.scales[i] = field.Multiply(field.Multiply(inverse, kRadix), kRadix);
  }
  return crt;
}

// Runs body(0), ..., body(count - 1) to the end, whatever the caller cancels.
void RunTasks(int threads, size_t count, absl::FunctionRef<void(size_t)> body) {
  if (threads > 1) {
    if (const auto context = Context::Create({.threads = threads});
        context.ok()) {
      // No task fails or allocates.
      context
          ->ParallelFor(count, 1,
                        [&](size_t task, size_t /*end*/) {
                          body(task);
                          return absl::OkStatus();
                        })
          .IgnoreError();
      return;
    }
  }
  for (size_t task = 0; task < count; ++task) body(task);
}

}  // namespace

int TransformNeeds::Primes() const {
  return LooksDirect(*this) ? 1 : WordPrimesNeeded(*this);
}

double TransformNeeds::TableBytes() const {
  return static_cast<double>(max_size) * Primes() * sizeof(uint64_t);
}

struct Transformer::Tables {
  WordModulus modulus;
  const TransformKernels& kernels;
  bool direct;
  std::vector<simd::Buffer> roots = {};
  // For transforms of size 1, 2, 4, ...
  std::vector<Recombination> recombinations = {};
};

absl::StatusOr<Transformer> Transformer::Create(const TransformNeeds& needs,
                                                const Context& context) {
  const bool direct = LooksDirect(needs) && IsPrime(needs.modulus);
  const int count = direct ? 1 : WordPrimesNeeded(needs);
  if (needs.max_size > kMaxTransformSize || count > kMaxTransformPrimes) {
    return absl::ResourceExhaustedError(
        absl::StrCat("a transform would have ", needs.max_size,
                     " terms, and the limit is ", kMaxTransformSize));
  }
  MME_RETURN_IF_ERROR(context.CheckMemory(
      static_cast<double>(needs.max_size) * count * sizeof(uint64_t),
      "the roots of unity"));

  Tables tables{WordModulus(needs.modulus),
                simd::KernelsFor<TransformKernels>(context.simd()), direct};
  const std::vector<uint64_t> primes =
      direct ? std::vector{needs.modulus} : WordPrimes(count);
  Recombination crt = RecombinationOf(primes, tables.modulus);
  const int levels = std::countr_zero(needs.max_size);
  tables.roots.resize(2 * primes.size());
  const int threads =
      needs.max_size >= kSpreadTransformWords ? context.threads() : 1;
  MME_ASSIGN_OR_RETURN(const Context builders,
                       Context::Create({.threads = threads}));
  MME_RETURN_IF_ERROR(builders.ParallelFor(
      tables.roots.size(), 1, [&](size_t table, size_t /*end*/) {
        const TransformPrime& prime = crt.primes[table / 2];
        uint64_t root = *RootOfUnity(prime.value, levels);
        if (table % 2 == 1) root = *WordModulus(prime.value).Inverse(root);
        tables.roots[table] =
            RootTable(tables.kernels, prime, root, needs.max_size);
        return absl::OkStatus();
      }));
  for (size_t i = 0; i < primes.size(); ++i) {
    crt.primes[i].roots = tables.roots[2 * i].data();
    crt.primes[i].inverse_roots = tables.roots[2 * i + 1].data();
  }
  for (int level = 0; level <= levels; ++level, HalveScales(crt)) {
    tables.recombinations.push_back(crt);
  }
  return Transformer(std::make_shared<const Tables>(std::move(tables)),
                     context.threads());
}

Transformer::Transformer(std::shared_ptr<const Tables> tables, int threads)
    : tables_(std::move(tables)), threads_(threads) {}

Transformer Transformer::Serial() const { return Transformer(tables_, 1); }

const WordModulus& Transformer::modulus() const { return tables_->modulus; }

int Transformer::primes() const { return tables_->recombinations[0].count; }

const TransformPrime& Transformer::prime(int i) const {
  return tables_->recombinations[0].primes[i];
}

bool Transformer::Spreads(size_t words) const {
  return threads_ > 1 && words >= kSpreadTransformWords;
}

void Transformer::ForRanges(
    int primes, size_t count, size_t weight,
    absl::FunctionRef<void(int, size_t, size_t)> body) const {
  if (!Spreads(primes * count * weight)) {
    for (int i = 0; i < primes; ++i) body(i, 0, count);
    return;
  }
  const size_t ranges = (count + kRangeWords - 1) / kRangeWords;
  RunTasks(threads_, primes * ranges, [&](size_t task) {
    const size_t begin = task % ranges * kRangeWords;
    body(static_cast<int>(task / ranges), begin,
         std::min(count, begin + kRangeWords));
  });
}

void Transformer::ForBlocks(
    Spectrum& spectrum, size_t parts,
    absl::FunctionRef<void(int, TransformBlock)> body) const {
  const BundleShape shape = spectrum.shape();
  const size_t words = shape.words() / parts;
  RunTasks(Spreads(primes() * shape.words()) ? threads_ : 1, primes() * parts,
           [&](size_t task) {
             const auto i = static_cast<int>(task / parts);
             const size_t index = task % parts;
             body(i, {spectrum.values(i) + index * words, words, shape.width,
                      index});
           });
}

size_t Transformer::PartsFor(BundleShape shape, size_t parts) const {
  if (!Spreads(primes() * shape.words())) return parts;
  while (parts * primes() < 3 * static_cast<size_t>(threads_) &&
         4 * parts <= shape.size && 4 * parts * kRangeWords <= shape.words()) {
    parts *= 4;
  }
  return parts;
}

void Transformer::TopLevels(decltype(TransformKernels::forward_top) kernel,
                            Spectrum& spectrum, size_t parts) const {
  const BundleShape shape = spectrum.shape();
  const size_t words = shape.words() / parts;
  ForRanges(
      primes(), words / 4, 4 * parts, [&](int i, size_t begin, size_t end) {
        for (size_t index = 0; index < parts; ++index) {
          kernel(
              prime(i),
              {spectrum.values(i) + index * words, words, shape.width, index},
              begin, end);
        }
      });
}

void Transformer::Forward(Residues bundle, BundleShape shape,
                          Spectrum& spectrum) const {
  const TransformKernels& kernels = tables_->kernels;
  spectrum.Reshape(shape, primes());
  // The top levels of a short polynomial would only copy it.
  const size_t length = (bundle.size() + shape.width - 1) / shape.width;
  const size_t copies = shape.size / ShapeFor(length, shape.width).size;
  const auto load = [&](int i, uint64_t* block, size_t begin, size_t end) {
    const size_t filled = std::clamp(bundle.size(), begin, end);
    if (filled > begin) {
      kernels.load(prime(i), &bundle[begin], filled - begin, block + begin);
    }
    std::fill(block + filled, block + end, 0);
  };

  const size_t parts = PartsFor(shape, copies);
  if (parts > copies) {
    const size_t words = shape.words() / copies;
    ForRanges(primes(), words, copies, [&](int i, size_t begin, size_t end) {
      for (size_t copy = 0; copy < copies; ++copy) {
        load(i, spectrum.values(i) + copy * words, begin, end);
      }
    });
    for (size_t n = copies; n < parts; n *= 4) {
      TopLevels(kernels.forward_top, spectrum, n);
    }
  }
  ForBlocks(spectrum, parts, [&](int i, TransformBlock block) {
    if (parts == copies) load(i, block.data, 0, block.words);
    kernels.forward(prime(i), block);
  });
}

void Transformer::Multiply(const Spectrum& a, const Spectrum& b,
                           Spectrum& product) const {
  product.Reshape(b.shape(), primes());
  ForRanges(primes(), b.shape().words(), 1,
            [&](int i, size_t begin, size_t end) {
              tables_->kernels.multiply(prime(i), a.values(i) + begin,
                                        b.values(i) + begin, end - begin,
                                        product.values(i) + begin);
            });
}

void Transformer::MultiplyAdd(const Spectrum& a, const Spectrum& b,
                              Spectrum& product) const {
  ForRanges(primes(), b.shape().words(), 1,
            [&](int i, size_t begin, size_t end) {
              tables_->kernels.multiply_add(prime(i), a.values(i) + begin,
                                            b.values(i) + begin, end - begin,
                                            product.values(i) + begin);
            });
}

void Transformer::Fold(const Spectrum& whole, Spectrum& half) const {
  half.Reshape({whole.shape().size / 2, whole.shape().width}, primes());
  for (int i = 0; i < primes(); ++i) {
    std::copy_n(whole.values(i), half.shape().words(), half.values(i));
  }
}

void Transformer::Inverse(Spectrum& product, size_t first,
                          MutableResidues bundle) const {
  const TransformKernels& kernels = tables_->kernels;
  const BundleShape shape = product.shape();
  const size_t parts = PartsFor(shape, 1);
  ForBlocks(product, parts, [&](int i, TransformBlock block) {
    kernels.inverse(prime(i), block);
  });
  for (size_t n = parts / 4; n > 0; n /= 4) {
    TopLevels(kernels.inverse_top, product, n);
  }

  const Recombination& crt =
      tables_->recombinations[std::countr_zero(shape.size)];
  const uint64_t* from = product.values(0) + first * shape.width;
  ForRanges(1, bundle.size(), primes(), [&](int, size_t begin, size_t end) {
    if (tables_->direct) {
      kernels.scale(prime(0), from + begin, end - begin, crt.scales[0],
                    bundle.data() + begin);
    } else {
      kernels.recombine(crt, from + begin, product.stride(), end - begin,
                        bundle.data() + begin);
    }
  });
}

void Transformer::Add(Residues a, Residues b, MutableResidues result) const {
  tables_->kernels.add(modulus().value(), a.data(), b.data(), result.size(),
                       result.data());
}

void Transformer::Subtract(Residues a, Residues b,
                           MutableResidues result) const {
  tables_->kernels.subtract(modulus().value(), a.data(), b.data(),
                            result.size(), result.data());
}

void Transformer::Negate(MutableResidues a) const {
  static constexpr uint64_t kZeros[256] = {};
  for (size_t i = 0; i < a.size(); i += std::size(kZeros)) {
    Subtract(kZeros, a.subspan(i), a.subspan(i, std::size(kZeros)));
  }
}

}  // namespace mme::ffmme_internal
