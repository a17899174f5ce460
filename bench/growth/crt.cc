// Chinese remaindering of one number, and of a batch, beside FLINT's.

#include <flint/flint.h>
#include <flint/fmpz.h>

#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/number.h"
#include "bench/growth/growth.h"
#include "bench/timing.h"
#include "crt/basis.h"
#include "crt/primes.h"

namespace mme::bench {
namespace {

constexpr double kBudgetSeconds = 0.02;
constexpr size_t kBatch = 64;

// The time of one number's way to its residues and back.
absl::StatusOr<Sample> RoundTrip(int64_t bits, size_t count) {
  const auto size = static_cast<double>(bits);
  const absl::StatusOr<CrtBasis> basis = CrtBasis::Create(WordPrimesFor(size));
  if (!basis.ok()) return basis.status();
  std::vector<Integer> numbers(count, basis->product() / 3);
  std::vector<uint64_t> residues(basis->size() * count);
  const auto run = [&] {
    basis->ReduceBatch(numbers, absl::MakeSpan(residues), count).IgnoreError();
    basis
        ->ReconstructBatch(residues, count, CrtRange::kSigned,
                           absl::MakeSpan(numbers))
        .IgnoreError();
  };
  run();  // Builds the tables.
  return Sample{size,
                BestSeconds(run, kBudgetSeconds) / static_cast<double>(count)};
}

absl::StatusOr<Sample> FlintRoundTrip(int64_t bits) {
  const std::vector<uint64_t> primes = WordPrimesFor(static_cast<double>(bits));
  fmpz_comb_t comb;
  fmpz_comb_init(comb, primes.data(), static_cast<slong>(primes.size()));
  fmpz_comb_temp_t scratch;
  fmpz_comb_temp_init(scratch, comb);
  std::vector<uint64_t> residues(primes.size(), 1);
  residues[0] = 2;
  fmpz n = 0;
  const double seconds = BestSeconds(
      [&] {
        fmpz_multi_CRT_ui(&n, residues.data(), comb, scratch, /*sign=*/1);
        fmpz_multi_mod_ui(residues.data(), &n, comb, scratch);
      },
      kBudgetSeconds);
  fmpz_clear(&n);
  fmpz_comb_temp_clear(scratch);
  fmpz_comb_clear(comb);
  return Sample{static_cast<double>(bits), seconds};
}

Study CrtStudy() {
  const std::vector<int64_t> sizes = Doublings(1 << 10, 1 << 22);
  return {"crt",
          "To residues and back, per number",
          "bits",
          {{"one number", sizes, [](int64_t n) { return RoundTrip(n, 1); }},
           {"batch of 64", Doublings(1 << 10, 1 << 17),
            [](int64_t n) { return RoundTrip(n, kBatch); }},
           {"FLINT fmpz_comb", sizes, FlintRoundTrip}}};
}

}  // namespace
}  // namespace mme::bench

int main(int argc, char** argv) {
  return mme::bench::GrowthMain(argc, argv, {mme::bench::CrtStudy()});
}
