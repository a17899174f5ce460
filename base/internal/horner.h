// Horner's rule in several variables, over any arithmetic.
//
// The arithmetic is bound to the coefficients and to one point. It has:
//
//   using Element = ...;
//   void SetZero(Element& sum);
//   void AddCoefficient(Element& sum, size_t term);
//   void Add(Element& sum, const Element& other);
//   void MultiplyByPower(Element& sum, size_t variable, uint64_t exponent);
//
// The exponents are positive. On its way to the result, a coefficient is
// multiplied by powers whose product is its monomial.

#ifndef MME_BASE_INTERNAL_HORNER_H_
#define MME_BASE_INTERNAL_HORNER_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "base/support.h"

namespace mme::base_internal {

// Keeps its partial sums between points, so big numbers keep their memory.
template <typename Arithmetic>
class Horner {
 public:
  using Element = typename Arithmetic::Element;

  // The value, which the caller may change or move from. A dense support costs
  // one product a term; a sparse one a product per power that a term does not
  // share with its neighbour.
  Element& Evaluate(const Support& support, Arithmetic& arithmetic) {
    open_.clear();
    if (sums_.empty()) sums_.emplace_back();
    arithmetic.SetZero(sums_[0]);
    if (support.is_dense()) {
      WalkDense(support, arithmetic);
    } else {
      WalkSparse(support, arithmetic);
    }
    return sums_[0];
  }

 private:
  // Terms come in falling order. With open_ = (p1, p2, ...), those so far sum
  // to sums_[0] + p1 (sums_[1] + p2 (sums_[2] + ...)).
  void WalkSparse(const Support& support, Arithmetic& arithmetic) {
    for (size_t term = support.terms(); term-- > 0;) {
      MoveTo(support.MonomialOf(term, scratch_), arithmetic);
      arithmetic.AddCoefficient(sums_[open_.size()], term);
    }
    MoveTo({}, arithmetic);
  }

  // The same, with the terms of the last variable taken in one loop.
  void WalkDense(const Support& support, Arithmetic& arithmetic) {
    size_t last = support.variables();
    uint64_t degree = 0;
    while (last > 0 && degree == 0) degree = support.degrees()[--last];
    for (size_t end = support.terms(); end > 0; end -= degree + 1) {
      const size_t begin = end - degree - 1;
      MoveTo(support.MonomialOf(begin, scratch_), arithmetic);
      arithmetic.SetZero(row_);
      for (size_t term = end - 1; term > begin; --term) {
        arithmetic.AddCoefficient(row_, term);
        arithmetic.MultiplyByPower(row_, last, 1);
      }
      arithmetic.AddCoefficient(row_, begin);
      arithmetic.Add(sums_[open_.size()], row_);
    }
    MoveTo({}, arithmetic);
  }

  // Makes open_ the monomial, which must not come after it in the order.
  void MoveTo(Monomial monomial, Arithmetic& arithmetic) {
    size_t kept = 0;
    while (kept < open_.size() && kept < monomial.size() &&
           open_[kept] == monomial[kept]) {
      ++kept;
    }
    const bool lowers = kept < open_.size() && kept < monomial.size() &&
                        open_[kept].variable == monomial[kept].variable;
    while (open_.size() > kept + (lowers ? 1 : 0)) {
      Element& inner = sums_[open_.size()];
      arithmetic.MultiplyByPower(inner, open_.back().variable,
                                 open_.back().exponent);
      open_.pop_back();
      arithmetic.Add(sums_[open_.size()], inner);
    }
    if (lowers) {
      arithmetic.MultiplyByPower(
          sums_[kept + 1], open_[kept].variable,
          open_[kept].exponent - monomial[kept].exponent);
      open_[kept] = monomial[kept];
    }
    if (sums_.size() <= monomial.size()) sums_.resize(monomial.size() + 1);
    while (open_.size() < monomial.size()) {
      open_.push_back(monomial[open_.size()]);
      arithmetic.SetZero(sums_[open_.size()]);
    }
  }

  std::vector<Power> open_;
  std::vector<Element> sums_;
  Element row_{};
  std::vector<Power> scratch_;
};

// About how many products Horner's rule takes, counting a power x^e as one plus
// log2(e) where e is too large for a table of `tabled` powers. Samples the
// terms, in constant time.
double HornerProducts(const Support& support, uint64_t tabled);

}  // namespace mme::base_internal

#endif  // MME_BASE_INTERNAL_HORNER_H_
