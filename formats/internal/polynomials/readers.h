// The readers of each format of polynomials. Those of text blame an offset.
// Each Is function tells whether a text is in its format, by a look at the
// start.

#ifndef MME_FORMATS_INTERNAL_POLYNOMIALS_READERS_H_
#define MME_FORMATS_INTERNAL_POLYNOMIALS_READERS_H_

#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "formats/internal/expression/program.h"
#include "formats/internal/polynomials/draft.h"
#include "formats/read_options.h"
#include "formats/source.h"

namespace mme::formats_internal {

// expressions.cc
Draft DraftOf(Program program, const ReadOptions& options);
absl::StatusOr<Draft> ReadExpressions(absl::string_view text,
                                      const ReadOptions& options);

// tables.cc
bool IsTermTable(absl::string_view text);
absl::StatusOr<Draft> ReadTermTable(absl::string_view text,
                                    const ReadOptions& options);

// entries.cc
bool IsEntries(absl::string_view text);
absl::StatusOr<Draft> ReadEntries(absl::string_view text,
                                  const ReadOptions& options);

// dense.cc
absl::StatusOr<Draft> ReadDenseList(absl::string_view text,
                                    const ReadOptions& options);
bool IsFlint(absl::string_view text);
absl::StatusOr<Draft> ReadFlint(absl::string_view text,
                                const ReadOptions& options);
absl::StatusOr<Draft> ReadDenseArray(ByteSource& source, std::string start,
                                     const ReadOptions& options);

// solvers.cc
bool IsMsolve(absl::string_view text);
absl::StatusOr<Draft> ReadMsolve(absl::string_view text,
                                 const ReadOptions& options);
bool IsPhcpack(absl::string_view text);
absl::StatusOr<Draft> ReadPhcpack(absl::string_view text,
                                  const ReadOptions& options);

// mpsolve.cc
bool IsMpsolve(absl::string_view text);
absl::StatusOr<Draft> ReadMpsolve(absl::string_view text,
                                  const ReadOptions& options);

}  // namespace mme::formats_internal

#endif  // MME_FORMATS_INTERNAL_POLYNOMIALS_READERS_H_
