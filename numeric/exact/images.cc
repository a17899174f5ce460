#include "numeric/exact/images.h"

#include <gmp.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/types/span.h"
#include "base/internal/batch.h"
#include "base/internal/context.h"
#include "base/internal/memo.h"
#include "base/internal/status_macros.h"
#include "base/internal/system.h"
#include "base/number.h"
#include "base/plan.h"
#include "base/point_set.h"
#include "base/polynomial.h"
#include "base/simd/buffer.h"
#include "base/simd/pages.h"
#include "base/support.h"
#include "crt/basis.h"
#include "crt/primes.h"
#include "crt/word_modulus.h"
#include "ffmme/bilinear/layout.h"
#include "ffmme/ffmme.h"
#include "numeric/exact/costs.h"
#include "numeric/exact/field_planner.h"
#include "numeric/exact/numbers.h"
#include "numeric/exact/problem.h"
#include "numeric/exact/residues.h"

namespace mme::numeric_internal {
namespace {

using base_internal::Context;
using WordBatch = base_internal::Batch<uint64_t>;
using WordPlanner = FieldPlanner<Modular>;

// The first word prime, on which the field methods' estimates are asked.
uint64_t TypicalPrime() {
  static const uint64_t prime = WordPrimeSequence().Next();
  return prime;
}

// Images of the system are kept up to this size, plus twice the system's.
constexpr double kKeptBytes = 24 << 20;

PointLayout LayoutOf(const Selection& selection) {
  const PointLayout& whole = selection.batch.layout;
  if (whole.kind() != PointKind::kList) return whole;
  return *PointLayout::List(whole.variables(), selection.group.points.size());
}

// Calls visit(i) for each stored coordinate of the selection; for a list, of
// its first `count` points.
template <typename Visit>
void ForEachCoordinate(const Selection& selection, size_t count, Visit visit) {
  const PointLayout& layout = selection.batch.layout;
  if (layout.kind() != PointKind::kList) {
    for (size_t i = 0; i < layout.stored(); ++i) visit(i);
    return;
  }
  const size_t variables = layout.variables();
  for (size_t point :
       absl::MakeConstSpan(selection.group.points).first(count)) {
    for (size_t v = 0; v < variables; ++v) visit(point * variables + v);
  }
}

// Points for estimates, whose coordinates are equal where the true ones are.
// With many more points than terms every method is linear in the points, and a
// part of a list will do.
WordBatch StandInPoints(const Selection& selection, size_t terms) {
  PointLayout layout = LayoutOf(selection);
  if (layout.kind() == PointKind::kList) {
    layout = *PointLayout::List(layout.variables(),
                                std::min(layout.size(), 1024 + 8 * terms));
  }
  const Numbers& numbers = selection.batch.coordinates;
  std::vector<uint64_t> words;
  ForEachCoordinate(selection, layout.size(), [&](size_t i) {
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

// The first `count` numbers of a row of residues, with i sent to `root`.
std::vector<uint64_t> Embed(const uint64_t* row, size_t count, size_t parts,
                            const WordModulus& p, uint64_t root) {
  if (parts == 1) return {row, row + count};
  std::vector<uint64_t> image(count);
  for (size_t i = 0; i < count; ++i) {
    image[i] = p.Add(row[2 * i], p.Multiply(root, row[2 * i + 1]));
  }
  return image;
}

// From u = x + root y and w = x - root y, where root^2 = -1, to the pairs x, y.
void Separate(absl::Span<const uint64_t> u, absl::Span<const uint64_t> w,
              const WordModulus& p, uint64_t root, uint64_t* pairs) {
  const uint64_t half = p.value() / 2 + 1;
  const uint64_t half_root = p.Multiply(half, root);
  for (size_t i = 0; i < u.size(); ++i) {
    pairs[2 * i] = p.Multiply(half, u[i] + w[i]);
    pairs[2 * i + 1] = p.Multiply(half_root, p.Subtract(w[i], u[i]));
  }
}

}  // namespace

// Primes are taken a slab at a time, so that only one slab's residues of the
// input exist at once. A slab is at least as long as an average input number,
// which keeps reducing them nearly linear.
struct Images::Sizes {
  Cost field;  // Of one image, with the set-up that each has for itself.
  double shared_setup_seconds = 0;
  double primes = 0;
  double values = 0;       // Parts, as in the next two.
  double coordinates = 0;  // Those stored.
  double coefficients = 0;
  double input_words = 0;  // Of an average number, for the longer side.
  double slab = 0;
  double kept_primes = 0;  // Those whose images of the system are kept.
  double slab_bytes = 0;
  double fixed_bytes = 0;  // The result, and the kept images.
};

absl::StatusOr<Images::Sizes> Images::Measure(const Selection& selection,
                                              double bits,
                                              const Context& context) const {
  const base_internal::Shape& shape = problem_.shape();
  const SizeGroup& group = selection.group;
  const PointLayout layout = LayoutOf(selection);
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
    MME_ASSIGN_OR_RETURN(const ffmme_internal::LayoutSize once,
                         ffmme_internal::SizeOfLayout(shape, 0, inner));
    sizes.shared_setup_seconds = once.setup_seconds;
    sizes.field.setup_seconds -= once.setup_seconds;
  }
  return sizes;
}

absl::StatusOr<Cost> Images::Estimate(const Selection& selection, double bits,
                                      const Context& context) const {
  MME_ASSIGN_OR_RETURN(const Sizes sizes, Measure(selection, bits, context));
  const auto parts = static_cast<double>(problem_.parts());
  const double residue =
      tuning::kResidueSeconds * (1 + 1 / sizes.slab) / 2 * parts +
      ConversionSeconds(sizes.input_words, context.simd());
  const auto residue_of = [&](double with_denominators) {
    return residue + with_denominators * tuning::kResidueDivisionSeconds;
  };
  const double setup =
      parts * (tuning::kImageSeconds + sizes.field.setup_seconds) +
      sizes.coefficients *
          residue_of(problem_.sizes().denominator_bits > 0 ? 1 : 0);
  const double each =
      tuning::kPrimeSeconds * parts + parts * sizes.field.seconds +
      sizes.coordinates * residue_of(selection.group.with_denominators);
  const bool built =
      planners_.Find<WordPlanner>(absl::StrCat(TypicalPrime(), "+")) != nullptr;
  return Cost{.setup_seconds = sizes.shared_setup_seconds +
                               (built ? 0 : sizes.kept_primes * setup),
              .seconds = tuning::kReductionSeconds +
                         sizes.coordinates * 2 * tuning::kGmpCallSeconds +
                         sizes.primes * each +
                         (sizes.primes - sizes.kept_primes) * setup,
              .bytes = sizes.fixed_bytes + sizes.slab_bytes + sizes.field.bytes,
              .detail = absl::StrCat(sizes.primes,
                                     sizes.primes > 1 ? " primes" : " prime",
                                     ", field method ", sizes.field.detail)};
}

// One call of Evaluate.
class Images::Run {
 public:
  Run(const Images& images, const Selection& selection, const Sizes& sizes)
      : images_(images),
        problem_(images.problem_),
        selection_(selection),
        sizes_(sizes),
        layout_(LayoutOf(selection)) {
    for (size_t j = 0; j < problem_.polynomials(); ++j) {
      coefficients_.AppendAll(problem_.coefficients(j));
    }
    ForEachCoordinate(selection, layout_.size(), [&](size_t i) {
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
    spreads_ = threads * (sizes_.slab_bytes + sizes_.field.bytes) <= spare &&
               (sizes_.primes >= 8 * threads ||
                sizes_.field.seconds < 8 * threads * tuning::kChunkSeconds);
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
      const double seconds = static_cast<double>(primes) *
                             (sizes_.field.seconds + tuning::kImageSeconds);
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
