#include "ffmme/nusken_ziegler/substitution.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/status.h"
#include "absl/types/span.h"
#include "base/internal/batch.h"
#include "base/internal/context.h"
#include "base/internal/method.h"
#include "base/internal/planner.h"
#include "base/internal/status_macros.h"
#include "base/internal/system.h"
#include "base/point_set.h"
#include "base/polynomial.h"
#include "base/support.h"
#include "crt/word_modulus.h"
#include "ffmme/modular.h"
#include "ffmme/poly/steps/schedule.h"

namespace mme::ffmme_internal {

using base_internal::System;

Substitution::Substitution(Modular ring, const System<uint64_t>& system,
                           size_t x)
    : ring_(ring), system_(system), x_(x) {
  absl::flat_hash_map<uint64_t, size_t> places;
  std::vector<Polynomial<uint64_t>> rests;
  for (const auto& f : system) {
    // Until all terms are seen, an image holds an exponent and a number in the
    // order of first sight.
    std::vector<TermImage>& images = images_.emplace_back(f.terms());
    MonomialTrie trie(1);
    absl::flat_hash_map<size_t, size_t> seen;
    SupportBuilder builder(f.variables() - 1);
    std::vector<Power> rest;
    f.support().ForEachTerm([&](size_t term, Monomial monomial) {
      rest.clear();
      size_t node = 0;
      for (const auto [variable, exponent] : monomial) {
        if (variable == x) {
          images[term].exponent = exponent;
          continue;
        }
        rest.push_back({variable < x ? variable : variable - 1, exponent});
        node = trie.Times(node, rest.back());
      }
      const auto [entry, is_new] = seen.try_emplace(node, seen.size());
      if (is_new) builder.Add(rest);
      images[term].term = entry->second;
      places.try_emplace(images[term].exponent);
    });
    const SupportBuilder::Result sorted = *std::move(builder).Build();
    for (TermImage& image : images) image.term = sorted.term_of[image.term];
    rests.push_back(*Polynomial<uint64_t>::Create(
        sorted.support, std::vector<uint64_t>(sorted.support.terms())));
  }
  rest_ = *System<uint64_t>::Create(std::move(rests));

  for (const auto& entry : places) exponents_.push_back(entry.first);
  std::ranges::sort(exponents_);
  for (size_t i = 0; i < exponents_.size(); ++i) places[exponents_[i]] = i;
  for (std::vector<TermImage>& images : images_) {
    for (TermImage& image : images) image.exponent = places[image.exponent];
  }
}

System<uint64_t> Substitution::At(uint64_t value) const {
  const WordModulus ring(ring_.modulus);
  std::vector<uint64_t> powers;
  uint64_t power = 1;
  uint64_t reached = 0;
  for (const uint64_t exponent : exponents_) {
    power = ring.Multiply(ring.Power(value, exponent - reached), power);
    powers.push_back(power);
    reached = exponent;
  }
  std::vector<Polynomial<uint64_t>> rests;
  for (size_t j = 0; j < system_.size(); ++j) {
    const Support& support = (*rest_)[j].support();
    const absl::Span<const uint64_t> coefficients = system_[j].coefficients();
    std::vector<uint64_t> sums(support.terms());
    for (size_t term = 0; term < coefficients.size(); ++term) {
      const TermImage image = images_[j][term];
      sums[image.term] =
          ring.Add(sums[image.term],
                   ring.Multiply(powers[image.exponent], coefficients[term]));
    }
    rests.push_back(*Polynomial<uint64_t>::Create(support, std::move(sums)));
  }
  return rest_->With(std::move(rests));
}

absl::Status Substitution::Evaluate(
    const PointSet<uint64_t>& points, absl::Span<const size_t> group,
    absl::Span<const base_internal::Method<Modular>> methods,
    const base_internal::Context& context, absl::Span<uint64_t> values) const {
  std::vector<uint64_t> coordinates;
  coordinates.reserve(group.size() * (points.variables() - 1));
  for (const size_t point : group) {
    for (size_t v = 0; v < points.variables(); ++v) {
      if (v != x_) coordinates.push_back(points[point][v]);
    }
  }
  const base_internal::Batch<uint64_t> batch(*PointSet<uint64_t>::List(
      points.variables() - 1, group.size(), std::move(coordinates)));
  const size_t count = system_.size();
  std::vector<uint64_t> own(group.size() * count);
  MME_RETURN_IF_ERROR(
      base_internal::Planner<Modular>(ring_, At(points[group[0]][x_]), methods)
          .Evaluate(batch, context.Step("auto"), absl::MakeSpan(own)));
  for (size_t i = 0; i < group.size(); ++i) {
    std::copy_n(&own[i * count], count, &values[group[i] * count]);
  }
  return absl::OkStatus();
}

}  // namespace mme::ffmme_internal
