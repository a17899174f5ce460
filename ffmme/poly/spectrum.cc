#include "ffmme/poly/spectrum.h"

#include <algorithm>
#include <bit>
#include <cstddef>

#include "base/simd/buffer.h"
#include "base/simd/pages.h"

namespace mme::ffmme_internal {

BundleShape ShapeFor(size_t length, size_t width) {
  const size_t least = (kMinTransformWords + width - 1) / width;
  return {std::bit_ceil(std::max(length, least)), width};
}

void Spectrum::Reshape(BundleShape shape, int primes) {
  shape_ = shape;
  if (memory_.size() >= primes * stride()) return;
  memory_ = {};
  own_ = simd::Buffer();
  own_ = simd::LargeBuffer(primes * stride());
  memory_ = {own_.data(), own_.size()};
}

void Spectra::Reshape(size_t count, BundleShape shape, int primes) {
  spectra_.resize(count);
  for (size_t i = 0; i < count; ++i) {
    spectra_[i].shape_ = shape;
    const size_t each = primes * spectra_[i].stride();
    if (words_.size() < count * each) words_ = simd::LargeBuffer(count * each);
    spectra_[i].memory_ = {words_.data() + i * each, each};
  }
}

}  // namespace mme::ffmme_internal
