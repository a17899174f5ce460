// The growth of continued fractions and reconstruction, beside plain Euclid and
// FLINT.

#include <flint/fmpq.h>
#include <flint/fmpz.h>
#include <flint/fmpz_vec.h>
#include <gmp.h>

#include <cstdint>
#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "base/number.h"
#include "bench/growth/growth.h"
#include "bench/timing.h"
#include "ratrecon/continued_fraction.h"
#include "ratrecon/reconstruct.h"

namespace mme::bench {
namespace {

// A random fraction of `bits` bits in all, with the forms to recover it from.
struct FractionProblem {
  explicit FractionProblem(int64_t total_bits) : bits(total_bits / 2) {
    gmp_randstate_t random;
    gmp_randinit_default(random);
    mpz_urandomb(Gmp(a), random, total_bits);
    mpz_urandomb(Gmp(b), random, total_bits);
    gmp_randclear(random);
    fraction = Rational(Integer(a >> bits), Integer(b >> bits));
    scale = Integer(2) << total_bits;
    approximation = numerator(fraction) * scale / denominator(fraction);
    modulus = scale + 1;
    while (mpz_invert(Gmp(residue), mpq_denref(Gmp(fraction)), Gmp(modulus)) ==
           0) {
      ++modulus;
    }
    mpz_mul(Gmp(residue), Gmp(residue), mpq_numref(Gmp(fraction)));
    mpz_mod(Gmp(residue), Gmp(residue), Gmp(modulus));
  }

  int64_t bits;  // Of the fraction's denominator.
  Integer a, b;  // Two numbers as long as the whole fraction.
  Rational fraction;
  Integer approximation, scale;
  Integer residue, modulus;
};

// `solve` returns whether its answer is right.
Series Solving(std::string name,
               std::function<bool(const FractionProblem&)> solve) {
  return {std::move(name), Doublings(1 << 10, 1 << 20),
          [solve](int64_t bits) -> absl::StatusOr<Sample> {
            const FractionProblem problem(bits);
            bool right = true;
            const double seconds =
                BestSeconds([&] { right &= solve(problem); }, 0.03);
            if (!right) return absl::InternalError("the answer is wrong");
            return Sample{static_cast<double>(bits), seconds};
          }};
}

bool PlainEuclid(const FractionProblem& problem) {
  std::vector<Integer> quotients;
  Integer a = problem.a;
  for (Integer b = problem.b; b != 0; a.swap(b)) {
    mpz_tdiv_qr(Gmp(quotients.emplace_back()), Gmp(a), Gmp(a), Gmp(b));
  }
  return !quotients.empty();
}

bool FlintQuotients(const FractionProblem& problem) {
  fmpq_t x;
  fmpq_init(x);
  fmpz_set_mpz(fmpq_numref(x), Gmp(problem.a));
  fmpz_set_mpz(fmpq_denref(x), Gmp(problem.b));
  const slong room = fmpq_cfrac_bound(x);
  fmpz* quotients = _fmpz_vec_init(room);
  const slong count = fmpq_get_cfrac(quotients, x, x, room);
  _fmpz_vec_clear(quotients, room);
  fmpq_clear(x);
  return count > 0;
}

bool FlintResidue(const FractionProblem& problem) {
  fmpz* inputs = _fmpz_vec_init(2);
  fmpz_set_mpz(inputs, Gmp(problem.residue));
  fmpz_set_mpz(inputs + 1, Gmp(problem.modulus));
  fmpq_t x;
  fmpq_init(x);
  const bool found = fmpq_reconstruct_fmpz(x, inputs, inputs + 1) != 0;
  fmpq_clear(x);
  _fmpz_vec_clear(inputs, 2);
  return found;
}

std::vector<Study> ReconstructionStudies() {
  const auto quotients = [](const FractionProblem& p) {
    return QuotientSequence(p.a, p.b).ok();
  };
  const auto approximation = [](const FractionProblem& p) {
    return ReconstructFromApproximation(p.approximation, p.scale, p.bits)
               .value_or(0) == p.fraction;
  };
  const auto interval = [](const FractionProblem& p) {
    return SimplestBetween(p.approximation - 1, p.approximation + 1, p.scale)
               .value_or(0) == p.fraction;
  };
  const auto residue = [](const FractionProblem& p) {
    return ReconstructFromResidue(p.residue, p.modulus).value_or(0) ==
           p.fraction;
  };
  return {
      {"quotients",
       "Quotient sequences",
       "bits",
       {Solving("mme", quotients), Solving("FLINT", FlintQuotients),
        Solving("plain Euclid", PlainEuclid)}},
      {"reconstruction",
       "Rational reconstruction",
       "bits",
       {Solving("approximation", approximation), Solving("interval", interval),
        Solving("residue", residue), Solving("FLINT residue", FlintResidue)}}};
}

}  // namespace
}  // namespace mme::bench

int main(int argc, char** argv) {
  return mme::bench::GrowthMain(argc, argv,
                                mme::bench::ReconstructionStudies());
}
