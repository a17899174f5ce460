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
// It may also offer to take a dense row, the terms of one variable, at once:
//
//   void SetRow(Element& sum, size_t variable, size_t first, uint64_t degree);
//
// The exponents are positive. On its way to the result, a coefficient is
// multiplied by powers whose product is its monomial.

#ifndef MME_BASE_INTERNAL_HORNER_H_
#define MME_BASE_INTERNAL_HORNER_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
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
    if (sums_.empty()) sums_.emplace_back();
    if (support.is_dense() && support.terms() > 1) {
      WalkDense(support, arithmetic);
    } else {
      WalkSparse(support, arithmetic);
    }
    return sums_[0].value;
  }

 private:
  struct Sum {
    Element value{};
    bool empty = true;  // Then it stands for zero, whatever its value.
  };

  void WalkDense(const Support& support, Arithmetic& arithmetic) {
    axes_.clear();
    for (size_t v = 0; v < support.variables(); ++v) {
      const uint64_t degree = support.degrees()[v];
      if (degree > 0) axes_.push_back({v, degree});
    }
    if (sums_.size() < axes_.size()) sums_.resize(axes_.size());
    size_t end = support.terms();
    SumAxis(0, end, arithmetic);
  }

  // Sets sums_[level] to the polynomial in the axes from `level` on whose terms
  // lie before `end`, and moves `end` to their start. Recurses under 64 deep.
  void SumAxis(size_t level, size_t& end, Arithmetic& arithmetic) {
    const auto [variable, degree] = axes_[level];
    Element& sum = sums_[level].value;
    const bool last = level + 1 == axes_.size();
    if constexpr (requires { arithmetic.SetRow(sum, variable, end, degree); }) {
      if (last)
        return arithmetic.SetRow(sum, variable, end -= degree + 1, degree);
    }
    arithmetic.SetZero(sum);
    for (uint64_t i = 0; i <= degree; ++i) {
      if (i > 0) arithmetic.MultiplyByPower(sum, variable, 1);
      if (last) {
        arithmetic.AddCoefficient(sum, --end);
      } else {
        SumAxis(level + 1, end, arithmetic);
        arithmetic.Add(sum, sums_[level + 1].value);
      }
    }
  }

  // Terms come in falling order. After the term (p1, p2, ...), those so far sum
  // to sums_[0] + p1 (sums_[1] + p2 (sums_[2] + ...)).
  void WalkSparse(const Support& support, Arithmetic& arithmetic) {
    for (Sum& sum : sums_) sum.empty = true;
    arithmetic.SetZero(sums_[0].value);
    Monomial open;
    for (size_t term = support.terms(); term-- > 0;) {
      // A sparse support's monomials do not point into the scratch space.
      const Monomial monomial = support.MonomialOf(term, axes_);
      if (sums_.size() <= monomial.size()) sums_.resize(monomial.size() + 1);
      Close(open, monomial, arithmetic);
      open = monomial;
      Sum& sum = sums_[open.size()];
      if (std::exchange(sum.empty, false)) arithmetic.SetZero(sum.value);
      arithmetic.AddCoefficient(sum.value, term);
    }
    Close(open, {}, arithmetic);
  }

  // Multiplies out the powers of `open` that the lower monomial `next` lacks.
  void Close(Monomial open, Monomial next, Arithmetic& arithmetic) {
    const size_t kept = std::ranges::mismatch(open, next).in1 - open.begin();
    if (kept == open.size()) return;
    const bool lowers =
        kept < next.size() && open[kept].variable == next[kept].variable;
    // A local, so that a word stays in a register.
    Element inner = std::move(sums_[open.size()].value);
    sums_[open.size()].empty = true;
    const size_t stop = kept + (lowers ? 1 : 0);
    for (size_t level = open.size(); level-- > stop;) {
      arithmetic.MultiplyByPower(inner, open[level].variable,
                                 open[level].exponent);
      if (sums_[level].empty) continue;
      arithmetic.Add(inner, sums_[level].value);
      sums_[level].empty = true;
    }
    if (lowers) {
      arithmetic.MultiplyByPower(inner, open[kept].variable,
                                 open[kept].exponent - next[kept].exponent);
    }
    // The values only change places, and so keep their memory.
    Sum& result = sums_[stop];
    if (&result != &sums_[open.size()]) {
      sums_[open.size()].value = std::move(result.value);
    }
    result.value = std::move(inner);
    result.empty = false;
  }

  std::vector<Sum> sums_;
  std::vector<Power> axes_;  // The variables that occur, with their degrees.
};

// About how many products Horner's rule takes, counting a power x^e as one plus
// log2(e) where e is too large for a table of `tabled` powers. Samples the
// terms, in constant time.
double HornerProducts(const Support& support, uint64_t tabled);

}  // namespace mme::base_internal

#endif  // MME_BASE_INTERNAL_HORNER_H_
