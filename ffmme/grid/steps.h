// The steps of evaluating on a tensor grid, and their costs, in any ring.
//
// Variables are substituted from the last to the first. Before the step for
// variable v, the terms fall into groups with equal exponents up to v, and each
// group has a value at each point of the later axes. The step joins the groups
// that differ only in v. At each of those points they form a fibre: a
// polynomial in v, which it evaluates on v's axis.

#ifndef MME_FFMME_GRID_STEPS_H_
#define MME_FFMME_GRID_STEPS_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/types/span.h"
#include "base/plan.h"
#include "base/support.h"
#include "ffmme/rings/lanes/lane_ring.h"

namespace mme::ffmme_internal {

// Making a fibre a polynomial of its own.
inline constexpr double kFibreSeconds = 400e-9;

struct GridStep {
  // The distinct exponents of the variable, rising.
  std::vector<uint64_t> exponents;
  // For each group before the step, its index into `exponents`.
  std::vector<size_t> exponent_of;
  // New group g joins the groups from starts[g] to starts[g + 1].
  std::vector<size_t> starts;

  size_t joined_groups() const { return starts.size() - 1; }
};

// Yields the steps for a support that has terms.
class GridSteps {
 public:
  explicit GridSteps(Support support);

  // May be called once for each variable.
  GridStep Next();

 private:
  struct Group {
    size_t first_term;
    // The leading variables in which it equals the one before.
    size_t agreeing;
  };

  Support support_;
  size_t variables_left_;
  std::vector<Group> groups_;
};

// A step's sizes, summed over the points of the later axes.
struct StepSize {
  double coefficients;
  double fibres;
  double exponents;
  double axis;
};

// Seconds for a step whose fibres are the polynomials of a system.
double SecondsAsPolynomials(const StepSize& size, const LaneCosts& costs);

// Seconds for a step whose fibres are the points of a matrix product.
double SecondsAsPoints(const StepSize& size, const LaneCosts& costs);

// For axes of these lengths. Exact in its sizes for a dense support, and an
// upper bound for others.
Cost EstimateGrid(const Support& support, absl::Span<const size_t> lengths,
                  const LaneCosts& costs, double element_bytes);

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_GRID_STEPS_H_
