#include "ffmme/curves/curve.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/types/span.h"
#include "crt/primes.h"
#include "ffmme/rings/radix.h"

namespace mme::ffmme_internal {
namespace {

std::vector<uint64_t> DigitsOfAll(const Extension& ring,
                                  absl::Span<const Integer> codes) {
  const size_t a = ring.degree();
  std::vector<uint64_t> digits(codes.size() * a);
  for (size_t i = 0; i < codes.size(); ++i) {
    SplitCode(codes[i], static_cast<uint64_t>(ring.characteristic()),
              {&digits[i * a], a});
  }
  return digits;
}

}  // namespace

absl::Status CheckCharacteristic(const Integer& characteristic) {
  if (BitLength(characteristic) <= 64 &&
      IsPrime(static_cast<uint64_t>(characteristic))) {
    return absl::OkStatus();
  }
  return absl::FailedPreconditionError(
      "it needs a small prime as the characteristic");
}

std::vector<Digit> ModulusDigits(const Extension& ring) {
  return AsWords<Digit>(ring.modulus());
}

std::vector<Digit> CurveThrough(const Extension& ring,
                                absl::Span<const Integer> point) {
  const std::vector<uint64_t> digits = DigitsOfAll(ring, point);
  return {digits.begin(), digits.end()};
}

void ExpandCurve(const SmallField& field, absl::Span<const Digit> g,
                 Digit gamma, absl::Span<Digit> series) {
  std::ranges::fill(series, 0);
  for (size_t j = g.size(); j-- > 0;) {
    for (size_t i = series.size(); i-- > 0;) {
      series[i] = field.Add(field.Multiply(series[i], gamma),
                            i == 0 ? g[j] : series[i - 1]);
    }
  }
}

uint64_t CellOnCurve(const SmallField& field, absl::Span<const Digit> curve,
                     size_t degree, Digit gamma) {
  uint64_t cell = 0;
  for (; !curve.empty(); curve.remove_prefix(degree)) {
    Digit coordinate = 0;
    ExpandCurve(field, curve.first(degree), gamma, {&coordinate, 1});
    cell = cell * field.size() + coordinate;
  }
  return cell;
}

std::vector<Polynomial<uint64_t>> Components(const Extension& ring,
                                             const Polynomial<Integer>& f) {
  const std::vector<uint64_t> digits = DigitsOfAll(ring, f.coefficients());
  std::vector<Polynomial<uint64_t>> components;
  for (size_t k = 0; k < ring.degree(); ++k) {
    std::vector<uint64_t> coefficients(f.terms());
    for (size_t term = 0; term < f.terms(); ++term) {
      coefficients[term] = digits[term * ring.degree() + k];
    }
    components.push_back(
        Polynomial<uint64_t>::Create(f.support(), std::move(coefficients))
            ->WithoutZeros());
  }
  return components;
}

Integer JoinComponents(const Extension& ring, absl::Span<const Digit> values) {
  const size_t a = ring.degree();
  std::vector<uint64_t> sums(2 * a - 1);
  for (size_t i = 0; i < values.size(); ++i) sums[i / a + i % a] += values[i];
  return ring.Encode(std::vector<Integer>(sums.begin(), sums.end()));
}

}  // namespace mme::ffmme_internal
