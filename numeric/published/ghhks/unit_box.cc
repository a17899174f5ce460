// Theorem 5.2 bounds the error for real numbers. The paper leaves the complex
// case to the reader; docs/internals/ghhks.md has that proof.

#include "numeric/published/ghhks/unit_box.h"

#include <gmp.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "base/internal/context.h"
#include "base/internal/messages.h"
#include "base/internal/status_macros.h"
#include "base/kronecker.h"
#include "base/number.h"
#include "base/plan.h"
#include "base/point_set.h"
#include "base/polynomial.h"
#include "base/support.h"
#include "numeric/exact/costs.h"
#include "numeric/published/ghhks/integers.h"
#include "oracles/powering.h"
#include "oracles/real.h"

namespace mme::numeric_internal::ghhks {
namespace {

using base_internal::Context;

// The numerator of the paper's rounding of `number` to k bits.
template <typename Oracle>
absl::Status Round(const Oracle& number, double k, Rounded<Oracle>& numerator) {
  for (size_t part = 0; part < kParts<Oracle>; ++part) {
    MME_RETURN_IF_ERROR(
        Part(number, part)
            .Approximate(static_cast<int64_t>(k), Part(numerator, part)));
  }
  return absl::OkStatus();
}

// SplitPoints with the oracles of Lemma 2.8, each a power of the coordinate
// itself. Such an oracle asks its base once for each one in the exponent, so
// powers of powers would take time exponential in the digits.
template <typename Oracle>
absl::StatusOr<PointSet<Oracle>> SplitOracles(const PointSet<Oracle>& points,
                                              KroneckerMap map,
                                              const Context& context) {
  std::vector<Oracle> split;
  split.reserve(points.coordinates().size() * map.digits);
  for (const Oracle& a : points.coordinates()) {
    MME_RETURN_IF_ERROR(context.Poll());  // Making an oracle asks it once.
    split.push_back(a);
    uint64_t exponent = 1;  // At most the d before the split.
    for (size_t j = 1; j < map.digits; ++j) {
      exponent *= map.base;
      split.push_back(PowerOracle(a, exponent));
    }
  }
  return PointSet<Oracle>::List(points.variables() * map.digits, points.size(),
                                std::move(split));
}

// Lines 6 to 8.
template <typename Oracle>
absl::StatusOr<PointSet<Rounded<Oracle>>> RoundedPoints(
    const PointSet<Oracle>& points, double k2, const Context& context) {
  std::vector<Rounded<Oracle>> numerators(points.coordinates().size());
  MME_RETURN_IF_ERROR(context.ParallelFor(
      numerators.size(), 256, [&](size_t begin, size_t end) {
        for (size_t i = begin; i < end; ++i) {
          const absl::Status status =
              Round(points.coordinates()[i], k2, numerators[i]);
          if (!status.ok()) return AtPoint(i / points.variables(), status);
        }
        return absl::OkStatus();
      }));
  return PointSet<Rounded<Oracle>>::Create(points.layout(),
                                           std::move(numerators));
}

}  // namespace

Parameters ChooseParameters(const Support& support, double t,
                            bool force_kronecker) {
  uint64_t d = 1;
  for (uint64_t degree : support.degrees()) d = std::max(d, degree + 1);
  Parameters p;
  p.d = static_cast<double>(d);
  p.m = static_cast<double>(std::max<size_t>(support.variables(), 1));
  p.split = base_internal::GhhksKroneckerStep(support, /*log_base=*/2,
                                              force_kronecker);
  if (p.split.has_value()) {
    p.d = static_cast<double>(p.split->base);
    p.m *= static_cast<double>(p.split->digits);
  }
  p.k1 = std::ceil(t + p.m * std::log2(p.d) + 2);
  p.k2 = std::ceil(t + p.m * std::log2(p.d) + std::log2(4 * p.m * p.d) + 2);
  p.s = 3 * p.k2 * p.d * p.m;
  return p;
}

template <typename Oracle>
absl::StatusOr<Polynomial<Rounded<Oracle>>> ClearedPolynomial(
    const Polynomial<Oracle>& f, const Parameters& parameters) {
  std::vector<Rounded<Oracle>> g(f.terms());
  std::vector<Power> scratch;
  for (size_t term = 0; term < f.terms(); ++term) {
    MME_RETURN_IF_ERROR(Round(f.coefficients()[term], parameters.k1, g[term]));
    auto missing = static_cast<uint64_t>(parameters.d * parameters.m);
    for (const Power& power : f.support().MonomialOf(term, scratch)) {
      missing -= power.exponent;
    }
    for (size_t part = 0; part < kParts<Oracle>; ++part) {
      Part(g[term], part) <<= static_cast<uint64_t>(parameters.k2) * missing;
    }
  }
  return Polynomial<Rounded<Oracle>>::Create(f.support(), std::move(g));
}

template <typename Oracle>
absl::StatusOr<std::vector<Rounded<Oracle>>> EvaluateInUnitBox(
    Polynomial<Oracle> f, PointSet<Oracle> points, int64_t t,
    const Context& context) {
  const Parameters p = ChooseParameters(f.support(), static_cast<double>(t),
                                        context.options().force_kronecker);
  if (p.split.has_value()) {  // Line 3.
    MME_ASSIGN_OR_RETURN(f, SplitVariables(f, *p.split));
    MME_ASSIGN_OR_RETURN(points, SplitOracles(points, *p.split, context));
  }
  MME_ASSIGN_OR_RETURN(const auto g, ClearedPolynomial(f, p));
  MME_ASSIGN_OR_RETURN(
      const auto rounded,
      RoundedPoints(points, p.k2, context.Step(context.options().method)));

  // Line 10. Its brackets round to the nearest integer.
  MME_ASSIGN_OR_RETURN(
      std::vector<Rounded<Oracle>> values,
      EvaluateIntegers(g, rounded, static_cast<int64_t>(p.s), context));
  const auto dropped = static_cast<uint64_t>(p.k1 + p.k2 * p.d * p.m) - t;
  for (Rounded<Oracle>& value : values) {
    for (size_t part = 0; part < kParts<Oracle>; ++part) {
      const mpz_ptr b = Gmp(Part(value, part));
      mpz_fdiv_q_2exp(b, b, dropped - 1);
      mpz_cdiv_q_2exp(b, b, 1);
    }
  }
  return values;
}

template absl::StatusOr<Polynomial<Integer>> ClearedPolynomial(
    const Polynomial<Real>&, const Parameters&);
template absl::StatusOr<std::vector<Integer>> EvaluateInUnitBox(
    Polynomial<Real>, PointSet<Real>, int64_t, const Context&);
template absl::StatusOr<std::vector<Complex<Integer>>> EvaluateInUnitBox(
    Polynomial<Complex<Real>>, PointSet<Complex<Real>>, int64_t,
    const Context&);

absl::StatusOr<Cost> UnitBoxCost(const Support& support, size_t parts,
                                 size_t points, double t,
                                 const Context& context) {
  const Parameters p =
      ChooseParameters(support, t, context.options().force_kronecker);
  MME_ASSIGN_OR_RETURN(auto ones,
                       Polynomial<uint64_t>::Create(
                           support, std::vector<uint64_t>(support.terms(), 1)));
  if (p.split.has_value()) {
    MME_RETURN_IF_ERROR(context.CheckMemory(
        base_internal::SplitBytes(support, *p.split), "the Kronecker step"));
    MME_ASSIGN_OR_RETURN(ones, SplitVariables(ones, *p.split));
  }
  MME_ASSIGN_OR_RETURN(
      Cost cost, IntegersCost(ones.support(), parts, points, p.s, context));
  const auto terms = static_cast<double>(parts * support.terms());
  const double values =
      static_cast<double>(parts) * static_cast<double>(points);
  const double products = p.split.has_value() ? p.m * std::log2(p.d) : 1;
  cost.seconds +=
      (terms + values * p.m * products) * 4 * ProductSeconds(p.k2, p.k2);
  constexpr double kOracleBytes = 200;
  cost.bytes += terms * (p.s / 24 + kOracleBytes) +
                values * (p.s / 8 + p.m * (p.k2 / 8 + kOracleBytes));
  cost.detail = absl::StrCat(p.split.has_value() ? "Kronecker step to " : "",
                             "m = ", p.m, ", d = ", p.d, ", k1 = ", p.k1,
                             ", k2 = ", p.k2, ", ", cost.detail);
  return cost;
}

}  // namespace mme::numeric_internal::ghhks
