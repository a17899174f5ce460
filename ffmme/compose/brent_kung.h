// Modular composition by baby steps and giant steps: Brent and Kung, "Fast
// Algorithms for Manipulating Formal Power Series", for any number of
// variables.

#ifndef MME_FFMME_COMPOSE_BRENT_KUNG_H_
#define MME_FFMME_COMPOSE_BRENT_KUNG_H_

#include <cstdint>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/polynomial.h"
#include "ffmme/compose/remainders.h"

namespace mme::ffmme_internal {

// f(inner[0], inner[1], ...). The ring's transformer must hold a sum of one
// product of residues for each term of f.
absl::StatusOr<Remainder> ComposeBySteps(RemainderRing& ring,
                                         const Polynomial<uint64_t>& f,
                                         absl::Span<const Remainder> inner);

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_COMPOSE_BRENT_KUNG_H_
