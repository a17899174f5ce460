// Bundles of polynomials, and the memory of their transforms.
//
// A bundle is `width` polynomials, with coefficient i of polynomial j at word
// i * width + j. So short polynomials fill the vectors too, and a shift by z is
// an offset of `width` words.

#ifndef MME_FFMME_POLY_SPECTRUM_H_
#define MME_FFMME_POLY_SPECTRUM_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/types/span.h"
#include "base/simd/buffer.h"
#include "base/simd/pages.h"

namespace mme::ffmme_internal {

// Coefficients of a bundle, below the modulus.
using Residues = absl::Span<const uint64_t>;
using MutableResidues = absl::Span<uint64_t>;

inline constexpr size_t kMinTransformWords = 16;

// Polynomials modulo z^size - 1. They take at least kMinTransformWords words.
struct BundleShape {
  size_t size = 0;   // A power of two.
  size_t width = 1;  // A power of two, or a multiple of 8.

  size_t words() const { return size * width; }
};

// The smallest shape that holds `length` coefficients.
BundleShape ShapeFor(size_t length, size_t width = 1);

// A transformed bundle. It keeps its memory from one use to the next.
class Spectrum {
 public:
  const BundleShape& shape() const { return shape_; }

  // Loses the values.
  void Reshape(BundleShape shape, int primes);

  // The values modulo one prime. If the width is a multiple of 8, word
  // i * width + j is polynomial j at root i.
  uint64_t* values(int prime) { return memory_.data() + prime * stride(); }
  const uint64_t* values(int prime) const {
    return memory_.data() + prime * stride();
  }

  // The gap keeps the primes' values in different sets of the cache.
  size_t stride() const { return shape_.words() + 24; }

 private:
  friend class Spectra;

  BundleShape shape_;
  simd::Buffer own_;
  MutableResidues memory_;  // In `own_`, or lent by Spectra.
};

// Many spectra of one shape, in one allocation that is kept from use to use.
class Spectra {
 public:
  // Loses the values.
  void Reshape(size_t count, BundleShape shape, int primes);

  size_t size() const { return spectra_.size(); }
  Spectrum& operator[](size_t i) { return spectra_[i]; }

 private:
  std::vector<Spectrum> spectra_;
  simd::Buffer words_;
};

// Scratch space for one thread. It grows to the largest use.
struct Workspace {
  // Not initialized, and valid until the next call.
  MutableResidues Words(size_t count) {
    if (words.size() < count) words = simd::LargeBuffer(count);
    return {words.data(), count};
  }

  Spectrum a;
  Spectrum b;
  Spectrum c;
  simd::Buffer words;
};

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_POLY_SPECTRUM_H_
