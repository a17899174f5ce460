// Modular composition: f(g1, ..., gm) modulo h, for polynomials g1, ..., gm
// and h in one variable.
//
//   using Poly = mme::Polynomial<uint64_t>;
//   const Poly f = *Poly::FromTerms(2, {{1, {1, 1}}});  // x y
//   const Poly g = *Poly::Dense({2}, {1, 1});           // 1 + t
//   const Poly h = *Poly::Dense({3}, {1, 0, 1});        // 1 + t^2
//   auto composed = mme::Compose(mme::Modular{101}, f, {g, g}, h);  // 2 t

#ifndef MME_FFMME_COMPOSE_COMPOSE_H_
#define MME_FFMME_COMPOSE_COMPOSE_H_

#include <cstdint>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/options.h"     // IWYU pragma: export
#include "base/polynomial.h"  // IWYU pragma: export
#include "ffmme/modular.h"    // IWYU pragma: export

namespace mme {

// Returns the remainder: one variable, and a term for each exponent below the
// degree n of h. Options::method picks the algorithm:
//
//   "auto", "brent-kung"  Baby steps and giant steps, the fastest. K dense
//                         terms cost K n multiply-adds and 2 sqrt(K) products
//                         modulo h.
//   "evaluation"          The reduction to multipoint evaluation. A small field
//                         is extended or lifted to Z, and a ring is lifted.
//   any other name        That reduction, with the named method under it.
//
// Fails unless `inner` has a polynomial for each variable of f, they and h have
// at most one variable, and the leading coefficient of h has an inverse.
absl::StatusOr<Polynomial<uint64_t>> Compose(
    const Modular& ring, const Polynomial<uint64_t>& f,
    absl::Span<const Polynomial<uint64_t>> inner, const Polynomial<uint64_t>& h,
    const Options& options = {});

}  // namespace mme

#endif  // MME_FFMME_COMPOSE_COMPOSE_H_
