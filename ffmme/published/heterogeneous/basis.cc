#include "ffmme/published/heterogeneous/basis.h"

#include <algorithm>
#include <atomic>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <optional>
#include <random>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/internal/status_macros.h"
#include "base/number.h"
#include "ffmme/rings/irreducible.h"
#include "ffmme/rings/radix.h"

namespace mme::ffmme_internal::plane {
namespace {

using base_internal::Context;

// The first linear dependencies among the monomials' values, by Koetter's
// interpolation. For each j it keeps the least monic polynomial whose leading
// monomial has y^j, among those that vanish on the points so far.
class Interpolation {
 public:
  // Polynomials are given up once their k-degree reaches `levels`. They could
  // only have changed higher ones.
  Interpolation(const Field& field, size_t weight, size_t levels)
      : field_(field), weight_(weight), levels_(levels) {
    for (size_t b = 0; b * weight < levels; ++b) {
      starts_.push_back(starts_.back() + levels - b * weight);
    }
    for (size_t b = 0; b + 1 < starts_.size(); ++b) {
      candidates_.push_back({b * weight, b, Elements(size() * field.words())});
      candidates_.back().terms[starts_[b] * field.words()] = 1;
    }
  }

  void AddPoint(const uint64_t* point) {
    const Elements monomials = MonomialsAt(point);
    Candidate* pivot = nullptr;
    Elements scale;  // Minus the inverse of the pivot's value.
    for (Candidate& g : candidates_) {
      const Elements value =
          field_.Dot(g.terms.data(), monomials.data(), size());
      if (field_.IsZero(value.data())) continue;
      if (pivot == nullptr) {
        pivot = &g;
        scale = field_.Negated(field_.Inverse(value.data()).data());
      } else {
        field_.AddMultiple(g.terms.data(),
                           field_.Product(value.data(), scale.data()).data(),
                           pivot->terms.data(), size());
      }
    }
    if (pivot == nullptr) return;
    if (++pivot->level < levels_) MultiplyByRoot(*pivot, point);
    std::erase_if(candidates_,
                  [&](const Candidate& g) { return g.level == levels_; });
    std::ranges::sort(candidates_, {}, [](const Candidate& g) {
      return std::pair(g.level, g.leading_y);
    });
  }

  // The least; or if `axial` the one led by y^d, where d is the least degree.
  std::optional<Weighted> Result(bool axial) const {
    const size_t level = candidates_.front().level;
    for (const Candidate& g : candidates_) {
      if (g.level > level || (axial && g.leading_y < level)) continue;
      Weighted result(field_, weight_, level + 1);
      for (size_t b = 0; b * weight_ <= level; ++b) {
        for (size_t a = 0; a + b * weight_ <= level; ++a) {
          std::copy_n(&g.terms[(starts_[b] + a) * field_.words()],
                      field_.words(), result.at(a + b * weight_, b));
        }
      }
      return result;
    }
    return std::nullopt;
  }

 private:
  struct Candidate {
    size_t level;
    size_t leading_y;
    Elements terms;  // That of x^a y^b is number starts_[b] + a.
  };

  size_t size() const { return starts_.back(); }

  Elements MonomialsAt(const uint64_t* point) const {
    const size_t words = field_.words();
    Elements values(size() * words);
    values[0] = 1;
    Elements power(point, point + words);  // x^done.
    for (size_t done = 1; done < levels_; done *= 2) {
      field_.AddMultiple(&values[done * words], power.data(), values.data(),
                         std::min(done, levels_ - done));
      power = field_.Product(power.data(), power.data());
    }
    for (size_t b = 1; b + 1 < starts_.size(); ++b) {
      field_.AddMultiple(&values[starts_[b] * words], point + words,
                         &values[starts_[b - 1] * words],
                         starts_[b + 1] - starts_[b]);
    }
    return values;
  }

  // Multiplies by x - x_0. The last term of each row is zero, so rows may be
  // shifted as one.
  void MultiplyByRoot(Candidate& g, const uint64_t* point) const {
    Elements product(g.terms.size());
    std::copy_n(g.terms.data(), product.size() - field_.words(),
                product.data() + field_.words());
    field_.AddMultiple(product.data(), field_.Negated(point).data(),
                       g.terms.data(), size());
    g.terms = std::move(product);
  }

  const Field& field_;
  size_t weight_;
  size_t levels_;
  std::vector<size_t> starts_ = {0};
  std::vector<Candidate> candidates_;  // In rising order.
};

// The nodes with two points or more, the smallest first.
std::vector<Node> InnerNodes(Node root) {
  std::vector<Node> nodes = {root};
  for (size_t i = 0; i < nodes.size(); ++i) {
    if (nodes[i].size() < 2) continue;
    nodes.insert(nodes.end(), {nodes[i].Half(0), nodes[i].Half(1)});
  }
  std::erase_if(nodes, [](const Node& node) { return node.size() < 2; });
  std::ranges::reverse(nodes);
  return nodes;
}

// Fills in the bases. False if the points are not in recursive general
// position.
absl::StatusOr<bool> FillBases(RecursiveBasis& tree, const Context& context) {
  const std::vector<Node> nodes = InnerNodes(tree.root());
  const size_t point_words = 2 * tree.field.words();
  tree.bases.assign(std::bit_ceil(tree.root().size()), {});
  std::vector<std::pair<Node, size_t>> axial;
  std::vector<std::pair<Node, size_t>> others;
  for (const Node& node : nodes) {
    const size_t l = std::bit_width(node.size());
    tree.bases[node.index].assign(l + 1, Weighted(tree.field, 1, 0));
    for (size_t i = 0; i <= l; ++i) {
      (i == 0 ? axial : others).emplace_back(node, i);
    }
  }
  std::atomic<bool> general = true;
  for (const auto* tasks : {&axial, &others}) {
    MME_RETURN_IF_ERROR(context.ParallelFor(
        tasks->size(), 1, [&](size_t task, size_t /*end*/) -> absl::Status {
          if (!general) return absl::OkStatus();
          const auto& [node, i] = (*tasks)[task];
          auto element = BasisElement(tree.field,
                                      {&tree.points[node.begin * point_words],
                                       node.size() * point_words},
                                      i, context);
          if (!element.ok()) return element.status();
          if (element->has_value()) {
            tree.bases[node.index][i] = std::move(**element);
          } else {
            general = false;
          }
          return absl::OkStatus();
        }));
  }
  return general.load();
}

// Equation (3), for points whose elements take `words` words.
Elements ShearedPoints(const Field& field, const Elements& lambda,
                       const Elements& points, size_t words) {
  Elements sheared(points.size() / words * field.words());
  for (size_t i = 0; i * words < points.size(); ++i) {
    std::copy_n(&points[i * words], words, &sheared[i * field.words()]);
  }
  const Elements negated = field.Negated(lambda.data());
  for (size_t i = 0; i < sheared.size(); i += 2 * field.words()) {
    field.AddMultiple(&sheared[i], negated.data(), &sheared[i + field.words()],
                      1);
  }
  return sheared;
}

}  // namespace

absl::StatusOr<std::optional<Weighted>> BasisElement(
    const Field& field, absl::Span<const uint64_t> points, size_t i,
    const Context& context) {
  const size_t n = points.size() / (2 * field.words());
  // Inequality (5); and a polynomial in x of degree n vanishes on the points.
  const auto bound = static_cast<size_t>(
      std::sqrt(std::ldexp(static_cast<double>(n), static_cast<int>(i) + 1)));
  Interpolation interpolation(field, size_t{1} << i, std::min(bound, n) + 1);
  for (size_t j = 0; j < n; ++j) {
    MME_RETURN_IF_ERROR(context.Poll());
    interpolation.AddPoint(&points[2 * j * field.words()]);
  }
  return interpolation.Result(/*axial=*/i == 0);
}

// A node of s points rules out at most sqrt(2 s) values of lambda (section 3),
// and all nodes together fewer than 5 n.
size_t ExtensionDegree(uint64_t p, size_t degree, size_t n) {
  size_t e = 1;
  while (std::gcd(e, degree) > 1 ||
         std::pow(p, e * degree) < 8 * static_cast<double>(n)) {
    ++e;
  }
  return e;
}

absl::StatusOr<RecursiveBasis> BuildRecursiveBasis(uint64_t p,
                                                   absl::Span<const uint64_t> v,
                                                   const Elements& points,
                                                   const Context& context) {
  const size_t words = v.size() - 1;
  RecursiveBasis tree = {Field(p, v, {0, 1}), Elements(words), points, {}};
  MME_ASSIGN_OR_RETURN(bool general, FillBases(tree, context));
  if (general) return tree;

  const std::vector<uint64_t> w = AsWords(
      FirstIrreducible(p, ExtensionDegree(p, words, tree.root().size())));
  tree.field = Field(p, v, w);
  tree.lambda.resize(tree.field.words());
  std::mt19937_64 random(/*seed=*/1);
  while (!general) {
    for (uint64_t& word : tree.lambda) word = random() % p;
    tree.points = ShearedPoints(tree.field, tree.lambda, points, words);
    MME_ASSIGN_OR_RETURN(general, FillBases(tree, context));
  }
  return tree;
}

}  // namespace mme::ffmme_internal::plane
