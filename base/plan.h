// What the planner weighs before a call, for callers that want to see it.
//
//   auto plan = prepared.MakePlan(points);
//   for (const mme::Candidate& candidate : plan->candidates) {
//     if (candidate.cost.ok()) std::cout << candidate.cost->seconds;
//   }

#ifndef MME_BASE_PLAN_H_
#define MME_BASE_PLAN_H_

#include <cstddef>
#include <string>
#include <vector>

#include "absl/status/statusor.h"

namespace mme {

// An estimate for one thread.
struct Cost {
  // Work on the polynomial that later batches need not repeat.
  double setup_seconds = 0;
  // The rest.
  double seconds = 0;
  // Peak memory beyond the input, with the digits of big values.
  double bytes = 0;
  // The parameters, for people: "163 primes, field method bilinear".
  std::string detail = {};

  double total_seconds() const { return setup_seconds + seconds; }
};

struct Candidate {
  std::string method;
  // Whether "auto" may pick it.
  bool automatic = true;
  // Or the reason why it does not apply.
  absl::StatusOr<Cost> cost;
};

struct Plan {
  std::vector<Candidate> candidates;
  // The index of the candidate that runs, or the reason why none can.
  absl::StatusOr<size_t> choice;
};

}  // namespace mme

#endif  // MME_BASE_PLAN_H_
