#include "ffmme/testing/problem.h"

#include <NTL/GF2E.h>
#include <NTL/GF2X.h>
#include <NTL/ZZ.h>
#include <NTL/ZZ_p.h>
#include <NTL/ZZ_pE.h>
#include <NTL/ZZ_pX.h>

#include <cstddef>
#include <cstdint>
#include <map>
#include <numeric>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "base/internal/status_macros.h"
#include "base/number.h"
#include "base/simd_path.h"
#include "base/testing/status.h"
#include "ffmme/ffmme.h"

namespace mme::ffmme_testing {
namespace {

NTL::ZZ ToNtl(const Integer& n) {
  return NTL::ZZFromBytes(
      reinterpret_cast<const unsigned char*>(DigitsOf(n).data()),
      static_cast<int64_t>(DigitsOf(n).size() * sizeof(uint64_t)));
}

template <typename NtlPolynomial>
NtlPolynomial PolynomialOfCode(NTL::ZZ code, const NTL::ZZ& base) {
  NtlPolynomial polynomial;
  for (int64_t i = 0; code != 0; ++i, code /= base) {
    SetCoeff(polynomial, i,
             NTL::conv<typename NtlPolynomial::coeff_type>(code % base));
  }
  return polynomial;
}

template <typename Element, typename Decode>
std::vector<Element> PointAt(const PointSet<Integer>& points, size_t index,
                             Decode decode) {
  std::vector<Element> point(points.variables());
  size_t rest = index;
  for (size_t v = point.size(); v-- > 0;) {
    if (points.kind() == PointKind::kList) {
      point[v] = decode(points[index][v]);
    } else if (points.kind() == PointKind::kGrid) {
      point[v] = decode(points.axis(v)[rest % points.axis(v).size()]);
      rest /= points.axis(v).size();
    } else {
      point[v] = power(decode(points.coordinates()[v]),
                       ToNtl(Integer(points.layout().first_power()) + index));
    }
  }
  return point;
}

// decode(code) is an Element of NTL's current ring.
template <typename Element, typename Decode>
std::vector<Element> TermByTerm(const Problem& problem, Decode decode) {
  std::vector<std::vector<Element>> coefficients;
  for (const Polynomial<Integer>& f : problem.system) {
    coefficients.emplace_back();
    for (const Integer& c : f.coefficients()) {
      coefficients.back().push_back(decode(c));
    }
  }
  std::vector<Element> values;
  for (size_t i = 0; i < problem.points.size(); ++i) {
    const auto point = PointAt<Element>(problem.points, i, decode);
    std::map<std::pair<size_t, uint64_t>, Element> powers;
    for (size_t j = 0; j < problem.system.size(); ++j) {
      Element& sum = values.emplace_back();
      problem.system[j].support().ForEachTerm([&](size_t term, Monomial m) {
        Element product = coefficients[j][term];
        for (const auto& [variable, exponent] : m) {
          auto [entry, added] = powers.try_emplace({variable, exponent});
          if (added) entry->second = power(point[variable], ToNtl(exponent));
          product *= entry->second;
        }
        sum += product;
      });
    }
  }
  return values;
}

template <typename Element, typename Domain, typename Decode>
absl::Status Compare(const Domain& ring, const Integer& size,
                     const Problem& problem, Options options, Decode decode) {
  using Value = typename Domain::Value;
  const auto convert = [](const Integer& n) { return static_cast<Value>(n); };
  std::vector<Polynomial<Value>> system;
  for (const auto& f : problem.system) system.push_back(f.Map(convert));
  std::vector<Element> expected;
  for (SimdPath path : SupportedSimdPaths()) {
    options.max_simd = path;
    MME_ASSIGN_OR_RETURN(
        const std::vector<Value> values,
        Evaluate(ring, system, problem.points.Map(convert), options));
    if (expected.empty()) expected = TermByTerm<Element>(problem, decode);
    if (values.size() != expected.size()) {
      return absl::DataLossError("the number of values is wrong");
    }
    for (size_t i = 0; i < values.size(); ++i) {
      const Integer& value = values[i];
      if (value >= 0 && value < size && decode(value) == expected[i]) continue;
      return absl::DataLossError(absl::StrCat(
          options.method, " on ", SimdPathName(path), ", ", size.str(),
          " elements: value ", i, " is wrongly ", value.str()));
    }
  }
  return absl::OkStatus();
}

template <typename Domain>
absl::Status CompareResidues(const Domain& ring, const Problem& problem,
                             const Options& options) {
  const NTL::ZZ_pPush modulus(ToNtl(ring.modulus));
  return Compare<NTL::ZZ_p>(
      ring, ring.modulus, problem, options,
      [](const Integer& n) { return NTL::conv<NTL::ZZ_p>(ToNtl(n)); });
}

template <typename Element, typename Push>
absl::Status CompareCodes(const Extension& ring, const Problem& problem,
                          const Options& options) {
  using NtlPolynomial = typename Element::rep_type;
  const NTL::ZZ base = ToNtl(ring.characteristic());
  NTL::ZZ code;
  for (size_t i = ring.degree() + 1; i-- > 0;) {
    code = code * base + ToNtl(ring.modulus()[i]);
  }
  const Push modulus(PolynomialOfCode<NtlPolynomial>(code, base));
  return Compare<Element>(
      ring, ring.size(), problem, options, [&](const Integer& n) {
        return NTL::conv<Element>(
            PolynomialOfCode<NtlPolynomial>(ToNtl(n), base));
      });
}

}  // namespace

Integer ProblemMaker::Element() {
  const uint64_t kind = largest_ ? 2 : Below(24);
  if (kind < 2) return kind;
  if (kind == 2) return size_ - 1;
  Integer n = 0;
  for (size_t i = 0; i <= DigitsOf(size_).size(); ++i) n = n << 64 | random_();
  return n % size_;
}

std::vector<Integer> ProblemMaker::Elements(size_t count) {
  std::vector<Integer> elements(count);
  for (Integer& element : elements) element = Element();
  return elements;
}

Polynomial<Integer> ProblemMaker::Dense(const std::vector<uint64_t>& lengths) {
  const Support support = Unwrap(Support::Dense(lengths));
  return Unwrap(
      Polynomial<Integer>::Create(support, Elements(support.terms())));
}

Polynomial<Integer> ProblemMaker::Simplex(size_t variables,
                                          uint64_t total_degree) {
  PolynomialBuilder<Integer> builder(variables);
  Unwrap(Support::Dense(std::vector(variables, total_degree + 1)))
      .ForEachTerm([&](size_t /*term*/, Monomial monomial) {
        uint64_t degree = 0;
        for (const Power& power : monomial) degree += power.exponent;
        if (degree <= total_degree) builder.Add(Element(), monomial);
      });
  return Unwrap(std::move(builder).Build());
}

Polynomial<Integer> ProblemMaker::Sparse(size_t variables, size_t terms,
                                         uint64_t max_exponent) {
  PolynomialBuilder<Integer> builder(variables);
  std::vector<uint64_t> exponents(variables);
  for (size_t term = 0; term < terms; ++term) {
    for (uint64_t& exponent : exponents) {
      const bool present = Below(variables) < 6;
      exponent = Below(16) == 0 ? max_exponent : Below(max_exponent + 1);
      if (!present) exponent = 0;
    }
    builder.AddExponents(Element(), exponents);
  }
  return Unwrap(std::move(builder).Build(
      [](const Integer& first, const Integer& /*repeat*/) { return first; }));
}

PointSet<Integer> ProblemMaker::List(size_t variables, size_t count) {
  return Unwrap(
      PointSet<Integer>::List(variables, count, Elements(variables * count)));
}

PointSet<Integer> ProblemMaker::Grid(const std::vector<size_t>& lengths) {
  return Unwrap(PointSet<Integer>::Create(
      Unwrap(PointLayout::Grid(lengths)),
      Elements(std::reduce(lengths.begin(), lengths.end()))));
}

PointSet<Integer> ProblemMaker::Powers(size_t variables, size_t count,
                                       uint64_t first) {
  return Unwrap(PointSet<Integer>::Powers(Elements(variables), count, first));
}

absl::Status Check(Modular ring, const Problem& problem,
                   const Options& options) {
  return CompareResidues(ring, problem, options);
}

absl::Status Check(const BigModular& ring, const Problem& problem,
                   const Options& options) {
  return CompareResidues(ring, problem, options);
}

absl::Status Check(const Extension& ring, const Problem& problem,
                   const Options& options) {
  if (ring.characteristic() == 2) {
    return CompareCodes<NTL::GF2E, NTL::GF2EPush>(ring, problem, options);
  }
  const NTL::ZZ_pPush characteristic(ToNtl(ring.characteristic()));
  return CompareCodes<NTL::ZZ_pE, NTL::ZZ_pEPush>(ring, problem, options);
}

}  // namespace mme::ffmme_testing
