// Applies --basis and --interval to what a file holds.

#ifndef MME_FORMATS_INTERNAL_POLYNOMIALS_SERIES_H_
#define MME_FORMATS_INTERNAL_POLYNOMIALS_SERIES_H_

#include "absl/status/statusor.h"
#include "formats/internal/binding.h"
#include "formats/internal/expression/arithmetic.h"
#include "formats/read_options.h"
#include "formula/internal/circuit.h"

namespace mme::formats_internal {

// `circuit` is in the bound variables. Its outputs are its expanded
// polynomials, or else it has none and takes no basis.
absl::StatusOr<formula_internal::Circuit<Scalar>> AsSeries(
    const formula_internal::Circuit<Scalar>& circuit, const Binding& binding,
    const ReadOptions& options, Arithmetic& arithmetic);

}  // namespace mme::formats_internal

#endif  // MME_FORMATS_INTERNAL_POLYNOMIALS_SERIES_H_
