// The method `nusken-ziegler`: two or more variables, modulo a word prime. With
// K terms and blocks of B points, where B is about the largest degree, a point
// costs 2 K / B multiply-adds and its share of 2 sqrt(K / B) products of
// polynomials.

#ifndef MME_FFMME_NUSKEN_ZIEGLER_NUSKEN_ZIEGLER_H_
#define MME_FFMME_NUSKEN_ZIEGLER_NUSKEN_ZIEGLER_H_

#include <vector>

#include "base/internal/method.h"
#include "ffmme/modular.h"

namespace mme::ffmme_internal {

using ModularMethods =
    std::vector<base_internal::Method<Modular>> (*)(const Modular&);

// Where many points share a coordinate, it is substituted, and the fastest of
// `methods` evaluates what is left.
base_internal::Method<Modular> NuskenZieglerMethod(ModularMethods methods);

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_NUSKEN_ZIEGLER_NUSKEN_ZIEGLER_H_
