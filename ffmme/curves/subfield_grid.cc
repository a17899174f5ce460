#include "ffmme/curves/subfield_grid.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/internal/status_macros.h"
#include "ffmme/curves/small_field.h"
#include "ffmme/grid/steps.h"
#include "ffmme/rings/big_ring.h"
#include "kernels/bilinear/layout.h"

namespace mme::ffmme_internal {
namespace {

using base_internal::Context;
using Element = SmallField::Element;

absl::StatusOr<std::vector<Element>> TabulateOne(const SmallField& field,
                                                 const Polynomial<uint64_t>& f,
                                                 const Context& context) {
  std::vector<Element> values(f.coefficients().begin(), f.coefficients().end());
  GridSteps steps(f.support());
  size_t later = 1;  // The points of the later axes.
  for (size_t v = 0; v < f.variables(); ++v, later *= field.size()) {
    const GridStep step = steps.Next();
    std::vector<Element> next(step.joined_groups() * field.size() * later);
    for (size_t row = 0; row * later < next.size(); ++row) {
      MME_RETURN_IF_ERROR(context.Poll());
      const size_t group = row / field.size();
      for (size_t g = step.starts[group]; g < step.starts[group + 1]; ++g) {
        const Element power = field.Power(row % field.size(),
                                          step.exponents[step.exponent_of[g]]);
        field.AddMultiple(&next[row * later], power, &values[g * later], later);
      }
    }
    values = std::move(next);
  }
  return values;
}

}  // namespace

absl::StatusOr<std::vector<Element>> TabulateOnField(
    const SmallField& field, absl::Span<const Polynomial<uint64_t>> system,
    const Context& context) {
  size_t cells = 1;
  for (size_t v = 0; v < system[0].variables(); ++v) cells *= field.size();
  std::vector<Element> table(cells * system.size());
  MME_RETURN_IF_ERROR(context.ParallelFor(
      system.size(), 1, [&](size_t j, size_t /*end*/) -> absl::Status {
        if (system[j].terms() == 0) return absl::OkStatus();
        MME_ASSIGN_OR_RETURN(const std::vector<Element> values,
                             TabulateOne(field, system[j], context));
        for (size_t cell = 0; cell < cells; ++cell) {
          table[cell * system.size() + j] = values[cell];
        }
        return absl::OkStatus();
      }));
  return table;
}

Cost EstimateTabulation(double field_size, const Support& support,
                        double polynomials, int threads) {
  const auto terms = static_cast<double>(support.terms());
  const double cells = std::pow(field_size, support.variables());
  double groups = 1;
  double later = cells;
  double products = 0;
  for (uint64_t degree : support.degrees()) {
    groups = std::min(terms, groups * (static_cast<double>(degree) + 1));
    products += groups * (later + 4 * field_size);
    later /= field_size;
  }
  return {.setup_seconds =
              field_size * 4 * kBigHornerSeconds +
              polynomials * (4 * terms * kernels_internal::kLayoutTermSeconds +
                             (products + 4 * cells) * kSmallFieldSeconds),
          .bytes = field_size * SmallField::kBytesPerElement +
                   sizeof(Element) * cells * (polynomials + 2.0 * threads) +
                   polynomials * terms * sizeof(Power) *
                       static_cast<double>(support.variables() + 1)};
}

}  // namespace mme::ffmme_internal
