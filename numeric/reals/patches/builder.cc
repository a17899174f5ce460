#include "numeric/reals/patches/builder.h"

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <thread>
#include <vector>

#include "absl/status/status.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/internal/status_macros.h"
#include "base/simd/buffer.h"
#include "base/simd/dispatch.h"
#include "numeric/reals/patches/cover.h"
#include "numeric/reals/patches/expander.h"
#include "numeric/reals/patches/kernels/kernels.h"
#include "numeric/reals/patches/roots.h"
#include "numeric/reals/patches/scheme.h"

namespace mme::numeric_internal::patches {
namespace {

using base_internal::Context;
using Boxes = absl::Span<const uint64_t>;

// A coset, and the boxes that need it.
struct Branch {
  Coset coset;
  Boxes boxes;
};

// Removes and returns the boxes whose cell is below `end`. All must agree in
// their cells of earlier levels.
Boxes TakeBelow(const Level& level, uint64_t end, Boxes& boxes) {
  const uint64_t box = boxes.front();
  const uint64_t limit =
      (box / level.box_step - level.CellOf(box) + end) * level.box_step;
  const Boxes taken =
      boxes.first(std::ranges::lower_bound(boxes, limit) - boxes.begin());
  boxes.remove_prefix(taken.size());
  return taken;
}

std::vector<Branch> BranchesOf(const Scheme& scheme, const Level& level,
                               Boxes boxes) {
  std::vector<Branch> branches;
  while (!boxes.empty()) {
    const uint64_t cell = level.CellOf(boxes.front());
    const Annulus& annulus =
        level.cover->annuli()[level.cover->AnnulusOf(cell)];
    const uint64_t cells = scheme.CosetCells(level, annulus);
    const uint64_t first = (cell - annulus.first_cell) / cells * cells;
    branches.push_back(
        {{&annulus, first, cells},
         TakeBelow(level, annulus.first_cell + first + cells, boxes)});
  }
  return branches;
}

class Worker {
 public:
  Worker(const Scheme& scheme, const Roots& roots, const Context& context,
         Boxes all, size_t number, PatchSink sink)
      : scheme_(scheme),
        kernels_(simd::KernelsFor<TableKernels>(context.simd())),
        all_(all),
        number_(number),
        sink_(sink),
        patch_(scheme.PatchWords()) {
    expanders_.reserve(scheme.levels.size());
    for (const Level& level : scheme.levels) {
      expanders_.emplace_back(scheme, level, roots, context);
    }
  }

  absl::Status Build(size_t depth, const Terms& terms, const Branch& branch) {
    const Level& level = scheme_.levels[depth];
    const uint64_t base = branch.coset.annulus->first_cell + branch.coset.first;
    std::vector<uint64_t> wanted;
    for (uint64_t box : branch.boxes) {
      const uint64_t cell = level.CellOf(box) - base;
      if (wanted.empty() || wanted.back() != cell) wanted.push_back(cell);
    }
    MME_RETURN_IF_ERROR(expanders_[depth].Expand(terms, branch.coset, wanted));
    Boxes rest = branch.boxes;
    for (uint64_t cell : wanted) {
      MME_RETURN_IF_ERROR(Continue(depth + 1, expanders_[depth].Cell(cell),
                                   TakeBelow(level, base + cell + 1, rest)));
    }
    return absl::OkStatus();
  }

 private:
  // From a cell of the level above `depth`.
  absl::Status Continue(size_t depth, uint64_t* cell, Boxes boxes) {
    const size_t parts = scheme_.parts;
    const size_t limbs = scheme_.table_limbs;
    if (depth == scheme_.levels.size()) {
      kernels_.to_patch(cell, scheme_.entries / kBlock, parts, limbs,
                        patch_.data(), scheme_.value_limbs);
      return sink_(number_, boxes.data() - all_.data(), patch_.data());
    }
    // The columns include a series, so they fill whole blocks.
    const Level& level = scheme_.levels[depth];
    const size_t tiles = level.columns / kBlock;
    const size_t block_words = parts * limbs * kBlock;
    kernels_.to_operands(cell, level.length() * tiles * parts, limbs, kBlock);
    const Terms terms{{cell, block_words, tiles * block_words, kBlock},
                      limbs * kBlock};
    for (const Branch& branch : BranchesOf(scheme_, level, boxes)) {
      MME_RETURN_IF_ERROR(Build(depth, terms, branch));
    }
    return absl::OkStatus();
  }

  const Scheme& scheme_;
  const TableKernels& kernels_;
  Boxes all_;
  size_t number_;
  PatchSink sink_;
  std::vector<Expander> expanders_;
  simd::Buffer patch_;
};

}  // namespace

absl::Status BuildPatches(const Scheme& scheme, const Roots& roots,
                          const uint64_t* coefficients, Boxes boxes,
                          size_t workers, const Context& context,
                          PatchSink sink) {
  if (scheme.levels.empty()) return sink(0, 0, coefficients);
  const Tiling tiling = scheme.CoefficientTiling();
  const Terms terms{{coefficients, tiling.terms * tiling.term_words,
                     tiling.term_words, tiling.width},
                    scheme.table_limbs * tiling.width};
  const std::vector<Branch> branches =
      BranchesOf(scheme, scheme.levels.front(), boxes);

  // Each worker keeps its memory from branch to branch.
  std::atomic<size_t> next = 0;
  const std::thread::id caller = std::this_thread::get_id();
  const auto work = [&](size_t number, size_t) -> absl::Status {
    Worker worker(scheme, roots, context, boxes, number, sink);
    absl::Status status;
    for (size_t i = next++; i < branches.size(); i = next++) {
      if (std::this_thread::get_id() == caller) {
        status = context.Report(static_cast<double>(i) /
                                static_cast<double>(branches.size()));
      }
      if (status.ok()) status = worker.Build(0, terms, branches[i]);
      if (!status.ok()) next = branches.size();
    }
    return status;
  };
  return context.Step(context.options().method)
      .ParallelFor(std::min(workers, branches.size()), 1, work);
}

double WorkerBytes(const Scheme& scheme) {
  if (scheme.levels.empty()) return 0;
  auto bytes = static_cast<double>(scheme.PatchWords() * sizeof(uint64_t));
  for (const Level& level : scheme.levels) {
    double most = 0;
    for (const Annulus& annulus : level.cover->annuli()) {
      most = std::max(most, Expander::Bytes(scheme, level, annulus));
    }
    bytes += most;
  }
  return bytes;
}

}  // namespace mme::numeric_internal::patches
