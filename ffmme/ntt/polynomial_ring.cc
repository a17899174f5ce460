#include "ffmme/ntt/polynomial_ring.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/internal/status_macros.h"
#include "ffmme/ntt/series.h"
#include "ffmme/ntt/transformer.h"

namespace mme::ffmme_internal {

absl::StatusOr<PolynomialRing> PolynomialRing::Create(
    uint64_t modulus, size_t max_length,
    const base_internal::Context& context) {
  const TransformNeeds needs{
      modulus, ShapeFor(2 * std::min(max_length, kMaxTransformSize)).size};
  // The tables, two spectra, and a division's coefficients.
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

std::optional<std::vector<uint64_t>> PolynomialRing::InverseSeries(
    Residues a, size_t length) const {
  const WordModulus ring = modulus();
  const std::optional<uint64_t> unit =
      a.empty() ? std::nullopt : ring.Inverse(a[0]);
  if (!unit) return std::nullopt;
  const auto scaled = [&](std::vector<uint64_t> terms) {
    if (*unit == 1) return terms;
    for (uint64_t& term : terms) term = ring.Multiply(term, *unit);
    return terms;
  };
  const Residues tail = a.subspan(1, length);
  Workspace workspace;
  return scaled(InverseOfSeries(
      transformer_, scaled({tail.begin(), tail.end()}), 1, length, workspace));
}

std::optional<PolynomialRing::Division> PolynomialRing::Divide(
    Residues a, Residues b) const {
  const size_t length = a.size() + 1 - std::min(a.size() + 1, b.size());
  std::optional<std::vector<uint64_t>> inverse =
      InverseSeries(std::vector<uint64_t>(b.rbegin(), b.rend()), length);
  if (!inverse) return std::nullopt;
  Division division{.quotient = {}, .remainder = {a.begin(), a.end()}};
  division.remainder.resize(b.size() - 1);
  if (length == 0) return division;

  // The reversed inverse is z^(deg a) / b, less its negative powers.
  std::ranges::reverse(*inverse);
  division.quotient =
      ProductTerms(a.last(length), *inverse, length - 1, length);
  transformer_.Subtract(division.remainder,
                        ProductTerms(division.quotient, b, 0, b.size() - 1),
                        absl::MakeSpan(division.remainder));
  return division;
}

}  // namespace mme::ffmme_internal
