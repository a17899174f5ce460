#include "oracles/real.h"

#include <gmp.h>

#include <algorithm>
#include <atomic>
#include <bit>
#include <cstdint>
#include <limits>
#include <optional>
#include <utility>

#include "absl/container/inlined_vector.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "base/internal/float_mode.h"
#include "base/internal/status_macros.h"
#include "base/number.h"
#include "oracles/internal/exact.h"
#include "oracles/internal/expression.h"
#include "oracles/internal/interval.h"
#include "oracles/internal/node.h"

namespace mme {

using base_internal::InDefaultFloatMode;
using oracles_internal::Access;
using oracles_internal::As;
using oracles_internal::Expression;
using oracles_internal::FromScaled;
using oracles_internal::FromWord;
using oracles_internal::IsExact;
using oracles_internal::IsOne;
using oracles_internal::MakeExpression;
using oracles_internal::Node;
using oracles_internal::NodeOf;
using oracles_internal::Operation;
using oracles_internal::Scaled;
using oracles_internal::TooManyBits;

static_assert(sizeof(Real) == 16);

namespace {

// From the bits, which no floating-point mode affects.
template <typename Bits, typename Float>
Real FromFloat(Float value) {
  using Limits = std::numeric_limits<Float>;
  constexpr int kFractionBits = Limits::digits - 1;
  constexpr int kBias = Limits::max_exponent - 1;
  constexpr Bits kHiddenBit = Bits{1} << kFractionBits;
  const auto bits = std::bit_cast<Bits>(value);
  const Bits fraction = bits % kHiddenBit;
  const auto exponent = static_cast<int>(bits << 1 >> (kFractionBits + 1));
  if (exponent > 2 * kBias) {
    return oracles_internal::Invalid(absl::InvalidArgumentError(
        fraction != 0 ? "NaN is not a real number"
                      : "infinity is not a real number"));
  }
  return FromWord(std::countl_one(bits) > 0,
                  exponent == 0 ? fraction : kHiddenBit + fraction, 2,
                  std::max(exponent, 1) - kBias - kFractionBits);
}

}  // namespace

Real::Real(double value) : Real(FromFloat<uint64_t>(value)) {}
Real::Real(float value) : Real(FromFloat<uint32_t>(value)) {}

Real::Real(Integer value) : Real(FromScaled({std::move(value), 0, 2})) {}

Real::Real(Rational value)
    : Real(oracles_internal::FromFraction(std::move(value))) {}

Real::Real(Dyadic value)
    : Real(FromScaled({std::move(value.mantissa), value.exponent, 2})) {}

Real Real::FromDecimal(Integer digits, int64_t exponent) {
  return FromScaled({std::move(digits), exponent, 10});
}

Real Real::FromDecimal(bool negative, uint64_t digits, int64_t exponent) {
  return FromWord(negative, digits, 10, exponent);
}

Real Real::FromOracle(Oracle oracle) {
  return oracles_internal::MakeOracle(std::move(oracle));
}

void Real::Retain() const {
  Access::GetNode(*this)->references.fetch_add(1, std::memory_order_relaxed);
}

// Operands are released from a list, since a recursion would be as deep as the
// expression.
void Real::Release() {
  absl::InlinedVector<Node*, 4> released = {Access::GetNode(*this)};
  while (!released.empty()) {
    Node* node = released.back();
    released.pop_back();
    if (node->references.fetch_sub(1, std::memory_order_acq_rel) > 1) continue;
    if (node->kind == Node::Kind::kExpression) {
      for (Real& x : static_cast<NodeOf<Expression>*>(node)->value.operands) {
        if (Node* operand = Access::Detach(x)) released.push_back(operand);
      }
    }
    delete node;
  }
}

absl::Status Real::status() const {
  const auto* failure = As<absl::Status>(*this);
  return failure ? *failure : absl::OkStatus();
}

bool Real::IsSharedRational() const {
  const auto* expression = As<Expression>(*this);
  return expression ? expression->rational : IsExact(*this);
}

bool Real::IsSharedInteger() const {
  const auto* scaled = As<Scaled>(*this);
  return scaled && scaled->exponent >= 0;
}

absl::StatusOr<Rational> Real::ToRational() const {
  if (IsExact(*this)) {
    return InDefaultFloatMode(
        [&] { return oracles_internal::ExactValue(*this); });
  }
  MME_RETURN_IF_ERROR(status());
  if (is_rational()) return TooManyBits();
  return absl::InvalidArgumentError("the number is not known to be rational");
}

absl::StatusOr<Integer> Real::ToInteger() const {
  if (is_integer()) return Approximate(0);
  MME_RETURN_IF_ERROR(status());
  return absl::InvalidArgumentError(
      IsExact(*this) ? "the number is not an integer"
                     : "the number is not known to be an integer");
}

absl::StatusOr<Integer> Real::Approximate(int64_t k) const {
  Integer b;
  MME_RETURN_IF_ERROR(Approximate(k, b));
  return b;
}

absl::Status Real::Approximate(int64_t k, Integer& b) const {
  return InDefaultFloatMode([&] {
    if (k < -kMaxRealBits || k > kMaxRealBits) return TooManyBits();
    if (IsExact(*this)) return oracles_internal::RoundExact(*this, k, b);
    const auto* expression = As<Expression>(*this);
    if (!expression) return status();
    return oracles_internal::ApproximateExpression(*expression, k, b);
  });
}

double Real::Log2Bound() const {
  return InDefaultFloatMode([&] {
    if (IsExact(*this)) return oracles_internal::ExactLog2Bound(*this);
    const auto* expression = As<Expression>(*this);
    return expression ? expression->rough.Log2Bound()
                      : std::numeric_limits<double>::infinity();
  });
}

double Real::ToDouble() const {
  return InDefaultFloatMode([&] {
    if (IsExact(*this)) return oracles_internal::ExactToDouble(*this);
    const auto* expression = As<Expression>(*this);
    return expression ? expression->rough.Midpoint()
                      : std::numeric_limits<double>::quiet_NaN();
  });
}

absl::StatusOr<int> Real::Sign() const {
  if (IsExact(*this)) return oracles_internal::ExactSign(*this);
  MME_ASSIGN_OR_RETURN(const oracles_internal::Interval enclosure,
                       oracles_internal::SeparateFromZero(*this, "the number"));
  return enclosure.Sign();
}

Real Real::Negate(const Real& x) {
  if (IsExact(x)) return oracles_internal::ExactNegation(x);
  return MakeExpression(Operation::kNegate, x);
}

Real Real::Add(const Real& x, const Real& y) {
  return InDefaultFloatMode([&]() -> Real {
    if (IsZero(x)) return y;
    if (IsZero(y)) return x;
    if (IsExact(x) && IsExact(y)) {
      if (auto sum = oracles_internal::ExactSum(x, y)) return *std::move(sum);
    }
    return MakeExpression(Operation::kAdd, x, y);
  });
}

Real Real::Subtract(const Real& x, const Real& y) {
  if (As<Expression>(x) && As<Expression>(x) == As<Expression>(y)) return 0;
  return Add(x, Negate(y));
}

Real Real::Multiply(const Real& x, const Real& y) {
  return InDefaultFloatMode([&]() -> Real {
    if (IsOne(x)) return y;
    if (IsOne(y)) return x;
    if (IsZero(x)) return y.status().ok() ? x : y;
    if (IsZero(y)) return x.status().ok() ? y : x;
    if (IsExact(x) && IsExact(y)) {
      if (auto product = oracles_internal::ExactProduct(x, y)) {
        return *std::move(product);
      }
    }
    return MakeExpression(Operation::kMultiply, x, y);
  });
}

}  // namespace mme
