// Evaluation modulo a number of any size, prime or not.
//
//   const mme::BigModular field{(mme::Integer(1) << 255) - 19};
//   auto values = mme::Evaluate(field, polynomial, points);

#ifndef MME_FFMME_BIG_MODULAR_H_
#define MME_FFMME_BIG_MODULAR_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "base/evaluate.h"  // IWYU pragma: export
#include "base/number.h"    // IWYU pragma: export

namespace mme {

// Any integer stands for its residue. Values lie from 0 to modulus - 1. For a
// modulus below 2^64, Modular is faster and has more methods.
struct BigModular {
  using Coefficient = Integer;
  using Coordinate = Integer;
  using Value = Integer;

  Integer modulus = 0;
};

template <>
struct base_internal::DomainTraits<BigModular> {
  static absl::Status Check(const BigModular& ring);
  static std::vector<Method<BigModular>> Methods(const BigModular& ring);
  static absl::StatusOr<std::vector<Integer>> Powers(const BigModular& ring,
                                                     const Integer& base,
                                                     uint64_t first,
                                                     size_t count,
                                                     const Context& context);
  static absl::StatusOr<Polynomial<Integer>> Normalize(
      const BigModular& ring, const Polynomial<Integer>& polynomial);
  static absl::StatusOr<PointSet<Integer>> Normalize(
      const BigModular& ring, const PointSet<Integer>& points);
};

}  // namespace mme

#endif  // MME_FFMME_BIG_MODULAR_H_
