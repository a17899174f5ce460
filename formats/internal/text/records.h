// Cuts a text into records: its lines, or the innermost lists where it is
// written in brackets, as in `[[1, 2], [3, 4]]`, however those are spread over
// lines. It takes off the wrappers of text/wrappers.h.

#ifndef MME_FORMATS_INTERNAL_TEXT_RECORDS_H_
#define MME_FORMATS_INTERNAL_TEXT_RECORDS_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "formats/internal/text/place.h"
#include "formats/internal/text/text_stream.h"
#include "formats/read_options.h"

namespace mme::formats_internal {

struct Record {
  absl::string_view text;  // Without its brackets or its comment mark.
  Place place;
  char bracket = '\0';  // The one that opened it, if any.
  bool nested = false;  // Whether that bracket is inside another.
  bool comment = false;
  bool empty = false;  // A row of empty cells, which counts as a comment too.
  uint64_t blank_lines = 0;  // Right above a line.
  bool complex = false;      // Whether a cell `(a,b)` is stated to be a + b*I.
  bool beside = false;     // Whether only blanks part it from the list before.
  std::string label = {};  // The `A` of `A = [1, 2]`.

  // What `delimiter` says of the decimal mark: in `[1; 2]`, as much as a comma.
  char Telling(char delimiter) const {
    return bracket == '[' ? ',' : delimiter;
  }

  // As SplitFields, but NumPy's `[1. +2.j]` is one field.
  size_t Split(char delimiter, std::vector<absl::string_view>& fields) const;

  // InFile at the offset in `text` that `status` blames.
  absl::Status Locate(absl::string_view name, const absl::Status& status) const;
};

class RecordReader {
 public:
  // `stream` must outlive this. A list that states its field must state
  // `field_order`, as in "7" or "2^8".
  RecordReader(TextStream& stream, size_t max_record_bytes,
               DecimalMark decimal = DecimalMark::kAuto,
               std::string field_order = "")
      : stream_(stream),
        max_record_bytes_(max_record_bytes),
        decimal_(decimal),
        field_order_(std::move(field_order)) {}

  // From now on, a line of `width` numbers inside `[]` is a row, as in MATLAB,
  // if it is no part of a longer list.
  void ExpectWidth(size_t width) { width_ = width; }

  // Moves to the next record that holds more than blanks. Returns false at the
  // end, and without `may_wait` also where the source would wait.
  absl::StatusOr<bool> Next(bool may_wait = true);

  // Moves to the next line, whatever it holds.
  absl::StatusOr<bool> NextLine();

  // Why Next found the text bad, without the place.
  const std::string& cause() const { return cause_; }

  // The text from the start of the next line on, for a caller with a faster way
  // through simple lines; empty inside a list. SkipWholeLine consumes one with
  // its end, and returns its number.
  absl::string_view LinesAhead() const {
    const bool in_list =
        after_list_ || row_bracket_ != '\0' || !closers_.empty();
    return in_list || blank_lines_ > 0 ? absl::string_view()
                                       : stream_.available();
  }
  uint64_t SkipWholeLine(size_t bytes) {
    stream_.Consume(bytes);
    place_.column = 1;
    return place_.line++;
  }

  // Valid until the next call of Next.
  const Record& record() const { return record_; }

  // Drops whole lines, whatever they hold.
  absl::Status SkipLines(size_t count);

 private:
  enum class Step : uint8_t { kRecord, kSkipped, kNeedsText, kFailed };

  // Each looks at the start of the available text.
  Step TakeStep();
  std::optional<Step> TakeWrapper(size_t start);
  Step TakeLine(size_t start, bool comment);
  Step TakeCells();
  Step TakeList(size_t opener);
  Step TakeRow(size_t start, char bracket);
  Step TakeBetweenLists(size_t start);
  std::optional<bool> EndsRow(size_t start, size_t line_end) const;

  // Skips to `end`, inside a list of lists.
  Step Open(size_t opener, char closer, size_t end);
  Step Skip(size_t bytes);
  Step Fail(size_t offset, absl::string_view message);
  absl::Status Refill();

  TextStream& stream_;
  size_t max_record_bytes_;
  DecimalMark decimal_;
  std::string field_order_;
  size_t width_ = 0;
  Place place_;               // Of the available text.
  std::string closers_;       // Of the open lists of lists, and calls.
  char row_bracket_ = 0;      // Set between the rows of `[1, 2; 3, 4]`.
  bool after_list_ = false;   // Whether a list has ended on this line.
  char last_end_ = 0;         // That list's bracket, or ';' for a matrix.
  bool has_numbers_ = false;  // Whether a record has started with one.
  bool complex_ = false;
  uint64_t blank_lines_ = 0;  // Since the last record.
  std::string label_;         // Of the next list.
  Record record_;
  absl::Status failure_;
  std::string cause_;
};

}  // namespace mme::formats_internal

#endif  // MME_FORMATS_INTERNAL_TEXT_RECORDS_H_
