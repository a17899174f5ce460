#include "formula/internal/terms.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "base/support.h"

namespace mme::formula_internal {
namespace {

void JoinEqualVariables(std::vector<Power>& monomial) {
  size_t kept = 0;
  for (const Power power : monomial) {
    if (kept > 0 && monomial[kept - 1].variable == power.variable) {
      monomial[kept - 1].exponent += power.exponent;
    } else if (power.exponent != 0) {
      monomial[kept++] = power;
    }
  }
  monomial.resize(kept);
}

}  // namespace

void Normalize(std::vector<Power>& monomial) {
  std::ranges::sort(monomial, {}, &Power::variable);
  JoinEqualVariables(monomial);
}

void MultiplyMonomials(Monomial a, Monomial b, std::vector<Power>& product) {
  product.resize(a.size() + b.size());
  std::ranges::merge(a, b, product.begin(), {}, &Power::variable,
                     &Power::variable);
  JoinEqualVariables(product);
}

uint64_t HashOf(Monomial monomial) {
  uint64_t hash = 0;
  for (const auto [variable, exponent] : monomial) {
    hash =
        (hash + exponent + variable * 0xD6E8FEB86659FD93) * 0x9E3779B97F4A7C15;
    hash ^= hash >> 32;
  }
  return hash;
}

}  // namespace mme::formula_internal
