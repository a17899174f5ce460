#include "ffmme/program/lane_program.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <utility>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/internal/status_macros.h"
#include "base/internal/tuning.h"
#include "base/plan.h"
#include "base/simd/buffer.h"
#include "base/simd/dispatch.h"
#include "base/simd_path.h"
#include "ffmme/program/program_kernels.h"
#include "ffmme/rings/lanes/factor_kernels.h"
#include "ffmme/rings/lanes/lane_ring.h"
#include "ffmme/rings/lanes/ring_constants.h"
#include "formula/internal/program.h"
#include "formula/internal/program_view.h"
#include "kernels/program/poles.h"

namespace mme::ffmme_internal {
namespace {

using base_internal::Context;
using formula_internal::Instruction;
using formula_internal::Opcode;
using formula_internal::ProgramSize;
using kernels_internal::FailedDivision;

// A block's slots, points and values should take at most this much of the
// first-level cache. To spread the cost of an inverse, they may take the
// second.
constexpr double kBlockBytes = 24 << 10;
constexpr double kDividingBlockBytes = 384 << 10;
constexpr double kMostBlockPoints = 512;
// The share of a block's time that is worth spending on plain inverses.
constexpr double kInverseShare = 0.05;

// Making a ring's constants, and starting a block.
constexpr double kSetupSeconds = 3e-6;
constexpr double kBlockSeconds = 0.1e-6;
// Reading a word of a slot that is in neither cache.
constexpr double kFarWordSeconds = 0.15e-9;

// Seconds for one point.
struct OperationCosts {
  double term;       // A product added to a sum.
  double addend;     // A slot or constant added to it.
  double reduction;  // Of a sum.
  double product;    // Reduced.
  double output;
};

OperationCosts CostsOfOperations(const LaneFormat& format, SimdPath path) {
  const LaneCosts costs = CostsOf(format, path);
  const auto words = static_cast<double>(format.words());
  const double unit = tuning::LimbProductSeconds(path);
  OperationCosts result = {.term = 1.2 * costs.cell,
                           .addend = words * unit,
                           .reduction = costs.product,
                           .product = costs.product,
                           .output = costs.product + costs.move};
  if (format.is_word()) result.reduction = 7 * unit;
  if (format.two_limbs_in_word) {
    result.term = 3 * unit;
    result.reduction = 10 * unit;
    result.product = 11.5 * unit;
  }
  return result;
}

// The sizes and times of a call's blocks.
class Blocking {
 public:
  Blocking(const LaneWork& work, SimdPath path)
      : group_points_(simd::LanesOf(path) *
                      GroupVectors(work.format.limbs, work.format.degree)) {
    const ProgramSize& size = work.size;
    const OperationCosts costs = CostsOfOperations(work.format, path);
    const auto words = static_cast<double>(work.format.words());
    const auto variables = static_cast<double>(work.variables);
    const auto group = static_cast<double>(group_points_);
    group_bytes_ = sizeof(uint64_t) * words * group *
                   (size.slots + variables + size.outputs + 1);
    const double far_reads =
        group_bytes_ > kDividingBlockBytes ? size.operations() * words : 0;
    group_seconds_ =
        group * ((size.scaled + size.products) * costs.term +
                 size.addends * costs.addend + size.sums * costs.reduction +
                 (size.multiplications + 3 * size.inversions) * costs.product +
                 size.outputs * costs.output + far_reads * kFarWordSeconds +
                 variables * words * kLaneWordSeconds +
                 (variables + size.outputs) * work.codec_seconds);
    block_seconds_ =
        kBlockSeconds +
        size.inversions * (work.inverse_seconds + 2 * work.codec_seconds +
                           2 * std::log2(group) * group * costs.product);
  }

  size_t group_points() const { return group_points_; }
  double group_bytes() const { return group_bytes_; }
  double group_seconds() const { return group_seconds_; }

  size_t GroupsFor(size_t points) const {
    return (points + group_points_ - 1) / group_points_;
  }

  // The groups in a whole block.
  size_t BlockGroups(size_t points) const {
    const double dividing =
        std::min(block_seconds_ / (kInverseShare * group_seconds_),
                 kDividingBlockBytes / group_bytes_);
    const double groups =
        std::clamp(std::max(kBlockBytes / group_bytes_, dividing), 1.0,
                   kMostBlockPoints / static_cast<double>(group_points_));
    return std::min(static_cast<size_t>(groups), GroupsFor(points));
  }

  double Seconds(size_t points) const {
    const auto groups = static_cast<double>(GroupsFor(points));
    return groups * group_seconds_ +
           std::ceil(groups / static_cast<double>(BlockGroups(points))) *
               block_seconds_;
  }

 private:
  size_t group_points_;
  double group_bytes_;
  double group_seconds_;
  double block_seconds_;  // Beyond its groups.
};

// Collects the poles of one block after another.
class BlockDivider final : public Divider {
 public:
  explicit BlockDivider(absl::FunctionRef<bool(uint64_t*)> invert)
      : invert_(invert) {}

  void BeginBlock(size_t first, size_t count) {
    first_ = first;
    count_ = count;
    division_ = 0;
    failures_.clear();
  }

  absl::Span<FailedDivision> failures() { return absl::MakeSpan(failures_); }

  bool Invert(uint64_t* words) override { return invert_(words); }
  void NotePole(size_t point) override {
    if (point < count_) failures_.push_back({first_ + point, division_});
  }
  void FinishDivision() override { ++division_; }

 private:
  absl::FunctionRef<bool(uint64_t*)> invert_;
  size_t first_ = 0;
  size_t count_ = 0;
  size_t division_ = 0;
  std::vector<FailedDivision> failures_;
};

// The element as a short constant that is not negative, or 0.
uint64_t AsShortConstant(absl::Span<const uint64_t> words) {
  const bool fits = words[0] >> kShortConstantBits == 0 &&
                    std::ranges::all_of(words.subspan(1), std::logical_not());
  return fits ? words[0] : 0;
}

size_t OperandsOf(Instruction instruction) {
  if (instruction.opcode == Opcode::kMultiply) return 2;
  if (instruction.opcode != Opcode::kSum) return 1;
  return instruction.constants + instruction.added + instruction.subtracted +
         2 * (instruction.scaled + instruction.products +
              instruction.negated_products);
}

}  // namespace

Cost EstimateLanes(const LaneWork& work, size_t points,
                   const Context& context) {
  const Blocking blocking(work, context.simd());
  const size_t groups = blocking.BlockGroups(points);
  const size_t lanes = simd::LanesOf(context.simd());
  const size_t block = groups * blocking.group_points();
  const size_t limbs = work.format.limbs;
  const double packed_words =
      work.size.constants * static_cast<double>(work.format.words() + 1) +
      static_cast<double>(2 * TotalLimbs(limbs) * limbs);
  // A vector of failures may have twice the room that it needs.
  const double thread_bytes =
      static_cast<double>(groups) * blocking.group_bytes() +
      static_cast<double>(
          sizeof(uint64_t) * lanes *
          ProgramScratchVectors(limbs, work.format.degree, block / lanes)) +
      2 * sizeof(FailedDivision) * work.size.inversions *
          static_cast<double>(std::min(block, points));
  const size_t threads =
      std::min<size_t>(context.threads(), (points + block - 1) / block);
  return {.setup_seconds = kSetupSeconds + 2 * packed_words * kLaneWordSeconds +
                           3 * work.size.constants * work.codec_seconds,
          .seconds = blocking.Seconds(points),
          .bytes = sizeof(uint64_t) * packed_words +
                   static_cast<double>(threads) * thread_bytes};
}

LaneProgram::LaneProgram(
    const LaneWork& work, LaneRing ring, SimdPath path,
    std::shared_ptr<const formula_internal::Program> program,
    WriteConstant write)
    : work_(work),
      ring_(std::move(ring)),
      path_(path),
      program_(std::move(program)) {
  PackConstants(write);
  CutIntoParts();
}

void LaneProgram::PackConstants(WriteConstant write) {
  const size_t words = work_.format.words();
  constants_ = simd::Buffer(program_->constants.size() * (words + 1));
  std::vector<uint64_t> negative(words);
  for (size_t i = 0; i < program_->constants.size(); ++i) {
    uint64_t* const constant = &constants_[i * (words + 1)];
    write(i, /*negative=*/false, constant + 1);
    constant[0] = AsShortConstant({constant + 1, words});
    if (work_.format.binary) continue;
    if (constant[0] == 0 && words > 1) {
      write(i, /*negative=*/true, negative.data());
      constant[0] = -AsShortConstant(negative);
    }
    simd::KernelsFor<FactorKernels>(path_).to_factors(constant + 1, words);
  }
}

void LaneProgram::CutIntoParts() {
  const Blocking blocking(work_, path_);
  const auto points = static_cast<size_t>(kMostBlockPoints);
  const double block_seconds =
      blocking.Seconds(blocking.BlockGroups(points) * blocking.group_points());
  const size_t length = base_internal::GrainFor(
      block_seconds / static_cast<double>(program_->instructions.size()));
  const absl::Span<const Instruction> instructions = program_->instructions;
  const uint32_t* operands = program_->operands.data();
  for (size_t first = 0; first < instructions.size(); first += length) {
    const absl::Span<const Instruction> part =
        instructions.subspan(first, length);
    parts_.push_back({part.data(), part.size(), operands});
    for (const Instruction instruction : part) {
      operands += OperandsOf(instruction);
    }
  }
}

absl::Status LaneProgram::Evaluate(size_t points, const Elements& elements,
                                   absl::Span<uint8_t> missing,
                                   const Context& context) const {
  const Blocking blocking(work_, path_);
  const size_t groups = blocking.BlockGroups(points);
  const size_t block = groups * blocking.group_points();
  // Large tables are fresh pages, so several blocks should share them.
  const double least_blocks = blocking.group_bytes() < kBlockBytes
                                  ? 1
                                  : 16 * tuning::kFreshByteSeconds *
                                        blocking.group_bytes() /
                                        blocking.group_seconds();
  const size_t grain =
      std::max(base_internal::GrainFor(
                   blocking.Seconds(block) / static_cast<double>(block), block),
               block * static_cast<size_t>(least_blocks));
  return context.ParallelFor(points, grain, [&](size_t begin, size_t end) {
    return RunBlocks(begin, end, groups, elements, missing, context);
  });
}

absl::Status LaneProgram::RunBlocks(size_t begin, size_t end, size_t groups,
                                    const Elements& elements,
                                    absl::Span<uint8_t> missing,
                                    const Context& context) const {
  const LaneFormat& format = work_.format;
  const ProgramKernels& kernels = simd::KernelsFor<ProgramKernels>(path_);
  const size_t lanes = simd::LanesOf(path_);
  const size_t group = lanes * GroupVectors(format.limbs, format.degree);
  const size_t block = groups * group;
  const size_t slot_words = block * format.words();
  const auto outputs = static_cast<size_t>(work_.size.outputs);
  const size_t scratch_words =
      lanes * ProgramScratchVectors(format.limbs, format.degree, block / lanes);
  simd::Buffer memory(scratch_words +
                      (program_->slots + work_.variables + outputs) *
                          slot_words);
  uint64_t* const slots = memory.data() + scratch_words;
  uint64_t* const in = slots + program_->slots * slot_words;
  BlockDivider divider(elements.invert);
  ProgramJob job = {.program = {},
                    .ring = ring_.constants(),
                    .shift = format.shift,
                    .constants = constants_.data(),
                    .groups = 0,
                    .points = in,
                    .values = in + work_.variables * slot_words,
                    .outputs = outputs,
                    .slots = slots,
                    .scratch = memory.data(),
                    .divider = &divider};
  for (; begin < end; begin += block) {
    const size_t count = std::min(block, end - begin);
    job.groups = (count + group - 1) / group;
    const size_t stride = job.groups * group;
    elements.write(begin, begin + count, in, stride);
    // The padding repeats the last point, so it has no poles of its own.
    for (uint64_t* row = in;
         count < stride && row < in + work_.variables * format.words() * stride;
         row += stride) {
      std::fill(row + count, row + stride, row[count - 1]);
    }
    divider.BeginBlock(begin, count);
    for (const formula_internal::ProgramView& part : parts_) {
      if (parts_.size() > 1) MME_RETURN_IF_ERROR(context.Poll());
      job.program = part;
      (format.binary ? kernels.binary : kernels.residues)(job);
    }
    elements.read(begin, begin + count, job.values);
    kernels_internal::MarkPoles(*program_, divider.failures(), missing);
  }
  return absl::OkStatus();
}

}  // namespace mme::ffmme_internal
