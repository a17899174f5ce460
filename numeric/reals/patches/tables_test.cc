// The steps of the build, each on its own: covers, roots and single patches.

#include <gmp.h>
#include <mpfr.h>

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <numbers>
#include <numeric>
#include <random>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "base/internal/context.h"
#include "base/internal/system.h"
#include "base/number.h"
#include "base/polynomial.h"
#include "base/simd/buffer.h"
#include "base/simd_path.h"
#include "base/testing/status.h"
#include "gtest/gtest.h"
#include "numeric/reals/convert.h"
#include "numeric/reals/inputs.h"
#include "numeric/reals/patches/builder.h"
#include "numeric/reals/patches/coefficients.h"
#include "numeric/reals/patches/cover.h"
#include "numeric/reals/patches/kernels/kernels.h"
#include "numeric/reals/patches/roots.h"
#include "numeric/reals/patches/scheme.h"
#include "numeric/reals/scaling.h"
#include "oracles/real.h"

namespace mme::numeric_internal::patches {
namespace {

using Number = std::complex<long double>;

Number Turn(long double turns) {
  return std::polar(1.0L, 2 * std::numbers::pi_v<long double> * turns);
}

Number RootOf(const Annulus& annulus, uint64_t cell) {
  return Turn(static_cast<long double>(
                  ReverseBits(cell - annulus.first_cell, annulus.log_cells)) /
              static_cast<long double>(annulus.cells()));
}

Cover::Goal GoalOf(uint64_t degree, size_t order, double bits, bool complex) {
  return {degree, order, bits, 1 + kMaxOverhang / static_cast<double>(degree),
          complex};
}

// The point's distance from the border of its cell.
long double Clearance(const Cover& cover, Number x) {
  const uint64_t cell = cover.Locate(static_cast<double>(x.real()),
                                     static_cast<double>(x.imag()));
  const Annulus& annulus = cover.annuli()[cover.AnnulusOf(cell)];
  return annulus.radius -
         std::abs(x / RootOf(annulus, cell) - Number(annulus.centre, 0));
}

TEST(CoverTest, CellsHoldTheirPointsUpToTheCorners) {
  std::mt19937_64 random(1);
  for (int round = 0; round < 400; ++round) {
    const bool complex = round % 2 == 1;
    const double bits = 8 + static_cast<double>(random() % (8 << round % 8));
    const auto least =
        static_cast<size_t>(std::ceil(Cover::LeastOrder(bits, complex) / 8));
    const size_t order = 8 * (least + random() % 2 * (random() % (4 * least)));
    const uint64_t degree =
        std::min(kMaxDegree, order + (random() >> (31 + random() % 33)));
    SCOPED_TRACE(testing::Message()
                 << bits << " bits, order " << order << ", degree " << degree);
    const Cover cover(GoalOf(degree, order, bits, complex));
    double outer = cover.goal().reach;
    for (const Annulus& annulus : cover.annuli()) {
      ASSERT_LT(annulus.centre, 1);
      const auto cells = static_cast<long double>(annulus.cells());
      const auto cell = static_cast<long double>(random() % annulus.cells());
      const Number corner =
          complex ? Turn((cell + 0.5L) / cells) : Number(1 - 2 * cell, 0);
      for (long double modulus : {outer, annulus.inner}) {
        ASSERT_GT(Clearance(cover, modulus * corner), 0.75 * kSlack);
      }
      outer = annulus.inner;
    }
    EXPECT_EQ(outer, 0);
  }
}

TEST(CoverTest, IntervalsGrowWithTheLogarithmOfTheDegree) {
  const auto cells = [](uint64_t degree) {
    return Cover(GoalOf(degree, 24, 76, false)).cells();
  };
  EXPECT_LE(cells(1 << 10), 30);
  EXPECT_LE(cells(1 << 20), 3 * cells(1 << 10));
}

TEST(RootsTest, AreWithinTheirBound) {
  constexpr int kLogCount = 13;  // Two chunks.
  constexpr size_t kLimbs = 4;
  const Roots roots = Unwrap(Roots::Create(
      1 << kLogCount, kLimbs, Unwrap(base_internal::Context::Create({}))));
  mpfr_t parts[2];
  mpfr_t angle;
  mpfr_inits2(300, parts[0], parts[1], angle, nullptr);
  Integer computed;
  for (uint64_t p = 0; p < 1 << kLogCount; ++p) {
    mpfr_const_pi(angle, MPFR_RNDN);
    mpfr_mul_ui(angle, angle, ReverseBits(p, kLogCount), MPFR_RNDN);
    mpfr_div_2ui(angle, angle, kLogCount - 1, MPFR_RNDN);
    mpfr_sin_cos(parts[1], parts[0], angle, MPFR_RNDN);
    for (size_t i = 0; i < 2; ++i) {
      LimbsToInteger(roots[p] + i * kLimbs, kLimbs, 1, computed);
      mpfr_mul_2si(parts[i], parts[i], FractionBits(kLimbs), MPFR_RNDN);
      mpfr_sub_z(parts[i], parts[i], Gmp(computed), MPFR_RNDN);
      EXPECT_LT(std::abs(mpfr_get_d(parts[i], MPFR_RNDN)), 1.01) << p;
    }
  }
  mpfr_clears(parts[0], parts[1], angle, nullptr);
}

// The patches of lone powers x^n, for a cover of few bits. They are built with
// far more bits than that, so that only the truncation shows.
class PowerPatches {
 public:
  PowerPatches(const Cover::Goal& goal, std::vector<uint64_t> powers,
               double coset_bytes)
      : powers_(std::move(powers)),
        scheme_(*Scheme::Create({.variables = {0},
                                 .degrees = {goal.degree},
                                 .polynomials = powers_.size(),
                                 .parts = goal.complex ? size_t{2} : 1,
                                 .bits = 70},
                                {std::make_shared<const Cover>(goal)},
                                coset_bytes)) {}

  const Cover& cover() const { return *scheme_.levels[0].cover; }

  // Only the portable path stores operands as plain limbs on every machine.
  std::vector<std::vector<uint64_t>> Build(const std::vector<uint64_t>& cells) {
    const auto context = Unwrap(
        base_internal::Context::Create({.max_simd = SimdPath::kPortable}));
    const simd::Buffer coefficients = Unwrap(LoadCoefficients(
        scheme_.parts == 1 ? SystemOf(Real(1)) : SystemOf(Complex<Real>{1, 0}),
        {Scale()}, 0, scheme_, context));
    std::vector<std::vector<uint64_t>> patches(cells.size());
    EXPECT_EQ(BuildPatches(scheme_,
                           Unwrap(Roots::Create(scheme_.RootCount(),
                                                scheme_.table_limbs, context)),
                           coefficients.data(), cells, 2, context,
                           [&](size_t, size_t index, const uint64_t* patch) {
                             patches[index].assign(
                                 patch, patch + scheme_.PatchWords());
                             return absl::OkStatus();
                           }),
              absl::OkStatus());
    return patches;
  }

  // The largest error of a cell's patch, over the powers and some points.
  long double Error(uint64_t cell, const std::vector<uint64_t>& patch) const {
    const size_t index = cover().AnnulusOf(cell);
    const Annulus& annulus = cover().annuli()[index];
    const double outer =
        index == 0 ? cover().goal().reach : cover().annuli()[index - 1].inner;
    long double error = 0;
    for (int step = 0; step <= 6; ++step) {
      const Number turn = Turn(step / 12.0L);
      const Number u = scheme_.parts == 2 ? turn : turn.real();
      const Number x = RootOf(annulus, cell) * (Number(annulus.centre, 0) +
                                                Number(annulus.radius, 0) * u);
      for (size_t j = 0; j < powers_.size(); ++j) {
        if (powers_[j] >= annulus.length && std::abs(x) > outer + kSlack)
          continue;
        const Number power = std::pow(x, static_cast<int>(powers_[j]));
        error = std::max(error, std::abs(Series(patch, j, turn) - power));
      }
    }
    return error;
  }

 private:
  template <typename T>
  RealSystem SystemOf(const T& one) const {
    std::vector<Polynomial<T>> system;
    for (uint64_t n : powers_) {
      system.push_back(Unwrap(Polynomial<T>::FromTerms(1, {{one, {n}}})));
    }
    return RealSystem(Unwrap(base_internal::System<T>::Create(system)));
  }

  // At u = turn if complex. If real, T_k(Re turn) = Re turn^k.
  Number Series(const std::vector<uint64_t>& patch, size_t j,
                Number turn) const {
    const size_t order = cover().goal().order;
    Number sum = 0;
    for (size_t k = (j + 1) * order; k-- > j * order;) {
      sum = sum * turn + Number(Entry(patch, 0, k),
                                scheme_.parts == 2 ? Entry(patch, 1, k) : 0);
    }
    return scheme_.parts == 2 ? sum : sum.real();
  }

  long double Entry(const std::vector<uint64_t>& patch, size_t part,
                    size_t k) const {
    long double value = 0;
    for (size_t i = 0; i < scheme_.value_limbs; ++i) {
      const long double limb =
          patch[(part * scheme_.value_limbs + i) * scheme_.entries + k];
      value = value * 0x1p-52L +
              (limb - (i + 1 == scheme_.value_limbs ? 0x1p51L : 0));
    }
    return std::ldexp(value, static_cast<int>(scheme_.growth_bits) - 50);
  }

  std::vector<uint64_t> powers_;
  Scheme scheme_;
};

TEST(PatchTest, EachKeepsItsClaimedTruncationError) {
  for (const Cover::Goal& goal :
       {GoalOf(3000, 16, 44, false), GoalOf(500, 8, 30, false),
        GoalOf(700, 48, 40, false), GoalOf(150, 24, 40, true),
        GoalOf(60, 8, 12, true), GoalOf(300, 48, 30, true)}) {
    SCOPED_TRACE(goal.degree);
    std::vector<uint64_t> powers = {0, goal.order - 1, goal.order};
    for (uint64_t n = goal.degree; n > goal.order; n = n * 2 / 3) {
      powers.push_back(n);
    }
    PowerPatches patches(goal, powers, 1 << 15);
    std::vector<uint64_t> cells(patches.cover().cells());
    std::iota(cells.begin(), cells.end(), 0);
    const auto built = patches.Build(cells);
    long double worst = 0;
    for (uint64_t cell : cells) {
      const long double error = patches.Error(cell, built[cell]);
      EXPECT_LT(error, std::exp2(-goal.bits)) << "cell " << cell;
      worst = std::max(worst, error);
    }
    // The claim is close to the truth, so this test would notice a wrong one.
    EXPECT_GT(worst, std::exp2(-goal.bits - 10));
  }
}

TEST(PatchTest, DoesNotDependOnTheOtherBoxes) {
  PowerPatches patches(GoalOf(200, 16, 20, true), {7, 199, 200}, 1 << 13);
  std::vector<uint64_t> all(patches.cover().cells());
  std::iota(all.begin(), all.end(), 0);
  const std::vector<uint64_t> few = {3, 4, 37, all.size() / 2, all.back()};
  const auto every = patches.Build(all);
  const auto some = patches.Build(few);
  for (size_t i = 0; i < few.size(); ++i) EXPECT_EQ(some[i], every[few[i]]);
}

}  // namespace
}  // namespace mme::numeric_internal::patches
