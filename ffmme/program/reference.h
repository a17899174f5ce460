// Formulas over (Z/r)[t]/(v) on GMP alone, for the tests.

#ifndef MME_FFMME_PROGRAM_REFERENCE_H_
#define MME_FFMME_PROGRAM_REFERENCE_H_

#include <map>
#include <optional>
#include <vector>

#include "base/number.h"
#include "formula/testing/recipe.h"

namespace mme::ffmme_testing {

// Elements are coded as in Extension. Z/r has v = t.
struct PlainRing {
  using Value = Integer;

  Integer FromInteger(int n) const;
  Integer Add(const Integer& a, const Integer& b) const;
  Integer Multiply(const Integer& a, const Integer& b) const;
  std::optional<Integer> Invert(const Integer& a) const;

  Integer r;
  std::vector<Integer> v = {0, 1};  // Monic, from degree 0 up.
  mutable std::map<Integer, std::optional<Integer>> inverses = {};
};

// The values at one point, in the order of WithGradient if there is a gradient.
std::vector<std::optional<Integer>> PlainRow(
    const PlainRing& ring, const formula_testing::Recipe& recipe,
    const std::vector<Integer>& constants, const std::vector<Integer>& point,
    bool gradient);

}  // namespace mme::ffmme_testing

#endif  // MME_FFMME_PROGRAM_REFERENCE_H_
