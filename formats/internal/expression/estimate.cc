#include "formats/internal/expression/estimate.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_format.h"
#include "absl/types/span.h"
#include "base/internal/status_macros.h"
#include "base/support.h"
#include "formats/internal/expression/arithmetic.h"
#include "formats/internal/expression/literal.h"
#include "formats/internal/expression/program.h"
#include "formats/internal/text/place.h"
#include "formats/read_options.h"

namespace mme::formats_internal {
namespace {

constexpr double kHuge = 1e100;       // Past every limit; its square is finite.
constexpr double kWorkPerTerm = 100;  // Hashing and storing one.
constexpr double kBitsPerOracleNode = 2000;
constexpr double kBitsPerPower = 64;

// Bounds on a polynomial. Those on its numbers are estimates, since a sum is
// taken to have the larger of two denominators.
struct Size {
  double terms = 1;
  double low_degree = 0;
  double degree = 0;
  double width = 0;        // The most variables in a monomial.
  uint64_t variables = 0;  // Bit v % 64 is set if variable v occurs.
  double numerator = 0;    // log2 of the sum of the numerators' sizes.
  double denominator = 0;  // log2 of the common denominator.
  double stored_bits = 0;  // Of all coefficients.
  bool irrational = false;
  double waiting_bits = 0;  // Of the operands below it on the stack.

  double bits() const { return numerator + denominator; }
};

// C(a + b, a), or kHuge if that is less.
double Choose(double a, double b) {
  double result = 1;
  for (double i = 1; i <= std::min(a, b) && result < kHuge; ++i) {
    result *= (std::max(a, b) + i) / i;
  }
  return std::min(result, kHuge);
}

class Estimator {
 public:
  Estimator(const Program& program, VariableMap map, size_t variables,
            const Arithmetic& arithmetic)
      : program_(program),
        map_(map),
        variables_(variables),
        arithmetic_(arithmetic) {}

  absl::Status Execute(const Instruction& instruction) {
    switch (instruction.op) {
      case Op::kLiteral:
        Push(OfLiteral(program_.literals[instruction.index]));
        return absl::OkStatus();
      case Op::kName:
        Push(OfName(instruction));
        return stack_.back().irrational ? Check() : absl::OkStatus();
      case Op::kTimesName:
        Multiply(stack_.back(), OfName(instruction));
        return Check();
      case Op::kNegate:
        return absl::OkStatus();
      case Op::kInvert:
        std::swap(stack_.back().numerator, stack_.back().denominator);
        return absl::OkStatus();
      case Op::kCall:
        // The operand's variables must cancel, and cos(x - x) is 1.
        stack_.back().low_degree = 0;
        stack_.back().irrational = true;
        return absl::OkStatus();
      case Op::kPower:
        Raise(stack_.back(), program_.exponents[instruction.index]);
        return Check();
      case Op::kAdd: {
        const Size right = Pop();
        Add(stack_.back(), right);
        return absl::OkStatus();
      }
      case Op::kMultiply: {
        const Size right = Pop();
        Multiply(stack_.back(), right);
        return Check();
      }
      case Op::kModulo:
        Pop();
        return absl::OkStatus();
      case Op::kOutput:
        // Each polynomial holds a degree for every variable.
        stack_.back().stored_bits += kBitsPerPower * variables_;
        MME_RETURN_IF_ERROR(CheckMemory());
        output_bits_ += Memory(Pop());
        break;
    }
    return absl::OkStatus();
  }

  // The bits of all that the code so far has left.
  double HeldBits() const { return StackBits() + output_bits_ + oracle_bits_; }

 private:
  double StackBits() const {
    if (stack_.empty()) return 0;
    return Memory(stack_.back()) + stack_.back().waiting_bits;
  }

  void Push(Size size) {
    size.waiting_bits = StackBits();
    stack_.push_back(size);
  }

  Size Pop() {
    const Size top = stack_.back();
    stack_.pop_back();
    return top;
  }

  Size OfLiteral(const Literal& literal) const {
    Size size;
    if (!arithmetic_.is_modular() && !IsZero(literal.value)) {
      size.denominator = std::max<double>(0, -literal.scale) * std::log2(10.0);
      size.numerator =
          std::max(0.0, literal.value.Log2Bound() + size.denominator);
      if (size.bits() < 1e-6) size.numerator = 0;  // Powers of 1 cost nothing.
    }
    size.stored_bits = CoefficientBits(size);
    return size;
  }

  Size OfName(const Instruction& name) const {
    const double exponent = name.exponent;
    const size_t variable = VariableOf(map_, name);
    if (variable != kNoVariable) {
      return {.low_degree = exponent,
              .degree = exponent,
              .width = 1,
              .variables = uint64_t{1} << variable % 64};
    }
    if (arithmetic_.is_modular() ||
        IsImaginaryUnit(program_.names[name.index].text)) {
      return {};
    }
    return {.numerator = 2 * exponent, .irrational = true};
  }

  double CoefficientBits(const Size& size) const {
    return arithmetic_.is_modular() ? arithmetic_.element_bits() : size.bits();
  }

  double ProductWork(double a_bits, double b_bits) const {
    if (arithmetic_.is_modular())
      return kWorkPerTerm + arithmetic_.product_work();
    const auto [small, large] = std::minmax(a_bits, b_bits);
    return kWorkPerTerm + large / 64 * std::min(1 + small / 64, 100.0);
  }

  double VariableCount(const Size& size) const {
    return variables_ <= 64 ? std::popcount(size.variables) : variables_;
  }

  // The number of monomials in the range of degrees of `size`.
  double Room(const Size& size) const {
    const double count = VariableCount(size);
    if (count == 0) return 1;
    return std::min(
        Choose(size.degree, count),
        (size.degree - size.low_degree + 1) * Choose(size.degree, count - 1));
  }

  static void Add(Size& a, const Size& b) {
    const double denominator = std::max(a.denominator, b.denominator);
    const double left = a.numerator + denominator - a.denominator;
    const double right = b.numerator + denominator - b.denominator;
    a.numerator = std::max(left, right) +
                  std::log2(1 + std::exp2(-std::abs(left - right)));
    a.denominator = denominator;
    a.low_degree = std::min(a.low_degree, b.low_degree);
    a.degree = std::max(a.degree, b.degree);
    a.terms = a.degree == 0 ? 1 : a.terms + b.terms;
    a.width = std::max(a.width, b.width);
    a.variables |= b.variables;
    a.stored_bits += b.stored_bits;
    a.irrational |= b.irrational;
  }

  void Multiply(Size& a, const Size& b) {
    const bool by_one_term = a.terms == 1 || b.terms == 1;
    const double pairs =
        by_one_term ? a.terms * b.terms
                    : std::min(a.terms, Room(a)) * std::min(b.terms, Room(b));
    work_ += (by_one_term ? 1 : pairs) * ProductWork(a.bits(), b.bits());
    const double grown_bits = a.stored_bits * b.terms + b.stored_bits * a.terms;
    a.low_degree += b.low_degree;
    a.degree += b.degree;
    a.variables |= b.variables;
    a.width = std::min(a.width + b.width, VariableCount(a));
    a.numerator += b.numerator;
    a.denominator += b.denominator;
    a.irrational |= b.irrational;
    a.terms = by_one_term ? pairs : std::min(pairs, Room(a));
    a.stored_bits = std::min(grown_bits, a.terms * CoefficientBits(a));
    if (a.irrational && !by_one_term)
      oracle_bits_ += pairs * kBitsPerOracleNode;
  }

  void Raise(Size& a, const Scalar& exponent) {
    const double signed_n = exponent.real.ToDouble();
    const double n = std::abs(signed_n) < kHuge ? std::abs(signed_n) : kHuge;
    const bool is_integer = exponent.real.is_integer() && IsZero(exponent.imag);
    // Anything else is an error unless the variables cancel.
    const bool expands = is_integer && signed_n >= 0;
    const double base_terms = expands ? std::min(a.terms, Room(a)) : 1;
    const double base_bits = a.bits();
    if (expands && n == 1) return;
    if (signed_n < 0) std::swap(a.numerator, a.denominator);
    a.numerator *= n;
    a.denominator *= n;
    a.irrational |= !is_integer;
    a.low_degree *= expands ? n : 0;
    a.degree *= expands ? n : 0;
    a.width = std::min(a.width * n, VariableCount(a));
    const double products = Choose(n, base_terms - 1);
    a.terms = std::min(products, Room(a));
    a.stored_bits = a.terms * CoefficientBits(a);
    work_ += a.terms * ProductWork(a.bits() / 2, a.bits() / 2);
    if (base_terms == 1) return;
    const double steps = base_terms * std::min(products, n * a.terms);
    const double binomial_work = n * n / 64;
    work_ += steps * ProductWork(a.bits(), base_bits) + binomial_work;
    if (a.irrational) oracle_bits_ += steps * kBitsPerOracleNode;
  }

  static double Memory(const Size& size) {
    return size.stored_bits + size.terms * size.width * kBitsPerPower;
  }

  static absl::Status CheckLimit(double value, double limit, const char* what,
                                 const char* unit) {
    if (value <= limit) return absl::OkStatus();
    return PastLimit(absl::StrFormat(
        "%s too large: it may take %s%.2g %s, and the limit is %.2g", what,
        value < kHuge ? "" : "over ", std::min(value, kHuge), unit, limit));
  }

  absl::Status CheckMemory() const {
    return CheckLimit(HeldBits(), arithmetic_.limits().expansion_bits,
                      "the expansion is", "bits");
  }

  absl::Status Check() {
    Size& top = stack_.back();
    const ReadLimits& limits = arithmetic_.limits();
    if (top.degree > static_cast<double>(kMaxExponent)) {
      return PastLimit("the degree is too large: the limit is 2^63");
    }
    if (arithmetic_.is_modular()) top.numerator = top.denominator = 0;
    MME_RETURN_IF_ERROR(CheckLimit(top.terms, limits.expansion_terms,
                                   "the expansion is", "terms"));
    MME_RETURN_IF_ERROR(
        CheckLimit(top.bits(), limits.number_bits, "a number is", "bits"));
    MME_RETURN_IF_ERROR(CheckMemory());
    return CheckLimit(work_, limits.expansion_work, "the expansion is",
                      "operations");
  }

  const Program& program_;
  VariableMap map_;
  size_t variables_;
  const Arithmetic& arithmetic_;
  std::vector<Size> stack_;
  double work_ = 0;
  double oracle_bits_ = 0;
  double output_bits_ = 0;
};

}  // namespace

absl::StatusOr<double> CheckExpansion(const Program& program,
                                      absl::Span<const Instruction> code,
                                      VariableMap map, size_t variables,
                                      const Arithmetic& arithmetic) {
  Estimator estimator(program, map, variables, arithmetic);
  for (const Instruction& instruction : code) {
    absl::Status status = estimator.Execute(instruction);
    if (!status.ok()) return AtOffset(instruction.offset, std::move(status));
  }
  return estimator.HeldBits();
}

}  // namespace mme::formats_internal
