#include "interp/interpolate.h"

#include <algorithm>
#include <cstdint>
#include <optional>
#include <random>
#include <ranges>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/string_view.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/internal/guard.h"
#include "base/internal/status_macros.h"
#include "base/number.h"
#include "base/polynomial.h"
#include "interp/internal/box.h"
#include "interp/internal/multivariate.h"
#include "interp/internal/substitution.h"

namespace mme {
namespace {

using base_internal::Context;
using interp_internal::Box;
using interp_internal::Image;
using interp_internal::Misfit;
using interp_internal::Result;

absl::Status CheckArguments(const InterpolationBounds& bounds,
                            const InterpolationOptions& options) {
  const bool is_listed = !bounds.coefficients.empty();
  const std::pair<bool, absl::string_view> faults[] = {
      {bounds.variables == 0, "there are no variables"},
      {bounds.variables > kMaxVariables, "there are too many variables"},
      {bounds.variables > 1 && !(bounds.max_degree && bounds.max_terms),
       "several variables need bounds on the degree and the number of terms"},
      {bounds.max_terms == 0, "the bound on the terms must be positive"},
      {!is_listed && bounds.max_coefficient <= 0,
       "the bound on the coefficients must be positive"},
      {bounds.max_denominator < 1,
       "the bound on the denominators must be positive"},
      {is_listed &&
           (bounds.max_coefficient != 0 || bounds.max_denominator != 1),
       "give either a list of coefficients or bounds on them, not both"},
      {options.attempts < 1, "the number of attempts must be positive"},
      {options.checks < 0, "the number of checks cannot be negative"},
  };
  for (const auto& [applies, message] : faults) {
    if (applies) return absl::InvalidArgumentError(message);
  }
  return absl::OkStatus();
}

// Algorithms 2.8 and 2.14.
absl::StatusOr<Result> InterpolateOneVariable(Box& box) {
  const int64_t bits = box.alphabet().radix().bits;
  MME_RETURN_IF_ERROR(box.CheckRoom(
      static_cast<double>(std::max<int64_t>(bits, box.CheckBits(0)))));
  const Integer base = Integer(1) << bits;
  MME_ASSIGN_OR_RETURN(const GaussianRational value, box.Ask({&base, 1}));
  MME_ASSIGN_OR_RETURN(std::optional<Image> image,
                       ReadImage(value, box.alphabet(), box));
  if (!image) {
    return Misfit(absl::StrCat("the value at 2^", bits,
                               " shows a coefficient that is not allowed"));
  }
  PolynomialBuilder<GaussianRational> terms(1);
  for (auto& [degree, part] : std::views::reverse(image->real)) {
    terms.AddExponents({std::move(part), 0}, {degree});
  }
  for (auto& [degree, part] : std::views::reverse(image->imag)) {
    terms.AddExponents({0, std::move(part)}, {degree});
  }
  MME_ASSIGN_OR_RETURN(Result result, std::move(terms).Build());
  MME_ASSIGN_OR_RETURN(const bool verified, box.Verify(result));
  if (verified) return result;
  return Misfit(absl::StrCat("the polynomial that has the value at 2^", bits,
                             " differs from the box at a random point"));
}

// A polynomial can be found although it breaks a bound. That is still an error,
// so that success does not depend on the seed.
absl::Status CheckBounds(const Result& f, const InterpolationBounds& bounds) {
  if (bounds.max_terms && f.terms() > *bounds.max_terms) {
    return absl::OutOfRangeError(absl::StrCat("the polynomial has ", f.terms(),
                                              " terms, and the bound is ",
                                              *bounds.max_terms));
  }
  const uint64_t degree = f.support().total_degree();
  if (bounds.max_degree && degree > *bounds.max_degree) {
    return absl::OutOfRangeError(absl::StrCat("the polynomial has degree ",
                                              degree, ", and the bound is ",
                                              *bounds.max_degree));
  }
  std::vector<GaussianRational> listed = bounds.coefficients;
  const auto less = [](const GaussianRational& a, const GaussianRational& b) {
    return a.real != b.real ? a.real < b.real : a.imag < b.imag;
  };
  std::sort(listed.begin(), listed.end(), less);
  for (const GaussianRational& c : f.coefficients()) {
    if (listed.empty()
            ? abs(c.real) <= bounds.max_coefficient &&
                  abs(c.imag) <= bounds.max_coefficient
            : std::binary_search(listed.begin(), listed.end(), c, less)) {
      continue;
    }
    return absl::OutOfRangeError(absl::StrCat(
        "the polynomial has the coefficient ", c.real.str(),
        c.imag == 0 ? ""
                    : absl::StrCat(c.imag > 0 ? "+" : "", c.imag.str(), "*I"),
        listed.empty() ? ", which is past the bound"
                       : ", which is not listed"));
  }
  return absl::OkStatus();
}

uint64_t SeedOf(const InterpolationOptions& options) {
  if (options.seed || options.deterministic) return options.seed.value_or(0);
  std::random_device entropy;
  return std::uniform_int_distribution<uint64_t>()(entropy);
}

absl::StatusOr<Result> Run(const BlackBox<GaussianRational>& black_box,
                           const InterpolationBounds& bounds,
                           const InterpolationOptions& options) {
  if (!black_box) return absl::InvalidArgumentError("the black box is empty");
  MME_RETURN_IF_ERROR(CheckArguments(bounds, options));
  MME_ASSIGN_OR_RETURN(const Context context,
                       Context::Create({.threads = 1,
                                        .max_memory = options.max_memory,
                                        .cancelled = options.cancelled}));
  Box box(black_box, bounds, context, SeedOf(options), options.checks);
  MME_ASSIGN_OR_RETURN(Result result, bounds.variables == 1
                                          ? InterpolateOneVariable(box)
                                      : options.deterministic
                                          ? InterpolateDeterministically(box)
                                          : InterpolateRandomly(box, options));
  MME_RETURN_IF_ERROR(CheckBounds(result, bounds));
  return result;
}

}  // namespace

absl::StatusOr<Polynomial<GaussianRational>> InterpolateGaussian(
    const BlackBox<GaussianRational>& box, const InterpolationBounds& bounds,
    const InterpolationOptions& options) {
  return base_internal::Guarded([&] { return Run(box, bounds, options); });
}

absl::StatusOr<Polynomial<Rational>> Interpolate(
    const BlackBox<Rational>& box, const InterpolationBounds& bounds,
    const InterpolationOptions& options) {
  BlackBox<GaussianRational> complex_box;
  if (box) {
    complex_box = [&](absl::Span<const Integer> point)
        -> absl::StatusOr<GaussianRational> {
      MME_ASSIGN_OR_RETURN(Rational value, box(point));
      return GaussianRational{std::move(value), 0};
    };
  }
  return base_internal::Guarded([&]() -> absl::StatusOr<Polynomial<Rational>> {
    MME_ASSIGN_OR_RETURN(const Result f, Run(complex_box, bounds, options));
    return f.Map([](const GaussianRational& c) { return c.real; });
  });
}

}  // namespace mme
