// Dense real and complex polynomials at as many points as they have terms:
// `patches` beside `bilinear` and Arb. Those two are timed on a sample of the
// points. Arb's values there also check those of `patches`.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "base/internal/status_macros.h"
#include "bench/growth/curve.h"
#include "bench/growth/dense_instance.h"
#include "bench/growth/growth.h"
#include "bench/harness/shape.h"
#include "bench/harness/typed_problem.h"
#include "bench/timing.h"
#include "bench/workloads/arb_call.h"
#include "numeric/approximate.h"

namespace mme::bench {
namespace {

// The terms times the points of a sample.
constexpr size_t kBilinearWork = size_t{1} << 28;
constexpr size_t kArbWork = size_t{1} << 21;

// A run that takes longer is not repeated.
constexpr double kLongRunSeconds = 12;

// The seconds for all points.
struct Times {
  double points;
  double patches;
  double bilinear;
  double arb;
};

// Its set-up, and its time on the sample scaled to all points.
template <typename Domain>
absl::StatusOr<double> BilinearSeconds(const Instance<Domain>& instance) {
  const size_t all = instance.points.size();
  const size_t count = std::min(all, std::max<size_t>(16, kBilinearWork / all));
  const auto coordinates = SampledCoordinates(instance, count);
  MME_ASSIGN_OR_RETURN(
      const auto sample,
      PointsIn<Domain>::List(instance.points.variables(), count,
                             {coordinates.begin(), coordinates.end()}));
  MME_ASSIGN_OR_RETURN(const auto f,
                       Prepare(instance.domain, instance.polynomial,
                               {.method = "bilinear", .threads = 1}));
  absl::Status status;
  const auto run = [&] { status.Update(f.Evaluate(sample).status()); };
  const double first = Seconds(run);
  const double later = BestSeconds(run, 0.05);
  MME_RETURN_IF_ERROR(status);
  return first +
         later * static_cast<double>(all - count) / static_cast<double>(count);
}

template <typename Domain>
absl::StatusOr<Times> Measure(Instance<Domain> instance) {
  Times times{static_cast<double>(instance.points.size()), INFINITY, 0, 0};
  // The best of several runs, without the time to free the values.
  double spent = 0;
  const double enough = std::min(2.0, 3e-6 * times.points);
  for (int run = 0; spent < (run < 2 ? kLongRunSeconds : enough); ++run) {
    instance.values = ValuesIn<Domain>();
    absl::StatusOr<ValuesIn<Domain>> values;
    const double seconds = Seconds([&] {
      values = Evaluate(instance.domain, instance.polynomial, instance.points,
                        {.method = "patches", .threads = 1});
    });
    MME_ASSIGN_OR_RETURN(instance.values, std::move(values));
    times.patches = std::min(times.patches, seconds);
    spent += seconds;
  }

  const size_t sample = std::max<size_t>(1, kArbWork / instance.points.size());
  instance.values.resize(sample);
  MME_ASSIGN_OR_RETURN(times.bilinear, BilinearSeconds(instance));
  ArbCall<Domain> arb(instance, sample);
  times.arb = BestSeconds([&] { arb.Run(); }, 0.05) * times.points /
              static_cast<double>(sample);
  for (size_t i = 0; i < sample; ++i) {
    if (!arb.Agrees(i)) return absl::InternalError("Arb disagrees");
  }
  return times;
}

// The first series to ask for a length measures all three, on the same input.
template <typename Domain>
Study DenseStudy(std::string name, std::string title, Domain domain,
                 size_t variables, const std::vector<int64_t>& lengths) {
  const auto known = std::make_shared<std::map<int64_t, Times>>();
  const auto series = [&](std::string label, double Times::* seconds) {
    return Series{
        std::move(label), lengths,
        [=](int64_t length) -> absl::StatusOr<Sample> {
          if (!known->contains(length)) {
            const Shape shape{variables, static_cast<uint64_t>(length),
                              static_cast<size_t>(std::pow(length, variables))};
            MME_ASSIGN_OR_RETURN((*known)[length],
                                 Measure(DenseInstance(domain, shape)));
          }
          const Times& times = known->at(length);
          return Sample{times.points, times.*seconds};
        }};
  };
  return {std::move(name),
          std::move(title),
          "terms = points",
          {series("patches", &Times::patches),
           series("bilinear", &Times::bilinear), series("Arb", &Times::arb)}};
}

std::vector<Study> PatchStudies() {
  const std::vector<int64_t> degrees = {1 << 12, 1 << 14, 1 << 16, 1 << 18,
                                        1 << 20, 1 << 21, 1 << 22};
  return {
      DenseStudy("two-real", "Two real variables, 53 bits", Reals{53}, 2,
                 Doublings(128, 4096)),
      DenseStudy("three-real", "Three real variables, 53 bits", Reals{53}, 3,
                 Doublings(32, 128)),
      DenseStudy("one-real", "One real variable, 53 bits", Reals{53}, 1,
                 degrees),
      DenseStudy("one-complex", "One complex variable, 53 bits", Complexes{53},
                 1, degrees),
      DenseStudy("two-real-256", "Two real variables, 256 bits", Reals{256}, 2,
                 Doublings(128, 1024)),
      DenseStudy("two-complex", "Two complex variables, 53 bits", Complexes{53},
                 2, Doublings(128, 1024)),
  };
}

}  // namespace
}  // namespace mme::bench

int main(int argc, char** argv) {
  return mme::bench::GrowthMain(argc, argv, mme::bench::PatchStudies());
}
