// TableKernels: the steps that build patches.

#include <cstddef>
#include <cstdint>
#include <utility>

#include "base/simd/dispatch.h"
#include "base/simd/lanes.h"
#include "base/simd/limbs.h"
#include "numeric/reals/lanes.h"
#include "numeric/reals/patches/kernels/kernels.h"
#include "numeric/reals/patches/kernels/sums.h"

namespace mme::MME_LANES {
namespace {

using numeric_internal::patches::Fold;
using numeric_internal::patches::kBlock;
using numeric_internal::patches::Recurrence;

// The vector that starts kOffset = -1, 0 or 1 words from `at`. It is put
// together from aligned ones: a load across two fresh stores would stall.
template <int kOffset, size_t... kLane>
inline Factor LoadNear(const uint64_t* at, std::index_sequence<kLane...>) {
  if constexpr (kOffset == 0 || sizeof...(kLane) == 1) {
    return LoadFactor(at + kOffset);
  } else {
    constexpr size_t kSkipped = kOffset < 0 ? kLanes - 1 : 1;
    const uint64_t* const first = kOffset < 0 ? at - kLanes : at;
    return __builtin_shufflevector(
        LoadFactor(first), LoadFactor(first + kLanes), (kSkipped + kLane)...);
  }
}

// One vector of a row's coefficients. Each limb is read before the one below it
// is written.
template <size_t kWeights>
[[gnu::always_inline]] inline void AdvanceVector(const uint64_t* weights,
                                                 size_t order, size_t limbs,
                                                 const uint64_t* from,
                                                 uint64_t* to) {
  Factor factors[kWeights];
  for (size_t j = 0; j < kWeights; ++j) {
    factors[j] = CleanFactor(Load(weights + j * order));
  }
  const size_t limb_step = kBlock + order;
  Word pending{};
  for (size_t i = 0; i < limbs; ++i) {
    ProductSum sum;
    const auto add = [&](Factor weight, Factor old) {
      if (i + 1 == limbs) old = ToFactor(ToWord(old) + kFixedOffset);
      sum.Add(weight, old);
    };
    constexpr std::make_index_sequence<kLanes> kAll;
    const uint64_t* const at = from + i * limb_step;
    add(factors[0], LoadNear<-1>(at, kAll));
    add(factors[1], LoadNear<0>(at, kAll));
    if constexpr (kWeights == 3) add(factors[2], LoadNear<1>(at, kAll));
    if (i > 0) {
      pending += sum.Low(kWeights);
      StoreFactor(to + (i - 1) * limb_step, CleanFactor(pending & kLimbMask));
    }
    pending = (pending >> kLimbBits) + sum.High(kWeights);
  }
  StoreFactor(to + (limbs - 1) * limb_step,
              CleanFactor(pending + kFixedOffset));
}

template <size_t kWeights, size_t kLimbs>
void AdvanceWith(const Recurrence recurrence, const uint64_t* from,
                 uint64_t* to, size_t step, size_t count) {
  const size_t limbs = kLimbs == 0 ? recurrence.limbs : kLimbs;
  for (size_t i = 0; i < count; ++i, from += step, to += step) {
    for (size_t k = recurrence.order; k > 0;) {
      k -= kLanes;
      AdvanceVector<kWeights>(recurrence.weights + k, recurrence.order, limbs,
                              from + kBlock + k, to + kBlock + k);
    }
  }
}

void Advance(const Recurrence& recurrence, const uint64_t* from, uint64_t* to,
             size_t step, size_t count) {
  WithLimbs(recurrence.limbs, [&]<size_t kLimbs> {
    (recurrence.chebyshev
         ? AdvanceWith<3, kLimbs>
         : AdvanceWith<2, kLimbs>)(recurrence, from, to, step, count);
  });
}

// kRows sums at once, for the coefficients from k on in `column`. They are
// those of neighbouring columns in a tile, or with kAlong, of neighbouring
// vectors.
template <size_t kRows, bool kAlong, size_t kLimbs>
[[gnu::flatten, gnu::noinline]] void FoldTile(const Fold& job, size_t column,
                                              size_t k, uint64_t* scratch) {
  const Fold fold = job;
  FixedSums<kLimbs> arithmetic(fold.limbs, scratch);
  const size_t limbs = arithmetic.limbs();
  const auto out = [&](size_t row) {
    const size_t entry =
        column * fold.order + k + row * (kAlong ? kLanes : fold.order);
    return fold.blocks + entry / kBlock * fold.block_step + entry % kBlock;
  };
  const uint64_t* const scalars = fold.matrix.words +
                                  column / kBlock * fold.matrix.tile_step +
                                  column % kBlock;
  const auto scalar = [&](size_t row, size_t n, size_t, size_t i) {
    return SplatFactor(
        scalars[n * fold.matrix.term_step + i * fold.matrix.limb_step + row]);
  };
  const uint64_t* const vectors = fold.rows + kBlock + k;
  const auto vector = [&](size_t row, size_t n, size_t, size_t i) {
    return LoadFactor(vectors + n * fold.row_step + i * (kBlock + fold.order) +
                      row * kLanes);
  };
  const auto shared = [&](size_t n, size_t, size_t i) {
    return kAlong ? scalar(0, n, 0, i) : vector(0, n, 0, i);
  };
  const auto own = [&](size_t row, size_t n, size_t, size_t i) {
    return kAlong ? vector(row, n, 0, i) : scalar(row, n, 0, i);
  };

  typename FixedSums<kLimbs>::template Numbers<Word, kRows> sums(arithmetic);
  for (size_t row = 0; fold.add && row < kRows; ++row) {
    for (size_t i = 0; i < limbs; ++i)
      sums[row][i] = Load(out(row) + i * kBlock);
  }
  arithmetic.template AddProducts<kRows, 1>(sums.data(), fold.terms, own,
                                            shared);
  for (size_t row = 0; row < kRows; ++row) {
    for (size_t i = 0; i < limbs; ++i)
      Store(out(row) + i * kBlock, sums[row][i]);
  }
}

void RunFold(const Fold& fold, uint64_t* scratch) {
  WithLimbs(fold.limbs, [&]<size_t kLimbs> {
    size_t column = 0;
    for (; column + kTileRows <= fold.columns; column += kTileRows) {
      for (size_t k = 0; k < fold.order; k += kLanes) {
        FoldTile<kTileRows, false, kLimbs>(fold, column, k, scratch);
      }
    }
    for (; column < fold.columns; ++column) {
      size_t k = 0;
      // A lone long sum would wait for the multiplier.
      if constexpr (kLimbs == 0) {
        for (; k + 4 * kLanes <= fold.order; k += 4 * kLanes) {
          FoldTile<4, true, kLimbs>(fold, column, k, scratch);
        }
      }
      for (; k < fold.order; k += kLanes) {
        FoldTile<1, false, kLimbs>(fold, column, k, scratch);
      }
    }
  });
}

template <size_t kLimbs>
[[gnu::flatten]] void RotateWith(uint64_t* blocks, size_t count,
                                 const uint64_t* root,
                                 FixedSums<kLimbs> arithmetic) {
  using Sums = FixedSums<kLimbs>;
  const size_t limbs = arithmetic.limbs();
  typename Sums::template Numbers<Factor, 3> multiplier(arithmetic);
  typename Sums::template Numbers<Factor, 2> operands(arithmetic);
  typename Sums::template Numbers<Word, 2> number(arithmetic);
  Word* const x = number.data();
  for (size_t i = 0; i < 2 * limbs; ++i) x[i] = Splat(root[i]);
  arithmetic.template ToMultiplier<2>(x, multiplier.data());
  for (size_t k = 0; k < count * kBlock; k += kLanes) {
    uint64_t* const words =
        blocks + k / kBlock * 2 * limbs * kBlock + k % kBlock;
    for (size_t i = 0; i < 2 * limbs; ++i) x[i] = Load(words + i * kBlock);
    ToOperand(number[0], limbs, operands[0]);
    ToOperand(number[1], limbs, operands[1]);
    Clear(x, 2 * limbs);
    arithmetic.template AddDot<2>(x, operands.data(), multiplier.data(), 1);
    for (size_t i = 0; i < 2 * limbs; ++i) Store(words + i * kBlock, x[i]);
  }
}

void Rotate(uint64_t* blocks, size_t count, const uint64_t* root, size_t limbs,
            uint64_t* scratch) {
  WithLimbs(limbs, [&]<size_t kLimbs> {
    RotateWith<kLimbs>(blocks, count, root, {limbs, scratch});
  });
}

void Butterfly(uint64_t* a, uint64_t* b, size_t count, size_t limbs) {
  for (size_t k = 0; k < count * kBlock; k += kLanes) {
    size_t at = k / kBlock * limbs * kBlock + k % kBlock;
    Word sum{};
    Word difference{};
    for (size_t i = 0; i < limbs; ++i, at += kBlock) {
      const Word x = Load(a + at);
      const Word y = Load(b + at);
      sum = x + y + ShiftSigned(sum, kLimbBits);
      difference = x - y + ShiftSigned(difference, kLimbBits);
      Store(a + at, sum & kLimbMask);
      Store(b + at, difference & kLimbMask);
    }
  }
}

// Copies one limb of `width` carried numbers as that of operands.
inline void LimbsToOperands(const uint64_t* from, uint64_t* to, size_t width,
                            bool top) {
  const uint64_t offset = top ? kFixedOffset : 0;
  size_t k = 0;
  for (; k + kLanes <= width; k += kLanes) {
    StoreFactor(to + k, CleanFactor((Load(from + k) + offset) & kLimbMask));
  }
  for (; k < width; ++k) to[k] = FactorBits((from[k] + offset) & kLimbMask);
}

void ToOperands(uint64_t* words, size_t count, size_t limbs, size_t width) {
  for (size_t n = 0; n < count; ++n) {
    for (size_t i = 0; i < limbs; ++i, words += width) {
      LimbsToOperands(words, words, width, i + 1 == limbs);
    }
  }
}

void ToPatch(const uint64_t* blocks, size_t count, size_t parts, size_t limbs,
             uint64_t* patch, size_t patch_limbs) {
  for (size_t block = 0; block < count; ++block) {
    uint64_t* to = patch + block * kBlock;
    for (size_t part = 0; part < parts; ++part) {
      for (size_t i = limbs - patch_limbs; i < limbs; ++i) {
        LimbsToOperands(blocks + i * kBlock, to, kBlock, i + 1 == limbs);
        to += count * kBlock;
      }
      blocks += limbs * kBlock;
    }
  }
}

}  // namespace
}  // namespace mme::MME_LANES

namespace mme {

template <>
const numeric_internal::patches::TableKernels&
simd::KernelsOn<numeric_internal::patches::TableKernels, MME_LANES::kPath>() {
  static constexpr numeric_internal::patches::TableKernels kKernels = {
      .advance = MME_LANES::kEntry<&MME_LANES::Advance>,
      .fold = MME_LANES::kEntry<&MME_LANES::RunFold>,
      .rotate = MME_LANES::kEntry<&MME_LANES::Rotate>,
      .butterfly = &MME_LANES::Butterfly,
      .to_operands = &MME_LANES::ToOperands,
      .to_patch = &MME_LANES::ToPatch};
  return kKernels;
}

}  // namespace mme
