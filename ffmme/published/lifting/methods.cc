#include "ffmme/published/lifting/methods.h"

#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "base/internal/context.h"
#include "base/internal/status_macros.h"
#include "ffmme/published/lifting/algorithms.h"
#include "ffmme/published/lifting/ring_lift.h"
#include "ffmme/published/parameters.h"

namespace mme::ffmme_internal {
namespace {

using base_internal::Context;
using base_internal::Method;
using ListFieldMethods = std::vector<Method<Modular>> (*)(const Modular&);

// An algorithm that takes a depth.
class RecursiveAlgorithm {
 public:
  RecursiveAlgorithm(EvaluateRounds evaluate, EstimateRounds estimate)
      : evaluate_(evaluate), estimate_(estimate) {}

  absl::StatusOr<Cost> Estimate(const RingLift& lift, const Support& support,
                                size_t points, const Context& context) const {
    MME_ASSIGN_OR_RETURN(const int depth,
                         Depth(lift, support, points, context));
    Cost cost = estimate_(support, points, lift.value_bits(), depth, context);
    cost.detail = absl::StrCat("depth ", depth, ", ", cost.detail);
    return cost;
  }

  absl::StatusOr<std::vector<Integer>> Evaluate(
      const RingLift& lift, const Instance<Integer>& instance,
      const Context& context) const {
    MME_ASSIGN_OR_RETURN(const int depth,
                         Depth(lift, instance.polynomial.support(),
                               instance.points.size(), context));
    Tables tables;
    return evaluate_(instance, lift.value_bits(), depth, tables, context);
  }

 private:
  absl::StatusOr<int> Depth(const RingLift& lift, const Support& support,
                            size_t points, const Context& context) const {
    return ChooseDepth(/*least=*/1, context, [&](int depth) {
      return estimate_(support, points, lift.value_bits(), depth, context);
    });
  }

  EvaluateRounds evaluate_;
  EstimateRounds estimate_;
};

class GhhksAlgorithm {
 public:
  explicit GhhksAlgorithm(ListFieldMethods list) : list_(list) {}

  absl::StatusOr<Cost> Estimate(const RingLift& lift, const Support& support,
                                size_t points, const Context& context) const {
    return EstimateGhhks(support, points, lift.characteristic(), FieldMethods(),
                         context);
  }

  absl::StatusOr<std::vector<Integer>> Evaluate(
      const RingLift& lift, const Instance<Integer>& instance,
      const Context& context) const {
    return Ghhks(instance, lift.characteristic(), FieldMethods(), context);
  }

 private:
  // The list is the same for every modulus.
  std::vector<Method<Modular>> FieldMethods() const {
    std::vector<Method<Modular>> methods = list_(Modular{2});
    for (Method<Modular>& method : methods) {
      method.flags.automatic =
          method.name == "prime-powers" || method.name == "kakeya";
    }
    return methods;
  }

  ListFieldMethods list_;
};

// Runs one of those on the ring, lifted to the integers.
template <typename Domain, typename Algorithm>
class LiftingEngine final : public base_internal::Engine<Domain> {
 public:
  using typename base_internal::Engine<Domain>::Points;
  using typename base_internal::Engine<Domain>::Values;
  using Value = typename Domain::Value;

  LiftingEngine(Domain ring, Polynomial<Value> polynomial, Algorithm algorithm)
      : ring_(std::move(ring)),
        polynomial_(std::move(polynomial)),
        algorithm_(algorithm) {}

  absl::StatusOr<Cost> Estimate(const Points& points,
                                const Context& context) const override {
    const RingLift lift(ring_, polynomial_.support());
    MME_ASSIGN_OR_RETURN(Cost cost,
                         algorithm_.Estimate(lift, polynomial_.support(),
                                             points.size(), context));
    cost.bytes += (static_cast<double>(polynomial_.terms()) +
                   static_cast<double>(points.size() * points.variables())) *
                  lift.element_bits() / 8;
    return cost;
  }

  absl::Status Evaluate(const Points& points, const Context& context,
                        Values values) const override {
    const RingLift lift(ring_, polynomial_.support());
    const auto up = [&](const Value& element) { return lift.Up(element); };
    MME_ASSIGN_OR_RETURN(
        const std::vector<Integer> lifted,
        algorithm_.Evaluate(lift, {polynomial_.Map(up), points.Map(up)},
                            context));
    for (size_t i = 0; i < values.size(); ++i) {
      values[i] = static_cast<Value>(lift.Down(lifted[i]));
    }
    return absl::OkStatus();
  }

 private:
  Domain ring_;
  Polynomial<Value> polynomial_;
  Algorithm algorithm_;
};

template <typename Domain, typename Algorithm>
Method<Domain> AsMethod(const char* name, const char* summary,
                        const char* source, Algorithm algorithm) {
  return {.name = name,
          .summary = summary,
          .source = source,
          .flags = {.automatic = false},
          .bind = [algorithm](const Domain& ring, const auto& system) {
            return std::make_unique<LiftingEngine<Domain, Algorithm>>(
                ring, system[0], algorithm);
          }};
}

}  // namespace

template <typename Domain>
std::vector<Method<Domain>> LiftingMethods() {
  constexpr const char* kAllFields =
      "Bhargava, Ghosh, Guo, Kumar and Umans, \"Fast Multivariate Multipoint "
      "Evaluation over All Finite Fields\"";
  return {
      AsMethod<Domain>("kedlaya-umans",
                       "recursion to small primes, then whole tables",
                       "Kedlaya and Umans, \"Fast Polynomial Factorization "
                       "and Modular Composition\"",
                       RecursiveAlgorithm(KedlayaUmans, EstimateKedlayaUmans)),
      AsMethod<Domain>("prime-powers",
                       "derivatives modulo powers of small primes", kAllFields,
                       RecursiveAlgorithm(PrimePowers, EstimatePrimePowers)),
      AsMethod<Domain>("kakeya", "interpolation on curves in a Kakeya set",
                       kAllFields, RecursiveAlgorithm(Kakeya, EstimateKakeya))};
}

template <typename Domain>
Method<Domain> GhhksMethod(ListFieldMethods field_methods) {
  return AsMethod<Domain>(
      "ghhks", "rounding and Chinese remaindering, down to prime fields",
      "Ghosh, Harsha, Herdade, Kumar and Saptharishi, \"Fast Numerical "
      "Multivariate Multipoint Evaluation\"",
      GhhksAlgorithm(field_methods));
}

template std::vector<Method<Modular>> LiftingMethods();
template std::vector<Method<BigModular>> LiftingMethods();
template std::vector<Method<Extension>> LiftingMethods();
template Method<Modular> GhhksMethod(ListFieldMethods);
template Method<BigModular> GhhksMethod(ListFieldMethods);

}  // namespace mme::ffmme_internal
