// Rewrites a program for the kernels on doubles, which keep the steps of
// Horner's rule in registers.

#ifndef MME_NUMERIC_DOUBLES_CHAINS_H_
#define MME_NUMERIC_DOUBLES_CHAINS_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "formula/internal/program.h"
#include "formula/internal/program_view.h"
#include "numeric/doubles/kernels.h"

namespace mme::numeric_internal {

// As DoubleProgramView describes it.
struct ChainedProgram {
  std::vector<formula_internal::Instruction> instructions;
  std::vector<uint32_t> operands;
  std::vector<Chain> chains;
  // The index of each constant in the original program.
  std::vector<uint32_t> constants;
};

// The same values from the same slots, and one more slot, to which it loads the
// variables that are not used. Takes linear time.
ChainedProgram FindChains(const formula_internal::Program& program,
                          size_t variables);

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_DOUBLES_CHAINS_H_
