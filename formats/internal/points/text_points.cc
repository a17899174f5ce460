// Points in a text, one to a record.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/string_view.h"
#include "base/internal/status_macros.h"
#include "formats/internal/binding.h"
#include "formats/internal/cells.h"
#include "formats/internal/expression/arithmetic.h"
#include "formats/internal/expression/literal.h"
#include "formats/internal/plain_rows.h"
#include "formats/internal/points/point_stream.h"
#include "formats/internal/points/preamble.h"
#include "formats/internal/points/readers.h"
#include "formats/internal/text/characters.h"
#include "formats/internal/text/fields.h"
#include "formats/internal/text/place.h"
#include "formats/internal/text/records.h"
#include "formats/internal/text/text_stream.h"
#include "formats/read_options.h"

namespace mme::formats_internal {
namespace {

// Whether `row` is one number without a sign, in parentheses.
bool InParentheses(absl::string_view row) {
  const size_t open = SkipWhile(row, 0, IsBlank);
  return At(row, open) == '(' &&
         At(row, row.find_first_not_of("0123456789.", open + 1)) == ')' &&
         row.find(')') == row.find_last_not_of(" \t,;");
}

class TextPoints final : public PointStream {
 public:
  TextPoints(std::unique_ptr<TextStream> text, const Arithmetic& arithmetic,
             const ReadOptions& options)
      : PointStream(arithmetic),
        text_(std::move(text)),
        records_(*text_, options.limits.line_bytes) {}

  absl::Status Start(const HeaderNames& variables, const ReadOptions& options) {
    MME_ASSIGN_OR_RETURN(
        layout_,
        ReadPreamble(records_, text_->name(), variables, arithmetic_, options));
    columns_ = layout_.columns;
    notes_ = layout_.notes;
    cells_ = CellReader(options.decimal, layout_.delimiter);
    guesses_mark_ =
        options.decimal == DecimalMark::kAuto && layout_.delimiter != ';';
    width_ = columns_.count.value_or(0) + layout_.index_fields;
    return absl::OkStatus();
  }

  absl::Status Select(const Binding& binding) override {
    selected_ = binding.columns;
    if (binding.as_one_column) return SelectOneColumn();
    is_selected_.resize(width_);
    for (const size_t column : selected_) {
      if (column + layout_.index_fields < width_)
        is_selected_[column + layout_.index_fields] = 1;
    }
    in_parentheses_ =
        !layout_.rows.empty() && InParentheses(layout_.rows.back().get().text);
    may_be_plain_ = !in_parentheses_ && !layout_.keyed &&
                    !layout_.index_counts && width_ > 0 &&
                    std::ranges::is_sorted(selected_);
    return absl::OkStatus();
  }

 private:
  enum class Shape : uint8_t { kRows, kPairs, kFlatList };

  absl::Status SelectOneColumn() {
    const Record first = layout_.rows.back().get();
    if (first.bracket == '(') {
      shape_ = Shape::kPairs;
      notes_.push_back(
          absl::StrCat(name(), ": each pair (a, b) is read as a+b*I"));
      return absl::OkStatus();
    }
    for (;;) {
      MME_ASSIGN_OR_RETURN(const bool more, records_.Next());
      if (!more && layout_.rows.size() == 1) break;
      if (more && records_.record().comment) continue;
      return first.Locate(
          name(),
          BadInput("the point has ", Count(width_, "coordinate"),
                   ", but there is 1 variable; name the columns with --vars"));
    }
    shape_ = Shape::kFlatList;
    notes_.push_back(
        absl::StrCat(name(), ": the list is read as ", Count(width_, "point")));
    SplitFields(first.text, layout_.delimiter, fields_);
    list_place_ = first.place;
    return absl::OkStatus();
  }

  absl::StatusOr<bool> ReadPoint(bool may_wait) override {
    if (shape_ == Shape::kFlatList) return ReadListElement();
    while (!layout_.rows.empty()) {
      const SavedRecord row = std::move(layout_.rows.front());
      layout_.rows.pop_front();
      if (absl::StatusOr<bool> found = ReadRow(row.get());
          !found.ok() || *found)
        return found;
    }
    const absl::string_view ahead = records_.LinesAhead();
    if (const size_t end = ReadPlain(ahead); At(ahead, end) == '\n') {
      EndPoint(records_.SkipWholeLine(end + 1), end);
      return true;
    }
    for (;;) {
      DropCoordinates();
      if (absl::StatusOr<bool> found = records_.Next(may_wait);
          !found.ok() || !*found)
        return found;
      const Record& record = records_.record();
      if (record.comment) {
        NoteComment(record);
        continue;
      }
      if (ReadPlain(record.text) == record.text.size()) {
        EndPoint(record.place.line, record.text.size());
        return true;
      }
      DropCoordinates();
      if (absl::StatusOr<bool> found = ReadRow(record); !found.ok() || *found)
        return found;
    }
  }

  // Pushes the coordinates of a plain row at the start of `text`. Returns what
  // ScanPlainRow does.
  size_t ReadPlain(absl::string_view text) {
    if (!may_be_plain_) return kNotPlain;
    const DecimalMark mark = cells_.mark();
    const auto scan = [&](size_t column, absl::string_view rest) {
      if (is_selected_[column] == 0) {
        Literal unused;
        return ScanDecimal(rest, mark == DecimalMark::kComma ? ',' : '.',
                           unused);
      }
      return ScanSimple(rest, mark, arithmetic_,
                        [&](auto&& x) { Push(std::forward<decltype(x)>(x)); });
    };
    return ScanPlainRow(text, layout_.delimiter, mark, width_, scan);
  }

  // Where the first column holds labels, `#2,3,4` may have been meant as a row.
  void NoteComment(const Record& comment) {
    const bool has_labels = may_be_plain_ && is_selected_[0] == 0;
    if (!has_labels || noted_comment_ ||
        SplitFields(comment.text, layout_.delimiter, fields_) != width_) {
      return;
    }
    noted_comment_ = true;
    notes_.push_back(
        absl::StrCat(name(), ":", comment.place.line,
                     ": this line and any like it are taken for comments"));
  }

  // Returns false for a header that comes again, as in files joined together.
  absl::StatusOr<bool> ReadRow(const Record& record) {
    if (has_point_ && record.text == layout_.header_text && !NamesAreNumbers())
      return false;
    MME_RETURN_IF_ERROR(record.Locate(name(), ReadFields(record)));
    EndPoint(record.place.line, record.text.size());
    has_point_ = true;
    if (guesses_mark_ && cells_.mark() == DecimalMark::kComma) {
      notes_.push_back(absl::StrCat(name(), ":", record.place.line,
                                    ": commas are read as decimal marks"));
      guesses_mark_ = false;
    }
    return true;
  }

  bool NamesAreNumbers() const {
    return std::ranges::all_of(columns_.header, [&](const std::string& column) {
      return LooksNumeric(column, arithmetic_);
    });
  }

  absl::Status ReadFields(const Record& record) {
    const absl::string_view row = record.text;
    const size_t count = SplitFields(row, layout_.delimiter, fields_);
    if (count == width_ && !layout_.keyed)
      fields_.resize(width_, row.substr(row.size()));
    if (fields_.size() != width_ && layout_.delimiter == '\t' && width_ > 1 &&
        columns_.header.empty()) {
      SplitFields(row, ' ', fields_);
    }
    if (fields_.size() < width_ && count > width_)
      fields_.resize(width_, row.substr(row.size()));
    if (fields_.size() != width_) return WrongWidth(row);
    if (width_ == 1 &&
        (in_parentheses_ ? At(row, SkipWhile(row, 0, IsBlank)) != '('
                         : InParentheses(row))) {
      return BadInput(
          "only some numbers are in parentheses, as an accountant's negative "
          "ones are; write signs");
    }
    if (layout_.keyed) MME_RETURN_IF_ERROR(OrderByKeys(row));
    if (layout_.index_counts) MME_RETURN_IF_ERROR(CheckIndex());
    if (shape_ == Shape::kPairs) {
      if (record.bracket != '(')
        return BadInput("expected a pair in parentheses, as above");
      MME_ASSIGN_OR_RETURN(
          Scalar value, cells_.ReadPair(fields_[0], fields_[1], arithmetic_));
      Push(std::move(value));
      return absl::OkStatus();
    }
    for (const size_t column : selected_)
      cells_.Observe(fields_[column + layout_.index_fields]);
    for (const size_t column : selected_) {
      MME_RETURN_IF_ERROR(
          PushCell(row, fields_[column + layout_.index_fields]));
    }
    return absl::OkStatus();
  }

  absl::Status PushCell(absl::string_view row, absl::string_view cell) {
    MME_ASSIGN_OR_RETURN(Scalar value, cells_.ReadIn(row, cell, arithmetic_));
    Push(std::move(value));
    return absl::OkStatus();
  }

  absl::Status WrongWidth(absl::string_view row) const {
    const bool too_many = fields_.size() > width_;
    return BadInputAt(
        too_many ? OffsetIn(row, fields_[width_]) : 0, "the line has ",
        Count(fields_.size(), "column"), ", but ",
        columns_.header.empty() ? "the first point" : "the header", " has ",
        width_,
        too_many && layout_.delimiter == ','
            ? "; if commas mark decimals, part the columns with semicolons"
            : "");
  }

  // Replaces each `x -> 1` by its value, in the order of the first point.
  absl::Status OrderByKeys(absl::string_view row) {
    std::vector<absl::string_view> values(width_);
    for (size_t i = 0; i < width_; ++i) {
      const auto keyed = SplitKeyed(fields_[i]);
      const auto& header = columns_.header;
      const size_t column =
          !keyed ? width_
          : header[i] == keyed->first
              ? i
              : std::ranges::find(header, keyed->first) - header.begin();
      if (column == width_ || !values[column].empty()) {
        return BadInputAt(OffsetIn(row, fields_[i]),
                          "expected one value for each of ", ListNames(header));
      }
      values[column] = keyed->second;
    }
    fields_ = std::move(values);
    return absl::OkStatus();
  }

  absl::Status CheckIndex() {
    uint64_t index = 0;
    if (!absl::SimpleAtoi(fields_[0], &index) ||
        index != next_index_.value_or(std::min<uint64_t>(index, 1))) {
      return BadInput(
          "the first column has no name, and does not count the rows; "
          "name it, or pass --index-column");
    }
    next_index_ = index + 1;
    return absl::OkStatus();
  }

  absl::StatusOr<bool> ReadListElement() {
    if (next_element_ == fields_.size()) return false;
    const Record list = layout_.rows.front().get();
    const absl::string_view cell = fields_[next_element_];
    const size_t done = next_element_++ == 0
                            ? 0
                            : OffsetIn(list.text, fields_[next_element_ - 2]);
    list_place_.Advance(
        list.text.substr(done, OffsetIn(list.text, cell) - done));
    MME_RETURN_IF_ERROR(list.Locate(name(), PushCell(list.text, cell)));
    EndPoint(list_place_.line, cell.size());
    return true;
  }

  std::unique_ptr<TextStream> text_;
  RecordReader records_;
  Preamble layout_;
  CellReader cells_{DecimalMark::kAuto, ','};
  Shape shape_ = Shape::kRows;
  size_t width_ = 0;  // Fields in a row, the index among them.
  std::vector<uint8_t> is_selected_;
  bool may_be_plain_ = false;
  bool in_parentheses_ = false;  // Of the first row.
  bool guesses_mark_ = false;
  bool noted_comment_ = false;
  bool has_point_ = false;
  std::vector<absl::string_view> fields_;
  std::optional<uint64_t> next_index_;

  // For a flat list.
  size_t next_element_ = 0;
  Place list_place_;
};

}  // namespace

OpenedPoints OpenTextPoints(std::unique_ptr<TextStream> text,
                            const HeaderNames& variables,
                            const Arithmetic& arithmetic,
                            const ReadOptions& options) {
  auto points =
      std::make_unique<TextPoints>(std::move(text), arithmetic, options);
  MME_RETURN_IF_ERROR(points->Start(variables, options));
  return points;
}

}  // namespace mme::formats_internal
