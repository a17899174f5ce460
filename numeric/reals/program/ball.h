// Midpoint-radius arithmetic on discs in the complex plane, with real numbers
// as the case of a known imaginary part of zero.
// docs/internals/real-programs.md has the proofs.

#ifndef MME_NUMERIC_REALS_PROGRAM_BALL_H_
#define MME_NUMERIC_REALS_PROGRAM_BALL_H_

#include <gmp.h>

#include <array>
#include <cstddef>
#include <cstdint>

#include "absl/status/status.h"
#include "base/number.h"
#include "numeric/reals/floating.h"
#include "numeric/reals/program/magnitude.h"
#include "oracles/real.h"

namespace mme::numeric_internal {

// Stands for a number t z, where z is within `radius` of `middle`, and t is 1
// unless the flags say otherwise. A new one is exactly zero.
struct Ball {
  enum Flag : uint8_t {
    kOverflow = 1,   // t may be above 1.
    kUnderflow = 2,  // t may be between 0 and 1.
    // With these two, the other fields mean nothing.
    kDoubtful = 4,  // A divisor on the way to it may be zero.
    kPole = 8,      // One is.
  };
  static constexpr uint8_t kNoValue = kDoubtful | kPole;

  // A ball whose sizes would pass 2^kRange or 2^-kRange moves the rest into t.
  static constexpr int64_t kRange = int64_t{1} << 56;

  bool is_zero() const { return parts == 0 && flags == 0; }
  bool has_part(size_t part) const { return (parts >> part & 1) != 0; }

  // True only if the radius is below a quarter of `size`, and always if it is
  // below an eighth.
  bool is_clear_of_zero() const {
    return !size.is_zero() && radius.exponent() + 3 <= size.exponent();
  }

  // At least |z|.
  Magnitude Bound() const { return size + radius; }

  // Sets `size` and restores the range, once the other fields are set.
  void Normalize();

  std::array<Dyadic, 2> middle;
  Magnitude radius;
  Magnitude size;  // |middle|, and at most 1 + 2^-47 times that.
  // Bit p is clear only if part p is zero, in both the midpoint and the number.
  uint8_t parts = 0;
  uint8_t flags = 0;
};

// Each result stands for the exact result on the numbers that its operands
// stand for, and is none of the operands. Nothing is allocated once the
// mantissas have grown. One thread uses one object.
class BallArithmetic {
 public:
  using Value = Ball;

  // Midpoints get that many bits, at least 64.
  void set_precision(int64_t bits) { floating_.set_precision(bits); }
  int64_t precision() const { return floating_.precision(); }

  // Fails on an invalid number, and on a long one above 2^kMaxPrecision.
  absl::Status Read(const Real& real, const Real& imag, Ball& result) const;

  // Each part of the midpoint rounds to the same double as that of `z`.
  void Read(const GaussianRational& z, Ball& result);

  static void SetZero(Ball& result);
  void Multiply(Ball& result, const Ball& a, const Ball& b);
  void Invert(Ball& result, const Ball& a);
  void Add(Ball& sum, const Ball& a, bool negated);
  void AddProduct(Ball& sum, const Ball& a, const Ball& b, bool negated);

  // The last divisor that made a result doubtful is below 2^this in size.
  int64_t doubtful_exponent() const { return doubtful_exponent_; }

 private:
  // Both take z for each ball, and leave the flags of `sum` as they are.
  void AddDisc(Ball& sum, const Ball& a, bool negated);
  void AddProductOfDiscs(Ball& sum, const Ball& a, const Ball& b, bool negated);

  // sum += a, if one of them has flags.
  void AddFlagged(Ball& sum, const Ball& a);

  // Adds the rounding errors since the last call to the radius.
  void Finish(Ball& result);

  // Sets `result` to n / d rounded to odd, and returns a bound on its error.
  Magnitude Divide(mpz_srcptr n, mpz_srcptr d, Dyadic& result);

  // A ball around 1 / middle, whatever the radius of `a`.
  void InvertMiddle(Ball& result, const Ball& a);

  Floating floating_{64};
  int64_t doubtful_exponent_ = 0;
  const Integer one_ = 1;
  Integer shifted_;
  Integer remainder_;
  Dyadic product_;
  std::array<Ball, 3> scratch_;
};

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_REALS_PROGRAM_BALL_H_
