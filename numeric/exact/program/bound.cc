#include "numeric/exact/program/bound.h"

#include <gmp.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "base/number.h"
#include "base/support.h"
#include "formula/internal/arithmetic.h"
#include "formula/internal/graph.h"
#include "formula/internal/horner.h"
#include "numeric/exact/cleared_point.h"
#include "numeric/exact/costs.h"
#include "numeric/exact/numbers.h"
#include "numeric/exact/problem.h"
#include "numeric/exact/program/circuit.h"
#include "numeric/exact/program/heights.h"

namespace mme::numeric_internal {
namespace {

using formula_internal::Node;
using formula_internal::NodeId;
using formula_internal::NumberSize;
using formula_internal::Op;

// Every size is made of positive ones by sums, products and maxima, so each
// node adds a relative error below 2^-45, and 2^28 nodes one below 2^-16.
constexpr double kRoundingSlack = 1 + 0x1p-12;

// Exponents are exact below 2^53. A size that passes that is past every limit,
// and so is the peak; this one stands for all that are larger.
constexpr double kEndlessBits = 0x1p100;

// To keep the pass linear, more factors than this are taken as one, and more
// variables than that over the product of their denominators.
constexpr size_t kMostFactors = 32;
constexpr size_t kMostSeparateVariables = 16;

struct FactorPower {
  size_t factor;
  double exponent;
};

struct Size {
  double numerator = 0;
  double denominator = 0;
  std::vector<FactorPower> powers = {};  // By rising factor.
};

// log2 (2^a + 2^b).
double LogOfSum(double a, double b) {
  const double gap = std::min(std::abs(a - b), 40.0);
  return std::max(a, b) + std::log2(1 + std::exp2(-gap));
}

class BoundPass {
 public:
  BoundPass(const ExactCircuit& circuit, Heights heights)
      : circuit_(circuit), heights_(std::move(heights)) {
    ShareDenominators();
    for (const NumberSize& x : heights_.coordinates) {
      bits_of_.push_back(x.denominator);
      if (heights_.shared) bits_of_[0] = std::max(bits_of_[0], x.denominator);
      radical_bits_ += x.denominator;
    }
    common_bits_ = Log2(ShortCommonDenominator(circuit.constants()));
    bits_of_.push_back(std::max(common_bits_, 0.0));
    radical_bits_ += bits_of_.back();
  }

  SizeBound Run() && {
    const formula_internal::Graph& graph = circuit_.graph();
    std::vector<uint32_t> uses = CountUses(graph, graph.outputs);
    std::vector<uint32_t> free;
    slot_of_.resize(uses.size());
    for (NodeId id = 0; id < uses.size(); ++id) {
      if (uses[id] == 0) continue;
      if (free.empty()) {
        free.push_back(sizes_.size());
        sizes_.emplace_back();
      }
      slot_of_[id] = free.back();
      free.pop_back();
      Take(graph.nodes[id], sizes_[slot_of_[id]]);
      graph.nodes[id].ForEachOperand([&](NodeId x) {
        if (--uses[x] == 0) free.push_back(slot_of_[x]);
      });
    }
    for (const NodeId output : graph.outputs) Output(SizeOf(output));
    bound_.numerator *= kRoundingSlack;
    bound_.denominator *= kRoundingSlack;
    bound_.peak = std::max(
        {bound_.peak * kRoundingSlack, bound_.numerator, bound_.denominator});
    if (circuit_.constants().parts() == 2) bound_.seconds *= 3;
    return bound_;
  }

 private:
  const Size& SizeOf(NodeId id) const { return sizes_[slot_of_[id]]; }

  // The first factors are the variables' denominators, then the constants'.
  size_t FactorOf(size_t variable) const {
    return heights_.shared ? 0 : variable;
  }
  size_t constants_factor() const { return heights_.coordinates.size(); }
  size_t NewFactor(double bits) {
    bits_of_.push_back(bits);
    return bits_of_.size() - 1;
  }

  void ShareDenominators() {
    size_t fractions = 0;
    double product = 0;
    for (const NumberSize& x : heights_.coordinates) {
      fractions += x.denominator > 0;
      product += x.denominator;
    }
    if (heights_.shared || fractions <= kMostSeparateVariables) return;
    heights_.shared = true;
    for (NumberSize& x : heights_.coordinates) {
      if (x.denominator == 0) continue;
      x = {x.numerator + (product - x.denominator), product};
    }
  }

  void Take(Node node, Size& size) {
    size.powers.clear();
    size.numerator = size.denominator = 0;
    Apply(node, size);
    size.numerator = std::min(size.numerator, kEndlessBits);
    size.denominator = std::min(size.denominator, kEndlessBits);
    if (size.powers.size() > kMostFactors) JoinFactors(size);
    const double bits = std::max(size.numerator, size.denominator);
    bound_.peak = std::max(bound_.peak, bits);
    bound_.fractions |= size.denominator > 0;
    bound_.node_bits += size.numerator + size.denominator;
    if (!node.has_left()) bound_.fractional_input |= size.denominator > 0;
    if (node.op < Op::kTerms) {
      bound_.input_bits = std::max(bound_.input_bits, bits);
    }
  }

  void Apply(Node node, Size& size) {
    const auto exponent = static_cast<double>(node.right);
    switch (node.op) {
      case Op::kVariable:
        size.numerator = heights_.coordinates[node.right].numerator;
        if (heights_.coordinates[node.right].denominator > 0) {
          Divide(size, FactorOf(node.right), 1);
        }
        return;
      case Op::kInteger:
        size.numerator = std::log2(std::max(exponent, 1.0));
        return;
      case Op::kConstant:
      case Op::kCoefficient:
        return SetNumber(node, size);
      case Op::kTerms:
        return SetTerms(circuit_.polynomial(node.right), size);
      case Op::kPartial:  // No coefficient grows by more than an exponent.
        size = SizeOf(node.left);
        size.numerator += exponent_bits_;
        bound_.seconds += terms_seconds_ * 2 /
                          static_cast<double>(heights_.coordinates.size());
        return;
      case Op::kNegate:
        size = SizeOf(node.left);
        return;
      case Op::kInvert:
        return Invert(SizeOf(node.left), size);
      case Op::kPower:
        return Raise(SizeOf(node.left), exponent, size);
      case Op::kMultiply:
        return Multiply(SizeOf(node.left), SizeOf(node.right), size);
      case Op::kAdd:
      case Op::kSubtract:
        return Add(SizeOf(node.left), SizeOf(node.right), size);
    }
  }

  // By a factor after those that `size` has. One of 0 bits is a unit.
  void Divide(Size& size, size_t factor, double exponent) const {
    if (bits_of_[factor] == 0 || exponent == 0) return;
    size.powers.push_back({factor, std::min(exponent, kEndlessBits)});
    size.denominator += exponent * bits_of_[factor];
  }

  void SetNumber(Node node, Size& size) {
    const Numbers& numbers = circuit_.NumbersOf(node);
    const mpz_srcptr q = numbers.CommonDenominator(node.right, scratch_);
    size.numerator = Height(numbers, node.right, q);
    if (IsOne(q)) return;
    if (node.op == Op::kCoefficient || common_bits_ < 0) {
      radical_bits_ += Log2(q);
      return Divide(size, NewFactor(Log2(q)), 1);
    }
    size.numerator += common_bits_ - Log2(q);
    Divide(size, constants_factor(), 1);
  }

  // A monomial times D is at most D times the powers of the |P| / q above 1.
  void SetTerms(const ExactProblem& f, Size& size) {
    const Support& support = f.shape().supports()[0];
    // The total degree is UINT64_MAX where it is higher still.
    const double degree = support.total_degree() == UINT64_MAX
                              ? kEndlessBits
                              : static_cast<double>(support.total_degree());
    double shared_exponent = 0;
    double excess = 0;
    double largest_excess = 0;
    double height = 0;
    double used = 0;
    for (size_t v = 0; v < support.variables(); ++v) {
      const auto exponent = static_cast<double>(support.degrees()[v]);
      if (exponent == 0) continue;
      const NumberSize& x = heights_.coordinates[v];
      const double above = std::max(0.0, x.numerator - x.denominator);
      excess += exponent * above;
      largest_excess = std::max(largest_excess, above);
      height = std::max({height, x.numerator, x.denominator});
      exponent_bits_ = std::max(exponent_bits_, std::log2(exponent));
      used += 1;
      if (x.denominator > 0) shared_exponent += exponent;
      if (!heights_.shared) Divide(size, v, exponent);
    }
    if (heights_.shared) Divide(size, 0, std::min(shared_exponent, degree));
    const double growth =
        size.denominator + std::min(excess, degree * largest_excess);
    size.numerator = f.sizes().bits + growth;
    const double cleared = Log2(f.sizes().denominators[0]);
    Divide(size, NewFactor(cleared), 1);
    radical_bits_ += cleared;
    bound_.input_bits = std::max({bound_.input_bits, height, f.sizes().bits});

    // Most steps of Horner's scheme are in the innermost variable.
    const double steps =
        GuessProducts(support, circuit_.scheme()) +
        (support.is_dense() ? 0 : static_cast<double>(support.terms()));
    const double mean = f.sizes().bits + growth / (2 * std::max(used, 1.0));
    const double factor = std::max(height, mean / std::max(steps, 1.0));
    terms_seconds_ =
        steps * (ProductSeconds(mean, factor) + ProductSeconds(mean, 0) +
                 (size.denominator > 0 ? FractionSumSeconds(mean, factor) : 0));
    bound_.seconds += terms_seconds_;
    bound_.node_bits += steps * mean;
  }

  void Invert(const Size& a, Size& size) {
    bound_.seconds += 2 * ProductSeconds(a.numerator, a.denominator);
    if (!circuit_.constants().fractions()) return;  // It is 1 or -1.
    size.numerator = a.denominator;
    Divide(size, NewFactor(a.numerator), 1);
    radical_bits_ += a.numerator;
  }

  void Raise(const Size& a, double exponent, Size& size) {
    size.numerator = exponent * a.numerator;
    for (const FactorPower& power : a.powers) {
      Divide(size, power.factor, exponent * power.exponent);
    }
    const double half = std::min(size.numerator, kEndlessBits) / 2;
    bound_.seconds += (size.denominator > 0 ? 2 : 1) *
                      (ProductSeconds(half, half) +
                       std::log2(exponent / 2 + 1) * kGmpCallSeconds);
  }

  // Calls visit(factor, exponent in a, exponent in b) for those of either.
  template <typename Visit>
  static void ForEachFactor(const Size& a, const Size& b, Visit visit) {
    auto x = a.powers.begin();
    auto y = b.powers.begin();
    while (x != a.powers.end() || y != b.powers.end()) {
      const size_t left = x != a.powers.end() ? x->factor : SIZE_MAX;
      const size_t right = y != b.powers.end() ? y->factor : SIZE_MAX;
      visit(std::min(left, right), left <= right ? (x++)->exponent : 0,
            right <= left ? (y++)->exponent : 0);
    }
  }

  void Multiply(const Size& a, const Size& b, Size& size) {
    size.numerator = a.numerator + b.numerator;
    ForEachFactor(a, b, [&](size_t factor, double in_a, double in_b) {
      Divide(size, factor, in_a + in_b);
    });
    bound_.seconds += ProductSeconds(a.numerator, b.numerator);
    if (size.denominator > 0) {
      bound_.seconds += ProductSeconds(a.denominator, b.denominator);
    }
  }

  void Add(const Size& a, const Size& b, Size& size) {
    double for_a = 0;  // The bits of D / D_a.
    double for_b = 0;
    ForEachFactor(a, b, [&](size_t factor, double in_a, double in_b) {
      const double exponent = std::max(in_a, in_b);
      Divide(size, factor, exponent);
      for_a += (exponent - in_a) * bits_of_[factor];
      for_b += (exponent - in_b) * bits_of_[factor];
    });
    size.numerator = LogOfSum(a.numerator + for_a, b.numerator + for_b);
    const double shorter = std::min(a.denominator, b.denominator);
    bound_.seconds +=
        shorter > 0 ? FractionSumSeconds(size.numerator, std::min(for_a, for_b))
                    : ProductSeconds(size.numerator, size.denominator) / 2;
  }

  // Takes all but the first factors as one.
  void JoinFactors(Size& size) {
    double bits = 0;
    for (;
         !size.powers.empty() && size.powers.back().factor > constants_factor();
         size.powers.pop_back()) {
      bits += size.powers.back().exponent * bits_of_[size.powers.back().factor];
    }
    size.powers.push_back({NewFactor(std::min(bits, kEndlessBits)), 1});
  }

  // After a division D may not be real, and the parts are those of N conj(D)
  // over |D|^2.
  void Output(const Size& size) {
    const double conjugate =
        circuit_.constants().parts() == 2 && circuit_.compiler().divides()
            ? size.denominator
            : 0;
    const double above = size.numerator + conjugate;
    const double below = size.denominator + conjugate;
    bound_.numerator = std::max(bound_.numerator, above);
    bound_.denominator = std::max(bound_.denominator, below);
    bound_.value_bits += above + below;
    bound_.seconds +=
        kStoreSeconds +
        (below > 0 ? LowestTermsSeconds(below, radical_bits_) : 0);
  }

  const ExactCircuit& circuit_;
  Heights heights_;
  std::vector<double> bits_of_;  // By factor: at least log2 of its modulus.
  double common_bits_ = 0;       // Of the constants; negative if too long.
  double exponent_bits_ = 0;     // Of the highest in any polynomial so far.
  // For estimates: all the factors, and the last polynomial.
  double radical_bits_ = 0;
  double terms_seconds_ = 0;

  std::vector<Size> sizes_;
  std::vector<uint32_t> slot_of_;  // By node.
  Integer scratch_;
  SizeBound bound_;
};

}  // namespace

SizeBound BoundSizes(const ExactCircuit& circuit, const Heights& heights) {
  return BoundPass(circuit, heights).Run();
}

}  // namespace mme::numeric_internal
