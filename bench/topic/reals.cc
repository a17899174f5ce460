// Real and complex evaluation: each method's time beside its estimate, and what
// significant digits, doubles and grids cost.
//
//   ./dev bench topic reals [FILTER]

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <random>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/str_format.h"
#include "bench/topic/compare.h"
#include "numeric/numeric.h"

namespace mme::bench {
namespace {

// Of each method's runs on a line.
constexpr double kLineBudgetSeconds = 0.01;

// A job gets no more points once the best method takes this long.
constexpr double kLastLineSeconds = 0.006;

struct Job {
  size_t variables;
  uint64_t length;    // One more than the degree in each variable.
  size_t terms = 0;   // Random ones; 0 for all.
  double radius = 1;  // Of the points.
  bool grid = false;
  bool fractions = false;  // Fractions that have no short form.
};

class RealsBench {
 public:
  explicit RealsBench(std::string filter) : filter_(std::move(filter)) {}

  // One line for each number of points, while a run stays short.
  template <typename Domain>
  void Sweep(const std::string& name, const Domain& domain, const Job& job) {
    if (!absl::StrContains(name, filter_)) return;
    using T = typename Domain::Coefficient;
    const Support support =
        DrawSupport(job.variables, job.length, job.terms, random_);
    const auto f =
        *Polynomial<T>::Create(support, Numbers<T>(job, support.terms(), 1));
    for (size_t count = job.grid ? 16 : 1; count <= 1 << 20; count *= 16) {
      const PointSet<T> points = MakePoints<T>(job, count);
      const MethodTimes times =
          TimeMethods(domain, f, points, kLineBudgetSeconds, /*details=*/true);
      absl::PrintF("%-20s %8d points  auto %.2fx  %s\n", name, points.size(),
                   times.ratio(), times.methods);
      if (times.best_seconds > kLastLineSeconds) return;
    }
  }

 private:
  template <typename T>
  T Number(const Job& job, double radius) {
    const double angle = std::uniform_real_distribution(-3.2, 3.2)(random_);
    const auto part = [&](double x) {
      return job.fractions ? Real(radius * x) * Rational(1000, 1001)
                           : Real(radius * x);
    };
    if constexpr (std::is_same_v<T, Real>) {
      return part(std::cos(angle));
    } else {
      return {part(std::cos(angle)), part(std::sin(angle))};
    }
  }

  template <typename T>
  std::vector<T> Numbers(const Job& job, size_t count, double radius) {
    std::vector<T> numbers(count);
    for (T& x : numbers) x = Number<T>(job, radius);
    return numbers;
  }

  template <typename T>
  PointSet<T> MakePoints(const Job& job, size_t count) {
    if (!job.grid) {
      return *PointSet<T>::List(
          job.variables, count,
          Numbers<T>(job, job.variables * count, job.radius));
    }
    const auto side = static_cast<size_t>(std::round(std::pow(
        static_cast<double>(count), 1 / static_cast<double>(job.variables))));
    std::vector<std::vector<T>> axes(job.variables);
    for (std::vector<T>& axis : axes) axis = Numbers<T>(job, side, job.radius);
    return *PointSet<T>::Grid(std::move(axes));
  }

  std::string filter_;
  std::mt19937_64 random_;
};

}  // namespace
}  // namespace mme::bench

int main(int argc, char** argv) {
  using mme::Complexes;
  using mme::Reals;
  absl::PrintF("Microseconds a call on one thread, with the estimate.\n");
  mme::bench::RealsBench bench(argc > 1 ? argv[1] : "");
  bench.Sweep("tiny", Reals{53}, {2, 3});
  bench.Sweep("tiny-wide", Reals{53},
              {.variables = 2, .length = 3, .radius = 9});
  bench.Sweep("dense-53", Reals{53}, {3, 32});
  bench.Sweep("dense-100", Reals{100}, {2, 32});
  bench.Sweep("dense-256", Reals{256}, {2, 64});
  bench.Sweep("dense-1500", Reals{1500}, {2, 64});
  bench.Sweep("dense-4096", Reals{4096}, {2, 32});
  bench.Sweep("dense-wide", Reals{53},
              {.variables = 2, .length = 32, .radius = 5});
  bench.Sweep("fractions-53", Reals{53},
              {.variables = 2, .length = 32, .fractions = true});
  bench.Sweep("fractions-4096", Reals{4096},
              {.variables = 2, .length = 32, .fractions = true});
  bench.Sweep("fractions-20000", Reals{20000},
              {.variables = 2, .length = 16, .fractions = true});
  bench.Sweep("sparse-53", Reals{53}, {8, 16, 2000});
  bench.Sweep("sparse-256", Reals{256}, {8, 16, 500});
  bench.Sweep("sparse-lacunary", Reals{53}, {1, 1 << 20, 100});
  bench.Sweep("complex-53", Complexes{53}, {2, 64});
  bench.Sweep("complex-2000", Complexes{2000},
              {.variables = 2, .length = 32, .fractions = true});
  bench.Sweep("digits-15", mme::RealDigits{15}, {3, 32});
  bench.Sweep("doubles", mme::Doubles{}, {3, 32});
  bench.Sweep("doubles-tiny", mme::Doubles{}, {2, 3});
  bench.Sweep("grid-tiny", Reals{53},
              {.variables = 2, .length = 8, .grid = true});
  bench.Sweep("grid-2", Reals{53},
              {.variables = 2, .length = 128, .grid = true});
  bench.Sweep("grid-3", Reals{53},
              {.variables = 3, .length = 32, .grid = true});
  bench.Sweep("grid-sparse", Reals{53},
              {.variables = 4, .length = 64, .terms = 2000, .grid = true});
  bench.Sweep("grid-1000", Reals{1000},
              {.variables = 2, .length = 32, .grid = true});
}
