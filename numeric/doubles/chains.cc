#include "numeric/doubles/chains.h"

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "absl/types/span.h"
#include "formula/internal/program.h"
#include "formula/internal/program_view.h"
#include "numeric/doubles/kernels.h"

namespace mme::numeric_internal {
namespace {

using formula_internal::Instruction;
using formula_internal::Opcode;
using formula_internal::Program;
using Operands = absl::Span<const uint32_t>;

size_t CountOperands(Instruction instruction) {
  if (instruction.opcode == Opcode::kMultiply) return 2;
  if (instruction.opcode != Opcode::kSum) return 1;
  return instruction.constants + instruction.added + instruction.subtracted +
         2 * (instruction.scaled + instruction.products +
              instruction.negated_products);
}

// Calls visit(index, instruction, operands) for each instruction.
template <typename Visit>
void ForEachInstruction(const Program& program, Visit visit) {
  const uint32_t* next = program.operands.data();
  for (size_t i = 0; i < program.instructions.size(); ++i) {
    const Operands operands(next, CountOperands(program.instructions[i]));
    visit(i, program.instructions[i], operands);
    next += operands.size();
  }
}

// How often each instruction's result is read.
std::vector<uint32_t> CountReads(const Program& program) {
  std::vector<uint32_t> reads(program.instructions.size());
  std::vector<size_t> writer(program.slots);
  ForEachInstruction(program, [&](size_t i, Instruction op, Operands operands) {
    if (op.opcode == Opcode::kOutput) {
      ++reads[writer[op.slot]];
      return;
    }
    if (op.opcode != Opcode::kLoad) {
      operands.remove_prefix(op.constants);
      for (size_t k = 0; k < operands.size(); ++k) {
        if (k % 2 == 1 || k / 2 >= op.scaled) ++reads[writer[operands[k]]];
      }
    }
    writer[op.slot] = i;
  });
  return reads;
}

class ChainFinder {
 public:
  ChainFinder(const Program& program, size_t variables)
      : program_(program), is_variable_(program.slots), is_used_(variables) {}

  ChainedProgram Run() && {
    const std::vector<uint32_t> reads = CountReads(program_);
    ForEachInstruction(program_, [&](size_t i, Instruction op, Operands given) {
      if (op.opcode == Opcode::kSum) {
        AppendSum(op, given);
      } else {
        Append(op, given);
      }
      if (op.opcode == Opcode::kLoad) is_used_[given[0]] = true;
      if (op.opcode != Opcode::kOutput) {
        is_variable_[op.slot] = op.opcode == Opcode::kLoad;
      }
      const Instruction last = result_.instructions.back();
      may_extend_ = reads[i] == 1 && last.constants == 1 &&
                    CountOperands(last) == 1 &&
                    result_.chains.back().degree > 0 &&
                    result_.chains.back().degree < kMaxChainDegree;
    });
    const auto spare = static_cast<uint32_t>(program_.slots);
    for (uint32_t variable = 0; variable < is_used_.size(); ++variable) {
      if (is_used_[variable]) continue;
      Append({.opcode = Opcode::kLoad, .slot = spare}, {variable});
    }
    return std::move(result_);
  }

 private:
  void Append(Instruction instruction, Operands operands) {
    result_.instructions.push_back(instruction);
    result_.operands.insert(result_.operands.end(), operands.begin(),
                            operands.end());
  }

  uint32_t AppendConstant(uint32_t constant) {
    result_.constants.push_back(constant);
    return static_cast<uint32_t>(result_.constants.size() - 1);
  }

  void AppendSum(Instruction sum, Operands given) {
    operands_.assign(given.begin(), given.end());
    if (sum.constants == 1) {
      if (ExtendChain(sum) || StartChain(sum)) {
        AppendConstant(given[0]);
      } else {
        result_.chains.push_back({AppendConstant(given[0])});
      }
      operands_[0] = static_cast<uint32_t>(result_.chains.size() - 1);
    }
    for (size_t k = 0; k < sum.scaled; ++k) {
      uint32_t& constant = operands_[sum.constants + 2 * k];
      constant = AppendConstant(constant);
    }
    Append(sum, operands_);
  }

  // Each of these two moves a term of the sum to the last chain if it can. That
  // chain then lacks its last coefficient.

  // For a sum c + d x.
  bool StartChain(Instruction& sum) {
    if (sum.scaled != 1 || operands_.size() != 3 ||
        !is_variable_[operands_[2]]) {
      return false;
    }
    result_.chains.push_back({AppendConstant(operands_[1]), 1, operands_[2]});
    operands_.resize(1);
    sum.scaled = 0;
    return true;
  }

  // For a sum c + f(x) x + ..., which replaces the instruction for f(x).
  bool ExtendChain(Instruction& sum) {
    if (!may_extend_) return false;
    Chain& chain = result_.chains.back();
    const uint32_t f = result_.instructions.back().slot;
    auto product = operands_.begin() + 1 + 2 * ptrdiff_t{sum.scaled};
    for (size_t k = 0; k < sum.products; ++k, product += 2) {
      if ((product[0] == f && product[1] == chain.slot) ||
          (product[1] == f && product[0] == chain.slot)) {
        result_.instructions.pop_back();
        result_.operands.pop_back();
        ++chain.degree;
        operands_.erase(product, product + 2);
        --sum.products;
        return true;
      }
    }
    return false;
  }

  const Program& program_;
  ChainedProgram result_;
  std::vector<bool> is_variable_;  // By slot.
  std::vector<bool> is_used_;      // By variable.
  // Whether the last instruction is a chain alone, which is read once.
  bool may_extend_ = false;
  std::vector<uint32_t> operands_;  // Of the sum at hand.
};

}  // namespace

ChainedProgram FindChains(const Program& program, size_t variables) {
  return ChainFinder(program, variables).Run();
}

}  // namespace mme::numeric_internal
