// An arithmetic that keeps each rational number exact while it is short enough,
// and all others in balls. It decides the zeros, poles and ties that balls
// alone leave open at every precision.

#ifndef MME_NUMERIC_REALS_PROGRAM_FRACTION_H_
#define MME_NUMERIC_REALS_PROGRAM_FRACTION_H_

#include <array>
#include <cstdint>

#include "absl/status/status.h"
#include "base/number.h"
#include "numeric/reals/program/ball.h"
#include "oracles/real.h"

namespace mme::numeric_internal {

struct FractionOrBall {
  bool is_exact = true;  // Which of the next two holds the number.
  GaussianRational fraction;
  Ball ball;
  // The length of the fraction, or a guess at the length that it would have.
  // Infinite if the number is not known to be rational.
  double bits = 0;
};

// Has the operations of BallArithmetic. One thread uses one object.
class FractionArithmetic {
 public:
  using Value = FractionOrBall;

  // Begins a run in which operands of `most_bits` in all give a fraction.
  void Start(int64_t precision, double most_bits);

  // The most `bits` since then of a sum whose ball holds zero, among those of
  // at most kMaxRealBits; or 0. Longer fractions would decide it.
  double wanted_bits() const { return wanted_bits_; }

  int64_t doubtful_exponent() const { return balls_.doubtful_exponent(); }

  // Unless this returns true, the caller sets the ball.
  bool ReadExactly(const Real& real, const Real& imag, Value& result) const;
  absl::Status Read(const Real& real, const Real& imag, Value& result) const;

  // It lasts until the next operation.
  const Ball& BallOf(const Value& a) { return BallOf(a, scratch_[0]); }

  static void SetZero(Value& result);
  void Multiply(Value& result, const Value& a, const Value& b);
  void Invert(Value& result, const Value& a);
  void Add(Value& sum, const Value& a, bool negated);
  void AddProduct(Value& sum, const Value& a, const Value& b, bool negated);

 private:
  bool AreShort(const Value& a, const Value& b) const {
    return a.is_exact && b.is_exact && a.bits + b.bits <= most_bits_;
  }

  const Ball& BallOf(const Value& a, Ball& scratch);

  BallArithmetic balls_;
  double most_bits_ = 0;
  double wanted_bits_ = 0;
  std::array<Ball, 2> scratch_;
  std::array<Rational, 2> terms_;
  Value product_;
};

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_REALS_PROGRAM_FRACTION_H_
