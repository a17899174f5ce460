// The time and memory of Images, which also size the slabs of a call.

#include <gmp.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "base/internal/context.h"
#include "base/internal/status_macros.h"
#include "base/internal/system.h"
#include "base/plan.h"
#include "base/point_set.h"
#include "crt/basis.h"
#include "crt/primes.h"
#include "ffmme/ffmme.h"
#include "formula/internal/circuit.h"
#include "formula/internal/engine.h"
#include "formula/internal/horner.h"
#include "kernels/bilinear/layout.h"
#include "numeric/exact/costs.h"
#include "numeric/exact/field_planner.h"
#include "numeric/exact/images.h"
#include "numeric/exact/numbers.h"
#include "numeric/exact/problem.h"

namespace mme::numeric_internal {
namespace {

using base_internal::Context;

// Images of the system are kept up to this size, plus twice the system's.
constexpr double kKeptBytes = 24 << 20;

// Points for estimates, whose coordinates are equal where the true ones are.
// With many more points than terms every method is linear in the points, and a
// part of a list will do.
WordBatch StandInPoints(const Selection& selection, size_t terms) {
  PointLayout layout = selection.Layout();
  if (layout.kind() == PointKind::kList) {
    layout = *PointLayout::List(layout.variables(),
                                std::min(layout.size(), 1024 + 8 * terms));
  }
  const Numbers& numbers = selection.batch.coordinates;
  std::vector<uint64_t> words;
  selection.ForEachCoordinate(layout.size(), [&](size_t i) {
    uint64_t hash = 0;
    for (size_t part = 0; part < numbers.parts(); ++part) {
      for (const mpz_srcptr n :
           {numbers.numerator(i, part), numbers.denominator(i, part)}) {
        hash = (hash + 3 * mpz_getlimbn(n, 0) + mpz_size(n) * mpz_sgn(n)) *
               0x9E3779B97F4A7C15;
      }
    }
    words.push_back(hash >> (65 - kWordPrimeBits));
  });
  return WordBatch(*PointSet<uint64_t>::Create(layout, std::move(words)),
                   selection.batch.tables != nullptr);
}

}  // namespace

absl::StatusOr<Images::Sizes> Images::Measure(const Selection& selection,
                                              double bits,
                                              const Context& context) const {
  const base_internal::Shape& shape = problem_.shape();
  const SizeGroup& group = selection.group;
  const PointLayout layout = selection.Layout();
  const auto parts = static_cast<double>(problem_.parts());
  const auto count = static_cast<double>(group.points.size());
  Sizes sizes;
  sizes.primes = std::ceil((bits + 1) / (kWordPrimeBits - 0.02));
  sizes.values = parts * count * static_cast<double>(problem_.polynomials());
  sizes.coordinates = parts * static_cast<double>(layout.stored());
  sizes.coefficients = parts * static_cast<double>(shape.terms());
  sizes.input_words = std::max(
      problem_.sizes().words / std::max(sizes.coefficients, 1.0),
      layout.kind() == PointKind::kPowers
          ? 0
          : group.coordinate_bits / 64 /
                std::max(static_cast<double>(layout.variables()), 1.0));
  sizes.slab = std::min(
      sizes.primes,
      std::ceil(std::max(
          sizes.input_words,
          std::clamp(sizes.primes / 16 / context.threads(), 1.0, 8.0))));
  const double image_bytes = 24 * sizes.coefficients + 4096 * parts;
  const auto limit = static_cast<double>(context.options().max_memory);
  sizes.kept_primes =
      std::min(sizes.primes,
               std::floor(std::min(kKeptBytes + 16 * problem_.sizes().words +
                                       64 * sizes.coefficients,
                                   limit > 0 ? limit / 8 : HUGE_VAL) /
                          image_bytes));
  sizes.slab_bytes =
      8 * (sizes.slab + 3) * (sizes.coordinates + sizes.coefficients) +
      8 * parts * sizes.values + CrtBasis::Bytes(sizes.slab);
  sizes.fixed_bytes =
      8 * sizes.primes * (sizes.values + 1) + sizes.kept_primes * image_bytes;

  MME_ASSIGN_OR_RETURN(const auto planner,
                       planners_.Get<WordPlanner>("typical", [&] {
                         return WordPlanner(Modular{TypicalPrime()},
                                            field_method_, problem_.Ones());
                       }));
  MME_ASSIGN_OR_RETURN(
      const auto stand_in,
      selection.survey.memo.Get<WordBatch>(
          absl::StrCat(layout.kind() == PointKind::kList ? group.points[0] : 0),
          [&] { return StandInPoints(selection, shape.terms()); }));
  MME_ASSIGN_OR_RETURN(
      const Context inner,
      Reserving(context, sizes.fixed_bytes + sizes.slab_bytes));
  MME_ASSIGN_OR_RETURN(sizes.field, planner->Estimate(*stand_in, inner));
  sizes.field.seconds *= count / static_cast<double>(stand_in->size());
  if (field_method_ == "bilinear") {
    MME_ASSIGN_OR_RETURN(const kernels_internal::LayoutSize once,
                         kernels_internal::SizeOfLayout(shape, 0, inner));
    sizes.shared_setup_seconds = once.setup_seconds;
  } else if (field_method_ == formula_internal::kProgramName) {
    MME_ASSIGN_OR_RETURN(const auto once,
                         formula_internal::Compiler::Of(shape)->EstimateProgram(
                             formula_internal::Scheme::kPowers, 0, inner));
    sizes.shared_setup_seconds = once.cost.setup_seconds;
  }
  sizes.field.setup_seconds -= sizes.shared_setup_seconds;
  return sizes;
}

absl::StatusOr<Cost> Images::Estimate(const Selection& selection, double bits,
                                      const Context& context) const {
  MME_ASSIGN_OR_RETURN(const Sizes sizes, Measure(selection, bits, context));
  const auto parts = static_cast<double>(problem_.parts());
  const double residue = kResidueSeconds * (1 + 1 / sizes.slab) / 2 * parts +
                         ConversionSeconds(sizes.input_words, context.simd());
  const auto residue_of = [&](double with_denominators) {
    return residue + with_denominators * kResidueDivisionSeconds;
  };
  const double setup =
      parts * (kImageSeconds + sizes.field.setup_seconds) +
      sizes.coefficients *
          residue_of(problem_.sizes().denominator_bits > 0 ? 1 : 0);
  const double each =
      kPrimeSeconds * parts + parts * sizes.field.seconds +
      sizes.coordinates * residue_of(selection.group.with_denominators);
  const bool built =
      planners_.Find<WordPlanner>(absl::StrCat(TypicalPrime(), "+")) != nullptr;
  return Cost{
      .setup_seconds =
          sizes.shared_setup_seconds + (built ? 0 : sizes.kept_primes * setup),
      .seconds = kReductionSeconds + sizes.coordinates * 2 * kGmpCallSeconds +
                 sizes.primes * each +
                 (sizes.primes - sizes.kept_primes) * setup,
      .bytes = sizes.fixed_bytes + sizes.slab_bytes + sizes.field.bytes,
      .detail =
          absl::StrCat(sizes.primes, sizes.primes > 1 ? " primes" : " prime",
                       ", field method ", sizes.field.detail)};
}

}  // namespace mme::numeric_internal
