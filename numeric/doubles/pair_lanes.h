// Real and complex numbers as pairs of doubles with a radius, one to a lane.
// For kernel files. docs/internals/doubles.md proves each constant here.

#ifndef MME_NUMERIC_DOUBLES_PAIR_LANES_H_
#define MME_NUMERIC_DOUBLES_PAIR_LANES_H_

#include <cstddef>
#include <cstdint>

#include "base/simd/lanes.h"
#include "numeric/doubles/kernels.h"
#include "numeric/doubles/plain_lanes.h"

namespace mme::MME_LANES {

// x y - near, where `product` is x y rounded. Without an FMA this is Dekker's
// product, on Veltkamp's halves.
MME_IN_REGISTERS Double ProductMinus(Double x, Double y, Double product,
                                     Double near) {
  if constexpr (kHasFma) return MulAdd(x, y, -near);
  constexpr double kSplitter = 0x1p27 + 1;
  const Double x1 = kSplitter * x + (x - kSplitter * x);
  const Double y1 = kSplitter * y + (y - kSplitter * y);
  const Double x0 = x - x1;
  const Double y0 = y - y1;
  return (product - near) +
         ((((x1 * y1 - product) + x1 * y0) + x0 * y1) + x0 * y0);
}

// Adds x to `high`, and returns what that misses, exactly (Knuth's two-sum).
MME_IN_REGISTERS Double AddTo(Double& high, Double x) {
  const Double before = high;
  high += x;
  const Double taken = high - before;
  return (before - (high - taken)) + (x - taken);
}

// The same for x y, but what it returns is rounded.
MME_IN_REGISTERS Double AddProductTo(Double& high, Double x, Double y) {
  const Double before = high;
  const Double product = x * y;
  high += product;
  const Double taken = high - before;
  return (before - (high - taken)) + ProductMinus(x, y, product, taken);
}

// The numbers of a BlockArithmetic.
template <size_t kPartCount>
struct PairLanes {
  static constexpr size_t kParts = kPartCount;
  static constexpr bool kIsPair = true;
  using Plain = Parts<kParts>;

  // Unless a field is infinite or NaN, the truth is within
  // radius - size * kRoundingRadius / 2 of high + low, and `size` bounds both.
  struct Number {
    MME_IN_REGISTERS static Number Of(const double* constant) {
      return {Plain::Of(constant), Plain::Of(constant + kParts),
              Broadcast(constant[2 * kParts]),
              Broadcast(constant[2 * kParts + 1])};
    }

    MME_IN_REGISTERS Number operator-() const {
      return {-high, -low, size, radius};
    }

    Plain high;
    Plain low;
    Double size;
    Double radius;
  };

  // From parts that are as near to the truth as those of a Pair.
  MME_IN_REGISTERS static Number FromInput(const Plain& high,
                                           const Plain& low) {
    const Double size = Modulus(high) + numeric_internal::kLeastSize;
    return {high, low, size, numeric_internal::kRoundingRadius * size};
  }

  class Sum {
   public:
    MME_IN_REGISTERS void Clear() {
      high_ = low_ = {};
      error_ = Broadcast(kLeastError);
    }

    // Within a chain, error_ is the polynomial of the sizes.
    MME_IN_REGISTERS void BeginChain(const Number& c) {
      high_ = c.high;
      low_ = c.low;
      error_ = c.size;
    }

    // Without kHasLows, x and c are doubles.
    template <bool kHasLows>
    MME_IN_REGISTERS void MultiplyAdd(const Number& x, const Number& c) {
      const Plain high = high_;
      const Plain low = low_;
      high_ = c.high;
      for (size_t to = 0; to < kParts; ++to) {
        for (size_t from = 0; from < kParts; ++from) {
          const Double factor = x.high.FactorOf(from, to);
          Double rest = AddProductTo(high_[to], high[from], factor);
          if (kHasLows)
            rest = Fused(high[from], x.low.FactorOf(from, to), rest);
          if (kHasLows && from == 0) rest += c.low[to];
          low_[to] =
              Fused(low[from], factor, from == 0 ? rest : rest + low_[to]);
        }
      }
      error_ = Fused(error_, x.size, c.size);
    }

    MME_IN_REGISTERS void EndChain(uint32_t degree) {
      const double steps = degree + 9.0;
      error_ *= 0x1p-99 * steps * steps;
    }

    // With kIsFirst, the sum is zero so far.
    template <bool kIsFirst = false>
    MME_IN_REGISTERS void AddProduct(const Number& x, const Number& y) {
      for (size_t to = 0; to < kParts; ++to) {
        for (size_t from = 0; from < kParts; ++from) {
          const Double factor = y.high.FactorOf(from, to);
          const bool starts = kIsFirst && from == 0;
          if (starts) high_[to] = x.high[from] * factor;
          Double rest =
              starts ? ProductMinus(x.high[from], factor, high_[to], high_[to])
                     : AddProductTo(high_[to], x.high[from], factor);
          rest = Fused(x.high[from], y.low.FactorOf(from, to),
                       Fused(x.low[from], factor, rest));
          low_[to] = starts ? rest : low_[to] + rest;
        }
      }
      error_ = Fused(x.radius, y.size, Fused(y.radius, x.size, error_));
    }

    MME_IN_REGISTERS void Add(const Number& x) {
      for (size_t part = 0; part < kParts; ++part) {
        low_[part] += AddTo(high_[part], x.high[part]) + x.low[part];
      }
      error_ += x.radius;
    }

    MME_IN_REGISTERS void AddError(Double error) { error_ += error; }

    MME_IN_REGISTERS Number Total() const {
      Number total;
      total.high = high_;
      for (size_t part = 0; part < kParts; ++part) {
        total.low[part] = AddTo(total.high[part], low_[part]);
      }
      const Double error = error_ * (1 + 0x1p-40);  // For its own rounding.
      total.size = Modulus(total.high) + error;
      total.radius = Fused(total.size,
                           Broadcast(numeric_internal::kRoundingRadius), error);
      return total;
    }

   private:
    Plain high_;
    Plain low_;
    Double error_;
  };

  // For any q, and t = 1 - q x, it is q + q t + q t^2 / (1 - t).
  MME_IN_REGISTERS static Number Inverse(const Number& x) {
    const Number guess = FromInput(x.high.Inverse(), {});
    Sum sum;
    sum.Clear();
    sum.Add(FromInput({Broadcast(1)}, {}));
    sum.AddProduct(-guess, x);
    const Number t = sum.Total();
    sum.Clear();
    sum.Add(guess);
    sum.AddProduct(guess, t);
    sum.AddError(t.size < 0.25 ? 2 * guess.size * t.size * t.size
                               : Broadcast(kNan));
    return sum.Total();
  }

 private:
  static constexpr double kLeastError = 0x1p-1000;

  // At least |x| (1 - 2^-51).
  MME_IN_REGISTERS static Double Modulus(const Plain& x) {
    if constexpr (kParts == 1) {
      return Abs(x[0]);
    } else {
      const Double square =
          Fused(x[0], x[0], Fused(x[1], x[1], Broadcast(kLeastError)));
      return FromLanes(
          [&](size_t lane) { return __builtin_sqrt(LaneOf(square, lane)); });
    }
  }
};

}  // namespace mme::MME_LANES

#endif  // MME_NUMERIC_DOUBLES_PAIR_LANES_H_
