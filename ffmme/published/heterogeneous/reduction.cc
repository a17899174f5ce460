#include "ffmme/published/heterogeneous/reduction.h"

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "base/internal/status_macros.h"
#include "ffmme/poly/polynomial_ring.h"
#include "ffmme/published/heterogeneous/division.h"

namespace mme::ffmme_internal::plane {
namespace {

using base_internal::Context;
using SharedTuple = std::shared_ptr<const Tuple>;

// Threads share the subtrees from this depth on.
constexpr int kSharedDepth = 6;

// Step 2 of Algorithm 2, by Proposition 9. It stops as soon as the tuple is
// small enough, and goes on for longer if the tuple began too large.
absl::StatusOr<SharedTuple> ReduceFor(const Algebra& algebra, SharedTuple tuple,
                                      const RecursiveBasis& tree, Node node,
                                      const Context& context) {
  while (SizeOfTuple(*tuple) >
         kReducedSize * static_cast<double>(node.size())) {
    MME_RETURN_IF_ERROR(context.Poll());
    tuple = std::make_shared<const Tuple>(
        Reduce(algebra, *tuple, tree.bases[node.index]));
  }
  return tuple;
}

using Subtrees = std::vector<std::pair<Node, SharedTuple>>;

// Algorithm 2. With `deferred`, it lists the calls at `depth` 0 there instead
// of making them.
absl::Status Descend(const Algebra& algebra, SharedTuple tuple,
                     const RecursiveBasis& tree, Node node,
                     const Context& context, Elements& values,
                     Subtrees* deferred = nullptr, int depth = 0) {
  const size_t words = tree.field.words();
  if (deferred != nullptr && (depth == 0 || node.size() == 1)) {
    deferred->emplace_back(node, std::move(tuple));
  } else if (node.size() == 1) {
    for (const Weighted& part : *tuple) {
      AddValue(tree.field, part, &tree.points[2 * node.begin * words],
               &values[node.begin * words]);
    }
  } else {
    MME_ASSIGN_OR_RETURN(
        tuple, ReduceFor(algebra, std::move(tuple), tree, node, context));
    for (size_t side = 0; side < 2; ++side) {
      MME_RETURN_IF_ERROR(Descend(algebra, tuple, tree, node.Half(side),
                                  context, values, deferred, depth - 1));
    }
  }
  return absl::OkStatus();
}

}  // namespace

double SizeOfTuple(const Tuple& tuple) {
  double size = 0;
  for (const Weighted& part : tuple) {
    const auto degree =
        static_cast<double>(std::max<size_t>(part.levels(), 1) - 1);
    size = std::max(size, degree * degree / static_cast<double>(part.weight()));
  }
  return size;
}

Tuple Reduce(const Algebra& algebra, const Tuple& tuple, const Basis& basis,
             ReductionSteps* steps) {
  const Field& field = algebra.field;
  const size_t m = std::max<size_t>(
      {std::bit_width(static_cast<uint64_t>(SizeOfTuple(tuple))),
       tuple.size() - 1, basis.size() - 1});
  Tuple reduced;
  Weighted carried(field, 1, 0);  // Pi_(i-1).
  for (size_t i = 0; i <= m; ++i) {
    const size_t weight = size_t{1} << i;
    // From l on, B_i is one polynomial in x.
    const Weighted later = i < basis.size()
                               ? Weighted(field, weight, 0)
                               : Regraded(field, basis.back(), weight, 0, 1);
    const Weighted& divisor = i < basis.size() ? basis[i] : later;
    if (i < tuple.size()) carried = Sum(field, tuple[i], std::move(carried));
    const Weighted remainder = Remainder(algebra, std::move(carried), divisor);
    if (i == m) {
      reduced.push_back(Regraded(field, remainder, weight / 2, 0, SIZE_MAX));
      break;
    }
    const size_t h = LeadingExponentOfY(field, divisor);
    carried = Regraded(field, remainder, 2 * weight, 0, h + 1);
    if (i > 0) {
      reduced.push_back(
          Regraded(field, remainder, weight / 2, h + 1, SIZE_MAX));
    }
    if (steps == nullptr) continue;
    steps->remainders.push_back(remainder);
    steps->projections.push_back(carried);
  }
  return reduced;
}

absl::StatusOr<Elements> EvaluateByReductions(Weighted polynomial,
                                              const RecursiveBasis& tree,
                                              const Context& context) {
  // Lemma 6 keeps a dividend of weight k to sqrt(k d) + 1 levels, of at most
  // sqrt(d / k) + 1 terms, for k <= 2 d. A flattened slice has levels as long.
  const size_t d = polynomial.levels() * polynomial.levels();
  MME_ASSIGN_OR_RETURN(
      const PolynomialRing ring,
      PolynomialRing::Create(tree.field.prime().value(),
                             (4 * d + 8) * tree.field.wide_words(), context));
  Shear({tree.field, ring}, tree.lambda, polynomial);
  polynomial.Trim();

  Elements values(tree.points.size() / 2);
  Subtrees subtrees;
  MME_RETURN_IF_ERROR(
      Descend({tree.field, ring},
              std::make_shared<const Tuple>(1, std::move(polynomial)), tree,
              tree.root(), context, values, &subtrees, kSharedDepth));
  const PolynomialRing serial = ring.Serial();
  MME_RETURN_IF_ERROR(
      context.ParallelFor(subtrees.size(), 1, [&](size_t i, size_t /*end*/) {
        return Descend({tree.field, serial}, std::move(subtrees[i].second),
                       tree, subtrees[i].first, context, values);
      }));
  return values;
}

}  // namespace mme::ffmme_internal::plane
