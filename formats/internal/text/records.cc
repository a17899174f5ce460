#include "formats/internal/text/records.h"

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/string_view.h"
#include "base/internal/status_macros.h"
#include "formats/internal/text/characters.h"
#include "formats/internal/text/fields.h"
#include "formats/internal/text/pattern.h"
#include "formats/internal/text/place.h"
#include "formats/internal/text/wrappers.h"
#include "formats/read_options.h"

namespace mme::formats_internal {
namespace {

constexpr size_t kMaxListDepth = 64;
constexpr char kCallEnd = 'c';  // Among closers, for a call's parenthesis.
constexpr size_t kNotFound = absl::string_view::npos;

// Whether the parenthesis at `open` holds a list rather than one number, or
// nothing if the text ends before that shows.
std::optional<bool> IsTuple(absl::string_view text, size_t open) {
  size_t depth = 0;
  for (size_t i = open; i < text.size(); ++i) {
    if (IsOpener(text[i])) ++depth;
    if (IsCloser(text[i]) && --depth == 0) return false;
    if (depth == 1 && (text[i] == ',' || text[i] == ';')) return true;
  }
  return std::nullopt;
}

// Where the row that has a line end at `end` ends: later, if a cell in quotes
// goes on there. Returns kNotFound if the text ends inside the quotes.
size_t RowEnd(absl::string_view text, size_t end) {
  for (size_t i = 0; (i = text.substr(0, end).find('"', i)) != kNotFound; ++i) {
    if (i > 0 && !IsOneOf(text[i - 1], ",;\t")) continue;
    do {
      i = text.find('"', i + 1);
      if (i == kNotFound) return kNotFound;
    } while (At(text, i + 1) == '"' && ++i != 0);
    if (i < end) continue;
    if (i + 1 < text.size() && !IsOneOf(text[i + 1], ",;\t\n")) break;
    end = LineEnd(text, i);
  }
  return end;
}

bool HoldsSeveral(absl::string_view row, DecimalMark decimal) {
  return SplitFields(row, GuessDelimiter(row, decimal)).size() > 1;
}

// The start of the line from `start` on, by which a wrapper is known; nothing
// if more of it may come.
std::optional<absl::string_view> Window(const TextStream& stream,
                                        size_t start) {
  const absl::string_view text =
      stream.available().substr(start, kWrapperBytes);
  const size_t end = LineEnd(text, 0);
  if (end == text.size() && end < kWrapperBytes && !stream.exhausted())
    return std::nullopt;
  return text.substr(0, end);
}

}  // namespace

size_t Record::Split(char delimiter,
                     std::vector<absl::string_view>& fields) const {
  const size_t count = SplitFields(text, delimiter, fields);
  if (bracket != '[' || delimiter != ' ' || !absl::StrContains(text, 'j'))
    return count;
  // In a complex array, every number has both parts.
  std::vector<absl::string_view> joined;
  for (size_t i = 0; i < fields.size(); ++i) {
    const size_t start = OffsetIn(text, fields[i]);
    if (!absl::EndsWith(fields[i], "j") &&
        (++i == fields.size() || !Matches("%[+-]%fj$", fields[i]))) {
      return count;
    }
    joined.push_back(text.substr(
        start, OffsetIn(text, fields[i]) + fields[i].size() - start));
  }
  fields = std::move(joined);
  return fields.size();
}

absl::Status Record::Locate(absl::string_view name,
                            const absl::Status& status) const {
  if (status.ok()) return status;
  Place blamed = place;
  blamed.Advance(text.substr(0, OffsetOf(status)));
  return InFile(name, blamed, status);
}

absl::StatusOr<bool> RecordReader::Next(bool may_wait) {
  for (;;) {
    const Step step = TakeStep();
    if (step == Step::kRecord) {
      record_.blank_lines = std::exchange(blank_lines_, 0);
      return true;
    }
    if (step == Step::kFailed) return failure_;
    if (step == Step::kSkipped) continue;
    if (stream_.exhausted()) {
      if (closers_.empty() && row_bracket_ == '\0' &&
          stream_.available().empty()) {
        return false;
      }
      Fail(0,
           "the file ends inside brackets, quotes or a comment; it may have "
           "been cut "
           "off");
      return failure_;
    }
    if (!may_wait && stream_.WouldWait()) return false;
    MME_RETURN_IF_ERROR(Refill());
  }
}

absl::StatusOr<bool> RecordReader::NextLine() {
  while (!stream_.exhausted() || !stream_.available().empty()) {
    if (TakeLine(0, /*comment=*/false) == Step::kRecord) return true;
    MME_RETURN_IF_ERROR(Refill());
  }
  return false;
}

absl::Status RecordReader::SkipLines(size_t count) {
  while (place_.line <= count) {
    const absl::string_view text = stream_.available();
    Skip(std::min(LineEnd(text, 0) + 1, text.size()));
    if (!text.empty()) continue;
    if (stream_.exhausted()) break;
    MME_RETURN_IF_ERROR(Refill());
  }
  return absl::OkStatus();
}

absl::Status RecordReader::Refill() {
  const size_t held = stream_.available().size();
  if (held > max_record_bytes_) {
    return InFile(stream_.name(), place_,
                  PastLimit("the line passes the limit of ", max_record_bytes_,
                            " bytes"));
  }
  // Doubling keeps the time for rescanning a long record linear.
  do {
    MME_RETURN_IF_ERROR(stream_.Fill());
  } while (stream_.available().size() < 2 * held && !stream_.exhausted() &&
           !stream_.WouldWait());
  return absl::OkStatus();
}

RecordReader::Step RecordReader::TakeStep() {
  const absl::string_view text = stream_.available();
  if (text.empty()) return Step::kNeedsText;
  if (row_bracket_ != '\0') return TakeRow(0, row_bracket_);
  const bool among_lists = after_list_ || !closers_.empty();
  const size_t start = SkipWhile(text, 0, IsBlank);
  const bool is_number =
      IsDigit(At(text, start)) || IsOneOf(At(text, start), "-+.");
  if (!among_lists && is_number && has_numbers_) return TakeCells();
  if (start == text.size() && stream_.exhausted()) return Skip(start);
  if (start + 1 >= text.size() && At(text, start) != '\n' &&
      !stream_.exhausted()) {
    return Step::kNeedsText;
  }
  if (text[start] == '\n' && !among_lists && width_ > 1 && place_.column == 1 &&
      absl::StrContains(text.substr(0, start), '\t')) {
    const Step step = TakeLine(0, /*comment=*/true);
    record_.empty = true;
    return step;
  }
  if (text[start] == '\n') {
    if (place_.column == 1) ++blank_lines_;
    after_list_ = false;
    last_end_ = '\0';
    return Skip(start + 1);
  }
  if (absl::StartsWith(text.substr(start), "(*")) {
    const size_t end = text.find("*)", start + 2);
    return end == kNotFound ? Step::kNeedsText : Skip(end + 2);
  }
  // A list is not kept waiting for its line's end, unless it is R's `[1,]`.
  const absl::string_view rest = text.substr(start);
  const bool is_list = IsOneOf(rest[0], among_lists ? "[{(" : "[{");
  if (!is_list || Matches("(%%o", rest) ||
      (!among_lists && (Matches("[,", rest) || Matches("[%d,]", rest)))) {
    if (const std::optional<Step> step = TakeWrapper(start)) return *step;
  }
  if (is_list) return TakeList(start);
  if (among_lists) return TakeBetweenLists(start);

  const size_t end = LineEnd(text, start);
  const absl::string_view line = text.substr(start, end - start);
  if (rest[0] == '(' && !complex_ && IsTuple(line, 0).value_or(false))
    return TakeList(start);
  if (end == text.size() && !stream_.exhausted()) return Step::kNeedsText;
  const size_t mark = CommentMarkLength(line);
  // pandas writes "" for the missing value of a single column.
  const bool is_empty =
      line.find_first_not_of(" \t,;\"") == kNotFound && line != "\"\"";
  if (mark > 0 || is_empty) {
    const Step step = TakeLine(start + mark, /*comment=*/true);
    record_.empty = is_empty;
    return step;
  }
  has_numbers_ |= is_number || rest[0] == '(';
  return TakeCells();
}

std::optional<RecordReader::Step> RecordReader::TakeWrapper(size_t start) {
  // Of those that start with a parenthesis, only Maxima's label is one.
  const absl::string_view rest = stream_.available().substr(start);
  if (IsCloser(rest[0]) || IsOneOf(rest[0], ",;") ||
      (rest[0] == '(' && At(rest, 1) != '%')) {
    return std::nullopt;
  }
  const std::optional<absl::string_view> line = Window(stream_, start);
  if (!line) return Step::kNeedsText;
  const auto [kind, length, cause] = FindWrapper(*line);
  const absl::string_view text = line->substr(0, length);
  switch (kind) {
    case Wrapper::Kind::kNone:
      return std::nullopt;
    case Wrapper::Kind::kRefused:
      return Fail(start, cause);
    case Wrapper::Kind::kComplexHead:
      complex_ = true;
      [[fallthrough]];
    case Wrapper::Kind::kHead:
      if (!has_numbers_) break;
      return Fail(start, "another array starts here; save one to a file");
      break;
    case Wrapper::Kind::kOrder:
      if (text != absl::StrCat("order=", field_order_)) {
        return Fail(start, absl::StrCat("the array states ", Quote(text),
                                        "; pass that field's --mod, and for an "
                                        "extension --ext and --coded"));
      }
      break;
    case Wrapper::Kind::kAside:
      break;
    case Wrapper::Kind::kLabel:
      label_ = std::string(text.substr(0, SkipWhile(text, 0, IsWordCharacter)));
      after_list_ = true;
      break;
    case Wrapper::Kind::kCall:
      return Open(start, kCallEnd, start + length);
    case Wrapper::Kind::kType:
      after_list_ = true;
      break;
  }
  return Skip(start + length);
}

RecordReader::Step RecordReader::TakeCells() {
  const absl::string_view text = stream_.available();
  const size_t line_end = LineEnd(text, 0);
  if (line_end == text.size() && !stream_.exhausted()) return Step::kNeedsText;
  const size_t end = RowEnd(text, line_end);
  if (end == line_end) return TakeLine(0, /*comment=*/false);
  if (end == kNotFound || (end == text.size() && !stream_.exhausted()))
    return Step::kNeedsText;
  record_ = {.text = text.substr(0, end), .place = place_};
  Skip(end);
  return Step::kRecord;
}

RecordReader::Step RecordReader::TakeLine(size_t start, bool comment) {
  const absl::string_view text = stream_.available();
  const size_t end = LineEnd(text, start);
  if (end == text.size() && !stream_.exhausted()) return Step::kNeedsText;
  record_ = {.text = text.substr(start, end - start),
             .place = {place_.line, place_.column + start},
             .comment = comment,
             .complex = complex_};
  place_ = {.line = place_.line + 1};
  after_list_ = false;
  last_end_ = '\0';
  stream_.Consume(std::min(end + 1, text.size()));
  return Step::kRecord;
}

RecordReader::Step RecordReader::TakeList(size_t opener) {
  const absl::string_view text = stream_.available();
  const size_t first = SkipWhile(text, opener + 1, IsSpace);
  if (first == text.size()) return Step::kNeedsText;
  std::optional<bool> holds_lists =
      text[first] == '(' ? IsTuple(text, first)
                         : IsOneOf(text[first], "[{#") || IsCloser(text[first]);
  if (IsLetter(text[first])) {  // As in `[array([1, 2]), array([3, 4])]`.
    const size_t end = SkipWhile(
        text, first, [](char c) { return IsWordCharacter(c) || c == '.'; });
    if (end + 1 >= text.size() && !IsCloser(At(text, end)))
      return Step::kNeedsText;
    holds_lists = IsOpener(At(text, end)) && At(text, end + 1) == '[' &&
                  FindWrapper(text.substr(first, end + 2 - first)).kind ==
                      Wrapper::Kind::kCall;
  }
  if (!holds_lists) return Step::kNeedsText;
  if (!*holds_lists) return TakeRow(opener + 1, text[opener]);
  return Open(opener, CloserOf(text[opener]), first);
}

RecordReader::Step RecordReader::Open(size_t opener, char closer, size_t end) {
  if (closers_.size() == kMaxListDepth) {
    return Fail(opener, absl::StrCat("the lists nest past the limit of ",
                                     kMaxListDepth));
  }
  closers_ += closer;
  return Skip(end);
}

RecordReader::Step RecordReader::TakeRow(size_t start, char bracket) {
  const absl::string_view text = stream_.available();
  size_t depth = 0;
  bool is_one_row = false;  // As in `[1; 2]`.
  bool may_break = bracket == '[' && width_ > 1 && closers_.empty();
  const size_t first = SkipWhile(text, start, IsSpace);
  size_t end = start;
  for (; end < text.size(); ++end) {
    const char c = text[end];
    if (IsDigit(c)) continue;
    if (IsOpener(c)) {
      ++depth;
    } else if (depth > 0) {
      depth -= IsCloser(c) ? 1 : 0;
    } else if (IsCloser(c)) {
      break;
    } else if (c == '\n' && end > first && std::exchange(may_break, false)) {
      const std::optional<bool> ends_row = EndsRow(first, end);
      if (!ends_row) return Step::kNeedsText;
      if (*ends_row) break;
    } else if (c == ';' && !is_one_row) {
      if (row_bracket_ != '\0') break;
      const absl::string_view row = text.substr(start, end - start);
      is_one_row = !HoldsSeveral(row, decimal_);
      if (is_one_row) continue;
      if (bracket != '(' || decimal_ != DecimalMark::kAuto ||
          HoldsSeveral(row, DecimalMark::kComma)) {
        break;
      }
      return Fail(start,
                  "this may be one point with decimal commas, or rows of a "
                  "matrix; pass --decimal comma or --decimal point");
    }
  }
  if (end == text.size()) return Step::kNeedsText;
  const bool more_rows = IsOneOf(text[end], ";\n");
  if (!more_rows && text[end] != CloserOf(bracket)) {
    return Fail(end, "this bracket does not match the one that is open");
  }
  const bool is_matrix = more_rows || row_bracket_ != '\0';
  // A call's parenthesis only wraps, unless it holds a tuple.
  const bool in_list = bracket == '(' ? !closers_.empty()
                                      : closers_.find_first_not_of(kCallEnd) !=
                                            std::string::npos;
  Skip(start);
  record_ = {.text = text.substr(start, end - start),
             .place = place_,
             .bracket = bracket,
             .nested = in_list || is_matrix,
             .beside = last_end_ == text[end],
             .label = std::exchange(label_, {})};
  row_bracket_ = more_rows ? bracket : '\0';
  after_list_ = has_numbers_ = true;
  last_end_ = is_matrix ? ';' : text[end];
  Skip(end + 1 - start);
  return SkipWhile(record_.text, 0, IsSpace) == record_.text.size()
             ? Step::kSkipped
             : Step::kRecord;
}

// Whether the line from `start` on is a row of a matrix; nothing if the text
// ends before that shows.
std::optional<bool> RecordReader::EndsRow(size_t start, size_t line_end) const {
  const auto is_row = [&](absl::string_view line) {
    line = absl::StripAsciiWhitespace(line);
    return !line.empty() && line[0] != ',' && !IsOneOf(line.back(), ",+-*/^") &&
           SplitFields(line, GuessDelimiter(line, decimal_)).size() == width_;
  };
  const absl::string_view text = stream_.available();
  if (!is_row(text.substr(start, line_end - start))) return false;
  if (row_bracket_ != '\0') return true;
  const size_t next = SkipWhile(text, line_end, IsSpace);
  const size_t end = text.find_first_of(";]\n", next);
  if (end == kNotFound) return std::nullopt;
  return is_row(text.substr(next, end - next));
}

RecordReader::Step RecordReader::TakeBetweenLists(size_t start) {
  const absl::string_view text = stream_.available();
  const char c = text[start];
  if (c == '\'' || (c == '~' && last_end_ == ';'))
    return Fail(start, "the matrix is transposed; print the result");
  const bool closes =
      !closers_.empty() &&
      c == (closers_.back() == kCallEnd ? ')' : closers_.back());
  if (closes || IsOneOf(c, ",;:~")) {
    if (closes) closers_.pop_back();
    after_list_ = true;
    last_end_ = '\0';
    return Skip(start + 1);
  }
  const std::optional<absl::string_view> line = Window(stream_, start);
  if (!line) return Step::kNeedsText;
  const absl::string_view rest = *line;
  if (const size_t mark = CommentMarkLength(rest)) {
    return TakeLine(start + mark, /*comment=*/true);
  }
  if (absl::StartsWith(rest, "...")) {
    return Fail(start,
                "rows were left out when this array was printed; save it "
                "with numpy.save or numpy.savetxt");
  }
  return Fail(start, absl::StrCat("expected a list in brackets, but found ",
                                  Quote(rest)));
}

RecordReader::Step RecordReader::Skip(size_t bytes) {
  place_.Advance(stream_.available().substr(0, bytes));
  stream_.Consume(bytes);
  return Step::kSkipped;
}

RecordReader::Step RecordReader::Fail(size_t offset,
                                      absl::string_view message) {
  Place blamed = place_;
  blamed.Advance(stream_.available().substr(0, offset));
  cause_ = std::string(message);
  failure_ = InFile(stream_.name(), blamed, BadInput(message));
  return Step::kFailed;
}

}  // namespace mme::formats_internal
