// Inverses in any ring (Z/r)[t]/(v), field or not.

#ifndef MME_FFMME_RINGS_INVERSE_H_
#define MME_FFMME_RINGS_INVERSE_H_

#include <optional>

#include "base/number.h"
#include "ffmme/extension.h"

namespace mme::ffmme_internal {

// Takes and gives a code; nothing for a non-unit. Needs no factors of r. For a
// prime r it takes about twice the square of the degree in products.
std::optional<Integer> InverseIn(const Extension& ring, const Integer& code);

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_RINGS_INVERSE_H_
