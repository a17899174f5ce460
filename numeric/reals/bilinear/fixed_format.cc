#include "numeric/reals/bilinear/fixed_format.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "base/internal/context.h"
#include "base/internal/messages.h"
#include "base/internal/status_macros.h"
#include "base/internal/tuning.h"
#include "base/simd_path.h"
#include "kernels/bilinear/layout_view.h"
#include "numeric/reals/bilinear/fixed_kernels.h"
#include "numeric/reals/bilinear/form.h"
#include "numeric/reals/convert.h"
#include "numeric/reals/engine.h"
#include "numeric/reals/floating.h"

namespace mme::numeric_internal {
namespace {

// Converting an input, per limb.
constexpr double kConvertLimbSeconds = 1.5e-9;
// In limb products: a lone product per squared limb, and its carries per limb.
constexpr double kLoneProductShare = 0.7;
constexpr double kTwoLimbCarryProducts = 3;
constexpr double kLimbCarryProducts = 9;

double ConvertSeconds(bool is_short, size_t limbs) {
  return (is_short ? kConvertSeconds : kOracleSeconds) +
         kConvertLimbSeconds * static_cast<double>(limbs);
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
      limbs == 2 ? kTwoLimbCarryProducts : kLimbCarryProducts;
  return static_cast<double>(ComponentsOf(parts)) * length *
         (kLoneProductShare * length + carries) *
         tuning::LimbProductSeconds(path);
}

double CoefficientSeconds(const FormJob& job, size_t limbs) {
  const auto bits = static_cast<double>(FractionBitsOf(limbs));
  const double scaling =
      job.scaled ? kOracleSeconds + FloatingStepSeconds(bits, bits / 2) : 0;
  return (job.layout.block_cells + job.layout.run_cells) *
         static_cast<double>(job.parts) *
         (ConvertSeconds(job.short_coefficients, limbs) + scaling);
}

double PointSeconds(const FormJob& job, size_t limbs) {
  return static_cast<double>(job.parts) *
         (job.variables * ConvertSeconds(job.short_points, limbs) +
          job.polynomials * (ConvertSeconds(true, limbs) + kValueSeconds));
}

absl::StatusOr<base_internal::Context> WithThreadsThatFit(
    const base_internal::Context& context, size_t useful, double bytes) {
  const auto threads =
      static_cast<double>(std::min<size_t>(context.threads(), useful));
  if (context.CheckMemory(threads * bytes, "").ok()) return context;
  MME_RETURN_IF_ERROR(context.CheckMemory(bytes, "the monomials"));
  Options options = context.options();
  options.threads =
      static_cast<int>(std::clamp(context.Memory() / bytes, 1.0, threads));
  return base_internal::Context::Create(std::move(options));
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
