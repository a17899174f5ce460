#include "ffmme/curves/query_table.h"

#include <cstddef>
#include <memory>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "base/evaluate.h"
#include "base/internal/guard.h"
#include "base/internal/messages.h"
#include "base/internal/status_macros.h"
#include "ffmme/curves/curve_table.h"
#include "ffmme/curves/kronecker_step.h"

namespace mme {

using ffmme_internal::CurveTable;

absl::StatusOr<QueryTable> QueryTable::Create(const Extension& field,
                                              const Polynomial<Integer>& f,
                                              size_t variables,
                                              const Options& options) {
  return base_internal::Guarded([&]() -> absl::StatusOr<QueryTable> {
    if (f.variables() != 1) {
      return absl::InvalidArgumentError(absl::StrCat(
          "a query table takes one variable, and the polynomial has ",
          f.variables()));
    }
    MME_RETURN_IF_ERROR(
        AtPlace("a query table does not apply",
                ffmme_internal::CheckCharacteristic(field.characteristic())));
    MME_RETURN_IF_ERROR(base_internal::Normalized(field, f).status());
    MME_ASSIGN_OR_RETURN(const auto context,
                         base_internal::Context::Create(options));
    MME_ASSIGN_OR_RETURN(
        const KroneckerMap map,
        ffmme_internal::MapForDegree(f.support().degrees()[0], variables));
    MME_RETURN_IF_ERROR(context.CheckMemory(
        base_internal::SplitBytes(f.support(), map), "the Kronecker step"));
    MME_ASSIGN_OR_RETURN(const auto split, SplitVariables(f, map));
    MME_RETURN_IF_ERROR(context.CheckMemory(
        CurveTable::Estimate(field, split.support(), 0, context).bytes,
        "the query table"));
    MME_ASSIGN_OR_RETURN(CurveTable table,
                         CurveTable::Create(field, split, context));
    return QueryTable(map,
                      std::make_shared<const CurveTable>(std::move(table)));
  });
}

absl::StatusOr<QueryTable::Answer> QueryTable::Query(
    const Integer& element) const {
  return base_internal::Guarded([&]() -> absl::StatusOr<Answer> {
    MME_ASSIGN_OR_RETURN(  // Line 1; the rest is as in Algorithm 2.
        const auto points,
        ffmme_internal::KroneckerPoints(table_->ring, {element}, map_));
    Answer answer;
    answer.value = table_->ValueAt(points[0], &answer.cells_read);
    return answer;
  });
}

size_t QueryTable::cells() const {
  return table_->cells.size() / table_->ring.degree();
}

size_t QueryTable::bytes() const {
  return table_->cells.size() * sizeof(ffmme_internal::Digit);
}

}  // namespace mme
