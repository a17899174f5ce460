// Checks the first pass against exact arithmetic, on every vector path, and
// prints the share of values that it leaves to refinement.
//
//   bazel run //numeric/doubles:soak -- [CPU SECONDS [SEED]]

#include <gmp.h>
#include <mpfr.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <ctime>
#include <iostream>
#include <random>
#include <utility>
#include <vector>

#include "absl/strings/numbers.h"
#include "base/internal/context.h"
#include "base/internal/system.h"
#include "base/polynomial.h"
#include "base/simd_path.h"
#include "formula/internal/circuit.h"
#include "numeric/doubles/double_program.h"
#include "numeric/reals/program/real_circuit.h"
#include "oracles/real.h"

namespace mme::numeric_internal {
namespace {

enum Family : uint8_t { kUniform, kShort, kRoots, kWide, kFamilies };
constexpr std::array<const char*, kFamilies> kNames = {
    "uniform", "short numbers", "near a multiple root", "huge and tiny"};

// A dense polynomial in x and y, and points.
struct Problem {
  size_t rows;  // Powers of x.
  size_t columns;
  std::vector<double> coefficients = {};
  std::vector<double> points = {};
};

Problem DrawProblem(Family family, std::mt19937_64& random) {
  constexpr size_t kPoints = 2000;
  const auto below = [&](int n) { return static_cast<int>(random() % n); };
  const auto uniform = [&] {
    return std::uniform_real_distribution(-1.0, 1.0)(random);
  };
  const int bits = 1 + below(28);
  const auto number = [&] {
    if (family == kShort) return std::round(std::ldexp(uniform(), bits)) / 8;
    return std::ldexp(uniform(),
                      family == kWide ? below(40 * bits) - 22 * bits : 0);
  };
  Problem problem = {1 + random() % 3,
                     2 + random() % (family == kWide ? 3 : 7)};
  std::vector<double>& cs = problem.coefficients;
  cs.resize(problem.rows * problem.columns);
  std::ranges::generate(cs, number);
  problem.points.resize(2 * kPoints);
  std::ranges::generate(problem.points, number);
  if (family != kRoots) return problem;
  // Each row becomes a multiple of a power of y - root, with rounding.
  const double root = uniform();
  for (size_t first = 0; first < cs.size(); first += problem.columns) {
    double* const row = &cs[first];
    for (size_t k = 1; k < problem.columns; ++k) {
      row[k] = row[k - 1];
      for (size_t j = k; j-- > 0;)
        row[j] = (j > 0 ? row[j - 1] : 0) - root * row[j];
    }
  }
  for (size_t i = 1; i < problem.points.size(); i += 2) {
    problem.points[i] = root + std::ldexp(uniform(), -below(16));
  }
  return problem;
}

// mantissa * 2^exponent, in plain GMP.
struct ExactNumber {
  void Set(double x) {
    int top = 0;
    mpz_set_si(Gmp(mantissa), std::lround(std::frexp(x, &top) * 0x1p53));
    exponent = top - 53;
  }

  // Becomes this * x + c.
  void MultiplyAdd(const ExactNumber& x, const ExactNumber& c) {
    mpz_mul(Gmp(spare), Gmp(mantissa), Gmp(x.mantissa));
    const int64_t gap = exponent + x.exponent - c.exponent;
    mpz_mul_2exp(Gmp(mantissa), Gmp(gap > 0 ? spare : c.mantissa),
                 std::abs(gap));
    mpz_add(Gmp(mantissa), Gmp(mantissa), Gmp(gap > 0 ? c.mantissa : spare));
    exponent = c.exponent + std::min<int64_t>(gap, 0);
  }

  Integer mantissa;
  int64_t exponent = 0;
  Integer spare;
};

std::vector<double> NearestValues(const Problem& problem) {
  std::vector<ExactNumber> cs(problem.coefficients.size());
  for (size_t k = 0; k < cs.size(); ++k) cs[k].Set(problem.coefficients[k]);
  std::vector<double> values;
  ExactNumber x;
  ExactNumber y;
  ExactNumber row;
  ExactNumber sum;
  mpfr_t exact;
  mpfr_init(exact);
  for (size_t i = 0; i < problem.points.size(); i += 2) {
    x.Set(problem.points[i]);
    y.Set(problem.points[i + 1]);
    sum.Set(0);
    for (size_t k = cs.size(); k > 0;) {
      row.Set(0);
      for (size_t j = 0; j < problem.columns; ++j) row.MultiplyAdd(y, cs[--k]);
      sum.MultiplyAdd(x, row);
    }
    mpfr_set_prec(exact, BitLength(sum.mantissa) + 2);
    mpfr_set_z_2exp(exact, Gmp(sum.mantissa), sum.exponent, MPFR_RNDN);
    values.push_back(mpfr_get_d(exact, MPFR_RNDN) + 0.0);
  }
  mpfr_clear(exact);
  return values;
}

struct Tally {
  size_t values = 0;  // Each counts once for each path.
  size_t open = 0;
  size_t wrong = 0;
};

void Check(const Problem& problem, Tally& tally) {
  const std::vector<double> nearest = NearestValues(problem);
  const RealCircuit circuit(
      formula_internal::Circuit<Real>(base_internal::System<Real>(
          Polynomial<Real>::Dense(
              {problem.rows, problem.columns},
              {problem.coefficients.begin(), problem.coefficients.end()})
              .value())));
  for (const SimdPath path : SupportedSimdPaths()) {
    const auto context =
        base_internal::Context::Create({.threads = 1, .max_simd = path})
            .value();
    std::vector<double> values(nearest.size());
    std::vector<size_t> open;
    const double* const rows = problem.points.data();
    tally.wrong +=
        !DoubleProgram::Create(circuit, DoubleProgram::Numbers::kPairs, context)
             .value()
             .Evaluate({{rows, 2}, {rows + 1, 2}}, values.size(), context,
                       values.data(), open)
             .ok();
    for (const size_t point : open) values[point] = nearest[point];
    for (size_t i = 0; i < values.size(); ++i) {
      tally.wrong += std::bit_cast<uint64_t>(values[i]) !=
                     std::bit_cast<uint64_t>(nearest[i]);
    }
    tally.values += values.size();
    tally.open += open.size();
  }
}

int Soak(double seconds, uint64_t seed) {
  std::mt19937_64 random(seed);
  std::array<Tally, kFamilies> tallies;
  while (static_cast<double>(std::clock()) < seconds * CLOCKS_PER_SEC) {
    for (size_t family = 0; family < kFamilies; ++family) {
      Check(DrawProblem(static_cast<Family>(family), random), tallies[family]);
    }
  }
  bool is_right = true;
  for (size_t family = 0; family < kFamilies; ++family) {
    const auto [values, open, wrong] = tallies[family];
    std::cout << kNames[family] << ": " << values << " values, " << open
              << " open ("
              << 100 * static_cast<double>(open) / static_cast<double>(values)
              << "%), " << wrong << " wrong\n";
    is_right &= wrong == 0;
  }
  return is_right ? 0 : 1;
}

}  // namespace
}  // namespace mme::numeric_internal

int main(int argc, char** argv) {
  double seconds = 10;
  uint64_t seed = 1;
  if (argc > 3 || (argc > 1 && !absl::SimpleAtod(argv[1], &seconds)) ||
      (argc > 2 && !absl::SimpleAtoi(argv[2], &seed))) {
    std::cerr << "Usage: soak [CPU SECONDS [SEED]]\n";
    return 2;
  }
  return mme::numeric_internal::Soak(seconds, seed);
}
