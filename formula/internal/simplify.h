// Works out the parts of a graph that have no variable, and shares equal
// constants.

#ifndef MME_FORMULA_INTERNAL_SIMPLIFY_H_
#define MME_FORMULA_INTERNAL_SIMPLIFY_H_

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "base/complex.h"
#include "base/internal/status_macros.h"
#include "base/number.h"
#include "formula/internal/arithmetic.h"
#include "formula/internal/circuit.h"
#include "formula/internal/expansion_size.h"
#include "formula/internal/graph.h"

namespace mme::formula_internal {

// Replaces operations on constants by their results, in place. Each kConstant
// must have a constant of its own.
template <typename T>
class Folder {
 public:
  // `uses` are those of CountUses. A constant is freed after its last one.
  Folder(Graph& graph, std::vector<T>& constants, std::vector<uint32_t> uses,
         const Arithmetic<T>& arithmetic, const ExpansionLimits& limits)
      : graph_(graph),
        constants_(constants),
        uses_(std::move(uses)),
        arithmetic_(arithmetic),
        limits_(limits) {}

  bool IsNeeded(NodeId id) const { return uses_[id] > 0; }

  void SetConstant(NodeId id, T value) {
    graph_.nodes[id] = {Op::kConstant, 0, constants_.size()};
    constants_.push_back(std::move(value));
  }

  // Takes the needed nodes in their order. Fails, and leaves the node as it is,
  // on a divisor that is no unit and on a result past the limits.
  absl::Status Fold(NodeId id) {
    const Node node = graph_.nodes[id];
    bool constant = node.has_left();
    node.ForEachOperand(
        [&](NodeId x) { constant &= graph_.nodes[x].op == Op::kConstant; });
    if (!constant) return absl::OkStatus();
    const T& a = ValueOf(node.left);
    const T& b = node.has_right() ? ValueOf(node.right) : a;
    MME_RETURN_IF_ERROR(CheckSize(node, a, b));
    MME_ASSIGN_OR_RETURN(T value, Apply(node, a, b));
    node.ForEachOperand([&](NodeId x) {
      if (--uses_[x] > 0) return;
      if (was_folded_[x]) held_bits_ -= arithmetic_.SizeOf(ValueOf(x)).bits();
      ValueOf(x) = T();
    });
    held_bits_ += arithmetic_.SizeOf(value).bits();
    was_folded_[id] = true;
    SetConstant(id, std::move(value));
    return absl::OkStatus();
  }

 private:
  T& ValueOf(NodeId id) { return constants_[graph_.nodes[id].right]; }

  absl::Status CheckSize(Node node, const T& a, const T& b) const {
    const NumberSize left = arithmetic_.SizeOf(a);
    double bits = left.bits();
    if (node.op == Op::kPower) bits *= static_cast<double>(node.right);
    if (node.has_right()) {
      const NumberSize right = arithmetic_.SizeOf(b);
      bits = node.op == Op::kMultiply
                 ? bits + right.bits()
                 : std::max(bits + right.denominator,
                            right.bits() + left.denominator);
    }
    MME_RETURN_IF_ERROR(
        CheckLimit(bits, limits_.number_bits, "a number is", "bits"));
    return CheckLimit(held_bits_ + bits, limits_.bits, "the constants are",
                      "bits");
  }

  absl::StatusOr<T> Apply(Node node, const T& a, const T& b) const {
    switch (node.op) {
      case Op::kNegate:
        return arithmetic_.Negate(a);
      case Op::kInvert:
        return arithmetic_.Invert(a);
      case Op::kPower:
        return arithmetic_.Raise(a, node.right);
      case Op::kAdd:
        return arithmetic_.Add(a, b);
      case Op::kSubtract:
        return arithmetic_.Add(a, arithmetic_.Negate(b));
      default:
        return arithmetic_.Multiply(a, b);
    }
  }

  Graph& graph_;
  std::vector<T>& constants_;
  std::vector<uint32_t> uses_;
  std::vector<bool> was_folded_ = std::vector<bool>(uses_.size());
  const Arithmetic<T>& arithmetic_;
  ExpansionLimits limits_;
  double held_bits_ = 0;
};

// Appends bytes that only equal numbers share, if the number has such a form.
template <typename T>
bool AppendKey(const T& number, std::string& key) {
  const auto append = [&](auto field) {
    key.append(reinterpret_cast<const char*>(&field), sizeof field);
  };
  if constexpr (std::integral<T>) {
    append(number);
  } else if constexpr (std::same_as<T, Integer>) {
    append(Gmp(number)->_mp_size);
    for (const uint64_t digit : DigitsOf(number)) append(digit);
  } else if constexpr (std::same_as<T, Rational>) {
    AppendKey<Integer>(numerator(number), key);
    AppendKey<Integer>(denominator(number), key);
  } else if constexpr (requires { number.compact()->magnitude; }) {
    const auto compact = number.compact();
    if (!compact) return false;
    append(compact->magnitude);
    append(compact->exponent);
    append(static_cast<uint8_t>(compact->radix + compact->negative));
  } else if constexpr (requires { number.imag.status(); } ||
                       std::same_as<T, GaussianRational>) {
    return AppendKey(number.real, key) &&
           (IsZero(number.imag) || AppendKey(number.imag, key));
  } else {
    return false;
  }
  return true;
}

// The same values from a graph in which constants are folded, but for those
// that have no value or are too large, and equal nodes are one. Takes linear
// time, and that of the arithmetic.
template <typename T>
Circuit<T> Simplify(const Circuit<T>& circuit,
                    const Arithmetic<T>& arithmetic) {
  Graph graph = circuit.graph();
  std::vector<T> constants;
  Folder<T> folder(graph, constants, CountUses(graph, graph.outputs),
                   arithmetic, {});
  for (NodeId id = 0; id < graph.nodes.size(); ++id) {
    const Node node = graph.nodes[id];
    if (!folder.IsNeeded(id)) continue;
    if (node.op == Op::kInteger) {
      folder.SetConstant(id, arithmetic.FromInteger(node.right));
    } else if (node.is_number()) {
      folder.SetConstant(id, *circuit.Find(node));
    } else {
      folder.Fold(id).IgnoreError();
    }
  }

  GraphBuilder builder(graph);
  std::vector<T> distinct;
  absl::flat_hash_map<std::string, size_t> index_of;
  std::string key;
  std::vector<NodeId> outputs = CopyNeeded(graph, [&](NodeId, Node node) {
    if (node.op != Op::kConstant) return builder.Make(node);
    T& value = constants[node.right];
    key.clear();
    node.right = distinct.size();
    if (AppendKey(value, key)) {
      node.right = index_of.try_emplace(key, node.right).first->second;
    }
    if (node.right == distinct.size()) distinct.push_back(std::move(value));
    return builder.Make(node);
  });
  return Circuit<T>(
      std::move(builder).Build(std::move(outputs)), std::move(distinct),
      {circuit.polynomials().begin(), circuit.polynomials().end()});
}

}  // namespace mme::formula_internal

#endif  // MME_FORMULA_INTERNAL_SIMPLIFY_H_
