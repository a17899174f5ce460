// The exact domains' lists of methods.

#include <cstdint>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/types/span.h"
#include "base/internal/batch.h"
#include "base/internal/context.h"
#include "base/internal/method.h"
#include "base/internal/system.h"
#include "base/number.h"
#include "base/plan.h"
#include "base/polynomial.h"
#include "ffmme/ffmme.h"
#include "numeric/exact.h"
#include "numeric/exact/costs.h"
#include "numeric/exact/numbers.h"
#include "numeric/exact/problem.h"
#include "numeric/exact/working_method.h"
#include "numeric/published/ghhks/exact.h"

namespace mme::numeric_internal {
namespace {

using base_internal::Context;

template <typename Number>
class WorkingEngine final : public base_internal::Engine<Exact<Number>> {
 public:
  using Points = base_internal::Batch<Number>;

  WorkingEngine(const Exact<Number>& domain,
                base_internal::System<Number> system, std::string name,
                base_internal::MethodFlags field_flags)
      : system_(std::move(system)),
        method_(ProblemFor(domain.output_bits), std::move(name), field_flags) {}

  absl::StatusOr<Cost> Estimate(const Points& points,
                                const Context& context) const override {
    return method_.Estimate(ViewOf(points), context);
  }

  absl::Status Evaluate(const Points& points, const Context& context,
                        absl::Span<Number> values) const override {
    return method_.Evaluate(ViewOf(points), context, Results(values));
  }

 private:
  // All engines on the system share it.
  const ExactProblem& ProblemFor(int64_t output_bits) const {
    return **system_.memo().template GetShared<ExactProblem>(
        absl::StrCat(output_bits),
        [&] { return std::make_shared<ExactProblem>(system_, output_bits); });
  }

  base_internal::System<Number> system_;
  WorkingMethod method_;
};

}  // namespace
}  // namespace mme::numeric_internal

namespace mme::base_internal {

template <typename Number>
absl::Status DomainTraits<Exact<Number>>::Check(const Exact<Number>& domain) {
  if (domain.output_bits >= 0) return absl::OkStatus();
  return absl::InvalidArgumentError(absl::StrCat(
      "--output-bits is ", domain.output_bits, "; it cannot be negative"));
}

template <typename Number>
std::vector<Method<Exact<Number>>> DomainTraits<Exact<Number>>::Methods(
    const Exact<Number>& /*domain*/) {
  std::vector<Method<Exact<Number>>> methods;
  // The list of the prime fields is the same for every modulus.
  for (const auto& field : DomainTraits<Modular>::Methods(Modular{2})) {
    if (field.name == "ghhks") continue;
    // All are automatic, so that "auto" finds the one that a field method
    // names. WorkingMethod refuses the others.
    methods.push_back(
        {.name = field.name,
         .flags = {.systems = true,
                   .structured = field.flags.structured,
                   .least_seconds = numeric_internal::kReductionSeconds},
         .bind = [name = field.name, flags = field.flags](
                     const Exact<Number>& domain,
                     const System<Number>& system) {
           return std::make_unique<numeric_internal::WorkingEngine<Number>>(
               domain, system, name, flags);
         }});
  }
  methods.push_back(numeric_internal::ghhks::ExactMethod<Number>());
  return methods;
}

template struct DomainTraits<Integers>;
template struct DomainTraits<Rationals>;
template struct DomainTraits<GaussianRationals>;

}  // namespace mme::base_internal
