#include "ffmme/published/heterogeneous/division.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "ffmme/published/heterogeneous/field.h"
#include "ffmme/published/heterogeneous/weighted.h"

namespace mme::ffmme_internal::plane {
namespace {

class Division {
 public:
  Division(const Algebra& algebra, Weighted a, const Weighted& b)
      : algebra_(algebra),
        a_(std::move(a)),
        b_(b),
        delta_(b.levels() - 1),
        beta_(LeadingExponentOfY(algebra.field, b)),
        quotient_(algebra.field, b.weight(), a_.levels() - delta_) {
    InvertTop();
  }

  Weighted Run() && {
    Divide({delta_, a_.levels()});
    return std::move(quotient_);
  }

 private:
  // The polynomial part of y^(n + beta - 1) / B_[delta](1, y), for quotients of
  // up to n terms. Its n beta products are fewer than A has terms.
  void InvertTop() {
    const Field& field = algebra_.field;
    const size_t words = field.words();
    const size_t length = quotient_.LengthOf(quotient_.levels() - 1);
    inverse_.resize(length * words);
    inverse_[(length - 1) * words] = 1;
    for (size_t i = length - 1; i-- > 0;) {
      const size_t count = std::min(beta_, length - 1 - i);
      Elements sum(words);
      for (size_t j = 1; j <= count; ++j) {
        field.AddMultiple(sum.data(), b_.at(delta_, beta_ - j),
                          &inverse_[(i + j) * words], 1);
      }
      std::ranges::copy(field.Negated(sum.data()), &inverse_[i * words]);
    }
  }

  // Lemma 3: at x = 1, one level is a Euclidean division in y. The level's
  // terms from y^beta on are those that the leading monomial divides.
  void DivideLevel(size_t level) {
    const size_t words = algebra_.field.words();
    const size_t length = quotient_.LengthOf(level - delta_) * words;
    const uint64_t* const top = a_.at(level, beta_);
    uint64_t* const quotient = quotient_.at(level - delta_, 0);
    if (beta_ == 0 || length == words) {
      std::copy_n(top, length, quotient);
      return;
    }
    const uint64_t* const inverse_end = inverse_.data() + inverse_.size();
    const Elements product = algebra_.Convolve(
        {top, top + length}, {inverse_end - length, inverse_end});
    std::copy_n(&product[length - words], length, quotient);
  }

  // Algorithm 1, for these levels of A, from which the higher levels of the
  // quotient have been taken.
  void Divide(Levels slice) {
    const size_t l = slice.end - slice.begin;
    if (l == 1) return DivideLevel(slice.begin);  // Step 2.
    const size_t middle = slice.end - l / 2;      // Step 3.
    Divide({middle, slice.end});                  // Step 4.
    // Step 5. Only the lowest delta levels of Q_1 reach below the middle.
    SubtractProduct(algebra_, quotient_,
                    {middle - delta_, std::min(slice.end - delta_, middle)}, b_,
                    {delta_ + 1 - std::min(l, delta_ + 1), delta_}, a_,
                    {slice.begin, middle});
    Divide({slice.begin, middle});  // Step 6.
  }

  const Algebra& algebra_;
  Weighted a_;
  const Weighted& b_;
  size_t delta_;
  size_t beta_;
  Weighted quotient_;
  Elements inverse_;
};

}  // namespace

size_t LeadingExponentOfY(const Field& field, const Weighted& b) {
  const size_t top = b.levels() - 1;
  size_t beta = b.LengthOf(top) - 1;
  while (field.IsZero(b.at(top, beta))) --beta;
  return beta;
}

Weighted Quotient(const Algebra& algebra, Weighted a, const Weighted& b) {
  // Step 1.
  if (a.levels() < b.levels()) return {algebra.field, a.weight(), 0};
  return Division(algebra, std::move(a), b).Run();
}

Weighted Remainder(const Algebra& algebra, Weighted a, const Weighted& b) {
  if (a.levels() < b.levels()) return a;
  const Weighted quotient = Quotient(algebra, a, b);
  SubtractProduct(algebra, quotient, {0, quotient.levels()}, b, {0, b.levels()},
                  a, {0, a.levels()});
  a.Trim();
  return a;
}

}  // namespace mme::ffmme_internal::plane
