#include "numeric/reals/route.h"

#include <algorithm>
#include <cstddef>
#include <utility>

#include "absl/status/statusor.h"
#include "base/internal/context.h"
#include "base/internal/status_macros.h"
#include "base/options.h"

namespace mme::numeric_internal {

absl::StatusOr<base_internal::Context> WithThreadsThatFit(
    const base_internal::Context& context, size_t useful, double bytes) {
  const auto threads =
      static_cast<double>(std::min<size_t>(context.threads(), useful));
  if (context.CheckMemory(threads * bytes, "").ok()) return context;
  MME_RETURN_IF_ERROR(context.CheckMemory(bytes, "the monomials"));
  Options options = context.options();
  options.threads =
      static_cast<int>(std::clamp(context.Memory() / bytes, 1.0, threads));
  return base_internal::Context::Create(std::move(options));
}

}  // namespace mme::numeric_internal
