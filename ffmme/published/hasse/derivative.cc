#include "ffmme/published/hasse/derivative.h"

#include <gmp.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/types/span.h"
#include "base/polynomial.h"
#include "base/support.h"
#include "crt/word_modulus.h"

namespace mme::ffmme_internal {

std::vector<Order> OrdersBelow(uint64_t bound,
                               absl::Span<const uint64_t> degrees) {
  std::vector<Order> orders;
  Order order(degrees.size());
  for (uint64_t sum = 0; bound > 0;) {
    orders.push_back(order);
    size_t v = order.size();
    for (; v > 0 && (sum + 1 == bound || order[v - 1] == degrees[v - 1]); --v) {
      sum -= std::exchange(order[v - 1], 0);
    }
    if (v == 0) break;
    ++order[v - 1];
    ++sum;
  }
  return orders;
}

double CountOrdersBelow(double bound, absl::Span<const uint64_t> degrees) {
  double simplex = 1;
  double box = 1;
  double variables = 0;
  for (uint64_t degree : degrees) {
    if (degree == 0) continue;
    ++variables;
    simplex *= (bound - 1 + variables) / variables;
    box *= std::min(bound, static_cast<double>(degree) + 1);
  }
  return std::min(simplex, box);
}

uint64_t Binomial(uint64_t n, uint64_t k, const WordModulus& modulus) {
  mpz_t exact;
  mpz_init(exact);
  mpz_bin_uiui(exact, n, k);
  const uint64_t residue = mpz_fdiv_ui(exact, modulus.value());
  mpz_clear(exact);
  return residue;
}

Polynomial<uint64_t> HasseDerivative(const Polynomial<uint64_t>& f,
                                     const Order& order,
                                     const WordModulus& modulus) {
  const uint64_t total = std::reduce(order.begin(), order.end());
  if (total == 0) return f;
  absl::flat_hash_map<std::pair<uint64_t, uint64_t>, uint64_t> binomials;
  PolynomialBuilder<uint64_t> derivative(f.variables());
  std::vector<Power> lowered;
  f.support().ForEachTerm([&](size_t term, Monomial monomial) {
    uint64_t coefficient = f.coefficients()[term];
    uint64_t taken = 0;
    lowered.clear();
    for (const auto& [variable, exponent] : monomial) {
      const uint64_t k = order[variable];
      if (k > exponent) return;
      if (k < exponent) lowered.push_back({variable, exponent - k});
      if (k == 0) continue;
      taken += k;
      const auto [entry, is_new] = binomials.try_emplace({exponent, k});
      if (is_new) entry->second = Binomial(exponent, k, modulus);
      coefficient = modulus.Multiply(coefficient, entry->second);
    }
    if (taken == total) derivative.Add(coefficient, lowered);
  });
  return *std::move(derivative).Build();
}

}  // namespace mme::ffmme_internal
