#include "bench/harness/shape.h"

#include <cstddef>
#include <cstdint>
#include <random>
#include <set>
#include <utility>
#include <vector>

#include "base/support.h"

namespace mme::bench {
namespace {

// Adds each completion of `exponents` that raises the degree by at most `room`.
void AddSimplex(size_t variables, uint64_t room,
                std::vector<uint64_t>& exponents, SupportBuilder& builder) {
  if (exponents.size() == variables) return builder.AddExponents(exponents);
  for (uint64_t exponent = 0; exponent <= room; ++exponent) {
    exponents.push_back(exponent);
    AddSimplex(variables, room - exponent, exponents, builder);
    exponents.pop_back();
  }
}

void AddRandomTerms(const Shape& shape, SupportBuilder& builder) {
  std::mt19937_64 random;
  std::set<std::vector<uint64_t>> seen;
  std::vector<uint64_t> exponents(shape.variables);
  while (seen.size() < shape.random_terms) {
    for (uint64_t& exponent : exponents) exponent = random() % shape.length;
    if (seen.insert(exponents).second) builder.AddExponents(exponents);
  }
}

}  // namespace

Support MakeSupport(const Shape& shape) {
  SupportBuilder builder(shape.variables);
  if (shape.simplex) {
    std::vector<uint64_t> exponents;
    AddSimplex(shape.variables, shape.length - 1, exponents, builder);
  } else if (shape.random_terms > 0) {
    AddRandomTerms(shape, builder);
  } else {
    return Support::Dense(std::vector(shape.variables, shape.length)).value();
  }
  return std::move(builder).Build().value().support;
}

std::vector<uint64_t> ExponentsOf(const Support& support, size_t term) {
  std::vector<uint64_t> exponents(support.variables());
  std::vector<Power> scratch;
  for (const auto [variable, exponent] : support.MonomialOf(term, scratch)) {
    exponents[variable] = exponent;
  }
  return exponents;
}

}  // namespace mme::bench
