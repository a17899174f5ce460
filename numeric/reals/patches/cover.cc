#include "numeric/reals/patches/cover.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numbers>

namespace mme::numeric_internal::patches {
namespace {

// Outweighs the relative rounding error of the few operations in a bound.
constexpr double kMargin = 1 + 0x1p-20;

// The part of a disc's radius that its half of an arc may take. The rest, at
// least 0.52 of the radius, is half the width of the annulus.
constexpr double kArcShare = 0.85;

constexpr double kLargestRadius = 0.75;
constexpr double kCellUnit = 1.0 / (uint64_t{1} << kCellBits);

double RoundedDown(double x) { return std::floor(x / kCellUnit) * kCellUnit; }

class AnnulusMaker {
 public:
  explicit AnnulusMaker(const Cover::Goal& goal) : goal_(goal) {}

  // The cell around zero.
  Annulus Central() const {
    const double radius = RoundedDown(MaxRadius(0, goal_.degree + 1));
    return {.radius = radius, .length = LengthBelow(radius)};
  }

  // An annulus, about the widest, that serves the moduli up to `outer`.
  Annulus Below(double outer) const {
    const uint64_t length = LengthBelow(outer + kSlack);
    double radius = 0;
    for (int i = 0; i < 4; ++i) {
      radius = MaxRadius(outer - radius * (goal_.complex ? 0.75 : 1), length);
    }
    for (;; radius *= 0.97) {
      Annulus annulus = Shaped(outer, RoundedDown(radius));
      annulus.length = length;
      if (annulus.radius <= MaxRadius(annulus.centre, length)) return annulus;
    }
  }

 private:
  // Let phi be u^order or the Chebyshev polynomial of that degree. For any
  // s >= 1 with c + h s = 1 + m >= 1, the series of (c + h u)^n errs by at most
  // (1 + m)^n / phi(s) <= exp(length m) / phi(s). This takes an m that is near
  // the best, and the s for which that bound is 2^-bits.
  double MaxRadius(double centre, uint64_t length) const {
    const auto order = static_cast<double>(goal_.order);
    const auto powers = static_cast<double>(length);
    const double gap = 1 - centre;
    const double beyond = std::max(0.0, order / powers - gap);
    const double log_phi = goal_.bits * std::numbers::ln2 + powers * beyond;
    const double s = goal_.complex
                         ? std::exp(log_phi / order)
                         : std::cosh((log_phi + std::numbers::ln2) / order);
    return std::min(kLargestRadius, (gap + beyond) / (s * kMargin));
  }

  // A point of modulus R, at the angle a from a centre c, is at the distance
  // sqrt((R - c)^2 + 4 R c sin^2(a / 2)) <= sqrt(half_width^2 + arc^2).
  Annulus Shaped(double outer, double radius) const {
    // An interval stops at zero, so that it does not reach past `outer` either.
    if (!goal_.complex) {
      radius = std::min(radius, RoundedDown(outer / 2 + kSlack));
    }
    Annulus annulus{.radius = radius, .log_cells = 1};
    const double usable = radius - kSlack;
    double arc = goal_.complex ? outer * std::numbers::pi / 2 : 0;
    for (; arc > kArcShare * usable; arc /= 2) ++annulus.log_cells;
    const double half_width =
        std::min(outer / 2, std::sqrt(usable * usable - arc * arc));
    annulus.centre = RoundedDown(outer - half_width) + kCellUnit;
    annulus.inner = std::max(0.0, 2 * annulus.centre - outer);
    return annulus;
  }

  // How many powers of `modulus` may pass 2^-bits.
  uint64_t LengthBelow(double modulus) const {
    if (modulus >= 1) return goal_.degree + 1;
    const double length = std::ceil(kMargin * goal_.bits / -std::log2(modulus));
    return static_cast<uint64_t>(
        std::min(static_cast<double>(goal_.degree + 1), length));
  }

  Cover::Goal goal_;
};

}  // namespace

uint64_t ReverseBits(uint64_t value, int bits) {
  constexpr uint64_t kMasks[] = {0x5555555555555555, 0x3333333333333333,
                                 0x0f0f0f0f0f0f0f0f};
  for (int i = 0; i < 3; ++i) {
    value = (value & kMasks[i]) << (1 << i) | (value >> (1 << i) & kMasks[i]);
  }
  return bits == 0 ? 0 : __builtin_bswap64(value) >> (64 - bits);
}

Cover::Cover(const Goal& goal) : goal_(goal) {
  const AnnulusMaker maker(goal);
  const Annulus central = maker.Central();
  for (double outer = goal.reach; outer + kSlack > central.radius;
       outer = annuli_.back().inner) {
    annuli_.push_back(maker.Below(outer));
  }
  annuli_.push_back(central);
  uint64_t first_cell = 0;
  for (Annulus& annulus : annuli_) {
    annulus.first_cell = first_cell;
    first_cell += annulus.cells();
    inners_.push_back(annulus.inner);
    const double growth = kMargin * std::numbers::log2e *
                          std::log1p(annulus.centre + annulus.radius - 1) *
                          static_cast<double>(annulus.length);
    growth_bits_ =
        std::max(growth_bits_, static_cast<int64_t>(std::ceil(growth)));
  }
}

uint64_t Cover::Locate(double real, double imag) const {
  if (!goal_.complex) {
    const Annulus& annulus = annuli_[AnnulusAt(std::abs(real))];
    return annulus.first_cell +
           (static_cast<uint64_t>(real < 0) & annulus.log_cells);
  }
  const Annulus& annulus =
      annuli_[AnnulusAt(std::sqrt(real * real + imag * imag))];
  const double turns = std::atan2(imag, real) / (2 * std::numbers::pi);
  const int64_t nearest =
      std::llround(turns * static_cast<double>(annulus.cells()));
  return annulus.first_cell +
         ReverseBits(static_cast<uint64_t>(nearest), annulus.log_cells);
}

size_t Cover::AnnulusAt(double modulus) const {
  // A binary search without branches, which random points would mispredict.
  size_t first = 0;
  for (size_t count = annuli_.size(); count > 1; count -= count / 2) {
    const bool further_in = modulus < inners_[first + count / 2 - 1];
    first += count / 2 & -static_cast<size_t>(further_in);
  }
  return first;
}

size_t Cover::AnnulusOf(uint64_t cell) const {
  return std::ranges::upper_bound(annuli_, cell, {}, &Annulus::first_cell) -
         annuli_.begin() - 1;
}

}  // namespace mme::numeric_internal::patches
