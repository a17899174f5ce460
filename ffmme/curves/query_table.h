// An algebraic data structure for evaluating a polynomial in one variable over
// a field of small characteristic: Bhargava, Ghosh, Kumar and Mohapatra, "Fast,
// Algebraic Multivariate Multipoint Evaluation in Small Characteristic and
// Applications", section 8.
//
//   auto table = mme::QueryTable::Create(*mme::Extension::OfDegree(2, 4), f);
//   auto answer = table->Query(0xb);
//   std::cout << answer->value << " from " << answer->cells_read << " of "
//             << table->cells() << " cells";

#ifndef MME_FFMME_CURVES_QUERY_TABLE_H_
#define MME_FFMME_CURVES_QUERY_TABLE_H_

#include <cstddef>
#include <memory>
#include <utility>

#include "absl/status/statusor.h"
#include "base/kronecker.h"
#include "base/number.h"
#include "base/options.h"
#include "base/polynomial.h"
#include "ffmme/extension.h"

namespace mme {

namespace ffmme_internal {
struct CurveTable;
}  // namespace ffmme_internal

// Immutable; copies share the table, and any number of threads may use one.
class QueryTable {
 public:
  struct Answer {
    Integer value;
    size_t cells_read = 0;
  };

  // Splits f into m `variables` of degree below d, and tabulates it on the grid
  // of a field with Q > a d m elements, where the given one has degree a. That
  // makes Q^m cells, and a query reads Q. With 0 variables it takes the paper's
  // log log n, for n coefficients.
  //
  // Fails unless f has one variable and valid codes, the characteristic is a
  // small prime, m is at most 64, and the table fits the memory budget.
  static absl::StatusOr<QueryTable> Create(const Extension& field,
                                           const Polynomial<Integer>& f,
                                           size_t variables = 0,
                                           const Options& options = {});

  // The value at one element, by Algorithm 7. Fails on an invalid code.
  absl::StatusOr<Answer> Query(const Integer& element) const;

  size_t variables() const { return map_.digits; }  // m.
  size_t cells() const;                             // Q^m.
  size_t bytes() const;                             // Of the cells.

 private:
  QueryTable(KroneckerMap map,
             std::shared_ptr<const ffmme_internal::CurveTable> table)
      : map_(map), table_(std::move(table)) {}

  KroneckerMap map_;
  std::shared_ptr<const ffmme_internal::CurveTable> table_;
};

}  // namespace mme

#endif  // MME_FFMME_CURVES_QUERY_TABLE_H_
