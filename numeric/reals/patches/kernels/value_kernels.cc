// ValueKernels: one patch at a vector of points.

#include <cstddef>
#include <cstdint>

#include "base/simd/dispatch.h"
#include "base/simd/lanes.h"
#include "base/simd/limbs.h"
#include "numeric/reals/lanes.h"
#include "numeric/reals/patches/kernels/kernels.h"
#include "numeric/reals/patches/kernels/sums.h"

namespace mme::MME_LANES {
namespace {

using numeric_internal::patches::PatchAxis;
using numeric_internal::patches::PatchView;

// The bilinear form of one patch, with the points across the lanes: a matrix
// product for the last axis, and dot products for the others.
template <size_t kParts, size_t kLimbs>
class PatchForm {
 public:
  PatchForm(const PatchView& patch, uint64_t* scratch)
      : patch_(patch),
        arithmetic_(patch.limbs, scratch),
        rows_(reinterpret_cast<Factor*>(
            scratch + numeric_internal::patches::kScratchWords * patch.limbs)) {
  }

  void Evaluate(const uint64_t* coordinates, uint64_t* values) {
    const size_t last = patch_.axis_count - 1;
    size_t rows = patch_.entries / patch_.axes[last].length;
    Factor* basis = rows_ + rows * width();
    for (size_t a = patch_.axis_count; a-- > 0;) {
      const PatchAxis& axis = patch_.axes[a];
      if (axis.length > 1) {
        SetArgument(a, coordinates + a * width() * kLanes, basis);
      }
      FillBasis(axis, basis);
      if (a == last) {
        SumLastAxis(rows, axis.length, basis);
      } else {
        rows /= axis.length;
        SumAxis(rows, axis.length, basis);
      }
      basis = Function(basis, axis.length);
    }
    for (size_t number = 0; number < rows * kParts; ++number) {
      for (size_t i = 0; i < limbs(); ++i, values += kLanes) {
        Store(values, Carried(rows_ + number * limbs(), i));
      }
    }
  }

 private:
  using Sums = FixedSums<kLimbs>;
  template <size_t kCount = kParts>
  using Words = typename Sums::template Numbers<Word, kCount>;
  template <size_t kCount = kParts>
  using Factors = typename Sums::template Numbers<Factor, kCount>;

  static constexpr size_t kComponents = 2 * kParts - 1;

  size_t limbs() const { return arithmetic_.limbs(); }
  size_t width() const { return kParts * limbs(); }

  // Function k of a basis, as a multiplier.
  Factor* Function(Factor* basis, size_t k) const {
    return basis + k * kComponents * limbs();
  }

  // Limb i of the number that an operand holds.
  Word Carried(const Factor* operand, size_t i) const {
    return ToWord(operand[i]) - (i + 1 == limbs() ? kFixedOffset : 0);
  }

  void ToOperands(const Word* x, Factor* operands) const {
    for (size_t k = 0; k < width(); k += limbs()) {
      ToOperand(x + k, limbs(), operands + k);
    }
  }

  // Adds the product of two multipliers.
  void AddProduct(Word* sum, const Factor* a, const Factor* b) {
    arithmetic_.template AddDot<kParts>(sum, a + (kParts - 1) * limbs(), b, 1);
  }

  // Sets function 1 of the basis of axis a, which follows that of axis a + 1.
  [[gnu::flatten, gnu::noinline]] void SetArgument(size_t a,
                                                   const uint64_t* coordinate,
                                                   Factor* basis) {
    const PatchAxis& axis = patch_.axes[a];
    Words<> x(arithmetic_);
    if (axis.argument == PatchAxis::Argument::kStride) {
      Factor* const next =
          basis - patch_.axes[a + 1].length * kComponents * limbs();
      AddProduct(x.data(), basis - kComponents * limbs(), Function(next, 1));
    } else {
      for (size_t k = 0; k < width(); ++k) {
        x.data()[k] = Load(coordinate + k * kLanes);
      }
    }
    if (axis.argument == PatchAxis::Argument::kLocal) Localize(axis, x.data());
    arithmetic_.template ToMultiplier<kParts>(x.data(), Function(basis, 1));
  }

  void Localize(const PatchAxis& axis, Word* x) {
    Factors<> operands(arithmetic_);
    Factors<kComponents> multiplier(arithmetic_);
    if constexpr (kParts == 2) {
      ToOperands(x, operands.data());
      for (size_t i = 0; i < limbs(); ++i) {
        x[i] = Splat(axis.root[i]);
        x[limbs() + i] = Splat(axis.root[axis.root_part_step + i]);
      }
      arithmetic_.template ToMultiplier<2>(x, multiplier.data(),
                                           /*conjugate=*/true);
      Clear(x, width());
      arithmetic_.template AddDot<2>(x, operands.data(), multiplier.data(), 1);
    } else if (axis.negative) {
      for (size_t i = 0; i < limbs(); ++i) x[i] = -x[i];
      CarrySigned(x, limbs());
    }
    x[limbs() - 1] -= axis.centre;
    for (size_t k = width(); k-- > 0;) {
      x[k] = (x[k] << axis.shift) & kLimbMask;
      if (k % limbs() != 0) x[k] |= x[k - 1] >> (kLimbBits - axis.shift);
    }
    ToOperands(x, operands.data());
    for (size_t i = 0; i < limbs(); ++i) x[i] = Splat(axis.multiplier[i]);
    ToOperand(x, limbs(), multiplier.data());
    Clear(x, width());
    for (size_t p = 0; p < kParts; ++p) {
      arithmetic_.template AddDot<1>(x + p * limbs(), operands[p],
                                     multiplier.data(), 1);
    }
  }

  // From function 1, by halving each index k into a + b: u^k = u^a u^b, and
  // T_k = 2 T_a T_b - T_(k mod 2).
  [[gnu::flatten, gnu::noinline]] void FillBasis(const PatchAxis& axis,
                                                 Factor* basis) {
    const bool chebyshev =
        kParts == 1 && axis.argument == PatchAxis::Argument::kLocal;
    Words<> one(arithmetic_);
    one[0][limbs() - 1] = Splat(kFixedOffset / 2);
    arithmetic_.template ToMultiplier<kParts>(one.data(), basis);
    for (size_t k = 2; k < axis.length; ++k) {
      Words<> product(arithmetic_);
      Word* const x = product.data();
      AddProduct(x, Function(basis, k / 2), Function(basis, k - k / 2));
      if (chebyshev) {
        for (size_t i = 0; i < limbs(); ++i) {
          x[i] = (x[i] << 1) - Carried(Function(basis, k % 2), i);
        }
        CarrySigned(x, limbs());
      }
      arithmetic_.template ToMultiplier<kParts>(x, Function(basis, k));
    }
  }

  void SumLastAxis(size_t rows, size_t length, const Factor* basis) {
    size_t row = 0;
    for (; row + kTileRows <= rows; row += kTileRows) {
      SumRows<kTileRows>(row, length, basis);
    }
    // A last tile that overlaps the one before it beats several lone rows.
    if (row > 0 && rows - row > kTileRows / 4) {
      return SumRows<kTileRows>(rows - kTileRows, length, basis);
    }
    for (; row < rows; ++row) SumRows<1>(row, length, basis);
  }

  template <size_t kRows>
  [[gnu::flatten, gnu::noinline]] void SumRows(size_t first, size_t length,
                                               const Factor* basis) {
    const uint64_t* const words = patch_.words + first * length;
    const size_t entries = patch_.entries;
    const size_t size = limbs();
#pragma GCC unroll 1
    for (size_t out = 0; out < kParts; ++out) {
      Words<kRows> sums(arithmetic_);
      arithmetic_.template AddProducts<kRows, kParts>(
          sums.data(), length,
          [=](size_t row, size_t n, size_t p, size_t i) {
            return SplatFactor(
                words[(p * size + i) * entries + row * length + n]);
          },
          [=](size_t n, size_t p, size_t i) {
            const size_t component = Sums::ComponentFor(kParts, out, p);
            return basis[(n * kComponents + component) * size + i];
          });
      for (size_t row = 0; row < kRows; ++row) {
        ToOperand(sums[row], size,
                  rows_ + ((first + row) * kParts + out) * size);
      }
    }
  }

  // Shrinks rows * length sums to `rows`.
  [[gnu::flatten, gnu::noinline]] void SumAxis(size_t rows, size_t length,
                                               const Factor* basis) {
    for (size_t row = 0; row < rows; ++row) {
      Words<> sum(arithmetic_);
      arithmetic_.template AddDot<kParts>(
          sum.data(), rows_ + row * length * width(), basis, length);
      ToOperands(sum.data(), rows_ + row * width());
    }
  }

  const PatchView patch_;
  Sums arithmetic_;
  Factor* const rows_;  // The sums over the axes done so far, as operands.
};

void EvaluatePatch(const PatchView& patch, const uint64_t* coordinates,
                   uint64_t* values, uint64_t* scratch) {
  WithLimbs(patch.limbs, [&]<size_t kLimbs> {
    if (patch.parts == 1) {
      PatchForm<1, kLimbs>(patch, scratch).Evaluate(coordinates, values);
    } else {
      PatchForm<2, kLimbs>(patch, scratch).Evaluate(coordinates, values);
    }
  });
}

}  // namespace
}  // namespace mme::MME_LANES

namespace mme {

template <>
const numeric_internal::patches::ValueKernels&
simd::KernelsOn<numeric_internal::patches::ValueKernels, MME_LANES::kPath>() {
  static constexpr numeric_internal::patches::ValueKernels kKernels = {
      .evaluate = MME_LANES::kEntry<&MME_LANES::EvaluatePatch>};
  return kKernels;
}

}  // namespace mme
