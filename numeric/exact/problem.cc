#include "numeric/exact/problem.h"

#include <gmp.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <mutex>
#include <numeric>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "base/internal/context.h"
#include "base/internal/messages.h"
#include "base/internal/status_macros.h"
#include "base/internal/system.h"
#include "base/number.h"
#include "base/polynomial.h"
#include "base/support.h"
#include "numeric/exact/cleared_point.h"
#include "numeric/exact/numbers.h"

namespace mme::numeric_internal {
namespace {

using base_internal::Context;

// Points get a group of their own if the next group's values are this much
// longer, and if that saves the work of so many points.
constexpr double kLeastGroupRatio = 1.25;
constexpr double kGroupSetupPoints = 100;
// Checking values against a promise costs as much as so many more bits.
constexpr double kPromiseCheckBits = 512;

// Short multiples grow in place, and long ones are merged as a balanced tree.
Integer CommonDenominator(const Numbers& numbers) {
  constexpr size_t kShortWords = 32;
  std::vector<Integer> multiples = {1};
  for (size_t i = 0; numbers.fractions() && i < numbers.size(); ++i) {
    for (size_t part = 0; part < numbers.parts(); ++part) {
      const mpz_srcptr q = numbers.denominator(i, part);
      const mpz_ptr last = Gmp(multiples.back());
      if (IsOne(q) || mpz_divisible_p(last, q) != 0) continue;
      mpz_lcm(last, last, q);
      if (mpz_size(last) > kShortWords) multiples.emplace_back(1);
    }
  }
  for (size_t step = 1; step < multiples.size(); step *= 2) {
    for (size_t i = 0; i + step < multiples.size(); i += 2 * step) {
      multiples[i] = lcm(multiples[i], multiples[i + step]);
      Integer().swap(multiples[i + step]);
    }
  }
  return std::move(multiples[0]);
}

// Classes of lengths, eight to a doubling. All promised points share the last.
constexpr size_t kPromisedClass = 8 * 200;

size_t ClassOf(double bits) {
  const auto pattern = std::bit_cast<uint64_t>(std::max(bits, 32.0));
  return std::min<size_t>((pattern - std::bit_cast<uint64_t>(32.0)) >> 49,
                          kPromisedClass - 1);
}

// Maps each class to its group, from the longest down. A class starts a group
// if the work that this saves is more than a group's own.
std::vector<size_t> GroupClasses(const std::vector<size_t>& counts,
                                 size_t& groups) {
  std::vector<size_t> group_of(counts.size());
  size_t top = 0;
  for (size_t c = counts.size(); c-- > 0;) {
    if (counts[c] == 0) continue;
    const double ratio = std::exp2(static_cast<double>(top - c) / 8);
    if (groups == 0 || top == kPromisedClass ||
        (ratio > kLeastGroupRatio &&
         static_cast<double>(counts[c]) * (ratio - 1) > kGroupSetupPoints)) {
      ++groups;
      top = c;
    }
    group_of[c] = groups - 1;
  }
  return group_of;
}

void Absorb(SizeGroup& group, const SizeGroup& part, double weight) {
  group.bits = std::max(group.bits, part.bits);
  group.promised |= part.promised;
  group.mean_bits += weight * part.mean_bits;
  group.coordinate_bits += weight * part.coordinate_bits;
  group.with_denominators += weight * part.with_denominators;
}

absl::Status TakeSurvey(const ExactProblem& problem, const ExactPoints& points,
                        const Context& context, Survey& survey) {
  const size_t count = points.layout.size();
  MME_RETURN_IF_ERROR(context.CheckMemory(
      static_cast<double>(count) * sizeof(Integer), "the values"));
  const double coefficient_bits = problem.sizes().bits;
  const double worth_a_promise =
      2 * problem.PromisedModulusBits() + kPromiseCheckBits;
  ClearedPoint cleared(problem.shape(), points);
  std::vector<uint16_t> classes(count);
  std::vector<size_t> counts;
  std::vector<SizeGroup> sums;  // By class, with sums in place of the means.
  for (size_t i = 0; i < count; ++i) {
    if (i % 4096 == 4095) MME_RETURN_IF_ERROR(context.Poll());
    cleared.Set(i);
    const double bits = coefficient_bits + cleared.bits();
    const bool promised = problem.output_bits() > 0 && bits > worth_a_promise;
    const size_t c = promised ? kPromisedClass : ClassOf(bits);
    if (c >= counts.size()) {
      counts.resize(c + 1);
      sums.resize(c + 1);
    }
    classes[i] = static_cast<uint16_t>(c);
    ++counts[c];
    Absorb(sums[c],
           {{},
            bits,
            promised,
            bits,
            cleared.coordinate_bits(),
            cleared.has_denominators() ? 1.0 : 0.0},
           1);
    if (bits > survey.bits) {
      survey.bits = bits;
      survey.largest = i;
    }
  }
  size_t groups = 0;
  const std::vector<size_t> group_of = GroupClasses(counts, groups);
  survey.groups.resize(groups);
  for (size_t i = 0; i < count; ++i) {
    survey.groups[group_of[classes[i]]].points.push_back(i);
  }
  for (size_t c = 0; c < counts.size(); ++c) {
    if (counts[c] == 0) continue;
    SizeGroup& group = survey.groups[group_of[c]];
    Absorb(group, sums[c], 1 / static_cast<double>(group.points.size()));
  }
  return absl::OkStatus();
}

}  // namespace

const SizeGroup& WholeBatch(const Survey& survey) {
  if (survey.groups.size() == 1) return survey.groups[0];
  return **survey.memo.Get<SizeGroup>("", [&] {
    SizeGroup whole;
    size_t count = 0;
    for (const SizeGroup& group : survey.groups) count += group.points.size();
    for (const SizeGroup& group : survey.groups) {
      Absorb(whole, group,
             static_cast<double>(group.points.size()) /
                 static_cast<double>(count));
    }
    whole.points.resize(count);
    std::iota(whole.points.begin(), whole.points.end(), 0);
    return whole;
  });
}

absl::Status CheckLength(const Survey& survey, double limit) {
  return CheckLength(survey.largest, survey.bits, limit);
}

absl::Status CheckLength(size_t point, double bits, double limit) {
  if (bits <= limit) return absl::OkStatus();
  return AtPoint(point, absl::ResourceExhaustedError(absl::StrCat(
                            "the exact value is too large: it may have ", bits,
                            " bits, and the limit is 2^", std::log2(limit),
                            "; use --mod, --bits or --digits")));
}

double DigitBytes(const Numbers& type, double bits) {
  constexpr double kAllocationBytes = 32;
  return static_cast<double>(type.parts() * (type.fractions() ? 2 : 1)) *
         (bits / 8 + kAllocationBytes);
}

double ExactProblem::PromisedModulusBits() const {
  return static_cast<double>(output_bits_) * (fractions() ? 2 : 1) + 1;
}

const base_internal::System<uint64_t>& ExactProblem::Ones() const {
  return **memo_.Get<base_internal::System<uint64_t>>("", [&] {
    std::vector<Polynomial<uint64_t>> ones;
    for (const Support& support : shape_->supports()) {
      ones.push_back(*Polynomial<uint64_t>::Create(
          support, std::vector<uint64_t>(support.terms(), 1)));
    }
    return Image(std::move(ones));
  });
}

const CoefficientSizes& ExactProblem::sizes() const {
  std::call_once(measured_, [&] {
    CoefficientSizes sizes;
    size_t words = 0;
    for (const Numbers& numbers : coefficients_) {
      int64_t largest = 0;  // Each part is below 2^(largest + 1).
      for (size_t i = 0; i < numbers.size(); ++i) {
        for (size_t part = 0; part < numbers.parts(); ++part) {
          const mpz_srcptr n = numbers.numerator(i, part);
          const mpz_srcptr q = numbers.denominator(i, part);
          largest = std::max(largest, BitLength(n) - BitLength(q));
          words += mpz_size(n) + mpz_size(q) - 1;
        }
      }
      const auto cleared = static_cast<double>(BitLength(
          sizes.denominators.emplace_back(CommonDenominator(numbers))));
      const auto sum = static_cast<double>(
          largest + 1 + std::bit_width(numbers.size() * numbers.parts()));
      sizes.denominator_bits = std::max(sizes.denominator_bits, cleared - 1);
      sizes.bits = std::max(sizes.bits, cleared + sum);
    }
    sizes.words = static_cast<double>(words);
    sizes_ = std::move(sizes);
  });
  return sizes_;
}

absl::StatusOr<std::shared_ptr<const Survey>> ExactProblem::SurveyOf(
    const ExactPoints& points, const Context& context) const {
  return surveys_.GetShared<Survey>(
      points.Key(), [&]() -> absl::StatusOr<std::shared_ptr<Survey>> {
        auto survey = std::make_shared<Survey>();
        survey->owner = points.owner;
        MME_RETURN_IF_ERROR(TakeSurvey(*this, points, context, *survey));
        return survey;
      });
}

}  // namespace mme::numeric_internal
