// The exact methods over a range of shapes: each one's time and its estimate,
// the time of `auto`, and that of FLINT's call. Arguments select cases by name.

#include <flint/fmpz.h>
#include <flint/fmpz_mpoly.h>
#include <gmp.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <random>
#include <string>
#include <type_traits>
#include <vector>

#include "absl/strings/str_format.h"
#include "base/number.h"
#include "bench/timing.h"
#include "bench/topic/compare.h"
#include "bench/topic/exact_formulas.h"
#include "numeric/numeric.h"

namespace mme::bench {
namespace {

constexpr double kBudgetSeconds = 0.03;

struct ExactCase {
  const char* name;
  char domain;  // Z, Q, or G for Q(i).
  size_t variables;
  uint64_t length;  // The exponents are below this.
  size_t terms;     // 0 for all.
  int coefficient_bits;
  int coordinate_bits;
  size_t points;
};

constexpr ExactCase kCases[] = {
    {"tiny", 'Z', 3, 4, 10, 8, 8, 1},
    {"tiny-many", 'Z', 3, 4, 10, 8, 8, 20000},
    {"dense-1", 'Z', 2, 64, 0, 64, 64, 1},
    {"dense-16", 'Z', 2, 64, 0, 64, 64, 16},
    {"dense-128", 'Z', 2, 64, 0, 64, 64, 128},
    {"short-1", 'Z', 5, 8, 0, 8, 1, 1},
    {"short-64", 'Z', 5, 8, 0, 8, 1, 64},
    {"long", 'Z', 2, 8, 0, 64, 2000, 200},
    {"long-coefficients", 'Z', 2, 30, 0, 3000, 16, 100},
    {"univariate-1", 'Z', 1, 4000, 0, 8, 20, 1},
    {"univariate", 'Z', 1, 200, 0, 30, 30, 2000},
    {"sparse-1", 'Z', 8, 16, 10000, 30, 4, 1},
    {"sparse", 'Z', 8, 16, 2000, 30, 10, 100},
    {"gaps", 'Z', 1, 50000, 100, 8, 21, 1},
    {"million-bits", 'Z', 3, 4, 10, 8, 1000000, 1},
    {"q-1", 'Q', 2, 32, 0, 32, 32, 1},
    {"q-8", 'Q', 2, 32, 0, 32, 32, 8},
    {"q-200", 'Q', 2, 32, 0, 32, 32, 200},
    {"q-tiny-many", 'Q', 3, 4, 10, 8, 8, 10000},
    {"q-sparse", 'Q', 6, 8, 300, 16, 16, 100},
    {"q-univariate", 'Q', 1, 100, 0, 16, 50, 1000},
    {"gaussian-8", 'G', 2, 16, 0, 16, 16, 8},
    {"gaussian-500", 'G', 2, 16, 0, 16, 16, 500},
};

Integer RandomInteger(int bits, std::mt19937_64& random) {
  std::vector<uint64_t> words((bits + 63) / 64);
  for (uint64_t& word : words) word = random();
  Integer n;
  mpz_import(Gmp(n), words.size(), -1, sizeof(uint64_t), 0, 0, words.data());
  n >>= -bits & 63;
  return random() % 2 == 0 ? Integer(n + 1) : Integer(-n - 1);
}

template <typename Number>
std::vector<Number> RandomNumbers(size_t count, int bits, int denominator_bits,
                                  std::mt19937_64& random) {
  const auto fraction = [&] {
    const Integer numerator = RandomInteger(bits, random);
    return Rational(numerator, abs(RandomInteger(denominator_bits, random)));
  };
  std::vector<Number> numbers(count);
  for (Number& n : numbers) {
    if constexpr (std::is_same_v<Number, Integer>) {
      n = RandomInteger(bits, random);
    } else if constexpr (std::is_same_v<Number, Rational>) {
      n = fraction();
    } else {
      n = {fraction(), fraction()};
    }
  }
  return numbers;
}

// At the first point.
double FlintSeconds(const Polynomial<Integer>& f,
                    const PointSet<Integer>& points) {
  const auto variables = static_cast<slong>(f.variables());
  fmpz_mpoly_ctx_t context;
  fmpz_mpoly_ctx_init(context, variables, ORD_LEX);
  fmpz_mpoly_t g;
  fmpz_mpoly_init(g, context);
  fmpz value = 0;
  f.support().ForEachTerm([&](size_t term, Monomial monomial) {
    std::vector<ulong> exponents(variables);
    for (const auto [v, exponent] : monomial) exponents[v] = exponent;
    fmpz_set_mpz(&value, Gmp(f.coefficients()[term]));
    fmpz_mpoly_push_term_fmpz_ui(g, &value, exponents.data(), context);
  });
  fmpz_mpoly_sort_terms(g, context);
  std::vector<fmpz> point(variables);
  std::vector<fmpz*> pointers;
  for (fmpz& x : point) {
    fmpz_set_mpz(&x, Gmp(points[0][pointers.size()]));
    pointers.push_back(&x);
  }
  const double seconds = BestSeconds(
      [&] {
        fmpz_mpoly_evaluate_all_fmpz(&value, g, pointers.data(), context);
      },
      kBudgetSeconds);
  for (fmpz& x : point) fmpz_clear(&x);
  fmpz_clear(&value);
  fmpz_mpoly_clear(g, context);
  fmpz_mpoly_ctx_clear(context);
  return seconds;
}

template <typename Number>
void Measure(const ExactCase& c) {
  std::mt19937_64 random;
  const Support support = DrawSupport(c.variables, c.length, c.terms, random);
  const auto f = *Polynomial<Number>::Create(
      support,
      RandomNumbers<Number>(support.terms(), c.coefficient_bits, 6, random));
  const auto points = *PointSet<Number>::List(
      c.variables, c.points,
      RandomNumbers<Number>(c.variables * c.points, c.coordinate_bits,
                            c.coordinate_bits, random));
  const MethodTimes times =
      TimeMethods(Exact<Number>{}, f, points, kBudgetSeconds);
  std::string flint;
  if constexpr (std::is_same_v<Number, Integer>) {
    flint = absl::StrFormat("%.0f", 1e6 * FlintSeconds(f, points) * c.points);
  }
  absl::PrintF("| %s | %s | %s %.0f | %.2f | %s |\n", c.name, times.methods,
               times.choice, 1e6 * times.auto_seconds, times.ratio(), flint);
  std::fflush(stdout);
}

}  // namespace
}  // namespace mme::bench

int main(int argc, char** argv) {
  const std::vector<std::string> names(argv + 1, argv + argc);
  std::puts(
      "| Case | Microseconds (estimate) | auto | auto over best | FLINT |\n"
      "| --- | --- | --- | --- | --- |");
  for (const auto& c : mme::bench::kCases) {
    if (!names.empty() && std::ranges::find(names, c.name) == names.end()) {
      continue;
    }
    if (c.domain == 'Z') mme::bench::Measure<mme::Integer>(c);
    if (c.domain == 'Q') mme::bench::Measure<mme::Rational>(c);
    if (c.domain == 'G') mme::bench::Measure<mme::GaussianRational>(c);
  }
  mme::bench::MeasureExactFormulas(names);
}
