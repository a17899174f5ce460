// The method `tree`: one variable, modulo any word. The points go in blocks of
// about the polynomial's length n, each with its product tree, so that a point
// costs O(log^2 n) operations.

#ifndef MME_FFMME_TREE_TREE_H_
#define MME_FFMME_TREE_TREE_H_

#include "base/internal/method.h"
#include "ffmme/modular.h"

namespace mme::ffmme_internal {

base_internal::Method<Modular> TreeMethod();

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_TREE_TREE_H_
