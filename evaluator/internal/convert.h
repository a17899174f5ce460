// From Real and Complex<Real> to the numbers of each domain.

#ifndef MME_EVALUATOR_INTERNAL_CONVERT_H_
#define MME_EVALUATOR_INTERNAL_CONVERT_H_

#include <cstdint>

#include "absl/status/status.h"
#include "absl/types/span.h"
#include "base/complex.h"
#include "base/number.h"
#include "ffmme/ffmme.h"
#include "numeric/numeric.h"
#include "oracles/real.h"

namespace mme::evaluator_internal {

// The kinds of number, each of which includes those before it.
enum class NumberKind : uint8_t { kInteger, kReal, kComplex };

// The first kind that is known to hold all the numbers.
NumberKind KindOf(absl::Span<const Real> numbers);
NumberKind KindOf(absl::Span<const Complex<Real>> numbers);

// About the memory that the numbers' digits take once written out, which for
// 1e1000000 is far more than the Real does.
double ExpandedBytes(absl::Span<const Real> numbers);
double ExpandedBytes(absl::Span<const Complex<Real>> numbers);

// Each sets out[i] to the image of numbers[i]. A failure carries the index of
// the first number that has none, as AtPoint does.
absl::Status Convert(const Modular& ring, absl::Span<const Real> numbers,
                     absl::Span<uint64_t> out);
absl::Status Convert(const BigModular& ring, absl::Span<const Real> numbers,
                     absl::Span<Integer> out);
absl::Status Convert(const Extension& field, absl::Span<const Real> numbers,
                     absl::Span<Integer> out);
absl::Status Convert(const Integers& ring, absl::Span<const Real> numbers,
                     absl::Span<Integer> out);
absl::Status Convert(const Rationals& field, absl::Span<const Real> numbers,
                     absl::Span<Rational> out);
absl::Status Convert(const GaussianRationals& field,
                     absl::Span<const Complex<Real>> numbers,
                     absl::Span<GaussianRational> out);

// Fails in the same way at the first number that is not real.
absl::Status CheckReal(absl::Span<const Complex<Real>> numbers);

}  // namespace mme::evaluator_internal

#endif  // MME_EVALUATOR_INTERNAL_CONVERT_H_
