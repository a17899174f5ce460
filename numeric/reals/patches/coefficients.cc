#include "numeric/reals/patches/coefficients.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <ranges>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/internal/status_macros.h"
#include "base/simd/buffer.h"
#include "base/simd/dispatch.h"
#include "base/simd/pages.h"
#include "base/support.h"
#include "numeric/reals/convert.h"
#include "numeric/reals/inputs.h"
#include "numeric/reals/patches/kernels/kernels.h"
#include "numeric/reals/patches/scheme.h"
#include "numeric/reals/scaling.h"

namespace mme::numeric_internal::patches {
namespace {

// The work in one chunk of a parallel loop.
constexpr size_t kChunkWords = size_t{1} << 17;

// A term and a column of the tiling, or what one more power adds to them.
struct Place {
  size_t term = 0;
  size_t column = 0;

  void Add(const Place& step, size_t times) {
    term += step.term * times;
    column += step.column * times;
  }
};

class Loader {
 public:
  Loader(const RealSystem& system, const Scheme& scheme, uint64_t* words)
      : system_(system),
        limbs_(scheme.table_limbs),
        tiling_(scheme.CoefficientTiling()),
        words_(words),
        steps_(system.variables()) {
    size_t step = 1;
    for (const PlainAxis& axis : std::views::reverse(scheme.plain)) {
      steps_[axis.variable].column = step;
      step *= axis.length;
    }
    polynomial_step_ = step;
    step *= scheme.polynomials;
    for (size_t l = scheme.levels.size(); l-- > 1;) {
      steps_[scheme.levels[l].variable].column = step;
      step *= scheme.levels[l].length();
    }
    if (!scheme.levels.empty()) steps_[scheme.levels[0].variable].term = 1;
  }

  // Writes some terms of polynomial j, carried.
  absl::Status Write(size_t j, size_t begin, size_t end,
                     CoefficientScaler& scaler) const {
    const Support& support = system_.support(j);
    // In so many terms in a row, only the last variable's power changes.
    const size_t run = support.is_dense() && support.variables() > 0
                           ? support.degrees().back() + 1
                           : 1;
    std::vector<Power> scratch;
    for (size_t term = begin; term < end;) {
      Place place{0, j * polynomial_step_};
      for (const auto [variable, exponent] :
           support.MonomialOf(term, scratch)) {
        place.Add(steps_[variable], exponent);
      }
      const size_t point = std::min(end, (term / run + 1) * run);
      for (; term < point; ++term) {
        uint64_t* words = WordsAt(place);
        for (size_t part = 0; part < system_.parts(); ++part) {
          MME_RETURN_IF_ERROR(scaler.Get(
              term, part,
              {words + part * limbs_ * tiling_.width, limbs_, tiling_.width}));
        }
        if (run > 1) place.Add(steps_.back(), 1);
      }
    }
    return absl::OkStatus();
  }

 private:
  uint64_t* WordsAt(const Place& place) const {
    const size_t tile = tiling_.tiles == 1 ? 0 : place.column / kBlock;
    return words_ + (tile * tiling_.terms + place.term) * tiling_.term_words +
           (place.column - tile * kBlock);
  }

  const RealSystem& system_;
  size_t limbs_;
  Tiling tiling_;
  uint64_t* words_;
  std::vector<Place> steps_;  // By variable.
  size_t polynomial_step_;
};

}  // namespace

absl::StatusOr<simd::Buffer> LoadCoefficients(
    const RealSystem& system, absl::Span<const Scale> scales, int64_t exponent,
    const Scheme& scheme, const base_internal::Context& context) {
  const Tiling tiling = scheme.CoefficientTiling();
  const size_t limbs = scheme.table_limbs;
  simd::Buffer words = simd::LargeBuffer(tiling.words());
  MME_RETURN_IF_ERROR(context.ParallelFor(
      words.size(), kChunkWords, [&](size_t begin, size_t end) {
        std::fill(words.data() + begin, words.data() + end, 0);
        return absl::OkStatus();
      }));

  const Loader loader(system, scheme, words.data());
  for (size_t j = 0; j < system.size(); ++j) {
    MME_RETURN_IF_ERROR(context.ParallelFor(
        system.support(j).terms(), kChunkWords / limbs,
        [&](size_t begin, size_t end) {
          CoefficientScaler scaler(system, j, scales,
                                   FractionBits(limbs) - exponent,
                                   FractionBits(limbs));
          return loader.Write(j, begin, end, scaler);
        }));
  }

  const size_t number_words = limbs * tiling.width;
  MME_RETURN_IF_ERROR(context.ParallelFor(
      words.size() / number_words, 4 * kChunkWords / number_words,
      [&](size_t begin, size_t end) {
        simd::KernelsFor<TableKernels>(context.simd())
            .to_operands(words.data() + begin * number_words, end - begin,
                         limbs, tiling.width);
        return absl::OkStatus();
      }));
  return words;
}

}  // namespace mme::numeric_internal::patches
