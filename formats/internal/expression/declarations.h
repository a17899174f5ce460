// What a text says of its ring and of its order of variables, in the words of
// SymPy, galois, Sage, Magma, Macaulay2, Singular, Oscar, Maxima and msolve.

#ifndef MME_FORMATS_INTERNAL_EXPRESSION_DECLARATIONS_H_
#define MME_FORMATS_INTERNAL_EXPRESSION_DECLARATIONS_H_

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "base/number.h"
#include "formats/internal/expression/literal.h"
#include "formats/internal/expression/scanner.h"
#include "formats/ring.h"

namespace mme::formats_internal {

// What follows the polynomial in `Poly(f, x, y)` and its kin.
struct PolynomialArguments {
  std::vector<std::string> variables;

  // The ends of NumPy's domain and then of its window, if those differ.
  std::vector<Literal> intervals;
};

// A ring that is not understood, or that differs from an earlier one, is an
// error. Those of a Take blame an offset.
struct Declarations {
  // Of several orders the longest holds.
  void StateOrder(std::vector<std::string> names);

  // Whether `text` starts as a ring does. If so, all of it must be one, such as
  // `GF(7)` or `QQ[x,y]`. `names` are those of `R<x,y>`.
  absl::StatusOr<bool> StateRing(absl::string_view text,
                                 std::vector<std::string> names = {});

  // Takes a whole statement such as `R = QQ[x,y]`, `ring r = 7,(x,y),dp;`,
  // `variables: x, y` or `mod 7`, and returns whether there was one.
  absl::StatusOr<bool> TakeStatement(Scanner& scanner);

  // Takes the rest of `Poly(f, x, y, modulus=7)`, from the first comma up to
  // the closing bracket. A domain or window left out is [default_start, 1].
  absl::StatusOr<PolynomialArguments> TakeArguments(Scanner& scanner,
                                                    int default_start = -1);

  // Fails if the text works in an extension field, and `ring` is not one such.
  absl::Status CheckField(const Ring& ring) const;

  std::vector<std::string> order;
  bool orders_differ = false;

  std::optional<Integer> modulus;  // 0 for the rationals and their kin.
  size_t degree = 1;               // Of GF(modulus^degree).
  std::string generator;           // Of that field, if it is named.
  bool integers_are_codes = false;

  absl::flat_hash_set<std::string> ring_names;
};

}  // namespace mme::formats_internal

#endif  // MME_FORMATS_INTERNAL_EXPRESSION_DECLARATIONS_H_
