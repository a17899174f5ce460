// The planner's sweep: `auto` against every working method, on one thread, over
// shapes and numbers of points in every domain.
//
//   ./dev bench topic planner [--rows] [DOMAIN...]
//
// It lists the problems on which `auto` is slow; with --rows, all of them. Each
// method's microseconds stand beside its estimate.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <random>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_format.h"
#include "bench/topic/compare.h"
#include "ffmme/ffmme.h"
#include "numeric/numeric.h"

namespace mme::bench {
namespace {

constexpr double kAllowedRatio = 1.3;

// A problem above that ratio is timed once more, in case the machine was busy.
constexpr int kAttempts = 2;

// Of each method's runs on a problem.
constexpr double kSweepBudgetSeconds = 0.002;

// A shape gets no more points once the best method takes this long.
constexpr double kLongEnoughSeconds = 0.004;

struct SweptShape {
  size_t variables;
  uint64_t length;   // The exponents are below this.
  size_t terms = 0;  // Random ones; 0 for all.
};

constexpr SweptShape kSweptShapes[] = {
    {1, 16}, {1, 2048},  {2, 8},        {2, 96},      {3, 16},
    {12, 2}, {3, 4, 10}, {8, 16, 2000}, {20, 3, 300}, {2, 500, 100}};

class PlannerSweep {
 public:
  explicit PlannerSweep(std::vector<std::string> arguments)
      : names_(std::move(arguments)), rows_(std::erase(names_, "--rows") > 0) {}

  // draw(random) is a coefficient or a coordinate.
  template <typename Domain, typename Draw>
  void Run(const std::string& name, const Domain& domain, Draw draw) {
    if (!names_.empty() && std::ranges::count(names_, name) == 0) return;
    using T = typename Domain::Coefficient;
    const auto numbers = [&](size_t count) {
      std::vector<T> drawn(count);
      for (T& number : drawn) number = draw(random_);
      return drawn;
    };
    std::vector<double> ratios;
    for (const SweptShape& shape : kSweptShapes) {
      const Support support =
          DrawSupport(shape.variables, shape.length, shape.terms, random_);
      const auto f = *Polynomial<T>::Create(support, numbers(support.terms()));
      double best = 0;
      for (size_t count = 1; count <= 1 << 20 && best < kLongEnoughSeconds;
           count *= 16) {
        const auto points = *PointSet<T>::List(
            shape.variables, count, numbers(shape.variables * count));
        MethodTimes times;
        for (int i = 0; i < kAttempts; ++i) {
          times = TimeMethods(domain, f, points, kSweepBudgetSeconds);
          if (times.ratio() <= kAllowedRatio) break;
        }
        best = times.best_seconds;
        ratios.push_back(times.ratio());
        if (!rows_ && times.ratio() <= kAllowedRatio) continue;
        absl::PrintF("%s, m=%d d=%d K=%d N=%d: %s, auto %.2fx by %s\n", name,
                     shape.variables, shape.length, f.terms(), count,
                     times.methods, times.ratio(), times.choice);
      }
    }
    std::ranges::sort(ratios);
    absl::StrAppendFormat(
        &summary_, "| %s | %d | %.2f | %.2f | %d |\n", name, ratios.size(),
        ratios[ratios.size() / 2], ratios.back(),
        ratios.end() - std::ranges::upper_bound(ratios, kAllowedRatio));
  }

  void PrintSummary() const {
    absl::PrintF(
        "\n| Domain | Problems | Median | Worst | Above %.1f |\n"
        "| --- | --- | --- | --- | --- |\n%s",
        kAllowedRatio, summary_);
  }

 private:
  std::vector<std::string> names_;
  bool rows_;
  std::mt19937_64 random_;
  std::string summary_;
};

// Draws the elements of a ring of that size.
auto ElementsBelow(const Integer& size) {
  return [size](std::mt19937_64& random) {
    Integer n = 0;
    for (size_t i = 0; i < DigitsOf(size).size(); ++i) n = n << 64 | random();
    return Integer(n % size);
  };
}

void SweepAll(PlannerSweep& sweep) {
  using Random = std::mt19937_64;
  const std::pair<const char*, uint64_t> moduli[] = {
      {"p3", 7}, {"p50", (uint64_t{1} << 50) - 27}, {"p64", UINT64_MAX - 58}};
  for (const auto& [name, p] : moduli) {
    sweep.Run(name, Modular{p},
              [m = p](Random& random) { return random() % m; });
  }
  const Integer big = (Integer(1) << 255) - 19;
  sweep.Run("p255", BigModular{big}, ElementsBelow(big));
  const Extension binary = *Extension::OfDegree(2, 64);
  sweep.Run("gf2-64", binary, ElementsBelow(binary.size()));
  const Extension quartic = *Extension::OfDegree(2147483647, 4);
  sweep.Run("p31-4", quartic, ElementsBelow(quartic.size()));

  const auto integer = [](Random& random) {
    return Integer(static_cast<int16_t>(random()));
  };
  sweep.Run("integer", Integers{}, integer);
  sweep.Run("rational", Rationals{}, [&](Random& random) {
    return Rational(integer(random), 1 + random() % 100);
  });
  const auto angle = [](Random& random) {
    return std::uniform_real_distribution(-3.2, 3.2)(random);
  };
  const auto real = [&](Random& random) {
    return Real(std::cos(angle(random)));
  };
  sweep.Run("real-53", Reals{53}, real);
  sweep.Run("real-500", Reals{500}, real);
  sweep.Run("complex-53", Complexes{53}, [&](Random& random) {
    const double a = angle(random);
    return Complex<Real>{Real(std::cos(a)), Real(std::sin(a))};
  });
}

}  // namespace
}  // namespace mme::bench

int main(int argc, char** argv) {
  mme::bench::PlannerSweep sweep({argv + 1, argv + argc});
  mme::bench::SweepAll(sweep);
  sweep.PrintSummary();
}
