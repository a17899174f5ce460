#include "ffmme/curves/curve_table.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/str_format.h"
#include "absl/types/span.h"
#include "base/internal/status_macros.h"
#include "ffmme/curves/small_field.h"
#include "ffmme/curves/subfield_grid.h"
#include "ffmme/published/parameters.h"
#include "ffmme/rings/big_ring.h"

namespace mme::ffmme_internal {

using base_internal::Context;

size_t CurveFieldDegree(const Extension& ring, const Support& support) {
  return DegreeAbove(static_cast<uint64_t>(ring.characteristic()),
                     static_cast<double>(ring.degree() * support.variables()) *
                         DegreeBound(support));
}

absl::StatusOr<CurveTable> CurveTable::Create(const Extension& ring,
                                              const Polynomial<Integer>& f,
                                              const Context& context) {
  MME_ASSIGN_OR_RETURN(
      SmallField field,
      SmallField::Create(static_cast<uint64_t>(ring.characteristic()),
                         CurveFieldDegree(ring, f.support()), context));
  MME_ASSIGN_OR_RETURN(HermiteBasis lagrange,
                       HermiteBasis::Create(field, field.size(), /*orders=*/1,
                                            ModulusDigits(ring), context));
  MME_ASSIGN_OR_RETURN(std::vector<Digit> cells,
                       TabulateOnField(field, Components(ring, f), context));
  return CurveTable{ring, std::move(field), std::move(lagrange),
                    std::move(cells)};
}

Cost CurveTable::Estimate(const Extension& ring, const Support& support,
                          size_t points, const Context& context) {
  const auto a = static_cast<double>(ring.degree());
  const auto n = static_cast<double>(support.variables());
  const double size = std::pow(static_cast<double>(ring.characteristic()),
                               CurveFieldDegree(ring, support));
  Cost cost = EstimateTabulation(size, support, a, context.threads());
  cost.setup_seconds += size * (5 * a * a + 100) * kSmallFieldSeconds;
  cost.seconds = static_cast<double>(points) *
                 (size * (a * (a + 4 * n) + 10) * kSmallFieldSeconds +
                  a * a * kBigHornerSeconds);
  cost.bytes += sizeof(Digit) * a * (size + a * context.threads());
  cost.detail = absl::StrFormat("a table on a field of %.4g elements", size);
  return cost;
}

Integer CurveTable::ValueAt(absl::Span<const Integer> point,
                            size_t* cells_read) const {
  const size_t a = ring.degree();
  const std::vector<Digit> curve = CurveThrough(ring, point);  // Lines 8 and 9.
  std::vector<Digit> values(a * a);
  for (Digit gamma = 0; gamma < field.size(); ++gamma) {
    // Lines 10 and 11.
    const Digit* const cell = &cells[CellOnCurve(field, curve, a, gamma) * a];
    if (cells_read != nullptr) ++*cells_read;
    // Lines 13 and 14. Each sum ends in F_p, as f_k(g(t)) is over F_p.
    for (size_t k = 0; k < a; ++k) {
      field.AddMultiple(&values[k * a], cell[k],
                        lagrange.Basis(gamma, 0).data(), a);
    }
  }
  return JoinComponents(ring, values);
}

}  // namespace mme::ffmme_internal
