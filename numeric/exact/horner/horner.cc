#include "numeric/exact/horner/horner.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "base/internal/context.h"
#include "base/internal/horner.h"
#include "base/internal/status_macros.h"
#include "base/internal/system.h"
#include "base/number.h"
#include "base/plan.h"
#include "base/support.h"
#include "numeric/exact/cleared_point.h"
#include "numeric/exact/costs.h"
#include "numeric/exact/horner/arithmetic.h"
#include "numeric/exact/numbers.h"
#include "numeric/exact/problem.h"

namespace mme::numeric_internal {
namespace {

using base_internal::Context;
using base_internal::Shape;
using Coefficients = std::vector<HornerCoefficients>;

// The time of a value, beside its terms.
constexpr double kExactHornerPointSeconds = 100e-9;

// A chain is a sum in Horner's rule for one variable, and a step is one of its
// products. These are totals over the chains of one variable.
struct ChainCounts {
  double chains = 0;
  double steps = 0;
  double exponents = 0;
  double inner_degrees = 0;  // Over the steps: that of the last summand.
};

// An arithmetic that only counts.
struct ChainCounter {
  struct Element {
    double degree = 0;
    double inner_degree = 0;
    size_t variable = HornerArithmetic::kNone;
  };

  static void SetZero(Element& sum) { sum = {}; }
  static void AddCoefficient(Element& sum, size_t /*term*/) {
    sum.inner_degree = 0;
  }
  static void Add(Element& sum, const Element& other) {
    sum.inner_degree =
        other.variable < sum.variable ? sum.degree : other.degree;
    sum.variable = std::min(sum.variable, other.variable);
    sum.degree = std::max(sum.degree, other.degree);
  }
  void MultiplyByPower(Element& sum, size_t variable, uint64_t exponent) {
    ChainCounts& count = counts[variable];
    if (sum.variable != variable) {
      count.chains += 1;
      sum.inner_degree = sum.degree;
      sum.variable = variable;
    }
    count.steps += 1;
    count.exponents += static_cast<double>(exponent);
    count.inner_degrees += sum.inner_degree;
    sum.degree += static_cast<double>(exponent);
  }

  std::vector<ChainCounts> counts;
};

std::vector<ChainCounts> CountChains(const Shape& shape) {
  ChainCounter counter{std::vector<ChainCounts>(shape.variables())};
  for (const Support& support : shape.supports()) {
    if (!support.is_dense()) {
      base_internal::Horner<ChainCounter>().Evaluate(support, counter);
      continue;
    }
    double chains = support.terms() > 0 ? 1 : 0;
    auto inner_degree = static_cast<double>(support.total_degree());
    for (size_t v = 0; v < shape.variables(); ++v) {
      const auto degree = static_cast<double>(support.degrees()[v]);
      inner_degree -= degree;
      ChainCounts& count = counter.counts[v];
      count.chains += degree > 0 ? chains : 0;
      count.steps += chains * degree;
      count.exponents += chains * degree;
      count.inner_degrees += chains * degree * inner_degree;
      chains *= degree + 1;
    }
  }
  return counter.counts;
}

// The words of the cleared coefficients, and whether those are too many.
double ClearedWords(const ExactProblem& problem) {
  return problem.sizes().words +
         static_cast<double>(problem.shape().terms() * problem.parts()) *
             problem.sizes().denominator_bits / 64;
}
bool KeepsFractions(const ExactProblem& problem) {
  return ClearedWords(problem) > 8 * problem.sizes().words + 0x1p18;
}

Coefficients PrepareCoefficients(const ExactProblem& problem) {
  Coefficients all;
  for (size_t j = 0; j < problem.polynomials(); ++j) {
    const Numbers& given = problem.coefficients(j);
    const Integer& denominator = problem.sizes().denominators[j];
    all.push_back({given, denominator, {}, KeepsFractions(problem)});
    if (denominator == 1 || all.back().fractions) continue;
    all.back().cleared.resize(given.size());
    for (size_t term = 0; term < given.size(); ++term) {
      given.Clear(term, Gmp(denominator), all.back().cleared[term]);
    }
  }
  return all;
}

// The products and sums of a variable's chains, where a unit of degree adds
// `height` bits. Each level of merges halves the partials.
double ChainSeconds(const ChainCounts& count, double coefficient_bits,
                    double height) {
  if (count.steps == 0) return 0;
  const double summand =
      coefficient_bits + height * count.inner_degrees / count.steps;
  const double gap = count.exponents / count.steps;
  const double step = height * gap;
  double steps = count.steps / count.chains;
  const double plain =
      std::clamp(kExactHornerPlainBits / (step + 1), 1.0, steps + 1);
  const auto merge = [&](double bits, double factor_bits) {
    return ProductSeconds(bits, factor_bits) + ProductSeconds(bits, 0);
  };
  const double merges = (steps + 1) / plain - 1;
  double seconds = (steps - merges) * merge(summand + step * plain / 2, step);
  double powers = std::log2(gap) * kGmpCallSeconds +
                  (gap > 1 ? ProductSeconds(step / 2, step / 2) : 0);
  double span = step * plain;
  for (steps = merges; steps > 0.01; span *= 2) {
    const double level = std::min(steps, (steps + 1) / 2);
    seconds += level * merge(summand + span - step, span);
    // Without gaps, one squaring serves a whole level.
    powers += (gap > 1 ? level : 1) * ProductSeconds(span / 2, span / 2);
    steps -= level;
  }
  return count.chains * seconds +
         powers * std::min(count.chains, std::max(1.0, gap));
}

double SecondsPerPoint(const ExactProblem& problem, const SizeGroup& group) {
  const Shape& shape = problem.shape();
  const CoefficientSizes& sizes = problem.sizes();
  const auto counts = *shape.memo().Get<std::vector<ChainCounts>>(
      "", [&] { return CountChains(shape); });
  const auto terms = static_cast<double>(shape.terms());
  const auto parts = static_cast<double>(problem.parts());
  const bool fractions = KeepsFractions(problem);
  const double coefficient_bits =
      64 * (fractions ? sizes.words : ClearedWords(problem)) /
      std::max(terms * parts, 1.0);
  const double height =
      std::max(0.0, group.mean_bits - sizes.bits) /
      std::max(1.0, static_cast<double>(shape.total_degree()));
  double seconds = terms * kGmpCallSeconds * (fractions ? 20 : 0.5);
  const bool dense = std::ranges::all_of(shape.supports(), &Support::is_dense);
  for (const ChainCounts& count : *counts) {
    seconds += ChainSeconds(count, coefficient_bits, height) +
               (3 + (dense ? 0 : count.steps)) * kGmpCallSeconds;
  }
  seconds *= (1 + group.with_denominators) * (parts == 1 ? 1 : 3);
  const double radical_bits =
      sizes.denominator_bits + group.with_denominators * group.coordinate_bits;
  const double division =
      radical_bits > 0 ? LowestTermsSeconds(group.mean_bits, radical_bits) : 0;
  return seconds + static_cast<double>(problem.polynomials()) *
                       (kExactHornerPointSeconds +
                        parts * division * (fractions ? 4 : 1));
}

}  // namespace

Cost HornerCost(const ExactProblem& problem, const SizeGroup& group,
                const Context& context) {
  const auto count = static_cast<double>(group.points.size());
  const auto terms = static_cast<double>(problem.shape().terms());
  const bool clears =
      problem.sizes().denominator_bits > 0 && !KeepsFractions(problem);
  const bool cleared = problem.memo().Find<Coefficients>("") != nullptr;
  const Numbers& type = problem.coefficients(0);
  // A thread holds kept powers, partial sums and GMP's room for one product.
  constexpr double kWorkingValues = 24;
  const double threads = std::min<double>(context.threads(), count);
  return {.setup_seconds = clears && !cleared ? 8 * kGmpCallSeconds * terms : 0,
          .seconds = count * SecondsPerPoint(problem, group),
          .bytes = threads * kWorkingValues * DigitBytes(type, group.bits) +
                   (clears ? 8 * ClearedWords(problem) + 64 * terms : 0),
          .detail = absl::StrCat("up to ", std::ceil(group.bits), " bits")};
}

absl::Status EvaluateByHorner(const ExactProblem& problem,
                              const ExactPoints& points, const SizeGroup& group,
                              const Context& context, Results values) {
  MME_ASSIGN_OR_RETURN(const auto coefficients,
                       problem.memo().Get<Coefficients>(
                           "", [&] { return PrepareCoefficients(problem); }));
  const Shape& shape = problem.shape();
  const size_t count = group.points.size();
  const size_t grain =
      count > 1 ? base_internal::GrainFor(SecondsPerPoint(problem, group)) : 1;
  return context.ParallelFor(count, grain, [&](size_t begin, size_t end) {
    ClearedPoint cleared(shape, points);
    HornerArithmetic arithmetic(shape.variables(), context);
    base_internal::Horner<HornerArithmetic> horner;
    for (size_t k = begin; k < end; ++k) {
      cleared.Set(group.points[k]);
      arithmetic.SetPoint(cleared);
      for (size_t j = 0; j < problem.polynomials(); ++j) {
        arithmetic.SetPolynomial((*coefficients)[j]);
        MME_RETURN_IF_ERROR(arithmetic.Finish(
            horner.Evaluate(shape.supports()[j], arithmetic), values,
            group.points[k] * problem.polynomials() + j));
      }
    }
    return absl::OkStatus();
  });
}

}  // namespace mme::numeric_internal
