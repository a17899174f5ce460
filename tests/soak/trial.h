// One random problem, run in one random way and held against the plain answer.

#ifndef MME_TESTS_SOAK_TRIAL_H_
#define MME_TESTS_SOAK_TRIAL_H_

#include <cstdint>
#include <string>
#include <vector>

namespace mme::soak {

struct Subject {
  // All of it, as an identifier.
  std::string Name() const;

  // Exact values take large primes, and for those no table of curves fits.
  bool RefusesAllWork() const;

  std::string domain;
  std::string method;
  bool formulas = false;
};

// Every domain with "auto" and with each of its methods, and on formulas with
// those that take any problem.
std::vector<Subject> AllSubjects();

enum class Verdict : uint8_t {
  kRight,
  kRefused,  // By a forced method, for a reason of the documented kind.
  kTooSlow,  // By its own estimate, and so not run.
  kWrong,
};

struct Outcome {
  Verdict verdict;
  std::string report = {};  // For a refusal or a fault: the trial, and why.
};

// Most problems are ones that the method takes.
//
// The seed fixes the problem, the vector path, the thread count, the side that
// is prepared, and any disturbance: cancellation, a tight memory budget, or a
// promise of the values' size, true or false.
Outcome RunTrial(const Subject& subject, uint64_t seed);

}  // namespace mme::soak

#endif  // MME_TESTS_SOAK_TRIAL_H_
