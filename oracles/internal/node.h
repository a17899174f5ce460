// What a Real refers to when it is not held inline.

#ifndef MME_ORACLES_INTERNAL_NODE_H_
#define MME_ORACLES_INTERNAL_NODE_H_

#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <utility>

#include "absl/status/status.h"
#include "base/number.h"
#include "oracles/internal/interval.h"
#include "oracles/real.h"

namespace mme::oracles_internal {

// The number mantissa * radix^exponent, for radix 2 or 10. In a node, the
// exponent is negative only if the radix does not divide the mantissa.
struct Scaled {
  Integer mantissa;
  int64_t exponent = 0;
  int radix = 2;
};

enum class Operation : uint8_t {
  kOracle,
  kPi,
  kNegate,
  kAdd,
  kMultiply,
  kReciprocal,
  kPower,  // The second operand is a positive integer.
  kRoot,   // The first operand is positive, the second a positive word.
  kExp,
  kLog,
  kSin,
  kCos,
  kAtan,
};

// An operation on valid operands; those that it does not use are zero.
struct Expression {
  Operation operation;
  bool rational;  // Rational, but too long to hold exactly.
  size_t depth;   // The length of the longest chain of expressions below.
  std::array<Real, 2> operands;
  Real::Oracle oracle;
  Interval rough;  // Contains the value.
};

// Holds a Scaled, a Rational whose denominator is no power of two, an
// Expression, or the Status of an invalid number. Only the count ever changes.
struct Node {
  enum class Kind : uint8_t { kScaled, kFraction, kExpression, kInvalid };

  explicit Node(Kind node_kind) : kind(node_kind) {}
  virtual ~Node() = default;

  std::atomic<size_t> references = 1;
  const Kind kind;
};

template <typename T>
struct NodeOf final : Node {
  static constexpr Kind kKind = std::is_same_v<T, Scaled>     ? Kind::kScaled
                                : std::is_same_v<T, Rational> ? Kind::kFraction
                                : std::is_same_v<T, Expression>
                                    ? Kind::kExpression
                                    : Kind::kInvalid;

  explicit NodeOf(T&& content) : Node(kKind), value(std::move(content)) {}

  T value;
};

// The way into a Real's representation.
struct Access {
  static Real Inline(const Real::Compact& compact) {
    Real x;
    x.word_ = compact.magnitude;
    x.exponent_ = compact.exponent;
    x.radix_ = compact.radix;
    x.negative_ = compact.negative;
    return x;
  }

  template <typename T>
  static Real Share(T value) {
    Node* node = new NodeOf<T>(std::move(value));
    return Inline({.magnitude = reinterpret_cast<uintptr_t>(node), .radix = 0});
  }

  // Null for an inline number.
  static Node* GetNode(const Real& x) {
    return x.is_shared() ? reinterpret_cast<Node*>(x.word_) : nullptr;
  }

  // Takes over the reference of `x`, if it has one, and leaves zero.
  static Node* Detach(Real& x) {
    Node* node = GetNode(x);
    x.radix_ = 2;
    x = Real();
    return node;
  }
};

// The T that `x` refers to, or null if it is held in another way.
template <typename T>
const T* As(const Real& x) {
  const Node* node = Access::GetNode(x);
  if (node == nullptr || node->kind != NodeOf<T>::kKind) return nullptr;
  return &static_cast<const NodeOf<T>*>(node)->value;
}

inline Real Invalid(absl::Status status) {
  return Access::Share(std::move(status));
}

// Whether the value of `x` is held, inline or not.
inline bool IsExact(const Real& x) {
  const Node* node = Access::GetNode(x);
  return node == nullptr || node->kind == Node::Kind::kScaled ||
         node->kind == Node::Kind::kFraction;
}

inline bool IsOne(const Real& x) {
  const auto compact = x.compact();
  return compact.has_value() && compact->magnitude == 1 &&
         compact->exponent == 0 && !compact->negative;
}

}  // namespace mme::oracles_internal

#endif  // MME_ORACLES_INTERNAL_NODE_H_
