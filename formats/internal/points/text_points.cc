// Points in a text, one to a record.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/string_view.h"
#include "absl/strings/strip.h"
#include "base/internal/status_macros.h"
#include "formats/internal/binding.h"
#include "formats/internal/cells.h"
#include "formats/internal/expression/arithmetic.h"
#include "formats/internal/expression/literal.h"
#include "formats/internal/lookalikes.h"
#include "formats/internal/plain_rows.h"
#include "formats/internal/points/comments.h"
#include "formats/internal/points/point_stream.h"
#include "formats/internal/points/preamble.h"
#include "formats/internal/points/readers.h"
#include "formats/internal/text/characters.h"
#include "formats/internal/text/fields.h"
#include "formats/internal/text/place.h"
#include "formats/internal/text/records.h"
#include "formats/internal/text/text_stream.h"
#include "formats/read_options.h"
#include "formats/ring.h"

namespace mme::formats_internal {
namespace {

// Whether `row` is one number without a sign, in parentheses.
bool InParentheses(absl::string_view row) {
  const size_t open = SkipWhile(row, 0, IsBlank);
  return At(row, open) == '(' &&
         At(row, row.find_first_not_of("0123456789.", open + 1)) == ')' &&
         row.find(')') == row.find_last_not_of(" \t,;");
}

// `cell` without a comment that touches its number, as in `4#last`.
absl::string_view WithoutComment(absl::string_view cell) {
  const size_t hash = cell.find('#');
  if (hash == absl::string_view::npos || !IsDigit(At(cell, hash - 1)))
    return cell;
  const size_t word = SkipWhile(cell, hash + 1, IsBlank);
  const bool is_exponent =
      IsDigit(At(cell, word + 1)) || IsSign(At(cell, word + 1));
  return IsLetter(At(cell, word)) && !is_exponent &&
                 !StartsWithErrorCell(cell.substr(hash))
             ? cell.substr(0, hash)
             : cell;
}

// Whether `label` is what a spreadsheet calls a row of sums.
bool IsTotal(absl::string_view label) {
  absl::ConsumeSuffix(&label, ":");
  for (const absl::string_view word :
       {"total", "totals", "subtotal", "grand total", "sum", "summe", "gesamt",
        "somme", "totale", "totaal", "suma"}) {
    if (absl::EqualsIgnoreCase(label, word)) return true;
  }
  return false;
}

// The order of `ring` as galois prints it, if its integers are read as galois
// means them.
std::string FieldOrder(const Ring& ring) {
  if (ring.extension.size() <= 2) return ring.modulus.str();
  return ring.coded
             ? absl::StrCat(ring.modulus.str(), "^", ring.extension.size() - 1)
             : "";
}

class TextPoints final : public PointStream {
 public:
  TextPoints(std::unique_ptr<TextStream> text, const Arithmetic& arithmetic,
             const ReadOptions& options)
      : PointStream(arithmetic),
        text_(std::move(text)),
        records_(*text_, options.limits.line_bytes, options.decimal,
                 FieldOrder(arithmetic.ring())) {}

  absl::Status Start(const HeaderNames& variables, const ReadOptions& options) {
    records_.ExpectWidth(options.variables.empty() ? variables.needed.size()
                                                   : options.variables.size());
    MME_ASSIGN_OR_RETURN(
        Preamble preamble,
        ReadPreamble(records_, text_->name(), variables, arithmetic_, options));
    dialect_ = std::move(preamble.dialect);
    columns_ = std::move(preamble.columns);
    rows_ = std::move(preamble.rows);
    comments_ = std::move(preamble.comments);
    notes_ = std::move(preamble.notes);
    variables_ = variables;
    stated_mark_ = options.decimal;
    const Record first = rows_.empty() ? Record() : rows_.back().get();
    cells_ = CellReader(options.decimal, first.Telling(dialect_.delimiter));
    guesses_mark_ =
        options.decimal == DecimalMark::kAuto && dialect_.delimiter != ';';
    width_ = columns_.count.value_or(0) + dialect_.index_fields;
    return absl::OkStatus();
  }

  absl::Status Select(const Binding& binding) override {
    selected_ = binding.columns;
    if (binding.as_one_column) return SelectOneColumn();
    if (dialect_.keyed && columns_.header.empty()) {
      return rows_.back().get().Locate(
          name(), BadInput("the point names one variable twice"));
    }
    is_selected_.resize(width_);
    for (const size_t column : selected_) {
      if (column + dialect_.index_fields < width_)
        is_selected_[column + dialect_.index_fields] = 1;
    }
    in_parentheses_ = !rows_.empty() && InParentheses(rows_.back().get().text);
    may_be_plain_ = !in_parentheses_ && !dialect_.keyed &&
                    !dialect_.index_counts && width_ > 0 &&
                    std::ranges::is_sorted(selected_);
    uint64_t empty_rows = 0;
    for (const SavedRecord& saved : std::exchange(comments_, {})) {
      const Record comment = saved.get();
      const bool is_headed = !columns_.header.empty();
      if (allow_missing_ && comment.empty &&
          (is_headed || comment.place.line == empty_rows + 1)) {
        rows_.insert(rows_.begin() + empty_rows++, saved);
      } else if (is_headed || width_ > 1) {  // Else `#POINTS` is a title.
        MME_RETURN_IF_ERROR(SkipComment(comment));
      }
    }
    return absl::OkStatus();
  }

 private:
  enum class Shape : uint8_t { kRows, kPairs, kFlatList };

  absl::Status SelectOneColumn() {
    const Record first = rows_.back().get();
    if (first.bracket == '(') {
      shape_ = Shape::kPairs;
      notes_.push_back(
          absl::StrCat(name(), ": each pair (a, b) is read as a+b*I"));
      return absl::OkStatus();
    }
    for (;;) {
      MME_ASSIGN_OR_RETURN(const bool more, records_.Next());
      if (!more && rows_.size() == 1) break;
      if (more && records_.record().comment) continue;
      return first.Locate(
          name(),
          BadInput("the point has ", Count(width_, "coordinate"),
                   ", but there is 1 variable; name the columns with --vars"));
    }
    shape_ = Shape::kFlatList;
    notes_.push_back(
        absl::StrCat(name(), ": the list is read as ", Count(width_, "point")));
    first.Split(dialect_.delimiter, fields_);
    for (const absl::string_view field : fields_) cells_.Observe(field);
    list_place_ = first.place;
    return absl::OkStatus();
  }

  absl::StatusOr<bool> ReadPoint(bool may_wait) override {
    if (shape_ == Shape::kFlatList) return ReadListElement();
    if (rows_.empty()) {
      const absl::string_view ahead = records_.LinesAhead();
      if (const size_t end = ReadPlain(ahead); At(ahead, end) == '\n') {
        EndPoint(records_.SkipWholeLine(end + 1), end);
        return true;
      }
    }
    for (;;) {
      DropCoordinates();
      absl::StatusOr<bool> found;
      if (!rows_.empty()) {
        const SavedRecord row = std::move(rows_.front());
        rows_.pop_front();
        found = ReadRow(row.get());
      } else {
        MME_RETURN_IF_ERROR(failure_ahead_);
        found = records_.Next(may_wait);
        if (!found.ok() || !*found) return found;
        const Record& record = records_.record();
        if (!record.comment && !IsBelowGap(record) && record.label.empty() &&
            !record.beside &&
            (record.bracket == '\0' || cells_.mark() != DecimalMark::kComma) &&
            ReadPlain(record.text) == record.text.size()) {
          EndPoint(record.place.line, record.text.size());
          return true;
        }
        DropCoordinates();
        found = ReadRow(record);
      }
      if (!found.ok() || *found) return found;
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
    return ScanPlainRow(text, dialect_.delimiter, mark, width_, scan);
  }

  absl::Status SkipComment(const Record& comment) {
    if (shape_ != Shape::kRows || width_ == 0) return absl::OkStatus();
    const absl::StatusOr<bool> hides_row =
        HidesRow(comment.text, dialect_, is_selected_, arithmetic_);
    MME_RETURN_IF_ERROR(comment.Locate(name(), hides_row.status()));
    if (*hides_row && !std::exchange(noted_comment_, true)) {
      notes_.push_back(absl::StrCat(
          name(), ":", comment.place.line,
          ": this line and any like it are taken for comments or empty rows"));
    }
    return absl::OkStatus();
  }

  // Shows the coordinates in fields_ to cells_. Returns whether one is like
  // 1,234, which a later row may settle.
  bool ObserveFields() {
    const auto field = [&](size_t column) {
      return fields_[column + dialect_.index_fields];
    };
    for (const size_t column : selected_) cells_.Observe(field(column));
    return std::ranges::any_of(selected_, [&](size_t column) {
      return cells_.NeedsMark(field(column));
    });
  }

  // Seeks the decimal mark in the rows that have arrived, and keeps them.
  void LookAhead() {
    constexpr size_t kBytesAhead = size_t{1} << 16;
    for (size_t i = 0, bytes = 0;
         cells_.mark() == DecimalMark::kAuto && bytes < kBytesAhead; ++i) {
      if (i == rows_.size()) {
        const absl::StatusOr<bool> found = records_.Next(/*may_wait=*/false);
        failure_ahead_ = found.status();
        if (!found.value_or(false)) return;
        rows_.emplace_back(records_.record());
      }
      const Record row = rows_[i].get();
      bytes += row.text.size() + 1;
      if (!row.comment && Split(row).ok()) ObserveFields();
    }
  }

  // Whether blank lines above `record` are the empty cells of a single column.
  bool IsBelowGap(const Record& record) const {
    return record.blank_lines > 0 && allow_missing_ && width_ == 1 &&
           !record.comment && record.bracket == '\0' &&
           (has_point_ || !columns_.header.empty()) &&
           record.text != dialect_.header_text;
  }

  bool TakeMissing(uint64_t line) {
    PushMissing();
    EndPoint(line, 1);
    return true;
  }

  // Returns false for what is no point: a comment, a header that comes again as
  // in files joined together, and a row that is put back to be read later.
  absl::StatusOr<bool> ReadRow(const Record& record) {
    if (IsBelowGap(record)) {
      Record rest = record;
      const uint64_t line = record.place.line - rest.blank_lines--;
      rows_.emplace_front(rest);
      return TakeMissing(line);
    }
    if (record.empty &&
        SkipWhile(record.text, 0, IsBlank) == record.text.size() &&
        (!allow_missing_ || dialect_.delimiter != '\t' ||
         record.text.size() + 1 < width_ || width_ == 1)) {
      return false;  // Tabs that part no cells.
    }
    if (record.empty && allow_missing_) return TakeMissing(record.place.line);
    if (record.comment) {
      MME_RETURN_IF_ERROR(SkipComment(record));
      return false;
    }
    if (has_point_ && record.text == dialect_.header_text && !NamesAreNumbers())
      return false;
    if (record.text == "\"\"" && width_ > 1) return false;
    MME_RETURN_IF_ERROR(record.Locate(name(), Split(record)));
    if (ObserveFields() && !std::exchange(looked_ahead_, true)) {
      rows_.emplace_front(record);
      LookAhead();
      return false;
    }
    MME_RETURN_IF_ERROR(record.Locate(name(), CheckIsPoint(record)));
    MME_RETURN_IF_ERROR(record.Locate(name(), PushFields(record)));
    EndPoint(record.place.line, record.text.size());
    // pandas writes `0,1` above columns without names.
    if (std::exchange(counts_columns_, !has_point_ && CountsColumns(record)) &&
        std::ranges::count(record.text, '.') == std::ssize(fields_)) {
      notes_.push_back(
          absl::StrCat(name(),
                       ": the first line is read as a point; if it numbers the "
                       "columns, pass --skip-lines 1"));
    }
    has_point_ = true;
    if (guesses_mark_ && cells_.mark() == DecimalMark::kComma) {
      notes_.push_back(absl::StrCat(name(), ":", record.place.line,
                                    ": commas are read as decimal marks"));
      guesses_mark_ = false;
    }
    return true;
  }

  bool CountsColumns(const Record& record) const {
    for (size_t i = 0; i < width_; ++i) {
      if (fields_[i] != absl::StrCat(i)) return false;
    }
    return width_ > 1 && columns_.header.empty() && record.place.line == 1 &&
           record.bracket == '\0';
  }

  bool NamesAreNumbers() const {
    return std::ranges::all_of(columns_.header, [&](const std::string& column) {
      return LooksNumeric(column, arithmetic_);
    });
  }

  // Sets fields_ to one cell for each column.
  absl::Status Split(const Record& record) {
    const absl::string_view row = record.text;
    const size_t count = record.Split(dialect_.delimiter, fields_);
    if (!fields_.empty() &&
        absl::StartsWith(fields_[0], ".."))  // Rows left out.
      return CheckIsArithmetic(fields_[0]);
    if (count == width_ && !dialect_.keyed)
      fields_.resize(width_, row.substr(row.size()));
    if (fields_.size() != width_ && dialect_.delimiter == '\t' && width_ > 1 &&
        columns_.header.empty()) {
      SplitFields(row, ' ', fields_);
    }
    if (fields_.size() < width_ && count > width_)
      fields_.resize(width_, row.substr(row.size()));
    if (fields_.size() != width_) return WrongWidth(row);
    return dialect_.keyed ? OrderByKeys(row) : absl::OkStatus();
  }

  // Refuses a row that has the right cells, but may mean something else.
  absl::Status CheckIsPoint(const Record& record) {
    const absl::string_view row = record.text;
    if (shape_ == Shape::kPairs) {
      if (record.bracket == '(') return absl::OkStatus();
      return BadInput("expected a pair in parentheses, as above");
    }
    if (width_ == 1 &&
        (in_parentheses_ ? At(row, SkipWhile(row, 0, IsBlank)) != '('
                         : InParentheses(row))) {
      return BadInput(
          "only some numbers are in parentheses, as an accountant's negative "
          "ones are; write signs");
    }
    if (record.bracket != '\0' && IsBlank(dialect_.delimiter) &&
        (stated_mark_ == DecimalMark::kAuto ||
         (width_ == 1 && record.bracket == '(')) &&
        GuessDelimiter(row, DecimalMark::kPoint) == ',') {
      return BadInput(
          "the brackets may hold several numbers, or a negative one, or "
          "decimal "
          "commas; remove them, or pass --decimal comma");
    }
    // Fortran, C++ and Octave print a row of complex numbers so.
    if (record.beside && record.bracket == '(' && !record.nested &&
        width_ == 2 && absl::StrContains(row, '.') &&
        !absl::StrContains(row, ", ")) {
      return BadInput(
          "the pairs on this line may be points, or complex coordinates; put "
          "commas between points, or write a+b*I");
    }
    if (!record.label.empty() && !record.nested &&
        NamesVariable(record.label) &&
        std::exchange(has_variable_list_, true)) {
      return BadInput("the list ", Quote(record.label),
                      " may hold a variable's values, not a point; write one "
                      "point to a row");
    }
    if (has_point_ && width_ > 1 && is_selected_[0] == 0 &&
        IsTotal(fields_[0])) {
      return BadInput("the row ", Quote(fields_[0]),
                      " may be the sum of the points; remove it, or give it "
                      "another label");
    }
    return dialect_.index_counts ? CheckIndex() : absl::OkStatus();
  }

  // As `x` and `xs` do.
  bool NamesVariable(absl::string_view label) const {
    return variables_.possible.contains(Folded(label)) ||
           variables_.possible.contains(Folded(absl::StripSuffix(label, "s")));
  }

  absl::Status PushFields(const Record& record) {
    if (!fields_.empty()) fields_.back() = WithoutComment(fields_.back());
    if (shape_ == Shape::kPairs) return PushPair(fields_[0], fields_[1]);
    for (const size_t column : selected_) {
      const absl::string_view cell = fields_[column + dialect_.index_fields];
      const size_t comma =
          record.complex ? cell.find(',') : absl::string_view::npos;
      MME_RETURN_IF_ERROR(
          comma != absl::string_view::npos && IsEnclosed(cell)
              ? PushPair(cell.substr(1, comma - 1),
                         cell.substr(comma + 1, cell.size() - comma - 2))
              : PushCell(record.text, cell));
    }
    return absl::OkStatus();
  }

  // Whether `cell` is missing and may be, in which case so is its point.
  bool SkipMissing(absl::string_view cell) {
    if (!allow_missing_ || !(cell.empty() || IsMissingValue(cell)))
      return false;
    PushMissing();
    return true;
  }

  absl::Status PushPair(absl::string_view real, absl::string_view imag) {
    if (SkipMissing(real) || SkipMissing(imag)) return absl::OkStatus();
    MME_ASSIGN_OR_RETURN(Scalar value,
                         cells_.ReadPair(real, imag, arithmetic_));
    Push(std::move(value));
    return absl::OkStatus();
  }

  absl::Status PushCell(absl::string_view row, absl::string_view cell) {
    if (SkipMissing(cell)) return absl::OkStatus();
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
        too_many && dialect_.delimiter == ','
            ? "; if commas mark decimals, part the columns with semicolons"
            : "",
        fields_.size() == width_ + 1 && !has_point_ &&
                dialect_.index_fields == 0 && IsBlank(dialect_.delimiter)
            ? "; if the first labels the rows, pass --index-column"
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
    const Record list = rows_.front().get();
    const absl::string_view cell = fields_[next_element_];
    const size_t done = next_element_++ == 0
                            ? 0
                            : OffsetIn(list.text, fields_[next_element_ - 2]);
    list_place_.Advance(
        list.text.substr(done, OffsetIn(list.text, cell) - done));
    const auto keyed = dialect_.keyed ? SplitKeyed(cell) : std::nullopt;
    MME_RETURN_IF_ERROR(
        list.Locate(name(), PushCell(list.text, keyed ? keyed->second : cell)));
    EndPoint(list_place_.line, cell.size());
    return true;
  }

  std::unique_ptr<TextStream> text_;
  RecordReader records_;
  Dialect dialect_;
  HeaderNames variables_;
  std::deque<SavedRecord> rows_;      // Read ahead.
  absl::Status failure_ahead_;        // It comes after those rows.
  std::deque<SavedRecord> comments_;  // Above the first point.
  DecimalMark stated_mark_ = DecimalMark::kAuto;
  CellReader cells_{DecimalMark::kAuto, ','};
  Shape shape_ = Shape::kRows;
  size_t width_ = 0;  // Fields in a row, the index among them.
  std::vector<uint8_t> is_selected_;
  bool may_be_plain_ = false;
  bool in_parentheses_ = false;  // Of the first row.
  bool guesses_mark_ = false;
  bool noted_comment_ = false;
  bool counts_columns_ = false;  // Of the row before.
  bool looked_ahead_ = false;
  bool has_variable_list_ = false;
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
