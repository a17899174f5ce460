// What a file holds around its expressions: labels, prompts, remarks,
// declarations and line ends. Errors blame an offset.

#ifndef MME_FORMATS_INTERNAL_EXPRESSION_STATEMENTS_H_
#define MME_FORMATS_INTERNAL_EXPRESSION_STATEMENTS_H_

#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "formats/internal/expression/commas.h"
#include "formats/internal/expression/declarations.h"
#include "formats/internal/expression/emitter.h"
#include "formats/internal/expression/line_breaks.h"
#include "formats/internal/expression/parser.h"
#include "formats/internal/expression/scanner.h"
#include "formats/ring.h"

namespace mme::formats_internal {

// The parser calls this between expressions, and where one may end.
class Statements {
 public:
  // Shares the parser's `scanner` and `emitter`, which must outlive this.
  Statements(Scanner& scanner, Emitter& emitter, const Syntax& syntax)
      : scanner_(scanner),
        emitter_(emitter),
        is_guess_(syntax.is_guess),
        lines_(syntax.minus_line),
        commas_(syntax.decimal) {}

  // Takes what stands before an expression, outside brackets. Returns false if
  // that was a statement of its own.
  absl::StatusOr<bool> TakeHead();

  // Takes `mod 7`, `over GF(7)`, Sage's `of Multivariate Polynomial Ring in x,
  // y over ...` or a trendline's R², and returns whether there was one.
  absl::StatusOr<bool> TakeTail();

  // Whether the line that starts here, after an operand, starts a statement.
  bool StartsAnother();

  // For the `=` or `==` of an equation.
  void NoteEquation() { is_equation_ = true; }

  // Sends out the last operand, which is a whole statement or a list's element.
  void Output(bool in_list);

  // Checks the file as a whole, and leaves the emitter with its outputs.
  absl::Status Finish(const Ring& ring);

  // The evidence on what parts two polynomials.
  LineBreaks& lines() { return lines_; }
  Commas& commas() { return commas_; }

 private:
  Declarations& declared() { return emitter_.parsed().declared; }

  absl::StatusOr<bool> TakeAside(bool labeled);
  bool TakeFit(Scanner& at) const;
  absl::Status CheckStart();
  absl::Status CheckLabels() const;
  absl::Status MoveIntoField(const Ring& ring);

  Scanner& scanner_;
  Emitter& emitter_;
  bool is_guess_;
  LineBreaks lines_;
  Commas commas_;
  std::vector<std::string> labels_;
  // Those of functions and lists, and where each one's first value ends.
  absl::flat_hash_map<std::string, size_t> compounds_;
  bool is_numbered_ = true;  // Whether each so far starts with its number.
  // The polynomials before a kColumn, and its count.
  std::optional<std::pair<size_t, absl::string_view>> column_;

  // Of the statement at hand.
  std::vector<std::string> assigned_;
  std::vector<std::string> functions_;
  bool is_equation_ = false;
};

}  // namespace mme::formats_internal

#endif  // MME_FORMATS_INTERNAL_EXPRESSION_STATEMENTS_H_
