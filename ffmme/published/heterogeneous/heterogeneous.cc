#include "ffmme/published/heterogeneous/heterogeneous.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <map>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/types/span.h"
#include "base/internal/status_macros.h"
#include "base/number.h"
#include "crt/primes.h"
#include "ffmme/published/heterogeneous/basis.h"
#include "ffmme/published/heterogeneous/reduction.h"
#include "ffmme/rings/irreducible.h"
#include "ffmme/rings/radix.h"

namespace mme::ffmme_internal {
namespace {

using base_internal::Context;
using plane::Elements;

// The bases for n points: per n^2.5, and the small nodes' work per point in
// that unit. Their reductions: per term and squared logarithm.
constexpr double kPlaneBasisSeconds = 18e-9;
constexpr double kPlaneBasisNodeProducts = 5000;
constexpr double kPlaneReductionSeconds = 0.5e-9;

// A domain as F_p[t] / (v).
struct GroundField {
  uint64_t p;
  std::vector<uint64_t> v;

  size_t degree() const { return v.size() - 1; }

  static void Write(uint64_t residue, uint64_t* words) { *words = residue; }
  static void Read(const uint64_t* words, uint64_t& residue) {
    residue = *words;
  }
  void Write(const Integer& code, uint64_t* words) const {
    SplitCode(code, p, {words, degree()});
  }
  void Read(const uint64_t* words, Integer& code) const {
    JoinCode({words, degree()}, p, code);
  }
};

absl::StatusOr<GroundField> GroundOf(Modular ring) {
  if (IsPrime(ring.modulus)) return GroundField{ring.modulus, {0, 1}};
  return absl::FailedPreconditionError(
      absl::StrCat("it needs a field, and ", ring.modulus, " is not prime"));
}

absl::StatusOr<GroundField> GroundOf(const Extension& ring) {
  if (BitLength(ring.characteristic()) > 64) {
    return absl::FailedPreconditionError(
        "it needs a characteristic below 2^64");
  }
  MME_ASSIGN_OR_RETURN(
      GroundField field,
      GroundOf(Modular{static_cast<uint64_t>(ring.characteristic())}));
  if (!IsIrreducible(ring.characteristic(), ring.modulus())) {
    return absl::FailedPreconditionError(
        "it needs a field, and the extension's polynomial is reducible");
  }
  field.v = AsWords(ring.modulus());
  return field;
}

struct PreparedPlane {
  plane::RecursiveBasis tree;
  std::vector<size_t> leaf_of;  // Repeated points share a leaf.
};

absl::StatusOr<PreparedPlane> PreparePlane(const GroundField& field,
                                           const Elements& points,
                                           const Context& context) {
  const size_t words = 2 * field.degree();
  std::map<Elements, size_t> leaves;
  std::vector<size_t> leaf_of;
  Elements distinct;
  for (const uint64_t* point = points.data();
       point != points.data() + points.size(); point += words) {
    const auto [leaf, is_new] =
        leaves.try_emplace(Elements(point, point + words), leaves.size());
    if (is_new) distinct.insert(distinct.end(), point, point + words);
    leaf_of.push_back(leaf->second);
  }
  MME_ASSIGN_OR_RETURN(
      plane::RecursiveBasis tree,
      plane::BuildRecursiveBasis(field.p, field.v, distinct, context));
  return PreparedPlane{std::move(tree), std::move(leaf_of)};
}

template <typename Domain>
class HeterogeneousEngine final : public base_internal::Engine<Domain> {
 public:
  using typename base_internal::Engine<Domain>::Points;
  using typename base_internal::Engine<Domain>::Values;
  using Value = typename Domain::Value;

  HeterogeneousEngine(Domain ring, const base_internal::System<Value>& system)
      : ring_(std::move(ring)), polynomial_(system[0]) {}

  absl::StatusOr<Cost> Estimate(const Points& points,
                                const Context& context) const override {
    if (points.variables() != 2) {
      return absl::FailedPreconditionError("it needs exactly two variables");
    }
    MME_ASSIGN_OR_RETURN(const GroundField field, GroundOf(ring_));
    return EstimateHeterogeneous(field.p, field.degree(), polynomial_.support(),
                                 points.size(), points.prepared(), context);
  }

  absl::Status Evaluate(const Points& points, const Context& context,
                        Values values) const override {
    MME_ASSIGN_OR_RETURN(const GroundField field, GroundOf(ring_));
    const auto prepare = [&] {
      Elements words(points.coordinates().size() * field.degree());
      for (size_t i = 0; i < points.coordinates().size(); ++i) {
        field.Write(points.coordinates()[i], &words[i * field.degree()]);
      }
      return PreparePlane(field, words, context);
    };
    MME_ASSIGN_OR_RETURN(const auto prepared,
                         points.template Remember<PreparedPlane>(
                             absl::StrCat(field.p), prepare));

    const plane::Field& working = prepared->tree.field;
    plane::Weighted f(working, 1, polynomial_.support().total_degree() + 1);
    polynomial_.support().ForEachTerm([&](size_t term, Monomial monomial) {
      uint64_t exponents[2] = {};
      for (const Power& power : monomial) {
        exponents[power.variable] = power.exponent;
      }
      field.Write(polynomial_.coefficients()[term],
                  f.at(exponents[0] + exponents[1], exponents[1]));
    });
    MME_ASSIGN_OR_RETURN(
        const Elements at_leaves,
        plane::EvaluateByReductions(std::move(f), prepared->tree, context));
    for (size_t i = 0; i < values.size(); ++i) {
      field.Read(&at_leaves[prepared->leaf_of[i] * working.words()], values[i]);
    }
    return absl::OkStatus();
  }

 private:
  Domain ring_;
  Polynomial<Value> polynomial_;
};

}  // namespace

Cost EstimateHeterogeneous(uint64_t p, size_t degree, const Support& support,
                           size_t points, bool prepared,
                           const Context& context) {
  const auto ground = static_cast<double>(degree);
  const double n =
      std::min(static_cast<double>(points), std::pow(p, 2 * ground));
  const size_t e = plane::ExtensionDegree(p, degree, static_cast<size_t>(n));
  const double words = ground * static_cast<double>(e);
  const double wide = (2 * ground - 1) * (2 * static_cast<double>(e) - 1);
  const double d = std::pow(static_cast<double>(support.total_degree()) + 1, 2);
  const double log_n = std::log2(2 * n);

  const double basis = n * (std::pow(n, 1.5) + kPlaneBasisNodeProducts) *
                       words * words * kPlaneBasisSeconds;
  // The terms in the tuples of one level of the tree, level by level.
  double work = n * std::min(d, 2 * plane::kReducedSize);
  for (double size = n; size >= 2; size /= 2) {
    const double terms =
        size == n ? d : std::min(d, 2 * plane::kReducedSize * size);
    if (terms < plane::kReducedSize * size) continue;
    work += n / size * terms * std::pow(std::log2(terms), 2);
  }
  return {
      .seconds =
          (prepared ? 0 : basis) + work * words * wide * kPlaneReductionSeconds,
      .bytes =
          sizeof(uint64_t) *
          (words * n * (3 * log_n * log_n + 64) + words * wide +
           context.threads() * (2 * words * std::pow(n, 1.5) + 60 * wide * d)),
      .detail =
          e == 1 ? "" : absl::StrCat("may need an extension of degree ", e)};
}

template <typename Domain>
base_internal::Method<Domain> HeterogeneousMethod() {
  return {.name = "heterogeneous",
          .summary = "reduction by bases of the ideal of fixed plane points",
          .source =
              "van der Hoeven and Lecerf, \"Amortized Bivariate Multi-Point "
              "Evaluation\"",
          .flags = {.automatic = false},
          .bind = base_internal::kBind<HeterogeneousEngine<Domain>>};
}

template base_internal::Method<Modular> HeterogeneousMethod();
template base_internal::Method<Extension> HeterogeneousMethod();

}  // namespace mme::ffmme_internal
