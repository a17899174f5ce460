// Random problems over finite rings, and a check of any method against NTL.
//
//   ProblemMaker maker(ring.size(), /*seed=*/1);
//   const Problem problem{{maker.Dense({3, 4})}, maker.List(2, 100)};
//   EXPECT_EQ(Check(ring, problem, {.method = "bilinear"}), absl::OkStatus());

#ifndef MME_FFMME_TESTING_PROBLEM_H_
#define MME_FFMME_TESTING_PROBLEM_H_

#include <cstddef>
#include <cstdint>
#include <random>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "base/number.h"
#include "ffmme/ffmme.h"

namespace mme::ffmme_testing {

// Residues and codes are integers, whatever the domain's type for them.
struct Problem {
  std::vector<Polynomial<Integer>> system;
  PointSet<Integer> points;
};

class ProblemMaker {
 public:
  // Draws elements below `size`.
  ProblemMaker(Integer size, uint64_t seed)
      : size_(std::move(size)), random_(seed) {}

  // From here on every element is the largest, which fills lazy sums.
  void UseLargest() { largest_ = true; }

  uint64_t Below(uint64_t bound) { return random_() % bound; }

  // Mostly uniform; now and then 0, 1 or the largest.
  Integer Element();

  Polynomial<Integer> Dense(const std::vector<uint64_t>& lengths);
  Polynomial<Integer> Simplex(size_t variables, uint64_t total_degree);
  Polynomial<Integer> Sparse(size_t variables, size_t terms,
                             uint64_t max_exponent);

  PointSet<Integer> List(size_t variables, size_t count);
  PointSet<Integer> Grid(const std::vector<size_t>& lengths);
  PointSet<Integer> Powers(size_t variables, size_t count, uint64_t first);

 private:
  std::vector<Integer> Elements(size_t count);

  Integer size_;
  std::mt19937_64 random_;
  bool largest_ = false;
};

// Evaluates on every vector path. Returns the first failure, or as a data loss
// the first value that differs from NTL's, taken term by term.
absl::Status Check(Modular ring, const Problem& problem,
                   const Options& options);
absl::Status Check(const BigModular& ring, const Problem& problem,
                   const Options& options);
absl::Status Check(const Extension& ring, const Problem& problem,
                   const Options& options);

}  // namespace mme::ffmme_testing

#endif  // MME_FFMME_TESTING_PROBLEM_H_
