// Where `patches` stops winning: its time and that of `bilinear` on shapes near
// the border, beside the planner's estimates and its choice. Then the time of a
// single query to a prepared polynomial.

#include <cstddef>
#include <iostream>
#include <string>
#include <type_traits>
#include <vector>

#include "absl/strings/str_format.h"
#include "bench/growth/dense_instance.h"
#include "bench/harness/shape.h"
#include "bench/harness/typed_problem.h"
#include "bench/timing.h"
#include "bench/topic/compare.h"
#include "numeric/approximate.h"

namespace mme::bench {
namespace {

// A method that is estimated to take longer is not run.
constexpr double kMostSeconds = 1.5;

template <typename Domain>
std::string Label(const Domain& domain, const Shape& shape) {
  return absl::StrFormat("| %s | %d | %d | %d |",
                         std::is_same_v<Domain, Reals> ? "R" : "C", domain.bits,
                         shape.variables, shape.length);
}

template <typename Domain>
void CompareOnBatch(const Domain& domain, const Shape& shape,
                    double radius = 1) {
  const Instance<Domain> in = DenseInstance(domain, shape, radius);
  const auto chosen = [&](const std::string& method) {
    return CandidateFor(method, domain, in.polynomial, in.points);
  };
  std::cout << Label(domain, shape)
            << absl::StrFormat(" %d | %g |", shape.points, radius);
  std::string detail;
  for (const char* method : {"bilinear", "patches"}) {
    const Options options{.method = method, .threads = 1};
    const Cost cost = chosen(method).cost.value();
    const double estimate = cost.total_seconds();
    const auto run = [&] {
      Evaluate(domain, in.polynomial, in.points, options).value();
    };
    if (estimate < kMostSeconds) {
      std::cout << absl::StrFormat(" %.3g", 1e3 * BestSeconds(run, 0.03));
    }
    std::cout << absl::StrFormat(" (%.3g) |", 1e3 * estimate);
    detail = cost.detail;
  }
  std::cout << " " << chosen("auto").method << " | " << detail << " |"
            << std::endl;
}

// The shape's points come first, as one batch, and then one at a time.
template <typename Domain>
void CompareOnQueries(const Domain& domain, const Shape& shape) {
  const Instance<Domain> in = DenseInstance(domain, shape);
  std::vector<PointsIn<Domain>> queries;
  for (size_t i = 0; i < 16; ++i) {
    const auto point = in.points[i];
    queries.push_back(*PointsIn<Domain>::List(shape.variables, 1,
                                              {point.begin(), point.end()}));
  }
  std::cout << Label(domain, shape);
  for (const std::string method : {"bilinear", "auto"}) {
    const auto f =
        Prepare(domain, in.polynomial, {.method = method, .threads = 1})
            .value();
    f.Evaluate(method == "auto" ? in.points : queries[0]).value();
    const auto run = [&] {
      for (const auto& query : queries) f.Evaluate(query).value();
    };
    std::cout << absl::StrFormat(
        " %.3g |",
        1e6 * BestSeconds(run, 0.03) / static_cast<double>(queries.size()));
  }
  std::cout << std::endl;
}

void ComparePatches() {
  std::cout
      << "Milliseconds, with the planner's estimate in parentheses.\n\n"
         "| Over | t | m | d | N | Radius | bilinear | patches | Choice "
         "| Scheme |\n"
         "| --- | --- | --- | --- | --- | --- | --- | --- | --- | --- |\n";
  for (const Shape& shape : std::vector<Shape>{{1, 256, 1 << 15},
                                               {1, 2048, 1 << 15},
                                               {1, 1 << 16, 1 << 9},
                                               {1, 1 << 16, 1 << 13},
                                               {2, 32, 1 << 15},
                                               {2, 64, 1 << 15},
                                               {2, 256, 8},
                                               {2, 512, 1 << 7},
                                               {2, 512, 1 << 11},
                                               {2, 512, 1 << 18},
                                               {3, 32, 1 << 15},
                                               {3, 64, 1 << 13},
                                               {4, 24, 1 << 12}}) {
    CompareOnBatch(Reals{53}, shape);
  }
  CompareOnBatch(Reals{53}, {2, 512, 1 << 18}, 1.01);
  CompareOnBatch(Reals{53}, {2, 256, 1 << 12}, 1.5);
  CompareOnBatch(Reals{256}, {2, 128, 1 << 14});
  CompareOnBatch(Reals{1024}, {1, 4096, 1 << 12});
  for (const Shape& shape : std::vector<Shape>{{1, 1024, 1 << 15},
                                               {1, 1 << 16, 1 << 10},
                                               {1, 1 << 16, 1 << 16},
                                               {2, 128, 1 << 14},
                                               {2, 256, 1 << 14}}) {
    CompareOnBatch(Complexes{53}, shape);
  }
  CompareOnBatch(Complexes{256}, {1, 1 << 13, 1 << 13});

  std::cout << "\nMicroseconds for one point.\n\n"
               "| Over | t | m | d | bilinear | auto, with kept patches |\n"
               "| --- | --- | --- | --- | --- | --- |\n";
  CompareOnQueries(Reals{53}, {2, 1024, 1 << 14});
  CompareOnQueries(Complexes{53}, {1, 1 << 16, 1 << 14});
}

}  // namespace
}  // namespace mme::bench

int main() { mme::bench::ComparePatches(); }
