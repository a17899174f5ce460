// The methods for real and complex numbers, and the choice among them.

#ifndef MME_NUMERIC_REALS_REGISTRY_H_
#define MME_NUMERIC_REALS_REGISTRY_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/plan.h"
#include "numeric/fixed/approximator.h"
#include "numeric/fixed/inputs.h"

namespace mme::numeric_internal {

struct RealMethod {
  const char* name;
  bool automatic;  // Whether "auto" may pick it.
  std::unique_ptr<Approximator> (*make)(const RealSystem&);
  const char* summary = "";
  const char* source = "";
};

// Every method, the plain reference first.
absl::Span<const RealMethod> RealMethods();

// All methods, bound to one system. A method is known by its index in
// RealMethods(). The calls are Approximator's, but take points of any kind.
class MethodSet {
 public:
  explicit MethodSet(RealSystem system);

  const RealSystem& system() const { return system_; }

  absl::StatusOr<Cost> Estimate(size_t method, const RealPoints& points,
                                int64_t bits,
                                const base_internal::Context& context) const;

  absl::Status Evaluate(size_t method, const RealPoints& points, int64_t bits,
                        const base_internal::Context& context,
                        ValueSink sink) const;

  // The method that the context names, or for "auto" the fastest that fits.
  absl::StatusOr<size_t> Choose(const RealPoints& points, int64_t bits,
                                const base_internal::Context& context) const;

 private:
  RealSystem system_;
  std::vector<std::unique_ptr<Approximator>> approximators_;
};

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_REALS_REGISTRY_H_
