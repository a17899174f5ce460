#ifndef MME_NUMERIC_REALS_COSTS_H_
#define MME_NUMERIC_REALS_COSTS_H_

#include <cstddef>

#include "base/internal/tuning.h"

namespace mme::tuning {

// Reals and complex numbers. One part of a value, handed to the caller.
inline constexpr double kValueSeconds = 30e-9;
// One part of an input, to fixed point: inline, or through its oracle.
inline constexpr double kConvertSeconds = 6e-9;
inline constexpr double kOracleSeconds = 45e-9;
inline constexpr double kConvertLimbSeconds = 1.5e-9;
// Horner's rule: a point's coordinate, and a real product with its sum in two
// words or in floating point, beside the work of GMP.
inline constexpr double kHornerCoordinateSeconds = 50e-9;
inline constexpr double kWordStepSeconds = 4e-9;
inline constexpr double kFloatingStepSeconds = 55e-9;
inline constexpr double kFloatingWordSeconds = 1.2e-9;
inline constexpr double kWordProductSeconds = 0.42e-9;

}  // namespace mme::tuning

#endif  // MME_NUMERIC_REALS_COSTS_H_
