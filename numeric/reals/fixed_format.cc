#include "numeric/reals/fixed_format.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>

#include "absl/status/status.h"
#include "base/internal/messages.h"
#include "base/simd_path.h"
#include "kernels/bilinear/layout_view.h"
#include "numeric/fixed/convert.h"
#include "numeric/fixed/floating.h"
#include "numeric/reals/fixed_kernels.h"
#include "numeric/reals/route.h"
#include "numeric/tuning.h"

namespace mme::numeric_internal {
namespace {

double ConvertSeconds(bool is_short, size_t limbs) {
  return (is_short ? tuning::kConvertSeconds : tuning::kOracleSeconds) +
         tuning::kConvertLimbSeconds * static_cast<double>(limbs);
}

}  // namespace

// A product errs by less than 12 L units for each of its components.
size_t LimbsFor(size_t parts, double products, double precision) {
  const double needed =
      std::max(4.0, precision) +
      std::log2(12.01 * static_cast<double>(ComponentsOf(parts)) * products);
  auto limbs = static_cast<size_t>(needed / kFixedLimbBits) + 1;
  while (static_cast<double>(FractionBitsOf(limbs)) <
         needed + std::log2(static_cast<double>(limbs))) {
    ++limbs;
  }
  return limbs;
}

double FixedProductSeconds(size_t limbs, size_t parts, SimdPath path) {
  const auto length = static_cast<double>(limbs);
  const double carries =
      limbs == 2 ? tuning::kTwoLimbCarryProducts : tuning::kLimbCarryProducts;
  return static_cast<double>(ComponentsOf(parts)) * length *
         (tuning::kLoneProductShare * length + carries) *
         tuning::LimbProductSeconds(path);
}

double CoefficientSeconds(const RouteJob& job, size_t limbs) {
  const auto bits = static_cast<double>(FractionBitsOf(limbs));
  const double scaling =
      job.scaled ? tuning::kOracleSeconds + FloatingStepSeconds(bits, bits / 2)
                 : 0;
  return (job.layout.block_cells + job.layout.run_cells) *
         static_cast<double>(job.parts) *
         (ConvertSeconds(job.short_coefficients, limbs) + scaling);
}

double PointSeconds(const RouteJob& job, size_t limbs) {
  return static_cast<double>(job.parts) *
         (job.variables * ConvertSeconds(job.short_points, limbs) +
          job.polynomials *
              (ConvertSeconds(true, limbs) + tuning::kValueSeconds));
}

void CellScaler::Start(size_t polynomial) {
  polynomial_ = polynomial;
  scalers_.clear();
  scalers_.reserve(rows_);
  while (scalers_.size() < rows_) {
    scalers_.emplace_back(system_, polynomial, scales_, shift_, result_bits_);
  }
}

absl::Status LanePoints::Load(size_t first, size_t count) {
  const size_t parts = points_.parts();
  for (size_t lane = 0; lane < count; ++lane) {
    const size_t point = group_.point(first + lane);
    for (const kernels_internal::VariableLoad& load : layout_.loads) {
      const size_t v = load.variable;
      for (size_t part = 0; part < parts; ++part) {
        const LimbSpan out{&words_[(v * parts + part) * limbs_ * lanes_ + lane],
                           limbs_, lanes_, kFixedLimbBits};
        const absl::Status status =
            ScaleCoordinate(points_.at(point, v, part), group_.scales[v],
                            FractionBitsOf(limbs_), out, scratch_);
        if (!status.ok()) return AtPoint(points_.NumberOf(point), status);
      }
    }
  }
  return absl::OkStatus();
}

}  // namespace mme::numeric_internal
