// Everyday workloads on arrays of doubles, one array for each variable, beside
// NumPy and a compiled loop. Each time includes allocating the output.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <iostream>
#include <memory>
#include <random>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/types/span.h"
#include "base/internal/status_macros.h"
#include "base/polynomial.h"
#include "base/simd_path.h"
#include "bench/harness/measure.h"
#include "bench/harness/table.h"
#include "bench/workloads/compiled_loops.h"
#include "formula/series.h"
#include "numeric/doubles.h"

namespace mme::bench {
namespace {

using Prepared = PreparedDoubles<double>;
using Array = std::unique_ptr<double[]>;

struct DoublesWorkload {
  std::string name;
  std::vector<uint64_t> lengths;  // None for Katsura's system.
  size_t points;
  CompiledLoop loop;
  double target;       // NumPy's time over ours, with AVX-512.
  double fast_target;  // The compiled loop's time over that with `fast`.
  PolynomialBasis basis = PolynomialBasis::kMonomial;
};

std::vector<DoublesWorkload> EverydayDoublesWorkloads() {
  return {
      {"small-1", {11}, 1'000'000, Small1Loop, 2.5, 0.7},
      {"small-2", {6, 6}, 1'000'000, Small2Loop, 3, 0.7},
      {"medium-2", {20, 20}, 1'000'000, Medium2Loop, 5, 1},
      {"chebyshev-3",
       {32, 32, 32},
       1 << 15,
       Chebyshev3Loop,
       12,
       0,
       PolynomialBasis::kChebyshev},
      {"katsura", {}, 100'000, KatsuraLoop, 2.5, 0.5},
  };
}

std::vector<double> Uniform(size_t count, std::mt19937_64& random) {
  std::vector<double> numbers(count);
  for (double& x : numbers)
    x = std::uniform_real_distribution(-1.0, 1.0)(random);
  return numbers;
}

std::vector<Polynomial<double>> Katsura() {
  constexpr int kLast = kKatsuraVariables - 1;
  std::vector<Polynomial<double>> system;
  for (int m = 0; m <= kLast; ++m) {
    PolynomialBuilder<double> builder(kKatsuraVariables);
    const auto add = [&](double c, const std::vector<int>& factors) {
      std::vector<uint64_t> exponents(kKatsuraVariables);
      for (const int k : factors) ++exponents[std::abs(k)];
      builder.AddExponents(c, exponents);
    };
    add(-1, m < kLast ? std::vector{m} : std::vector<int>());
    for (int k = -kLast; k <= kLast; ++k) {
      if (m == kLast) add(1, {k});
      if (m < kLast && m - k <= kLast) add(1, {k, m - k});
    }
    system.push_back(std::move(builder).Build().value());
  }
  return system;
}

// tools/bench.sh names the script.
absl::StatusOr<double> NumPySeconds(const std::string& name, size_t points) {
  const std::string command =
      absl::StrCat("\"$MME_NUMPY_PEER\" ", name, " ", points);
  const std::unique_ptr<FILE, int (*)(FILE*)> output(
      popen(command.c_str(), "r"), pclose);
  char line[64];
  double seconds = 0;
  if (output == nullptr || fgets(line, sizeof line, output.get()) == nullptr ||
      !absl::SimpleAtod(line, &seconds)) {
    return absl::UnavailableError("NumPy did not run; use ./dev bench");
  }
  return seconds;
}

class DoublesProblem {
 public:
  DoublesProblem(const DoublesWorkload& workload, size_t count)
      : count_(count), basis_(workload.basis) {
    std::mt19937_64 random(1);
    size_t terms = 1;
    for (const uint64_t length : workload.lengths) terms *= length;
    coefficients_ = Uniform(terms, random);
    system_ = workload.lengths.empty() ? Katsura()
                                       : std::vector{*Polynomial<double>::Dense(
                                             workload.lengths, coefficients_)};
    points_ = Uniform(count * system_[0].variables(), random);
    for (size_t first = 0; first < points_.size(); first += count) {
      columns_.push_back({&points_[first]});
    }
  }

  absl::StatusOr<Prepared> Prepare(const DoublesOptions& options) const {
    if (basis_ == PolynomialBasis::kMonomial) {
      return Prepared::FromPolynomials(system_, options);
    }
    const auto terms = system_[0].Map([](double c) { return Real(c); });
    MME_ASSIGN_OR_RETURN(const Formula<Real> series, Series(terms, {basis_}));
    return Prepared::Create({series}, options);
  }

  // Each returns the seconds for a point.
  absl::StatusOr<double> Time(const Prepared& f) {
    return TimeInto(ours_, [&](absl::Span<double> values) {
      return f.EvaluateColumns(columns_, values);
    });
  }

  absl::StatusOr<double> Time(CompiledLoop loop) {
    return TimeInto(compiled_, [&](absl::Span<double> values) {
      loop(coefficients_.data(), points_.data(), count_, values.data());
      return absl::OkStatus();
    });
  }

  absl::StatusOr<double> TimeOneByOne(const Prepared& f) const {
    const size_t calls =
        std::min<size_t>({count_, 10'000, 4'000'000 / coefficients_.size()});
    const size_t m = f.variables();
    std::vector<double> values(f.formulas());
    MME_ASSIGN_OR_RETURN(const double seconds, FastestRun([&] {
                           for (size_t i = 0; i < calls; ++i) {
                             MME_RETURN_IF_ERROR(f.Evaluate(
                                 {&points_[i * m], m}, absl::MakeSpan(values)));
                           }
                           return absl::OkStatus();
                         }));
    return seconds / static_cast<double>(calls);
  }

  // Compares our last values with the compiled loop's.
  absl::Status Check() const {
    const size_t n = system_.size();
    for (size_t k = 0; k < count_ * n; ++k) {
      if (std::abs(ours_[k] - compiled_[k % n * count_ + k / n]) < 1e-11)
        continue;
      return absl::InternalError(absl::StrCat(
          "the compiled loop gets another value at point ", k / n));
    }
    return absl::OkStatus();
  }

 private:
  template <typename Work>
  absl::StatusOr<double> TimeInto(Array& values, Work work) const {
    const size_t size = count_ * system_.size();
    MME_ASSIGN_OR_RETURN(const double seconds, FastestRun([&] {
                           values.reset();
                           values =
                               std::make_unique_for_overwrite<double[]>(size);
                           return work({values.get(), size});
                         }));
    return seconds / static_cast<double>(count_);
  }

  size_t count_;
  PolynomialBasis basis_;
  std::vector<double> coefficients_;
  std::vector<Polynomial<double>> system_;
  std::vector<double> points_;
  std::vector<Prepared::Column> columns_;
  Array ours_;
  Array compiled_;
};

void PrintHeader(const Flags& flags) {
  std::cout << "Vector path: " << SimdPathName(flags.options.max_simd)
            << ". Threads: " << flags.options.threads
            << ". Nanoseconds per point, and microseconds of preparing.\n\n";
  PrintColumns({"Workload", "Rounded", "NumPy", "Over NumPy", "Target", "Fast",
                "Compiled", "Over compiled", "Target", "One point",
                "Preparing"});
}

// The peer's time, our ratio over it, and the target.
void AppendPeer(double ours, double peer, double target, Row& row) {
  row.insert(row.end(), {peer > 0 ? Figure(peer * 1e9) : "",
                         peer > 0 ? Figure(peer / ours) + "x" : "",
                         TargetCell(target, peer > 0 && peer < target * ours)});
}

absl::StatusOr<Row> RowOf(const DoublesWorkload& workload, const Flags& flags) {
  const size_t points = flags.points > 0 ? flags.points : workload.points;
  DoublesProblem problem(workload, points);
  double numpy = 0;
  double compiled = 0;
  if (flags.with_peers) {
    MME_ASSIGN_OR_RETURN(numpy, NumPySeconds(workload.name, points));
    MME_ASSIGN_OR_RETURN(compiled, problem.Time(workload.loop));
  }
  const SimdPath path = flags.options.max_simd;
  const bool has_targets = path != SimdPath::kPortable && flags.points == 0;
  const double target =
      std::ceil(10 * workload.target / (path == SimdPath::kAvx2 ? 3 : 1)) / 10;
  Row row = {workload.name};
  for (const bool fast : {false, true}) {
    MME_ASSIGN_OR_RETURN(const Prepared f,
                         problem.Prepare({fast, flags.options}));
    MME_ASSIGN_OR_RETURN(const double seconds, problem.Time(f));
    if (flags.with_peers) MME_RETURN_IF_ERROR(problem.Check());
    row.push_back(Figure(seconds * 1e9));
    const double aim = fast ? workload.fast_target : target;
    AppendPeer(seconds, fast ? compiled : numpy, has_targets ? aim : 0, row);
  }
  absl::StatusOr<Prepared> f;
  MME_ASSIGN_OR_RETURN(const double preparing, FastestRun([&] {
                         f = problem.Prepare({.options = flags.options});
                         return f.status();
                       }));
  MME_ASSIGN_OR_RETURN(const double one, problem.TimeOneByOne(*f));
  row.insert(row.end(), {Figure(one * 1e9), Figure(preparing * 1e6)});
  return row;
}

int Main(int argc, char** argv) {
  const std::vector<DoublesWorkload> family = EverydayDoublesWorkloads();
  std::vector<std::string> names;
  names.reserve(family.size());
  for (const DoublesWorkload& workload : family) names.push_back(workload.name);
  return TableMain(argc, argv, names, PrintHeader,
                   [&](size_t index, const Flags& flags) {
                     return RowOf(family[index], flags);
                   });
}

}  // namespace
}  // namespace mme::bench

int main(int argc, char** argv) { return mme::bench::Main(argc, argv); }
