// Compound reductions and the evaluation by them: sections 4.3 and 5 of the
// paper.

#ifndef MME_FFMME_PUBLISHED_HETEROGENEOUS_REDUCTION_H_
#define MME_FFMME_PUBLISHED_HETEROGENEOUS_REDUCTION_H_

#include <vector>

#include "absl/status/statusor.h"
#include "base/internal/context.h"
#include "ffmme/published/heterogeneous/basis.h"
#include "ffmme/published/heterogeneous/weighted.h"

namespace mme::ffmme_internal::plane {

// Stands for P_0 + P_1 + ..., where P_i is trimmed and has the weight 2^i.
using Tuple = std::vector<Weighted>;

// The paper's beta: a tuple for n points is reduced until its d is this many n.
inline constexpr double kReducedSize = 64;

// The least d for which each P_i has a 2^i-degree of at most sqrt(2^i d).
double SizeOfTuple(const Tuple& tuple);

// The sequences that a reduction passes through.
struct ReductionSteps {
  Tuple remainders;   // R_i.
  Tuple projections;  // Pi_i, under the weight 2^(i+1).
};

// One reduction, which keeps the values at the basis's n points. For a size
// d >= beta n it leaves at most (1 / sqrt(2) + 2 / sqrt(beta))^2 d (Lemma 7).
Tuple Reduce(const Algebra& algebra, const Tuple& tuple, const Basis& basis,
             ReductionSteps* steps = nullptr);

// The values at the tree's points of a polynomial in the original variables,
// with the weight 1: Algorithm 2 and Corollary 11.
absl::StatusOr<Elements> EvaluateByReductions(
    Weighted polynomial, const RecursiveBasis& tree,
    const base_internal::Context& context);

}  // namespace mme::ffmme_internal::plane

#endif  // MME_FFMME_PUBLISHED_HETEROGENEOUS_REDUCTION_H_
