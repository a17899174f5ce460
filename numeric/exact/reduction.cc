#include "numeric/exact/reduction.h"

#include <gmp.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/internal/status_macros.h"
#include "base/number.h"
#include "base/plan.h"
#include "crt/basis.h"
#include "crt/primes.h"
#include "crt/word_modulus.h"
#include "numeric/exact/cleared_point.h"
#include "numeric/exact/costs.h"
#include "numeric/exact/field_planner.h"
#include "numeric/exact/images.h"
#include "numeric/exact/numbers.h"
#include "numeric/exact/problem.h"
#include "numeric/exact/promise.h"
#include "ratrecon/reconstruct.h"

namespace mme::numeric_internal {
namespace {

using base_internal::Context;

// Values are reconstructed this many at a time.
constexpr size_t kTileValues = 32;

// log2 of a modulus that determines the values, with their signs.
double ModulusBits(const ExactProblem& problem, const SizeGroup& group) {
  return group.promised ? problem.PromisedModulusBits() : group.bits + 1;
}

// From residues to one value.
double RecoverySeconds(const ExactProblem& problem, const SizeGroup& group,
                       const Context& context) {
  const double bits = ModulusBits(problem, group);
  const double primes = std::ceil(bits / kWordPrimeBits);
  const double conversion =
      primes *
          (kResidueSeconds / 2 + ConversionSeconds(primes, context.simd())) +
      12 * kGmpCallSeconds;
  const auto parts = static_cast<double>(problem.parts());
  if (group.promised && problem.fractions()) {
    return parts * (conversion + ReconstructionSeconds(bits));
  }
  const double radical_bits = problem.sizes().denominator_bits +
                              group.with_denominators * group.coordinate_bits;
  if (radical_bits == 0) return parts * conversion;
  return 2 * conversion + ProductSeconds(bits / 2, bits / 2) +
         parts * (conversion + LowestTermsSeconds(bits, radical_bits));
}

// Turns residues into values, a tile at a time, on one thread.
class Recovery {
 public:
  Recovery(const ExactProblem& problem, const Selection& selection,
           const CrtBasis& basis, Residues& residues, Results values)
      : problem_(problem),
        group_(selection.group),
        basis_(basis),
        residues_(residues),
        values_(values),
        cleared_(problem.shape(), selection.batch),
        divides_(!group_.promised && (problem.sizes().denominator_bits > 0 ||
                                      group_.with_denominators > 0)) {}

  // For values k of the group, from `begin` to `end`.
  absl::Status RecoverTile(size_t begin, size_t end) {
    const size_t parts = problem_.parts();
    const absl::Span<uint64_t> words =
        absl::MakeSpan(residues_.words.data(), residues_.words.size())
            .subspan(begin * parts);
    if (divides_) MME_RETURN_IF_ERROR(ClearDenominators(begin, end, words));
    numerators_.clear();
    for (size_t k = begin; k < end; ++k) {
      for (size_t part = 0; part < parts; ++part) {
        numerators_.push_back(values_.numerator(IndexOf(k), part));
      }
    }
    MME_RETURN_IF_ERROR(basis_.ReconstructBatch(
        words, residues_.stride, CrtRange::kSigned, numerators_));
    for (size_t k = begin; k < end && problem_.fractions(); ++k) {
      for (size_t part = 0; part < parts; ++part) {
        if (group_.promised) {
          FindFraction(IndexOf(k), part);
        } else if (divides_) {
          values_.Divide(IndexOf(k), part, denominators_[k - begin],
                         radicals_[k - begin], scratch_);
        } else {
          mpz_set_ui(values_.denominator(IndexOf(k), part), 1);
        }
      }
    }
    return absl::OkStatus();
  }

 private:
  size_t IndexOf(size_t k) const {
    const size_t n = problem_.polynomials();
    return n == 1 ? group_.points[k] : group_.points[k / n] * n + k % n;
  }

  // Multiplies the residues of each value by those of its denominator L D.
  absl::Status ClearDenominators(size_t begin, size_t end,
                                 absl::Span<uint64_t> words) {
    const size_t n = problem_.polynomials();
    const size_t count = end - begin;
    denominators_.resize(count);
    radicals_.resize(count);
    for (size_t k = begin; k < end; ++k) {
      if (k == begin || k % n == 0) {
        cleared_.Set(group_.points[k / n]);
        cleared_.Denominator(point_denominator_, point_radical_);
      }
      const Integer& common = problem_.sizes().denominators[k % n];
      denominators_[k - begin] = common * point_denominator_;
      radicals_[k - begin] = common * point_radical_;
    }
    factors_.resize(basis_.size() * count);
    MME_RETURN_IF_ERROR(
        basis_.ReduceBatch(denominators_, absl::MakeSpan(factors_), count));
    const size_t parts = problem_.parts();
    for (size_t i = 0; i < basis_.size(); ++i) {
      const WordModulus p = basis_.modulus(i);
      uint64_t* const row = &words[i * residues_.stride];
      for (size_t k = 0; k < count * parts; ++k) {
        row[k] = p.Multiply(row[k], factors_[i * count + (k >> (parts - 1))]);
      }
    }
    return absl::OkStatus();
  }

  // Replaces a residue by the fraction within the promise that it stands for.
  void FindFraction(size_t i, size_t part) {
    if (largest_.is_zero()) {
      largest_ = (Integer(1) << problem_.output_bits()) - 1;
    }
    mpz_mod(Gmp(scratch_), values_.numerator(i, part), Gmp(basis_.product()));
    StorePromised(
        problem_,
        ReconstructFromResidue(scratch_, basis_.product(), largest_, largest_),
        values_, i, part);
  }

  const ExactProblem& problem_;
  const SizeGroup& group_;
  const CrtBasis& basis_;
  Residues& residues_;
  Results values_;
  ClearedPoint cleared_;
  bool divides_;

  std::vector<mpz_ptr> numerators_;
  std::vector<Integer> denominators_;
  std::vector<Integer> radicals_;
  std::vector<uint64_t> factors_;
  Integer point_denominator_;
  Integer point_radical_;
  Integer largest_;
  Integer scratch_;
};

// What recovery holds beside the residues and the values.
double RecoveryBytes(const ExactProblem& problem, const SizeGroup& group,
                     const Context& context) {
  const double bits = ModulusBits(problem, group);
  const size_t at_once = std::min(kTileValues * context.threads(),
                                  group.points.size() * problem.polynomials());
  return CrtBasis::Bytes(bits / kWordPrimeBits + 1) +
         static_cast<double>(at_once + 4) * bits;
}

absl::Status EvaluateUnverified(const ExactProblem& problem,
                                const Images& images,
                                const Selection& selection,
                                const Context& context, Results values) {
  const SizeGroup& group = selection.group;
  WordPrimeSequence primes;
  MME_ASSIGN_OR_RETURN(
      Residues residues,
      images.Evaluate(
          selection, ModulusBits(problem, group), [&] { return primes.Next(); },
          /*recurring=*/true, context));
  MME_ASSIGN_OR_RETURN(const CrtBasis basis,
                       CrtBasis::Create(residues.primes, context.simd()));
  return context.ParallelFor(
      group.points.size() * problem.polynomials(),
      base_internal::GrainFor(RecoverySeconds(problem, group, context),
                              kTileValues),
      [&](size_t begin, size_t end) {
        Recovery recovery(problem, selection, basis, residues, values);
        for (; begin < end; begin += kTileValues) {
          MME_RETURN_IF_ERROR(
              recovery.RecoverTile(begin, std::min(end, begin + kTileValues)));
        }
        return absl::OkStatus();
      });
}

}  // namespace

double ValueBytes(const ExactProblem& problem, const SizeGroup& group) {
  return static_cast<double>(group.points.size() * problem.polynomials()) *
         DigitBytes(problem.coefficients(0), ModulusBits(problem, group) + 128);
}

absl::StatusOr<Cost> ReductionCost(const ExactProblem& problem,
                                   const Images& images,
                                   const Selection& selection,
                                   const Context& context) {
  const SizeGroup& group = selection.group;
  const double bits = ModulusBits(problem, group);
  const double recovery_bytes = RecoveryBytes(problem, group, context);
  MME_ASSIGN_OR_RETURN(const Context inner, Reserving(context, recovery_bytes));
  MME_ASSIGN_OR_RETURN(Cost cost, images.Estimate(selection, bits, inner));
  if (group.promised) {
    MME_ASSIGN_OR_RETURN(const Cost check,
                         VerificationCost(problem, images, selection, inner));
    cost.seconds += check.seconds;
    cost.bytes = std::max(cost.bytes, check.bytes);
  }
  cost.seconds +=
      BasisSeconds(bits / kWordPrimeBits) +
      static_cast<double>(group.points.size() * problem.polynomials()) *
          RecoverySeconds(problem, group, context);
  cost.bytes += recovery_bytes;
  return cost;
}

absl::Status EvaluateByReduction(const ExactProblem& problem,
                                 const Images& images,
                                 const Selection& selection,
                                 const Context& context, Results values) {
  MME_RETURN_IF_ERROR(
      EvaluateUnverified(problem, images, selection, context, values));
  if (!selection.group.promised) return absl::OkStatus();
  return Verify(problem, images, selection, context, values);
}

}  // namespace mme::numeric_internal
