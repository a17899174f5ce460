// The bilinear loop, over any lane arithmetic. For kernel files alone.
//
// An arithmetic holds one batch of points, one to a lane, and has:
//
//   void SetOne(slot);
//   void LoadVariable(slot, variable);
//   void Multiply(slot, left, right);
//   void MultiplyGroup(steps);      // Optional: kGroupSteps independent steps.
//   void PrepareColumns();          // Once the slots are filled.
//   void BeginSum();
//   void AddBlock(const Block&);    // Adds u[row] * (C v)[row] for its rows.
//   void AddRun(const Run&);        // The same for one row.
//   void FinishSum(polynomial);     // Stores the values.

#ifndef MME_KERNELS_BILINEAR_LOOP_H_
#define MME_KERNELS_BILINEAR_LOOP_H_

#include <cstddef>
#include <cstdint>

#include "base/simd/lanes.h"
#include "kernels/bilinear/layout_view.h"

namespace mme::MME_LANES {

using kernels_internal::Block;
using kernels_internal::kBlockRows;
using kernels_internal::kMaxRowCells;
using kernels_internal::kNoSlot;
using kernels_internal::LayoutView;
using kernels_internal::Run;
using kernels_internal::RunEntry;
using kernels_internal::Step;

inline constexpr size_t kGroupSteps = 4;

// Whether no step of a group reads what another writes.
inline bool AreIndependent(const Step* steps) {
  bool dependent = false;
  for (size_t i = 1; i < kGroupSteps; ++i) {
    for (size_t j = 0; j < i; ++j) {
      dependent |= steps[i].left == steps[j].slot;
      dependent |= steps[i].right == steps[j].slot;
    }
  }
  return !dependent;
}

template <typename Arithmetic>
void FillSlots(const LayoutView& layout, Arithmetic& arithmetic) {
  arithmetic.SetOne(layout.one);
  for (size_t i = 0; i < layout.load_count; ++i) {
    arithmetic.LoadVariable(layout.loads[i].slot, layout.loads[i].variable);
  }
  for (size_t i = 0; i < layout.step_count;) {
    const Step* const step = layout.steps + i;
    if constexpr (requires { arithmetic.MultiplyGroup(step); }) {
      if (i + kGroupSteps <= layout.step_count && AreIndependent(step)) {
        arithmetic.MultiplyGroup(step);
        i += kGroupSteps;
        continue;
      }
    }
    arithmetic.Multiply(step->slot, step->left, step->right);
    ++i;
  }
}

template <typename Arithmetic>
void SumTerms(const LayoutView& layout, Arithmetic& arithmetic) {
  arithmetic.PrepareColumns();
  size_t block = 0;
  size_t run = 0;
  for (size_t output = 0; output < layout.output_count; ++output) {
    const kernels_internal::Output ends = layout.outputs[output];
    arithmetic.BeginSum();
    while (block < ends.blocks_end) arithmetic.AddBlock(layout.blocks[block++]);
    while (run < ends.runs_end) arithmetic.AddRun(layout.runs[run++]);
    arithmetic.FinishSum(output);
  }
}

// The innermost loop: one plane of a block's coefficients times one plane of
// its columns, which lie `stride` apart. Adds the even columns' products to
// sums[0] and the odd ones' to sums[kSets - 1]; two sets hide more latency.
// `splat` turns a stored coefficient into an operand.
template <size_t kSets, typename Sum, typename Operand, typename SplatStored>
[[gnu::always_inline]] inline void AddPlaneProduct(
    const uint64_t* coefficients, const Operand* columns, size_t stride,
    size_t count, SplatStored splat, Sum (&sums)[kSets][kBlockRows]) {
  for (size_t pair = 0; pair < count / 2; ++pair) {
#pragma GCC unroll 2
    for (size_t parity = 0; parity < 2; ++parity) {
      const Operand column = *columns;
#pragma GCC unroll 4
      for (size_t row = 0; row < kBlockRows; ++row) {
        sums[parity % kSets][row].Add(splat(coefficients[row]), column);
      }
      coefficients += kBlockRows;
      columns += stride;
    }
  }
}

}  // namespace mme::MME_LANES

#endif  // MME_KERNELS_BILINEAR_LOOP_H_
