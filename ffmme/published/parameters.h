// The parameters that the published methods share.

#ifndef MME_FFMME_PUBLISHED_PARAMETERS_H_
#define MME_FFMME_PUBLISHED_PARAMETERS_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <tuple>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "base/internal/context.h"
#include "base/plan.h"
#include "base/support.h"

namespace mme::ffmme_internal {

// One more than the highest degree in a variable: the papers' d.
inline double DegreeBound(const Support& support) {
  if (support.variables() == 0) return 1;
  return static_cast<double>(std::ranges::max(support.degrees())) + 1;
}

// The least base in which `degree` has at most `digits` digits.
inline uint64_t BaseFor(uint64_t degree, size_t digits) {
  uint64_t low = 2;
  uint64_t high = std::max<uint64_t>(degree + 1, 2);
  while (low < high) {
    const uint64_t base = low + (high - low) / 2;
    uint64_t rest = degree;
    for (size_t i = 0; i < digits; ++i) rest /= base;
    if (rest == 0) {
      high = base;
    } else {
      low = base + 1;
    }
  }
  return low;
}

// The caller's depth. Else, from `least` on, the fastest that fits the budget,
// or failing that the leanest.
inline absl::StatusOr<int> ChooseDepth(int least,
                                       const base_internal::Context& context,
                                       absl::FunctionRef<Cost(int)> estimate) {
  constexpr int kMaxDepth = 16;
  constexpr int kMaxChosenDepth = 4;  // Later levels shrink no field.
  const int wanted = context.options().depth;
  if (wanted > kMaxDepth) {
    return absl::InvalidArgumentError(absl::StrCat(
        "the depth is ", wanted, ", and its limit is ", kMaxDepth));
  }
  if (wanted > 0) return wanted;
  std::vector<std::tuple<bool, double, int>> ranks;
  for (int depth = least; depth <= kMaxChosenDepth; ++depth) {
    const Cost cost = estimate(depth);
    const bool fits = context.CheckMemory(cost.bytes, "").ok();
    ranks.emplace_back(!fits, fits ? cost.total_seconds() : cost.bytes, depth);
  }
  return std::get<int>(std::ranges::min(ranks));
}

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_PUBLISHED_PARAMETERS_H_
