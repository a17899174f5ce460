// Hermite interpolation over a small field (the paper's Lemma 4.10), and with
// one order Lagrange's (Lemma 4.9).
//
// The algorithms interpolate h only to take h(Y) in F_p[Y] / (v), which is h
// modulo v. So the basis polynomials are reduced modulo v once, for every h.

#ifndef MME_FFMME_CURVES_HERMITE_H_
#define MME_FFMME_CURVES_HERMITE_H_

#include <cstddef>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "ffmme/curves/small_field.h"

namespace mme::ffmme_internal {

class HermiteBasis {
 public:
  using Element = SmallField::Element;

  // For polynomials of degree below nodes * orders, given by their first
  // `orders` Hasse derivatives at the elements below `nodes`. `v` is monic, of
  // degree a >= 1; one of degree nodes * orders leaves h whole. Takes about
  // nodes * orders * a^2 products, and nodes^2 * orders more unless the nodes
  // are the whole field.
  static absl::StatusOr<HermiteBasis> Create(
      const SmallField& field, size_t nodes, size_t orders,
      absl::Span<const Element> v, const base_internal::Context& context);

  // The a coefficients, modulo v, of the polynomial whose one nonzero datum is
  // a 1 for that node and order. h is the sum of its data times these.
  absl::Span<const Element> Basis(size_t node, size_t order) const {
    return {&basis_[(node * orders_ + order) * degree_], degree_};
  }

 private:
  size_t orders_ = 0;
  size_t degree_ = 0;
  std::vector<Element> basis_;
};

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_CURVES_HERMITE_H_
