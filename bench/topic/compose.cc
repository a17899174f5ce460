// Modular composition and interpolation in one variable beside FLINT and NTL,
// modulo 2^50 - 27 on one thread. Fails if an answer differs from FLINT's.

#include "ffmme/compose/compose.h"

#include <NTL/lzz_pX.h>
#include <flint/nmod_poly.h>

#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/str_format.h"
#include "absl/types/span.h"
#include "bench/timing.h"
#include "bench/word_inputs.h"
#include "ffmme/tree/interpolate.h"

namespace mme::bench {
namespace {

using Poly = Polynomial<uint64_t>;

bool Agrees(const absl::StatusOr<Poly>& ours,
            absl::Span<const uint64_t> flint) {
  return ours.ok() && ours->coefficients() == flint;
}

NTL::zz_pX ToNtl(const Poly& f) {
  NTL::zz_pX result;
  for (const uint64_t c : f.coefficients()) {
    result.rep.append(NTL::conv<NTL::zz_p>(c));
  }
  result.normalize();
  return result;
}

// f, g and h have the degrees n - 1, n - 1 and n.
bool PrintComposition(size_t n, nmod_t modulus) {
  WordInputs inputs(modulus.n);
  const Poly f = inputs.Dense({n});
  const Poly g = inputs.Dense({n});
  const Poly h = inputs.Dense({n + 1});
  std::vector<uint64_t> expected(n);
  const double flint = BestSeconds([&] {
    _nmod_poly_compose_mod(expected.data(), f.coefficients().data(), n,
                           g.coefficients().data(), h.coefficients().data(),
                           n + 1, modulus);
  });
  const double ntl = BestSeconds(
      [&] { CompMod(ToNtl(f), ToNtl(g), NTL::zz_pXModulus(ToNtl(h))); });
  absl::PrintF("| %d | %.3g | %.3g |", n, flint, ntl);
  for (const char* method : {"auto", "evaluation"}) {
    absl::StatusOr<Poly> ours;
    const double seconds = BestSeconds([&] {
      ours = Compose({modulus.n}, f, {g}, h, {.method = method, .threads = 1});
    });
    if (!Agrees(ours, expected)) return false;
    absl::PrintF(" %.3g | %.1fx |", seconds, flint / seconds);
  }
  absl::PrintF("\n");
  return true;
}

bool PrintInterpolation(size_t n, nmod_t modulus) {
  WordInputs inputs(modulus.n);
  const std::vector<uint64_t> points = inputs.Residues(n);
  const std::vector<uint64_t> values = inputs.Residues(n);
  std::vector<uint64_t> expected(n);
  const double flint = BestSeconds([&] {
    _nmod_poly_interpolate_nmod_vec_fast(expected.data(), points.data(),
                                         values.data(), n, modulus);
  });
  absl::StatusOr<Poly> ours;
  const double seconds = BestSeconds([&] {
    ours = InterpolateValues({modulus.n}, points, values, {.threads = 1});
  });
  absl::PrintF("| %d | %.3g | %.3g | %.1fx |\n", n, flint, seconds,
               flint / seconds);
  return Agrees(ours, expected);
}

}  // namespace
}  // namespace mme::bench

int main() {
  nmod_t modulus;
  nmod_init(&modulus, mme::bench::kPrime50);
  NTL::zz_p::init(mme::bench::kPrime50);
  bool agrees = true;
  absl::PrintF(
      "Composition, in seconds.\n\n"
      "| Degree | nmod_poly_compose_mod | NTL's CompMod | auto | Over FLINT "
      "| evaluation | Over FLINT |\n"
      "| --- | --- | --- | --- | --- | --- | --- |\n");
  for (const size_t n : {100, 1000, 10000}) {
    agrees &= mme::bench::PrintComposition(n, modulus);
  }
  absl::PrintF(
      "\nInterpolation, in seconds.\n\n"
      "| Points | nmod_poly_interpolate_nmod_vec_fast | mme | Over FLINT |\n"
      "| --- | --- | --- | --- |\n");
  for (const size_t n : {1000, 100000}) {
    agrees &= mme::bench::PrintInterpolation(n, modulus);
  }
  if (!agrees) absl::FPrintF(stderr, "an answer differs from FLINT's\n");
  return agrees ? 0 : 1;
}
