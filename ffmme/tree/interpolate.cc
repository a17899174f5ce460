#include "ffmme/tree/interpolate.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/types/span.h"
#include "base/evaluate.h"
#include "base/internal/context.h"
#include "base/internal/guard.h"
#include "base/internal/messages.h"
#include "base/internal/method.h"
#include "base/internal/status_macros.h"
#include "base/options.h"
#include "base/polynomial.h"
#include "crt/word_modulus.h"
#include "ffmme/modular.h"
#include "ffmme/poly/cost.h"
#include "ffmme/poly/transform_worker.h"
#include "ffmme/poly/transformer.h"
#include "ffmme/tree/forest.h"
#include "ffmme/tree/lagrange.h"

namespace mme {
namespace ffmme_internal {
namespace {

std::vector<uint64_t> Reduced(const WordModulus& ring, Residues words) {
  std::vector<uint64_t> residues(words.size());
  std::ranges::transform(words, residues.begin(),
                         [&](uint64_t word) { return ring.Reduce(word); });
  return residues;
}

// Names two points whose difference has no inverse, given that some h'(x_i)
// has none. Each is a product of such differences.
absl::Status NonUnitDifference(const WordModulus& ring, Residues points,
                               Residues derivatives) {
  const auto is_unit = [&](uint64_t n) {
    return std::gcd(n, ring.value()) == 1;
  };
  const size_t first =
      std::ranges::find_if_not(derivatives, is_unit) - derivatives.begin();
  size_t second = first + 1;
  while (is_unit(ring.Subtract(points[second], points[first]))) ++second;
  return AtPoint(
      second, absl::InvalidArgumentError(
                  points[second] == points[first]
                      ? absl::StrCat("it equals point ", first + 1, " modulo ",
                                     ring.value())
                      : absl::StrCat("its difference from point ", first + 1,
                                     " has no inverse modulo ", ring.value())));
}

absl::StatusOr<std::vector<uint64_t>> Coefficients(
    const WordModulus& ring, Residues words, Residues values,
    const base_internal::Context& context) {
  const size_t count = words.size();
  const BundleShape shape = ShapeFor(count);
  const TransformNeeds needs{ring.value(), 2 * shape.size};
  const TransformCost transforms(needs, context.simd());
  const ForestCost cost(transforms, shape, count);
  MME_RETURN_IF_ERROR(context.CheckMemory(
      transforms.table_bytes() + cost.bytes + 2 * cost.scratch_bytes,
      "interpolation"));
  MME_ASSIGN_OR_RETURN(TransformWorker worker,
                       TransformWorker::Create(needs, context));

  const std::vector<uint64_t> points = Reduced(ring, words);
  Forest tree;
  MME_RETURN_IF_ERROR(tree.Build(worker, points, shape, cost.keep_spectra));
  MME_ASSIGN_OR_RETURN(std::vector<uint64_t> weights,
                       DerivativeAtRoots(worker, tree, {count}));
  const MutableResidues derivatives = absl::MakeSpan(weights).first(count);
  if (std::ranges::count(derivatives, 0) > 0 ||
      !InvertNonzero(ring, derivatives)) {
    return NonUnitDifference(ring, points, derivatives);
  }
  std::vector<uint64_t> bundle(shape.size);
  std::ranges::copy(values, bundle.begin());
  MME_RETURN_IF_ERROR(InterpolateBlocks(worker, tree, {count}, weights,
                                        absl::MakeSpan(bundle)));
  std::ranges::reverse(bundle);
  bundle.resize(count);
  return bundle;
}

}  // namespace
}  // namespace ffmme_internal

absl::StatusOr<Polynomial<uint64_t>> InterpolateValues(
    const Modular& ring, absl::Span<const uint64_t> points,
    absl::Span<const uint64_t> values, const Options& options) {
  return base_internal::Guarded([&]() -> absl::StatusOr<Polynomial<uint64_t>> {
    MME_RETURN_IF_ERROR(base_internal::DomainTraits<Modular>::Check(ring));
    MME_ASSIGN_OR_RETURN(const auto context,
                         base_internal::Context::Create(options));
    if (points.size() != values.size()) {
      return absl::InvalidArgumentError(
          absl::StrCat("there are ", values.size(), " values for ",
                       points.size(), " points"));
    }
    if (points.empty()) return Polynomial<uint64_t>(1);
    MME_ASSIGN_OR_RETURN(std::vector<uint64_t> coefficients,
                         ffmme_internal::Coefficients(WordModulus(ring.modulus),
                                                      points, values, context));
    return Polynomial<uint64_t>::Dense({points.size()},
                                       std::move(coefficients));
  });
}

}  // namespace mme
