// The bilinear form in fixed point.
// docs/internals/error-bounds.md has the proof: "bilinear in fixed point".

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/internal/status_macros.h"
#include "base/internal/tuning.h"
#include "base/number.h"
#include "base/plan.h"
#include "base/simd/buffer.h"
#include "base/simd/dispatch.h"
#include "kernels/bilinear/layout.h"
#include "kernels/bilinear/layout_view.h"
#include "numeric/reals/bilinear/fixed_format.h"
#include "numeric/reals/bilinear/fixed_kernels.h"
#include "numeric/reals/bilinear/form.h"
#include "numeric/reals/convert.h"
#include "numeric/reals/engine.h"
#include "numeric/reals/inputs.h"
#include "numeric/reals/scaling.h"

namespace mme::numeric_internal {
namespace {

using base_internal::Context;
using kernels_internal::kBlockRows;
using kernels_internal::Layout;

// A cell of a block, in limb products per squared limb.
constexpr double kBlockProductShare = 0.40;

constexpr uint64_t kLimbMask = (uint64_t{1} << kFixedLimbBits) - 1;

// The coefficients are divided by 2^SumBitsOf(terms) more, so that their moduli
// sum to at most 1. Then a value errs as 3 (degree + cells) products may.
size_t FixedLimbsFor(size_t parts, double terms, double degree, double cells,
                     double precision) {
  return LimbsFor(parts, 3 * (degree + cells),
                  precision + static_cast<double>(SumBitsOf(terms)));
}

// The most cells of one polynomial.
double MostCells(const Layout& layout) {
  size_t most = 0;
  size_t block = 0;
  size_t run = 0;
  for (const kernels_internal::Output& output : layout.outputs) {
    size_t cells = 0;
    for (; block < output.blocks_end; ++block) {
      cells += layout.blocks[block].columns * kBlockRows;
    }
    for (; run < output.runs_end; ++run) cells += layout.runs[run].entries;
    most = std::max(most, cells);
  }
  return static_cast<double>(most);
}

// Turns the parts of a number, limbs words[0], words[stride], ..., into its
// operands.
void PartsToOperands(uint64_t* words, size_t stride, size_t limbs,
                     size_t parts) {
  const size_t step = limbs * stride;
  if (parts == 2) {
    uint64_t carry = 0;
    for (size_t k = 0; k < step; k += stride) {
      const uint64_t sum = words[k] + words[step + k] + carry;
      words[2 * step + k] = sum & kLimbMask;
      carry = sum >> kFixedLimbBits;
    }
  }
  for (size_t c = 1; c <= ComponentsOf(parts); ++c) {
    uint64_t& top = words[c * step - stride];
    top = (top + (kLimbMask + 1) / 2) & kLimbMask;
  }
}

class FixedForm final : public BilinearForm {
 public:
  FixedForm(RealSystem system, std::shared_ptr<const Layout> layout,
            size_t limbs, int64_t exponent)
      : system_(std::move(system)),
        layout_(std::move(layout)),
        limbs_(limbs),
        width_(ComponentsOf(system_.parts()) * limbs),
        unit_(exponent + SumBitsOf(system_.MostTerms()) -
              FractionBitsOf(limbs)) {}

  double bytes() const override {
    return static_cast<double>(sizeof(uint64_t) * width_) *
           static_cast<double>(layout_->terms.size() +
                               layout_->blocks.size() * kBlockRows);
  }

  absl::Status Pack(absl::Span<const Scale> scales, const Context& context) {
    CellScaler scaler(system_, scales, -unit_, FractionBitsOf(limbs_));
    size_t cell = 0;
    absl::Status status;
    const size_t parts = system_.parts();
    const auto write = [&](size_t j, uint32_t term, uint64_t* words,
                           size_t stride) {
      if (++cell % 4096 == 0) status.Update(context.Poll());
      for (size_t part = 0; part < parts; ++part) {
        const LimbSpan out{words + part * limbs_ * stride, limbs_, stride,
                           kFixedLimbBits};
        if (term != kernels_internal::kHole && status.ok()) {
          status = scaler.For(j, cell).Get(term, part, out);
        } else {
          for (size_t k = 0; k < limbs_; ++k) out.data[k * stride] = 0;
        }
      }
      if (status.ok()) PartsToOperands(words, stride, limbs_, parts);
    };
    coefficients_ = kernels_internal::PackCoefficients(*layout_, width_, write);
    MME_RETURN_IF_ERROR(status);
    const FixedKernels& kernels =
        simd::KernelsFor<FixedKernels>(context.simd());
    kernels.to_factors(coefficients_.data(), coefficients_.size());
    if (layout_->blocks.empty()) return absl::OkStatus();
    corrections_.resize(layout_->blocks.size() * kBlockRows * width_);
    simd::Buffer scratch(ScratchVectors() * simd::LanesOf(context.simd()));
    kernels.correct(Problem(), corrections_.data(), scratch.data());
    return absl::OkStatus();
  }

  absl::Status Evaluate(const RealPoints& points, const PointGroup& group,
                        const Context& context, ValueSink sink) const override {
    const size_t lanes = simd::LanesOf(context.simd());
    const size_t vectors = ScratchVectors();
    const size_t value_vectors = system_.size() * system_.parts() * limbs_;
    MME_ASSIGN_OR_RETURN(
        const Context fitted,
        WithThreadsThatFit(context, (group.size - 1) / lanes + 1,
                           static_cast<double>((vectors + value_vectors) *
                                               lanes * sizeof(uint64_t))));
    const double seconds = kValueSeconds * static_cast<double>(system_.size()) +
                           static_cast<double>(coefficients_.size() * limbs_) *
                               tuning::LimbProductSeconds(SimdPath::kAvx512) /
                               2;
    const FixedKernels& kernels =
        simd::KernelsFor<FixedKernels>(context.simd());
    const FixedProblem problem = Problem();
    return fitted.ParallelFor(
        group.size, base_internal::GrainFor(seconds, lanes),
        [&](size_t begin, size_t end) -> absl::Status {
          LanePoints lane_points(points, group, *layout_, limbs_, lanes);
          Workspace space(*this, lanes, vectors);
          for (size_t first = begin; first < end; first += lanes) {
            const size_t count = std::min(lanes, end - first);
            MME_RETURN_IF_ERROR(lane_points.Load(first, count));
            kernels.run(problem, lane_points.words(), space.values.data(),
                        space.scratch.data());
            for (size_t lane = 0; lane < count; ++lane) {
              WriteValues(group.point(first + lane), lane, space, sink);
            }
          }
          return absl::OkStatus();
        });
  }

 private:
  // What one thread needs for one vector of points.
  struct Workspace {
    Workspace(const FixedForm& form, size_t lane_count, size_t vectors)
        : lanes(lane_count),
          words(form.system_.parts() * form.limbs_ * lanes),
          values(form.system_.size() * words),
          scratch(vectors * lanes) {}

    size_t lanes;
    size_t words;  // Of one number in all lanes.
    simd::Buffer values;
    simd::Buffer scratch;
    std::array<Integer, 2> parts;
  };

  FixedProblem Problem() const {
    return {.layout = ViewOf(*layout_),
            .limbs = limbs_,
            .parts = system_.parts(),
            .coefficients = coefficients_.data(),
            .corrections = corrections_.data()};
  }

  size_t ScratchVectors() const {
    return FixedScratchVectors(layout_->slots, layout_->block_columns, limbs_,
                               system_.parts());
  }

  void WriteValues(size_t point, size_t lane, Workspace& space,
                   ValueSink sink) const {
    const DyadicView views[] = {{Gmp(space.parts[0]), unit_},
                                {Gmp(space.parts[1]), unit_}};
    const size_t parts = system_.parts();
    for (size_t j = 0; j < system_.size(); ++j) {
      for (size_t part = 0; part < parts; ++part) {
        LimbsToInteger(
            &space.values[j * space.words + part * limbs_ * space.lanes + lane],
            limbs_, space.lanes, space.parts[part], kFixedLimbBits);
      }
      sink(point * system_.size() + j, {views, parts});
    }
  }

  RealSystem system_;
  std::shared_ptr<const Layout> layout_;
  size_t limbs_;
  size_t width_;  // The limbs of all components of a number.
  int64_t unit_;  // A value is its limbs times 2^unit_.
  simd::Buffer coefficients_;
  std::vector<uint64_t> corrections_;
};

}  // namespace

Cost FixedFormCost(const FormJob& job) {
  const kernels_internal::LayoutSize& layout = job.layout;
  const double cells = layout.block_cells + layout.run_cells;
  const size_t limb_count = FixedLimbsFor(job.parts, job.most_terms, job.degree,
                                          job.most_terms, job.precision);
  // The margin covers what the job's precision and cells leave out.
  if (limb_count > kMaxFixedLimbs / 16 * 15) return {.seconds = kInfinity};

  const auto limbs = static_cast<double>(limb_count);
  const double width = static_cast<double>(ComponentsOf(job.parts)) * limbs;
  const auto lanes = static_cast<double>(simd::LanesOf(job.path));
  const double blocks = layout.block_cells * width * limbs *
                        kBlockProductShare *
                        tuning::LimbProductSeconds(job.path);
  const double per_point =
      blocks + (layout.products + layout.run_cells +
                kernels_internal::kRowSumProducts * layout.row_sums) *
                   FixedProductSeconds(limb_count, job.parts, job.path);
  return {
      .setup_seconds = CoefficientSeconds(job, limb_count) +
                       cells * width * kFreshWordSeconds + lanes * blocks,
      .seconds = std::ceil(job.points / lanes) * lanes * per_point +
                 job.points * PointSeconds(job, limb_count),
      .bytes = (cells + 1.5 * layout.slots * lanes) * width * sizeof(uint64_t),
      .detail = absl::StrCat(limb_count, limb_count == 1 ? " limb" : " limbs")};
}

absl::StatusOr<std::shared_ptr<const BilinearForm>> BuildFixedForm(
    const RealSystem& system, absl::Span<const Scale> scales, int64_t bits,
    const Context& context) {
  MME_ASSIGN_OR_RETURN(auto layout,
                       kernels_internal::LayoutOf(system.shape(), context));
  MME_ASSIGN_OR_RETURN(const int64_t exponent,
                       TermExponent(system, scales, bits));
  const size_t limbs =
      FixedLimbsFor(system.parts(), system.MostTerms(), system.TotalDegree(),
                    MostCells(*layout), static_cast<double>(bits + exponent));
  if (limbs > kMaxFixedLimbs) {
    return BuildModularForm(system, scales, bits, context);
  }
  auto form =
      std::make_shared<FixedForm>(system, std::move(layout), limbs, exponent);
  MME_RETURN_IF_ERROR(context.CheckMemory(form->bytes(), "the coefficients"));
  MME_RETURN_IF_ERROR(form->Pack(scales, context));
  return form;
}

}  // namespace mme::numeric_internal
