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

namespace mme {

struct PointFault {
  size_t point;  // Counted from 0; messages count from 1.
  std::string cause;
};

// The point that `status` blames, if any.
std::optional<PointFault> GetPointFault(const absl::Status& status);

}  // namespace mme

#endif  // MME_BASE_ERRORS_H_
