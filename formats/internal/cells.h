// Reads the numbers in the cells of a table, as spreadsheets and scripts save
// them.

#ifndef MME_FORMATS_INTERNAL_CELLS_H_
#define MME_FORMATS_INTERNAL_CELLS_H_

#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "formats/internal/expression/arithmetic.h"
#include "formats/read_options.h"

namespace mme::formats_internal {

// Whether `cell` is meant as a number, though it may be a bad one such as
// `nan`.
bool LooksNumeric(absl::string_view cell, const Arithmetic& arithmetic);

// Holds what a file has shown of its decimal mark.
class CellReader {
 public:
  CellReader(DecimalMark decimal, char delimiter)
      : mark_(decimal),
        stated_(decimal != DecimalMark::kAuto),
        delimiter_(delimiter) {}

  // kAuto until a number has shown it.
  DecimalMark mark() const { return mark_; }

  // Learns the decimal mark from a cell that can be read in only one way.
  void Observe(absl::string_view cell);

  // Whether `cell` is like 1,234, and no number has shown the mark.
  bool NeedsMark(absl::string_view cell) const;

  // The value of a constant expression, or of a number with a decimal comma or
  // with grouped digits. An error blames an offset in `cell`.
  absl::StatusOr<Scalar> Read(absl::string_view cell, Arithmetic& arithmetic);

  // The same for a cell that is a view into `text`, and an offset in that.
  absl::StatusOr<Scalar> ReadIn(absl::string_view text, absl::string_view cell,
                                Arithmetic& arithmetic);

  // The complex number with these parts. An error blames no offset.
  absl::StatusOr<Scalar> ReadPair(absl::string_view real,
                                  absl::string_view imag,
                                  Arithmetic& arithmetic);

 private:
  // `cell` with a decimal point and without grouping.
  absl::StatusOr<std::string> Standardize(absl::string_view cell,
                                          bool is_modular);

  DecimalMark mark_;
  bool stated_;
  bool grouped_ = false;  // Whether a number has shown that digits are.
  char delimiter_;
};

}  // namespace mme::formats_internal

#endif  // MME_FORMATS_INTERNAL_CELLS_H_
