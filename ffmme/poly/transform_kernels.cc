#include "ffmme/poly/transform_kernels.h"

#include <cstddef>
#include <cstdint>
#include <utility>

#include "base/simd/dispatch.h"
#include "base/simd/lanes.h"
#include "ffmme/poly/montgomery_lanes.h"

namespace mme::MME_LANES {
namespace {

using ffmme_internal::Recombination;
using ffmme_internal::TransformBlock;
using ffmme_internal::TransformPrime;

constexpr int kPrimeBits = 50;

// A block of this many words stays in the first-level cache.
constexpr size_t kCachedWords = 4096;

// Fills to[0, count) with compute(read), where read(array) is the vector of
// `array` at the place being filled.
template <typename Compute>
[[gnu::always_inline]] inline void Fill(uint64_t* to, size_t count,
                                        Compute compute) {
  size_t i = 0;
  for (; i + kLanes <= count; i += kLanes) {
    Store(to + i,
          compute([i](const uint64_t* from) { return Load(from + i); }));
  }
  if (i == count) return;
  StoreStrided(to + i, 1, count - i, compute([=](const uint64_t* from) {
                 return LoadStrided(from + i, 1, count - i);
               }));
}

// Shuffles. Vector is Word; as a parameter it hides them from the portable
// path.

template <size_t kHalf, typename Vector, size_t... kLane>
Vector Zipped(Vector a, Vector b, std::index_sequence<kLane...>) {
  return __builtin_shufflevector(
      a, b, (kHalf * kLanes / 2 + kLane / 2 + kLane % 2 * kLanes)...);
}

template <size_t kParity, typename Vector, size_t... kLane>
Vector Unzipped(Vector a, Vector b, std::index_sequence<kLane...>) {
  return __builtin_shufflevector(a, b, (2 * kLane + kParity)...);
}

template <size_t kPeriod, typename Vector, size_t... kLane>
Vector Repeated(Vector a, std::index_sequence<kLane...>) {
  return __builtin_shufflevector(a, a, (kLane % kPeriod)...);
}

constexpr std::make_index_sequence<kLanes> kEachLane;

enum class Way : uint8_t { kForward, kInverse };

// The levels of a transform in one direction, with Harvey's lazy butterflies
// ("Faster arithmetic for number-theoretic transforms").
template <Way kWay>
class Levels {
 public:
  explicit Levels(const TransformPrime& prime)
      : field_(prime),
        roots_(kWay == Way::kForward ? prime.roots : prime.inverse_roots) {}

  // Two levels of block `index`, on `count` words of each quarter.
  [[gnu::always_inline]] void Two(uint64_t* data, size_t quarter, size_t count,
                                  size_t index) const {
    const Multiplier outer = Root(index);
    const Multiplier left = Root(2 * index);
    const Multiplier right = Root(2 * index + 1);
    for (uint64_t* at = data; at < data + count; at += kLanes) {
      Word a = Load(at);
      Word b = Load(at + quarter);
      Word c = Load(at + 2 * quarter);
      Word d = Load(at + 3 * quarter);
      if constexpr (kWay == Way::kForward) {
        Butterfly(a, c, outer);
        Butterfly(b, d, outer);
      }
      Butterfly(a, b, left);
      Butterfly(c, d, right);
      if constexpr (kWay == Way::kInverse) {
        Butterfly(a, c, outer);
        Butterfly(b, d, outer);
      }
      Store(at, a);
      Store(at + quarter, b);
      Store(at + 2 * quarter, c);
      Store(at + 3 * quarter, d);
    }
  }

  // All levels, depth first until the blocks fit the cache.
  void All(const TransformBlock& block) const {
    const Levels local = *this;  // Stores cannot alias a copy.
    const size_t quarter = block.words / 4;
    if (block.words <= kCachedWords || quarter < block.width) {
      local.Cached(block);
      return;
    }
    if constexpr (kWay == Way::kForward) {
      local.Two(block.data, quarter, quarter, block.index);
    }
    for (size_t i = 0; i < 4; ++i) {
      All({block.data + i * quarter, quarter, block.width,
           4 * block.index + i});
    }
    if constexpr (kWay == Way::kInverse) {
      local.Two(block.data, quarter, quarter, block.index);
    }
  }

 private:
  using Multiplier = Montgomery::Multiplier;

  Multiplier Root(size_t index) const {
    return field_.Prepare(Splat(roots_[index]));
  }

  [[gnu::always_inline]] void Butterfly(Word& x, Word& y,
                                        const Multiplier& root) const {
    if constexpr (kWay == Way::kForward) {
      const Word kept = field_.BelowTwice(x);
      const Word turned = field_.Multiply(y, root);
      x = kept + turned;
      y = kept + field_.twice() - turned;
    } else {
      const Word difference = x + field_.twice() - y;
      x = field_.BelowTwice(x + y);
      y = field_.Multiply(difference, root);
    }
  }

  // The top level of a block.
  [[gnu::always_inline]] void One(const TransformBlock& block) const {
    const Multiplier root = Root(block.index);
    const size_t half = block.words / 2;
    for (uint64_t* at = block.data; at < block.data + half; at += kLanes) {
      Word x = Load(at);
      Word y = Load(at + half);
      Butterfly(x, y, root);
      Store(at, x);
      Store(at + half, y);
    }
  }

  // Two levels of each of the `parts` blocks that `block` has become.
  [[gnu::always_inline]] void TwoOfEach(const TransformBlock& block,
                                        size_t parts) const {
    const size_t quarter = block.words / parts / 4;
    for (size_t i = 0; i < parts; ++i) {
      Two(block.data + 4 * i * quarter, quarter, quarter,
          block.index * parts + i);
    }
  }

  // A level inside vectors. Zipping two of them lines up the halves of kBlocks
  // blocks, whose roots are neighbours in the table. Values stay zipped: only
  // the way back needs to know their order.
  template <size_t kBlocks>
  [[gnu::always_inline]] void Inside(const TransformBlock& block) const {
    if constexpr (kBlocks <= kLanes) {
      if (block.width * kBlocks > kLanes) return;
      if constexpr (kWay == Way::kInverse) Inside<2 * kBlocks>(block);
      const size_t pairs = block.words / (2 * kLanes);
      const uint64_t* roots = roots_ + block.index * pairs * kBlocks;
      for (size_t i = 0; i < pairs; ++i) {
        uint64_t* at = block.data + 2 * kLanes * i;
        const Multiplier root = field_.Prepare(
            Repeated<kBlocks>(Load(roots + i * kBlocks), kEachLane));
        Word a = Load(at);
        Word b = Load(at + kLanes);
        if constexpr (kWay == Way::kForward) {
          Word x = Zipped<0>(a, b, kEachLane);
          Word y = Zipped<1>(a, b, kEachLane);
          Butterfly(x, y, root);
          Store(at, x);
          Store(at + kLanes, y);
        } else {
          Butterfly(a, b, root);
          Store(at, Unzipped<0>(a, b, kEachLane));
          Store(at + kLanes, Unzipped<1>(a, b, kEachLane));
        }
      }
      if constexpr (kWay == Way::kForward) Inside<2 * kBlocks>(block);
    }
  }

  // All levels, breadth first.
  [[gnu::always_inline]] void Cached(const TransformBlock block) const {
    const size_t leaves =
        block.words / (block.width < kLanes ? kLanes : block.width);
    const size_t first = __builtin_ctzll(leaves) % 2 == 0 ? 1 : 2;
    if constexpr (kWay == Way::kForward) {
      if (first == 2) One(block);
      for (size_t n = first; n < leaves; n *= 4) TwoOfEach(block, n);
      Inside<2>(block);
    } else {
      Inside<2>(block);
      for (size_t n = leaves / 4; n >= first; n /= 4) TwoOfEach(block, n);
      if (first == 2) One(block);
    }
  }

  Montgomery field_;
  const uint64_t* roots_;
};

template <Way kWay>
void AllLevels(const TransformPrime& prime, TransformBlock block) {
  Levels<kWay>(prime).All(block);
}

template <Way kWay>
void TopLevels(const TransformPrime& prime, TransformBlock block, size_t begin,
               size_t end) {
  Levels<kWay>(prime).Two(block.data + begin, block.words / 4, end - begin,
                          block.index);
}

void ScaleValues(const TransformPrime& prime, const uint64_t* from,
                 size_t count, uint64_t factor, uint64_t* to) {
  const Montgomery field(prime);
  const Montgomery::Multiplier multiplier = field.Prepare(Splat(factor));
  Fill(to, count, [&](auto read) {
    return field.BelowOnce(field.Multiply(read(from), multiplier));
  });
}

// 2^50 is 2^50 - q modulo q, so a word folds to less than 2^50 + 2^14 2^37.
void LoadWords(const TransformPrime& prime, const uint64_t* from, size_t count,
               uint64_t* to) {
  constexpr uint64_t kTop = uint64_t{1} << kPrimeBits;
  const Factor gap = CleanFactor(Splat(kTop - prime.value));
  Fill(to, count, [&](auto read) {
    const Word word = read(from);
    return MulLow(word & (kTop - 1), CleanFactor(word >> kPrimeBits), gap);
  });
}

template <bool kAdd>
void MultiplyValues(const TransformPrime& prime, const uint64_t* a,
                    const uint64_t* b, size_t count, uint64_t* to) {
  const Montgomery field(prime);
  for (size_t i = 0; i < count; i += kLanes) {
    const Word reduced = field.BelowOnce(field.BelowTwice(Load(b + i)));
    const Word product = field.Multiply(Load(a + i), field.Prepare(reduced));
    Store(to + i, kAdd ? field.BelowTwice(Load(to + i) + product) : product);
  }
}

// One prime's share of a Recombination.
struct CrtLanes {
  CrtLanes(const Recombination& crt, size_t i)
      : field(crt.primes[i]),
        scale(field.Prepare(Splat(crt.scales[i]))),
        cofactor(Splat(crt.cofactors[i].value)),
        ratio_high(CleanFactor(Splat(crt.cofactors[i].ratio_high))),
        ratio_low(CleanFactor(Splat(crt.cofactors[i].ratio_low))) {}

  Montgomery field;
  Montgomery::Multiplier scale;
  Word cofactor;
  Factor ratio_high;
  Factor ratio_low;
};

// The sum of y_i / q_i is X / M plus the number of wraps. With y_i < 2 q_i,
// dividing by 2^50 in place of q_i loses less than 2^-10.
//
// The weighted sum S, which is X modulo p, is taken modulo 2^64, and S / p in
// fixed point, less than 2^-47 too small. So the remainder by that quotient is
// below p (1 + 2^-47). If it passed 2^64, it looks small beside its fraction.
template <size_t... kPrime>
void RecombineOver(const Recombination& crt, const uint64_t* from,
                   size_t stride, size_t count, uint64_t* to) {
  const CrtLanes shares[] = {CrtLanes(crt, kPrime)...};
  const Word modulus = Splat(crt.modulus);
  const Word wrap = Splat(crt.wrap.value);
  const Word wrap_ratio = Splat(crt.wrap.ratio_high);
  Fill(to, count, [&](auto read) {
    Word wraps = Splat(uint64_t{1} << (kPrimeBits - 4));
    Word sum{};
    Word quotient{};
    Word fraction{};
    for (size_t i = 0; i < sizeof...(kPrime); ++i) {
      const CrtLanes& share = shares[i];
      const Word y = share.field.Multiply(read(from + i * stride), share.scale);
      const Factor factor = CleanFactor(y);
      wraps += y;
      sum += y * share.cofactor;
      quotient = MulHigh(quotient, factor, share.ratio_high);
      fraction += MulHigh(MulLow(Word{}, factor, share.ratio_high), factor,
                          share.ratio_low);
    }
    wraps >>= kPrimeBits;
    fraction += wraps * wrap_ratio;
    quotient += fraction >> kLimbBits;
    const Word rest = sum + wraps * wrap - quotient * modulus;
    const Word least =
        (fraction >> (kLimbBits - 1) & 1) != 0 ? modulus >> 2 : Word{};
    return rest - least >= modulus - least ? rest - modulus : rest;
  });
}

void Recombine(const Recombination& crt, const uint64_t* from, size_t stride,
               size_t count, uint64_t* to) {
  switch (crt.count) {
    case 1:
      return RecombineOver<0>(crt, from, stride, count, to);
    case 2:
      return RecombineOver<0, 1>(crt, from, stride, count, to);
    case 3:
      return RecombineOver<0, 1, 2>(crt, from, stride, count, to);
    default:
      return RecombineOver<0, 1, 2, 3>(crt, from, stride, count, to);
  }
}

template <bool kAdd>
void AddOrSubtract(uint64_t modulus, const uint64_t* a, const uint64_t* b,
                   size_t count, uint64_t* to) {
  Fill(to, count, [=](auto read) {
    const Word x = read(a);
    const Word y = kAdd ? modulus - read(b) : read(b);
    return x - y + (x < y ? Splat(modulus) : Word{});
  });
}

}  // namespace
}  // namespace mme::MME_LANES

namespace mme {

template <>
const ffmme_internal::TransformKernels&
simd::KernelsOn<ffmme_internal::TransformKernels, MME_LANES::kPath>() {
  namespace lanes = MME_LANES;
  using lanes::kEntry;
  using lanes::Way;
  static constexpr ffmme_internal::TransformKernels kKernels = {
      .scale = kEntry<&lanes::ScaleValues>,
      .load = kEntry<&lanes::LoadWords>,
      .forward = kEntry<&lanes::AllLevels<Way::kForward>>,
      .inverse = kEntry<&lanes::AllLevels<Way::kInverse>>,
      .forward_top = kEntry<&lanes::TopLevels<Way::kForward>>,
      .inverse_top = kEntry<&lanes::TopLevels<Way::kInverse>>,
      .multiply = kEntry<&lanes::MultiplyValues<false>>,
      .multiply_add = kEntry<&lanes::MultiplyValues<true>>,
      .recombine = kEntry<&lanes::Recombine>,
      .add = &lanes::AddOrSubtract<true>,
      .subtract = &lanes::AddOrSubtract<false>};
  return kKernels;
}

}  // namespace mme
