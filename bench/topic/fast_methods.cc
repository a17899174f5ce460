// The times of the methods on transforms beside their estimates, around the
// sizes where they overtake `bilinear`, on one thread. An argument keeps only
// the rows of one method.

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "bench/timing.h"
#include "bench/topic/compare.h"
#include "bench/word_inputs.h"
#include "crt/primes.h"
#include "ffmme/modular.h"

namespace mme::bench {
namespace {

struct Case {
  std::string method;
  std::vector<uint64_t> lengths;
  size_t points;
};

std::vector<Case> Cases() {
  constexpr char kBlocks[] = "nusken-ziegler";
  return {{"tree", {1024}, 1024},           {"tree", {4096}, 4096},
          {"tree", {5000}, 50000},          {"tree", {20000}, 20000},
          {"tree", {1 << 19}, 300},         {"tree", {1 << 17}, 1 << 17},
          {kBlocks, {64, 64}, 1 << 14},     {kBlocks, {128, 128}, 1 << 14},
          {kBlocks, {200, 200}, 20000},     {kBlocks, {512, 512}, 1 << 10},
          {kBlocks, {512, 512}, 1 << 14},   {kBlocks, {1024, 1024}, 1 << 14},
          {kBlocks, {32, 32, 32}, 1 << 13}, {kBlocks, {64, 64, 64}, 1 << 12},
          {"powers", {100}, 100000},        {"powers", {100000}, 100000},
          {"powers", {30, 30}, 100000},     {"powers", {64, 64}, 4096},
          {"powers", {300, 300}, 2000},     {"powers", {300, 300}, 90000}};
}

// Prints the measured milliseconds, and the estimate as a multiple of them.
void PrintTimes(const Modular& ring, const Polynomial<uint64_t>& f,
                const PointSet<uint64_t>& points, const std::string& method) {
  const Options options{.method = method, .threads = 1};
  const Cost cost = CandidateFor(method, ring, f, points).cost.value();
  const double seconds =
      BestSeconds([&] { Evaluate(ring, f, points, options).value(); }, 0.04);
  absl::PrintF(" %.2f | %.2f |", 1e3 * seconds, cost.total_seconds() / seconds);
  if (method != "bilinear") absl::PrintF(" %s |", cost.detail);
}

void PrintRow(const Case& each, const char* name, uint64_t modulus) {
  WordInputs inputs(modulus);
  const Polynomial<uint64_t> f = inputs.Dense(each.lengths);
  const PointSet<uint64_t> points =
      each.method == "powers" ? *PointSet<uint64_t>::Powers(
                                    inputs.Residues(f.variables()), each.points)
                              : inputs.List(f.variables(), each.points);
  absl::PrintF("| %s | %s | %s | %d |", each.method, name,
               absl::StrJoin(each.lengths, " x "), each.points);
  PrintTimes({modulus}, f, points, each.method);
  // Farther out, `bilinear` has long lost.
  if (f.terms() * each.points <= size_t{1} << 30) {
    PrintTimes({modulus}, f, points, "bilinear");
  }
  absl::PrintF("\n");
}

}  // namespace
}  // namespace mme::bench

int main(int argc, char** argv) {
  absl::PrintF(
      "| Method | Modulus | Terms | Points | ms | Estimate over it | Plan "
      "| bilinear, ms | Estimate over it |\n"
      "| --- | --- | --- | --- | --- | --- | --- | --- | --- |\n");
  for (const mme::bench::Case& each : mme::bench::Cases()) {
    if (argc > 1 && each.method != argv[1]) continue;
    mme::bench::PrintRow(each, "2^50-27", mme::bench::kPrime50);
    mme::bench::PrintRow(each, "transform prime", mme::WordPrimes(1)[0]);
  }
}
