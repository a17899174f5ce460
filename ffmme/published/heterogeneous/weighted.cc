#include "ffmme/published/heterogeneous/weighted.h"

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "ffmme/published/heterogeneous/field.h"

namespace mme::ffmme_internal::plane {
namespace {

void AddWords(const Field& field, uint64_t* sum, const uint64_t* other,
              size_t words) {
  for (size_t i = 0; i < words; ++i) {
    sum[i] = field.prime().Add(sum[i], other[i]);
  }
}

// The slice as a polynomial in one variable, with `stride` terms to a level.
Elements Flattened(const Field& field, const Weighted& a, Levels slice,
                   size_t stride) {
  const size_t last = slice.end - 1;
  Elements flat(((last - slice.begin) * stride + a.LengthOf(last)) *
                field.words());
  for (size_t level = slice.begin; level <= last; ++level) {
    std::copy_n(a.at(level, 0), a.LengthOf(level) * field.words(),
                &flat[(level - slice.begin) * stride * field.words()]);
  }
  return flat;
}

// f(x + lambda) for `count` coefficients, where powers[j] is (x +
// lambda)^(2^j).
Elements TaylorShift(const Algebra& algebra, const uint64_t* f, size_t count,
                     const std::vector<Elements>& powers) {
  const size_t words = algebra.field.words();
  if (count == 1) return {f, f + words};
  const size_t half = std::bit_floor(count - 1);
  Elements shifted = algebra.Convolve(
      TaylorShift(algebra, f + half * words, count - half, powers),
      powers[std::countr_zero(half)]);
  AddWords(algebra.field, shifted.data(),
           TaylorShift(algebra, f, half, powers).data(), half * words);
  return shifted;
}

void ReverseElements(uint64_t* elements, size_t count, size_t words) {
  for (size_t i = 0; i < count / 2; ++i) {
    std::swap_ranges(elements + i * words, elements + (i + 1) * words,
                     elements + (count - 1 - i) * words);
  }
}

}  // namespace

void Weighted::Trim() {
  const auto is_zero = [](uint64_t word) { return word == 0; };
  while (levels_ > 0 &&
         std::all_of(at(levels_ - 1, 0),
                     at(levels_ - 1, 0) + height_ * element_words_, is_zero)) {
    --levels_;
  }
}

Weighted Regraded(const Field& field, const Weighted& a, size_t weight,
                  size_t first, size_t last) {
  size_t levels = 0;
  a.ForEachTerm(field, [&](size_t x, size_t y, const uint64_t* /*c*/) {
    if (first <= y && y < last) levels = std::max(levels, x + weight * y + 1);
  });
  Weighted part(field, weight, levels);
  a.ForEachTerm(field, [&](size_t x, size_t y, const uint64_t* c) {
    if (first <= y && y < last) {
      std::copy_n(c, field.words(), part.at(x + weight * y, y));
    }
  });
  return part;
}

Weighted Sum(const Field& field, Weighted a, Weighted b) {
  if (a.levels() < b.levels()) std::swap(a, b);
  for (size_t level = 0; level < b.levels(); ++level) {
    AddWords(field, a.at(level, 0), b.at(level, 0),
             b.LengthOf(level) * field.words());
  }
  a.Trim();
  return a;
}

void SubtractProduct(const Algebra& algebra, const Weighted& a, Levels of_a,
                     const Weighted& b, Levels of_b, Weighted& c,
                     Levels wanted) {
  if (of_a.begin >= of_a.end || of_b.begin >= of_b.end) return;
  const Field& field = algebra.field;
  const size_t stride = a.LengthOf(of_a.end - 1) + b.LengthOf(of_b.end - 1) - 1;
  const Elements product = algebra.Convolve(Flattened(field, a, of_a, stride),
                                            Flattened(field, b, of_b, stride));
  const size_t lowest = of_a.begin + of_b.begin;
  const size_t end = std::min(wanted.end, of_a.end + of_b.end - 1);
  for (size_t level = std::max(wanted.begin, lowest); level < end; ++level) {
    const uint64_t* from = &product[(level - lowest) * stride * field.words()];
    uint64_t* const to = c.at(level, 0);
    for (size_t i = 0; i < std::min(stride, c.LengthOf(level)) * field.words();
         ++i) {
      to[i] = field.prime().Subtract(to[i], from[i]);
    }
  }
}

void Shear(const Algebra& algebra, const Elements& lambda, Weighted& a) {
  const Field& field = algebra.field;
  if (field.IsZero(lambda.data())) return;
  std::vector<Elements> powers = {lambda};
  for (uint64_t word : field.One()) powers[0].push_back(word);
  while (size_t{1} << powers.size() < a.levels()) {
    powers.push_back(algebra.Convolve(powers.back(), powers.back()));
  }
  for (size_t level = 1; level < a.levels(); ++level) {
    // Reversed, a level is a polynomial in x at y = 1.
    uint64_t* const form = a.at(level, 0);
    ReverseElements(form, level + 1, field.words());
    std::ranges::copy(TaylorShift(algebra, form, level + 1, powers), form);
    ReverseElements(form, level + 1, field.words());
  }
}

void AddValue(const Field& field, const Weighted& a, const uint64_t* point,
              uint64_t* sum) {
  if (a.levels() == 0) return;
  const size_t words = field.words();
  const size_t height = a.LengthOf(a.levels() - 1);
  // Horner's rule in x, for each power of y at once; row b ends at level k b.
  Elements rows(height * words);
  Elements next(rows.size());
  for (size_t level = a.levels(); level-- > 0;) {
    const size_t length = a.LengthOf(level);
    std::copy_n(a.at(level, 0), length * words, next.data());
    field.AddMultiple(next.data(), point, rows.data(), length);
    std::copy_n(next.data(), length * words, rows.data());
  }
  for (size_t b = height - 1; b > 0; --b) {
    field.AddMultiple(&rows[(b - 1) * words], point + words, &rows[b * words],
                      1);
  }
  AddWords(field, sum, rows.data(), words);
}

}  // namespace mme::ffmme_internal::plane
