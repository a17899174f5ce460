#include "ffmme/curves/vandermonde.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <map>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "base/internal/guard.h"
#include "base/internal/messages.h"
#include "base/internal/status_macros.h"
#include "ffmme/curves/curve.h"
#include "ffmme/curves/hermite.h"
#include "ffmme/curves/kronecker_step.h"
#include "ffmme/ffmme.h"

namespace mme {
namespace {

using ffmme_internal::Digit;
using ffmme_internal::HermiteBasis;
using ffmme_internal::SmallField;

// The weights by which Algorithm 2 gets a value from the cells on its curve.
std::vector<VandermondeFactors::Entry> SparseRow(
    const SmallField& field, const HermiteBasis& lagrange, size_t nodes,
    const std::vector<Digit>& curve) {
  const size_t a = lagrange.Basis(0, 0).size();
  std::map<uint64_t, std::vector<Digit>> weights;
  for (Digit gamma = 0; gamma < nodes; ++gamma) {
    std::vector<Digit>& weight = weights[CellOnCurve(field, curve, a, gamma)];
    weight.resize(a);
    field.AddMultiple(weight.data(), 1, lagrange.Basis(gamma, 0).data(), a);
  }
  std::vector<VandermondeFactors::Entry> row;
  for (auto& [cell, weight] : weights) {
    if (std::ranges::max(weight) > 0) row.push_back({cell, std::move(weight)});
  }
  return row;
}

absl::StatusOr<VandermondeFactors> Factor(
    const Extension& field, const std::vector<Integer>& generators,
    KroneckerMap map, const base_internal::Context& context) {
  const auto p = static_cast<uint64_t>(field.characteristic());
  const size_t a = field.degree();
  const double bound =
      static_cast<double>(a * map.digits) * static_cast<double>(map.base);
  const size_t b = ffmme_internal::DegreeAbove(p, bound);
  MME_RETURN_IF_ERROR(
      context.CheckMemory(static_cast<double>(generators.size() + 4) * bound *
                              static_cast<double>(sizeof(Digit) * a + 64),
                          "the sparse factor"));
  if (std::pow(p, b * map.digits) > 0x1p63) {
    return absl::ResourceExhaustedError(
        "the grid passes the limit of 2^63 cells; use fewer variables");
  }
  MME_ASSIGN_OR_RETURN(const SmallField grid_field,
                       SmallField::Create(p, b, context));
  // One more than a monomial's degree along a curve.
  const size_t nodes = (a - 1) * (map.base - 1) * map.digits + 1;
  MME_ASSIGN_OR_RETURN(
      const HermiteBasis lagrange,
      HermiteBasis::Create(grid_field, nodes, /*orders=*/1,
                           ffmme_internal::ModulusDigits(field), context));
  MME_ASSIGN_OR_RETURN(const auto points,
                       ffmme_internal::KroneckerPoints(field, generators, map));
  VandermondeFactors factors{map, grid_field.extension(), {}};
  factors.sparse_rows.resize(points.size());
  MME_RETURN_IF_ERROR(
      context.ParallelFor(points.size(), 1, [&](size_t i, size_t /*end*/) {
        factors.sparse_rows[i] =
            SparseRow(grid_field, lagrange, nodes,
                      ffmme_internal::CurveThrough(field, points[i]));
        return absl::OkStatus();
      }));
  return factors;
}

}  // namespace

absl::StatusOr<VandermondeFactors> FactorVandermonde(
    const Extension& field, const std::vector<Integer>& generators,
    uint64_t columns, size_t variables, const Options& options) {
  MME_RETURN_IF_ERROR(
      AtPlace("the factorization does not apply",
              ffmme_internal::CheckCharacteristic(field.characteristic())));
  MME_ASSIGN_OR_RETURN(const auto context,
                       base_internal::Context::Create(options));
  MME_ASSIGN_OR_RETURN(const KroneckerMap map,
                       ffmme_internal::MapForDegree(
                           std::max<uint64_t>(columns, 1) - 1, variables));
  return base_internal::Guarded(
      [&] { return Factor(field, generators, map, context); });
}

absl::StatusOr<Integer> GridMatrixEntry(const VandermondeFactors& factors,
                                        uint64_t cell, uint64_t column) {
  MME_RETURN_IF_ERROR(base_internal::CheckKroneckerMap(factors.map));
  const size_t m = factors.map.digits;
  std::vector<Integer> point(m);
  std::vector<uint64_t> exponents(m);
  Integer rest = cell;
  for (size_t v = 0; v < m; ++v, column /= factors.map.base) {
    exponents[v] = column % factors.map.base;
    point[m - 1 - v] = rest % factors.grid_field.size();
    rest /= factors.grid_field.size();
  }
  if (rest != 0 || column != 0) {
    return absl::InvalidArgumentError("the entry lies outside the grid matrix");
  }
  MME_ASSIGN_OR_RETURN(const auto monomial,
                       Polynomial<Integer>::FromTerms(m, {{1, exponents}}));
  MME_ASSIGN_OR_RETURN(
      const std::vector<Integer> value,
      Evaluate(factors.grid_field, monomial,
               *PointSet<Integer>::List(m, 1, std::move(point))));
  return value[0];
}

}  // namespace mme
