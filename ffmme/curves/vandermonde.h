// A Vandermonde matrix over a field of small characteristic as V = A B, where A
// has sparse rows and B evaluates on a grid: Bhargava, Ghosh, Kumar and
// Mohapatra, "Fast, Algebraic Multivariate Multipoint Evaluation in Small
// Characteristic and Applications", section 3.4.
//
//   auto factors = mme::FactorVandermonde(field, generators, /*columns=*/256);
//   for (const auto& entry : factors->sparse_rows[i]) {
//     // Summed in factors->grid_field, entry.weight[c] times
//     // *mme::GridMatrixEntry(*factors, entry.cell, j) is the coefficient of
//     // t^c in generators[i]^j.
//   }

#ifndef MME_FFMME_CURVES_VANDERMONDE_H_
#define MME_FFMME_CURVES_VANDERMONDE_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "base/kronecker.h"
#include "base/number.h"
#include "base/options.h"
#include "ffmme/extension.h"

namespace mme {

// V is over F_p[t] / (v), of degree a. B is over a small field F_Q of the same
// characteristic, and A over F_Q[t] / (v), which holds both.
struct VandermondeFactors {
  struct Entry {
    uint64_t cell;                 // A column of A, and a row of B.
    std::vector<uint32_t> weight;  // The codes in F_Q of its a coefficients.
  };

  // Column j of V and of B is the monomial whose m exponents are j's digits in
  // base d, the lowest first.
  KroneckerMap map;
  // F_Q, the least with Q > a d m. A cell is the point of F_Q^m whose codes are
  // its digits in base Q, the highest first.
  Extension grid_field;
  // A. Each row has at most a d m entries, none zero, with rising cells.
  std::vector<std::vector<Entry>> sparse_rows;
};

// Factors the matrix of generators[i]^j, for j below `columns`, with m
// `variables`; 0 takes log log of the columns. It costs about a^2 d m^2 steps a
// row.
//
// Fails unless the codes are valid, the characteristic is a small prime, m is
// at most 64, the cells can be counted in 63 bits, and A fits the memory
// budget.
absl::StatusOr<VandermondeFactors> FactorVandermonde(
    const Extension& field, const std::vector<Integer>& generators,
    uint64_t columns, size_t variables = 0, const Options& options = {});

// An entry of B: the column's monomial at the cell's point. B is too large to
// store, and it is the m-th Kronecker power of a Q by d Vandermonde matrix.
// Fails on a cell or a column outside it.
absl::StatusOr<Integer> GridMatrixEntry(const VandermondeFactors& factors,
                                        uint64_t cell, uint64_t column);

}  // namespace mme

#endif  // MME_FFMME_CURVES_VANDERMONDE_H_
