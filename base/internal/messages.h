// Builds the errors that base/errors.h describes.

#ifndef MME_BASE_INTERNAL_MESSAGES_H_
#define MME_BASE_INTERNAL_MESSAGES_H_

#include <cstddef>
#include <string>

#include "absl/status/status.h"
#include "absl/strings/string_view.h"

namespace mme {

// `status` as a failure at `point`, in place of any point that it names.
absl::Status AtPoint(size_t point, const absl::Status& status);

// `status` with "`place`: " before its message. OK stays OK.
absl::Status AtPlace(absl::string_view place, const absl::Status& status);

// Such as "512 bytes", "1.5 GiB" or "3.2e+40 bytes".
std::string FormatBytes(double bytes);

}  // namespace mme

#endif  // MME_BASE_INTERNAL_MESSAGES_H_
