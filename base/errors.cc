#include "base/errors.h"

#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <utility>

#include "absl/status/status.h"
#include "absl/strings/cord.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_split.h"
#include "absl/strings/string_view.h"
#include "base/internal/messages.h"

namespace mme {
namespace {

// The payload is the index, a space and the cause.
constexpr absl::string_view kPointPayload = "mme/point";

}  // namespace

absl::Status AtPoint(size_t point, const absl::Status& status) {
  if (status.ok()) return status;
  const std::optional<PointFault> old = GetPointFault(status);
  const std::string cause = old ? old->cause : std::string(status.message());
  absl::Status result(status.code(),
                      absl::StrCat("point ", point + 1, ": ", cause));
  result.SetPayload(kPointPayload, absl::Cord(absl::StrCat(point, " ", cause)));
  return result;
}

std::optional<PointFault> GetPointFault(const absl::Status& status) {
  const auto payload = status.GetPayload(kPointPayload);
  if (!payload) return std::nullopt;
  const std::pair<std::string, std::string> parts =
      absl::StrSplit(std::string(*payload), absl::MaxSplits(' ', 1));
  PointFault fault{.point = 0, .cause = parts.second};
  if (!absl::SimpleAtoi(parts.first, &fault.point)) return std::nullopt;
  return fault;
}

absl::Status AtPlace(absl::string_view place, const absl::Status& status) {
  if (status.ok()) return status;
  // The failure of a source names it already.
  if (absl::StartsWith(status.message(), absl::StrCat(place, ": ")))
    return status;
  absl::Status result(status.code(),
                      absl::StrCat(place, ": ", status.message()));
  status.ForEachPayload([&](absl::string_view key, const absl::Cord& payload) {
    result.SetPayload(key, payload);
  });
  return result;
}

std::string FormatBytes(double bytes) {
  if (!std::isfinite(bytes)) return "more than 1e+308 bytes";
  if (bytes < 1024) return absl::StrFormat("%.0f bytes", bytes);
  double scaled = bytes;
  for (const char* unit : {"KiB", "MiB", "GiB", "TiB", "PiB"}) {
    scaled /= 1024;
    if (scaled < 1024) return absl::StrFormat("%.1f %s", scaled, unit);
  }
  return absl::StrFormat("%.1e bytes", bytes);
}

}  // namespace mme
