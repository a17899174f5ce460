// At the point a^(s+k), a term c m has the value (c m(a)^s) m(a)^k. So the
// values are the series of the sum of the fractions c m(a)^s / (1 - m(a) z).

#include "ffmme/powers/packed_powers.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "base/internal/status_macros.h"
#include "base/internal/tuning.h"
#include "base/number.h"
#include "ffmme/powers/packed_ring.h"
#include "ffmme/rings/powers.h"

namespace mme::ffmme_internal {
namespace {

using base_internal::Context;

// A product of big integers, per byte and squared logarithm of the bytes.
constexpr double kPackedProductSeconds = 0.1e-9;

struct Fraction {
  std::vector<Integer> numerator;
  std::vector<Integer> denominator;  // Its constant term is 1.
};

class FractionSum {
 public:
  FractionSum(const PackedRing& ring, const Polynomial<Integer>& f,
              const PointSet<Integer>& points, const Context& context)
      : ring_(ring), f_(f), points_(points), context_(context) {}

  // The sum over the terms from `begin` to before `end`, as far as the values
  // depend on it.
  absl::StatusOr<Fraction> Sum(size_t begin, size_t end) const {
    if (end - begin == 1) return OfTerm(begin);
    MME_RETURN_IF_ERROR(context_.Poll());
    MME_ASSIGN_OR_RETURN(const Fraction a, Sum(begin, (begin + end) / 2));
    MME_ASSIGN_OR_RETURN(const Fraction b, Sum((begin + end) / 2, end));
    const Integer below_a = ring_.Pack(a.denominator);
    const Integer below_b = ring_.Pack(b.denominator);
    const size_t degree = end - begin;
    return Fraction{ring_.Unpack(Integer(ring_.Pack(a.numerator) * below_b +
                                         ring_.Pack(b.numerator) * below_a),
                                 0, std::min(degree, points_.size())),
                    ring_.Unpack(Integer(below_a * below_b), 0,
                                 std::min(degree + 1, points_.size()))};
  }

  // By Newton's iteration for the inverse of the denominator.
  absl::StatusOr<std::vector<Integer>> Expand(Fraction fraction) const {
    const size_t length = points_.size();
    for (Integer& c : fraction.denominator) ring_.Negate(c);
    const PackedRing::Series negated = fraction.denominator;
    std::vector<Integer> inverse = {1};
    for (size_t known = 1; known < length; known = inverse.size()) {
      MME_RETURN_IF_ERROR(context_.Report(static_cast<double>(known) /
                                          static_cast<double>(length)));
      const size_t added = std::min(known, length - known);
      const Integer packed = ring_.Pack(inverse);
      const std::vector<Integer> error = ring_.Unpack(
          Integer(ring_.Pack(negated.subspan(0, known + added)) * packed),
          known, added);
      for (Integer& c :
           ring_.Unpack(Integer(ring_.Pack(error) * packed), 0, added)) {
        inverse.push_back(std::move(c));
      }
    }
    return ring_.Unpack(
        Integer(ring_.Pack(fraction.numerator) * ring_.Pack(inverse)), 0,
        length);
  }

 private:
  Fraction OfTerm(size_t term) const {
    std::vector<Power> scratch;
    Integer monomial = 1;
    Integer power;
    for (const auto& [variable, exponent] :
         f_.support().MonomialOf(term, scratch)) {
      SetPower(ring_, power, points_.coordinates()[variable], exponent);
      ring_.Multiply(monomial, power);
    }
    SetPower(ring_, power, monomial, points_.layout().first_power());
    ring_.Multiply(power, f_.coefficients()[term]);
    ring_.Negate(monomial);
    return {{power}, {1, monomial}};
  }

  const PackedRing& ring_;
  const Polynomial<Integer>& f_;
  const PointSet<Integer>& points_;
  const Context& context_;
};

Cost EstimateFractionSum(const PackedRing& ring, const Support& support,
                         size_t count) {
  const auto terms = static_cast<double>(support.terms());
  const auto points = static_cast<double>(count);
  const auto bytes = static_cast<double>(ring.packed_bytes());
  // For each coefficient of a product of two such polynomials.
  const auto product_seconds = [&](double length) {
    return 0.5 * bytes * std::pow(std::log2(bytes * length + 2), 2) *
               kPackedProductSeconds +
           ring.packing_seconds();
  };
  double exponent_bits = 2;
  for (uint64_t degree : support.degrees()) {
    exponent_bits += std::log2(static_cast<double>(degree) + 1);
  }
  double seconds = terms * 1.5 * exponent_bits * ring.product_seconds() +
                   4 * points * product_seconds(points);
  for (double size = 1; size < terms; size *= 2) {
    seconds += 2.5 * terms * std::min(1.0, points / size) *
               product_seconds(std::min(size, points));
  }
  return {.seconds = seconds,
          .bytes = points * (24 * bytes + 8 * sizeof(Integer) + 256)};
}

template <typename Domain>
class PackedPowersEngine final : public base_internal::Engine<Domain> {
 public:
  using typename base_internal::Engine<Domain>::Points;
  using typename base_internal::Engine<Domain>::Values;

  PackedPowersEngine(Domain ring, const base_internal::System<Integer>& system)
      : ring_(std::move(ring)), polynomial_(system[0]) {}

  absl::StatusOr<Cost> Estimate(const Points& points,
                                const Context& /*context*/) const override {
    if (points.kind() != PointKind::kPowers) {
      return absl::FailedPreconditionError(
          "the points are not given as powers of one point");
    }
    const PackedRing ring = RingFor(points);
    if (static_cast<double>(points.size()) *
            static_cast<double>(ring.packed_bytes()) >
        kMaxNumberBits / 16.0) {
      return absl::ResourceExhaustedError(
          "the packed series passes the limit of 2^33 bits");
    }
    return EstimateFractionSum(ring, polynomial_.support(), points.size());
  }

  absl::Status Evaluate(const Points& points, const Context& context,
                        Values values) const override {
    if (polynomial_.terms() == 0) {
      std::ranges::fill(values, Integer(0));
      return absl::OkStatus();
    }
    const PackedRing ring = RingFor(points);
    const FractionSum fractions(ring, polynomial_, points, context);
    MME_ASSIGN_OR_RETURN(Fraction sum, fractions.Sum(0, polynomial_.terms()));
    MME_ASSIGN_OR_RETURN(std::vector<Integer> series,
                         fractions.Expand(std::move(sum)));
    std::ranges::move(series, values.begin());
    return absl::OkStatus();
  }

 private:
  // A numerator is a sum of two products, of at most max(N, 2) terms.
  PackedRing RingFor(const Points& points) const {
    return PackedRing(ring_, /*summands=*/2 * points.size() + 2);
  }

  Domain ring_;
  Polynomial<Integer> polynomial_;
};

}  // namespace

template <typename Domain>
base_internal::Method<Domain> PackedPowersMethod() {
  return {.name = "powers",
          .flags = {.structured = true,
                    .least_seconds = tuning::kLeastCompoundSeconds},
          .bind = base_internal::kBind<PackedPowersEngine<Domain>>};
}

template base_internal::Method<BigModular> PackedPowersMethod();
template base_internal::Method<Extension> PackedPowersMethod();

}  // namespace mme::ffmme_internal
