// The cells that cover one variable's unit interval or unit disc, such that on
// each cell every power up to a degree is close to a short series: a Chebyshev
// series on an interval, a Taylor series on a disc. The complex cover follows
// Moroz, "New data structure for univariate polynomial approximation and
// applications to root isolation, numerical multipoint evaluation, and other
// problems". docs/internals/patches.md has the proofs.

#ifndef MME_NUMERIC_REALS_PATCHES_COVER_H_
#define MME_NUMERIC_REALS_PATCHES_COVER_H_

#include <cstddef>
#include <cstdint>
#include <vector>

namespace mme::numeric_internal::patches {

// How far a cell reaches beyond its share of the cover. It absorbs the rounding
// of doubles in Cover::Locate.
inline constexpr double kSlack = 0x1p-44;

// Up to this degree, cells dwarf kSlack.
inline constexpr uint64_t kMaxDegree = uint64_t{1} << 32;

// A cover may reach this far beyond the modulus 1, over its degree.
inline constexpr double kMaxOverhang = 0.19;

// Centres and radii are multiples of 2^-kCellBits.
inline constexpr int kCellBits = 50;

// Equal cells at one distance from zero. Cell p holds the points
//
//   x = root(p) (centre + radius u),  |u| <= 1,
//
// where root(p) = exp(2 pi i ReverseBits(p, log_cells) / cells). On the real
// line an annulus has the two cells of the roots 1 and -1, or one around zero.
struct Annulus {
  double inner =
      0;  // It serves the points from this modulus to the next annulus.
  double centre = 0;  // Below 1.
  double radius = 0;  // Below 1.
  int log_cells = 0;
  uint64_t length = 0;      // Powers from this one on count as zero.
  uint64_t first_cell = 0;  // In the whole cover.

  uint64_t cells() const { return uint64_t{1} << log_cells; }
};

// The low `bits` bits of `value` in the opposite order.
uint64_t ReverseBits(uint64_t value, int bits);

// Let x, with the local coordinate u, be within kSlack / 2 of a point that
// Locate assigns to a cell. Then |u| <= 1, and for every n <= degree, x^n is
// within 2^-bits of root^n times the series B_n(u), or of zero if n >= length.
// B_0 is 1, and B_(n+1) is (centre + radius u) B_n without its term of index
// `order`.
class Cover {
 public:
  struct Goal {
    uint64_t degree = 1;  // From 1 to kMaxDegree.
    size_t order = 8;     // At least 8 and LeastOrder.
    double bits = 8;      // At least 8.
    double reach = 1;     // From 1 to 1 + kMaxOverhang / degree.
    bool complex = false;
  };

  // With fewer terms, cells would be too small for their centres to stay
  // below 1.
  static double LeastOrder(double bits, bool complex) {
    return bits / (complex ? 2 : 4);
  }

  // Takes time linear in the number of annuli, which is O(log degree).
  explicit Cover(const Goal& goal);

  const Goal& goal() const { return goal_; }

  // From the outermost inward.
  const std::vector<Annulus>& annuli() const { return annuli_; }
  uint64_t cells() const { return annuli_.back().first_cell + 1; }

  // The coefficients of every B_n sum to at most 2^growth_bits.
  int64_t growth_bits() const { return growth_bits_; }

  // The cell of a point whose modulus is at most reach + kSlack / 4.
  uint64_t Locate(double real, double imag) const;

  // The index of the annulus that serves a modulus, or that holds a cell.
  size_t AnnulusAt(double modulus) const;
  size_t AnnulusOf(uint64_t cell) const;

 private:
  Goal goal_;
  std::vector<Annulus> annuli_;
  std::vector<double> inners_;  // Of the annuli, packed for the search.
  int64_t growth_bits_ = 0;
};

}  // namespace mme::numeric_internal::patches

#endif  // MME_NUMERIC_REALS_PATCHES_COVER_H_
