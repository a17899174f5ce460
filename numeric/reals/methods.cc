// The list of methods for real and complex numbers, and the domains of
// numeric/approximate.h on top of it.

#include "numeric/reals/methods.h"

#include <gmp.h>

#include <complex>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <numeric>
#include <optional>
#include <type_traits>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/internal/method.h"
#include "base/internal/planner.h"
#include "base/internal/status_macros.h"
#include "base/number.h"
#include "base/plan.h"
#include "formula/internal/engine.h"
#include "numeric/approximate.h"
#include "numeric/published/ghhks/reals.h"
#include "numeric/reals/bilinear/bilinear.h"
#include "numeric/reals/engine.h"
#include "numeric/reals/floating.h"
#include "numeric/reals/formulas.h"
#include "numeric/reals/grid/grid.h"
#include "numeric/reals/horner/horner.h"
#include "numeric/reals/inputs.h"
#include "numeric/reals/patches/patches.h"
#include "numeric/reals/powers.h"
#include "numeric/reals/refine/goals.h"
#include "numeric/reals/refine/refiner.h"
#include "numeric/reals/scaling.h"
#include "oracles/functions.h"
#include "oracles/real.h"

namespace mme::numeric_internal {
namespace {

using base_internal::Context;
using base_internal::Engine;

// No call of `program` on terms is faster.
constexpr double kLeastProgramSeconds = 3e-6;

// The heap memory of the values, if their mantissas have `bits` bits.
double MantissaBytes(const RealSystem& system, size_t points, double bits) {
  return static_cast<double>(points) *
         static_cast<double>(system.size() * system.parts()) * (40 + bits / 8);
}

template <typename Domain>
class AbsoluteEngine final : public Engine<Domain> {
 public:
  using typename Engine<Domain>::Points;
  using typename Engine<Domain>::Values;

  AbsoluteEngine(const Domain& domain,
                 std::shared_ptr<const BoundMethods> bound, size_t method)
      : bits_(domain.bits), bound_(std::move(bound)), method_(method) {}

  absl::StatusOr<Cost> Estimate(const Points& points,
                                const Context& context) const override {
    const RealPoints view(points);
    MME_ASSIGN_OR_RETURN(Cost cost, bound_->planner.engine(method_).Estimate(
                                        {view, bits_}, context));
    if (points.size() < 16) return cost;  // Then the work takes more.
    MME_ASSIGN_OR_RETURN(const std::vector<double> sample,
                         SamplePrecisions(bound_->system, view, bits_));
    cost.bytes += MantissaBytes(bound_->system, points.size(),
                                std::reduce(sample.begin(), sample.end()) /
                                    static_cast<double>(sample.size()));
    return cost;
  }

  absl::Status Evaluate(const Points& points, const Context& context,
                        Values values) const override {
    return bound_->planner.engine(method_).Evaluate(
        {RealPoints(points), bits_}, context,
        [&](size_t value, absl::Span<const DyadicView> parts) {
          for (size_t part = 0; part < parts.size(); ++part) {
            Dyadic& x = PartOf(values[value], part);
            mpz_set(Gmp(x.mantissa), parts[part].mantissa);
            x.exponent = parts[part].exponent;
          }
        });
  }

 private:
  int64_t bits_;
  std::shared_ptr<const BoundMethods> bound_;
  size_t method_;
};

// Each sets `value` and returns true if the enclosure is narrow enough.
bool Round(const Enclosure& enclosure, int64_t relative_bits, Dyadic& value) {
  return RoundToDigits(enclosure, relative_bits, {&value});
}

bool Round(const Enclosure& enclosure, int64_t relative_bits,
           Complex<Dyadic>& value) {
  return RoundToDigits(enclosure, relative_bits, {&value.real, &value.imag});
}

bool Round(const Enclosure& enclosure, int64_t /*relative_bits*/,
           double& value) {
  const std::optional<double> rounded = RoundToDouble(enclosure, 0);
  value = rounded.value_or(0);
  return rounded.has_value();
}

bool Round(const Enclosure& enclosure, int64_t /*relative_bits*/,
           std::complex<double>& value) {
  const std::optional<double> real = RoundToDouble(enclosure, 0);
  const std::optional<double> imag = RoundToDouble(enclosure, 1);
  value = {real.value_or(0), imag.value_or(0)};
  return real.has_value() && imag.has_value();
}

template <typename Domain>
class RelativeEngine final : public Engine<Domain> {
 public:
  using typename Engine<Domain>::Points;
  using typename Engine<Domain>::Values;

  RelativeEngine(const Domain& domain,
                 std::shared_ptr<const BoundMethods> bound, size_t method)
      : bound_(std::move(bound)),
        goal_(GoalOf(domain)),
        refiner_(bound_->planner, bound_->system, goal_, RealMethods()),
        method_(method) {}

  absl::StatusOr<Cost> Estimate(const Points& points,
                                const Context& context) const override {
    MME_ASSIGN_OR_RETURN(
        Cost cost, refiner_.Estimate(method_, RealPoints(points), context));
    if constexpr (HasDigits<Domain>) {
      cost.bytes += MantissaBytes(bound_->system, points.size(),
                                  static_cast<double>(goal_.relative_bits));
    }
    return cost;
  }

  absl::Status Evaluate(const Points& points, const Context& context,
                        Values values) const override {
    return refiner_.Evaluate(method_, RealPoints(points), context,
                             [&](size_t value, const Enclosure& enclosure) {
                               return Round(enclosure, goal_.relative_bits,
                                            values[value]);
                             });
  }

 private:
  static Goal GoalOf([[maybe_unused]] const Domain& domain) {
    if constexpr (HasDigits<Domain>) return DigitsGoal(domain.digits);
    return kDoublesGoal;
  }

  std::shared_ptr<const BoundMethods> bound_;
  Goal goal_;
  Refiner refiner_;
  size_t method_;
};

}  // namespace

absl::Span<const RealMethod> RealMethods() {
  static const auto* const methods = new std::vector{
      WithPowers(HornerMethod()),
      WithPowers(BilinearMethod()),
      WithPowers(patches::PatchesMethod()),
      WithPowers(GridMethod(RealMethods)),
      WithPowers(ghhks::ApproximateMethod()),
  };
  return *methods;
}

template <typename Domain>
absl::Status ApproximateTraits<Domain>::Check(
    [[maybe_unused]] const Domain& domain) {
  constexpr int64_t kMostBits = kMaxRealBits / 2;
  constexpr int64_t kMostDigits = kMostBits / 4;
  if constexpr (HasBits<Domain>) {
    if (domain.bits < -kMostBits || domain.bits > kMostBits) {
      return absl::InvalidArgumentError(
          absl::StrCat("the accuracy must be from ", -kMostBits, " to ",
                       kMostBits, " bits, not ", domain.bits));
    }
  } else if constexpr (HasDigits<Domain>) {
    if (domain.digits < 1 || domain.digits > kMostDigits) {
      return absl::InvalidArgumentError(
          absl::StrCat("the number of digits must be from 1 to ", kMostDigits,
                       ", not ", domain.digits));
    }
  }
  return absl::OkStatus();
}

template <typename Domain>
std::vector<base_internal::Method<Domain>> ApproximateTraits<Domain>::Methods(
    const Domain& /*domain*/) {
  using Front = std::conditional_t<HasBits<Domain>, AbsoluteEngine<Domain>,
                                   RelativeEngine<Domain>>;
  std::vector<base_internal::Method<Domain>> methods;
  for (const RealMethod& method : RealMethods()) {
    const auto bind = [index = methods.size()](const Domain& domain,
                                               const auto& system) {
      return std::make_unique<Front>(domain, BoundMethods::Of(system), index);
    };
    base_internal::MethodFlags flags = method.flags;
    flags.systems = flags.structured = true;
    methods.push_back(
        {method.name, method.summary, method.source, flags, bind});
  }
  methods.push_back(
      formula_internal::ProgramMethod<Domain>(kLeastProgramSeconds));
  return methods;
}

// Exact, for callers that list the points. The methods take powers as they are.
template <typename Domain>
absl::StatusOr<std::vector<typename Domain::Coordinate>>
ApproximateTraits<Domain>::Powers(const Domain& /*domain*/,
                                  const Coordinate& base, uint64_t first,
                                  size_t count, const Context& context) {
  MME_RETURN_IF_ERROR(context.CheckMemory(
      static_cast<double>(count) * sizeof(Coordinate), "listing the points"));
  std::vector<Coordinate> powers(count);
  for (size_t k = 0; k < count; ++k) {
    MME_RETURN_IF_ERROR(context.Poll());
    MME_ASSIGN_OR_RETURN(powers[k], Pow(base, Coordinate{Real(first + k)}));
  }
  return powers;
}

template struct ApproximateTraits<Reals>;
template struct ApproximateTraits<Complexes>;
template struct ApproximateTraits<RealDigits>;
template struct ApproximateTraits<ComplexDigits>;
template struct ApproximateTraits<Doubles>;
template struct ApproximateTraits<ComplexDoubles>;

}  // namespace mme::numeric_internal
