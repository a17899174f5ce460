#include "ffmme/grid/steps.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "absl/types/span.h"
#include "base/internal/tuning.h"
#include "base/plan.h"
#include "base/support.h"
#include "ffmme/rings/lanes/lane_ring.h"
#include "kernels/bilinear/layout.h"

namespace mme::ffmme_internal {

GridSteps::GridSteps(Support support)
    : support_(std::move(support)), variables_left_(support_.variables()) {
  groups_.reserve(support_.terms());
  std::vector<Power> previous;
  support_.ForEachTerm([&](size_t term, Monomial monomial) {
    // Of two monomials in order, the later has the first differing variable.
    const size_t agreeing =
        term == 0 ? 0 : std::ranges::mismatch(previous, monomial).in2->variable;
    groups_.push_back({term, agreeing});
    previous.assign(monomial.begin(), monomial.end());
  });
}

GridStep GridSteps::Next() {
  const size_t variable = --variables_left_;
  GridStep step;
  step.exponent_of.reserve(groups_.size());
  std::vector<Power> scratch;
  for (size_t g = 0; g < groups_.size(); ++g) {
    const Monomial monomial =
        support_.MonomialOf(groups_[g].first_term, scratch);
    const auto* power = std::ranges::find(monomial, variable, &Power::variable);
    step.exponent_of.push_back(power == monomial.end() ? 0 : power->exponent);
    if (g > 0 && groups_[g].agreeing >= variable) continue;
    groups_[step.starts.size()] = groups_[g];
    step.starts.push_back(g);
  }
  groups_.resize(step.starts.size());
  step.starts.push_back(step.exponent_of.size());

  if (support_.is_dense()) {
    step.exponents.assign(step.exponent_of.begin(),
                          step.exponent_of.begin() + step.starts[1]);
    return step;
  }
  step.exponents.assign(step.exponent_of.begin(), step.exponent_of.end());
  std::ranges::sort(step.exponents);
  step.exponents.erase(std::ranges::unique(step.exponents).begin(),
                       step.exponents.end());
  for (size_t& exponent : step.exponent_of) {
    exponent = std::ranges::lower_bound(step.exponents, exponent) -
               step.exponents.begin();
  }
  return step;
}

double SecondsAsPolynomials(const StepSize& size, const LaneCosts& costs) {
  const double lanes = std::max(size.axis, 16.0);
  return size.fibres * (kFibreSeconds + 2 * size.axis * costs.value) +
         size.coefficients *
             (kernels_internal::kLayoutTermSeconds + 2 * costs.move +
              lanes * (costs.cell + costs.product / std::sqrt(size.exponents)));
}

double SecondsAsPoints(const StepSize& size, const LaneCosts& costs) {
  const double entries = size.exponents * size.axis;
  return (size.exponents + size.axis) * kFibreSeconds +
         entries * 3 * (kernels_internal::kLayoutTermSeconds + costs.value) +
         size.fibres *
             (2 * size.exponents * costs.move +
              entries * kernels_internal::kRunEntryCells * costs.cell +
              2 * size.axis * costs.value);
}

Cost EstimateGrid(const Support& support, absl::Span<const size_t> lengths,
                  const LaneCosts& costs, double element_bytes) {
  const auto terms = static_cast<double>(support.terms());
  std::vector<double> groups = {1};  // Before the step for variable i - 1.
  for (uint64_t degree : support.degrees()) {
    groups.push_back(
        std::min(terms, groups.back() * (static_cast<double>(degree) + 1)));
  }
  Cost cost{.seconds = terms * kernels_internal::kLayoutTermSeconds};
  double later_points = 1;
  double elements = 0;
  for (size_t v = lengths.size(); v-- > 0;) {
    const StepSize size{
        .coefficients = groups[v + 1] * later_points,
        .fibres = groups[v] * later_points,
        .exponents = std::clamp(terms, 1.0,
                                static_cast<double>(support.degrees()[v]) + 1),
        .axis = static_cast<double>(lengths[v])};
    cost.seconds += tuning::kGridStepSeconds +
                    groups[v + 1] * kernels_internal::kLayoutTermSeconds / 2 +
                    std::min(SecondsAsPolynomials(size, costs),
                             SecondsAsPoints(size, costs));
    elements = std::max(elements, size.coefficients + size.fibres * size.axis);
    later_points *= size.axis;
  }
  cost.bytes = elements * element_bytes + terms * 5 * sizeof(size_t);
  return cost;
}

}  // namespace mme::ffmme_internal
