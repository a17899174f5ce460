// Exact evaluation over the integers: Ghosh, Harsha, Herdade, Kumar and
// Saptharishi, "Fast Numerical Multivariate Multipoint Evaluation", Algorithm
// 4. Over the Gaussian integers it is that of their section 7, which works in
// the rings F_p[z]/(z^2 + 1).

#ifndef MME_NUMERIC_PUBLISHED_GHHKS_INTEGERS_H_
#define MME_NUMERIC_PUBLISHED_GHHKS_INTEGERS_H_

#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <vector>

#include "absl/status/statusor.h"
#include "base/internal/context.h"
#include "base/number.h"
#include "base/plan.h"
#include "base/point_set.h"
#include "base/polynomial.h"
#include "base/support.h"

namespace mme::numeric_internal::ghhks {

// The largest s.
inline constexpr int64_t kMaxValueBits = int64_t{1} << 30;

// The values of f at a list of points, if each part is at most 2^s in size.
// Otherwise they are only right modulo the product of the primes. T is Integer
// or Complex<Integer>. Options::field_method runs modulo each prime.
template <typename T>
absl::StatusOr<std::vector<T>> EvaluateIntegers(
    const Polynomial<T>& f, const PointSet<T>& points, int64_t s,
    const base_internal::Context& context);

// Its cost for numbers of one or two parts, without the memory of the values.
// Fails if s is too large or the field method does not apply.
absl::StatusOr<Cost> IntegersCost(const Support& support, size_t parts,
                                  size_t points, double s,
                                  const base_internal::Context& context);

// The parts of a real or complex number.
template <typename T>
inline constexpr size_t kParts = 1;
template <typename T>
inline constexpr size_t kParts<Complex<T>> = 2;

template <typename T>
auto& Part(T& number, [[maybe_unused]] size_t part) {
  if constexpr (kParts<std::remove_const_t<T>> == 2) {
    return part == 0 ? number.real : number.imag;
  } else {
    return number;
  }
}

}  // namespace mme::numeric_internal::ghhks

#endif  // MME_NUMERIC_PUBLISHED_GHHKS_INTEGERS_H_
