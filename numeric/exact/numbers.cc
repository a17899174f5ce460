#include "numeric/exact/numbers.h"

#include <gmp.h>

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "base/number.h"
#include "base/point_set.h"

namespace mme::numeric_internal {

void Cancel(mpz_ptr top, mpz_ptr other_top, mpz_ptr bottom, mpz_srcptr radical,
            Integer& scratch) {
  // Every prime that they all still share divides `common`. Squaring it removes
  // a high power of a prime in few rounds.
  const mpz_ptr common = Gmp(scratch);
  const bool whole = mpz_cmp(radical, bottom) == 0;
  for (mpz_srcptr candidate = radical;; candidate = common) {
    mpz_gcd(common, top, candidate);
    if (other_top != nullptr) mpz_gcd(common, other_top, common);
    if (!whole && !IsOne(common)) mpz_gcd(common, bottom, common);
    if (IsOne(common)) return;
    mpz_divexact(top, top, common);
    if (other_top != nullptr) mpz_divexact(other_top, other_top, common);
    mpz_divexact(bottom, bottom, common);
    if (whole) return;
    mpz_mul(common, common, common);
  }
}

mpz_srcptr Numbers::CommonDenominator(size_t i, Integer& scratch) const {
  const mpz_srcptr first = denominator(i, 0);
  if (parts_ == 1) return first;
  const mpz_srcptr second = denominator(i, 1);
  if (IsOne(second) || mpz_cmp(first, second) == 0) return first;
  mpz_lcm(Gmp(scratch), first, second);
  return Gmp(scratch);
}

void Numbers::Clear(size_t i, mpz_srcptr multiple,
                    GaussianInteger& product) const {
  for (size_t part = 0; part < parts_; ++part) {
    const mpz_ptr to = Gmp(part == 0 ? product.real : product.imag);
    if (multiple == denominator(i, part)) {
      mpz_set(to, numerator(i, part));
    } else {
      mpz_divexact(to, multiple, denominator(i, part));
      mpz_mul(to, to, numerator(i, part));
    }
  }
}

void Results::Divide(size_t i, size_t part, const Integer& denominator,
                     const Integer& radical, Integer& scratch) const {
  if (!view_.fractions()) return;
  const mpz_ptr top = numerator(i, part);
  const mpz_ptr bottom = this->denominator(i, part);
  if (mpz_sgn(top) == 0 || IsOne(Gmp(denominator))) {
    return mpz_set_ui(bottom, 1);
  }
  // Growing `bottom` in place would lock the heap of the thread that made it.
  Integer copy = denominator;
  mpz_swap(bottom, Gmp(copy));
  Cancel(top, nullptr, bottom, Gmp(radical), scratch);
}

std::string ExactPoints::Key() const {
  const auto address = reinterpret_cast<uintptr_t>(
      coordinates.size() > 0 ? coordinates.numerator(0, 0) : nullptr);
  return absl::StrCat(absl::Hex(address), " ", layout.size());
}

void ExactPoints::Locate(size_t point, std::vector<size_t>& indices) const {
  const size_t variables = layout.variables();
  indices.resize(variables);
  const size_t first =
      layout.kind() == PointKind::kList ? point * variables : 0;
  for (size_t v = variables; v-- > 0;) {
    if (layout.kind() == PointKind::kGrid) {
      const size_t length = layout.axis_start(v + 1) - layout.axis_start(v);
      indices[v] = layout.axis_start(v) + point % length;
      point /= length;
    } else {
      indices[v] = first + v;
    }
  }
}

}  // namespace mme::numeric_internal
