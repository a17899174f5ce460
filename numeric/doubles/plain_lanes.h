// Real and complex numbers in plain doubles, one to a lane. For kernel files.

#ifndef MME_NUMERIC_DOUBLES_PLAIN_LANES_H_
#define MME_NUMERIC_DOUBLES_PLAIN_LANES_H_

#include <cstddef>
#include <cstdint>

#include "base/simd/lanes.h"

// So that the vectors stay in registers.
#define MME_IN_REGISTERS [[gnu::always_inline]] inline

namespace mme::MME_LANES {

#if defined(MME_SIMD_PORTABLE) && !defined(__FP_FAST_FMA)
inline constexpr bool kHasFma = false;
#else
inline constexpr bool kHasFma = true;
#endif

inline constexpr double kNan = __builtin_nan("");

MME_IN_REGISTERS Double Broadcast(double x) { return x - Double{}; }
MME_IN_REGISTERS Word AsWord(Double x) { return __builtin_bit_cast(Word, x); }
MME_IN_REGISTERS Double AsDouble(Word w) {
  return __builtin_bit_cast(Double, w);
}
MME_IN_REGISTERS Double Abs(Double x) {
  return AsDouble(AsWord(x) & (~uint64_t{0} >> 1));
}

// x y + z, rounded once or twice.
MME_IN_REGISTERS Double Fused(Double x, Double y, Double z) {
  if constexpr (kHasFma) return MulAdd(x, y, z);
  return x * y + z;
}

// Calls body(0), ..., body(kCount - 1) without a loop.
template <size_t kCount, typename Body>
MME_IN_REGISTERS void Unrolled(const Body& body) {
#pragma GCC unroll 16
  for (size_t i = 0; i < kCount; ++i) body(i);
}

// The vector of lane(0), lane(1), ...
template <typename Lane>
MME_IN_REGISTERS Double FromLanes(const Lane& lane) {
#if defined(MME_SIMD_AVX512)
  return Double{lane(0), lane(1), lane(2), lane(3),
                lane(4), lane(5), lane(6), lane(7)};
#elif defined(MME_SIMD_AVX2)
  return Double{lane(0), lane(1), lane(2), lane(3)};
#else
  return lane(0);
#endif
}

MME_IN_REGISTERS double LaneOf(Double x, [[maybe_unused]] size_t lane) {
#if defined(MME_SIMD_PORTABLE)
  return x;
#else
  return x[lane];
#endif
}

MME_IN_REGISTERS bool IsAnySet(Word w) {
  uint64_t lanes[kLanes];
  Store(lanes, w);
  uint64_t all = 0;
  for (const uint64_t lane : lanes) all |= lane;
  return all != 0;
}

// The parts of a number, the real one first.
template <size_t kParts>
struct Parts {
  MME_IN_REGISTERS Double& operator[](size_t part) { return parts[part]; }
  MME_IN_REGISTERS Double operator[](size_t part) const { return parts[part]; }

  // From kParts doubles, into every lane.
  MME_IN_REGISTERS static Parts Of(const double* constant) {
    if constexpr (kParts == 1) return {Broadcast(constant[0])};
    if constexpr (kParts == 2) {
      return {Broadcast(constant[0]), Broadcast(constant[1])};
    }
  }

  MME_IN_REGISTERS Parts operator-() const {
    if constexpr (kParts == 1) return {-parts[0]};
    if constexpr (kParts == 2) return {-parts[0], -parts[1]};
  }

  // What part `from` of another number is multiplied by, for part `to` of its
  // product with this one.
  MME_IN_REGISTERS Double FactorOf(size_t from, size_t to) const {
    return from > to ? -parts[from ^ to] : parts[from ^ to];
  }

  // NaN for zero.
  MME_IN_REGISTERS Parts Inverse() const {
    if constexpr (kParts == 1) {
      return {parts[0] == 0 ? Broadcast(kNan) : 1 / parts[0]};
    } else {
      // The squares of the parts themselves might overflow or underflow.
      const Double scale = 1 / (Abs(parts[0]) + Abs(parts[1]));
      const Double x = parts[0] * scale;
      const Double y = parts[1] * scale;
      const Double factor = scale / Fused(x, x, y * y);
      return {x * factor, -y * factor};
    }
  }

  Double parts[kParts];
};

// The numbers of a BlockArithmetic.
template <size_t kPartCount>
struct PlainLanes {
  static constexpr size_t kParts = kPartCount;
  static constexpr bool kIsPair = false;
  using Number = Parts<kParts>;

  class Sum {
   public:
    MME_IN_REGISTERS void Clear() { sum_ = {}; }

    MME_IN_REGISTERS void BeginChain(const Number& c) { sum_ = c; }
    template <bool kHasLows>
    MME_IN_REGISTERS void MultiplyAdd(const Number& x, const Number& c) {
      const Number factor = sum_;
      sum_ = c;
      AddProduct(factor, x);
    }
    MME_IN_REGISTERS void EndChain(uint32_t /*degree*/) {}

    // With kIsFirst, the sum is zero so far.
    template <bool kIsFirst = false>
    MME_IN_REGISTERS void AddProduct(const Number& x, const Number& y) {
      for (size_t to = 0; to < kParts; ++to) {
        for (size_t from = 0; from < kParts; ++from) {
          sum_[to] = Fused(x[from], y.FactorOf(from, to), sum_[to]);
        }
      }
    }

    MME_IN_REGISTERS void Add(const Number& x) {
      for (size_t part = 0; part < kParts; ++part) sum_[part] += x[part];
    }

    MME_IN_REGISTERS Number Total() const { return sum_; }

   private:
    Number sum_;
  };

  MME_IN_REGISTERS static Number Inverse(const Number& x) {
    return x.Inverse();
  }
};

}  // namespace mme::MME_LANES

#endif  // MME_NUMERIC_DOUBLES_PLAIN_LANES_H_
