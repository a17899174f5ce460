#include "numeric/exact/program/circuit.h"

#include <gmp.h>

#include <cstddef>

#include "base/number.h"
#include "numeric/exact/numbers.h"

namespace mme::numeric_internal {

Integer ShortCommonDenominator(const Numbers& numbers) {
  constexpr size_t kMostWords = 4;
  Integer multiple = 1;
  for (size_t i = 0; numbers.fractions() && i < numbers.size(); ++i) {
    for (size_t part = 0; part < numbers.parts(); ++part) {
      const mpz_srcptr q = numbers.denominator(i, part);
      if (IsOne(q) || mpz_divisible_p(Gmp(multiple), q) != 0) continue;
      mpz_lcm(Gmp(multiple), Gmp(multiple), q);
      if (mpz_size(Gmp(multiple)) > kMostWords) return 0;
    }
  }
  return multiple;
}

}  // namespace mme::numeric_internal
