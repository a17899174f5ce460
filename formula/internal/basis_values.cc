#include "formula/internal/basis_values.h"

#include <gmp.h>

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "base/internal/status_macros.h"
#include "base/number.h"
#include "formula/basis.h"
#include "formula/internal/graph.h"

namespace mme::formula_internal {
namespace {

// So many steps of a recurrence are taken one after another.
constexpr uint64_t kRunLength = 8;
constexpr double kMostNodesPerStep = 26;

// Of Legendre's polynomials without divisions, which take quadratic time.
constexpr uint64_t kMostLatticeDegree = 1024;

// Arithmetic on nodes that spares sums with zero and products with zero or one.
class Nodes {
 public:
  static constexpr NodeId kZero = kNoNode;

  explicit Nodes(Graph& graph) : graph_(graph), one_(Whole(1)) {}

  NodeId one() const { return one_; }
  NodeId Whole(uint64_t n) { return graph_.Append({Op::kInteger, 0, n}); }
  NodeId Negate(NodeId a) { return graph_.Append({Op::kNegate, a}); }

  NodeId Add(NodeId a, NodeId b) {
    if (a == kZero || b == kZero) return a == kZero ? b : a;
    return graph_.Append({Op::kAdd, a, b});
  }

  NodeId Multiply(NodeId a, NodeId b) {
    if (a == kZero || b == kZero) return kZero;
    if (a == one_ || b == one_) return a == one_ ? b : a;
    return graph_.Append({Op::kMultiply, a, b});
  }

  NodeId Divide(NodeId a, uint64_t n) {
    return n == 1 ? a : Multiply(a, graph_.Append({Op::kInvert, Whole(n)}));
  }

 private:
  Graph& graph_;
  NodeId one_;
};

// In each basis a 2 x 2 matrix takes (p_(n-1), p_(n-1)') to (p_n, p_n'). With
// the derivative in place of p_(n-2), Legendre's are rotations but for scaling,
// and neither theirs nor Laguerre's products cancel at the interval's ends.
class Recurrence {
 public:
  Recurrence(PolynomialBasis basis, NodeId x, Graph& graph)
      : basis_(basis), x_(x), nodes_(graph) {}

  // p_0 to p_degree. If `balanced`, the vector after each run of steps comes
  // from an earlier one by the product of 2^k runs, as in Brent and Kung's
  // prefix sums. The depth is then logarithmic, for five times the operations.
  std::vector<NodeId> Values(uint64_t degree, bool balanced) {
    const Matrix identity = {nodes_.one(), kZero, kZero, nodes_.one()};
    Matrix vector = {nodes_.one(), kZero, kZero, kZero};  // The first column.
    std::vector<NodeId> values = {vector[0]};
    std::vector<Block> blocks;  // One for each bit of the number of runs.
    Block run = {vector, identity};
    for (uint64_t n = 1; n <= degree; ++n) {
      const Matrix step = Step(n);
      if (balanced) run.product = Product(step, run.product);
      if (!balanced || n % kRunLength != 0) {
        vector = Product(step, vector);
      } else {
        for (uint64_t runs = n / kRunLength; runs % 2 == 0; runs /= 2) {
          run = {blocks.back().start,
                 Product(run.product, blocks.back().product)};
          blocks.pop_back();
        }
        vector = Product(run.product, run.start);
        blocks.push_back(std::exchange(run, {vector, identity}));
      }
      values.push_back(vector[0]);
    }
    return values;
  }

 private:
  using Matrix = std::array<NodeId, 4>;  // By rows.

  // Steps in a row, and the vector before them.
  struct Block {
    Matrix start;
    Matrix product;
  };

  static constexpr NodeId kZero = Nodes::kZero;

  Matrix Step(uint64_t n) {
    switch (basis_) {
      case PolynomialBasis::kLegendre:
        return {x_, nodes_.Divide(square_less_one_, n), nodes_.Whole(n), x_};
      case PolynomialBasis::kHermite:
        return {twice_, minus_one_, nodes_.Whole(2 * n), kZero};
      case PolynomialBasis::kHermiteE:
        return {x_, minus_one_, nodes_.Whole(n), kZero};
      default:
        const NodeId share = nodes_.Divide(x_, n);
        return {nodes_.Add(nodes_.one(), nodes_.Negate(share)), share,
                minus_one_, nodes_.one()};
    }
  }

  Matrix Product(const Matrix& a, const Matrix& b) {
    Matrix product;
    for (size_t i = 0; i < product.size(); ++i) {
      const size_t row = i / 2 * 2;
      const NodeId first = nodes_.Multiply(a[row], b[i % 2]);
      product[i] = nodes_.Add(first, nodes_.Multiply(a[row + 1], b[2 + i % 2]));
    }
    return product;
  }

  PolynomialBasis basis_;
  NodeId x_;
  Nodes nodes_;
  NodeId minus_one_ = nodes_.Negate(nodes_.one());
  NodeId twice_ = nodes_.Add(x_, x_);
  NodeId square_less_one_ = nodes_.Add(nodes_.Multiply(x_, x_), minus_one_);
};

// P_0 to P_degree where only 2 need have an inverse. With u = (x - 1) / 2, P_n
// is the sum of the C(n, k) C(n + k, k) u^k. That counts the lattice paths from
// (0, 0) to (n, n) by steps (1, 0), (1, 1) and (0, 1), the last of weight u.
std::vector<NodeId> LegendreByPaths(NodeId x, uint64_t degree, Graph& graph) {
  Nodes nodes(graph);
  const NodeId u = nodes.Divide(nodes.Add(x, nodes.Negate(nodes.one())), 2);
  std::vector<NodeId> values;
  std::vector<NodeId> paths(degree + 1, Nodes::kZero);  // To (i, j), by j.
  for (uint64_t i = 0; i <= degree; ++i) {
    NodeId diagonal = std::exchange(paths[0], nodes.one());
    for (uint64_t j = 1; j <= degree; ++j) {
      const NodeId unweighted = nodes.Add(paths[j], diagonal);
      diagonal = std::exchange(
          paths[j], nodes.Add(unweighted, nodes.Multiply(u, paths[j - 1])));
    }
    values.push_back(paths[i]);
  }
  return values;
}

// The least of 2, ..., `most` without an inverse in the characteristic.
std::optional<uint64_t> LeastNonUnit(uint64_t most,
                                     const Integer& characteristic) {
  for (uint64_t n = 2; n <= most && characteristic != 0; ++n) {
    if (mpz_gcd_ui(nullptr, Gmp(characteristic), n) != 1) return n;
  }
  return std::nullopt;
}

}  // namespace

absl::StatusOr<BasisValues> BasisValues::Create(PolynomialBasis basis, NodeId x,
                                                uint64_t degree,
                                                const Integer& characteristic,
                                                Graph& graph) {
  using enum PolynomialBasis;
  BasisValues values(basis, x, graph);
  if (basis == kMonomial || basis == kChebyshev || degree == 0) return values;
  MME_RETURN_IF_ERROR(
      CheckNodes(static_cast<double>(graph.nodes.size()) +
                 kMostNodesPerStep * static_cast<double>(degree)));
  const std::optional<uint64_t> divisor =
      basis == kLegendre || basis == kLaguerre
          ? LeastNonUnit(degree, characteristic)
          : std::nullopt;
  if (!divisor) {
    values.table_ = Recurrence(basis, x, graph)
                        .Values(degree, /*balanced=*/characteristic == 0);
    return values;
  }
  if (basis == kLaguerre || *divisor == 2) {
    return absl::InvalidArgumentError(
        absl::StrCat("the ", basis == kLaguerre ? "Laguerre" : "Legendre",
                     " polynomial of degree ", degree, " divides by ", *divisor,
                     ", which has no inverse in this ring"));
  }
  if (degree > kMostLatticeDegree) {
    return absl::ResourceExhaustedError(absl::StrCat(
        "the Legendre polynomial of degree ", degree, " is too large: where ",
        *divisor, " has no inverse, the limit is ", kMostLatticeDegree));
  }
  values.table_ = LegendreByPaths(x, degree, graph);
  return values;
}

NodeId BasisValues::OfDegree(uint64_t degree) {
  if (!table_.empty()) return table_[degree];
  if (degree == 1) return x_;
  if (const auto found = known_.find(degree); found != known_.end()) {
    return found->second;
  }
  const NodeId value = basis_ == PolynomialBasis::kChebyshev
                           ? Chebyshev(degree)
                           : graph_->Append({Op::kPower, x_, degree});
  known_[degree] = value;
  return value;
}

// T_(a+b) = 2 T_a T_b - T_(b-a), for the halves a and b of the degree n. On
// [-1, 1] that at most about quadruples a radius, so it grows as n^2. The
// recursion is at most 64 deep, with two degrees on each level.
NodeId BasisValues::Chebyshev(uint64_t degree) {
  const NodeId a = OfDegree(degree / 2);
  const NodeId b = OfDegree(degree - degree / 2);
  const NodeId twice = graph_->Append({Op::kAdd, a, a});
  const NodeId product = graph_->Append({Op::kMultiply, twice, b});
  const NodeId rest =
      degree % 2 == 1 ? x_ : graph_->Append({Op::kInteger, 0, 1});
  return graph_->Append({Op::kSubtract, product, rest});
}

}  // namespace mme::formula_internal
