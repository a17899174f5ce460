// The ring that input is read into, and that values are printed from.
//
//   mme::Ring exact;
//   mme::Ring residues{.modulus = 101};
//   auto aes = mme::ParseExtension("t^8+t^4+t^3+t+1", 2);  // formats/read.h

#ifndef MME_FORMATS_RING_H_
#define MME_FORMATS_RING_H_

#include <string>
#include <vector>

#include "base/number.h"

namespace mme {

// With no modulus, the complex numbers. With a modulus M, Z/M, whose elements
// are the integers from 0 to M-1. With an extension v too, F_p[t]/(v), where
// the element sum c_i t^i is coded as the integer sum c_i p^i.
struct Ring {
  Integer modulus = 0;

  // The coefficients of v from degree 0 up: monic, of degree 1 or more.
  std::vector<Integer> extension = {};
  std::string generator = "t";

  // --coded: whether an integer that is read stands for the element that it
  // codes, rather than for its residue. That of a uint64 array always does.
  bool coded = false;
};

}  // namespace mme

#endif  // MME_FORMATS_RING_H_
