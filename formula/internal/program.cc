#include "formula/internal/program.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <numeric>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "base/internal/context.h"
#include "base/internal/status_macros.h"
#include "base/support.h"
#include "formula/internal/graph.h"
#include "formula/internal/horner.h"
#include "formula/internal/lower.h"
#include "formula/internal/program_view.h"

namespace mme::formula_internal {
namespace {

// Compiling: once, and for each operation.
constexpr double kCompileSeconds = 3e-6;
constexpr double kCompileOperationSeconds = 250e-9;
constexpr double kCompileOperationBytes = 300;

constexpr uint32_t kUnassigned = ~uint32_t{0};

// Writes the instructions of a lowered graph, with a node's index for its slot.
class Emitter {
 public:
  explicit Emitter(const Graph& graph)
      : graph_(graph),
        needs_slot_(graph.nodes.size()),
        constant_of_(2 * graph.nodes.size(), kUnassigned) {}

  Program Run() && {
    ChooseSlots();
    std::vector<uint32_t> outputs(graph_.outputs.size());
    std::iota(outputs.begin(), outputs.end(), 0);
    std::ranges::stable_sort(outputs, {},
                             [&](uint32_t j) { return graph_.outputs[j]; });
    auto next = outputs.begin();
    for (NodeId id = 0; id < graph_.nodes.size(); ++id) {
      if (needs_slot_[id]) Emit(id);
      for (; next != outputs.end() && graph_.outputs[*next] == id; ++next) {
        Append({.opcode = Opcode::kOutput, .slot = id}, {*next});
      }
    }
    return std::move(program_);
  }

 private:
  // The kinds of term, in the order of Instruction.
  enum Kind : uint8_t {
    kConstant,
    kScaled,
    kProduct,
    kNegatedProduct,
    kAdded,
    kSubtracted,
    kKinds
  };

  static bool IsSum(Node node) {
    return node.op == Op::kAdd || node.op == Op::kSubtract ||
           node.op == Op::kNegate;
  }

  // The number in a number's multiple, and its other factor; or kNoNode.
  std::pair<NodeId, NodeId> AsScaled(Node node) const {
    const auto right = static_cast<NodeId>(node.right);
    if (node.op != Op::kMultiply) return {kNoNode, kNoNode};
    if (graph_.nodes[node.left].is_number()) return {node.left, right};
    if (graph_.nodes[right].is_number()) return {right, node.left};
    return {kNoNode, kNoNode};
  }

  // Numbers and their multiples are terms of every sum that has them, which is
  // as cheap as adding a slot. Other sums and products are, if nothing else
  // uses them.
  void ChooseSlots() {
    const std::vector<uint32_t> uses = CountUses(graph_, graph_.outputs);
    for (const NodeId output : graph_.outputs) needs_slot_[output] = true;
    std::vector<uint8_t> terms(uses.size(), 1);
    std::vector<bool> has_constant(uses.size());
    for (NodeId id = 0; id < uses.size(); ++id) {
      if (uses[id] == 0) continue;
      const Node node = graph_.nodes[id];
      const NodeId factor = AsScaled(node).second;
      if (node.is_number()) {
        has_constant[id] = true;
      } else if (factor != kNoNode) {
        needs_slot_[factor] = true;
      } else if (!IsSum(node)) {
        node.ForEachOperand([&](NodeId x) { needs_slot_[x] = true; });
        if (node.op != Op::kMultiply || uses[id] > 1) needs_slot_[id] = true;
      } else {
        terms[id] = 0;
        node.ForEachOperand([&](NodeId x) {
          // A sum with a slot is one term, and so must be a second constant.
          if (has_constant[x] && has_constant[id]) needs_slot_[x] = true;
          if (terms[id] + terms[x] + (x == node.left) > int{kMaxSumTerms}) {
            needs_slot_[x] = true;
          }
          const bool whole = needs_slot_[x] && IsSum(graph_.nodes[x]);
          terms[id] += whole ? 1 : terms[x];
          if (!whole && has_constant[x]) has_constant[id] = true;
        });
        if (uses[id] > 1) needs_slot_[id] = true;
      }
    }
  }

  void Emit(NodeId id) {
    const Node node = graph_.nodes[id];
    const auto right = static_cast<uint32_t>(node.right);
    if (node.op == Op::kVariable) {
      Append({.opcode = Opcode::kLoad, .slot = id}, {right});
    } else if (node.op == Op::kInvert) {
      Append({.opcode = Opcode::kInvert, .slot = id}, {node.left});
    } else if (node.op == Op::kMultiply && AsScaled(node).first == kNoNode) {
      Append({.opcode = Opcode::kMultiply, .slot = id}, {node.left, right});
    } else {
      EmitSum(id);
    }
  }

  void EmitSum(NodeId id) {
    for (std::vector<uint32_t>& operands : terms_) operands.clear();
    Gather(id, /*negated=*/false, /*is_root=*/true);
    const auto count = [&](Kind kind, size_t operands) {
      return static_cast<uint8_t>(terms_[kind].size() / operands);
    };
    Append({Opcode::kSum, count(kConstant, 1), count(kScaled, 2),
            count(kProduct, 2), count(kNegatedProduct, 2), count(kAdded, 1),
            count(kSubtracted, 1), id},
           {});
    for (const std::vector<uint32_t>& operands : terms_) {
      program_.operands.insert(program_.operands.end(), operands.begin(),
                               operands.end());
    }
  }

  // The recursion is at most kMaxSumTerms deep.
  void Gather(NodeId id, bool negated, bool is_root = false) {
    const Node node = graph_.nodes[id];
    const auto right = static_cast<NodeId>(node.right);
    const auto [number, factor] = AsScaled(node);
    const auto add = [&](Kind kind, std::initializer_list<uint32_t> operands) {
      terms_[kind].insert(terms_[kind].end(), operands);
    };
    if (node.is_number() && terms_[kConstant].empty()) {
      add(kConstant, {ConstantOf(id, negated)});
    } else if (number != kNoNode) {
      add(kScaled, {ConstantOf(number, negated), factor});
    } else if (needs_slot_[id] && !is_root) {
      add(negated ? kSubtracted : kAdded, {id});
    } else if (node.op == Op::kMultiply) {
      add(negated ? kNegatedProduct : kProduct, {node.left, right});
    } else {
      Gather(node.left, negated != (node.op == Op::kNegate));
      if (node.has_right())
        Gather(right, negated != (node.op == Op::kSubtract));
    }
  }

  uint32_t ConstantOf(NodeId number, bool negated) {
    uint32_t& index = constant_of_[2 * size_t{number} + negated];
    if (index == kUnassigned) {
      index = static_cast<uint32_t>(program_.constants.size());
      program_.constants.push_back({graph_.nodes[number], negated});
    }
    return index;
  }

  void Append(Instruction instruction,
              std::initializer_list<uint32_t> operands) {
    program_.instructions.push_back(instruction);
    program_.operands.insert(program_.operands.end(), operands);
  }

  const Graph& graph_;
  std::vector<bool> needs_slot_;
  std::vector<uint32_t> constant_of_;  // By node and sign.
  std::array<std::vector<uint32_t>, kKinds> terms_;
  Program program_;
};

// Calls read(slot) for each slot that an instruction reads, and returns the
// next instruction's operands.
template <typename Read>
uint32_t* ForEachRead(Instruction& instruction, uint32_t* operands, Read read) {
  size_t slots = instruction.opcode == Opcode::kMultiply ? 2 : 1;
  if (instruction.opcode == Opcode::kLoad) return operands + 1;
  if (instruction.opcode == Opcode::kOutput) {
    read(instruction.slot);
    return operands + 1;
  }
  if (instruction.opcode == Opcode::kSum) {
    operands += instruction.constants;
    for (size_t i = 0; i < instruction.scaled; ++i, operands += 2) {
      read(operands[1]);
    }
    slots = 2 * (instruction.products + instruction.negated_products) +
            instruction.added + instruction.subtracted;
  }
  for (size_t i = 0; i < slots; ++i) read(*operands++);
  return operands;
}

// Replaces nodes by slots. A slot is free again after its last read, and the
// last one freed is taken first, since it is in the cache.
void AssignSlots(size_t nodes, Program& program) {
  std::vector<uint32_t> reads(nodes);
  uint32_t* operands = program.operands.data();
  for (Instruction& instruction : program.instructions) {
    operands =
        ForEachRead(instruction, operands, [&](NodeId id) { ++reads[id]; });
  }
  std::vector<uint32_t> slot_of(nodes);
  std::vector<uint32_t> free;
  operands = program.operands.data();
  for (Instruction& instruction : program.instructions) {
    const NodeId written = instruction.slot;
    const bool writes = instruction.opcode != Opcode::kOutput;
    if (writes) {
      if (free.empty()) free.push_back(static_cast<uint32_t>(program.slots++));
      instruction.slot = slot_of[written] = free.back();
      if (reads[written] > 0) free.pop_back();
    }
    operands = ForEachRead(instruction, operands, [&](uint32_t& id) {
      if (--reads[id] == 0) free.push_back(slot_of[id]);
      id = slot_of[id];
    });
  }
}

ProgramSize SizeOf(const Program& program) {
  ProgramSize size = {
      .slots = static_cast<double>(program.slots),
      .constants = static_cast<double>(program.constants.size())};
  for (const Instruction& instruction : program.instructions) {
    size.loads += instruction.opcode == Opcode::kLoad;
    size.multiplications += instruction.opcode == Opcode::kMultiply;
    size.inversions += instruction.opcode == Opcode::kInvert;
    size.sums += instruction.opcode == Opcode::kSum;
    size.outputs += instruction.opcode == Opcode::kOutput;
    size.scaled += instruction.scaled;
    size.products += instruction.products + instruction.negated_products;
    size.addends +=
        instruction.constants + instruction.added + instruction.subtracted;
  }
  return size;
}

}  // namespace

double ProgramSize::bytes() const {
  return 8 * operations() + sizeof(ProgramConstant) * constants +
         sizeof(Instruction) * (loads + multiplications + sums + outputs);
}

double ProgramSize::compile_seconds() const {
  return kCompileSeconds + kCompileOperationSeconds * (operations() + outputs);
}

double ProgramSize::compile_bytes() const {
  return kCompileOperationBytes * (operations() + outputs);
}

absl::StatusOr<Program> Compile(const Graph& graph, Scheme scheme,
                                const base_internal::Context& context) {
  MME_ASSIGN_OR_RETURN(Graph lowered, InlineTerms(graph, scheme));
  MME_RETURN_IF_ERROR(context.Poll());
  MME_ASSIGN_OR_RETURN(lowered, Lower(lowered));
  MME_RETURN_IF_ERROR(context.Poll());
  Program program = Emitter(lowered).Run();
  AssignSlots(lowered.nodes.size(), program);
  program.size = SizeOf(program);
  return program;
}

ProgramSize GuessProgramSize(const Graph& graph, Scheme scheme) {
  ProgramSize size = {.loads = static_cast<double>(graph.variables),
                      .outputs = static_cast<double>(graph.outputs.size())};
  const std::vector<uint32_t> uses = CountUses(graph, graph.outputs);
  // A reverse sweep doubles the work, for all derivatives of one polynomial.
  std::vector<bool> differentiated(uses.size());
  for (size_t id = uses.size(); id-- > 0;) {
    const Node node = graph.nodes[id];
    if (uses[id] == 0) continue;
    size.slots += uses[id] > 1;
    size.constants += node.is_number();
    size.inversions += node.op == Op::kInvert;
    size.multiplications += node.op == Op::kMultiply;
    size.addends += node.op == Op::kAdd || node.op == Op::kSubtract;
    if (node.op == Op::kPartial) differentiated[node.left] = true;
    if (node.op == Op::kPower) {
      size.multiplications += 1.5 * std::log2(1.0 + node.right);
    }
    if (node.op != Op::kTerms) continue;
    const Support& support = graph.supports[node.right];
    const auto terms = static_cast<double>(support.terms());
    const double sweeps = differentiated[id] ? 3 : 1;
    const double products = sweeps * GuessProducts(support, scheme);
    size.constants += terms;
    (scheme == Scheme::kPowers ? size.scaled : size.addends) += sweeps * terms;
    size.products += products;
    size.sums += products + 1;
    size.slots += differentiated[id] ? products : std::sqrt(terms);
  }
  size.slots += size.loads + 2;
  return size;
}

}  // namespace mme::formula_internal
