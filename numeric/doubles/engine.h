// The method `program` for correctly rounded doubles: a first pass in pairs of
// doubles, and refinement for the points that it leaves open.

#ifndef MME_NUMERIC_DOUBLES_ENGINE_H_
#define MME_NUMERIC_DOUBLES_ENGINE_H_

#include <cstddef>
#include <memory>
#include <vector>

#include "absl/status/status.h"
#include "absl/types/span.h"
#include "base/internal/method.h"
#include "formula/internal/circuit.h"
#include "formula/internal/engine.h"

namespace mme::numeric_internal {

// Domain is Doubles or ComplexDoubles. `exact` takes the open points, and
// points that are powers. But under "auto" the open points of expanded
// polynomials go to the fastest of the domain's other `methods`.
template <typename Domain>
std::unique_ptr<formula_internal::FormulaEngine<Domain>> WithFirstPass(
    formula_internal::Circuit<typename Domain::Coefficient> circuit,
    std::unique_ptr<formula_internal::FormulaEngine<Domain>> exact,
    std::vector<base_internal::Method<Domain>> (*methods)(const Domain&));

// For a failure on a list of the `chosen` points of a set: the same, with the
// point's number in that set.
absl::Status InWholeSet(const absl::Status& status,
                        absl::Span<const size_t> chosen);

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_DOUBLES_ENGINE_H_
