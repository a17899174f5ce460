#include "ffmme/poly/ntl_reference.h"

#include <NTL/ZZ.h>
#include <NTL/ZZ_p.h>
#include <NTL/ZZ_pX.h>

#include <cstddef>
#include <cstdint>
#include <random>
#include <vector>

#include "base/internal/context.h"
#include "base/polynomial.h"
#include "base/simd_path.h"

namespace mme::ffmme_internal {
namespace {

NTL::ZZ ToNtlInteger(uint64_t word) { return NTL::conv<NTL::ZZ>(word); }

NTL::ZZ_p ToNtl(uint64_t word) {
  return NTL::conv<NTL::ZZ_p>(ToNtlInteger(word));
}

NTL::vec_ZZ_p ToNtl(const Words& words) {
  NTL::vec_ZZ_p residues;
  for (const uint64_t word : words) residues.append(ToNtl(word));
  return residues;
}

uint64_t FromNtl(const NTL::ZZ_p& residue) {
  return NTL::conv<uint64_t>(NTL::rep(residue));
}

Words FromNtl(const NTL::ZZ_pX& f, size_t length) {
  Words words(length);
  for (size_t i = 0; i < length; ++i) {
    words[i] = FromNtl(NTL::coeff(f, static_cast<int64_t>(i)));
  }
  return words;
}

NTL::ZZ_pX Substituted(const Polynomial<uint64_t>& f,
                       const std::vector<NTL::ZZ_pX>& inner,
                       const NTL::ZZ_pXModulus& h) {
  NTL::ZZ_pX sum;
  f.support().ForEachTerm([&](size_t term, Monomial monomial) {
    NTL::ZZ_pX product(ToNtl(f.coefficients()[term]));
    for (const auto [v, exponent] : monomial) {
      product =
          MulMod(product, PowerMod(inner[v], ToNtlInteger(exponent), h), h);
    }
    sum += product;
  });
  return sum;
}

}  // namespace

Words NtlProduct(uint64_t modulus, const Words& a, const Words& b) {
  const NTL::ZZ_pPush scope(ToNtlInteger(modulus));
  return FromNtl(
      NTL::conv<NTL::ZZ_pX>(ToNtl(a)) * NTL::conv<NTL::ZZ_pX>(ToNtl(b)),
      a.size() + b.size() - 1);
}

Words NtlFromRoots(uint64_t modulus, const Words& roots) {
  const NTL::ZZ_pPush scope(ToNtlInteger(modulus));
  return FromNtl(NTL::BuildFromRoots(ToNtl(roots)), roots.size() + 1);
}

Words NtlValues(uint64_t modulus, const Polynomial<uint64_t>& f,
                const Words& points) {
  const NTL::ZZ_pPush scope(ToNtlInteger(modulus));
  const size_t variables = f.variables();
  const NTL::vec_ZZ_p coefficients =
      ToNtl(Words(f.coefficients().begin(), f.coefficients().end()));
  Words values;
  for (size_t start = 0; start < points.size(); start += variables) {
    // Each variable's latest power, which the next term often builds on.
    std::vector<uint64_t> exponents(variables, 0);
    std::vector<NTL::ZZ_p> powers(variables, ToNtl(1));
    std::vector<NTL::ZZ_p> point(variables);
    for (size_t v = 0; v < variables; ++v) point[v] = ToNtl(points[start + v]);
    NTL::ZZ_p sum;
    NTL::ZZ_p product;
    f.support().ForEachTerm([&](size_t term, Monomial monomial) {
      product = coefficients[static_cast<int64_t>(term)];
      for (const auto [v, exponent] : monomial) {
        if (exponent == exponents[v] + 1) {
          powers[v] *= point[v];
        } else if (exponent != exponents[v]) {
          powers[v] = NTL::power(point[v], ToNtlInteger(exponent));
        }
        exponents[v] = exponent;
        product *= powers[v];
      }
      sum += product;
    });
    values.push_back(FromNtl(sum));
  }
  return values;
}

Words NtlComposition(uint64_t modulus, const Polynomial<uint64_t>& f,
                     const std::vector<Polynomial<uint64_t>>& inner,
                     const Polynomial<uint64_t>& h) {
  const NTL::ZZ_pPush scope(ToNtlInteger(modulus));
  const NTL::ZZ_pXModulus divisor(NTL::conv<NTL::ZZ_pX>(
      ToNtl(Words(h.coefficients().begin(), h.coefficients().end()))));
  const NTL::ZZ_pX x = NTL::ZZ_pX(NTL::INIT_MONO, 1) % divisor;
  std::vector<NTL::ZZ_pX> remainders;
  for (const auto& g : inner) {
    remainders.push_back(Substituted(g, {x}, divisor));
  }
  return FromNtl(Substituted(f, remainders, divisor), h.terms() - 1);
}

uint64_t NtlPower(uint64_t modulus, uint64_t base, uint64_t exponent) {
  return NTL::conv<uint64_t>(NTL::PowerMod(ToNtlInteger(base % modulus),
                                           ToNtlInteger(exponent),
                                           ToNtlInteger(modulus)));
}

Words RandomResidues(std::mt19937_64& random, uint64_t modulus, size_t count) {
  Words residues(count);
  for (uint64_t& residue : residues) residue = random() % modulus;
  return residues;
}

Polynomial<uint64_t> RandomDense(std::mt19937_64& random, uint64_t modulus,
                                 const Words& lengths) {
  const Support support = *Support::Dense(lengths);
  return *Polynomial<uint64_t>::Create(
      support, RandomResidues(random, modulus, support.terms()));
}

Words Member(const Words& bundle, size_t width, size_t index) {
  Words member;
  for (size_t i = index; i < bundle.size(); i += width) {
    member.push_back(bundle[i]);
  }
  return member;
}

std::vector<base_internal::Context> ContextsOnEveryPath() {
  std::vector<base_internal::Context> contexts;
  for (const SimdPath path : SupportedSimdPaths()) {
    contexts.push_back(
        *base_internal::Context::Create({.threads = 2, .max_simd = path}));
  }
  return contexts;
}

}  // namespace mme::ffmme_internal
