#include "formula/internal/expansion_size.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/strings/cord.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/types/span.h"
#include "base/internal/pages.h"
#include "base/internal/status_macros.h"
#include "base/support.h"
#include "formula/internal/arithmetic.h"
#include "formula/internal/graph.h"

namespace mme::formula_internal {
namespace {

constexpr char kNodePayload[] = "mme/node";

constexpr double kHuge = 1e100;       // Past every limit; its square is finite.
constexpr double kWorkPerTerm = 100;  // Hashing and storing one.
constexpr double kSecondsPerWork = 1e-9;
constexpr double kBitsPerOracleNode = 2000;
constexpr double kBitsPerPower = 64;

// A polynomial is worth expanding if that gives no more terms than this, for
// each of its operations, and takes no more work. The methods for terms are up
// to that much faster for a term than a program is for an operation.
constexpr double kTermsPerOperation = 8;
constexpr double kWorkPerOperation = 200 * kWorkPerTerm;
// Inside a larger formula, fewer terms are not worth a stage of their own.
constexpr double kLeastPartTerms = 16;

// Bounds on a polynomial. Those on its numbers are estimates, since a sum is
// taken to have the larger of two denominators.
struct Size {
  double terms = 1;
  double low_degree = 0;
  double degree = 0;
  double width = 0;        // The most variables in a monomial.
  uint64_t variables = 0;  // Bit v % 64 is set if variable v occurs.
  NumberSize sum = {};     // Of the coefficients' sizes.
  double stored_bits = 0;  // Of all coefficients.

  double bits() const { return sum.bits(); }
  double memory() const { return stored_bits + terms * width * kBitsPerPower; }
};

// C(a + b, a), or kHuge if that is less.
double Choose(double a, double b) {
  double result = 1;
  for (double i = 1; i <= std::min(a, b) && result < kHuge; ++i) {
    result *= (std::max(a, b) + i) / i;
  }
  return std::min(result, kHuge);
}

// Sizes are kept only while a later node needs them.
class Estimator {
 public:
  Estimator(const Graph& graph, absl::Span<const NodeId> roots,
            const NumberSizes& numbers)
      : graph_(graph),
        numbers_(numbers),
        uses_(CountUses(graph, roots)),
        slot_of_(base_internal::LargeVector<uint32_t>(uses_.size())) {}

  // Ask before the node's turn.
  bool IsNeeded(NodeId id) const { return uses_[id] > 0; }

  // Takes the needed nodes in their order.
  const Size& Step(NodeId id) {
    const Node node = graph_.nodes[id];
    Size size = SizeOf(node);
    if (uses_[id] > 1 && size.terms > 1) {
      size.terms = std::min(size.terms, Room(size));
    }
    if (size.terms > kHuge || size.degree > kHuge || size.bits() > kHuge) {
      size = {.terms = kHuge, .degree = kHuge, .variables = size.variables};
    }
    size.stored_bits =
        std::min(size.stored_bits, size.terms * CoefficientBits(size));
    node.ForEachOperand([&](NodeId operand) {
      if (--uses_[operand] > 0) return;
      held_bits_ -= sizes_[slot_of_[operand]].memory();
      free_.push_back(slot_of_[operand]);
    });
    held_bits_ += size.memory();
    if (free_.empty()) {
      free_.push_back(static_cast<uint32_t>(sizes_.size()));
      sizes_.emplace_back();
    }
    slot_of_[id] = free_.back();
    free_.pop_back();
    return sizes_[slot_of_[id]] = size;
  }

  double held_bits() const { return held_bits_; }

  // The work since the last call.
  double TakeWork() { return std::min(std::exchange(work_, 0), kHuge); }

 private:
  Size SizeOf(Node node) {
    if (node.op == Op::kVariable) {
      return {.low_degree = 1,
              .degree = 1,
              .width = 1,
              .variables = uint64_t{1} << node.right % 64};
    }
    if (node.op == Op::kTerms) return OfTerms(static_cast<NodeId>(node.right));
    if (node.is_number()) return OfNumber(node);
    Size a = sizes_[slot_of_[node.left]];
    switch (node.op) {
      case Op::kPartial:
        work_ += a.terms * ProductWork(a.bits(), 1);
        a.low_degree = 0;
        break;
      case Op::kInvert:
        std::swap(a.sum.numerator, a.sum.denominator);
        break;
      case Op::kPower:
        Raise(a, static_cast<double>(node.right));
        break;
      case Op::kAdd:
      case Op::kSubtract:
        Add(a, sizes_[slot_of_[node.right]]);
        break;
      case Op::kMultiply:
        Multiply(a, sizes_[slot_of_[node.right]]);
        break;
      default:
        break;
    }
    if (numbers_.ring.is_finite()) a.sum = {};
    return a;
  }

  Size OfNumber(Node node) const {
    Size size;
    if (!numbers_.ring.is_finite()) {
      size.sum = node.op == Op::kInteger
                     ? NumberSize{std::log2(std::max<double>(1, node.right))}
                     : numbers_.of(node);
    }
    size.stored_bits = CoefficientBits(size);
    return size;
  }

  Size OfTerms(NodeId polynomial) const {
    const Support& support = graph_.supports[polynomial];
    Size size = {.terms = std::max<double>(1, support.terms()),
                 .degree = static_cast<double>(support.total_degree())};
    for (size_t v = 0; v < support.variables(); ++v) {
      if (support.degrees()[v] > 0) size.variables |= uint64_t{1} << v % 64;
    }
    size.width = std::min(size.degree, VariableCount(size));
    for (size_t i = 0; i < support.terms() && !numbers_.ring.is_finite(); ++i) {
      const NumberSize c = numbers_.of({Op::kCoefficient, polynomial, i});
      size.sum = {std::max(size.sum.numerator, c.numerator),
                  std::max(size.sum.denominator, c.denominator),
                  size.sum.irrational || c.irrational};
    }
    size.stored_bits = size.terms * CoefficientBits(size);
    return size;
  }

  double CoefficientBits(const Size& size) const {
    return numbers_.ring.is_finite() ? numbers_.ring.element_bits : size.bits();
  }

  double ProductWork(double a_bits, double b_bits) const {
    if (numbers_.ring.is_finite()) {
      return kWorkPerTerm + numbers_.ring.product_work;
    }
    const auto [small, large] = std::minmax(a_bits, b_bits);
    return kWorkPerTerm + large / 64 * std::min(1 + small / 64, 100.0);
  }

  double VariableCount(const Size& size) const {
    if (size.variables == 0) return 0;
    return graph_.variables <= 64 ? std::popcount(size.variables)
                                  : graph_.variables;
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
    const double denominator = std::max(a.sum.denominator, b.sum.denominator);
    const double left = a.sum.numerator + denominator - a.sum.denominator;
    const double right = b.sum.numerator + denominator - b.sum.denominator;
    a.sum = {std::max(left, right) +
                 std::log2(1 + std::exp2(-std::abs(left - right))),
             denominator, a.sum.irrational || b.sum.irrational};
    a.low_degree = std::min(a.low_degree, b.low_degree);
    a.degree = std::max(a.degree, b.degree);
    a.terms = a.degree == 0 ? 1 : a.terms + b.terms;
    a.width = std::max(a.width, b.width);
    a.variables |= b.variables;
    a.stored_bits += b.stored_bits;
  }

  void Multiply(Size& a, const Size& b) {
    const bool by_one_term = a.terms == 1 || b.terms == 1;
    const double pairs =
        by_one_term ? a.terms * b.terms
                    : std::min(a.terms, Room(a)) * std::min(b.terms, Room(b));
    work_ += (by_one_term ? 1 : pairs) * ProductWork(a.bits(), b.bits());
    a.stored_bits = a.stored_bits * b.terms + b.stored_bits * a.terms;
    a.low_degree += b.low_degree;
    a.degree += b.degree;
    a.variables |= b.variables;
    a.width = std::min(a.width + b.width, VariableCount(a));
    a.sum = {a.sum.numerator + b.sum.numerator,
             a.sum.denominator + b.sum.denominator,
             a.sum.irrational || b.sum.irrational};
    a.terms = by_one_term ? pairs : std::min(pairs, Room(a));
    if (a.sum.irrational && !by_one_term) {
      held_bits_ += pairs * kBitsPerOracleNode;
    }
  }

  void Raise(Size& a, double n) {
    if (n == 1) return;
    const double base_terms = a.terms == 1 ? 1 : std::min(a.terms, Room(a));
    const double base_bits = a.bits();
    a.sum.numerator *= n;
    a.sum.denominator *= n;
    a.low_degree *= n;
    a.degree *= n;
    a.width = std::min(a.width * n, VariableCount(a));
    const double products = Choose(n, base_terms - 1);
    a.terms = base_terms == 1 ? 1 : std::min(products, Room(a));
    a.stored_bits = a.terms * CoefficientBits(a);
    work_ += a.terms * ProductWork(a.bits() / 2, a.bits() / 2);
    if (base_terms == 1) return;
    const double steps = base_terms * std::min(products, n * a.terms);
    const double binomial_work = n * n / 64;
    work_ += steps * ProductWork(a.bits(), base_bits) + binomial_work;
    if (a.sum.irrational) held_bits_ += steps * kBitsPerOracleNode;
  }

  const Graph& graph_;
  const NumberSizes& numbers_;
  std::vector<uint32_t> uses_;  // Those still to come.
  std::vector<uint32_t> slot_of_;
  std::vector<Size> sizes_;
  std::vector<uint32_t> free_;
  double held_bits_ = 0;
  double work_ = 0;
};

// What a node takes, with all below it. Shared nodes count for each use, up to
// the total of all earlier nodes.
struct Totals {
  double operations = 0;
  double work = 0;
  double terms = 0;
  double own_work = 0;
};

std::vector<Totals> Survey(const Graph& graph, const NumberSizes& numbers) {
  auto totals = base_internal::LargeVector<Totals>(graph.nodes.size());
  Estimator estimator(graph, graph.outputs, numbers);
  Totals so_far;
  for (NodeId id = 0; id < totals.size(); ++id) {
    if (!estimator.IsNeeded(id)) continue;
    const Node node = graph.nodes[id];
    const Size& size = estimator.Step(id);
    Totals& own = totals[id];
    own.terms = size.degree > kMaxExponent ? kHuge : size.terms;
    own.work = own.own_work = estimator.TakeWork();
    if (node.op == Op::kTerms || node.op == Op::kPartial) {
      own.operations = size.terms;
    } else if (node.has_left()) {
      own.operations = node.op == Op::kPower ? std::bit_width(node.right) : 1;
    }
    so_far.operations += own.operations;
    so_far.work += own.work;
    node.ForEachOperand([&](NodeId operand) {
      own.operations += totals[operand].operations;
      own.work += totals[operand].work;
    });
    own.operations = std::min(own.operations, so_far.operations);
    own.work = std::min(own.work, so_far.work);
  }
  return totals;
}

}  // namespace

absl::Status AtNode(NodeId node, absl::Status status) {
  status.SetPayload(kNodePayload, absl::Cord(absl::StrCat(node)));
  return status;
}

NodeId BlamedNode(const absl::Status& status) {
  const auto payload = status.GetPayload(kNodePayload);
  NodeId node = kNoNode;
  if (payload && absl::SimpleAtoi(std::string(*payload), &node)) return node;
  return kNoNode;
}

absl::Status CheckLimit(double value, double limit, const char* what,
                        const char* unit) {
  if (value <= limit) return absl::OkStatus();
  return absl::ResourceExhaustedError(absl::StrFormat(
      "%s too large: it may take %s%.2g %s, and the limit is %.2g", what,
      value < kHuge ? "" : "over ", std::min(value, kHuge), unit, limit));
}

absl::Status CheckExpansion(const Graph& graph, absl::Span<const NodeId> roots,
                            const NumberSizes& numbers,
                            const ExpansionLimits& limits) {
  Estimator estimator(graph, roots, numbers);
  // Each polynomial holds a degree for every variable.
  const double degrees_bits = kBitsPerPower * graph.variables * roots.size();
  double work = 0;
  const auto check = [&](const Size& size) {
    if (size.degree > static_cast<double>(kMaxExponent)) {
      return absl::ResourceExhaustedError(
          "the degree is too large: the limit is 2^63");
    }
    MME_RETURN_IF_ERROR(
        CheckLimit(size.terms, limits.terms, "the expansion is", "terms"));
    MME_RETURN_IF_ERROR(
        CheckLimit(size.bits(), limits.number_bits, "a number is", "bits"));
    MME_RETURN_IF_ERROR(CheckLimit(estimator.held_bits() + degrees_bits,
                                   limits.bits, "the expansion is", "bits"));
    return CheckLimit(work, limits.work, "the expansion is", "operations");
  };
  for (NodeId id = 0; id < graph.nodes.size(); ++id) {
    if (!estimator.IsNeeded(id)) continue;
    const Size& size = estimator.Step(id);
    work += estimator.TakeWork();
    // What is written out is not limited, but for the memory of all outputs.
    const Op op = graph.nodes[id].op;
    if (op != Op::kMultiply && op != Op::kPower && id != roots.back()) continue;
    const absl::Status status =
        check(op == Op::kMultiply || op == Op::kPower ? size : Size());
    if (!status.ok()) return AtNode(id, status);
  }
  return absl::OkStatus();
}

Parts FindParts(const Graph& graph, const NumberSizes& numbers, bool all) {
  const std::vector<Totals> totals = Survey(graph, numbers);
  const std::vector<bool> divides = FindQuotients(graph);
  enum Role : uint8_t { kUnused, kOperand, kOutput };
  std::vector<Role> roles(totals.size());
  for (const NodeId output : graph.outputs) roles[output] = kOutput;
  Parts parts;
  for (auto id = static_cast<NodeId>(totals.size()); id-- > 0;) {
    if (roles[id] == kUnused) continue;
    const Node node = graph.nodes[id];
    const Totals& total = totals[id];
    const double operations = total.operations + kLeastPartTerms;
    const bool pays = total.terms <= kTermsPerOperation * operations &&
                      total.work <= kWorkPerOperation * operations;
    const bool large = all || total.terms >= kLeastPartTerms;
    if (!divides[id] && (all || pays) && (large || roles[id] == kOutput)) {
      parts.nodes.push_back(id);
      parts.terms += total.terms;
      if (node.op != Op::kTerms) parts.seconds += total.terms * kWorkPerTerm;
      continue;
    }
    if (!divides[id]) {
      parts.largest_left = std::max(parts.largest_left, total.terms);
    }
    if (node.op == Op::kPartial) continue;
    node.ForEachOperand(
        [&](NodeId x) { roles[x] = std::max(roles[x], kOperand); });
  }
  std::ranges::reverse(parts.nodes);
  const std::vector<uint32_t> uses = CountUses(graph, parts.nodes);
  for (size_t id = 0; id < uses.size(); ++id) {
    if (uses[id] > 0) parts.seconds += totals[id].own_work;
  }
  parts.seconds *= kSecondsPerWork;
  return parts;
}

Graph WithoutParts(const Graph& graph, absl::Span<const NodeId> parts) {
  Graph cut = graph;
  for (const NodeId part : parts) {
    cut.nodes[part] = {Op::kVariable, 0, cut.variables++};
  }
  Graph outer = {.variables = cut.variables, .supports = cut.supports};
  outer.outputs =
      CopyNeeded(cut, [&](NodeId, Node node) { return outer.Append(node); });
  return outer;
}

}  // namespace mme::formula_internal
