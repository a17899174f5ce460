#include "ffmme/powers/packed_ring.h"

#include <gmp.h>

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "absl/types/span.h"
#include "base/internal/tuning.h"
#include "base/number.h"
#include "ffmme/rings/big_ring.h"
#include "ffmme/rings/quotient_ring.h"
#include "ffmme/rings/radix.h"

namespace mme::ffmme_internal {
namespace {

static_assert(std::endian::native == std::endian::little,
              "slots are runs of bytes within GMP's words");

absl::Span<const char> BytesOf(const Integer& n) {
  return {reinterpret_cast<const char*>(DigitsOf(n).data()),
          static_cast<size_t>(BitLength(n) + 7) / 8};
}

// Sets `n` to `size` bytes, which fill(bytes) finds as zeros.
template <typename Fill>
void SetBytes(Integer& n, size_t size, Fill fill) {
  const auto words = static_cast<mp_size_t>(size / sizeof(uint64_t) + 1);
  uint64_t* const digits = mpz_limbs_write(Gmp(n), words);
  std::fill_n(digits, words, 0);
  fill(reinterpret_cast<char*>(digits));
  mpz_limbs_finish(Gmp(n), words);
}

}  // namespace

// A slot sums up to summands * degree products of two residues.
PackedRing::PackedRing(const Integer& characteristic, size_t degree,
                       size_t summands)
    : characteristic_(characteristic),
      degree_(degree),
      slot_bytes_((2 * BitLength(Integer(characteristic - 1)) +
                   std::bit_width(summands) + std::bit_width(degree - 1) + 7) /
                  8) {}

template <typename Ring>
void PackedRing::UseScalars(Ring ring) {
  product_seconds_ = ring.product_seconds() + 4 * tuning::kIntegerSeconds;
  multiply_add_ = [scalars = std::move(ring)](Integer& a, const Integer& b,
                                              const Integer& c) mutable {
    typename Ring::Element result = scalars.Decode(a);
    scalars.Multiply(result, scalars.Decode(b));
    if (c != 0) scalars.Add(result, scalars.Decode(c));
    a = scalars.Encode(result);
  };
}

PackedRing::PackedRing(const BigModular& ring, size_t summands)
    : PackedRing(ring.modulus, 1, summands) {
  UseScalars(BigRing(ring));
}

PackedRing::PackedRing(const Extension& ring, size_t summands)
    : PackedRing(ring.characteristic(), ring.degree(), summands) {
  std::vector<Integer> top(degree_ + 1);
  top.back() = 1;
  wrapped_ = ring.Encode(top);
  WithScalarRing(ring, [&]<typename Ring>() { UseScalars(Ring(ring)); });
}

double PackedRing::packing_seconds() const {
  return product_seconds_ +
         static_cast<double>(3 * degree_) * 4 * tuning::kIntegerSeconds;
}

Integer PackedRing::Pack(Series f) const {
  std::vector<Integer> digits(degree_);
  Integer packed;
  SetBytes(packed, f.size() * packed_bytes(), [&](char* bytes) {
    for (size_t i = 0; i < f.size(); ++i) {
      if (degree_ > 1) SplitCode(f[i], characteristic_, absl::MakeSpan(digits));
      for (size_t j = 0; j < degree_; ++j) {
        std::ranges::copy(BytesOf(degree_ > 1 ? digits[j] : f[i]),
                          bytes + i * packed_bytes() + j * slot_bytes_);
      }
    }
  });
  return packed;
}

std::vector<Integer> PackedRing::Unpack(const Integer& packed, size_t first,
                                        size_t count) const {
  const absl::Span<const char> all = BytesOf(packed);
  std::vector<Integer> coefficients(count);
  std::vector<Integer> digits(2 * degree_ - 1);
  Integer low;
  size_t offset = first * packed_bytes();
  for (Integer& coefficient : coefficients) {
    for (Integer& digit : digits) {
      const auto slot = all.subspan(std::min(offset, all.size()), slot_bytes_);
      SetBytes(digit, slot.size(),
               [&](char* bytes) { std::ranges::copy(slot, bytes); });
      digit %= characteristic_;
      offset += slot_bytes_;
    }
    if (degree_ == 1) {
      coefficient = digits[0];
      continue;
    }
    const absl::Span<const Integer> product = digits;
    JoinCode(product.first(degree_), characteristic_, low);
    JoinCode(product.subspan(degree_), characteristic_, coefficient);
    multiply_add_(coefficient, wrapped_, low);
  }
  return coefficients;
}

}  // namespace mme::ffmme_internal
