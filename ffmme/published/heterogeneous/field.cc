#include "ffmme/published/heterogeneous/field.h"

#include <gmp.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/types/span.h"
#include "base/number.h"
#include "ffmme/rings/word_ring.h"

namespace mme::ffmme_internal::plane {
namespace {

// Up to this many words in the shorter operand, dot products beat transforms.
constexpr size_t kSchoolbookWords = 96;

// The residues of 1, z, ..., z^(2 k - 2) modulo a monic v of degree k.
std::vector<Elements> ReducedPowers(absl::Span<const uint64_t> v,
                                    const WordModulus& prime) {
  const size_t k = v.size() - 1;
  std::vector<Elements> powers(2 * k - 1, Elements(k));
  powers[0][0] = 1;
  for (size_t e = 1; e < powers.size(); ++e) {
    const Elements& lower = powers[e - 1];
    for (size_t i = 0; i < k; ++i) {
      powers[e][i] = prime.Subtract(i == 0 ? 0 : lower[i - 1],
                                    prime.Multiply(lower[k - 1], v[i]));
    }
  }
  return powers;
}

Elements MultiplyWords(const PolynomialRing& ring, const Elements& a,
                       Elements b) {
  if (std::min(a.size(), b.size()) > kSchoolbookWords) {
    return ring.Multiply(a, b);
  }
  const WordRing words(ring.modulus());
  std::ranges::reverse(b);
  Elements product(a.size() + b.size() - 1);
  for (size_t k = 0; k < product.size(); ++k) {
    const size_t first = k < b.size() ? 0 : k - b.size() + 1;
    words.AddDotProduct(product[k], &a[first], &b[b.size() - 1 + first - k],
                        std::min(k + 1, a.size()) - first);
  }
  return product;
}

}  // namespace

Field::Field(uint64_t p, absl::Span<const uint64_t> v,
             absl::Span<const uint64_t> w)
    : prime_(p) {
  const std::vector<Elements> t_powers = ReducedPowers(v, prime_);
  const std::vector<Elements> s_powers = ReducedPowers(w, prime_);
  for (size_t j = 0; j + 1 < w.size(); ++j) {
    for (size_t i = 0; i + 1 < v.size(); ++i) {
      positions_.push_back(j * t_powers.size() + i);
      for (const Elements& s_power : s_powers) {
        for (const Elements& t_power : t_powers) {
          folds_.push_back(prime_.Multiply(s_power[j], t_power[i]));
        }
      }
    }
  }
}

bool Field::IsZero(const uint64_t* a) const {
  return std::all_of(a, a + words(), [](uint64_t word) { return word == 0; });
}

Elements Field::One() const {
  Elements one(words());
  one[0] = 1;
  return one;
}

Elements Field::Negated(const uint64_t* a) const {
  Elements negated(a, a + words());
  for (uint64_t& word : negated) word = prime_.Negate(word);
  return negated;
}

Elements Field::Inverse(const uint64_t* a) const {
  if (words() == 1) return {*prime_.Inverse(*a)};
  Integer exponent;
  mpz_ui_pow_ui(Gmp(exponent), prime_.value(), words());
  exponent -= 2;
  Elements power = One();
  for (size_t bit = BitLength(exponent); bit-- > 0;) {
    power = Product(power.data(), power.data());
    if (mpz_tstbit(Gmp(exponent), bit) != 0) power = Product(power.data(), a);
  }
  return power;
}

Elements Field::Product(const uint64_t* a, const uint64_t* b) const {
  return Dot(a, b, 1);
}

void Field::AddFolded(uint64_t* sum, const uint64_t* wide) const {
  const WordRing ring(prime_);
  const size_t count = wide_words();
  for (size_t i = 0; i < words(); ++i) {
    ring.AddDotProduct(sum[i], &folds_[i * count], wide, count);
  }
}

void Field::AddMultiple(uint64_t* a, const uint64_t* factor, const uint64_t* b,
                        size_t count) const {
  const WordRing ring(prime_);
  const size_t size = words();
  if (size == 1) {
    const uint64_t scalar = *factor;
    const uint64_t quotient = ring.Quotient(scalar);
    for (size_t i = 0; i < count; ++i) {
      uint64_t product = b[i];
      ring.Multiply(product, scalar, quotient);
      ring.Add(a[i], product);
    }
    return;
  }
  // The matrix of the product by `factor`.
  Elements matrix(size * size);
  for (size_t row = 0; row < size; ++row) {
    for (size_t j = 0; j < size; ++j) {
      const uint64_t* const shares =
          &folds_[row * wide_words() + positions_[j]];
      for (size_t i = 0; i < size; ++i) {
        ring.Add(matrix[row * size + j],
                 prime_.Multiply(factor[i], shares[positions_[i]]));
      }
    }
  }
  for (size_t i = 0; i < count * size; i += size) {
    for (size_t row = 0; row < size; ++row) {
      ring.AddDotProduct(a[i + row], &matrix[row * size], b + i, size);
    }
  }
}

Elements Field::Dot(const uint64_t* a, const uint64_t* b, size_t count) const {
  const size_t size = words();
  Elements sum(size);
  if (size == 1) {
    WordRing(prime_).AddDotProduct(sum[0], a, b, count);
    return sum;
  }
  Elements wide(wide_words());
  for (size_t k = 0; k < count * size; k += size) {
    for (size_t i = 0; i < size; ++i) {
      for (size_t j = 0; j < size && a[k + i] != 0; ++j) {
        uint64_t& word = wide[positions_[i] + positions_[j]];
        word = prime_.Add(word, prime_.Multiply(a[k + i], b[k + j]));
      }
    }
  }
  AddFolded(sum.data(), wide.data());
  return sum;
}

Elements Field::Convolve(const PolynomialRing& ring, const Elements& a,
                         const Elements& b) const {
  const size_t size = words();
  if (size == 1) return MultiplyWords(ring, a, b);
  const size_t wide = wide_words();
  const auto spread = [&](const Elements& f) {
    Elements spaced(f.size() / size * wide);
    for (size_t i = 0; i < f.size(); ++i) {
      spaced[i / size * wide + positions_[i % size]] = f[i];
    }
    return spaced;
  };
  const Elements spaced = MultiplyWords(ring, spread(a), spread(b));
  Elements product(a.size() + b.size() - size);
  for (size_t i = 0; i * size < product.size(); ++i) {
    AddFolded(&product[i * size], &spaced[i * wide]);
  }
  return product;
}

}  // namespace mme::ffmme_internal::plane
