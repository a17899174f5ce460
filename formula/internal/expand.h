// Expands nodes of a circuit to polynomials.

#ifndef MME_FORMULA_INTERNAL_EXPAND_H_
#define MME_FORMULA_INTERNAL_EXPAND_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/internal/status_macros.h"
#include "base/polynomial.h"
#include "base/support.h"
#include "formula/internal/arithmetic.h"
#include "formula/internal/circuit.h"
#include "formula/internal/expansion_size.h"
#include "formula/internal/graph.h"
#include "formula/internal/terms.h"

namespace mme::formula_internal {

// Whether each output is written out as a sum of terms, so that expanding it
// multiplies nothing out.
bool IsSumOfTerms(const Graph& graph);

// How the expansion treats each node.
class ExpansionOrder {
 public:
  ExpansionOrder(const Graph& graph, absl::Span<const NodeId> roots);

  // Whether it has at most one term, whatever the numbers are.
  bool IsTerm(NodeId id) const { return flags_[id] & kTerm; }

  // Whether its terms are collected in a list, which is kept for its users.
  // Other nodes are walked through by their one user.
  bool IsListed(NodeId id) const { return flags_[id] & kListed; }

  // Whether that list is made from its operands' lists.
  bool IsComputed(NodeId id) const { return flags_[id] & kComputed; }

  uint32_t uses(NodeId id) const { return uses_[id]; }

 private:
  enum : uint8_t { kTerm = 1, kListed = 2, kComputed = 4 };

  std::vector<uint32_t> uses_;
  std::vector<uint8_t> flags_;
};

// A sum is walked from the top, with the product of the single terms that
// multiply it on the way down. A Horner form of any depth thus takes linear
// time, and only products of sums are multiplied out.
template <typename T>
class Expander {
 public:
  Expander(const Circuit<T>& circuit, absl::Span<const NodeId> roots,
           const Arithmetic<T>& arithmetic,
           const base_internal::Context& context)
      : circuit_(circuit),
        nodes_(circuit.graph().nodes),
        roots_(roots),
        order_(circuit.graph(), roots),
        arithmetic_(arithmetic),
        context_(context),
        one_(arithmetic.FromInteger(1)) {}

  absl::StatusOr<std::vector<Polynomial<T>>> Run() && {
    for (NodeId id = 0; id < nodes_.size(); ++id) {
      if (!order_.IsListed(id)) continue;
      absl::StatusOr<TermList<T>> terms = List(id);
      if (!terms.ok()) return AtNode(id, terms.status());
      lists_[id] = {*std::move(terms), order_.uses(id)};
    }
    std::vector<Polynomial<T>> polynomials;
    for (const NodeId root : roots_) {
      absl::StatusOr<Polynomial<T>> polynomial = ToPolynomial(root);
      if (!polynomial.ok()) return AtNode(root, polynomial.status());
      polynomials.push_back(*std::move(polynomial));
    }
    return polynomials;
  }

 private:
  using Take = absl::FunctionRef<void(T, Monomial)>;

  struct Kept {
    TermList<T> terms;
    uint32_t uses;  // Those still to come.
  };

  // A node to walk through, times the last of the first `factors` factors.
  struct Visit {
    NodeId id;
    uint32_t factors;
    bool negated;
  };

  absl::StatusOr<Polynomial<T>> ToPolynomial(NodeId root) {
    if (nodes_[root].op == Op::kTerms) {
      return circuit_.polynomials()[nodes_[root].right];
    }
    PolynomialBuilder<T> builder(circuit_.variables());
    if (roots_.size() == 1) builder.Reserve(nodes_.size() / 3, nodes_.size());
    MME_RETURN_IF_ERROR(Walk(root, [&](T coefficient, Monomial monomial) {
      builder.Add(std::move(coefficient), monomial);
    }));
    return std::move(builder).Build(
        [&](const T& a, const T& b) { return arithmetic_.Add(a, b); });
  }

  absl::StatusOr<TermList<T>> List(NodeId id) {
    if (order_.IsComputed(id)) {
      absl::StatusOr<TermList<T>> terms = Compute(nodes_[id]);
      nodes_[id].ForEachOperand([&](NodeId operand) { Release(operand); });
      return terms;
    }
    TermSum<T> sum(arithmetic_);
    MME_RETURN_IF_ERROR(Walk(id, [&](T coefficient, Monomial monomial) {
      sum.Add(std::move(coefficient), monomial);
    }));
    return std::move(sum).Finish();
  }

  absl::StatusOr<TermList<T>> Compute(Node node) {
    MME_RETURN_IF_ERROR(context_.Poll());
    const TermList<T>& a = lists_.at(node.left).terms;
    if (node.op == Op::kPartial) {
      return DifferentiateTerms(a, node.right, arithmetic_);
    }
    if (node.op == Op::kPower) {
      return RaiseTerms(a, node.right, arithmetic_, context_);
    }
    if (node.op == Op::kMultiply) {
      return MultiplyTerms(a, lists_.at(node.right).terms, arithmetic_,
                           context_);
    }
    if (a.size() > 1 || (a.size() == 1 && !a.monomial(0).empty())) {
      return absl::InvalidArgumentError(
          "this is not a polynomial: it has a division by an expression with a "
          "variable");
    }
    MME_ASSIGN_OR_RETURN(
        T inverse, arithmetic_.Invert(a.size() == 1 ? a.coefficient(0) : T()));
    TermList<T> terms;
    terms.Push(std::move(inverse));
    return terms;
  }

  // The node's list, or null if it has none, or none yet.
  const TermList<T>* FindList(NodeId id) const {
    if (!order_.IsListed(id)) return nullptr;
    const auto found = lists_.find(id);
    return found == lists_.end() ? nullptr : &found->second.terms;
  }

  void Release(NodeId id) {
    if (--lists_.at(id).uses == 0) lists_.erase(id);
  }

  // Returns the coefficient of a single term, and sets `monomial_`.
  T Term(NodeId root) {
    std::optional<T> coefficient;
    const auto multiply = [&](const T& c) {
      coefficient = coefficient ? arithmetic_.Multiply(*coefficient, c) : c;
    };
    bool negated = false;
    monomial_.clear();
    for (pending_.assign(1, root); !pending_.empty();) {
      const NodeId id = pending_.back();
      const Node node = nodes_[id];
      pending_.pop_back();
      if (const TermList<T>* list = FindList(id)) {
        multiply(list->size() == 0 ? T() : list->coefficient(0));
        if (list->size() > 0) {
          const Monomial powers = list->monomial(0);
          monomial_.insert(monomial_.end(), powers.begin(), powers.end());
        }
        Release(id);
      } else if (node.op == Op::kVariable) {
        monomial_.push_back({node.right, 1});
      } else if (node.op == Op::kPower) {
        monomial_.push_back({nodes_[node.left].right, node.right});
      } else if (node.op == Op::kInteger) {
        multiply(arithmetic_.FromInteger(node.right));
      } else if (node.is_number()) {
        multiply(*circuit_.Find(node));
      } else {
        negated ^= node.op == Op::kNegate;
        if (node.has_right()) pending_.push_back(node.right);
        pending_.push_back(node.left);
      }
    }
    Normalize(monomial_);
    if (!coefficient) coefficient = one_;
    return negated ? arithmetic_.Negate(*coefficient) : *std::move(coefficient);
  }

  // Calls take(coefficient, monomial) for the terms of a node, the last first.
  absl::Status Walk(NodeId root, Take take) {
    TermList<T> factors;  // Each is times those before.
    std::vector<Power> product;
    std::vector<Visit> visits = {{root, 0, false}};
    while (!visits.empty()) {
      if (++steps_ % 4096 == 0) MME_RETURN_IF_ERROR(context_.Poll());
      const Visit visit = visits.back();
      visits.pop_back();
      factors.Truncate(visit.factors);
      const auto times_factors = [&](T c, Monomial monomial) {
        if (visit.negated) c = arithmetic_.Negate(c);
        const size_t last = factors.size() - 1;
        MultiplyMonomials(
            monomial, visit.factors > 0 ? factors.monomial(last) : Monomial(),
            product);
        if (visit.factors == 0) return c;
        return arithmetic_.Multiply(c, factors.coefficient(last));
      };
      const auto emit = [&](T c, Monomial monomial) {
        if (IsZero(c)) return;
        c = times_factors(std::move(c), monomial);
        take(std::move(c), product);
      };
      const Node node = nodes_[visit.id];
      const auto right = static_cast<NodeId>(node.right);
      if (const TermList<T>* list = FindList(visit.id)) {
        for (size_t i = list->size(); i-- > 0;) {
          emit(list->coefficient(i), list->monomial(i));
        }
        Release(visit.id);
      } else if (order_.IsTerm(visit.id)) {
        T coefficient = Term(visit.id);
        emit(std::move(coefficient), monomial_);
      } else if (node.op == Op::kTerms) {
        const Polynomial<T>& f = circuit_.polynomials()[node.right];
        f.support().ForEachTerm(
            [&](size_t i, Monomial m) { emit(f.coefficients()[i], m); });
      } else if (node.op == Op::kMultiply) {
        const bool left_is_term = order_.IsTerm(node.left);
        T c = Term(left_is_term ? node.left : right);
        c = times_factors(std::move(c), monomial_);
        factors.Push(std::move(c), product);
        visits.push_back(
            {left_is_term ? right : node.left, visit.factors + 1, false});
      } else {
        visits.push_back({node.left, visit.factors,
                          visit.negated != (node.op == Op::kNegate)});
        if (!node.has_right()) continue;
        visits.push_back({right, visit.factors,
                          visit.negated != (node.op == Op::kSubtract)});
      }
    }
    return absl::OkStatus();
  }

  const Circuit<T>& circuit_;
  absl::Span<const Node> nodes_;
  absl::Span<const NodeId> roots_;
  ExpansionOrder order_;
  const Arithmetic<T>& arithmetic_;
  const base_internal::Context& context_;
  T one_;
  absl::flat_hash_map<NodeId, Kept> lists_;
  std::vector<Power> monomial_;
  std::vector<NodeId> pending_;
  size_t steps_ = 0;
};

// Returns use(sizes), for the sizes of a circuit's numbers.
template <typename T, typename Use>
auto WithNumberSizes(const Circuit<T>& circuit, const Arithmetic<T>& arithmetic,
                     Use use) {
  const auto size_of = [&](Node number) {
    return arithmetic.SizeOf(*circuit.Find(number));
  };
  return use(NumberSizes{arithmetic.ring_size(), size_of});
}

// The polynomials that the `roots` are. The limits are checked first. Fails on
// a divisor that is no constant unit, once it is expanded. A failure blames a
// node.
template <typename T>
absl::StatusOr<std::vector<Polynomial<T>>> Expand(
    const Circuit<T>& circuit, absl::Span<const NodeId> roots,
    const Arithmetic<T>& arithmetic, const ExpansionLimits& limits,
    const base_internal::Context& context) {
  MME_RETURN_IF_ERROR(
      WithNumberSizes(circuit, arithmetic, [&](const NumberSizes& numbers) {
        return CheckExpansion(circuit.graph(), roots, numbers, limits);
      }));
  return Expander<T>(circuit, roots, arithmetic, context).Run();
}

}  // namespace mme::formula_internal

#endif  // MME_FORMULA_INTERNAL_EXPAND_H_
