// Real numbers as approximation oracles: a Real gives as many of its bits as
// are asked for (Ghosh, Harsha, Herdade, Kumar and Saptharishi, "Fast Numerical
// Multivariate Multipoint Evaluation", Definition 2.7).
//
//   mme::Real x = mme::Pi() * mme::Real::FromDecimal(25, -2) - 1;
//   absl::StatusOr<mme::Integer> b = x.Approximate(100);  // x is near b/2^100.
//
// Pi, division, powers and the like are in "oracles/functions.h". A complex
// oracle is a Complex<Real>.

#ifndef MME_ORACLES_REAL_H_
#define MME_ORACLES_REAL_H_

#include <concepts>
#include <cstdint>
#include <functional>
#include <optional>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "base/complex.h"  // IWYU pragma: export
#include "base/number.h"   // IWYU pragma: export

namespace mme {

namespace oracles_internal {
struct Access;
struct Node;
}  // namespace oracles_internal

// The most bits that a Real expands to, exactly or as an approximation. Calls
// that need more fail as kResourceExhausted.
inline constexpr int64_t kMaxRealBits = int64_t{1} << 28;

// A call that needs the sign of an irrational expression gives up, as
// kInvalidArgument, if this many bits of working precision do not show it.
inline constexpr int64_t kSeparationBits = int64_t{1} << 16;

// An immutable value of 16 bytes that is cheap to copy and may be shared
// between threads. Word-size integers, decimals of up to 19 digits and doubles
// are held inline; anything else is a counted reference.
class Real {
 public:
  // The number (negative ? -1 : 1) * magnitude * radix^exponent.
  //
  // As compact() returns it, the exponent is 0 exactly for the integers below
  // 2^64 in size, and then the radix is 2. It is negative exactly for the
  // numbers that are not integers. Zero is not negative.
  struct Compact {
    uint64_t magnitude = 0;
    int32_t exponent = 0;
    uint8_t radix = 2;  // 2 or 10.
    bool negative = false;
  };

  // Given k >= 0, returns an integer b with |x - b/2^k| < 2^-k.
  using Oracle = std::function<absl::StatusOr<Integer>(int64_t k)>;

  // Zero.
  Real() = default;

  // Each of these is exact. A NaN or an infinity gives an invalid Real.
  template <std::integral T>
    requires(sizeof(T) <= sizeof(uint64_t))
  Real(T value) : word_(static_cast<uint64_t>(value)) {
    if constexpr (std::signed_integral<T>) {
      negative_ = value < 0;
      if (negative_) word_ = -word_;
    }
  }
  Real(double value);
  Real(float value);
  Real(Integer value);
  Real(Rational value);
  Real(Dyadic value);

  // Wider built-in numbers would be rounded; go through Integer or Rational.
  Real(long double) = delete;
  Real(__int128_t) = delete;
  Real(__uint128_t) = delete;

  // digits * 10^exponent, exactly. The power is not expanded.
  static Real FromDecimal(Integer digits, int64_t exponent);
  static Real FromDecimal(bool negative, uint64_t digits, int64_t exponent);

  // The number that `oracle` approximates; it need not lie in (-1, 1). The
  // oracle is asked for 128 bits here, and later by any thread that uses it.
  // Its failures reach the caller of Approximate.
  static Real FromOracle(Oracle oracle);

  Real(const Real& other) { CopyFrom(other); }
  Real(Real&& other) noexcept { Swap(other); }
  Real& operator=(Real other) noexcept {
    Swap(other);
    return *this;
  }
  ~Real() {
    if (is_shared()) Release();
  }

  // Why the number is invalid, or OK. Arithmetic hands invalidity on, and every
  // call that can fail reports it.
  absl::Status status() const;

  // The inline form, if the number is held in it. It is a shortcut: which other
  // numbers than the integers below 2^64 in size have one is not promised.
  std::optional<Compact> compact() const {
    if (is_shared()) return std::nullopt;
    return Compact{word_, exponent_, radix_, negative_};
  }

  // Whether the number is known to be rational, or to be an integer, in
  // constant time. sqrt(4) is; sqrt(2) * sqrt(2) is not.
  bool is_rational() const { return !is_shared() || IsSharedRational(); }
  bool is_integer() const {
    return is_shared() ? IsSharedInteger() : exponent_ >= 0;
  }

  // The exact value. Fails unless is_rational(), or is_integer(), and for a
  // value of more than kMaxRealBits bits, such as 1e999999999999.
  absl::StatusOr<Rational> ToRational() const;
  absl::StatusOr<Integer> ToInteger() const;

  // An integer b with |x - b/2^k| < 2^-k, for k of either sign. For a number
  // given as a rational, b is a nearest integer to x * 2^k. Fails if the number
  // is invalid, if a caller's oracle fails, or past kMaxRealBits. Takes a few
  // operations on numbers of b's size for each distinct subexpression, and more
  // bits where they cancel.
  absl::StatusOr<Integer> Approximate(int64_t k) const;

  // The same into `b`. For dyadic numbers and decimals with short exponents it
  // allocates nothing once `b` has grown.
  absl::Status Approximate(int64_t k, Integer& b) const;

  // A proven upper bound on log2 |x|, in constant time: minus infinity for
  // zero, infinity if the number is invalid or no bound is known. It is within
  // 2^-16 * (1 + |log2 |x||) of the truth unless an expression's terms cancel.
  double Log2Bound() const;

  // An estimate, in constant time, with a relative error below 2^-50 unless it
  // overflows or underflows or an expression's terms cancel. NaN if the number
  // is invalid.
  double ToDouble() const;

  // -1, 0 or 1. Fails as kSeparationBits describes.
  absl::StatusOr<int> Sign() const;

  // These never fail, and are exact on rationals. Other results are
  // expressions, of any depth, that Approximate evaluates.
  friend Real operator-(const Real& x) { return Negate(x); }
  friend Real operator+(const Real& x, const Real& y) { return Add(x, y); }
  friend Real operator-(const Real& x, const Real& y) { return Subtract(x, y); }
  friend Real operator*(const Real& x, const Real& y) { return Multiply(x, y); }
  Real& operator+=(const Real& y) { return *this = Add(*this, y); }
  Real& operator-=(const Real& y) { return *this = Subtract(*this, y); }
  Real& operator*=(const Real& y) { return *this = Multiply(*this, y); }

 private:
  friend struct oracles_internal::Access;

  static Real Negate(const Real& x);
  static Real Add(const Real& x, const Real& y);
  static Real Subtract(const Real& x, const Real& y);
  static Real Multiply(const Real& x, const Real& y);

  bool is_shared() const { return radix_ == 0; }
  bool IsSharedRational() const;
  bool IsSharedInteger() const;
  void Retain() const;
  void Release();

  void CopyFrom(const Real& other) {
    word_ = other.word_;
    exponent_ = other.exponent_;
    radix_ = other.radix_;
    negative_ = other.negative_;
    if (is_shared()) Retain();
  }
  void Swap(Real& other) {
    std::swap(word_, other.word_);
    std::swap(exponent_, other.exponent_);
    std::swap(radix_, other.radix_);
    std::swap(negative_, other.negative_);
  }

  // A Compact, or with radix 0 the address of a Node in `word_`.
  uint64_t word_ = 0;
  int32_t exponent_ = 0;
  uint8_t radix_ = 2;
  bool negative_ = false;
};

// Whether `x` is known to be zero, in constant time.
inline bool IsZero(const Real& x) {
  const std::optional<Real::Compact> compact = x.compact();
  return compact.has_value() && compact->magnitude == 0;
}

}  // namespace mme

#endif  // MME_ORACLES_REAL_H_
