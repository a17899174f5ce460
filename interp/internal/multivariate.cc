#include "interp/internal/multivariate.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <utility>

#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "base/internal/status_macros.h"
#include "crt/primes.h"
#include "interp/internal/alphabet.h"
#include "interp/internal/box.h"
#include "interp/internal/digits.h"
#include "interp/internal/substitution.h"
#include "interp/interpolate.h"

namespace mme::interp_internal {
namespace {

// The range of Algorithm 3.8's lambda. The memory runs out long before its end.
constexpr double kLeastLambda = 21;
constexpr double kMostLambda = 0x1p62;

constexpr char kNoFit[] = "no polynomial within the bounds has these values";

// Finds the images of one box.
class ImageFinder {
 public:
  explicit ImageFinder(const Box& box)
      : max_terms_(*box.bounds().max_terms),
        is_exact_(box.bounds().coefficients.empty() &&
                  box.bounds().max_denominator == 1),
        alphabet_(is_exact_
                      ? Alphabet::Bounded(box.alphabet().size() * max_terms_, 1)
                      : box.alphabet()) {}

  // Whether every image is found, and right. Sums of integers are integers, so
  // a larger alphabet holds whatever collisions make of them (Remark 3.7).
  bool is_exact() const { return is_exact_; }

  // Nothing shows that terms collided (Remark 3.5). Where collisions are no
  // excuse, it fails instead.
  Attempt<Image> Find(const Substitution& substitution) const {
    MME_ASSIGN_OR_RETURN(std::optional<Image> image,
                         substitution.FindImage(alphabet_));
    if (image && image->real.size() <= max_terms_ &&
        image->imag.size() <= max_terms_) {
      return image;
    }
    if (!is_exact_ && !substitution.is_injective()) return std::nullopt;
    return Misfit(
        image ? absl::StrCat("a value shows more terms than the bound of ",
                             max_terms_)
              : "a value shows a coefficient that is not allowed");
  }

 private:
  uint64_t max_terms_;
  bool is_exact_;
  Alphabet alphabet_;
};

Attempt<Result> LiftAndVerify(const Substitution& substitution,
                              const Image& image, Box& box) {
  MME_ASSIGN_OR_RETURN(std::optional<Result> lifted, substitution.Lift(image));
  if (!lifted) return std::nullopt;
  MME_ASSIGN_OR_RETURN(const bool verified, box.Verify(*lifted));
  if (!verified) return std::nullopt;
  return lifted;
}

// The terms of an image, as each part counts them and as both together do.
size_t TermsOfParts(const Image& image) {
  return image.real.size() + image.imag.size();
}
size_t Terms(const Image& image) {
  return image.real.size() +
         std::ranges::count_if(image.imag, [&](const Digit& digit) {
           return !std::ranges::binary_search(image.real, digit.degree,
                                              std::greater{}, &Digit::degree);
         });
}

// ln (D+1)^n, which bounds the degree under the plain Kronecker map.
double LogKroneckerDegree(const InterpolationBounds& bounds) {
  return static_cast<double>(bounds.variables) *
         std::log(static_cast<double>(*bounds.max_degree) + 1);
}

}  // namespace

absl::StatusOr<Result> InterpolateDeterministically(Box& box) {
  // Theorem 3.2: one of this many odd primes is good.
  const auto terms = static_cast<double>(*box.bounds().max_terms);
  const double count =
      terms * (terms - 1) / 2 * LogKroneckerDegree(box.bounds()) / std::log(2) -
      terms * terms / 4 + terms / 2 + 1;

  // Of the true images, one with the most terms has a good prime.
  const ImageFinder finder(box);
  std::optional<Image> best;
  uint64_t best_prime = 0;
  uint64_t prime = 1;
  for (uint64_t i = 0; i == 0 || static_cast<double>(i) < count; ++i) {
    do {
      prime += 2;
    } while (!IsPrime(prime));
    const Substitution substitution(box, prime);
    MME_ASSIGN_OR_RETURN(std::optional<Image> image, finder.Find(substitution));
    if (image && (!best || TermsOfParts(*image) > TermsOfParts(*best))) {
      bool is_true = finder.is_exact() || substitution.is_injective();
      if (!is_true) {
        MME_ASSIGN_OR_RETURN(is_true, substitution.Confirm(*image));
      }
      if (is_true) {
        best = std::move(image);
        best_prime = prime;
      }
    }
    // In either case no later prime can do better.
    if (substitution.is_injective()) break;
    if (best && Terms(*best) >= *box.bounds().max_terms) break;
  }
  if (!best) return Misfit(kNoFit);
  MME_ASSIGN_OR_RETURN(
      std::optional<Result> result,
      LiftAndVerify(Substitution(box, best_prime), *best, box));
  if (!result) return Misfit(kNoFit);
  return *std::move(result);
}

absl::StatusOr<Result> InterpolateRandomly(
    Box& box, const InterpolationOptions& options) {
  // At least half the primes from here to twice this are good. That counts on
  // the worst terms, and those of most polynomials part at far smaller primes.
  const auto terms = static_cast<double>(*box.bounds().max_terms);
  const double full_lambda = std::clamp(
      5.0 / 3 * terms * (terms - 1) * LogKroneckerDegree(box.bounds()),
      kLeastLambda, kMostLambda);

  const ImageFinder finder(box);
  double lambda = options.small_primes_first ? kLeastLambda : full_lambda;
  for (int attempts = 0; attempts < options.attempts;) {
    const Substitution substitution(
        box, box.DrawPrime(static_cast<uint64_t>(std::ceil(lambda))));
    MME_ASSIGN_OR_RETURN(const std::optional<Image> image,
                         finder.Find(substitution));
    if (image) {
      MME_ASSIGN_OR_RETURN(std::optional<Result> result,
                           LiftAndVerify(substitution, *image, box));
      if (result) return *std::move(result);
    }
    if (substitution.is_injective()) return Misfit(kNoFit);
    if (lambda == full_lambda) ++attempts;
    lambda = std::min(2 * lambda, full_lambda);
  }
  return Misfit(absl::StrCat("no polynomial within the bounds was found in ",
                             options.attempts, " attempts"));
}

}  // namespace mme::interp_internal
