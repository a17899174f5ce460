#include "numeric/patches/itinerary.h"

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
#include "base/errors.h"
#include "base/internal/context.h"
#include "base/internal/status_macros.h"
#include "base/number.h"
#include "numeric/fixed/convert.h"
#include "numeric/fixed/inputs.h"
#include "numeric/fixed/scaling.h"
#include "numeric/patches/scheme.h"

namespace mme::patches_internal {
namespace {

constexpr size_t kShortestLeg = size_t{1} << 15;
constexpr size_t kPointsPerRun = 64;
constexpr size_t kLocatedAtOnce = size_t{1} << 13;
constexpr int kMostDigitBits = 12;

// By radix, the lowest digit first.
void SortByBox(absl::Span<Stop> stops, uint64_t boxes) {
  if (stops.size() < 256) {
    std::ranges::sort(stops, {}, &Stop::box);
    return;
  }
  const auto bits = static_cast<int>(std::bit_width(boxes - 1));
  const int passes = (bits + kMostDigitBits - 1) / kMostDigitBits;
  if (passes == 0) return;
  const int digit_bits = (bits + passes - 1) / passes;
  const uint64_t mask = (uint64_t{1} << digit_bits) - 1;
  const auto spare = std::make_unique_for_overwrite<Stop[]>(stops.size());
  absl::Span<Stop> from = stops;
  absl::Span<Stop> to(spare.get(), stops.size());
  std::vector<size_t> starts;
  for (int shift = 0; shift < bits; shift += digit_bits) {
    starts.assign(mask + 1, 0);
    for (const Stop& stop : from) ++starts[stop.box >> shift & mask];
    std::exclusive_scan(starts.begin(), starts.end(), starts.begin(),
                        size_t{0});
    for (const Stop& stop : from) to[starts[stop.box >> shift & mask]++] = stop;
    std::swap(from, to);
  }
  if (from.data() != stops.data()) std::ranges::copy(from, stops.begin());
}

}  // namespace

absl::Status LocateStops(const Scheme& scheme,
                         const numeric_internal::RealPoints& points,
                         absl::Span<const numeric_internal::Scale> scales,
                         absl::Span<Stop> stops) {
  Integer scratch;
  for (Stop& stop : stops) {
    stop.box = 0;
    for (const Level& level : scheme.levels) {
      double parts[2] = {};
      for (size_t part = 0; part < scheme.parts; ++part) {
        uint64_t word;
        const absl::Status status = numeric_internal::ScaleCoordinate(
            points.at(stop.point, level.variable, part), scales[level.variable],
            60, {&word, 1}, scratch);
        if (!status.ok()) return AtPoint(points.NumberOf(stop.point), status);
        parts[part] = static_cast<double>(static_cast<int64_t>(word)) * 0x1p-60;
      }
      stop.box += level.cover->Locate(parts[0], parts[1]) * level.box_step;
    }
  }
  return absl::OkStatus();
}

absl::StatusOr<Itinerary> Itinerary::Create(
    const Scheme& scheme, const numeric_internal::RealPoints& points,
    const numeric_internal::PointGroup& group,
    const base_internal::Context& context) {
  Itinerary itinerary;
  itinerary.size_ = group.size;
  itinerary.leg_ = std::max<uint64_t>(
      kShortestLeg,
      kPointsPerRun * std::min<uint64_t>(scheme.boxes, group.size));
  itinerary.stops_ = std::make_unique_for_overwrite<Stop[]>(group.size);
  const absl::Span<Stop> stops(itinerary.stops_.get(), group.size);
  MME_RETURN_IF_ERROR(context.ParallelFor(
      group.size, kLocatedAtOnce, [&](size_t begin, size_t end) {
        for (size_t i = begin; i < end; ++i) stops[i].point = group.point(i);
        return LocateStops(scheme, points, group.scales,
                           stops.subspan(begin, end - begin));
      }));

  std::mutex mutex;
  std::vector<uint64_t>& boxes = itinerary.boxes_;
  MME_RETURN_IF_ERROR(context.ParallelFor(
      group.size, itinerary.leg_, [&](size_t begin, size_t end) {
        SortByBox(stops.subspan(begin, end - begin), scheme.boxes);
        const std::lock_guard<std::mutex> lock(mutex);
        const auto known = static_cast<ptrdiff_t>(boxes.size());
        for (size_t i = begin; i < end; ++i) {
          if (i == begin || stops[i].box != stops[i - 1].box) {
            boxes.push_back(stops[i].box);
          }
        }
        std::inplace_merge(boxes.begin(), boxes.begin() + known, boxes.end());
        boxes.erase(std::unique(boxes.begin(), boxes.end()), boxes.end());
        return absl::OkStatus();
      }));
  return itinerary;
}

absl::Status Itinerary::ForEachRun(
    uint64_t box,
    absl::FunctionRef<absl::Status(absl::Span<const Stop>)> visit) const {
  for (size_t begin = 0; begin < size_; begin += leg_) {
    const absl::Span<const Stop> leg = stops().subspan(begin, leg_);
    const auto run = std::ranges::equal_range(leg, box, {}, &Stop::box);
    if (!run.empty()) MME_RETURN_IF_ERROR(visit({run.data(), run.size()}));
  }
  return absl::OkStatus();
}

}  // namespace mme::patches_internal
