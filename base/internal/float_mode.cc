#include "base/internal/float_mode.h"

#include <cfenv>
#include <cstdint>

#include "absl/cleanup/cleanup.h"
#include "absl/functional/function_ref.h"

namespace mme::base_internal::float_mode {
namespace {

// A mode is the processor's control bits, without its flags. The calls of
// <cfenv> are far slower, and do not all know of flushing.
using Mode = uint64_t;

#if defined(__x86_64__)

// MXCSR in the low half. In the high half the x87 control word, which governs
// long double and the C library's conversions to and from decimal.
constexpr uint32_t kFlags = 0x3F;
constexpr Mode kDefaultMode = Mode{0x037F} << 32 | 0x1F80;

Mode CurrentMode() {
  uint32_t sse = 0;
  uint16_t x87 = 0;
  asm volatile("stmxcsr %0; fnstcw %1" : "=m"(sse), "=m"(x87));
  return Mode{x87} << 32 | (sse & ~kFlags);
}

void SetMode(Mode mode) {
  const uint32_t sse =
      static_cast<uint32_t>(mode) | (__builtin_ia32_stmxcsr() & kFlags);
  const auto x87 = static_cast<uint16_t>(mode >> 32);
  // The x87 unit would trap on an old flag as soon as that is unmasked.
  if ((x87 & kFlags) != kFlags) asm volatile("fnclex");
  asm volatile("ldmxcsr %0; fldcw %1" : : "m"(sse), "m"(x87));
}

#elif defined(__aarch64__)

constexpr Mode kDefaultMode = 0;

Mode CurrentMode() {
  Mode mode = 0;
  asm volatile("mrs %0, fpcr" : "=r"(mode));
  return mode;
}

void SetMode(Mode mode) { asm volatile("msr fpcr, %0" : : "r"(mode)); }

#else

constexpr Mode kDefaultMode = FE_TONEAREST;
Mode CurrentMode() { return std::fegetround(); }
void SetMode(Mode mode) { std::fesetround(static_cast<int>(mode)); }

#endif

// Holds while is_default does.
constinit thread_local Mode callers_mode = kDefaultMode;

}  // namespace

constinit thread_local bool is_default = false;

void RunInDefault(absl::FunctionRef<void()> body) {
  const Mode callers = CurrentMode();
  if (callers != kDefaultMode) SetMode(kDefaultMode);
  callers_mode = callers;
  is_default = true;
  const absl::Cleanup restore = [callers] {
    is_default = false;
    if (callers != kDefaultMode) SetMode(callers);
  };
  body();
}

void RunInCallers(absl::FunctionRef<void()> body) {
  const Mode callers = callers_mode;
  if (callers != kDefaultMode) SetMode(callers);
  is_default = false;
  // The callback may have changed the mode, or called the library in another.
  const absl::Cleanup restore = [callers] {
    callers_mode = callers;
    is_default = true;
    if (CurrentMode() != kDefaultMode) SetMode(kDefaultMode);
  };
  body();
}

}  // namespace mme::base_internal::float_mode
