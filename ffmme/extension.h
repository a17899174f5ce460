// Evaluation in a finite field F_p[t]/(v), or in any ring (Z/r)[t]/(v).
//
//   auto aes = mme::Extension::Field(2, {1, 1, 0, 1, 1, 0, 0, 0, 1});
//   auto product = mme::Polynomial<mme::Integer>::FromTerms(2, {{1, {1, 1}}});
//   auto points = mme::PointSet<mme::Integer>::FromRows(2, {{0x57, 0x83}});
//   auto values = mme::Evaluate(*aes, *product, *points);  // 0xc1

#ifndef MME_FFMME_EXTENSION_H_
#define MME_FFMME_EXTENSION_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/evaluate.h"  // IWYU pragma: export
#include "base/number.h"    // IWYU pragma: export

namespace mme {

// The element c0 + c1 t + c2 t^2 + ... is coded as the integer c0 + c1 p +
// c2 p^2 + ..., with each c from 0 to p - 1. For p = 2 that is its bit pattern.
// Evaluation refuses a code outside 0 to size() - 1. Copies take constant time.
class Extension {
 public:
  using Coefficient = Integer;
  using Coordinate = Integer;
  using Value = Integer;

  // The most bits that an element may take.
  static constexpr int64_t kMaxElementBits = int64_t{1} << 20;

  // The field for v's coefficients, from degree 0 up; v is made monic. Fails if
  // p is composite, v is constant or reducible modulo p, or an element would
  // pass kMaxElementBits. The test of v takes time about quadratic in its
  // degree.
  static absl::StatusOr<Extension> Field(const Integer& p,
                                         std::vector<Integer> v);

  // The field with p^degree elements, by its Conway polynomial. Fails if p is
  // composite or no such polynomial is known.
  static absl::StatusOr<Extension> Conway(const Integer& p, size_t degree);

  // The same field by the Conway polynomial where one is known, and otherwise
  // by an irreducible one with few terms, the same in every run. That search
  // tests about `degree` polynomials, and cannot be cancelled.
  static absl::StatusOr<Extension> OfDegree(const Integer& p, size_t degree);

  // Like Field, for any r >= 2 and any v of positive degree whose leading
  // coefficient has an inverse modulo r.
  static absl::StatusOr<Extension> Ring(const Integer& r,
                                        std::vector<Integer> v);

  const Integer& characteristic() const { return data_->characteristic; }
  size_t degree() const { return data_->modulus.size() - 1; }

  // The number of elements.
  const Integer& size() const { return data_->size; }

  // The degree() + 1 coefficients of v, reduced and monic.
  absl::Span<const Integer> modulus() const { return data_->modulus; }

  // The code of a polynomial in t of any degree, from its coefficient of 1 up.
  Integer Encode(absl::Span<const Integer> coefficients) const;

  // The degree() coefficients of a valid code.
  std::vector<Integer> Decode(const Integer& code) const;

 private:
  struct Data {
    Integer characteristic;
    std::vector<Integer> modulus;
    Integer size;
  };

  explicit Extension(std::shared_ptr<const Data> data)
      : data_(std::move(data)) {}

  std::shared_ptr<const Data> data_;
};

template <>
struct base_internal::DomainTraits<Extension> {
  static absl::Status Check(const Extension& /*ring*/) {
    return absl::OkStatus();
  }
  static std::vector<Method<Extension>> Methods(const Extension& ring);
  static absl::StatusOr<std::vector<Integer>> Powers(const Extension& ring,
                                                     const Integer& base,
                                                     uint64_t first,
                                                     size_t count,
                                                     const Context& context);
  static absl::StatusOr<Polynomial<Integer>> Normalize(
      const Extension& ring, const Polynomial<Integer>& polynomial);
  static absl::StatusOr<PointSet<Integer>> Normalize(
      const Extension& ring, const PointSet<Integer>& points);
};

}  // namespace mme

#endif  // MME_FFMME_EXTENSION_H_
