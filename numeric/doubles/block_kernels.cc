// One arithmetic for the program loop, over plain doubles or pairs: the layout
// of its slots, its input, and the rounding of its output.

#include <cstddef>
#include <cstdint>
#include <cstring>

#include "base/simd/dispatch.h"
#include "base/simd/lanes.h"
#include "base/simd_path.h"
#include "kernels/program/loop.h"
#include "numeric/doubles/kernels.h"
#include "numeric/doubles/pair_lanes.h"
#include "numeric/doubles/plain_lanes.h"

namespace mme::MME_LANES {
namespace {

using numeric_internal::Chain;
using numeric_internal::DoubleBlock;
using numeric_internal::DoubleColumn;
using numeric_internal::DoubleKernel;
using numeric_internal::DoubleProgramView;
using numeric_internal::Granularity;

// from[0], from[stride], ... in the first `count` lanes. The rest repeat the
// last of them.
MME_IN_REGISTERS Double Gather(const double* from, ptrdiff_t stride,
                               size_t count) {
  if (stride == 1 && count == kLanes) {
    Double x;
    std::memcpy(&x, from, sizeof x);
    return x;
  }
  return FromLanes([&](size_t lane) {
    return from[static_cast<ptrdiff_t>(lane < count ? lane : count - 1) *
                stride];
  });
}

MME_IN_REGISTERS void Scatter(Double x, double* to, size_t stride,
                              size_t count) {
  if (stride == 1 && count == kLanes) {
    std::memcpy(to, &x, sizeof x);
    return;
  }
  Unrolled<kLanes>([&](size_t lane) {
    if (lane < count) to[lane * stride] = LaneOf(x, lane);
  });
}

// A block reads and writes in bursts, which would each wait for memory. So it
// asks for the next block's data[index * stride], which need not exist.
MME_IN_REGISTERS void Prefetch(const double* data, ptrdiff_t stride,
                               size_t index) {
  const uintptr_t address =
      reinterpret_cast<uintptr_t>(data) + index * stride * sizeof(double);
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  __builtin_prefetch(reinterpret_cast<const void*>(address));
}

// A word that is 0 unless x is infinite or NaN.
MME_IN_REGISTERS Word UnlessFinite(Double x) {
  return AsWord(Fused(x, Double{}, Double{}));
}

// A power of two that x is a multiple of, or else 0.
MME_IN_REGISTERS Double UnitOf(Double x) {
  constexpr uint64_t kExponentBits = uint64_t{0x7FF} << 52;
  const Word bits = AsWord(Abs(x));
  const Double lowest = Abs(x) - AsDouble(bits & (bits - 1));
  return x == 0 ? Broadcast(1) : AsDouble(AsWord(lowest) & kExponentBits);
}

// A group is kWidth vectors of points, with all its slots together. Only if
// that is 1 may the last group be short.
template <typename Lanes, size_t kWidth>
class BlockArithmetic {
  static constexpr size_t kParts = Lanes::kParts;
  using Number = typename Lanes::Number;
  using Slot = Number[kWidth];

 public:
  class Sum {
   public:
    MME_IN_REGISTERS Sum(Slot* slots, const double* constants)
        : slots_(slots), constants_(constants) {
      Unrolled<kWidth>([&](size_t i) { sums_[i].Clear(); });
    }

    template <bool kHasLows>
    MME_IN_REGISTERS void SetTo(const Chain& chain) {
      const Number leading = Constant(chain.first);
      const Slot& x = slots_[chain.slot];
      is_zero_ = false;
      Unrolled<kWidth>([&](size_t i) { sums_[i].BeginChain(leading); });
      for (size_t k = 1; k <= chain.degree; ++k) {
        const Number c = Constant(chain.first + k);
#pragma GCC unroll 16
        for (size_t i = 0; i < kWidth; ++i) {
          sums_[i].template MultiplyAdd<kHasLows>(x[i], c);
        }
      }
      Unrolled<kWidth>([&](size_t i) { sums_[i].EndChain(chain.degree); });
    }

    MME_IN_REGISTERS void AddScaled(uint32_t constant, uint32_t slot) {
      const Number c = Constant(constant);
      AddProducts([&](size_t) -> const Number& { return c; }, slot);
    }
    MME_IN_REGISTERS void AddProduct(uint32_t left, uint32_t right) {
      AddProducts([&](size_t i) -> const Number& { return slots_[left][i]; },
                  right);
    }
    MME_IN_REGISTERS void SubtractProduct(uint32_t left, uint32_t right) {
      AddProducts([&](size_t i) { return -slots_[left][i]; }, right);
    }
    MME_IN_REGISTERS void Add(uint32_t slot) {
      is_zero_ = false;
#pragma GCC unroll 16
      for (size_t i = 0; i < kWidth; ++i) sums_[i].Add(slots_[slot][i]);
    }
    MME_IN_REGISTERS void Subtract(uint32_t slot) {
      is_zero_ = false;
#pragma GCC unroll 16
      for (size_t i = 0; i < kWidth; ++i) sums_[i].Add(-slots_[slot][i]);
    }
    MME_IN_REGISTERS void Store(uint32_t slot) {
#pragma GCC unroll 16
      for (size_t i = 0; i < kWidth; ++i) slots_[slot][i] = sums_[i].Total();
    }

   private:
    template <typename Left>
    MME_IN_REGISTERS void AddProducts(const Left& left, uint32_t right) {
      const Slot& y = slots_[right];
      if (Lanes::kIsPair && is_zero_) {
#pragma GCC unroll 16
        for (size_t i = 0; i < kWidth; ++i) {
          sums_[i].template AddProduct<true>(left(i), y[i]);
        }
      } else {
#pragma GCC unroll 16
        for (size_t i = 0; i < kWidth; ++i) sums_[i].AddProduct(left(i), y[i]);
      }
      is_zero_ = false;
    }

    MME_IN_REGISTERS Number Constant(size_t index) const {
      return Number::Of(constants_ + index * (sizeof(Number) / sizeof(Double)));
    }

    Slot* slots_;
    const double* constants_;
    bool is_zero_ = true;
    typename Lanes::Sum sums_[kWidth];
  };

  BlockArithmetic(const DoubleProgramView& view, const DoubleBlock& block)
      : view_(view),
        block_(block),
        groups_((block.count + kWidth * kLanes - 1) / (kWidth * kLanes)),
        has_lows_(view.has_low_constants || block.low_offset != 0) {}

  // As DoubleKernel::run returns it.
  bool has_doubts() const { return IsAnySet(doubts_); }

  size_t groups() const { return groups_; }

  MME_IN_REGISTERS Sum BeginSum(size_t group) const {
    return Sum(SlotsOf(group), view_.constants);
  }

  MME_IN_REGISTERS Sum BeginSum(size_t group, uint32_t chain) const {
    Sum sum = BeginSum(group);
    if (Lanes::kIsPair && has_lows_) {
      sum.template SetTo<true>(view_.chains[chain]);
    } else {
      sum.template SetTo<false>(view_.chains[chain]);
    }
    return sum;
  }

  void Load(uint32_t slot, uint32_t variable) {
    const DoubleColumn column = ColumnOf(variable);
    const size_t low_offset = block_.low_offset;
    const size_t count = block_.count;
    Word doubts = doubts_;
    ForEachVector(slot, [&](size_t vector, Number& x) {
      const Parts<kParts> high = Read(column, vector, 0);
      Prefetch(column.data, column.stride, count + vector * kLanes);
      for (const Double part : high.parts) doubts |= UnlessFinite(part);
      if constexpr (Lanes::kIsPair) {
        x = Lanes::FromInput(high, low_offset == 0
                                       ? Parts<kParts>{}
                                       : Read(column, vector, low_offset));
      } else {
        x = high;
      }
    });
    doubts_ = doubts;
  }

  void Multiply(uint32_t slot, uint32_t left, uint32_t right) {
    for (size_t group = 0; group < groups_; ++group) {
      Sum sum = BeginSum(group);
      sum.AddProduct(left, right);
      sum.Store(slot);
    }
  }

  void Invert(uint32_t slot, uint32_t operand) {
    for (size_t group = 0; group < groups_; ++group) {
      Slot* const slots = SlotsOf(group);
#pragma GCC unroll 1
      for (size_t i = 0; i < kWidth; ++i) {
        slots[slot][i] = Lanes::Inverse(slots[operand][i]);
      }
    }
  }

  void Output(uint32_t output, uint32_t slot) {
    const size_t stride = view_.outputs * kParts;
    double* const values = block_.values + output * kParts;
    const size_t count = block_.count;
    ForEachVector(slot, [&](size_t vector, const Number& x) {
      // The outputs take turns with the cache lines of a vector's values.
      Prefetch(block_.values + output * kParts * kLanes,
               static_cast<ptrdiff_t>(stride), count + vector * kLanes);
      for (size_t part = 0; part < kParts; ++part) {
        Scatter(Rounded(x, part, output, vector),
                values + vector * kLanes * stride + part, stride,
                PointsIn(vector));
      }
    });
  }

 private:
  Slot* SlotsOf(size_t group) const {
    return static_cast<Slot*>(block_.scratch) + group * view_.slots;
  }

  template <typename Visit>
  MME_IN_REGISTERS void ForEachVector(uint32_t slot, const Visit& visit) const {
    const size_t groups = groups_;
    const size_t slots = view_.slots;
    Slot* next = SlotsOf(0) + slot;
    for (size_t group = 0; group < groups; ++group, next += slots) {
      for (size_t i = 0; i < kWidth; ++i) visit(group * kWidth + i, (*next)[i]);
    }
  }

  size_t PointsIn(size_t vector) const {
    const size_t left = block_.count - vector * kLanes;
    return kWidth > 1 || left > kLanes ? kLanes : left;
  }

  // From the block's first point on.
  DoubleColumn ColumnOf(size_t variable) const {
    const DoubleColumn column = block_.columns[variable];
    return {column.data + static_cast<ptrdiff_t>(block_.first) * column.stride,
            column.stride};
  }

  MME_IN_REGISTERS Parts<kParts> Read(DoubleColumn column, size_t vector,
                                      size_t offset) const {
    const double* const from =
        column.data + static_cast<ptrdiff_t>(vector * kLanes) * column.stride +
        offset;
    Parts<kParts> x;
    for (size_t part = 0; part < kParts; ++part) {
      x[part] = Gather(from + part, column.stride, PointsIn(vector));
    }
    return x;
  }

  MME_IN_REGISTERS Double Rounded(const Number& x, size_t part,
                                  [[maybe_unused]] uint32_t output,
                                  [[maybe_unused]] size_t vector) {
    if constexpr (Lanes::kIsPair) {
      const Double above = x.high[part] + (x.low[part] + x.radius);
      const Double gap = above - (x.high[part] + (x.low[part] - x.radius));
      if (!IsAnySet(AsWord(gap))) return above;
      // A tie or a zero passes only if the pair is exact.
      const Double exact = x.radius < UnitOfOutput(output, vector)
                               ? x.high[part] + 0.0
                               : Broadcast(kNan);
      const Double rounded = gap == 0 ? above : exact;
      doubts_ |= UnlessFinite(rounded);
      return rounded;
    } else {
      return x[part];
    }
  }

  // A power of two that both an output and its pair are multiples of, or 0.
  [[gnu::noinline]] Double UnitOfOutput(uint32_t output, size_t vector) {
    const Granularity granularity = view_.granularities[output];
    Double unit = Broadcast(granularity.unit);
    if (granularity.degree > 0 && !has_units_) FindUnits();
    for (size_t i = 0; i < granularity.degree; ++i) unit *= units_[vector];
    return unit;
  }

  void FindUnits() {
    has_units_ = true;
    for (size_t vector = 0; vector < groups_ * kWidth; ++vector) {
      Double least = Broadcast(1);
      for (size_t variable = 0; variable < view_.variables; ++variable) {
        const DoubleColumn column = ColumnOf(variable);
        for (const Double high : Read(column, vector, 0).parts) {
          const Double unit = UnitOf(high);
          least = unit < least ? unit : least;
        }
        if (block_.low_offset == 0) continue;
        for (const Double low : Read(column, vector, block_.low_offset).parts) {
          least = low == 0 ? least : Double{};
        }
      }
      units_[vector] = least;
    }
  }

  const DoubleProgramView& view_;
  const DoubleBlock& block_;
  size_t groups_;
  bool has_lows_;
  bool has_units_ = false;
  Word doubts_{};  // Not 0 in a lane that had an infinity or a NaN.
  Double units_[numeric_internal::kMaxBlockVectors];  // Of the coordinates.
};

template <typename Lanes, size_t kWidth>
bool RunBlock(const DoubleProgramView& view, const DoubleBlock& block) {
  if constexpr (kWidth > 1) {
    if (block.count % (kWidth * kLanes) != 0) {
      return RunBlock<Lanes, 1>(view, block);
    }
  }
  BlockArithmetic<Lanes, kWidth> arithmetic(view, block);
  kernels_internal::RunProgram(view.program, arithmetic);
  return arithmetic.has_doubts();
}

template <typename Lanes, size_t kWidth>
constexpr DoubleKernel kKernel = {&RunBlock<Lanes, kWidth>, kWidth* kLanes,
                                  sizeof(typename Lanes::Number) / kLanes};

// The widths hide the latency of a chain's step, and fit the registers.
constexpr bool kHas32Registers = kPath == SimdPath::kAvx512;
constexpr numeric_internal::DoubleKernels kDoubleKernels = {
    .plain = {kKernel<PlainLanes<1>, 8>, kKernel<PlainLanes<2>, 4>},
    .pairs = {kKernel < PairLanes<1>, kHas32Registers ? 4 : 3 >,
              kKernel<PairLanes<2>, kHas32Registers ? 2 : 1>}};

}  // namespace
}  // namespace mme::MME_LANES

namespace mme {

template <>
const numeric_internal::DoubleKernels&
simd::KernelsOn<numeric_internal::DoubleKernels, MME_LANES::kPath>() {
  return MME_LANES::kDoubleKernels;
}

}  // namespace mme
