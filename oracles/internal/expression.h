// Builds and evaluates the Reals whose value is not held.
//
// An expression is evaluated in interval arithmetic, at a working precision
// that rises until the interval is narrow enough. So no bound rests on an
// estimate: a bad guess of the precision only costs another round.

#ifndef MME_ORACLES_INTERNAL_EXPRESSION_H_
#define MME_ORACLES_INTERNAL_EXPRESSION_H_

#include <cstdint>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "base/number.h"
#include "oracles/internal/interval.h"
#include "oracles/internal/node.h"
#include "oracles/real.h"

namespace mme::oracles_internal {

// The result is invalid if an operand is, or if it is too large. `around_x`,
// if given, is a better enclosure of x than the one that x carries.
Real MakeExpression(Operation operation, const Real& x = Real(),
                    const Real& y = Real(), const Interval* around_x = nullptr);
Real MakeOracle(Real::Oracle oracle);

// An enclosure of a nonzero `x` that leaves out zero. Fails as kSeparationBits
// describes, and calls the number `role`.
absl::StatusOr<Interval> SeparateFromZero(const Real& x,
                                          absl::string_view role);

// Real::Approximate, for |k| <= kMaxRealBits.
absl::Status ApproximateExpression(const Expression& expression, int64_t k,
                                   Integer& b);

}  // namespace mme::oracles_internal

#endif  // MME_ORACLES_INTERNAL_EXPRESSION_H_
