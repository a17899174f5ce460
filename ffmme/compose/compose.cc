#include "ffmme/compose/compose.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/string_view.h"
#include "absl/types/span.h"
#include "base/evaluate.h"
#include "base/internal/context.h"
#include "base/internal/guard.h"
#include "base/internal/method.h"
#include "base/internal/status_macros.h"
#include "base/options.h"
#include "base/polynomial.h"
#include "ffmme/compose/brent_kung.h"
#include "ffmme/compose/reduction.h"
#include "ffmme/compose/remainders.h"
#include "ffmme/modular.h"
#include "ffmme/poly/transform_worker.h"
#include "ffmme/poly/transformer.h"
#include "ffmme/poly/univariate.h"

namespace mme {
namespace ffmme_internal {
namespace {

using base_internal::Context;
using Poly = Polynomial<uint64_t>;
using Traits = base_internal::DomainTraits<Modular>;

// An inner polynomial is written out while it has a term in so many exponents,
// or is at most so many times as long as h.
constexpr uint64_t kSparseRatio = 16;

absl::Status CheckUnivariate(const Poly& g, absl::string_view name) {
  if (g.variables() <= 1) return absl::OkStatus();
  return absl::InvalidArgumentError(absl::StrCat(
      name, " has ", g.variables(), " variables; it must have only one"));
}

absl::Status CheckInner(const Poly& f, absl::Span<const Poly> inner) {
  if (inner.size() != f.variables()) {
    return absl::InvalidArgumentError(absl::StrCat(
        "the outer polynomial has ", f.variables(),
        " variables, but there are ", inner.size(), " inner polynomials"));
  }
  for (size_t i = 0; i < inner.size(); ++i) {
    MME_RETURN_IF_ERROR(
        CheckUnivariate(inner[i], absl::StrCat("inner polynomial ", i + 1)));
  }
  return absl::OkStatus();
}

// The coefficients of h up to the last that is not zero.
absl::StatusOr<std::vector<uint64_t>> Divisor(Modular ring, const Poly& given,
                                              const Context& context) {
  MME_RETURN_IF_ERROR(CheckUnivariate(given, "h"));
  MME_ASSIGN_OR_RETURN(Poly h, Traits::Normalize(ring, given));
  h = h.WithoutZeros();
  if (h.terms() == 0) {
    return absl::InvalidArgumentError(
        absl::StrCat("h is zero modulo ", ring.modulus));
  }
  if (std::gcd(h.coefficients().back(), ring.modulus) != 1) {
    return absl::InvalidArgumentError(
        absl::StrCat("the leading coefficient of h, ", h.coefficients().back(),
                     ", has no inverse modulo ", ring.modulus));
  }
  // The roots, and the spectra of a product, on up to twice its length.
  constexpr double kBytesPerTerm = 2 * 14 * 3 * sizeof(uint64_t);
  MME_RETURN_IF_ERROR(context.CheckMemory(
      static_cast<double>(h.support().total_degree()) * kBytesPerTerm,
      "arithmetic modulo h"));
  std::vector<uint64_t> written;
  const Residues terms = DenseCoefficients(h, written);
  return std::vector<uint64_t>(terms.begin(), terms.end());
}

// A very sparse g, such as x^(2^60), is itself composed with x.
absl::StatusOr<Remainder> RemainderOf(RemainderRing& ring, const Poly& g) {
  const uint64_t degree = g.support().total_degree();
  if (degree / kSparseRatio > std::max(g.terms(), ring.degree())) {
    return ComposeBySteps(ring, g, {ring.Reduce({0, 1})});
  }
  MME_RETURN_IF_ERROR(ring.worker().context().CheckMemory(
      2 * static_cast<double>(degree) * sizeof(uint64_t),
      "an inner polynomial"));
  std::vector<uint64_t> written;
  return ring.Reduce(DenseCoefficients(g, written));
}

absl::StatusOr<Remainder> ComposeByMethod(RemainderRing& ring, const Poly& f,
                                          absl::Span<const Remainder> inner,
                                          Options options) {
  if (options.method == "auto" || options.method == "brent-kung") {
    return ComposeBySteps(ring, f, inner);
  }
  if (options.method == "evaluation") options.method = "auto";
  MME_ASSIGN_OR_RETURN(
      const ReductionPlan plan,
      ReductionPlan::For(
          ring.worker().transformer().modulus().value(), f, ring.degree(),
          {EvaluationRing::kPrimeField, EvaluationRing::kExtension,
           EvaluationRing::kIntegers},
          options));
  return ComposeByEvaluation(ring, plan, inner, options);
}

absl::StatusOr<Poly> CheckAndCompose(Modular modular, const Poly& outer,
                                     absl::Span<const Poly> inner,
                                     const Poly& h, const Options& options) {
  MME_RETURN_IF_ERROR(Traits::Check(modular));
  MME_ASSIGN_OR_RETURN(const Context context, Context::Create(options));
  MME_RETURN_IF_ERROR(CheckInner(outer, inner));
  MME_ASSIGN_OR_RETURN(const auto divisor, Divisor(modular, h, context));
  const size_t degree = divisor.size() - 1;
  if (degree == 0) return Poly(1);
  MME_RETURN_IF_ERROR(context.CheckMemory(static_cast<double>(inner.size()) *
                                              static_cast<double>(degree) *
                                              sizeof(uint64_t),
                                          "the inner polynomials"));

  size_t terms = outer.terms();
  for (const Poly& g : inner) terms = std::max(terms, g.terms());
  const size_t size = 2 * ShapeFor(degree).size;
  MME_ASSIGN_OR_RETURN(TransformWorker worker,
                       TransformWorker::Create(
                           {modular.modulus, size, 2 + terms / size}, context));
  RemainderRing ring(worker, divisor);
  std::vector<Remainder> remainders;
  for (const Poly& given : inner) {
    MME_ASSIGN_OR_RETURN(const Poly g, Traits::Normalize(modular, given));
    MME_ASSIGN_OR_RETURN(remainders.emplace_back(), RemainderOf(ring, g));
  }
  MME_ASSIGN_OR_RETURN(const Poly f, Traits::Normalize(modular, outer));
  MME_ASSIGN_OR_RETURN(Remainder result,
                       ComposeByMethod(ring, f, remainders, options));
  std::ranges::reverse(result);
  return Poly::Dense({degree}, std::move(result));
}

}  // namespace
}  // namespace ffmme_internal

absl::StatusOr<Polynomial<uint64_t>> Compose(
    const Modular& ring, const Polynomial<uint64_t>& f,
    absl::Span<const Polynomial<uint64_t>> inner, const Polynomial<uint64_t>& h,
    const Options& options) {
  return base_internal::Guarded([&] {
    return ffmme_internal::CheckAndCompose(ring, f, inner, h, options);
  });
}

}  // namespace mme
