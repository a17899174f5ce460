// Evaluation modulo a word: any modulus from 2 to 2^64-1, prime or not.
//
//   auto f = mme::Polynomial<uint64_t>::Dense({2, 2}, {7, 0, 0, 3});  // 7+3xy
//   auto points = mme::PointSet<uint64_t>::FromRows(2, {{1, 2}, {5, 7}});
//   auto values = mme::Evaluate(mme::Modular{101}, *f, *points);  // 13, 11

#ifndef MME_FFMME_MODULAR_H_
#define MME_FFMME_MODULAR_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "base/evaluate.h"  // IWYU pragma: export

namespace mme {

// Any word stands for its residue. Values are below the modulus.
struct Modular {
  using Coefficient = uint64_t;
  using Coordinate = uint64_t;
  using Value = uint64_t;

  uint64_t modulus = 0;
};

template <>
struct base_internal::DomainTraits<Modular> {
  static absl::Status Check(const Modular& ring);
  static std::vector<Method<Modular>> Methods(const Modular& ring);
  static absl::StatusOr<std::vector<uint64_t>> Powers(const Modular& ring,
                                                      uint64_t base,
                                                      uint64_t first,
                                                      size_t count,
                                                      const Context& context);
  static absl::StatusOr<Polynomial<uint64_t>> Normalize(
      const Modular& ring, const Polynomial<uint64_t>& polynomial);
  static absl::StatusOr<PointSet<uint64_t>> Normalize(
      const Modular& ring, const PointSet<uint64_t>& points);
};

}  // namespace mme

#endif  // MME_FFMME_MODULAR_H_
