#include "formats/internal/points/preamble.h"

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_set.h"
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
#include "formats/internal/text/pattern.h"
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
    dialect_.index_fields = options.index_column ? 1 : 0;
    preamble_.columns.place = name;
  }

  absl::StatusOr<Preamble> Run(RecordReader& records) {
    std::optional<SavedRecord> point;
    while (!point && lines_.size() < kMaxTitleLines) {
      MME_ASSIGN_OR_RETURN(const bool found, records.Next());
      if (!found) break;
      const Record& record = records.record();
      if (record.comment) {
        NoteMentions(record.text);
        NoteComment(record);
      } else if (TakeKeys(record)) {
        return std::move(preamble_);
      } else if (Line line = Analyze(record); IsPoint(line)) {
        point = std::move(line.saved);
      } else {
        NoteMentions(record.text);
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
      dialect_.delimiter = lines_.back().delimiter;
    }
    MME_RETURN_IF_ERROR(doubt_);
    return std::move(preamble_);
  }

 private:
  Line Analyze(const Record& record) const {
    const char delimiter = GuessDelimiter(record.text, options_.decimal);
    Line line = {SavedRecord(record), delimiter, {}, 0, 0};
    Fields fields;
    record.Split(delimiter, fields);
    for (const absl::string_view field : fields) {
      // The unit of `x (mm)` is no column.
      if (delimiter == ' ' && !line.fields.empty() &&
          IsName(line.fields.back()) && IsEnclosed(field) &&
          WithoutUnit(absl::StrCat("x", field)) == "x" && !IsSign(field[1])) {
        absl::StrAppend(&line.fields.back(), " ", field);
        continue;
      }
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
           (variables_.possible.contains(Folded(field)) ||
            variables_.possible.contains(Folded(WithoutUnit(field))));
  }

  // Keeps the order in which `text` names variables, unless it is a formula or
  // a plot's title. A line with one adds to the order so far, and one with more
  // replaces it.
  void NoteMentions(absl::string_view text) {
    for (const char* sign : {"*", "^", "+", " - ", " vs ", " vs. ", " versus ",
                             " against ", " function of "}) {
      if (absl::StrContains(text, sign)) return;
    }
    std::vector<std::string> names;
    absl::flat_hash_set<std::string> seen;
    for (Scanner scanner(text); !scanner.at_end();) {
      const absl::string_view word = scanner.TakeWord();
      if (word.empty()) {
        scanner.Advance();
        continue;
      }
      // `x_1` may be a variable, and `x_mm` or `xpos` may name one.
      std::string name = Folded(absl::StrCat(word, scanner.TakeIndex()));
      for (const char* suffix : {"_", "pos", "val", "coord"}) {
        if (!variables_.possible.contains(name))
          name = Folded(word.substr(0, word.find(suffix)));
      }
      if (variables_.possible.contains(name) && seen.insert(name).second)
        names.push_back(std::move(name));
    }
    if (names.size() > 1) {
      const bool is_formula =
          (absl::StrContains(text, absl::StrCat(names[0], " = ")) &&
           std::ranges::count(text, '=') == 1 &&
           !absl::StrContains(text, ',')) ||
          absl::StrContains(text, absl::StrCat(names[0], "(", names[1], ")"));
      if (!is_formula) mentioned_ = std::move(names);
    } else if (!names.empty() &&
               std::ranges::count(mentioned_, names[0]) == 0) {
      mentioned_.push_back(names[0]);
    }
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
    if (line.saved.get().complex) return true;
    if (line.fields.size() <= dialect_.index_fields ||
        NamesAllVariables(line) || (lines_.empty() && CountsColumns(line))) {
      return false;
    }
    const auto is_number = [&](absl::string_view field) {
      return LooksNumeric(field, arithmetic_);
    };
    if (std::all_of(line.fields.begin() + dialect_.index_fields,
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
    if (fields.size() <= dialect_.index_fields) {
      return record.Locate(name_, BadInput("the line holds no coordinate"));
    }
    const absl::string_view first = fields[dialect_.index_fields];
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
    if (preamble_.comments.size() == kMaxTitleLines)
      preamble_.comments.pop_front();
    preamble_.comments.emplace_back(record);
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
      dialect_.keyed = true;
      dialect_.delimiter = delimiter;
      dialect_.index_fields = 0;
      preamble_.columns = {
          .header = keys, .count = keys.size(), .place = PlaceOf(record)};
      // The solutions `[x = 1, x = 2]` of one equation.
      if (keys.size() > 1 && record.bracket != '\0' && !record.nested &&
          std::ranges::count(keys, keys[0]) == std::ssize(keys)) {
        preamble_.columns.header.clear();
        preamble_.columns.may_be_one = true;
      }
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
    dialect_.header_text = std::string(header.saved.get().text);
    std::erase_if(preamble_.comments, [&](const SavedRecord& comment) {
      return comment.get().place.line <= header.saved.get().place.line;
    });
  }

  // Whether `row`, which fits `header` when commas part it, may instead be one
  // number: `1,5` under `x value`, `x, mm` or `x;y`.
  bool MayBeOneNumber(const Line& header, const Record& row) const {
    const auto is_coordinate = [&](const std::string& field) {
      return IsVariable(field) || Matches("%[xyz]$", field);
    };
    const absl::string_view names = header.saved.get().text;
    const bool is_spaced =
        header.delimiter == ' ' || absl::StrContains(names, ", ");
    return options_.decimal == DecimalMark::kAuto && row.bracket == '\0' &&
           (Matches(" %d,%d $", row.text) ||
            Matches(" %[+-]%d,%d $", row.text)) &&
           (is_spaced ? !std::ranges::all_of(header.fields, is_coordinate)
                      : header.delimiter != ',');
  }

  // Whether `fields` start with the row's number, above which R and pandas
  // print no name.
  bool HasUnnamedIndex(const Line& header, const Record& row,
                       const Fields& fields, char delimiter) {
    if (fields.size() != header.fields.size() + 1) return false;
    if (options_.index_column) return true;
    const Record above = header.saved.get();
    if ((fields[0] != "0" && fields[0] != "1") || above.comment ||
        row.bracket != '\0' ||
        !(IsBlank(delimiter) || absl::StartsWith(row.text, "\""))) {
      return false;
    }
    // They indent or quote the header, which a spreadsheet does not.
    if (fields.size() > 2 || IsOneOf(above.text[0], " \t\"")) return true;
    if (!absl::StartsWith(row.text, "1 ")) return true;
    if (Matches("%d/%d$", fields[1])) return false;  // A mixed fraction.
    if (SkipWhile(fields[1], 0, IsDigit) != 3) return true;
    if (options_.decimal == DecimalMark::kAuto) {
      doubt_ = row.Locate(
          name_, BadInput(Quote(row.text),
                          " may be one number with grouped digits, or follow "
                          "the row's number; pass --decimal point or comma for "
                          "the one, or --index-column"));
    }
    return false;
  }

  // Takes `header` for that of `row` if it has a field for each of the row's.
  bool FitHeader(const Line& header, const Record& row) {
    const size_t names = header.fields.size();
    const char guess = GuessDelimiter(row.text, options_.decimal);
    // In a single column, a comma can only be inside a number, unless the
    // header has one too. `1, 2` is parted by commas even under `x y`.
    const bool is_single = names == 1 && IsBlank(header.delimiter);
    const bool has_own = header.delimiter == ' ' && guess != '\t' &&
                         GuessDelimiter(row.text, DecimalMark::kComma) != ' ';
    for (const char delimiter :
         {is_single || has_own ? guess : header.delimiter,
          has_own && !is_single ? header.delimiter : guess, '\t'}) {
      Fields fields;
      const size_t count = row.Split(delimiter, fields);
      const bool has_index = HasUnnamedIndex(header, row, fields, delimiter);
      const bool is_one_number =
          names > 1 || delimiter != '\t' ||
          (fields.size() == 1 && LooksNumeric(fields[0], arithmetic_) &&
           !header.saved.get().comment);
      if (!has_index &&
          (fields.size() > names || count < names || !is_one_number))
        continue;
      if (names == 2 && delimiter == ',' && MayBeOneNumber(header, row)) {
        doubt_ = row.Locate(
            name_, BadInput(Quote(row.text),
                            " may be two columns, or one number with a decimal "
                            "comma; pass --decimal point or --decimal comma"));
      }
      TakeHeader(header);
      dialect_.delimiter = count == 1 && is_single ? '\t' : delimiter;
      if (has_index) {
        preamble_.columns.header = header.fields;
        preamble_.columns.count = names;
        dialect_.index_fields = 1;
        dialect_.index_counts = !options_.index_column;
      }
      return true;
    }
    return false;
  }

  // Whether `line`, which names no variable, is laid out as a header of `row`.
  // One that starts like `$5` or `-5%` is a bad point.
  bool MayHead(const Line& line, const Record& row) const {
    const char delimiter = GuessDelimiter(row.text, options_.decimal);
    const bool is_prose = line.delimiter == ' ' || line.fields.size() == 1;
    const absl::string_view text = line.saved.get().text;
    const size_t first =
        SkipWhile(text, 0, [](char c) { return !IsLetter(c) && !IsDigit(c); });
    const bool has_name = !line.fields.empty() && IsName(line.fields[0]);
    return !line.fields.empty() && line.numbers == 0 &&
           (!is_prose || delimiter == ' ') &&
           (has_name || !IsDigit(At(text, first)));
  }

  // Finds the header of the rows that start with `row`, and their delimiter.
  void LayOut(const Record& row) {
    const Line* header = LastWithVariables();
    if (header != nullptr && !FitHeader(*header, row)) {
      if (header->IsSurelyHeader()) {
        TakeHeader(*header);
        dialect_.delimiter = header->delimiter;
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
      for (const Line* line = lines_.data(); line != header; ++line) {
        if (!line->fields.empty() &&
            line->fields.size() == header->fields.size() &&
            Matches("%[-0123456789]", line->fields[0])) {
          NoteTitle(line->saved.get());
        }
      }
      return;
    }
    if (!lines_.empty() && CountsColumns(lines_.front())) {
      dialect_.index_fields = 1;
      dialect_.index_counts = !options_.index_column;
      lines_.erase(lines_.begin());
    }
    if (!comment_ || !FitHeader(*comment_, row)) LayOutUnnamed(row);
    KeepDoubtfulLines(row, *preamble_.columns.count + dialect_.index_fields);
  }

  void LayOutUnnamed(const Record& row) {
    dialect_.delimiter = GuessDelimiter(row.text, options_.decimal);
    Fields fields;
    row.Split(dialect_.delimiter, fields);
    if (dialect_.delimiter == '\t' && std::ranges::count(fields, "") > 0) {
      dialect_.delimiter = ' ';  // The tabs only align.
      fields = SplitFields(row.text, ' ');
    }
    // The first point may lack its first or last coordinates.
    for (const char delimiter : {',', ';', '\t'}) {
      const size_t width = variables_.needed.size() + dialect_.index_fields;
      if (Fields all; options_.allow_missing && fields.size() < width &&
                      row.Split(delimiter, all) == width) {
        dialect_.delimiter = delimiter;
        fields.resize(width);
      }
    }
    const bool is_pair = row.bracket == '(' && fields.size() == 2;
    const bool is_list = row.bracket == '[' || row.bracket == '{';
    preamble_.columns = {
        .count = fields.size() - std::min(fields.size(), dialect_.index_fields),
        .may_be_one =
            !row.nested && dialect_.index_fields == 0 && (is_pair || is_list),
        .place = PlaceOf(row),
        .mentioned = mentioned_};
    if (comment_ && comment_->variables > 1) {
      preamble_.notes.push_back(
          absl::StrCat(PlaceOf(comment_->saved.get()),
                       ": this comment is not taken for a header"));
    }
  }

  void NoteTitle(const Record& record) {
    preamble_.notes.push_back(
        absl::StrCat(PlaceOf(record), ": this line is taken for a title"));
  }

  // With no header below them, lines are titles only if they cannot be points.
  void KeepDoubtfulLines(const Record& row, size_t count) {
    for (size_t i = lines_.size(); i-- > 0;) {
      const Record record = lines_[i].saved.get();
      const absl::string_view text = absl::StripAsciiWhitespace(record.text);
      const Fields fields = SplitFields(text, dialect_.delimiter);
      const bool is_prose =
          IsLetter(At(text, At(text, 0) == '"' ? 1 : 0)) &&
          !lines_[i].fields.empty() &&
          !LooksNumeric(lines_[i].fields[0], arithmetic_) &&
          text.find_first_of("*^+") == absl::string_view::npos;
      if (is_prose && fields.size() != count &&
          (record.bracket == '\0' || row.bracket == '\0')) {
        NoteTitle(record);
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
  std::vector<std::string> mentioned_;
  Preamble preamble_;
  Dialect& dialect_ = preamble_.dialect;
  absl::Status doubt_;  // Of a header that fits in two ways.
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
  const bool is_doubled =
      field[sign] == '=' && IsOneOf(At(field, sign + 1), "=>");
  const absl::string_view value =
      bare(field.substr(sign + (is_doubled ? 2 : 1)));
  if (!IsName(key) || value.empty()) return std::nullopt;
  return std::pair(key, value);
}

}  // namespace mme::formats_internal
