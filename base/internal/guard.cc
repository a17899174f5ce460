#include "base/internal/guard.h"

#include <new>
#include <stdexcept>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "base/internal/float_mode.h"

namespace mme::base_internal {

absl::Status CatchAllocationFailure(absl::FunctionRef<absl::Status()> body) {
  try {
    return InDefaultFloatMode(body);
  } catch (const std::bad_alloc&) {
    return absl::ResourceExhaustedError("the process is out of memory");
  } catch (const std::length_error&) {
    return absl::ResourceExhaustedError("the job is too large for memory");
  }
}

}  // namespace mme::base_internal
