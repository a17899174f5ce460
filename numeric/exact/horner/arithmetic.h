// The arithmetic on which base_internal::Horner evaluates exactly.

#ifndef MME_NUMERIC_EXACT_HORNER_ARITHMETIC_H_
#define MME_NUMERIC_EXACT_HORNER_ARITHMETIC_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/status/status.h"
#include "base/internal/context.h"
#include "base/number.h"
#include "numeric/exact/cleared_point.h"
#include "numeric/exact/numbers.h"
#include "numeric/exact/powers.h"

namespace mme::numeric_internal {

// Up to so many bits, no product is deferred.
inline constexpr double kExactHornerPlainBits = 512;

// One polynomial's coefficients, as the arithmetic takes them.
struct HornerCoefficients {
  Numbers given;
  // The arithmetic takes the given ones times `denominator`. `cleared` holds
  // those products, unless that is 1. With `fractions` it takes them as given,
  // since clearing would make them too long.
  Integer denominator;
  std::vector<GaussianInteger> cleared;
  bool fractions = false;
};

// Call SetPoint and SetPolynomial, walk the support, and hand the sum to
// Finish. One thread uses one object.
class HornerArithmetic {
 public:
  static constexpr size_t kNone = SIZE_MAX;

  // The number value / (denominator prod q_k^weights[k]), over the point's
  // denominators q_k. `denominator` is only used for `fractions`.
  struct Partial {
    GaussianInteger value;
    Integer denominator;
    std::vector<uint64_t> weights;
    uint64_t start = 0;  // The position at which it was made.
    uint64_t position = 0;
  };

  // The sum of partial * x^(position - partial.position) over the first `size`
  // partials, for one variable x. Each spans at least twice the next.
  struct Element {
    std::vector<Partial> partials;
    size_t size = 0;
    size_t variable = kNone;
    uint64_t position = 0;
  };

  HornerArithmetic(size_t variables, const base_internal::Context& context)
      : context_(context), numerators_(variables), weight_of_(variables) {}

  void SetPoint(const ClearedPoint& cleared);
  void SetPolynomial(const HornerCoefficients& coefficients) {
    coefficients_ = &coefficients;
  }

  // Stores a finished sum as value i. Fails if the caller has cancelled.
  absl::Status Finish(Element& sum, Results values, size_t i);

  static void SetZero(Element& sum) {
    sum.size = sum.position = 0;
    sum.variable = kNone;
  }
  void MultiplyByPower(Element& sum, size_t variable, uint64_t exponent) {
    if (sum.variable != variable) Restart(sum, variable);
    sum.position += exponent;
  }
  void AddCoefficient(Element& sum, size_t term);
  void Add(Element& sum, Element& other);  // Destroys `other`.

 private:
  // Finishes the products by the sum's variable, and turns to another.
  void Restart(Element& sum, size_t variable);

  // The partial to add into at the sum's position, or null if a new one should
  // start there.
  Partial* Continued(Element& sum);
  static Partial& Push(Element& sum);
  void MergeLast(Element& sum);
  Partial& Collapse(Element& sum);

  void Load(size_t term, Partial& partial);
  void Advance(Partial& partial, size_t variable, uint64_t position);
  void AddPartial(Partial& sum, Partial& other);  // Destroys `other`.
  void Multiply(GaussianInteger& value, PowerCache& base, uint64_t exponent);

  const base_internal::Context& context_;
  const HornerCoefficients* coefficients_ = nullptr;
  std::vector<PowerCache> numerators_;    // By variable.
  std::vector<size_t> weight_of_;         // By variable: its k, or kNone.
  std::vector<PowerCache> denominators_;  // By k; `weights_` are in use.
  size_t weights_ = 0;
  Integer point_radical_;  // The product of the q_k.

  size_t cached_words_ = 0;
  size_t max_cached_words_ = 0;
  size_t words_since_poll_ = 0;
  absl::Status status_;  // Once it is a failure, products are skipped.

  Partial term_;
  GaussianInteger denominator_;
  Integer radical_;
  Integer scratch_;
};

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_EXACT_HORNER_ARITHMETIC_H_
