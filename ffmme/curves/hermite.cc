#include "ffmme/curves/hermite.h"

#include <algorithm>
#include <cstddef>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/internal/status_macros.h"

namespace mme::ffmme_internal {
namespace {

using Element = SmallField::Element;
using Coefficients = std::vector<Element>;

// Polynomials modulo a monic v.
class Residues {
 public:
  Residues(const SmallField& field, absl::Span<const Element> v)
      : field_(field), v_(v) {}

  Coefficients Constant(Element c) const {
    Coefficients residue(v_.size() - 1);
    residue[0] = c;
    return residue;
  }

  // Replaces a by a (t + shift).
  void MultiplyByLinear(Coefficients& a, Element shift) const {
    const Element top = a.back();
    for (size_t i = a.size(); i-- > 0;) {
      a[i] = field_.Add(field_.Multiply(a[i], shift), i == 0 ? 0 : a[i - 1]);
    }
    field_.AddMultiple(a.data(), field_.Negate(top), v_.data(), a.size());
  }

  Coefficients Product(const Coefficients& a, const Coefficients& b) const {
    Coefficients product = Constant(0);
    for (size_t i = a.size(); i-- > 0;) {
      MultiplyByLinear(product, 0);
      field_.AddMultiple(product.data(), a[i], b.data(), b.size());
    }
    return product;
  }

 private:
  const SmallField& field_;
  absl::Span<const Element> v_;
};

// With c the product of the t - delta over the other nodes, the first
// coefficients of the series 1 / c(node + z)^orders.
Coefficients InverseCofactor(const SmallField& field, size_t nodes,
                             size_t orders, Element node) {
  Coefficients series(orders);
  series[0] = 1;
  // Divides by constant + z^step.
  const auto divide = [&](Element constant, size_t step) {
    for (size_t i = 0; i < orders; ++i) {
      const Element carried = i < step ? 0 : field.Negate(series[i - step]);
      series[i] = field.Divide(field.Add(series[i], carried), constant);
    }
  };
  for (size_t power = 0; power < orders; ++power) {
    if (nodes == field.size()) {  // Then c(node + z) is z^(size - 1) - 1.
      divide(field.Negate(1), nodes - 1);
      continue;
    }
    for (Element other = 0; other < nodes; ++other) {
      if (other != node) divide(field.Add(node, field.Negate(other)), 1);
    }
  }
  return series;
}

}  // namespace

// With z = t - node, a basis polynomial is c^orders times the start of the
// series z^order / c^orders.
absl::StatusOr<HermiteBasis> HermiteBasis::Create(
    const SmallField& field, size_t nodes, size_t orders,
    absl::Span<const Element> v, const base_internal::Context& context) {
  const Residues residues(field, v);
  HermiteBasis basis;
  basis.orders_ = orders;
  const size_t degree = basis.degree_ = v.size() - 1;
  basis.basis_.resize(nodes * orders * degree);
  const auto place = [&](size_t node, size_t order) {
    return &basis.basis_[(node * orders + order) * degree];
  };

  // Each node's place first holds the product over the later nodes.
  Coefficients running = residues.Constant(1);
  for (Element node = nodes; node-- > 0;) {
    std::ranges::copy(running, place(node, 0));
    residues.MultiplyByLinear(running, field.Negate(node));
  }
  running = residues.Constant(1);
  for (Element node = 0; node < nodes; ++node) {
    MME_RETURN_IF_ERROR(context.Poll());
    const Coefficients cofactor =
        residues.Product(running, {place(node, 0), place(node, 0) + degree});
    Coefficients power = cofactor;
    for (size_t i = 1; i < orders; ++i) {
      power = residues.Product(power, cofactor);
    }
    const Coefficients series = InverseCofactor(field, nodes, orders, node);
    std::fill_n(place(node, 0), degree, 0);
    for (size_t i = 0; i < orders; ++i) {  // `power` is c^orders z^i.
      for (size_t order = 0; order <= i; ++order) {
        field.AddMultiple(place(node, order), series[i - order], power.data(),
                          degree);
      }
      residues.MultiplyByLinear(power, field.Negate(node));
    }
    residues.MultiplyByLinear(running, field.Negate(node));
  }
  return basis;
}

}  // namespace mme::ffmme_internal
