// A compiled program, as the loop of kernels/program/loop.h reads it. Kernel
// files include this, so it has plain structs alone.

#ifndef MME_FORMULA_INTERNAL_PROGRAM_VIEW_H_
#define MME_FORMULA_INTERNAL_PROGRAM_VIEW_H_

#include <cstddef>
#include <cstdint>

namespace mme::formula_internal {

// The most terms in one sum, its constant included. Longer sums are chained, so
// that few slots are live and an arithmetic may leave a sum unreduced.
inline constexpr size_t kMaxSumTerms = 32;

enum class Opcode : uint8_t {
  kLoad,      // slot = the variable that is its operand.
  kMultiply,  // slot = the product of two slots, which may be the same.
  kInvert,    // slot = the inverse of a slot.
  kSum,       // slot = a sum of terms; see Instruction.
  kOutput,    // The output that is its operand = slot.
};

// The operands of all instructions stand in one list. An instruction never
// reads the slot that it writes.
struct Instruction {
  Opcode opcode;
  // How many terms of each kind a kSum has, in the order of their operands.
  uint8_t constants = 0;         // A constant; at most one.
  uint8_t scaled = 0;            // A constant times a slot.
  uint8_t products = 0;          // A slot times a slot.
  uint8_t negated_products = 0;  // The same, subtracted.
  uint8_t added = 0;             // A slot.
  uint8_t subtracted = 0;        // The same, subtracted.
  uint32_t slot = 0;
};

struct ProgramView {
  const Instruction* instructions;
  size_t instruction_count;
  const uint32_t* operands;
};

}  // namespace mme::formula_internal

#endif  // MME_FORMULA_INTERNAL_PROGRAM_VIEW_H_
