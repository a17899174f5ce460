// The interface that every method implements, in every domain.
//
// A domain is a small copyable type that says where values live. It has the
// types Coefficient, Coordinate and Value, and a specialization of
// DomainTraits.

#ifndef MME_BASE_INTERNAL_METHOD_H_
#define MME_BASE_INTERNAL_METHOD_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/internal/batch.h"
#include "base/internal/context.h"
#include "base/internal/system.h"
#include "base/plan.h"

namespace mme::base_internal {

// What a domain's engines are bound to, take and fill in. A domain without the
// three types of numbers specializes this: that of numeric/reals/engine.h takes
// the accuracy with each batch of points.
template <typename Domain>
struct EngineTypes {
  using System = base_internal::System<typename Domain::Coefficient>;
  using Points = Batch<typename Domain::Coordinate>;
  using Values = absl::Span<typename Domain::Value>;
};

// One method, bound to a domain and a system. Making one does no work: tables
// are built by the first call that needs them and kept in a Memo. Both calls
// may run on several threads at once.
template <typename Domain>
class Engine {
 public:
  using Points = typename EngineTypes<Domain>::Points;
  using Values = typename EngineTypes<Domain>::Values;

  virtual ~Engine() = default;

  // What Evaluate would cost, or as a failed precondition why the method does
  // not apply. The planner asks before every batch, even of one point, so this
  // is far cheaper than the cheapest method. The points may be of any kind and
  // are not empty. Times do not depend on the thread count.
  virtual absl::StatusOr<Cost> Estimate(const Points& points,
                                        const Context& context) const = 0;

  // Sets values[i * n + j] to polynomial j at point i, for n polynomials. Is
  // only called where Estimate succeeded and its bytes fit the budget.
  virtual absl::Status Evaluate(const Points& points, const Context& context,
                                Values values) const = 0;
};

// What the planner may assume of a method.
struct MethodFlags {
  // "auto" may pick it. Otherwise it only runs by name.
  bool automatic = true;
  // It takes several polynomials. Otherwise each gets an engine of its own.
  bool systems = false;
  // It evaluates grids and powers as they are. Otherwise it gets them as lists.
  bool structured = false;
  // No call is faster. Where an earlier method is, "auto" saves the estimate.
  double least_seconds = 0;
};

template <typename Domain>
struct Method {
  std::string name;
  // For `mme methods`, which shows those of the first domain that gives them.
  const char* summary = "";
  const char* source = "";
  MethodFlags flags = {};
  std::function<std::unique_ptr<Engine<Domain>>(
      const Domain&, const typename EngineTypes<Domain>::System&)>
      bind;
};

// The `bind` of an engine that is constructed from the domain and the system.
template <typename EngineType>
inline constexpr auto kBind = [](const auto& domain, const auto& system) {
  return std::make_unique<EngineType>(domain, system);
};

// What the generic calls need of a domain. A specialization has:
//
//   // Fails if the domain itself is wrong, as a modulus of 1 is.
//   static absl::Status Check(const Domain&);
//   // Every method, the plain reference first.
//   static std::vector<Method<Domain>> Methods(const Domain&);
//   // base^first, ..., base^(first + count - 1), within the memory budget.
//   static absl::StatusOr<std::vector<Coordinate>> Powers(
//       const Domain&, const Coordinate& base, uint64_t first, size_t count,
//       const Context&);
//
// and, where methods assume a normal form such as reduced residues:
//
//   static absl::StatusOr<Polynomial<Coefficient>> Normalize(
//       const Domain&, const Polynomial<Coefficient>&);
//   static absl::StatusOr<PointSet<Coordinate>> Normalize(
//       const Domain&, const PointSet<Coordinate>&);
template <typename Domain>
struct DomainTraits;

}  // namespace mme::base_internal

#endif  // MME_BASE_INTERNAL_METHOD_H_
