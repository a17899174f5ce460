#include "base/internal/horner.h"

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "base/support.h"

namespace mme::base_internal {

double HornerProducts(const Support& support, uint64_t tabled) {
  const size_t terms = support.terms();
  if (support.is_dense() || terms == 0) return static_cast<double>(terms);
  const size_t samples = std::min<size_t>(terms, 32);
  std::vector<Power> unused;
  double products = 0;
  for (size_t i = 0; i < samples; ++i) {
    const size_t term = (2 * i + 1) * terms / (2 * samples);
    const Monomial from = support.MonomialOf(term, unused);
    const Monomial to =
        term == 0 ? Monomial() : support.MonomialOf(term - 1, unused);
    const size_t shared = std::ranges::mismatch(from, to).in1 - from.begin();
    for (size_t k = shared; k < from.size(); ++k) {
      const bool lowers =
          k == shared && k < to.size() && to[k].variable == from[k].variable;
      const uint64_t gap = from[k].exponent - (lowers ? to[k].exponent : 0);
      products +=
          1 + (gap > tabled ? static_cast<int>(std::bit_width(gap)) : 0);
    }
  }
  return products / static_cast<double>(samples) * static_cast<double>(terms);
}

}  // namespace mme::base_internal
