#include "formats/internal/points/preamble.h"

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
#include "formats/internal/binding.h"
#include "formats/internal/cells.h"
#include "formats/internal/expression/arithmetic.h"
#include "formats/internal/expression/scanner.h"
#include "formats/internal/text/characters.h"
#include "formats/internal/text/fields.h"
#include "formats/internal/text/place.h"
#include "formats/internal/text/records.h"
#include "formats/read_options.h"

namespace mme::formats_internal {
namespace {

constexpr size_t kMaxTitleLines = 100;

using Fields = std::vector<absl::string_view>;

// A line above the first point.
struct Line {
  SavedRecord saved;
  char delimiter;
  std::vector<std::string> fields;
  size_t variables;  // The fields that name one.
  size_t numbers;    // The other fields that look numeric.

  // Whether it is a header even if the rows have another number of fields.
  bool IsSurelyHeader() const {
    return variables > 0 && (variables == fields.size() ||
                             (delimiter != ' ' && !saved.get().comment));
  }
};

class PreambleReader {
 public:
  PreambleReader(const std::string& name, const HeaderNames& variables,
                 const Arithmetic& arithmetic, const ReadOptions& options)
      : name_(name),
        variables_(variables),
        arithmetic_(arithmetic),
        options_(options) {
    preamble_.index_fields = options.index_column ? 1 : 0;
    preamble_.columns.place = name;
  }

  absl::StatusOr<Preamble> Run(RecordReader& records) {
    std::optional<SavedRecord> point;
    while (!point && lines_.size() < kMaxTitleLines) {
      MME_ASSIGN_OR_RETURN(const bool found, records.Next());
      if (!found) break;
      const Record& record = records.record();
      if (record.comment) {
        NoteComment(record);
      } else if (TakeKeys(record)) {
        return std::move(preamble_);
      } else if (Line line = Analyze(record); IsPoint(line)) {
        point = std::move(line.saved);
      } else {
        lines_.push_back(std::move(line));
      }
    }
    // With no good point in sight, a bad one gives the layout, and then its
    // error.
    const bool ends_with_header =
        !lines_.empty() && lines_.back().numbers == 0 &&
        (lines_.back().variables > 0 || variables_.possible.empty());
    if (!point && !lines_.empty() && !ends_with_header) {
      const Line* header = LastWithVariables();
      const size_t first = header == nullptr || header == &lines_.back()
                               ? 0
                               : header - lines_.data() + 1;
      for (size_t i = first; i < lines_.size(); ++i)
        preamble_.rows.push_back(lines_[i].saved);
      lines_.erase(lines_.begin() + first, lines_.end());
      if (first == 0)
        MME_RETURN_IF_ERROR(CheckIsPoint(preamble_.rows.front().get()));
    }
    if (point) preamble_.rows.push_back(*std::move(point));
    if (!preamble_.rows.empty()) {
      const SavedRecord first_row = preamble_.rows.front();
      LayOut(first_row.get());
    } else if (!lines_.empty()) {
      TakeHeader(lines_.back());
    }
    return std::move(preamble_);
  }

 private:
  Line Analyze(const Record& record) const {
    const char delimiter = GuessDelimiter(record.text, options_.decimal);
    Line line = {SavedRecord(record), delimiter, {}, 0, 0};
    for (const absl::string_view field : SplitFields(record.text, delimiter)) {
      line.fields.emplace_back(field);
      if (IsVariable(field)) {
        ++line.variables;
      } else if (LooksNumeric(field, arithmetic_)) {
        ++line.numbers;
      }
    }
    return line;
  }

  bool IsVariable(absl::string_view field) const {
    return !arithmetic_.IsGenerator(field) &&
           variables_.possible.contains(Folded(field));
  }

  const Line* LastWithVariables() const {
    for (size_t i = lines_.size(); i-- > 0;) {
      if (lines_[i].variables > 0) return &lines_[i];
    }
    return nullptr;
  }

  // Whether `line` is `,0,1`, which pandas writes for columns without names.
  static bool CountsColumns(const Line& line) {
    for (size_t i = 0; i < line.fields.size(); ++i) {
      if (line.fields[i] != (i == 0 ? "" : absl::StrCat(i - 1))) return false;
    }
    return line.fields.size() > 1 && line.delimiter != '\t';
  }

  // Whether `line` is a header even if its names are those of constants.
  bool NamesAllVariables(const Line& line) const {
    const auto is_needed = [&](const std::string& field) {
      return variables_.needed.contains(Folded(field));
    };
    return line.variables == line.fields.size() &&
           LastWithVariables() == nullptr &&
           std::cmp_greater_equal(std::ranges::count_if(line.fields, is_needed),
                                  variables_.needed.size());
  }

  bool IsPoint(const Line& line) const {
    if (line.fields.size() <= preamble_.index_fields ||
        NamesAllVariables(line) || (lines_.empty() && CountsColumns(line))) {
      return false;
    }
    const auto is_number = [&](absl::string_view field) {
      return LooksNumeric(field, arithmetic_);
    };
    if (std::all_of(line.fields.begin() + preamble_.index_fields,
                    line.fields.end(), [&](const std::string& field) {
                      return field.empty() || is_number(field);
                    })) {
      return true;
    }
    // Under a header, other columns may hold text.
    if (lines_.empty() || lines_.back().fields.empty()) return false;
    const Line& above = lines_.back();
    if (above.variables == 0 &&
        (above.numbers > 0 || !IsIndexName(above.fields[0])))
      return false;
    if (line.variables > above.variables) return false;
    const Fields fields = SplitFields(line.saved.get().text, above.delimiter);
    return (above.IsSurelyHeader() || fields.size() >= above.fields.size()) &&
           std::ranges::any_of(fields, [&](absl::string_view field) {
             return !IsVariable(field) && is_number(field);
           });
  }

  absl::Status CheckIsPoint(const Record& record) const {
    const Fields fields =
        SplitFields(record.text, GuessDelimiter(record.text, options_.decimal));
    if (fields.size() <= preamble_.index_fields) {
      return record.Locate(name_, BadInput("the line holds no coordinate"));
    }
    const absl::string_view first = fields[preamble_.index_fields];
    if (LooksNumeric(first, arithmetic_) || !IsLetter(At(first, 0)) ||
        absl::StrContains(first, '(')) {
      return absl::OkStatus();
    }
    return record.Locate(
        name_,
        BadInputAt(
            OffsetIn(record.text, first), "expected a number, but found ",
            Quote(first),
            fields.size() > 1 && LooksNumeric(fields[1], arithmetic_)
                ? "; if the first column labels the rows, pass --index-column"
                : ""));
  }

  // Keeps the last comment that names variables, as `# x y` or `# columns: x,
  // y` do.
  void NoteComment(Record record) {
    const size_t colon = record.text.find(':');
    if (colon != absl::string_view::npos) record.text.remove_prefix(colon + 1);
    record.text.remove_prefix(
        SkipWhile(record.text, 0, [](char c) { return c == '#'; }));
    record.text = absl::StripAsciiWhitespace(record.text);
    if (IsOpener(At(record.text, 0)) && IsCloser(record.text.back())) {
      record.text = record.text.substr(1, record.text.size() - 2);
    }
    Line line = Analyze(record);
    if (line.variables > 0 && line.numbers == 0 &&
        (!comment_ || line.variables >= comment_->variables)) {
      comment_ = std::move(line);
    }
  }

  // Takes the names from a first point such as `{x -> 1, y -> 2}`.
  bool TakeKeys(const Record& record) {
    for (const char delimiter :
         {GuessDelimiter(record.text, options_.decimal), ','}) {
      const Fields fields = SplitFields(record.text, delimiter);
      std::vector<std::string> keys;
      for (const absl::string_view field : fields) {
        if (const auto keyed = SplitKeyed(field))
          keys.emplace_back(keyed->first);
      }
      if (keys.size() != fields.size() || LastWithVariables() != nullptr ||
          std::ranges::none_of(
              keys, [&](const std::string& key) { return IsVariable(key); })) {
        continue;
      }
      preamble_.keyed = true;
      preamble_.delimiter = delimiter;
      preamble_.index_fields = 0;
      preamble_.columns = {
          .header = keys, .count = keys.size(), .place = PlaceOf(record)};
      preamble_.rows.emplace_back(record);
      KeepDoubtfulLines(record, keys.size());
      return true;
    }
    return false;
  }

  std::string PlaceOf(const Record& record) const {
    return absl::StrCat(name_, ":", record.place.line, ":",
                        record.place.column);
  }

  void TakeHeader(const Line& header) {
    Columns& columns = preamble_.columns;
    columns.header = header.fields;
    if (options_.index_column && !columns.header.empty())
      columns.header.erase(columns.header.begin());
    columns.count = columns.header.size();
    columns.place = PlaceOf(header.saved.get());
    preamble_.header_text = std::string(header.saved.get().text);
  }

  // Takes `header` for that of `row` if it has a field for each of the row's.
  bool FitHeader(const Line& header, const Record& row) {
    const size_t names = header.fields.size();
    const char guess = GuessDelimiter(row.text, options_.decimal);
    // In a single column, a comma can only be inside a number.
    for (const char delimiter :
         {names == 1 ? guess : header.delimiter, guess, '\t'}) {
      Fields fields;
      const size_t count = SplitFields(row.text, delimiter, fields);
      // R and pandas print no name above the rows' numbers.
      const bool has_index =
          fields.size() == names + 1 &&
          (options_.index_column ||
           ((fields[0] == "0" || fields[0] == "1") &&
            !header.saved.get().comment &&
            (IsBlank(delimiter) || absl::StartsWith(row.text, "\""))));
      const bool is_one_number =
          names > 1 || delimiter != '\t' ||
          (fields.size() == 1 && LooksNumeric(fields[0], arithmetic_) &&
           !header.saved.get().comment);
      if (!has_index &&
          (fields.size() > names || count < names || !is_one_number))
        continue;
      TakeHeader(header);
      preamble_.delimiter = names == 1 && !has_index ? '\t' : delimiter;
      if (has_index) {
        preamble_.columns.header = header.fields;
        preamble_.columns.count = names;
        preamble_.index_fields = 1;
        preamble_.index_counts = !options_.index_column;
      }
      return true;
    }
    return false;
  }

  // Whether `line`, which names no variable, is laid out as a header of `row`.
  bool MayHead(const Line& line, const Record& row) const {
    const char delimiter = GuessDelimiter(row.text, options_.decimal);
    const bool is_prose = line.delimiter == ' ' || line.fields.size() == 1;
    return line.numbers == 0 && (!is_prose || delimiter == ' ') &&
           !IsDigit(At(absl::StripAsciiWhitespace(line.saved.get().text), 0));
  }

  // Finds the header of the rows that start with `row`, and their delimiter.
  void LayOut(const Record& row) {
    const Line* header = LastWithVariables();
    if (header != nullptr && !FitHeader(*header, row)) {
      if (header->IsSurelyHeader()) {
        TakeHeader(*header);
        preamble_.delimiter = header->delimiter;
      } else {
        header = nullptr;
      }
    }
    if (header == nullptr && !lines_.empty() && MayHead(lines_.back(), row) &&
        FitHeader(lines_.back(), row)) {
      header = &lines_.back();
    }
    if (header != nullptr) {
      for (const Line* line = &lines_.back(); line != header; --line) {
        const absl::string_view text = line->saved.get().text;
        const bool is_rule =
            text.find_first_not_of("-=_ \t,;") == absl::string_view::npos;
        if (!is_rule) preamble_.rows.push_front(line->saved);
      }
      return;
    }
    if (!lines_.empty() && CountsColumns(lines_.front())) {
      preamble_.index_fields = 1;
      preamble_.index_counts = !options_.index_column;
      lines_.erase(lines_.begin());
    }
    if (!comment_ || !FitHeader(*comment_, row)) LayOutUnnamed(row);
    KeepDoubtfulLines(row, *preamble_.columns.count + preamble_.index_fields);
  }

  void LayOutUnnamed(const Record& row) {
    preamble_.delimiter = GuessDelimiter(row.text, options_.decimal);
    Fields fields = SplitFields(row.text, preamble_.delimiter);
    if (preamble_.delimiter == '\t' && std::ranges::count(fields, "") > 0) {
      preamble_.delimiter = ' ';  // The tabs only align.
      fields = SplitFields(row.text, ' ');
    }
    const bool is_pair = row.bracket == '(' && fields.size() == 2;
    const bool is_list = row.bracket == '[' || row.bracket == '{';
    preamble_.columns = {
        .count =
            fields.size() - std::min(fields.size(), preamble_.index_fields),
        .may_be_one =
            !row.nested && preamble_.index_fields == 0 && (is_pair || is_list),
        .place = PlaceOf(row)};
    if (comment_ && comment_->variables > 1) {
      preamble_.notes.push_back(
          absl::StrCat(PlaceOf(comment_->saved.get()),
                       ": this comment is not taken for a header"));
    }
  }

  // With no header below them, lines are titles only if they cannot be points.
  void KeepDoubtfulLines(const Record& row, size_t count) {
    for (size_t i = lines_.size(); i-- > 0;) {
      const Record record = lines_[i].saved.get();
      const absl::string_view text = absl::StripAsciiWhitespace(record.text);
      const Fields fields = SplitFields(text, preamble_.delimiter);
      const bool is_prose =
          IsLetter(At(text, At(text, 0) == '"' ? 1 : 0)) &&
          !lines_[i].fields.empty() &&
          !LooksNumeric(lines_[i].fields[0], arithmetic_) &&
          text.find_first_of("*^+") == absl::string_view::npos;
      if (is_prose && fields.size() != count &&
          (record.bracket == '\0' || row.bracket == '\0')) {
        preamble_.notes.push_back(
            absl::StrCat(PlaceOf(record), ": this line is taken for a title"));
      } else {
        preamble_.rows.push_front(lines_[i].saved);
      }
    }
  }

  const std::string& name_;
  const HeaderNames& variables_;
  const Arithmetic& arithmetic_;
  const ReadOptions& options_;
  std::vector<Line> lines_;
  std::optional<Line> comment_;
  Preamble preamble_;
};

}  // namespace

absl::StatusOr<Preamble> ReadPreamble(RecordReader& records,
                                      const std::string& name,
                                      const HeaderNames& variables,
                                      const Arithmetic& arithmetic,
                                      const ReadOptions& options) {
  MME_RETURN_IF_ERROR(records.SkipLines(options.skip_lines));
  return PreambleReader(name, variables, arithmetic, options).Run(records);
}

std::optional<std::pair<absl::string_view, absl::string_view>> SplitKeyed(
    absl::string_view field) {
  const size_t sign = field.find_first_of("=:>");
  if (sign == absl::string_view::npos) return std::nullopt;
  const bool is_arrow = field[sign] == '>';
  if (is_arrow && At(field, sign - 1) != '-') return std::nullopt;
  const auto bare = [](absl::string_view text) {
    const size_t first =
        SkipWhile(text, 0, [](char c) { return IsOneOf(c, " \t\n\"'"); });
    text.remove_prefix(first);
    return text.substr(0, text.find_last_not_of(" \t\n\"'") + 1);
  };
  const absl::string_view key =
      bare(field.substr(0, is_arrow ? sign - 1 : sign));
  const absl::string_view value = bare(field.substr(sign + 1));
  if (!IsName(key) || value.empty()) return std::nullopt;
  return std::pair(key, value);
}

}  // namespace mme::formats_internal
