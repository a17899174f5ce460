#include "numeric/exact/images.h"

#include <gmp.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/internal/memo.h"
#include "base/internal/status_macros.h"
#include "base/number.h"
#include "base/point_set.h"
#include "base/polynomial.h"
#include "base/simd/buffer.h"
#include "base/simd/pages.h"
#include "base/support.h"
#include "crt/basis.h"
#include "crt/primes.h"
#include "crt/word_modulus.h"
#include "ffmme/ffmme.h"
#include "numeric/exact/costs.h"
#include "numeric/exact/field_planner.h"
#include "numeric/exact/numbers.h"
#include "numeric/exact/problem.h"
#include "numeric/exact/residues.h"

namespace mme::numeric_internal {

using base_internal::Context;

// One call of Evaluate.
class Images::Run {
 public:
  Run(const Images& images, const Selection& selection, const Sizes& sizes)
      : images_(images),
        problem_(images.problem_),
        selection_(selection),
        sizes_(sizes),
        layout_(selection.Layout()) {
    for (size_t j = 0; j < problem_.polynomials(); ++j) {
      coefficients_.AppendAll(problem_.coefficients(j));
    }
    selection.ForEachCoordinate(layout_.size(), [&](size_t i) {
      coordinates_.Append(selection.batch.coordinates, i);
    });
  }

  absl::StatusOr<Residues> Evaluate(double bits,
                                    absl::FunctionRef<uint64_t()> next,
                                    bool recurring, const Context& context) && {
    std::vector<mpz_srcptr> avoided;
    for (const Integer& q : problem_.sizes().denominators) {
      if (BitLength(q) >= kWordPrimeBits) avoided.push_back(Gmp(q));
    }
    coordinates_.ListLongDenominators(avoided);
    MME_ASSIGN_OR_RETURN(result_.primes,
                         ChoosePrimes(bits, avoided, next, context));
    const size_t primes = result_.primes.size();
    result_.stride = static_cast<size_t>(sizes_.values);
    result_.words = simd::LargeBuffer(primes * result_.stride);

    const double spare = context.Memory() - sizes_.fixed_bytes;
    const double images = static_cast<double>(primes * problem_.parts());
    const double kept_points_bytes =
        images * (sizes_.field.bytes + 8 * sizes_.coordinates);
    if (recurring && images_.has_run_.exchange(true)) {
      kept_primes_ = static_cast<size_t>(sizes_.kept_primes);
    }
    keeps_points_ = recurring && selection_.batch.tables != nullptr &&
                    layout_.size() == selection_.batch.layout.size() &&
                    kept_points_bytes + sizes_.slab_bytes < spare / 4;
    const int threads = context.threads();
    // Long images are better shared among the threads than handed out whole.
    spreads_ =
        threads * (sizes_.slab_bytes + sizes_.field.bytes) <= spare &&
        (sizes_.primes >= 8 * threads ||
         sizes_.field.seconds < 8 * threads * base_internal::kChunkSeconds);
    field_bytes_ = keeps_points_
                       ? spare / 2 / images
                       : spare / (spreads_ ? threads : 1) - sizes_.slab_bytes;

    const auto slab = static_cast<size_t>(sizes_.slab);
    MME_RETURN_IF_ERROR(Spread((primes + slab - 1) / slab, slab, context,
                               [&](size_t k, const Context& inner) {
                                 return EvaluateSlab(k * slab, slab, inner);
                               }));
    return std::move(result_);
  }

 private:
  // Runs tasks of `primes` primes each: side by side if there are enough, or
  // else in turn, with all the threads inside.
  absl::Status Spread(
      size_t tasks, size_t primes, const Context& context,
      absl::FunctionRef<absl::Status(size_t, const Context&)> task) const {
    if (spreads_ && tasks >= static_cast<size_t>(context.threads())) {
      const Context serial = context.Serial();
      const double seconds =
          static_cast<double>(primes) * (sizes_.field.seconds + kImageSeconds);
      return context.ParallelFor(tasks, base_internal::GrainFor(seconds),
                                 [&](size_t begin, size_t end) {
                                   for (; begin < end; ++begin)
                                     MME_RETURN_IF_ERROR(task(begin, serial));
                                   return absl::OkStatus();
                                 });
    }
    const Context quiet = context.Step(context.options().method);
    for (size_t k = 0; k < tasks; ++k) {
      MME_RETURN_IF_ERROR(task(k, quiet));
      MME_RETURN_IF_ERROR(context.Report(static_cast<double>(k + 1) /
                                         static_cast<double>(tasks)));
    }
    return absl::OkStatus();
  }

  absl::Status EvaluateSlab(size_t first, size_t size, const Context& context) {
    const auto primes =
        absl::MakeConstSpan(result_.primes).subspan(first, size);
    MME_ASSIGN_OR_RETURN(const CrtBasis basis,
                         CrtBasis::Create(primes, context.simd()));
    const auto is_kept = [&](uint64_t prime) {
      return images_.planners_.Find<WordPlanner>(absl::StrCat(
                 prime, problem_.parts() == 1 ? "+" : "-")) != nullptr;
    };
    simd::Buffer coefficients;
    if (first + primes.size() > kept_primes_ ||
        !std::ranges::all_of(primes, is_kept)) {
      MME_ASSIGN_OR_RETURN(coefficients, coefficients_.Reduce(basis, context));
    }
    MME_ASSIGN_OR_RETURN(const simd::Buffer coordinates,
                         coordinates_.Reduce(basis, context));
    return Spread(
        primes.size(), 1, context, [&](size_t i, const Context& inner) {
          const Rows rows{
              first + i, basis.modulus(i),
              coefficients.data() + i * (coefficients.size() / primes.size()),
              coordinates.data() + i * coordinates_.size()};
          return EvaluatePrime(rows, inner);
        });
  }

  struct Rows {
    size_t index;
    const WordModulus& prime;
    const uint64_t* coefficients;  // Not read if the images are kept.
    const uint64_t* coordinates;
  };

  absl::Status EvaluatePrime(const Rows& rows, const Context& context) {
    MME_ASSIGN_OR_RETURN(const Context field,
                         WithBudget(context, field_bytes_));
    uint64_t* const values = result_.words.data() + rows.index * result_.stride;
    if (problem_.parts() == 1) {
      return EvaluateImage(rows, "+", 0, field, {values, result_.stride});
    }
    const uint64_t root = *RootOfUnity(rows.prime.value(), 2);
    std::vector<uint64_t> plus(result_.stride / 2);
    std::vector<uint64_t> minus(plus.size());
    MME_RETURN_IF_ERROR(
        EvaluateImage(rows, "+", root, field, absl::MakeSpan(plus)));
    MME_RETURN_IF_ERROR(EvaluateImage(rows, "-", rows.prime.Negate(root), field,
                                      absl::MakeSpan(minus)));
    Separate(plus, minus, rows.prime, root, values);
    return absl::OkStatus();
  }

  absl::Status EvaluateImage(const Rows& rows, const char* sign, uint64_t root,
                             const Context& context,
                             absl::Span<uint64_t> values) const {
    const size_t parts = problem_.parts();
    const auto reduce_system = [&] {
      std::vector<Polynomial<uint64_t>> polynomials;
      const uint64_t* row = rows.coefficients;
      for (const Support& support : problem_.shape().supports()) {
        polynomials.push_back(*Polynomial<uint64_t>::Create(
            support, Embed(row, support.terms(), parts, rows.prime, root)));
        row += support.terms() * parts;
      }
      return WordPlanner(Modular{rows.prime.value()}, images_.field_method_,
                         problem_.Image(std::move(polynomials)));
    };
    const auto reduce_points = [&] {
      return WordBatch(*PointSet<uint64_t>::Create(
                           layout_, Embed(rows.coordinates, layout_.stored(),
                                          parts, rows.prime, root)),
                       keeps_points_);
    };
    const std::string key = absl::StrCat(rows.prime.value(), sign);
    const base_internal::Memo passing;
    MME_ASSIGN_OR_RETURN(
        const auto planner,
        (rows.index < kept_primes_ ? images_.planners_ : passing)
            .Get<WordPlanner>(key, reduce_system));
    MME_ASSIGN_OR_RETURN(const auto points,
                         (keeps_points_ ? *selection_.batch.tables : passing)
                             .Get<WordBatch>(key, reduce_points));
    return planner->Evaluate(*points, context, values);
  }

  const Images& images_;
  const ExactProblem& problem_;
  const Selection& selection_;
  const Sizes& sizes_;
  PointLayout layout_;
  Fractions coefficients_;
  Fractions coordinates_;
  size_t kept_primes_ = 0;
  bool keeps_points_ = false;
  bool spreads_ = false;    // Whether threads may work on different primes.
  double field_bytes_ = 0;  // The budget of one image.
  Residues result_;
};

absl::StatusOr<Residues> Images::Evaluate(const Selection& selection,
                                          double bits,
                                          absl::FunctionRef<uint64_t()> next,
                                          bool recurring,
                                          const Context& context) const {
  MME_ASSIGN_OR_RETURN(const Sizes sizes, Measure(selection, bits, context));
  return Run(*this, selection, sizes).Evaluate(bits, next, recurring, context);
}

}  // namespace mme::numeric_internal
