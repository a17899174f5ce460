// Evaluation on the whole grid of a small field, one variable at a time (the
// paper's Lemma 4.11).

#ifndef MME_FFMME_CURVES_SUBFIELD_GRID_H_
#define MME_FFMME_CURVES_SUBFIELD_GRID_H_

#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/plan.h"
#include "base/polynomial.h"
#include "base/support.h"
#include "ffmme/curves/small_field.h"

namespace mme::ffmme_internal {

// Entry cell * n + j is polynomial j of n at the point whose coordinates are
// the digits of `cell` in base field.size(), the first the highest.
// Coefficients are elements. The caller checks the memory.
absl::StatusOr<std::vector<SmallField::Element>> TabulateOnField(
    const SmallField& field, absl::Span<const Polynomial<uint64_t>> system,
    const base_internal::Context& context);

// As set-up, with the field's own tables, for polynomials within that support.
Cost EstimateTabulation(double field_size, const Support& support,
                        double polynomials, int threads);

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_CURVES_SUBFIELD_GRID_H_
