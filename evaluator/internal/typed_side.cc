#include "evaluator/internal/typed_side.h"

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <type_traits>
#include <utility>
#include <variant>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/types/span.h"
#include "base/errors.h"
#include "base/evaluate.h"
#include "base/internal/context.h"
#include "base/internal/messages.h"
#include "base/internal/pages.h"
#include "base/internal/status_macros.h"
#include "base/number.h"
#include "evaluator/internal/circuits.h"
#include "evaluator/internal/convert.h"
#include "evaluator/internal/requests.h"
#include "evaluator/request.h"
#include "evaluator/values.h"
#include "formula/evaluate.h"
#include "oracles/real.h"

namespace mme::evaluator_internal {
namespace {

using base_internal::Context;

// The numbers in one chunk of a parallel conversion.
constexpr size_t kConversionGrain = 1 << 14;

// Which of Real and Complex<Real> a domain's number is made from.
template <typename Number>
struct InputOf {
  using Type = Real;
};
template <typename Part>
struct InputOf<Complex<Part>> {
  using Type = Complex<Real>;
};

// In this file a failure carries a number's index, as Convert's does, until
// Blame turns that into a term or a point.
absl::StatusOr<std::vector<Complex<Real>>> OtherKind(
    absl::Span<const Real> numbers) {
  std::vector<Complex<Real>> widened;
  widened.reserve(numbers.size());
  for (const Real& x : numbers) widened.push_back({.real = x});
  return widened;
}

absl::StatusOr<std::vector<Real>> OtherKind(
    absl::Span<const Complex<Real>> numbers) {
  MME_RETURN_IF_ERROR(CheckReal(numbers));
  std::vector<Real> narrowed;
  narrowed.reserve(numbers.size());
  for (const Complex<Real>& z : numbers) narrowed.push_back(z.real);
  return narrowed;
}

template <typename Domain, typename From,
          typename To = typename Domain::Coordinate>
absl::StatusOr<std::vector<To>> Images(const Domain& domain,
                                       absl::Span<const From> numbers,
                                       const Context& context) {
  if constexpr (!std::is_same_v<From, typename InputOf<To>::Type>) {
    MME_ASSIGN_OR_RETURN(auto other, OtherKind(numbers));
    if constexpr (std::is_same_v<To, typename InputOf<To>::Type>) {
      return other;
    } else {
      return Images(domain, absl::MakeConstSpan(other), context);
    }
  } else {
    if constexpr (!std::is_same_v<To, uint64_t>) {
      MME_RETURN_IF_ERROR(context.CheckMemory(
          static_cast<double>(numbers.size()) * 2 * sizeof(To) +
              ExpandedBytes(numbers),
          "writing out the numbers"));
    }
    std::vector<To> images = base_internal::LargeVector<To>(numbers.size());
    MME_RETURN_IF_ERROR(context.ParallelFor(
        numbers.size(), kConversionGrain, [&](size_t begin, size_t end) {
          const absl::Status status =
              Convert(domain, numbers.subspan(begin, end - begin),
                      absl::MakeSpan(images).subspan(begin, end - begin));
          const std::optional<PointFault> fault = GetPointFault(status);
          return fault ? AtPoint(begin + fault->point, status) : status;
        }));
    return images;
  }
}

absl::Status Blame(const PointLayout& layout, const absl::Status& status) {
  const std::optional<PointFault> fault = GetPointFault(status);
  if (!fault) return status;
  const std::string cause = absl::StrCat(
      "coordinate ", layout.VariableOf(fault->point) + 1, ": ", fault->cause);
  return AtPoint(layout.FirstPointOf(fault->point),
                 absl::Status(status.code(), cause));
}

absl::Status Blame(const Support& support, const absl::Status& status) {
  const std::optional<PointFault> fault = GetPointFault(status);
  if (!fault) return status;
  std::vector<uint64_t> exponents(support.variables());
  std::vector<Power> scratch;
  for (const Power& power : support.MonomialOf(fault->point, scratch)) {
    exponents[power.variable] = power.exponent;
  }
  return absl::Status(status.code(), absl::StrCat("the term with exponents (",
                                                  absl::StrJoin(exponents, ","),
                                                  "): ", fault->cause));
}

template <typename Domain, typename From>
absl::StatusOr<PointsIn<Domain>> Image(const Domain& domain,
                                       const PointSet<From>& points,
                                       const Context& context) {
  if constexpr (std::is_same_v<From, typename Domain::Coordinate>) {
    return points;
  } else {
    auto images = Images(domain, points.coordinates(), context);
    if (!images.ok()) return Blame(points.layout(), images.status());
    return PointsIn<Domain>::Create(points.layout(), *std::move(images));
  }
}

template <typename Domain, typename From,
          typename To = typename Domain::Coefficient>
absl::StatusOr<std::vector<Formula<To>>> Image(const Domain& domain,
                                               const Circuit<From>& circuit,
                                               const Context& context) {
  using formula_internal::Access;
  if constexpr (std::is_same_v<From, To>) {
    return Access::FormulasOf(circuit);
  } else {
    std::vector<Polynomial<To>> system;
    for (const Polynomial<From>& f : circuit.polynomials()) {
      auto images = Images(domain, f.coefficients(), context);
      if (!images.ok()) {
        const absl::Status status = Blame(f.support(), images.status());
        if (circuit.polynomials().size() == 1) return status;
        return AtPlace(absl::StrCat("polynomial ", system.size() + 1), status);
      }
      system.push_back(
          *Polynomial<To>::Create(f.support(), *std::move(images)));
    }
    auto constants = Images(domain, circuit.constants(), context);
    if (const auto fault = GetPointFault(constants.status())) {
      return absl::Status(constants.status().code(),
                          absl::StrCat("a constant: ", fault->cause));
    }
    MME_RETURN_IF_ERROR(constants.status());
    return Access::FormulasOf(
        circuit.With(*std::move(constants), std::move(system)));
  }
}

// The image of either alternative of Points or Circuits.
template <typename Domain, typename... Kinds>
auto Image(const Domain& domain, const std::variant<Kinds...>& input,
           const Context& context) {
  const Context quiet = context.Step(context.options().method);
  return input.index() == 0 ? Image(domain, std::get<0>(input), quiet)
                            : Image(domain, std::get<1>(input), quiet);
}

template <typename Other, typename Domain, typename Side>
absl::StatusOr<TypedSide<Other>> PrepareIn(const Domain& domain,
                                           const Side& side,
                                           const Context& context) {
  MME_RETURN_IF_ERROR(base_internal::DomainTraits<Domain>::Check(domain));
  MME_ASSIGN_OR_RETURN(auto own, Image(domain, side, context));
  MME_ASSIGN_OR_RETURN(const auto prepared,
                       Prepare(domain, std::move(own), context.options()));
  using Partial = PartialValues<Values>;
  TypedSide<Other> typed = {[=](const Other& other) -> absl::StatusOr<Partial> {
    MME_ASSIGN_OR_RETURN(const auto image, Image(domain, other, context));
    if constexpr (std::is_same_v<Other, Points>) {
      MME_ASSIGN_OR_RETURN(auto partial, prepared.EvaluateWhereDefined(image));
      return Partial{Values(std::move(partial.values)),
                     std::move(partial.missing)};
    } else {
      MME_ASSIGN_OR_RETURN(auto values, prepared.Evaluate(image));
      return Partial{Values(std::move(values))};
    }
  }};
  if constexpr (std::is_same_v<Other, Points>) {
    typed.make_plan = [=](const Points& points,
                          bool all) -> absl::StatusOr<Plan> {
      MME_ASSIGN_OR_RETURN(const auto image, Image(domain, points, context));
      return prepared.MakePlan(image, all);
    };
  }
  return typed;
}

template <typename Other, typename Side>
absl::StatusOr<TypedSide<Other>> PrepareFor(const Request& request,
                                            NumberKind kind, const Side& side,
                                            const Context& context) {
  const auto prepare = [&](const auto& domain) {
    return PrepareIn<Other>(domain, side, context);
  };
  return std::visit(
      [&](const auto& one) { return InDomain(one, kind, prepare); }, request);
}

}  // namespace

absl::StatusOr<TypedSide<Points>> PrepareSide(const Request& request,
                                              NumberKind kind,
                                              const Circuits& circuits,
                                              const Context& context) {
  return PrepareFor<Points>(request, kind, circuits, context);
}

absl::StatusOr<TypedSide<Circuits>> PrepareSide(const Request& request,
                                                NumberKind kind,
                                                const Points& points,
                                                const Context& context) {
  return PrepareFor<Circuits>(request, kind, points, context);
}

}  // namespace mme::evaluator_internal
