#include "ffmme/poly/polynomial_ring.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/internal/status_macros.h"
#include "ffmme/poly/series.h"
#include "ffmme/poly/transformer.h"

namespace mme::ffmme_internal {

absl::StatusOr<PolynomialRing> PolynomialRing::Create(
    uint64_t modulus, size_t max_length,
    const base_internal::Context& context) {
  const TransformNeeds needs{
      modulus, ShapeFor(2 * std::min(max_length, kMaxTransformSize)).size};
  // The tables, two spectra, and the coefficients.
  MME_RETURN_IF_ERROR(
      context.CheckMemory(6 * needs.TableBytes(), "multiplying polynomials"));
  MME_ASSIGN_OR_RETURN(Transformer transformer,
                       Transformer::Create(needs, context));
  return PolynomialRing(std::move(transformer));
}

std::vector<uint64_t> PolynomialRing::Multiply(Residues a, Residues b) const {
  if (a.empty() || b.empty()) return {};
  return ProductTerms(a, b, 0, a.size() + b.size() - 1);
}

std::vector<uint64_t> PolynomialRing::ProductTerms(Residues a, Residues b,
                                                   size_t first,
                                                   size_t count) const {
  std::vector<uint64_t> terms(count);
  a = a.subspan(0, first + count);
  b = b.subspan(0, first + count);
  if (a.empty() || b.empty() || first + 1 >= a.size() + b.size()) return terms;
  const size_t length = a.size() + b.size() - 1;
  const size_t end = std::min(first + count, length);
  // What wraps around must land below `first`.
  const BundleShape shape = ShapeFor(std::max(end, length - first));
  Workspace workspace;
  transformer_.Forward(a, shape, workspace.a);
  transformer_.Forward(b, shape, workspace.b);
  transformer_.Multiply(workspace.a, workspace.b, workspace.a);
  transformer_.Inverse(workspace.a, first,
                       absl::MakeSpan(terms).first(end - first));
  return terms;
}

}  // namespace mme::ffmme_internal
