// What stands above the first point of a text: titles, comments and a header.

#ifndef MME_FORMATS_INTERNAL_POINTS_PREAMBLE_H_
#define MME_FORMATS_INTERNAL_POINTS_PREAMBLE_H_

#include <cstddef>
#include <deque>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "formats/internal/binding.h"
#include "formats/internal/expression/arithmetic.h"
#include "formats/internal/text/records.h"
#include "formats/read_options.h"

namespace mme::formats_internal {

// A record that owns its text.
class SavedRecord {
 public:
  explicit SavedRecord(const Record& record)
      : text_(record.text), record_(record) {}

  Record get() const {
    Record record = record_;
    record.text = text_;
    return record;
  }

 private:
  std::string text_;
  Record record_;
};

// How the rows are written. The lines up to the first point settle it, and all
// later rows must agree. A CellReader does the same for the decimal mark.
struct Dialect {
  char delimiter = ',';
  size_t index_fields = 0;    // Before the columns: 0 or 1.
  bool index_counts = false;  // Whether only its counting shows an index.
  bool keyed = false;         // Whether each field has its name: `x -> 1`.
  std::string header_text;
};

struct Preamble {
  Dialect dialect;
  Columns columns;                   // Without an index column.
  std::deque<SavedRecord> rows;      // Read already.
  std::deque<SavedRecord> comments;  // Those below any header.
  std::vector<std::string> notes;
};

// Reads up to the first point. A line that may be a bad point is never dropped
// as a title: it is among the rows.
absl::StatusOr<Preamble> ReadPreamble(RecordReader& records,
                                      const std::string& name,
                                      const HeaderNames& variables,
                                      const Arithmetic& arithmetic,
                                      const ReadOptions& options);

// The name and the value of `x -> 1`, `x = 1`, `x == 1`, `x => 1` or `"x": 1`.
std::optional<std::pair<absl::string_view, absl::string_view>> SplitKeyed(
    absl::string_view field);

}  // namespace mme::formats_internal

#endif  // MME_FORMATS_INTERNAL_POINTS_PREAMBLE_H_
