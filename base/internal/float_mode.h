// Keeps results independent of the caller's floating-point mode: its rounding,
// its flushing of subnormals and its traps.
//
// Every public call that computes with floats, itself or in another library,
// does so inside InDefaultFloatMode; Guarded includes that. Every callback runs
// inside InCallersFloatMode. They take the work as a function because the
// compiler may move arithmetic across a switch of the mode, but not into or out
// of a call that it cannot see.

#ifndef MME_BASE_INTERNAL_FLOAT_MODE_H_
#define MME_BASE_INTERNAL_FLOAT_MODE_H_

#include <optional>
#include <type_traits>
#include <utility>

#include "absl/functional/function_ref.h"

namespace mme::base_internal {
namespace float_mode {

// Whether this thread is inside InDefaultFloatMode, and not in a callback.
extern constinit thread_local bool is_default;

void RunInDefault(absl::FunctionRef<void()> body);
void RunInCallers(absl::FunctionRef<void()> body);

template <typename Body>
auto ResultOf(void (*run)(absl::FunctionRef<void()>), Body& body) {
  if constexpr (std::is_void_v<decltype(body())>) {
    run(body);
  } else {
    std::optional<decltype(body())> result;
    run([&] { result.emplace(body()); });
    return *std::move(result);
  }
}

}  // namespace float_mode

// Returns body(), run with rounding to nearest, subnormals and no traps, and
// then restores the mode. A nested call costs one load.
template <typename Body>
auto InDefaultFloatMode(Body body) {
  if (float_mode::is_default) return body();
  return float_mode::ResultOf(float_mode::RunInDefault, body);
}

// Returns callback(), run in the mode that the library was called in. A change
// that it makes to the mode ends with it.
template <typename Callback>
auto InCallersFloatMode(Callback callback) {
  if (!float_mode::is_default) return callback();
  return float_mode::ResultOf(float_mode::RunInCallers, callback);
}

}  // namespace mme::base_internal

#endif  // MME_BASE_INTERNAL_FLOAT_MODE_H_
