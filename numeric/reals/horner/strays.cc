#include "numeric/reals/horner/strays.h"

#include <algorithm>
#include <cstddef>
#include <memory>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/plan.h"
#include "numeric/reals/engine.h"
#include "numeric/reals/horner/horner.h"
#include "numeric/reals/inputs.h"
#include "numeric/reals/scaling.h"

namespace mme::numeric_internal {
namespace {

std::vector<size_t> NumbersOf(const RealPoints& points,
                              std::vector<size_t> members) {
  for (size_t& point : members) point = points.NumberOf(point);
  return members;
}

}  // namespace

void Strays::AddTo(Cost& sum) const {
  if (members.empty()) return;
  sum.setup_seconds += cost.setup_seconds;
  sum.seconds += cost.seconds;
  sum.bytes += cost.bytes;
  absl::StrAppend(&sum.detail, ", ", members.size(),
                  members.size() == 1 ? " point" : " points", " by horner");
}

absl::Status Strays::Evaluate(const RealBatch& points,
                              const base_internal::Context& context,
                              ValueSink sink) const {
  if (members.empty()) return absl::OkStatus();
  const std::vector<size_t> numbers = NumbersOf(points, members);
  const size_t n = polynomials;
  return horner->Evaluate(
      {points.Select(numbers), points.bits}, context,
      [&](size_t value, absl::Span<const DyadicView> parts) {
        sink(members[value / n] * n + value % n, parts);
      });
}

Strays StrayFinder::Split(const RealBatch& points,
                          const base_internal::Context& context,
                          GroupSeconds seconds,
                          std::vector<PointGroup>& groups) const {
  Strays strays;
  if (groups.size() < 2 || context.options().method != "auto") return strays;
  strays.polynomials = system_.size();
  strays.horner = *memo_.GetShared<RealEngine>("", [&] {
    return std::shared_ptr<const RealEngine>(HornerMethod().bind({}, system_));
  });
  const PointGroup* const largest =
      &*std::ranges::max_element(groups, {}, &PointGroup::size);
  for (PointGroup& group : groups) {
    if (&group == largest) continue;
    const std::vector<size_t> numbers = NumbersOf(points, group.members);
    const absl::StatusOr<Cost> cost =
        strays.horner->Estimate({points.Select(numbers), points.bits}, context);
    const double precision = std::max(
        0.0, static_cast<double>(points.bits) + group.log2_largest_term);
    if (!cost.ok() || cost->total_seconds() >= seconds(group.size, precision) ||
        !context.CheckMemory(cost->bytes, "").ok()) {
      continue;
    }
    strays.cost.setup_seconds += cost->setup_seconds;
    strays.cost.seconds += cost->seconds;
    strays.cost.bytes = std::max(strays.cost.bytes, cost->bytes);
    strays.members.insert(strays.members.end(), group.members.begin(),
                          group.members.end());
    group.size = 0;
  }
  std::erase_if(groups, [](const PointGroup& g) { return g.size == 0; });
  std::ranges::sort(strays.members);
  return strays;
}

}  // namespace mme::numeric_internal
