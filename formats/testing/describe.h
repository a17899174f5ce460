// What the readers make of a text, as a text, so that a test is a pair of
// strings.

#ifndef MME_FORMATS_TESTING_DESCRIBE_H_
#define MME_FORMATS_TESTING_DESCRIBE_H_

#include <cstddef>
#include <memory>
#include <string>

#include "absl/status/status.h"
#include "base/number.h"
#include "formats/read.h"
#include "oracles/real.h"

namespace mme::formats_testing {

// An irrational number is rounded to six decimals.
GaussianRational Exact(const Real& x);
GaussianRational Exact(const Complex<Real>& z);

// Where the reading fails, every field but `notes` is the error's message.
struct Description {
  std::string variables;    // "x,y"
  std::string polynomials;  // "x^2+y; 1/2*x"
  std::string points;       // "1,2; 3,-1/2"
  std::string notes;
  bool ok = true;
  absl::StatusCode code = absl::StatusCode::kOk;
};

// The sources are called "f" and "p".
Description Describe(const std::string& polynomials,
                     std::unique_ptr<ByteSource> points,
                     const ReadOptions& options = {});
Description Describe(const std::string& polynomials,
                     const std::string& points = "",
                     const ReadOptions& options = {});

// A source called "p" that cannot seek, and gives `step` bytes at a time.
std::unique_ptr<ByteSource> Trickle(std::string bytes, size_t step);

}  // namespace mme::formats_testing

#endif  // MME_FORMATS_TESTING_DESCRIBE_H_
