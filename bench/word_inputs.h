// Random inputs modulo a word, for growth and topic benchmarks.

#ifndef MME_BENCH_WORD_INPUTS_H_
#define MME_BENCH_WORD_INPUTS_H_

#include <cstddef>
#include <cstdint>
#include <random>
#include <vector>

#include "base/point_set.h"
#include "base/polynomial.h"
#include "base/support.h"

namespace mme::bench {

inline constexpr uint64_t kPrime50 = (uint64_t{1} << 50) - 27;

// Gives the same inputs in every run.
class WordInputs {
 public:
  explicit WordInputs(uint64_t modulus) : modulus_(modulus) {}

  std::vector<uint64_t> Residues(size_t count) {
    std::vector<uint64_t> residues(count);
    for (uint64_t& residue : residues) residue = random_() % modulus_;
    return residues;
  }

  Polynomial<uint64_t> Dense(const std::vector<uint64_t>& lengths) {
    const Support support = *Support::Dense(lengths);
    return *Polynomial<uint64_t>::Create(support, Residues(support.terms()));
  }

  PointSet<uint64_t> List(size_t variables, size_t count) {
    return *PointSet<uint64_t>::List(variables, count,
                                     Residues(variables * count));
  }

 private:
  uint64_t modulus_;
  std::mt19937_64 random_;
};

}  // namespace mme::bench

#endif  // MME_BENCH_WORD_INPUTS_H_
