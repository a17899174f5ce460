#include "oracles/internal/expression.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/string_view.h"
#include "base/internal/float_mode.h"
#include "base/internal/status_macros.h"
#include "base/number.h"
#include "oracles/internal/exact.h"
#include "oracles/internal/interval.h"
#include "oracles/internal/node.h"
#include "oracles/real.h"

namespace mme::oracles_internal {
namespace {

// The precision of the enclosure that each expression carries.
constexpr int64_t kRoughPrecision = 128;

absl::StatusOr<Interval> AskOracle(const Real::Oracle& oracle,
                                   int64_t precision) {
  MME_ASSIGN_OR_RETURN(const Integer b, oracle(precision));
  return Interval::Around(Gmp(b), precision, precision);
}

// Encloses the operation's result, given enclose(i) for its operands.
template <typename EncloseOperand>
absl::StatusOr<Interval> Apply(const Expression& expression, int64_t precision,
                               EncloseOperand enclose) {
  switch (expression.operation) {
    case Operation::kOracle:
      return AskOracle(expression.oracle, precision);
    case Operation::kPi:
      return Interval::Pi(precision);
    case Operation::kNegate:
      return enclose(0).Negate();
    case Operation::kAdd:
      return enclose(0).Add(enclose(1));
    case Operation::kMultiply:
      return enclose(0).Multiply(enclose(1));
    case Operation::kReciprocal:
      return enclose(0).Reciprocal();
    case Operation::kPower:
      return enclose(0).Power(Gmp(*expression.operands[1].ToInteger()));
    case Operation::kRoot:
      return enclose(0).Root(expression.operands[1].compact()->magnitude);
    case Operation::kExp:
      return enclose(0).Exp();
    case Operation::kLog:
      return enclose(0).Log();
    case Operation::kSin:
      return enclose(0).Sin();
    case Operation::kCos:
      return enclose(0).Cos();
    case Operation::kAtan:
      break;
  }
  return enclose(0).Atan();
}

// MPFR's exponents reach 2^30, so a number that is not refused here can be
// multiplied by another without overflow.
absl::Status CheckSize(const Interval& interval) {
  return interval.Reaches(kMaxRealBits) ? TooManyBits() : absl::OkStatus();
}

Interval RoughEnclosure(const Real& x) {
  const auto* expression = As<Expression>(x);
  return expression ? expression->rough : EncloseExact(x, kRoughPrecision);
}

size_t Depth(const Real& x) {
  const auto* expression = As<Expression>(x);
  return expression ? expression->depth + 1 : 0;
}

// Fills in the rough enclosure.
Real Complete(Expression expression, const Interval* around_x) {
  return base_internal::InDefaultFloatMode([&] {
    absl::StatusOr<Interval> rough =
        Apply(expression, kRoughPrecision, [&](int i) {
          if (i != 0 || !around_x)
            return RoughEnclosure(expression.operands[i]);
          return *around_x;
        });
    absl::Status status = rough.ok() ? CheckSize(*rough) : rough.status();
    if (!status.ok()) return Invalid(std::move(status));
    expression.rough.Intersect(*rough);
    return Access::Share(std::move(expression));
  });
}

// One pass over an expression at one precision. It uses no recursion, computes
// a shared subexpression once, and drops each interval after its last use.
class Evaluation {
 public:
  static absl::StatusOr<Interval> Run(const Expression& root,
                                      int64_t precision) {
    Evaluation evaluation(root, precision);
    std::vector<const Expression*> path = {&root};
    while (!path.empty()) {
      if (const Expression* operand = evaluation.NextOperand(*path.back())) {
        path.push_back(operand);
      } else {
        MME_RETURN_IF_ERROR(evaluation.Compute(*path.back()));
        path.pop_back();
      }
    }
    return *std::move(evaluation.slots_[&root].value);
  }

 private:
  struct Slot {
    size_t uses = 0;
    std::optional<Interval> value;
  };

  Evaluation(const Expression& root, int64_t precision)
      : precision_(precision) {
    slots_[&root].uses = 1;
    std::vector<const Expression*> unseen = {&root};
    while (!unseen.empty()) {
      const Expression* expression = unseen.back();
      unseen.pop_back();
      for (const Real& x : expression->operands) {
        const auto* operand = As<Expression>(x);
        if (operand && slots_[operand].uses++ == 0) unseen.push_back(operand);
      }
    }
  }

  // An operand that is still to be computed, or null. The deeper one comes
  // first, so that a long chain holds few intervals at a time.
  const Expression* NextOperand(const Expression& expression) {
    const Expression* next = nullptr;
    for (const Real& x : expression.operands) {
      const auto* operand = As<Expression>(x);
      if (!operand || slots_[operand].value.has_value()) continue;
      if (!next || operand->depth > next->depth) next = operand;
    }
    return next;
  }

  Interval Take(const Real& x) {
    const auto* expression = As<Expression>(x);
    if (!expression) return EncloseExact(x, precision_);
    Slot& slot = slots_[expression];
    if (--slot.uses > 0) return *slot.value;
    return *std::exchange(slot.value, std::nullopt);
  }

  absl::Status Compute(const Expression& expression) {
    MME_ASSIGN_OR_RETURN(Interval value,
                         Apply(expression, precision_, [&](int i) {
                           return Take(expression.operands[i]);
                         }));
    if (!value.Intersect(expression.rough)) {
      return absl::InvalidArgumentError(
          "an oracle's approximations contradict each other");
    }
    MME_RETURN_IF_ERROR(CheckSize(value));
    slots_[&expression].value = std::move(value);
    return absl::OkStatus();
  }

  const int64_t precision_;
  absl::flat_hash_map<const Expression*, Slot> slots_;
};

}  // namespace

Real MakeExpression(Operation operation, const Real& x, const Real& y,
                    const Interval* around_x) {
  for (const Real* operand : {&x, &y}) {
    if (As<absl::Status>(*operand)) return *operand;
    if (IsExact(*operand) && ExactLog2Bound(*operand) > kMaxRealBits) {
      return Invalid(TooManyBits());
    }
  }
  const bool keeps_rationals =
      operation == Operation::kNegate || operation == Operation::kAdd ||
      operation == Operation::kMultiply ||
      operation == Operation::kReciprocal || operation == Operation::kPower;
  return Complete(
      {.operation = operation,
       .rational = keeps_rationals && x.is_rational() && y.is_rational(),
       .depth = std::max(Depth(x), Depth(y)),
       .operands = {x, y},
       .oracle = nullptr,
       .rough = Interval(kRoughPrecision)},
      around_x);
}

Real MakeOracle(Real::Oracle oracle) {
  if (!oracle) {
    return Invalid(absl::InvalidArgumentError("an oracle has no function"));
  }
  auto ask = [oracle = std::move(oracle)](int64_t k) {
    return base_internal::InCallersFloatMode([&] { return oracle(k); });
  };
  return Complete({.operation = Operation::kOracle,
                   .rational = false,
                   .depth = 0,
                   .operands = {},
                   .oracle = std::move(ask),
                   .rough = Interval(kRoughPrecision)},
                  nullptr);
}

absl::StatusOr<Interval> SeparateFromZero(const Real& x,
                                          absl::string_view role) {
  return base_internal::InDefaultFloatMode([&]() -> absl::StatusOr<Interval> {
    MME_RETURN_IF_ERROR(x.status());
    Interval enclosure = RoughEnclosure(x);
    const auto* expression = As<Expression>(x);
    for (int64_t precision = 2 * kRoughPrecision; enclosure.Sign() == 0;
         precision *= 2) {
      // An exact number gets here only by leaving MPFR's range.
      if (!expression) return TooManyBits();
      if (precision > kSeparationBits) {
        return absl::InvalidArgumentError(
            absl::StrCat(role, " cannot be told from zero with ",
                         kSeparationBits, " bits of precision"));
      }
      MME_ASSIGN_OR_RETURN(enclosure, Evaluation::Run(*expression, precision));
    }
    return enclosure;
  });
}

// Once the enclosure is narrower than 2^-k / 2, its lower end is less than that
// from x, and rounding it to a multiple of 2^-k adds at most 2^-k / 2.
absl::Status ApproximateExpression(const Expression& expression, int64_t k,
                                   Integer& b) {
  if (expression.operation == Operation::kOracle && k >= 0) {
    MME_ASSIGN_OR_RETURN(b, expression.oracle(k));
    return absl::OkStatus();
  }
  Interval enclosure = expression.rough;
  for (bool first = true;; first = false) {
    if (enclosure.Reaches(kMaxRealBits - k)) return TooManyBits();
    const int64_t missing = enclosure.WidthExponent() + k + 1;
    if (missing <= 0) break;
    // Each bit of precision about halves a narrow enclosure. Where that rule
    // has failed, or the enclosure is wide, the precision doubles.
    constexpr int64_t kSpareBits = 16;
    const int64_t held = enclosure.precision();
    if (held >= kMaxRealBits) return TooManyBits();
    const int64_t step =
        first ? std::min(missing, std::max(k, held)) + kSpareBits : held;
    MME_ASSIGN_OR_RETURN(
        enclosure,
        Evaluation::Run(expression, std::min(held + step, kMaxRealBits)));
  }
  enclosure.RoundLower(k, Gmp(b));
  return absl::OkStatus();
}

}  // namespace mme::oracles_internal
