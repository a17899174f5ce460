// The program loop, over any arithmetic: vector lanes in a kernel file, or big
// numbers, balls and bounds in plain code.
//
// An arithmetic holds the slots of one block of points, and has:
//
//   void Load(slot, variable);
//   void Multiply(slot, left, right);
//   void Invert(slot, operand);
//   void Output(output, slot);
//   size_t groups();                   // A group's sums fit in registers.
//   Sum BeginSum(group);               // Zero.
//   Sum BeginSum(group, constant);
//   bool stopped();                    // Optional: ends the run early.
//
// A Sum takes at most kMaxSumTerms terms, and has:
//
//   void AddScaled(constant, slot);
//   void AddProduct(left, right);
//   void SubtractProduct(left, right);
//   void Add(slot);
//   void Subtract(slot);
//   void Store(slot);                  // Reduces or rounds it, once.

#ifndef MME_KERNELS_PROGRAM_LOOP_H_
#define MME_KERNELS_PROGRAM_LOOP_H_

#include <cstddef>
#include <cstdint>

#include "formula/internal/program_view.h"

namespace mme::kernels_internal {

// Returns the next instruction's operands.
template <typename Arithmetic>
[[gnu::always_inline]] inline const uint32_t* RunSum(
    formula_internal::Instruction instruction, const uint32_t* operands,
    Arithmetic& arithmetic) {
  const uint32_t* x = operands;
  const size_t groups = arithmetic.groups();
  for (size_t group = 0; group < groups; ++group) {
    x = operands + instruction.constants;
    auto sum = instruction.constants > 0
                   ? arithmetic.BeginSum(group, operands[0])
                   : arithmetic.BeginSum(group);
    for (size_t n = instruction.scaled; n > 0; --n, x += 2) {
      sum.AddScaled(x[0], x[1]);
    }
    for (size_t n = instruction.products; n > 0; --n, x += 2) {
      sum.AddProduct(x[0], x[1]);
    }
    for (size_t n = instruction.negated_products; n > 0; --n, x += 2) {
      sum.SubtractProduct(x[0], x[1]);
    }
    for (size_t n = instruction.added; n > 0; --n) sum.Add(*x++);
    for (size_t n = instruction.subtracted; n > 0; --n) sum.Subtract(*x++);
    sum.Store(instruction.slot);
  }
  return x;
}

// There must be at least one group.
template <typename Arithmetic>
void RunProgram(const formula_internal::ProgramView& program,
                Arithmetic& arithmetic) {
  using formula_internal::Opcode;
  const uint32_t* x = program.operands;
  for (size_t i = 0; i < program.instruction_count; ++i) {
    if constexpr (requires { arithmetic.stopped(); }) {
      if (arithmetic.stopped()) return;
    }
    const formula_internal::Instruction instruction = program.instructions[i];
    switch (instruction.opcode) {
      case Opcode::kLoad:
        arithmetic.Load(instruction.slot, *x++);
        break;
      case Opcode::kMultiply:
        arithmetic.Multiply(instruction.slot, x[0], x[1]);
        x += 2;
        break;
      case Opcode::kInvert:
        arithmetic.Invert(instruction.slot, *x++);
        break;
      case Opcode::kSum:
        x = RunSum(instruction, x, arithmetic);
        break;
      case Opcode::kOutput:
        arithmetic.Output(*x++, instruction.slot);
        break;
    }
  }
}

}  // namespace mme::kernels_internal

#endif  // MME_KERNELS_PROGRAM_LOOP_H_
