#include "ffmme/bilinear/driver.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <mutex>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "base/internal/context.h"
#include "base/internal/status_macros.h"
#include "base/internal/system.h"
#include "base/internal/tuning.h"
#include "base/plan.h"
#include "base/simd/buffer.h"
#include "base/simd/dispatch.h"
#include "base/simd_path.h"
#include "ffmme/bilinear/plain_words.h"
#include "ffmme/bilinear/ring_kernels.h"
#include "ffmme/rings/lanes/factor_kernels.h"
#include "ffmme/rings/lanes/lane_ring.h"
#include "ffmme/rings/lanes/ring_constants.h"
#include "ffmme/rings/lanes/ring_job.h"
#include "kernels/bilinear/layout.h"
#include "kernels/bilinear/layout_view.h"

namespace mme::ffmme_internal {
namespace {

using base_internal::Context;
using base_internal::Shape;
using kernels_internal::kBlockRows;
using kernels_internal::Layout;
using kernels_internal::LayoutSize;

// A cell's cost by Winograd's inner product, in limb products; and making a
// ring's constants.
constexpr double kWinogradShare = 0.58;
constexpr double kLaneRingSeconds = 2e-6;

// Starting, carrying and finishing a polynomial's total, in limb products.
constexpr double kTotalProducts = 140;

// Points are converted this many words at a time, to stay in the cache.
constexpr size_t kConvertedWords = 2048;

// The shares of the memory budget that prepared points may fill with the slots
// of one system, and with those of all.
constexpr double kSystemSlotsShare = 1.0 / 16;
constexpr double kAllSlotsShare = 1.0 / 4;

size_t BatchPoints(const LaneFormat& format, SimdPath path) {
  return simd::LanesOf(path) *
         (format.is_word() ? simd::KernelsFor<RingKernels>(path).word_vectors
                           : 1);
}

double SecondsOnLanes(const LaneFormat& format, const LayoutSize& size,
                      const Shape& shape, SimdPath path) {
  const LaneCosts costs = CostsOf(format, path);
  const double cells =
      size.block_cells * (format.is_word() ? kWinogradShare : 1) +
      size.run_cells * kernels_internal::kRunEntryCells +
      size.row_sums * kernels_internal::kRowSumCells;
  return cells * costs.cell + size.products * costs.product +
         static_cast<double>(shape.variables()) * costs.move +
         static_cast<double>(shape.supports().size()) *
             (costs.value + kTotalProducts * tuning::LimbProductSeconds(path));
}

// How a layout is run.
struct KernelChoice {
  bool plain_words;
  SimdPath path;
  double seconds_per_point;
};

KernelChoice ChooseKernel(const LaneFormat& format, const LayoutSize& size,
                          const Shape& shape, SimdPath path) {
  const double on_lanes = SecondsOnLanes(format, size, shape, path);
  if (format.two_limbs_in_word && format.odd) {
    const double plain = SecondsOnPlainWords(size, shape);
    if (plain < on_lanes) return {true, SimdPath::kPortable, plain};
  }
  return {false, path, on_lanes};
}

// See word_arithmetic.h.
std::vector<uint64_t> WinogradCorrections(const Layout& layout,
                                          const simd::Buffer& coefficients) {
  std::vector<uint64_t> corrections;
  corrections.reserve(layout.blocks.size() * 2 * kBlockRows);
  for (const kernels_internal::Block& block : layout.blocks) {
    for (size_t row = 0; row < kBlockRows; ++row) {
      const uint64_t* c = coefficients.data() + block.first_cell + row;
      unsigned __int128 sum = 0;
      for (size_t j = 0; j < block.columns; j += 2, c += 2 * kBlockRows) {
        sum += static_cast<unsigned __int128>(c[0]) * c[kBlockRows];
      }
      const uint64_t low = static_cast<uint64_t>(sum) & simd::kLimbMask;
      const auto high = static_cast<uint64_t>(sum >> simd::kLimbBits);
      corrections.push_back((uint64_t{1} << 62) - low);
      corrections.push_back(-(uint64_t{1} << 10) - high);
    }
  }
  return corrections;
}

template <typename T>
void AppendBytes(const std::vector<T>& items, std::string& key) {
  absl::StrAppend(&key, items.size(), ":");
  key.append(reinterpret_cast<const char*>(items.data()),
             items.size() * sizeof(T));
}

}  // namespace

absl::StatusOr<Cost> EstimateBilinear(const LaneFormat& format,
                                      const Shape& shape, size_t points,
                                      bool packed, const Context& context) {
  if (format.words() > kMaxElementWords) {
    return absl::FailedPreconditionError(
        absl::StrCat("an element takes ", format.words(),
                     " words, and the kernel's limit is ", kMaxElementWords));
  }
  MME_ASSIGN_OR_RETURN(const LayoutSize size,
                       kernels_internal::SizeOfLayout(shape, points, context));
  const KernelChoice kernel = ChooseKernel(format, size, shape, context.simd());
  const size_t batch = BatchPoints(format, kernel.path);
  const size_t batches = (points + batch - 1) / batch;
  const auto words = static_cast<double>(format.words());
  const double packed_words =
      (size.block_cells + size.run_cells) * words +
      static_cast<double>(2 * TotalLimbs(format.limbs) * format.limbs);
  const double thread_words =
      static_cast<double>(batch) * (size.slots + 32) * (words + 1);
  return Cost{.setup_seconds = packed ? 0
                                      : size.setup_seconds + kLaneRingSeconds +
                                            packed_words * kLaneWordSeconds,
              .seconds = static_cast<double>(batches * batch) *
                         kernel.seconds_per_point,
              .bytes = size.bytes +
                       sizeof(uint64_t) *
                           (packed_words +
                            thread_words * static_cast<double>(std::min<size_t>(
                                               context.threads(), batches)))};
}

bool SlotBudget::Admit(std::string key, double bytes, double limit) const {
  const std::lock_guard<std::mutex> lock(entries_->mutex);
  if (entries_->keys.contains(key)) return true;
  bytes += 2 * static_cast<double>(key.size());  // Here, and in the memo.
  if (entries_->bytes + bytes > limit) return false;
  entries_->keys.insert(std::move(key));
  entries_->bytes += bytes;
  return true;
}

absl::StatusOr<PackedSystem> PackedSystem::Create(LaneFormat format,
                                                  LaneRing ring,
                                                  const Shape& shape,
                                                  WriteCoefficient write,
                                                  const Context& context) {
  PackedSystem system;
  system.format_ = format;
  system.ring_ = std::move(ring);
  system.variables_ = shape.variables();
  MME_ASSIGN_OR_RETURN(system.layout_,
                       kernels_internal::LayoutOf(shape, context));
  MME_ASSIGN_OR_RETURN(const LayoutSize size,
                       kernels_internal::SizeOfLayout(shape, 0, context));
  const KernelChoice kernel = ChooseKernel(format, size, shape, context.simd());
  system.plain_words_ = kernel.plain_words;
  system.path_ = kernel.path;
  system.seconds_per_point_ = kernel.seconds_per_point;

  simd::Buffer& packed = system.coefficients_;
  packed = PackCoefficients(
      *system.layout_, format.words(),
      [&](size_t polynomial, uint32_t term, uint64_t* words, size_t stride) {
        if (term != kernels_internal::kHole)
          return write(polynomial, term, words, stride);
        for (size_t w = 0; w < format.words(); ++w) words[w * stride] = 0;
      });
  if (format.is_word()) {
    system.corrections_ = WinogradCorrections(*system.layout_, packed);
  }
  if (kernel.plain_words) {
    ToPlainWords(*system.layout_, system.ring_.constants().low_word, packed);
  } else if (!format.binary) {
    simd::KernelsFor<FactorKernels>(system.path_)
        .to_factors(packed.data(), packed.size());
  }
  return system;
}

size_t PackedSystem::SlotWordsPerBatch() const {
  return layout_->slots * format_.words() * BatchPoints(format_, path_);
}

bool PackedSystem::ShouldKeepSlots(size_t points, const SlotBudget& kept,
                                   const Context& context) const {
  const auto words = static_cast<double>(format_.words());
  if (CostsOf(format_, path_).product <= words * tuning::kMemoryWordSeconds) {
    return false;
  }
  const double bytes = sizeof(uint64_t) * words * static_cast<double>(points) *
                       static_cast<double>(layout_->slots);
  const double budget = context.Memory();
  return bytes < kSystemSlotsShare * budget &&
         kept.Admit(SlotsKey(), bytes, kAllSlotsShare * budget);
}

std::string PackedSystem::SlotsKey() const {
  std::string key = absl::StrCat(plain_words_, ",", SimdPathName(path_), ",",
                                 layout_->slots, ",", layout_->one, ",");
  AppendBytes(layout_->loads, key);
  AppendBytes(layout_->steps, key);
  return key;
}

absl::StatusOr<simd::Buffer> PackedSystem::FillSlots(
    size_t points, WritePoints write, const Context& context) const {
  const size_t batch = BatchPoints(format_, path_);
  simd::Buffer slots((points + batch - 1) / batch * SlotWordsPerBatch());
  MME_RETURN_IF_ERROR(
      RunPass(points, {&write, slots.data(), nullptr}, context));
  return slots;
}

absl::Status PackedSystem::Evaluate(size_t points, WritePoints write,
                                    const simd::Buffer* filled, ReadValues read,
                                    const Context& context) const {
  if (filled == nullptr) {
    return RunPass(points, {&write, nullptr, &read}, context);
  }
  // A pass without points does not write to the slots.
  return RunPass(
      points, {nullptr, const_cast<uint64_t*>(filled->data()), &read}, context);
}

absl::Status PackedSystem::RunPass(size_t points, const Pass& pass,
                                   const Context& context) const {
  const RingKernels& kernels = simd::KernelsFor<RingKernels>(path_);
  auto* kernel = format_.binary ? kernels.binary : kernels.residues;
  if (format_.is_word()) kernel = kernels.word;
  if (plain_words_) kernel = &RunOnPlainWords;
  const size_t batch = BatchPoints(format_, path_);
  const size_t point_words = variables_ * format_.words();
  const size_t value_words = layout_->outputs.size() * format_.words();
  const size_t stretch =
      (kConvertedWords / (point_words + value_words) / batch + 1) * batch;
  const size_t scratch_words =
      simd::LanesOf(path_) *
      ScratchVectors(format_.limbs, format_.degree, layout_->block_columns);
  const size_t own_slots = pass.slots == nullptr ? SlotWordsPerBatch() : 0;

  const auto run = [&](size_t begin, size_t end) {
    simd::Buffer memory(scratch_words + own_slots +
                        stretch * (point_words + value_words));
    uint64_t* const in = memory.data() + scratch_words + own_slots;
    uint64_t* const out = in + stretch * point_words;
    RingJob job{.layout = ViewOf(*layout_),
                .ring = ring_.constants(),
                .coefficients = coefficients_.data(),
                .corrections = corrections_.data(),
                .count = 0,
                .points = pass.write != nullptr ? in : nullptr,
                .variables = variables_,
                .values = pass.read != nullptr ? out : nullptr,
                .slots = memory.data() + scratch_words,
                .slots_stride = SlotWordsPerBatch() - own_slots,
                .scratch = memory.data()};
    for (; begin < end; begin += job.count) {
      job.count = std::min(stretch, end - begin);
      if (pass.slots != nullptr) {
        job.slots = pass.slots + begin / batch * job.slots_stride;
      }
      if (pass.write != nullptr) (*pass.write)(begin, begin + job.count, in);
      kernel(job);
      if (pass.read != nullptr) (*pass.read)(begin, begin + job.count, out);
    }
    return absl::OkStatus();
  };
  // Large tables are fresh pages, so several batches should share them.
  const size_t batches_per_chunk = own_slots > (1 << 14) ? 16 : 1;
  return context.ParallelFor(
      points,
      base_internal::GrainFor(seconds_per_point_, batch * batches_per_chunk),
      run);
}

}  // namespace mme::ffmme_internal
