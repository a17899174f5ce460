// A proven bound on a formula's values, from one pass over its graph.
//
// Each node's value is N / D for Gaussian integers N and D, and D is a product
// of powers of *factors*: the denominators of the coordinates and constants,
// and the numerators of the divisors. The pass keeps those exponents, and
// bounds on log2 |N| and log2 |D|.
//
//   a b     N_a N_b over D_a D_b
//   a + b   D has the larger exponent of each factor, so D / D_a is a product
//           of factors, and N = N_a D / D_a + N_b D / D_b
//   1 / a   D_a over N_a, which is a new factor
//   terms   as in cleared_point.h
//
// So a sum over one denominator does not multiply it, and 0, 1, -1, i and -i
// take any exponent. Cancellation is not seen: where divisions nest deeply, as
// in an elimination, the bound may be exponentially too large.

#ifndef MME_NUMERIC_EXACT_PROGRAM_BOUND_H_
#define MME_NUMERIC_EXACT_PROGRAM_BOUND_H_

#include "numeric/exact/program/circuit.h"
#include "numeric/exact/program/heights.h"

namespace mme::numeric_internal {

struct SizeBound {
  // In lowest terms, each part of each value has a numerator and a denominator
  // whose log2 is at most these. The second is 0 if all are integers.
  double numerator = 0;
  double denominator = 0;
  // The same for both, over all nodes, and whether any has a denominator.
  double peak = 0;
  bool fractions = false;

  // For estimates, at one point: the bits of all values, and of all nodes; the
  // longest coordinate or constant, and whether any is a fraction; and the time
  // on GMP.
  double value_bits = 0;
  double node_bits = 0;
  double input_bits = 0;
  bool fractional_input = false;
  double seconds = 0;
};

// For every point within the heights. Takes time linear in the nodes, and the
// first time also in the polynomials' terms. Nothing is compiled.
SizeBound BoundSizes(const ExactCircuit& circuit, const Heights& heights);

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_EXACT_PROGRAM_BOUND_H_
