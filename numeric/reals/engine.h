// What a method for real and complex numbers implements: an engine that gives
// an absolute accuracy. One implementation serves bits, significant digits and
// doubles, real and complex. methods.cc lists them, and `./dev bench topic
// reals` checks their costs.

#ifndef MME_NUMERIC_REALS_ENGINE_H_
#define MME_NUMERIC_REALS_ENGINE_H_

#include <gmp.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>

#include "absl/functional/function_ref.h"
#include "absl/types/span.h"
#include "base/internal/method.h"
#include "numeric/reals/inputs.h"

namespace mme::numeric_internal {

// The number mantissa * 2^exponent, in memory that the caller keeps.
struct DyadicView {
  mpz_srcptr mantissa;
  int64_t exponent;
};

// Takes the parts of value i * n + j, which is polynomial j of n at point i.
// Threads may call it at once for different values.
using ValueSink =
    absl::FunctionRef<void(size_t value, absl::Span<const DyadicView> parts)>;

// The time to give the caller one part of a value.
inline constexpr double kValueSeconds = 45e-9;

// Points, with the accuracy that this call wants. It may be negative.
struct RealBatch : RealPoints {
  int64_t bits;
};

// The domain of these engines. Estimate takes points of any kind, and its bytes
// leave out the values. Evaluate takes a list or a grid, and gives each value
// once, in any order, with an error of modulus below 2^-bits.
struct Absolute {};

}  // namespace mme::numeric_internal

template <>
struct mme::base_internal::EngineTypes<mme::numeric_internal::Absolute> {
  using System = numeric_internal::RealSystem;
  using Points = numeric_internal::RealBatch;
  using Values = numeric_internal::ValueSink;
};

namespace mme::numeric_internal {

using RealEngine = base_internal::Engine<Absolute>;
using RealMethod = base_internal::Method<Absolute>;

// The `bind` of a method with one engine for real and one for complex systems.
template <typename RealType, typename ComplexType>
inline constexpr auto kBindByParts =
    [](Absolute, const RealSystem& system,
       auto... more) -> std::unique_ptr<RealEngine> {
  if (system.parts() == 1) return std::make_unique<RealType>(system, more...);
  return std::make_unique<ComplexType>(system, more...);
};

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_REALS_ENGINE_H_
