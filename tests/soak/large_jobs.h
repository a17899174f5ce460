// Jobs that take long or much memory, in shapes that suit different methods.

#ifndef MME_TESTS_SOAK_LARGE_JOBS_H_
#define MME_TESTS_SOAK_LARGE_JOBS_H_

#include <string>
#include <vector>

#include "mme.h"

namespace mme::soak {

struct LargeJob {
  Request request;
  Polynomials polynomials;
  Points points;
};

// For one of DomainNames(), the heaviest first. They are made on first use.
const std::vector<LargeJob>& LargeJobs(const std::string& domain);

}  // namespace mme::soak

#endif  // MME_TESTS_SOAK_LARGE_JOBS_H_
