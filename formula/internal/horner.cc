#include "formula/internal/horner.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <tuple>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/internal/status_macros.h"
#include "base/support.h"
#include "formula/internal/derivative.h"
#include "formula/internal/graph.h"

namespace mme::formula_internal {
namespace {

// Terms that still share a variable this deep are summed as they are, which
// bounds the recursion and keeps the time linear.
constexpr int kMaxNesting = 48;

// With shared powers, a variable is as good as the most shared one if this
// share of its terms have it. The first such is taken, so that all branches
// leave the same variables, and share their monomials.
constexpr double kAsGoodShare = 0.75;

// The monomials in a band of variables are worth a table if there are at most
// this many for each term.
constexpr double kTableShare = 0.5;

// Cuts the variables into such bands, from the last. Returns each one's band.
std::vector<size_t> BandsOf(const Graph& graph) {
  std::vector<uint64_t> degrees(graph.variables);
  double terms = 0;
  for (const Support& support : graph.supports) {
    terms += static_cast<double>(support.terms());
    for (size_t v = 0; v < support.variables(); ++v) {
      degrees[v] = std::max(degrees[v], support.degrees()[v]);
    }
  }
  std::vector<size_t> bands(graph.variables);
  size_t band = 0;
  double monomials = 1;
  for (size_t v = graph.variables; v-- > 0;) {
    const double length = static_cast<double>(degrees[v]) + 1;
    monomials *= length;
    if (monomials > kTableShare * terms) {
      ++band;
      monomials = length;
    }
    bands[v] = band;
  }
  return bands;
}

class HornerScheme {
 public:
  HornerScheme(Scheme scheme, GraphBuilder& builder)
      : scheme_(scheme),
        builder_(builder),
        counts_(builder.graph().variables),
        bands_(scheme == Scheme::kPowers
                   ? BandsOf(builder.graph())
                   : std::vector<size_t>(builder.graph().variables)) {}

  absl::StatusOr<NodeId> Inline(NodeId polynomial) {
    const Support& support = builder_.graph().supports[polynomial];
    if (support.terms() == 0) return builder_.Integer(0);
    MME_RETURN_IF_ERROR(CheckNodes(4 * static_cast<double>(support.terms())));
    polynomial_ = polynomial;
    powers_.clear();
    std::vector<Rest> terms;
    terms.reserve(support.terms());
    support.ForEachTerm([&](size_t term, Monomial monomial) {
      terms.push_back({term, powers_.size(), monomial.size()});
      powers_.insert(powers_.end(), monomial.begin(), monomial.end());
    });
    MME_RETURN_IF_ERROR(CheckNodes(
        static_cast<double>(builder_.graph().nodes.size()) +
        3 * static_cast<double>(terms.size()) + 2.0 * powers_.size()));
    return Sum(absl::MakeSpan(terms), 0);
  }

 private:
  // What is left of a term, and the power to take out of it next.
  struct Rest {
    size_t term;
    size_t first;
    size_t size;
    size_t sharers = 0;  // Of that power's variable; 0 if there is no power.
    Power next = {0, 0};
  };

  absl::Span<Power> PowersOf(const Rest& rest) {
    return {powers_.data() + rest.first, rest.size};
  }

  // Chooses in each term the variable that most terms share.
  void ChoosePowers(absl::Span<Rest> terms, bool nest) {
    for (const Rest& rest : terms) {
      for (const Power& power : PowersOf(rest)) counts_[power.variable] = 0;
    }
    for (const Rest& rest : terms) {
      for (const Power& power : PowersOf(rest)) ++counts_[power.variable];
    }
    for (Rest& rest : terms) {
      const absl::Span<Power> powers = PowersOf(rest);
      auto best = std::ranges::max_element(
          powers, {}, [&](const Power& p) { return counts_[p.variable]; });
      rest.sharers = 0;
      rest.next = {0, 0};
      if (!nest || powers.empty() || counts_[best->variable] == 1) continue;
      if (scheme_ == Scheme::kPowers) {
        const double enough =
            kAsGoodShare * static_cast<double>(counts_[best->variable]);
        best = std::ranges::find_if(powers, [&](const Power& p) {
          return static_cast<double>(counts_[p.variable]) >= enough;
        });
      }
      rest.sharers = counts_[best->variable];
      rest.next = *best;
    }
  }

  void TakeOutNext(Rest& rest) {
    const absl::Span<Power> powers = PowersOf(rest);
    const auto next = std::ranges::find(powers, rest.next);
    std::rotate(next, next + 1, powers.end());
    --rest.size;
  }

  // kNoNode stands for an empty product.
  NodeId Product(NodeId a, NodeId b) {
    return b == kNoNode ? a : builder_.Multiply(a, b);
  }

  // Its monomial is the product of one for each band.
  NodeId Term(const Rest& rest) {
    const absl::Span<const Power> powers = PowersOf(rest);
    NodeId monomial = kNoNode;
    NodeId in_band = kNoNode;
    for (size_t i = powers.size(); i-- > 0;) {
      in_band = Product(NodeOf(powers[i]), in_band);
      if (i == 0 ||
          bands_[powers[i - 1].variable] != bands_[powers[i].variable]) {
        monomial = Product(std::exchange(in_band, kNoNode), monomial);
      }
    }
    return Product(builder_.Make({Op::kCoefficient, polynomial_, rest.term}),
                   monomial);
  }

  NodeId NodeOf(Power power) {
    return builder_.Power(builder_.Variable(power.variable), power.exponent);
  }

  NodeId Sum(absl::Span<Rest> terms, int depth) {
    if (terms.size() == 1) return Term(terms[0]);
    ChoosePowers(terms, /*nest=*/depth < kMaxNesting);
    std::ranges::sort(terms, {}, [](const Rest& rest) {
      return std::tuple(rest.sharers, rest.next.variable, ~rest.next.exponent,
                        rest.term);
    });
    NodeId sum = kNoNode;
    while (!terms.empty() && terms[0].sharers == 0) {
      sum = builder_.Add(sum, Term(terms[0]));
      terms.remove_prefix(1);
    }
    // The multiples of one variable at a time, by falling exponent.
    NodeId nested = kNoNode;
    while (!terms.empty()) {
      const Power power = terms[0].next;
      const auto end = std::ranges::find_if(
          terms, [&](const Rest& rest) { return rest.next != power; });
      const absl::Span<Rest> multiples = terms.first(end - terms.begin());
      terms.remove_prefix(multiples.size());
      if (scheme_ == Scheme::kPowers && multiples.size() == 1) {
        sum = builder_.Add(sum, Term(multiples[0]));
        continue;
      }
      for (Rest& rest : multiples) TakeOutNext(rest);
      const NodeId cofactor = Sum(multiples, depth + 1);
      const bool goes_on = scheme_ == Scheme::kNested && !terms.empty() &&
                           terms[0].next.variable == power.variable;
      const uint64_t lower = goes_on ? terms[0].next.exponent : 0;
      nested =
          builder_.Multiply(builder_.Add(nested, cofactor),
                            NodeOf({power.variable, power.exponent - lower}));
      if (!goes_on) sum = builder_.Add(sum, std::exchange(nested, kNoNode));
    }
    return sum;
  }

  Scheme scheme_;
  GraphBuilder& builder_;
  std::vector<size_t> counts_;  // By variable.
  std::vector<size_t> bands_;   // Likewise.
  std::vector<Power> powers_;
  NodeId polynomial_ = 0;
};

}  // namespace

absl::StatusOr<Graph> InlineTerms(const Graph& graph, Scheme scheme) {
  GraphBuilder builder(graph);
  HornerScheme horner(scheme, builder);
  Differentiator differentiator(builder);
  absl::flat_hash_map<NodeId, Differentiator::Partials> gradients;
  const auto copy = [&](Node node) -> absl::StatusOr<NodeId> {
    if (node.op == Op::kTerms) return horner.Inline(node.right);
    const auto [gradient, is_new] = gradients.try_emplace(node.left);
    if (is_new) {
      gradient->second = differentiator.Reverse(node.left);
      MME_RETURN_IF_ERROR(CheckNodes(builder.graph().nodes.size()));
    }
    const auto partial = gradient->second.find(node.right);
    return partial == gradient->second.end() ? builder.Integer(0)
                                             : partial->second;
  };
  absl::Status status;
  std::vector<NodeId> outputs = CopyNeeded(graph, [&](NodeId, Node node) {
    if (!status.ok()) return NodeId{0};
    if (node.op != Op::kTerms && node.op != Op::kPartial) {
      return builder.Make(node);
    }
    const absl::StatusOr<NodeId> made = copy(node);
    status = made.status();
    return made.value_or(0);
  });
  MME_RETURN_IF_ERROR(status);
  return std::move(builder).Build(std::move(outputs));
}

// The terms are taken to be spread evenly over the box of the degrees. Each
// variable then costs a product for every distinct beginning of a monomial that
// ends in it, and its powers. With shared powers that stops where the terms
// have parted, and the other variables cost a product a band, and the tables.
double GuessProducts(const Support& support, Scheme scheme) {
  const auto terms = static_cast<double>(support.terms());
  const auto degrees = support.degrees();
  const double used = std::ranges::count_if(degrees, [](auto d) { return d; });
  // The share of the variables that a monomial has.
  const double share =
      std::min(1.0, static_cast<double>(support.total_degree()) / used);
  double products = 0;
  double beginnings = 1;
  double last_level = 0;
  double table = 1;
  for (const uint64_t exponent : degrees) {
    if (exponent == 0) continue;
    const auto degree = static_cast<double>(exponent);
    const double present = std::min(share, degree / (degree + 1));
    beginnings *= degree + 1;
    if (scheme == Scheme::kNested || beginnings <= terms) {
      last_level = std::min(terms, beginnings) * present;
      products += last_level;
    } else if (table > 1 && table * (degree + 1) > kTableShare * terms) {
      products += terms * present;
      table = degree + 1;
    } else {
      last_level = 0;
      products += table > 1 ? table * degree * present : 0;
      table *= degree + 1;
    }
    if (scheme == Scheme::kPowers || !support.is_dense()) {
      products += std::min(degree - 1, terms * std::log2(degree));
    }
  }
  // With shared powers, a last variable's cofactors are constants.
  return scheme == Scheme::kPowers ? products - last_level : products;
}

}  // namespace mme::formula_internal
