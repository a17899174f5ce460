// The methods on transforms beside `bilinear`, with as many points as terms,
// modulo 2^50 - 27 on one thread.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "bench/growth/curve.h"
#include "bench/growth/growth.h"
#include "bench/timing.h"
#include "bench/word_inputs.h"
#include "ffmme/modular.h"

namespace mme::bench {
namespace {

// `bilinear` takes the same time at every point, so it is timed on as many as
// make this many products, less its time on one.
constexpr size_t kSampleProducts = size_t{1} << 33;

// Over the lengths of a dense polynomial in each of `variables` variables.
Series Timed(const std::string& method, size_t variables,
             std::vector<int64_t> lengths) {
  const auto measure = [=](int64_t length) -> absl::StatusOr<Sample> {
    WordInputs inputs(kPrime50);
    const auto f = inputs.Dense(std::vector<uint64_t>(variables, length));
    absl::Status status;
    const auto seconds = [&](size_t count) {
      const PointSet<uint64_t> points =
          method == "powers"
              ? *PointSet<uint64_t>::Powers(inputs.Residues(variables), count)
              : inputs.List(variables, count);
      return BestSeconds([&] {
        status.Update(Evaluate(Modular{kPrime50}, f, points,
                               {.method = method, .threads = 1})
                          .status());
      });
    };
    const auto terms = static_cast<double>(f.terms());
    const size_t sample = method == "bilinear"
                              ? std::min(f.terms(), kSampleProducts / f.terms())
                              : f.terms();
    const double setup = sample < f.terms() ? seconds(1) : 0;
    const double total =
        setup + (seconds(sample) - setup) * terms / static_cast<double>(sample);
    if (!status.ok()) return status;
    return Sample{terms, total};
  };
  return {method, std::move(lengths), measure};
}

}  // namespace
}  // namespace mme::bench

int main(int argc, char** argv) {
  using mme::bench::Doublings;
  using mme::bench::Timed;
  const auto sides = Doublings(128, 2048);
  const auto lengths = Doublings(1 << 12, 1 << 20);
  return mme::bench::GrowthMain(
      argc, argv,
      {{"bivariate",
        "Two variables",
        "terms and points",
        {Timed("bilinear", 2, sides), Timed("nusken-ziegler", 2, sides),
         Timed("powers", 2, sides)}},
       {"univariate",
        "One variable",
        "terms and points",
        {Timed("bilinear", 1, lengths), Timed("tree", 1, lengths),
         Timed("powers", 1, lengths)}}});
}
