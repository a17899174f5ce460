// A polynomial file as read, before the points have said which names are
// variables.

#ifndef MME_FORMATS_INTERNAL_POLYNOMIALS_DRAFT_H_
#define MME_FORMATS_INTERNAL_POLYNOMIALS_DRAFT_H_

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "base/number.h"
#include "base/polynomial.h"
#include "formats/internal/binding.h"
#include "formats/internal/expression/arithmetic.h"
#include "formats/internal/expression/expressions.h"
#include "formats/internal/expression/parser.h"
#include "formats/internal/text/place.h"
#include "formats/read.h"
#include "formats/read_options.h"
#include "formats/source.h"

namespace mme::formats_internal {

struct Draft {
  Signature signature = {};

  // Expressions, or else `terms`, with one variable per symbol.
  std::optional<Expressions> parsed = {};
  Polynomial<Scalar> terms = Polynomial<Scalar>();

  // How a file of expressions was read, if the points may yet call for another
  // way, as for `x2y`.
  std::optional<Syntax> syntax = {};

  Integer stated_modulus = 0;
  std::vector<std::string> notes = {};  // Without the file's name.
  std::shared_ptr<const Document> document = {};
};

// Reads all of `source`, in the format of `options` or the one recognized.
absl::StatusOr<Draft> ReadDraft(ByteSource& source, const ReadOptions& options);

// The arithmetic of the options' ring, or if that has no modulus, modulo
// `stated`.
absl::StatusOr<Arithmetic> ArithmeticFor(const Integer& stated,
                                         const ReadOptions& options);

// The names that a header may give to the variables.
HeaderNames PossibleVariables(const Draft& draft, const ReadOptions& options);

// Settles how words are read, which may change `draft`, and binds the columns.
absl::StatusOr<Binding> BindDraft(Draft& draft, const Columns& columns,
                                  const ReadOptions& options);

// The formulas in the bound variables. With `expand`, and where that loses
// nothing, they are expanded polynomials.
absl::StatusOr<FormulaSystem> Finish(Draft draft, const Binding& binding,
                                     const ReadOptions& options,
                                     Arithmetic arithmetic, bool expand);

}  // namespace mme::formats_internal

#endif  // MME_FORMATS_INTERNAL_POLYNOMIALS_DRAFT_H_
