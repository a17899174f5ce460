// Pairs of real and complex jobs that differ a little. The hard one of each
// should take at most ten times as long as the easy one.
//
//   ./dev bench topic cliffs [FILTER]

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <random>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/str_format.h"
#include "bench/timing.h"
#include "numeric/numeric.h"

namespace mme::bench {
namespace {

constexpr size_t kPoints = 30'000;

template <typename T>
struct CliffJob {
  std::vector<Polynomial<T>> system;
  PointSet<T> points;
};

template <typename T>
PointSet<T> ListOf(size_t variables, const std::vector<T>& coordinates) {
  return *PointSet<T>::List(variables, coordinates.size() / variables,
                            coordinates);
}

Polynomial<Real> Sum(const std::vector<Term<Real>>& terms) {
  return *Polynomial<Real>::FromTerms(1, terms);
}

class CliffsBench {
 public:
  explicit CliffsBench(std::string filter) : filter_(std::move(filter)) {}

  void LargePoint() {
    const auto f = *Polynomial<Real>::Dense({10'001}, Ones(10'001));
    std::vector<Real> x = Uniform(kPoints, 1);
    const CliffJob<Real> easy{{f}, ListOf(1, x)};
    x[777] = 100;
    Compare("large-point", Reals{53}, easy, {{f}, ListOf(1, x)});
  }

  void LargeAxisValue() {
    const auto f =
        *Polynomial<Real>::Dense({129, 129}, Ones(size_t{129} * 129));
    std::vector axes = {Uniform(300, 1), Uniform(300, 1)};
    const CliffJob<Real> easy{{f}, *PointSet<Real>::Grid(axes)};
    axes[0].emplace_back(1e30);
    Compare("large-axis-value", Reals{53}, easy,
            {{f}, *PointSet<Real>::Grid(axes)});
  }

  void TinyValues() {
    std::vector<Real> axis(kPoints);
    for (size_t i = 0; i < kPoints; ++i) {
      axis[i] = Rational(kPoints - 1 + 8 * i, 10 * (kPoints - 1));
    }
    const auto grid = *PointSet<Real>::Grid({axis});
    Compare("tiny-values", RealDigits{15},
            {{Sum({{1, {1'000'000}}, {1, {0}}})}, grid},
            {{Sum({{1, {1'000'000}}})}, grid});
  }

  void UnequalSystem() {
    const auto f = Sum({{1, {100'000}}, {1, {0}}});
    const auto points = ListOf(1, Uniform(kPoints, 3));
    Compare("unequal-system", Doubles{}, {{f}, points},
            {{f, Sum({{1, {1}}, {2, {0}}})}, points});
  }

  void OtherUnitsAndZeroFactor() {
    constexpr uint64_t kLength = 65;
    std::vector<Term<Real>> plain;
    std::vector<Term<Real>> scaled;
    std::vector<Term<Real>> times_x;
    for (const Real& c : Uniform(kLength * kLength, 1)) {
      const uint64_t i = plain.size() / kLength;
      const uint64_t j = plain.size() % kLength;
      plain.push_back({c, {i, j}});
      scaled.push_back({c * std::exp2(7 * static_cast<double>(i + j)), {i, j}});
      times_x.push_back({c, {i + 1, j}});
    }
    std::vector<Real> x = Uniform(2 * kPoints, 1);
    const CliffJob<Real> easy{{*Polynomial<Real>::FromTerms(2, plain)},
                              ListOf(2, x)};
    Compare("other-units", Doubles{}, easy,
            {{*Polynomial<Real>::FromTerms(2, scaled)},
             easy.points.Map([](const Real& t) { return t * 0x1p-7; })});
    for (size_t i = 0; i < kPoints; ++i) x[2 * i] = 0;
    Compare("zero-factor", RealDigits{15}, easy,
            {{*Polynomial<Real>::FromTerms(2, times_x)}, ListOf(2, x)});
  }

  void ZeroPart() {
    using Z = Complex<Real>;
    std::vector<Term<Z>> terms;
    for (const Real& c : Uniform(501, 1)) {
      terms.push_back({{c, 0}, {2 * terms.size()}});
    }
    const auto f = *Polynomial<Z>::FromTerms(1, terms);
    const std::vector<Real> x = Uniform(2 * kPoints, 0.7);
    std::vector<Z> z(kPoints);
    for (size_t i = 0; i < kPoints; ++i) z[i] = {x[2 * i], x[2 * i + 1]};
    const CliffJob<Z> easy{{f}, ListOf(1, z)};
    for (Z& t : z) t.real = 0;
    Compare("zero-part", ComplexDoubles{}, easy, {{f}, ListOf(1, z)});
  }

 private:
  template <typename Domain, typename T = typename Domain::Coefficient>
  void Compare(const std::string& name, const Domain& domain,
               const CliffJob<typename Domain::Coefficient>& easy,
               const CliffJob<typename Domain::Coefficient>& hard) const {
    if (!absl::StrContains(name, filter_)) return;
    const auto seconds = [&](const CliffJob<T>& job) {
      return BestSeconds([&] {
        Evaluate(domain, job.system, job.points, {.threads = 1}).value();
      });
    };
    const double easy_seconds = seconds(easy);
    const double hard_seconds = seconds(hard);
    absl::PrintF("%-18s %8.1f %8.1f %6.1fx\n", name, 1e3 * easy_seconds,
                 1e3 * hard_seconds, hard_seconds / easy_seconds);
  }

  static std::vector<Real> Ones(size_t count) {
    return std::vector(count, Real(1));
  }

  std::vector<Real> Uniform(size_t count, double radius) {
    std::vector<Real> numbers(count);
    for (Real& x : numbers) {
      x = std::uniform_real_distribution(-radius, radius)(random_);
    }
    return numbers;
  }

  std::string filter_;
  std::mt19937_64 random_;
};

}  // namespace
}  // namespace mme::bench

int main(int argc, char** argv) {
  absl::PrintF("Milliseconds on one thread: easy, hard, and their ratio.\n");
  mme::bench::CliffsBench bench(argc > 1 ? argv[1] : "");
  bench.LargePoint();
  bench.LargeAxisValue();
  bench.TinyValues();
  bench.UnequalSystem();
  bench.OtherUnitsAndZeroFactor();
  bench.ZeroPart();
}
