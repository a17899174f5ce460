// The bilinear form modulo primes.
// docs/internals/error-bounds.md has the proof: "bilinear modulo primes".
//
// A prime that is 1 modulo 4 has a square root j of -1, so a complex form is
// two real ones: with i read as j, and as -j.

#include <gmp.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <mutex>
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
#include "base/simd_path.h"
#include "crt/basis.h"
#include "crt/primes.h"
#include "crt/word_modulus.h"
#include "kernels/bilinear/layout.h"
#include "kernels/bilinear/layout_view.h"
#include "numeric/reals/bilinear/fixed_format.h"
#include "numeric/reals/bilinear/form.h"
#include "numeric/reals/bilinear/modular_kernels.h"
#include "numeric/reals/bilinear/monomials.h"
#include "numeric/reals/convert.h"
#include "numeric/reals/engine.h"
#include "numeric/reals/inputs.h"
#include "numeric/reals/scaling.h"

namespace mme::numeric_internal {
namespace {

using base_internal::Context;
using kernels_internal::kBlockRows;
using kernels_internal::Layout;
using simd::kLimbBits;
using Wide = WordModulus::Wide;

// Finding a prime and its place in the tree, reducing a sum by it,
// and reducing a number of a third as many limbs as there are primes.
constexpr double kFormPrimeSeconds = 3e-6;
constexpr double kReduceSumSeconds = 8e-9;
constexpr double MonomialResidueSeconds(double primes, SimdPath path) {
  const double table = primes < 512 ? primes : 512;
  return 1e-9 + table / 3 * tuning::LimbProductSeconds(path) +
         (primes > 512 ? 60e-9 : 0);
}

// The coefficients that are reduced at once. A multiple of every path's lanes.
constexpr size_t kChunkCells = 64;

constexpr size_t kPrimesBetweenPolls = 256;

struct Sizes {
  Sizes(size_t parts, double terms, double degree, double precision)
      : sum_bits(SumBitsOf(terms)),
        limbs(LimbsFor(parts, 5 * degree,
                       precision + static_cast<double>(sum_bits))),
        coefficient_bits(std::max<int64_t>(
            4, static_cast<int64_t>(std::ceil(precision)) + sum_bits + 3)),
        modulus_bits(static_cast<double>(coefficient_bits + sum_bits +
                                         2 * FractionBitsOf(limbs) + 3)) {}

  int64_t sum_bits;
  size_t limbs;              // Of a monomial.
  int64_t coefficient_bits;  // Before rounding, moduli are at most 2^this.
  double modulus_bits;       // The product of the primes passes 2^this.
};

// The memory of one thread: monomials as limbs, integers and residues, and the
// residues of the values.
double WorkspaceBytes(size_t parts, double slots, double polynomials,
                      double primes, SimdPath path) {
  return static_cast<double>(parts * simd::LanesOf(path) * sizeof(uint64_t)) *
         (primes + 8) * (2.25 * slots + 2 * polynomials + 8);
}

// The layout with a slot for every column.
Layout WithoutCofactors(Layout layout) {
  for (kernels_internal::RunEntry& entry : layout.entries) {
    if (entry.cofactor == kernels_internal::kNoSlot) continue;
    const auto slot = static_cast<uint32_t>(layout.slots++);
    layout.steps.push_back({slot, entry.column, entry.cofactor});
    entry = {slot, kernels_internal::kNoSlot};
  }
  return layout;
}

class ModularForm final : public BilinearForm {
 public:
  ModularForm(RealSystem system, Layout layout, Sizes sizes, CrtBasis basis,
              int64_t bits, SimdPath path)
      : system_(std::move(system)),
        layout_(std::move(layout)),
        sizes_(sizes),
        basis_(std::move(basis)),
        shift_(bits + sizes.sum_bits + 3),
        kernels_(simd::KernelsFor<ModularKernels>(path)),
        parts_(system_.parts()),
        cells_((layout_.terms.size() / kChunkCells + 1) * kChunkCells) {
    for (size_t i = 0; parts_ == 2 && i < basis_.size(); ++i) {
      const uint64_t prime = basis_.modulus(i).value();
      const uint64_t root = *RootOfUnity(prime, 2);
      units_.push_back(
          {prime, root,
           static_cast<uint64_t>((Wide{root} << kLimbBits) / prime)});
    }
  }

  double bytes() const override {
    return static_cast<double>(basis_.size() * parts_ * sizeof(uint64_t)) *
           static_cast<double>(cells_);
  }

  absl::Status Pack(absl::Span<const Scale> scales, const Context& context) {
    coefficients_ = simd::Buffer(basis_.size() * parts_ * cells_);
    const std::vector<uint32_t> owners = PolynomialOfEachCell();
    const double seconds =
        kOracleSeconds * static_cast<double>(parts_ * sizes_.limbs) / 4;
    MME_RETURN_IF_ERROR(context.Step("auto").ParallelFor(
        cells_, base_internal::GrainFor(seconds, kChunkCells),
        [&](size_t begin, size_t end) {
          return ReduceCells(begin, end, owners, scales);
        }));
    for (size_t i = 0; i < basis_.size(); ++i) {
      ToOperands(i, &coefficients_[i * parts_ * cells_], cells_);
    }
    return absl::OkStatus();
  }

  absl::Status Evaluate(const RealPoints& points, const PointGroup& group,
                        const Context& context, ValueSink sink) const override {
    const size_t lanes = simd::LanesOf(context.simd());
    const auto primes = static_cast<double>(basis_.size());
    const auto slots = static_cast<double>(layout_.slots);
    MME_ASSIGN_OR_RETURN(
        const Context fitted,
        WithThreadsThatFit(
            context, (group.size - 1) / lanes + 1,
            WorkspaceBytes(parts_, slots, static_cast<double>(system_.size()),
                           primes, context.simd())));
    // A workspace takes about as long to make as a vector of points to
    // evaluate, so a chunk hands its own on to the next.
    std::mutex mutex;
    std::vector<std::unique_ptr<Workspace>> idle;
    const auto take = [&] {
      std::unique_lock lock(mutex);
      if (idle.empty()) {
        lock.unlock();
        return std::make_unique<Workspace>(*this, points, group,
                                           context.simd());
      }
      std::unique_ptr<Workspace> space = std::move(idle.back());
      idle.pop_back();
      return space;
    };
    const size_t vectors = std::clamp<size_t>(group.size / lanes / 64, 1, 16);
    return fitted.ParallelFor(
        group.size, vectors * lanes,
        [&](size_t begin, size_t end) -> absl::Status {
          std::unique_ptr<Workspace> space = take();
          for (size_t first = begin; first < end; first += lanes) {
            const size_t count = std::min(lanes, end - first);
            MME_RETURN_IF_ERROR(space->monomials.Load(first, count));
            MME_RETURN_IF_ERROR(EvaluateForm(context, *space));
            for (size_t lane = 0; lane < count; ++lane) {
              WriteValues(group.point(first + lane), lane, *space, sink);
            }
          }
          const std::lock_guard lock(mutex);
          idle.push_back(std::move(space));
          return absl::OkStatus();
        });
  }

 private:
  // What one thread needs for one vector of points.
  struct Workspace {
    Workspace(const ModularForm& form, const RealPoints& points,
              const PointGroup& group, SimdPath path)
        : lanes(simd::LanesOf(path)),
          monomials(points, group, form.layout_, form.sizes_.limbs, path),
          slots(form.basis_.size() * form.parts_ * form.layout_.slots * lanes),
          sums(form.system_.size() * kSumLimbs * lanes),
          values(form.parts_ * form.system_.size() * lanes),
          residues(form.basis_.size() * values.size()) {}

    size_t lanes;
    RoundedMonomials monomials;
    simd::Buffer slots;  // By prime, part, slot and lane.
    simd::Buffer sums;
    std::vector<Integer> values;     // By part, polynomial and lane.
    std::vector<uint64_t> residues;  // Theirs, one prime after another.
  };

  std::vector<uint32_t> PolynomialOfEachCell() const {
    std::vector<uint32_t> owners(layout_.terms.size());
    auto block = layout_.blocks.begin();
    auto run = layout_.runs.begin();
    for (uint32_t j = 0; j < layout_.outputs.size(); ++j) {
      const kernels_internal::Output ends = layout_.outputs[j];
      for (; block < layout_.blocks.begin() + ends.blocks_end; ++block) {
        std::fill_n(&owners[block->first_cell], block->columns * kBlockRows, j);
      }
      for (; run < layout_.runs.begin() + ends.runs_end; ++run) {
        std::fill_n(&owners[run->first_cell], run->entries, j);
      }
    }
    return owners;
  }

  absl::Status ReduceCells(size_t begin, size_t end,
                           absl::Span<const uint32_t> owners,
                           absl::Span<const Scale> scales) {
    CellScaler scaler(system_, scales, shift_, sizes_.coefficient_bits);
    std::array<std::vector<Integer>, 2> rounded;
    rounded.fill(std::vector<Integer>(kChunkCells));
    for (size_t first = begin; first < end; first += kChunkCells) {
      for (size_t cell = first; cell < first + kChunkCells; ++cell) {
        const bool is_hole = cell >= layout_.terms.size() ||
                             layout_.terms[cell] == kernels_internal::kHole;
        for (size_t part = 0; part < parts_; ++part) {
          Integer& out = rounded[part][cell - first];
          out = 0;
          if (is_hole) continue;
          MME_RETURN_IF_ERROR(scaler.For(owners[cell], cell)
                                  .Get(layout_.terms[cell], part, out));
        }
      }
      for (size_t part = 0; part < parts_; ++part) {
        MME_RETURN_IF_ERROR(basis_.ReduceBatch(
            rounded[part], SpanOf(coefficients_).subspan(part * cells_ + first),
            parts_ * cells_));
      }
    }
    return absl::OkStatus();
  }

  static absl::Span<uint64_t> SpanOf(simd::Buffer& buffer) {
    return {buffer.data(), buffer.size()};
  }

  // Readies `count` residues of each part modulo prime i for the kernel.
  void ToOperands(size_t i, uint64_t* residues, size_t count) const {
    if (parts_ == 1) {
      kernels_.to_factors(residues, count);
    } else {
      kernels_.to_conjugates(units_[i], residues, residues + count, count);
    }
  }

  // From the workspace's monomials to its values.
  absl::Status EvaluateForm(const Context& context, Workspace& space) const {
    const absl::Span<const Integer> monomials = space.monomials.integers();
    MME_RETURN_IF_ERROR(
        basis_.ReduceBatch(monomials, SpanOf(space.slots), monomials.size()));
    const kernels_internal::LayoutView view = ViewOf(layout_);
    const size_t slot_words = monomials.size() / parts_;
    const size_t count = space.values.size() / parts_;
    for (size_t i = 0; i < basis_.size(); ++i) {
      if (i % kPrimesBetweenPolls == 0) MME_RETURN_IF_ERROR(context.Poll());
      uint64_t* const slots = &space.slots[i * monomials.size()];
      uint64_t* const residues = &space.residues[i * space.values.size()];
      ToOperands(i, slots, slot_words);
      for (size_t part = 0; part < parts_; ++part) {
        kernels_.sum(view, &coefficients_.data()[(i * parts_ + part) * cells_],
                     slots + part * slot_words, space.sums.data());
        ReduceSums(basis_.modulus(i), space, residues + part * count);
      }
      if (parts_ == 2) SeparateParts(i, residues, count);
    }
    return basis_.ReconstructBatch(space.residues, space.values.size(),
                                   CrtRange::kSigned,
                                   absl::MakeSpan(space.values));
  }

  void ReduceSums(const WordModulus& prime, const Workspace& space,
                  uint64_t* residues) const {
    for (size_t j = 0; j < system_.size(); ++j) {
      const uint64_t* const limbs =
          space.sums.data() + j * kSumLimbs * space.lanes;
      for (size_t lane = 0; lane < space.lanes; ++lane) {
        uint64_t rest = limbs[(kSumLimbs - 1) * space.lanes + lane];
        for (size_t k = kSumLimbs - 1; k-- > 0;) {
          rest =
              prime.Reduce(rest >> (64 - kLimbBits),
                           rest << kLimbBits | limbs[k * space.lanes + lane]);
        }
        *residues++ = rest;
      }
    }
  }

  // From x + j y and x - j y to 2 x and 2 y.
  void SeparateParts(size_t i, uint64_t* residues, size_t count) const {
    const WordModulus& prime = basis_.modulus(i);
    for (size_t k = 0; k < count; ++k) {
      const uint64_t plus = residues[k];
      const uint64_t minus = residues[count + k];
      residues[k] = prime.Add(plus, minus);
      residues[count + k] =
          prime.Multiply(prime.Subtract(minus, plus), units_[i].root);
    }
  }

  // Keeps the bits down to the coefficients' last.
  void WriteValues(size_t point, size_t lane, Workspace& space,
                   ValueSink sink) const {
    const auto cut = 2 * FractionBitsOf(sizes_.limbs) + (parts_ - 1);
    for (size_t j = 0; j < system_.size(); ++j) {
      DyadicView views[2];
      for (size_t part = 0; part < parts_; ++part) {
        const mpz_ptr value =
            Gmp(space.values[(part * system_.size() + j) * space.lanes + lane]);
        mpz_tdiv_q_2exp(value, value, cut);
        views[part] = {value, -shift_};
      }
      sink(point * system_.size() + j, {views, parts_});
    }
  }

  RealSystem system_;
  Layout layout_;
  Sizes sizes_;
  CrtBasis basis_;
  int64_t shift_;  // The coefficients are multiples of 2^-this.
  const ModularKernels& kernels_;
  size_t parts_;
  size_t cells_;  // With holes up to a whole chunk.
  std::vector<ImaginaryUnit> units_;
  simd::Buffer coefficients_;  // By prime, part and cell.
};

}  // namespace

Cost ModularFormCost(const FormJob& job) {
  const Sizes sizes(job.parts, job.most_terms, job.degree, job.precision);
  const kernels_internal::LayoutSize& layout = job.layout;
  const double primes = std::ceil(sizes.modulus_bits / (kWordPrimeBits - 0.01));
  const auto parts = static_cast<double>(job.parts);
  const auto lanes = static_cast<double>(simd::LanesOf(job.path));
  const double cells = layout.block_cells + layout.run_cells;
  const double slots = std::max(layout.slots, layout.products);
  const double product = tuning::LimbProductSeconds(job.path);
  // For each prime: a number of about a third as many limbs, in or out.
  const double conversion = MonomialResidueSeconds(primes, job.path);
  const double sums =
      product * (layout.block_cells +
                 kernels_internal::kRunEntryCells * layout.run_cells +
                 kernels_internal::kRowSumCells * layout.row_sums) +
      cells * tuning::kMemoryWordSeconds / 4 / lanes;
  const double per_point =
      layout.products *
          RoundedMonomials::ProductSeconds(sizes.limbs, job.parts, job.path) +
      parts * slots * kOracleSeconds +
      parts * primes *
          (sums + slots * conversion +
           job.polynomials * (3 * conversion + kReduceSumSeconds));
  return {.setup_seconds =
              CoefficientSeconds(job, sizes.limbs) +
              primes * (kFormPrimeSeconds + 50 * conversion +
                        parts * cells * (conversion + kFreshWordSeconds)),
          .seconds = std::ceil(job.points / lanes) * lanes * per_point +
                     job.points * PointSeconds(job, sizes.limbs),
          .bytes = CrtBasis::Bytes(primes) +
                   parts * primes * (cells + kChunkCells) * sizeof(uint64_t) +
                   WorkspaceBytes(job.parts, slots, job.polynomials, primes,
                                  job.path),
          .detail = absl::StrCat(primes, " primes")};
}

absl::StatusOr<std::shared_ptr<const BilinearForm>> BuildModularForm(
    const RealSystem& system, absl::Span<const Scale> scales, int64_t bits,
    const Context& context) {
  MME_ASSIGN_OR_RETURN(const auto layout,
                       kernels_internal::LayoutOf(system.shape(), context));
  MME_ASSIGN_OR_RETURN(const int64_t exponent,
                       TermExponent(system, scales, bits));
  const Sizes sizes(system.parts(), system.MostTerms(), system.TotalDegree(),
                    static_cast<double>(bits + exponent));
  MME_RETURN_IF_ERROR(context.CheckMemory(
      CrtBasis::Bytes(sizes.modulus_bits / (kWordPrimeBits - 1)),
      "the primes"));
  MME_ASSIGN_OR_RETURN(
      CrtBasis basis,
      CrtBasis::Create(WordPrimesFor(sizes.modulus_bits), context.simd()));
  auto form =
      std::make_shared<ModularForm>(system, WithoutCofactors(*layout), sizes,
                                    std::move(basis), bits, context.simd());
  MME_RETURN_IF_ERROR(context.CheckMemory(form->bytes(), "the coefficients"));
  MME_RETURN_IF_ERROR(form->Pack(scales, context));
  return form;
}

}  // namespace mme::numeric_internal
