// The errors that calls share.
//
// A status's code gives the kind of failure:
//
//   kInvalidArgument     the input or an option is wrong
//   kFailedPrecondition  a forced method does not apply to this problem
//   kResourceExhausted   the job passes the memory budget or a stated limit
//   kOutOfRange          a promised bound on the values is false
//   kCancelled           Options::cancelled returned true
//
// A failure at one point names it, and carries its index for programs:
//
//   if (auto fault = mme::GetPointFault(values.status())) {
//     std::cerr << "line " << lines[fault->point] << ": " << fault->cause;
//   }

#ifndef MME_BASE_ERRORS_H_
#define MME_BASE_ERRORS_H_

#include <cstddef>
#include <optional>
#include <string>

#include "absl/status/status.h"
#include "absl/strings/string_view.h"

namespace mme {

struct PointFault {
  size_t point;  // Counted from 0; messages count from 1.
  std::string cause;
};

// `status` as a failure at `point`, in place of any point that it names.
absl::Status AtPoint(size_t point, const absl::Status& status);

// The point that `status` blames, if any.
std::optional<PointFault> GetPointFault(const absl::Status& status);

// `status` with "`place`: " before its message. OK stays OK.
absl::Status AtPlace(absl::string_view place, const absl::Status& status);

// Such as "512 bytes", "1.5 GiB" or "3.2e+40 bytes".
std::string FormatBytes(double bytes);

}  // namespace mme

#endif  // MME_BASE_ERRORS_H_
