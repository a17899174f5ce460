// Decides how many points are evaluated at once.

#ifndef MME_EVALUATOR_INTERNAL_BATCHER_H_
#define MME_EVALUATOR_INTERNAL_BATCHER_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/types/span.h"
#include "base/complex.h"
#include "base/point_set.h"
#include "evaluator/internal/circuits.h"
#include "evaluator/internal/requests.h"
#include "evaluator/request.h"
#include "oracles/real.h"

namespace mme::evaluator_internal {

// Its sizes are estimates, which steer the use of memory and never a result.
// They depend on neither the thread count nor the machine, so a run's batches,
// and with them the digits of its approximations, can be repeated.
class Batcher {
 public:
  // `max_memory` is that of the options.
  Batcher(const RequestInfo& request, const Circuits& circuits,
          uint64_t max_memory);

  size_t terms() const { return terms_; }
  size_t batch_size() const { return batch_size_; }

  // As Evaluator::NextBatch, for a valid index and number of variables.
  Points NextBatch(const Points& points, size_t first) const;

 private:
  template <typename T>
  void Measure(const Circuit<T>& circuit);

  // The bits that a factor adds to a value.
  double FactorBits(const Real& x) const;
  double FactorBits(const Complex<Real>& z) const;

  // The memory for a point whose monomials have up to `monomial_bits` bits.
  double PointBytes(double monomial_bits) const;

  template <typename T>
  double MonomialBits(absl::Span<const T> point) const;

  template <typename T>
  PointSet<T> NextOfList(const PointSet<T>& points, size_t first) const;
  template <typename T>
  PointSet<T> NextOfGrid(const PointSet<T>& points, size_t first) const;
  template <typename T>
  PointSet<T> NextOfPowers(const PointSet<T>& points, size_t first) const;

  Growth growth_;
  double value_bits_;  // At a point whose coordinates add none.
  std::vector<double> degrees_;
  double polynomials_ = 0;
  size_t terms_ = 0;
  double batch_bytes_ = 0;
  size_t batch_size_ = 0;
};

}  // namespace mme::evaluator_internal

#endif  // MME_EVALUATOR_INTERNAL_BATCHER_H_
