// Baby steps and giant steps for polynomials in any number of variables.
//
// Each monomial is a giant times a baby, so the coefficients form a matrix with
// a row per giant and a column per baby. The babies are computed with one
// product each, the matrix takes them to a sum per giant, and Horner's rule
// gathers those with one product each.

#ifndef MME_FFMME_POLY_STEPS_SCHEDULE_H_
#define MME_FFMME_POLY_STEPS_SCHEDULE_H_

#include <cstddef>
#include <cstdint>
#include <tuple>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "base/internal/system.h"
#include "base/support.h"
#include "ffmme/poly/steps/matrix_kernels.h"

namespace mme::ffmme_internal {

// Placing a monomial among the baby steps and giant steps.
inline constexpr double kScheduleTermSeconds = 25e-9;

// Node = from * multipliers[multiplier].
struct ChainStep {
  size_t node;
  size_t from;
  size_t multiplier;
};

// Reaches each node from a root, with few different multipliers. A step starts
// at a root or at the node of an earlier step.
struct MonomialChain {
  size_t nodes = 0;
  std::vector<Power> multipliers;
  std::vector<ChainStep> steps;
};

// Numbers monomials and their prefixes as they come, after the roots.
class MonomialTrie {
 public:
  explicit MonomialTrie(size_t roots) : size_(roots) {}

  size_t size() const { return size_; }

  // The node times a power of a later variable, whose exponent may be 0.
  size_t Times(size_t node, Power power) {
    if (power.exponent == 0) return node;
    const auto [child, is_new] =
        children_.try_emplace({node, power.variable, power.exponent}, size_);
    size_ += is_new ? 1 : 0;
    return child->second;
  }

  MonomialChain ToChain() const;

 private:
  using Edge = std::tuple<size_t, size_t, uint64_t>;

  size_t size_;
  absl::flat_hash_map<Edge, size_t> children_;
};

// The exponent of `variable` modulo `length`, a power of two, is no part of the
// monomials: it goes into the matrix's entries, which become polynomials.
struct EntryPart {
  size_t variable = 0;
  uint64_t length = 1;

  uint64_t Of(Power power) const {
    return power.variable == variable ? power.exponent & (length - 1) : 0;
  }

  uint64_t Of(Monomial monomial) const {
    uint64_t exponent = 0;
    for (const Power power : monomial) exponent += Of(power);
    return exponent;
  }
};

// Babies have the exponent of `variable` modulo `radix`, and all later ones.
struct StepSplit {
  // The split for which babies + giant_cost * giants is least. Takes time
  // linear in the variables.
  static StepSplit For(const base_internal::Shape& shape, EntryPart part,
                       double giant_cost);

  EntryPart part;
  size_t variable = 0;
  uint64_t radix = 1;

  // Exact for dense supports but for rounding, and otherwise estimates.
  double babies = 1;
  double giants = 1;
  double cells = 1;  // Of the matrix, with the padding of its tiles.
  double multipliers = 0;
};

struct StepSchedule {
  // Takes time linear in the terms, and about kBytesPerTerm for each.
  static StepSchedule For(const base_internal::Shape& shape,
                          const StepSplit& split);
  static constexpr double kBytesPerTerm = 16;
  static double Seconds(const base_internal::Shape& shape,
                        const StepSplit& split);

  MatrixPattern pattern() const {
    return {giants.nodes, babies.nodes, tile_starts.data(), columns.data()};
  }

  // The cells in all tiles, and at least two vectors of them.
  size_t cells() const;

  MonomialChain babies;  // The root is 1.
  MonomialChain giants;  // Root j is polynomial j.
  std::vector<size_t> tile_starts;
  std::vector<size_t> columns;
  // The cell of each term, polynomial after polynomial.
  std::vector<size_t> cell_of;
};

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_POLY_STEPS_SCHEDULE_H_
