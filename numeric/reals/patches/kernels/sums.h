// Sums of signed fixed-point products, for kernel files alone. The numbers and
// the identity x y = 4 a b - 2 a - 2 b are those of numeric/reals/lanes.h, so a
// real product comes out less than 8 L units too low.

#ifndef MME_NUMERIC_REALS_PATCHES_KERNELS_SUMS_H_
#define MME_NUMERIC_REALS_PATCHES_KERNELS_SUMS_H_

#include <cstddef>
#include <cstdint>

#include "base/simd/lanes.h"
#include "numeric/reals/lanes.h"
#include "numeric/reals/patches/kernels/kernels.h"

namespace mme::MME_LANES {

// The rows whose sums fit the registers at once.
inline constexpr size_t kTileRows = kPath == SimdPath::kAvx512 ? 8 : 4;

inline Factor LoadFactor(const uint64_t* from) {
  return __builtin_bit_cast(Factor, Load(from));
}
inline void StoreFactor(uint64_t* to, Factor factor) {
  Store(to, __builtin_bit_cast(Word, factor));
}

// The arithmetic on numbers of kLimbs limbs, or of any length for 0.
template <size_t kLimbs>
class FixedSums {
 public:
  // kCount numbers of T, Word or Factor, that start as zero words. They are
  // local where their length is constant, and otherwise stacked in the scratch.
  template <typename T, size_t kCount = 1>
  class Numbers {
   public:
    explicit Numbers(FixedSums& owner)
        : owner_(owner), stacked_(reinterpret_cast<T*>(owner.scratch_)) {
      if constexpr (kLimbs == 0) owner.scratch_ += kCount * owner.limbs();
      for (size_t i = 0; i < kCount * owner.limbs(); ++i) data()[i] = T{};
    }
    Numbers(const Numbers&) = delete;
    Numbers& operator=(const Numbers&) = delete;
    ~Numbers() {
      if constexpr (kLimbs == 0) owner_.scratch_ -= kCount * owner_.limbs();
    }

    T* data() { return kLimbs == 0 ? stacked_ : local_; }
    T* operator[](size_t number) { return data() + number * owner_.limbs(); }

   private:
    FixedSums& owner_;
    T* stacked_;
    T local_[kLimbs == 0 ? 1 : kCount * kLimbs];
  };

  FixedSums(size_t limbs, uint64_t* scratch)
      : limbs_(limbs), scratch_(reinterpret_cast<Word*>(scratch)) {}

  size_t limbs() const { return kLimbs == 0 ? limbs_ : kLimbs; }

  // A complex multiplier is the three operands -imag, real and imag. Part p of
  // a number meets this one of them in part `out` of their product.
  static constexpr size_t ComponentFor(size_t parts, size_t out, size_t p) {
    return parts - 1 + out - p;
  }

  // From the carried parts x[part * limbs()...], or their conjugate.
  template <size_t kParts>
  void ToMultiplier(const Word* x, Factor* multiplier, bool conjugate = false) {
    ToOperand(x, limbs(), multiplier + (kParts - 1) * limbs());
    if constexpr (kParts == 2) {
      Numbers<Word> negated(*this);
      for (size_t i = 0; i < limbs(); ++i) negated[0][i] = -x[limbs() + i];
      CarrySigned(negated[0], limbs());
      Factor* const last = multiplier + 2 * limbs();
      ToOperand(negated[0], limbs(), conjugate ? last : multiplier);
      ToOperand(x + limbs(), limbs(), conjugate ? multiplier : last);
    }
  }

  // Adds to each of kRows carried sums the products a(row, n, p) b(n, p) for
  // n < terms and p < kParts. The last argument of `a` and `b` is the limb.
  template <size_t kRows, size_t kParts, typename A, typename B>
  [[gnu::always_inline]] void AddProducts(Word* sums, size_t terms, A a, B b) {
    const size_t most = TermsPerCarry() / kParts;
    for (size_t first = 0; first < terms; first += most) {
      const size_t end = terms - first < most ? terms : first + most;
      if constexpr (kLimbs != 0 && kRows == 1) {
        AddByTerm<kParts>(sums, first, end, a, b);
      } else {
        AddLowestDiagonal<kRows, kParts>(sums, first, end, a, b);
        AddUpperDiagonals<kRows, kParts>(sums, first, end, a, b);
      }
#pragma GCC unroll 8
      for (size_t row = 0; row < kRows; ++row) {
        CarrySigned(sums + row * limbs(), limbs());
      }
    }
  }

  // Adds the sum over n < terms of x[n] multipliers[n] to the carried parts of
  // `sum`. The parts of each x are operands in a row.
  template <size_t kParts>
  [[gnu::always_inline]] void AddDot(Word* sum, const Factor* x,
                                     const Factor* multipliers, size_t terms) {
    const size_t length = limbs();
#pragma GCC unroll 2
    for (size_t out = 0; out < kParts; ++out) {
      AddProducts<1, kParts>(
          sum + out * length, terms,
          [=](size_t, size_t n, size_t p, size_t i) {
            return x[(n * kParts + p) * length + i];
          },
          [=](size_t n, size_t p, size_t i) {
            const size_t component = ComponentFor(kParts, out, p);
            return multipliers[(n * (2 * kParts - 1) + component) * length + i];
          });
    }
  }

 private:
  static_assert(kLimbs <= 3);

  // What one ProductSum takes of a long number's diagonal.
  static constexpr size_t kMostLazyProducts = 2048;

  // Between carries a limb must stay below 2^63 in size. With 64 terms it loses
  // less than 2^60 to the operands. It gains less than 4 * 5 * 2^58 from a
  // short number's products, and at most 2^8 digits times 4 from a long one's.
  size_t TermsPerCarry() const {
    const size_t room = 2 * numeric_internal::patches::kMaxLimbs / limbs();
    return room < 64 ? room : 64;
  }

  // Adds 4 w to limb k.
  [[gnu::always_inline]] void AddFourfold(Word* sum, size_t k, Word w) const {
    if constexpr (kLimbs != 0) {
      sum[k] += w << 2;
    } else {
      sum[k] += (w & kLimbMask) << 2;
      if (k + 1 < limbs()) sum[k + 1] += (w >> kLimbBits) << 2;
    }
  }

  // One short sum, with all its diagonals in registers. Diagonal d pairs limb i
  // with limb L - 1 + d - i; its low halves go to limb d - 1, its high ones to
  // d.
  template <size_t kParts, typename A, typename B>
  [[gnu::always_inline]] void AddByTerm(Word* sum, size_t first, size_t end,
                                        A a, B b) const {
    ProductSum diagonals[kLimbs];
    Word operands[kLimbs] = {};
    for (size_t n = first; n < end; ++n) {
#pragma GCC unroll 2
      for (size_t p = 0; p < kParts; ++p) {
#pragma GCC unroll 3
        for (size_t i = 0; i < kLimbs; ++i) {
          const Factor x = a(0, n, p, i);
          operands[i] += ToWord(x) + ToWord(b(n, p, i));
#pragma GCC unroll 3
          for (size_t d = 0; d <= i; ++d) {
            diagonals[d].Add(x, b(n, p, kLimbs - 1 + d - i));
          }
        }
      }
    }
#pragma GCC unroll 3
    for (size_t d = 0; d < kLimbs; ++d) {
      const size_t products = (end - first) * kParts * (kLimbs - d);
      if (d > 0) AddFourfold(sum, d - 1, diagonals[d].Low(products));
      AddFourfold(sum, d, diagonals[d].High(products));
      sum[d] -= operands[d] << 1;
    }
  }

  // Diagonal 0 meets each limb once and leaves the multiplier half idle, so the
  // operands are summed here.
  template <size_t kRows, size_t kParts, typename A, typename B>
  [[gnu::always_inline]] void AddLowestDiagonal(Word* sums, size_t first,
                                                size_t end, A a, B b) const {
    const size_t products = (end - first) * kParts;
    const size_t group = LimbsPerSum(products);
    for (size_t from = 0; from < limbs(); from += group) {
      const size_t to = limbs() - from < group ? limbs() : from + group;
      ProductSum diagonal[kRows];
      for (size_t i = from; i < to; ++i) {
        const size_t j = limbs() - 1 - i;
        Word own[kRows] = {};
        Word shared{};
        ForEachPair<kRows, kParts>(first, end, a, i, b, j,
                                   [&](size_t row, Factor x, Factor y) {
                                     diagonal[row].Add(x, y);
                                     own[row] += ToWord(x);
                                     if (row == 0) shared += ToWord(y);
                                   });
#pragma GCC unroll 8
        for (size_t row = 0; row < kRows; ++row) {
          sums[row * limbs() + i] -= own[row] << 1;
          sums[row * limbs() + j] -= shared << 1;
        }
      }
#pragma GCC unroll 8
      for (size_t row = 0; row < kRows; ++row) {
        AddFourfold(sums + row * limbs(), 0,
                    diagonal[row].High(products * (to - from)));
      }
    }
  }

  template <size_t kRows, size_t kParts, typename A, typename B>
  [[gnu::always_inline]] void AddUpperDiagonals(Word* sums, size_t first,
                                                size_t end, A a, B b) const {
    const size_t products = (end - first) * kParts;
    const size_t group = LimbsPerSum(products);
    for (size_t d = 1; d < limbs(); ++d) {
      for (size_t from = d; from < limbs(); from += group) {
        const size_t to = limbs() - from < group ? limbs() : from + group;
        ProductSum diagonal[kRows];
        for (size_t i = from; i < to; ++i) {
          ForEachPair<kRows, kParts>(
              first, end, a, i, b, limbs() - 1 + d - i,
              [&](size_t row, Factor x, Factor y) { diagonal[row].Add(x, y); });
        }
        const size_t count = products * (to - from);
#pragma GCC unroll 8
        for (size_t row = 0; row < kRows; ++row) {
          AddFourfold(sums + row * limbs(), d - 1, diagonal[row].Low(count));
          AddFourfold(sums + row * limbs(), d, diagonal[row].High(count));
        }
      }
    }
  }

  size_t LimbsPerSum(size_t products) const {
    if (limbs() * products <= kMostLazyProducts || kLimbs != 0) return limbs();
    return kMostLazyProducts / products;
  }

  // Visits limb i of every `a` with limb j of its `b`.
  template <size_t kRows, size_t kParts, typename A, typename B, typename Visit>
  [[gnu::always_inline]] static void ForEachPair(size_t first, size_t end, A a,
                                                 size_t i, B b, size_t j,
                                                 Visit visit) {
#pragma GCC unroll 1
    for (size_t p = 0; p < kParts; ++p) {
#pragma GCC unroll 1
      for (size_t n = first; n < end; ++n) {
        const Factor y = b(n, p, j);
#pragma GCC unroll 8
        for (size_t row = 0; row < kRows; ++row) visit(row, a(row, n, p, i), y);
      }
    }
  }

  size_t limbs_;
  Word* scratch_;
};

// Calls run.operator()<kLimbs>() for the FixedSums that suits `limbs`.
template <typename Run>
inline void WithLimbs(size_t limbs, Run run) {
  if constexpr (kPath != SimdPath::kPortable) {
    if (limbs == 3) return run.template operator()<3>();
  }
  if (limbs == 2) return run.template operator()<2>();
  run.template operator()<0>();
}

}  // namespace mme::MME_LANES

#endif  // MME_NUMERIC_REALS_PATCHES_KERNELS_SUMS_H_
