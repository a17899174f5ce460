// The compiler: from a graph to a straight-line program on numbered slots.

#ifndef MME_FORMULA_INTERNAL_PROGRAM_H_
#define MME_FORMULA_INTERNAL_PROGRAM_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "base/internal/context.h"
#include "formula/internal/graph.h"
#include "formula/internal/horner.h"
#include "formula/internal/program_view.h"

namespace mme::formula_internal {

// Plus or minus a kConstant, kCoefficient or kInteger.
struct ProgramConstant {
  Node number;
  bool negated;
};

// What a program does for one point.
struct ProgramSize {
  double loads = 0;
  double multiplications = 0;  // Instructions kMultiply.
  double inversions = 0;
  double sums = 0;
  double scaled = 0;    // Over all sums: terms of a constant times a slot,
  double products = 0;  // of two slots,
  double addends = 0;   // and of one slot or constant.
  double outputs = 0;
  double slots = 0;
  double constants = 0;

  // The ring operations, with a product and its addition as one.
  double operations() const {
    return multiplications + inversions + scaled + products + addends;
  }

  // Of the program itself, and of compiling it.
  double bytes() const;
  double compile_seconds() const;
  double compile_bytes() const;
};

struct Program {
  std::vector<Instruction> instructions;
  std::vector<uint32_t> operands;
  std::vector<ProgramConstant> constants;
  size_t slots = 0;
  ProgramSize size;

  ProgramView view() const {
    return {instructions.data(), instructions.size(), operands.data()};
  }
};

// Shares equal subexpressions, turns powers into products, gathers sums of
// products and reuses slots. It reorders sums and products, but applies no
// other identity: an output has a value exactly where its node has. Takes
// linear time, apart from sorting terms. Fails past kMaxNodes, and if
// cancelled.
absl::StatusOr<Program> Compile(const Graph& graph, Scheme scheme,
                                const base_internal::Context& context);

// About the size of that program, in time linear in the nodes alone.
ProgramSize GuessProgramSize(const Graph& graph, Scheme scheme);

}  // namespace mme::formula_internal

#endif  // MME_FORMULA_INTERNAL_PROGRAM_H_
