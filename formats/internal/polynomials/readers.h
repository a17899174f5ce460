// The formats of polynomial files, and their readers. Those of text blame an
// offset.

#ifndef MME_FORMATS_INTERNAL_POLYNOMIALS_READERS_H_
#define MME_FORMATS_INTERNAL_POLYNOMIALS_READERS_H_

#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "formats/internal/expression/expressions.h"
#include "formats/internal/polynomials/draft.h"
#include "formats/read_options.h"
#include "formats/source.h"

namespace mme::formats_internal {

// Tells whether a text is in a format, by a look at its start.
using Recognizer = bool(absl::string_view text);
using Reader = absl::StatusOr<Draft>(absl::string_view text,
                                     const ReadOptions& options);

Recognizer IsEntries, IsFlint, IsMpsolve, IsMsolve, IsPhcpack, IsTermTable;
Reader ReadDenseList, ReadEntries, ReadExpressions, ReadFlint, ReadMpsolve,
    ReadMsolve, ReadPhcpack, ReadTermTable;

struct Format {
  absl::string_view name;
  PolynomialFormat format;
  Reader* read;                     // Null if it is no text.
  Recognizer* recognize = nullptr;  // Null if it must be asked for.
};

// A text is in the first format that recognizes it, or else in the very first.
inline constexpr Format kFormats[] = {
    {"auto", PolynomialFormat::kAuto, ReadExpressions},
    {"expression", PolynomialFormat::kExpression, ReadExpressions},
    {"lines", PolynomialFormat::kLines, ReadExpressions},
    {"singular", PolynomialFormat::kSingular, ReadExpressions},
    {"dense", PolynomialFormat::kDense, ReadDenseList},
    {"npy", PolynomialFormat::kNpy, nullptr},
    {"modular", PolynomialFormat::kModular, ReadEntries, IsEntries},
    {"entries", PolynomialFormat::kEntries, ReadEntries},
    {"mpsolve", PolynomialFormat::kMpsolve, ReadMpsolve, IsMpsolve},
    {"phcpack", PolynomialFormat::kPhcpack, ReadPhcpack, IsPhcpack},
    {"table", PolynomialFormat::kTable, ReadTermTable, IsTermTable},
    {"msolve", PolynomialFormat::kMsolve, ReadMsolve, IsMsolve},
    {"flint", PolynomialFormat::kFlint, ReadFlint, IsFlint},
};

// `start` is what has been taken from `source`.
absl::StatusOr<Draft> ReadDenseArray(ByteSource& source, std::string start,
                                     const ReadOptions& options);

Draft DraftOf(Expressions parsed, const ReadOptions& options);

}  // namespace mme::formats_internal

#endif  // MME_FORMATS_INTERNAL_POLYNOMIALS_READERS_H_
