// Interval arithmetic on MPFR, from which every irrational Real gets its bound.
//
// The invariant of each function here: if the operands contain x and y, the
// result contains the exact result for x and y. MPFR rounds correctly in the
// direction asked, also on overflow and underflow, so it is enough to round
// lower ends down and upper ends up. An end may be infinite, but never NaN.

#ifndef MME_ORACLES_INTERNAL_INTERVAL_H_
#define MME_ORACLES_INTERNAL_INTERVAL_H_

#include <gmp.h>
#include <mpfr.h>

#include <cstdint>

namespace mme::oracles_internal {

// A closed interval whose ends have a fixed number of bits. A result has the
// precision of its first operand.
class Interval {
 public:
  // The whole line.
  explicit Interval(int64_t precision);

  Interval(const Interval& other);
  Interval(Interval&& other) noexcept;
  Interval& operator=(Interval other) noexcept;
  ~Interval();

  // Contains mantissa * radix^exponent, for radix 2 or 10.
  static Interval Scaled(mpz_srcptr mantissa, int radix, int64_t exponent,
                         int64_t precision);
  // Contains [(center - 1) / 2^k, (center + 1) / 2^k].
  static Interval Around(mpz_srcptr center, int64_t k, int64_t precision);
  static Interval Pi(int64_t precision);

  Interval Negate() const;
  Interval Add(const Interval& other) const;
  Interval Multiply(const Interval& other) const;
  Interval Reciprocal() const;
  Interval Power(mpz_srcptr n) const;  // For n > 0.
  Interval Root(uint64_t n) const;     // For a positive number.
  Interval Exp() const;
  Interval Log() const;
  Interval Sin() const;
  Interval Cos() const;
  Interval Atan() const;

  // Keeps what also lies in `other`. Returns false if nothing does.
  bool Intersect(const Interval& other);

  int64_t precision() const { return mpfr_get_prec(lower_); }

  // The sign of all members, or 0 if zero is one.
  int Sign() const;

  // Whether every member is at least 2^bits in size.
  bool Reaches(int64_t bits) const;

  // An upper bound on log2 of the members' sizes.
  double Log2Bound() const;

  // An e such that the width is below 2^e, from -2^40 for a single point to
  // 2^40 for an infinite interval.
  int64_t WidthExponent() const;

  double Midpoint() const;

  // The integer nearest to 2^k times the lower end, which must be finite.
  void RoundLower(int64_t k, mpz_ptr result) const;

 private:
  using Function = int (*)(mpfr_ptr, mpfr_srcptr, mpfr_rnd_t);

  bool IsFinite() const;
  Interval Abs() const;

  // The image under an increasing f, given as f(result, x, rounding).
  template <typename Increasing>
  Interval Map(Increasing f) const;

  // The image under sine or cosine.
  Interval MapWave(Function wave) const;

  mpfr_t lower_;
  mpfr_t upper_;
};

}  // namespace mme::oracles_internal

#endif  // MME_ORACLES_INTERNAL_INTERVAL_H_
