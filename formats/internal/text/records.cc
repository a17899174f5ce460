#include "formats/internal/text/records.h"

#include <algorithm>
#include <cstddef>
#include <optional>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/string_view.h"
#include "base/internal/status_macros.h"
#include "formats/internal/text/characters.h"
#include "formats/internal/text/fields.h"
#include "formats/internal/text/place.h"

namespace mme::formats_internal {
namespace {

constexpr size_t kMaxListDepth = 64;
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

// The length of `points =`, `Out[1]=` or `np.array` before a list, or 0.
size_t ListPrefixLength(absl::string_view line) {
  size_t end = SkipWhile(line, 0, [](char c) {
    return IsWordCharacter(c) || c == '.' || c == '%';
  });
  const absl::string_view word = line.substr(0, end);
  if (At(line, end) == '(' && (absl::EndsWith(word, "array") ||
                               absl::EndsWithIgnoreCase(word, "matrix"))) {
    return end;
  }
  if (word == "Out")
    end = SkipWhile(line, end, [](char c) { return c != '='; });
  end = SkipWhile(line, end, IsBlank);
  if (At(line, end) == ':') ++end;
  if (word.empty() || At(line, end) != '=') return 0;
  end = SkipWhile(line, end + 1, IsBlank);
  return IsOneOf(At(line, end), "[{") ||
                 absl::StrContains(line.substr(end, 16), "array(")
             ? end
             : 0;
}

}  // namespace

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
    if (step == Step::kRecord) return true;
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
  if (!among_lists && (IsDigit(text[0]) || text[0] == '-')) return TakeCells();
  const size_t start = SkipWhile(text, 0, IsBlank);
  if (start == text.size() && stream_.exhausted()) return Skip(start);
  if (start + 1 >= text.size() && At(text, start) != '\n' &&
      !stream_.exhausted()) {
    return Step::kNeedsText;
  }
  if (text[start] == '\n') {
    after_list_ = false;
    return Skip(start + 1);
  }
  if (absl::StartsWith(text.substr(start), "(*")) {
    const size_t end = text.find("*)", start + 2);
    return end == kNotFound ? Step::kNeedsText : Skip(end + 2);
  }
  if (among_lists && IsOpener(text[start])) return TakeList(start);
  if (among_lists) return TakeBetweenLists(start);
  if (text[start] == '[' || text[start] == '{') return TakeList(start);

  const size_t end = LineEnd(text, start);
  const absl::string_view line = text.substr(start, end - start);
  const bool is_whole = end < text.size() || stream_.exhausted();
  if (text[start] == '(' && IsTuple(line, 0).value_or(false)) {
    return TakeList(start);
  }
  if (const size_t prefix = ListPrefixLength(line)) {
    after_list_ = true;
    return Skip(start + prefix);
  }
  if (!is_whole) return Step::kNeedsText;
  const size_t mark = CommentMarkLength(line);
  if (mark > 0) return TakeLine(start + mark, /*comment=*/true);
  if (line.find_first_not_of(" \t,;\"") == kNotFound) return Skip(end);
  return TakeCells();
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
             .comment = comment};
  place_ = {.line = place_.line + 1};
  after_list_ = false;
  stream_.Consume(std::min(end + 1, text.size()));
  return Step::kRecord;
}

RecordReader::Step RecordReader::TakeList(size_t opener) {
  const absl::string_view text = stream_.available();
  const size_t first = SkipWhile(text, opener + 1, IsSpace);
  if (first == text.size()) return Step::kNeedsText;
  const std::optional<bool> holds_lists =
      text[first] == '(' ? IsTuple(text, first)
                         : IsOneOf(text[first], "[{#") || IsCloser(text[first]);
  if (!holds_lists) return Step::kNeedsText;
  if (!*holds_lists) return TakeRow(opener + 1, text[opener]);
  if (closers_.size() == kMaxListDepth) {
    return Fail(opener, absl::StrCat("the lists nest past the limit of ",
                                     kMaxListDepth));
  }
  closers_ += CloserOf(text[opener]);
  return Skip(first);
}

RecordReader::Step RecordReader::TakeRow(size_t start, char bracket) {
  const absl::string_view text = stream_.available();
  size_t depth = 0;
  bool ends_at_semicolon = row_bracket_ != '\0';
  bool is_one_row = false;
  size_t end = start;
  for (; end < text.size(); ++end) {
    const char c = text[end];
    if (IsDigit(c)) continue;
    if (IsOpener(c)) {
      ++depth;
    } else if (depth > 0) {
      depth -= IsCloser(c) ? 1 : 0;
    } else if (IsCloser(c) || (c == ';' && ends_at_semicolon)) {
      break;
    } else if (c == ';') {
      is_one_row = true;  // As in `[1; 2]`.
    } else if (!is_one_row &&
               (c == ',' || (c == ' ' && IsDigit(At(text, end - 1)) &&
                             IsDigit(At(text, end + 1))))) {
      ends_at_semicolon = true;
    }
  }
  if (end == text.size()) return Step::kNeedsText;
  const bool more_rows = text[end] == ';';
  if (!more_rows && text[end] != CloserOf(bracket)) {
    return Fail(end, "this bracket does not match the one that is open");
  }
  Skip(start);
  record_ = {.text = text.substr(start, end - start),
             .place = place_,
             .bracket = bracket,
             .nested = !closers_.empty() || more_rows || row_bracket_ != '\0'};
  row_bracket_ = more_rows ? bracket : '\0';
  after_list_ = true;
  Skip(end + 1 - start);
  return SkipWhile(record_.text, 0, IsSpace) == record_.text.size()
             ? Step::kSkipped
             : Step::kRecord;
}

RecordReader::Step RecordReader::TakeBetweenLists(size_t start) {
  const absl::string_view text = stream_.available();
  const char c = text[start];
  if (IsOneOf(c, ",;:~")) return Skip(start + 1);
  if (!closers_.empty() && c == closers_.back()) {
    closers_.pop_back();
    after_list_ = true;
    return Skip(start + 1);
  }
  // Enough text to tell the words below.
  const absl::string_view rest = text.substr(start, 64);
  if (rest.size() < 64 && !absl::StrContains(rest, '\n') &&
      !stream_.exhausted()) {
    return Step::kNeedsText;
  }
  if (const size_t mark = CommentMarkLength(rest)) {
    return TakeLine(start + mark, /*comment=*/true);
  }
  if (const size_t prefix = ListPrefixLength(rest)) return Skip(start + prefix);
  if (absl::StartsWith(rest, "dtype=")) {
    return Skip(start + std::min(rest.find(')'), rest.size()));
  }
  if (absl::StartsWith(rest, "...")) {
    return Fail(start,
                "rows were left out when this array was printed; save it "
                "with numpy.save or numpy.savetxt");
  }
  return Fail(start, absl::StrCat("expected a list in brackets, but found ",
                                  Quote(rest.substr(0, LineEnd(rest, 0)))));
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
