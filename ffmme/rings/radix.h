// The codes of an Extension as digits in base p, for p a word or any number.

#ifndef MME_FFMME_RINGS_RADIX_H_
#define MME_FFMME_RINGS_RADIX_H_

#include <gmp.h>

#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/container/inlined_vector.h"
#include "absl/types/span.h"
#include "base/number.h"

namespace mme::ffmme_internal {

using WordDigits = absl::InlinedVector<uint64_t, 32>;

// Digits that are known to fit a Word, as those.
template <typename Word = uint64_t>
std::vector<Word> AsWords(absl::Span<const Integer> digits) {
  std::vector<Word> words;
  words.reserve(digits.size());
  for (const Integer& digit : digits) words.push_back(static_cast<Word>(digit));
  return words;
}

// Sets the digits, the lowest first, of a code that they can hold.
inline void SplitCode(const Integer& code, uint64_t base,
                      absl::Span<uint64_t> digits) {
  WordDigits rest(DigitsOf(code).begin(), DigitsOf(code).end());
  for (uint64_t& digit : digits) {
    if (rest.size() > 1) {
      digit = mpn_divrem_1(rest.data(), 0, rest.data(),
                           static_cast<mp_size_t>(rest.size()), base);
      if (rest.back() == 0) rest.pop_back();
    } else if (rest.empty()) {
      digit = 0;
    } else {
      digit = rest[0] % base;
      rest[0] /= base;
    }
  }
}

inline void SplitCode(Integer code, const Integer& base,
                      absl::Span<Integer> digits) {
  for (Integer& digit : digits) {
    mpz_tdiv_qr(Gmp(code), Gmp(digit), Gmp(code), Gmp(base));
  }
}

// The inverse.
inline void JoinCode(absl::Span<const uint64_t> digits, uint64_t base,
                     Integer& code) {
  uint64_t* const words =
      mpz_limbs_write(Gmp(code), static_cast<mp_size_t>(digits.size()));
  mp_size_t size = 0;
  for (size_t i = digits.size(); i-- > 0;) {
    uint64_t carry = digits[i];
    for (mp_size_t w = 0; w < size; ++w) {
      const auto sum = static_cast<unsigned __int128>(words[w]) * base + carry;
      words[w] = static_cast<uint64_t>(sum);
      carry = static_cast<uint64_t>(sum >> 64);
    }
    if (carry != 0) words[size++] = carry;
  }
  mpz_limbs_finish(Gmp(code), size);
}

inline void JoinCode(absl::Span<const Integer> digits, const Integer& base,
                     Integer& code) {
  code = 0;
  for (size_t i = digits.size(); i-- > 0;) {
    code *= base;
    code += digits[i];
  }
}

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_RINGS_RADIX_H_
