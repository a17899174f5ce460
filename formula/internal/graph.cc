#include "formula/internal/graph.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/strings/str_format.h"
#include "absl/types/span.h"
#include "base/internal/pages.h"

namespace mme::formula_internal {

absl::Status CheckNodes(double nodes) {
  if (nodes <= kMaxNodes) return absl::OkStatus();
  return absl::ResourceExhaustedError(
      absl::StrFormat("the formula is too large: it may take %.2g operations, "
                      "and the limit is 2^28",
                      nodes));
}

std::vector<uint32_t> CountUses(const Graph& graph,
                                absl::Span<const NodeId> roots) {
  auto uses = base_internal::LargeVector<uint32_t>(graph.nodes.size());
  for (const NodeId root : roots) ++uses[root];
  for (size_t id = uses.size(); id-- > 0;) {
    if (uses[id] == 0) continue;
    graph.nodes[id].ForEachOperand([&](NodeId operand) { ++uses[operand]; });
  }
  return uses;
}

std::vector<bool> FindQuotients(const Graph& graph) {
  std::vector<bool> divides(graph.nodes.size());
  for (size_t id = 0; id < divides.size(); ++id) {
    bool found = graph.nodes[id].op == Op::kInvert;
    graph.nodes[id].ForEachOperand([&](NodeId x) { found |= divides[x]; });
    divides[id] = found;
  }
  return divides;
}

bool Divides(const Graph& graph) {
  const std::vector<bool> divides = FindQuotients(graph);
  return std::ranges::any_of(graph.outputs,
                             [&](NodeId id) { return divides[id]; });
}

bool IsExpanded(const Graph& graph) {
  return std::ranges::all_of(graph.outputs, [&](NodeId id) {
    return graph.nodes[id].op == Op::kTerms;
  });
}

GraphBuilder::GraphBuilder(const Graph& model)
    : graph_{.variables = model.variables, .supports = model.supports} {
  base_internal::ReserveLarge(graph_.nodes, model.nodes.size());
  base_internal::ReserveLarge(first_users_, model.nodes.size());
}

NodeId& GraphBuilder::EntryOf(Node node) {
  uint64_t hash = (uint64_t{node.left} << 8 | static_cast<uint8_t>(node.op)) *
                  0xD6E8FEB86659FD93;
  hash = ((hash ^ hash >> 32) + node.right) * 0x9E3779B97F4A7C15;
  for (hash ^= hash >> 32;; ++hash) {
    NodeId& entry = table_[hash & (table_.size() - 1)];
    if (entry == kNoNode || graph_.nodes[entry] == node) return entry;
  }
}

NodeId GraphBuilder::Make(Node node) {
  const bool commutes = node.op == Op::kAdd || node.op == Op::kMultiply;
  if (commutes && node.right < node.left) {
    node = {node.op, static_cast<NodeId>(node.right), node.left};
  }
  NodeId* entry = nullptr;
  if (node.has_left()) {
    entry = &first_users_[node.has_right()
                              ? std::max<uint64_t>(node.left, node.right)
                              : node.left];
  }
  const bool is_hashed =
      entry == nullptr || (*entry != kNoNode && graph_.nodes[*entry] != node);
  if (is_hashed) entry = &EntryOf(node);
  if (*entry != kNoNode) return *entry;
  const NodeId made = *entry = graph_.Append(node);
  first_users_.push_back(kNoNode);
  if (is_hashed && 2 * ++hashed_ > table_.size()) {
    for (const NodeId id :
         std::exchange(table_, std::vector(4 * table_.size(), kNoNode))) {
      if (id != kNoNode) EntryOf(graph_.nodes[id]) = id;
    }
  }
  return made;
}

}  // namespace mme::formula_internal
