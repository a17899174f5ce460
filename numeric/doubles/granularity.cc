#include "numeric/doubles/granularity.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "absl/types/span.h"
#include "base/complex.h"
#include "formula/internal/program.h"
#include "kernels/program/scalar.h"
#include "numeric/doubles/kernels.h"
#include "numeric/doubles/pair.h"

namespace mme::numeric_internal {
namespace {

// No unit is taken to be larger, so that products of two are finite.
constexpr double kMostUnit = 0x1p500;

// Past this, only small integers could give an exact pair.
constexpr uint32_t kMostDegree = 128;

constexpr Granularity kUnknown = {0, 0};

double UnitOf(Pair x) {
  if (x.low != 0 || !std::isfinite(x.high)) return 0;
  if (x.high == 0) return kMostUnit;
  int exponent = 0;
  const auto mantissa =
      static_cast<uint64_t>(std::frexp(std::abs(x.high), &exponent) * 0x1p53);
  return std::min(kMostUnit,
                  std::ldexp(1, exponent - 53 + std::countr_zero(mantissa)));
}

// The operations of a ScalarProgram.
struct Granularities {
  using Value = Granularity;

  const Value& constant(size_t index) const { return constants[index]; }
  void Output(size_t output, const Value& x) {
    outputs[output] = x.unit == 0 ? kUnknown : x;
  }

  static void Load(Value& result, size_t /*variable*/) { result = {1, 1}; }
  static void SetZero(Value& result) { result = {kMostUnit, 0}; }
  static void Invert(Value& result, const Value& /*x*/) { result = kUnknown; }
  static void Multiply(Value& result, const Value& x, const Value& y) {
    result = {std::min(kMostUnit, x.unit * y.unit), x.degree + y.degree};
    if (result.degree > kMostDegree) result = kUnknown;
  }
  static void Add(Value& sum, const Value& x, bool /*negated*/) {
    sum = {std::min(sum.unit, x.unit), std::max(sum.degree, x.degree)};
  }
  static void AddProduct(Value& sum, const Value& x, const Value& y,
                         bool negated) {
    Value product;
    Multiply(product, x, y);
    Add(sum, product, negated);
  }

  std::vector<Value> constants;
  std::vector<Value> outputs;
};

}  // namespace

std::vector<Granularity> FindGranularities(
    const formula_internal::Program& program,
    absl::Span<const Complex<Pair>> constants) {
  Granularities operations;
  operations.outputs.resize(static_cast<size_t>(program.size.outputs));
  for (const Complex<Pair>& c : constants) {
    operations.constants.push_back(
        {std::min(UnitOf(c.real), UnitOf(c.imag)), 0});
  }
  kernels_internal::ScalarProgram(program, operations).Run();
  return std::move(operations.outputs);
}

}  // namespace mme::numeric_internal
