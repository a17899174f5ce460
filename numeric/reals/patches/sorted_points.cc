#include "numeric/reals/patches/sorted_points.h"

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <mutex>
#include <numeric>
#include <utility>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/internal/messages.h"
#include "base/internal/pages.h"
#include "base/internal/status_macros.h"
#include "base/number.h"
#include "base/simd/pages.h"
#include "numeric/reals/convert.h"
#include "numeric/reals/engine.h"
#include "numeric/reals/inputs.h"
#include "numeric/reals/patches/kernels/kernels.h"
#include "numeric/reals/patches/scheme.h"
#include "numeric/reals/scaling.h"

namespace mme::numeric_internal::patches {
namespace {

constexpr size_t kShortestChunk = size_t{1} << 15;
constexpr size_t kPointsPerRun = 64;
constexpr size_t kRecordWordsAtOnce = size_t{1} << 16;
constexpr int kMostDigitBits = 12;

std::unique_ptr<LocatedPoint[]> Allocate(size_t count) {
  auto located = std::make_unique_for_overwrite<LocatedPoint[]>(count);
  base_internal::AdviseHugePages(located.get(), count * sizeof(LocatedPoint));
  return located;
}

// By radix, the lowest digit first.
void SortByBox(absl::Span<LocatedPoint> located, uint64_t boxes) {
  if (located.size() < 256) {
    std::ranges::sort(located, {}, &LocatedPoint::box);
    return;
  }
  const auto bits = static_cast<int>(std::bit_width(boxes - 1));
  const int passes = (bits + kMostDigitBits - 1) / kMostDigitBits;
  if (passes == 0) return;
  const int digit_bits = (bits + passes - 1) / passes;
  const uint64_t mask = (uint64_t{1} << digit_bits) - 1;
  const auto spare = Allocate(located.size());
  absl::Span<LocatedPoint> from = located;
  absl::Span<LocatedPoint> to(spare.get(), located.size());
  std::vector<size_t> starts;
  for (int shift = 0; shift < bits; shift += digit_bits) {
    starts.assign(mask + 1, 0);
    for (const LocatedPoint& point : from) ++starts[point.box >> shift & mask];
    std::exclusive_scan(starts.begin(), starts.end(), starts.begin(),
                        size_t{0});
    for (const LocatedPoint& point : from)
      to[starts[point.box >> shift & mask]++] = point;
    std::swap(from, to);
  }
  if (from.data() != located.data()) std::ranges::copy(from, located.begin());
}

}  // namespace

absl::StatusOr<uint64_t> ReadPoint(const Scheme& scheme,
                                   const RealPoints& points,
                                   absl::Span<const Scale> scales, size_t point,
                                   uint64_t* record, Integer& scratch) {
  const size_t limbs = scheme.value_limbs;
  uint64_t box = 0;
  for (size_t a = 0; a < scheme.plain.size() + scheme.levels.size(); ++a) {
    const Level* const level = a < scheme.plain.size()
                                   ? nullptr
                                   : &scheme.levels[a - scheme.plain.size()];
    const size_t variable = level ? level->variable : scheme.plain[a].variable;
    double parts[2] = {};
    for (size_t part = 0; part < scheme.parts; ++part, record += limbs) {
      const absl::Status status =
          ScaleCoordinate(points.at(point, variable, part), scales[variable],
                          FractionBits(limbs), {record, limbs}, scratch);
      if (!status.ok()) return AtPoint(points.NumberOf(point), status);
      parts[part] =
          static_cast<double>(static_cast<int64_t>(record[limbs - 1])) /
          (uint64_t{1} << FractionBits(1));
    }
    if (level)
      box += level->cover->Locate(parts[0], parts[1]) * level->box_step;
  }
  return box;
}

SortedPoints::SortedPoints(const Scheme& scheme, const PointGroup& group)
    : scheme_(&scheme),
      group_(&group),
      records_(simd::LargeBuffer(group.size * scheme.RecordWords())),
      located_(Allocate(group.size)),
      chunk_(std::max<uint64_t>(
          kShortestChunk,
          kPointsPerRun * std::min<uint64_t>(scheme.boxes, group.size))) {}

absl::StatusOr<SortedPoints> SortedPoints::Create(
    const Scheme& scheme, const RealPoints& points, const PointGroup& group,
    const base_internal::Context& context) {
  SortedPoints sorted(scheme, group);
  const absl::Span<LocatedPoint> located(sorted.located_.get(), group.size);
  const size_t words = scheme.RecordWords();
  MME_RETURN_IF_ERROR(context.ParallelFor(
      group.size, kRecordWordsAtOnce / words,
      [&](size_t begin, size_t end) -> absl::Status {
        Integer scratch;
        for (size_t i = begin; i < end; ++i) {
          located[i].record = &sorted.records_[i * words];
          MME_ASSIGN_OR_RETURN(
              located[i].box,
              ReadPoint(scheme, points, group.scales, group.point(i),
                        located[i].record, scratch));
        }
        return absl::OkStatus();
      }));

  std::mutex mutex;
  std::vector<uint64_t>& boxes = sorted.boxes_;
  MME_RETURN_IF_ERROR(context.ParallelFor(
      group.size, sorted.chunk_, [&](size_t begin, size_t end) {
        SortByBox(located.subspan(begin, end - begin), scheme.boxes);
        const std::lock_guard<std::mutex> lock(mutex);
        const auto known = static_cast<ptrdiff_t>(boxes.size());
        for (size_t i = begin; i < end; ++i) {
          if (i == begin || located[i].box != located[i - 1].box) {
            boxes.push_back(located[i].box);
          }
        }
        std::inplace_merge(boxes.begin(), boxes.begin() + known, boxes.end());
        boxes.erase(std::unique(boxes.begin(), boxes.end()), boxes.end());
        return absl::OkStatus();
      }));
  return sorted;
}

absl::Status SortedPoints::ForEachRun(
    uint64_t box,
    absl::FunctionRef<absl::Status(absl::Span<const LocatedPoint>)> visit)
    const {
  for (size_t begin = 0; begin < group_->size; begin += chunk_) {
    const absl::Span<const LocatedPoint> chunk =
        located().subspan(begin, chunk_);
    const auto run =
        std::ranges::equal_range(chunk, box, {}, &LocatedPoint::box);
    if (!run.empty()) MME_RETURN_IF_ERROR(visit({run.data(), run.size()}));
  }
  return absl::OkStatus();
}

absl::Status SortedPoints::Deliver(int64_t unit,
                                   const base_internal::Context& context,
                                   ValueSink sink) const {
  const Scheme& scheme = *scheme_;
  const size_t limbs = scheme.value_limbs;
  const size_t words = scheme.RecordWords();
  return context.ParallelFor(
      group_->size, kRecordWordsAtOnce / words, [&](size_t begin, size_t end) {
        Integer parts[2];
        const DyadicView views[] = {{Gmp(parts[0]), unit},
                                    {Gmp(parts[1]), unit}};
        for (size_t i = begin; i < end; ++i) {
          const uint64_t* number = records_.data() + i * words;
          for (size_t j = 0; j < scheme.polynomials; ++j) {
            for (size_t part = 0; part < scheme.parts;
                 ++part, number += limbs) {
              LimbsToInteger(number, limbs, 1, parts[part]);
            }
            sink(group_->point(i) * scheme.polynomials + j,
                 {views, scheme.parts});
          }
        }
        return absl::OkStatus();
      });
}

}  // namespace mme::numeric_internal::patches
