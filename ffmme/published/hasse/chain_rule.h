// The chain rule for Hasse derivatives along a curve g (Bhargava, Ghosh, Kumar
// and Mohapatra, Lemma 6.2): as a series in z,
//
//   f(g(t + z)) = the sum over e of D_e f(g(t)) (g(t + z) - g(t))^e,
//
// and the orders with |e| < n give its first n coefficients.

#ifndef MME_FFMME_PUBLISHED_HASSE_CHAIN_RULE_H_
#define MME_FFMME_PUBLISHED_HASSE_CHAIN_RULE_H_

#include <algorithm>
#include <cstddef>
#include <vector>

#include "absl/types/span.h"
#include "ffmme/published/hasse/derivative.h"

namespace mme::ffmme_internal {

// Makes the powers of the increments. Holds one thread's scratch space.
template <typename Element>
class ChainRule {
 public:
  // For orders from OrdersBelow, and series of `length` coefficients.
  ChainRule(const std::vector<Order>& orders, size_t length)
      : length_(length),
        increments_(orders[0].size() * length),
        powers_(orders.size() * length) {
    powers_[0] = 1;
    for (size_t i = 1; i < orders.size(); ++i) {
      Order lower = orders[i];
      size_t variable = 0;
      while (lower[variable] == 0) ++variable;
      --lower[variable];
      const auto place = std::ranges::lower_bound(orders, lower);
      steps_.push_back({static_cast<size_t>(place - orders.begin()), variable});
    }
  }

  // Where the caller puts a coordinate's series g(t + z). Its constant term is
  // not read.
  absl::Span<Element> increment(size_t variable) {
    return {&increments_[variable * length_], length_};
  }

  // The series for each order, one after another.
  template <typename Field>
  const std::vector<Element>& Powers(const Field& field) {
    Element* power = powers_.data();
    for (const auto& [lower, variable] : steps_) {
      power += length_;
      const Element* const a = &powers_[lower * length_];
      const Element* const b = &increments_[variable * length_];
      for (size_t j = 1; j < length_; ++j) {
        Element sum = 0;
        for (size_t i = 0; i < j; ++i) {
          if (a[i] != 0) sum = field.Add(sum, field.Multiply(a[i], b[j - i]));
        }
        power[j] = sum;
      }
    }
    return powers_;
  }

 private:
  // Each power after the first is a lower one times one increment.
  struct Step {
    size_t lower;
    size_t variable;
  };

  size_t length_;
  std::vector<Step> steps_;
  std::vector<Element> increments_;
  std::vector<Element> powers_;
};

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_PUBLISHED_HASSE_CHAIN_RULE_H_
