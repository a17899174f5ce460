#include "kernels/bilinear/split.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "base/internal/system.h"
#include "base/support.h"
#include "kernels/bilinear/exponent_bits.h"
#include "kernels/bilinear/layout.h"

namespace mme::kernels_internal {
namespace {

using base_internal::Shape;

// Estimates how many distinct hashes it has seen from the bits left clear:
// Whang, Vander-Zanden and Taylor, "A Linear-Time Probabilistic Counting
// Algorithm for Database Applications".
class DistinctCounter {
 public:
  explicit DistinctCounter(size_t most)
      : words_(std::bit_ceil(most / 32 + 4)) {}

  void Add(uint64_t hash) {
    words_[(hash >> 6) & (words_.size() - 1)] |= uint64_t{1} << (hash & 63);
  }

  double Count() const {
    const double size = 64 * static_cast<double>(words_.size());
    double clear = size;
    for (uint64_t word : words_) clear -= std::popcount(word);
    return size * std::log(size / clear);
  }

 private:
  std::vector<uint64_t> words_;
};

// Zero for a zero exponent, so that a sum of these identifies a monomial.
uint64_t HashPower(size_t variable, uint64_t exponent) {
  if (exponent == 0) return 0;
  uint64_t hash = exponent * 0x9E3779B97F4A7C15 + variable;
  for (int round = 0; round < 2; ++round) {
    hash = (hash ^ (hash >> 31)) * 0xD6E8FEB86659FD93;
  }
  return hash ^ (hash >> 32);
}

std::vector<Split> DenseCandidates(const Shape& shape,
                                   const ExponentBits& bits) {
  std::vector<Split> candidates(bits.size() + 1);
  for (size_t position = 0; position <= bits.size(); ++position) {
    candidates[position].position = position;
  }
  for (const Support& support : shape.supports()) {
    const auto terms = static_cast<double>(support.terms());
    double before = 1;  // The monomials in the earlier variables.
    size_t position = 0;
    for (size_t v = 0; v < shape.variables(); ++v) {
      const double length = static_cast<double>(support.degrees()[v]) + 1;
      for (; position < bits.End(v); ++position) {
        const double base = std::min(
            length, std::exp2(static_cast<double>(bits.End(v) - position)));
        Split& split = candidates[position];
        split.rows += before * std::ceil(length / base);
        split.columns = std::max(split.columns, terms / before / length * base);
      }
      before *= length;
    }
    candidates.back().rows += terms;
    candidates.back().columns = 1;
  }
  return candidates;
}

// Cuts whose numbers of rows are spread geometrically around sqrt(terms).
std::vector<Split> SparseCandidates(const Shape& shape,
                                    const ExponentBits& bits) {
  std::vector<size_t> new_rows(bits.size() + 1);
  for (const Support& support : shape.supports()) {
    std::vector<Power> previous;
    support.ForEachTerm([&](size_t term, Monomial monomial) {
      ++new_rows[term == 0 ? 0 : bits.FirstDifference(previous, monomial) + 1];
      previous.assign(monomial.begin(), monomial.end());
    });
  }
  const double root = std::sqrt(static_cast<double>(shape.terms()));
  std::vector<Split> candidates;
  double rows = 0;
  double floor = 0;  // The rows of the first cut that the last one replaced.
  for (size_t position = 0; position <= bits.size(); ++position) {
    rows += static_cast<double>(new_rows[position]);
    if (position > 0 && rows > 32 * root) break;
    if (position == 0 || (rows > 1.4 * floor && rows > root / 16)) {
      candidates.emplace_back();
      floor = rows;
    }
    candidates.back() = {.position = position, .rows = rows};
  }
  return candidates;
}

void CountColumns(const Shape& shape, const ExponentBits& bits,
                  std::vector<Split>& candidates) {
  std::vector<DistinctCounter> counters(candidates.size(),
                                        DistinctCounter(shape.terms()));
  for (const Support& support : shape.supports()) {
    support.ForEachTerm([&](size_t /*term*/, Monomial monomial) {
      uint64_t whole = 0;  // The hash of the powers that were removed.
      for (size_t c = candidates.size(); c-- > 0;) {
        uint64_t part = 0;
        for (; !monomial.empty(); monomial.remove_suffix(1)) {
          const Power last = monomial.back();
          const uint64_t exponent =
              bits.ColumnPart(last, candidates[c].position);
          part = HashPower(last.variable, exponent);
          if (exponent != last.exponent) break;
          whole += part;
          part = 0;
        }
        counters[c].Add(whole + part);
      }
    });
  }
  for (size_t c = 0; c < candidates.size(); ++c) {
    candidates[c].columns = counters[c].Count();
  }
}

// The products for `count` monomials of `bits` bits, each made of its halves.
double Products(double count, double bits) {
  if (bits <= 1) return 0;
  return count + 2 * Products(std::min(count, std::exp2(bits / 2)), bits / 2);
}

}  // namespace

Split ChooseSplit(const Shape& shape, const ExponentBits& bits) {
  const bool dense = std::ranges::all_of(shape.supports(), &Support::is_dense);
  std::vector<Split> candidates =
      dense ? DenseCandidates(shape, bits) : SparseCandidates(shape, bits);
  if (!dense) CountColumns(shape, bits, candidates);

  const auto terms = static_cast<double>(shape.terms());
  const auto polynomials = static_cast<double>(shape.supports().size());
  return std::ranges::min(candidates, {}, [&](const Split& split) {
    // With fewer rows than a block has, the cells are holes or run entries.
    const double unblocked = split.rows < 4 * polynomials ? terms / 8 : 0;
    return kRowSumProducts * split.rows + unblocked +
           Products(split.rows / polynomials,
                    static_cast<double>(split.position)) +
           Products(split.columns,
                    static_cast<double>(bits.size() - split.position));
  });
}

}  // namespace mme::kernels_internal
