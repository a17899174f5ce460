// The Kronecker map, which trades variables for degree, and its inverse, which
// trades degree for variables (Ghosh, Harsha, Herdade, Kumar, Saptharishi,
// "Fast Numerical Multivariate Multipoint Evaluation", Definition 2.2).
//
//   // x^11 becomes z0^2 z2, as 11 is 102 in base 3.
//   mme::KroneckerMap map{.base = 3, .digits = 3};
//   auto g = mme::SplitVariables(f, map);
//   auto same_as_f = mme::MergeVariables(*g, map);

#ifndef MME_BASE_KRONECKER_H_
#define MME_BASE_KRONECKER_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "base/internal/float_mode.h"
#include "base/internal/guard.h"
#include "base/internal/status_macros.h"
#include "base/point_set.h"
#include "base/polynomial.h"
#include "base/support.h"

namespace mme {

// Variable i * digits + j of the split side stands for x_i^(base^j).
struct KroneckerMap {
  uint64_t base = 2;
  size_t digits = 1;
};

namespace base_internal {

// The conditions of the calls below.
absl::Status CheckKroneckerMap(KroneckerMap map);
absl::Status CheckSplit(const Support& support, KroneckerMap map);
absl::Status CheckMerge(const Support& support, KroneckerMap map);

// The most memory that SplitVariables takes for the image of `support`.
double SplitBytes(const Support& support, KroneckerMap map);

// Each appends a monomial's image to `image`.
void SplitMonomial(Monomial monomial, KroneckerMap map,
                   std::vector<Power>& image);
void MergeMonomial(Monomial monomial, KroneckerMap map,
                   std::vector<Power>& image);

// Lines 1 and 2 of the paper's Algorithms 3 and 5. With m variables of degree
// below d, the step is taken if m < log log d, or if it is forced; its base is
// floor(log2 d), and its digits pass d. The paper leaves the base of the
// guard's logarithms open.
std::optional<KroneckerMap> GhhksKroneckerStep(const Support& support,
                                               double log_base, bool force);

}  // namespace base_internal

// The inverse Kronecker map: `digits` variables of degree below `base` for each
// one. Fails if a degree reaches base^digits.
template <typename T>
absl::StatusOr<Polynomial<T>> SplitVariables(const Polynomial<T>& polynomial,
                                             KroneckerMap map) {
  MME_RETURN_IF_ERROR(base_internal::CheckSplit(polynomial.support(), map));
  return MapMonomials(polynomial, polynomial.variables() * map.digits,
                      [&](Monomial monomial, std::vector<Power>& image) {
                        base_internal::SplitMonomial(monomial, map, image);
                      });
}

// The Kronecker map: one variable for each `digits`. Fails if the variables do
// not fill the blocks, a degree reaches `base`, or an exponent grows too large.
template <typename T>
absl::StatusOr<Polynomial<T>> MergeVariables(const Polynomial<T>& polynomial,
                                             KroneckerMap map) {
  MME_RETURN_IF_ERROR(base_internal::CheckMerge(polynomial.support(), map));
  return MapMonomials(polynomial, polynomial.variables() / map.digits,
                      [&](Monomial monomial, std::vector<Power>& image) {
                        base_internal::MergeMonomial(monomial, map, image);
                      });
}

// The points at which SplitVariables(f) takes the values of f at a list: each
// coordinate a becomes (a, a^base, a^(base^2), ...), by power(a, base).
template <typename T, typename Exponentiation>
absl::StatusOr<PointSet<T>> SplitPoints(const PointSet<T>& points,
                                        KroneckerMap map,
                                        Exponentiation power) {
  return base_internal::Guarded([&]() -> absl::StatusOr<PointSet<T>> {
    MME_RETURN_IF_ERROR(base_internal::CheckKroneckerMap(map));
    if (points.kind() != PointKind::kList) {
      return absl::InvalidArgumentError("only a list of points can be split");
    }
    std::vector<T> split;
    split.reserve(points.coordinates().size() * map.digits);
    for (const T& coordinate : points.coordinates()) {
      split.push_back(coordinate);
      for (size_t j = 1; j < map.digits; ++j) {
        split.push_back(base_internal::InCallersFloatMode(
            [&]() -> T { return power(split.back(), map.base); }));
      }
    }
    return PointSet<T>::List(points.variables() * map.digits, points.size(),
                             std::move(split));
  });
}

}  // namespace mme

#endif  // MME_BASE_KRONECKER_H_
