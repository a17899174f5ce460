// Random points in random dialects read back as the same numbers or are
// refused, and an ordinary dialect is not refused.

#include <gtest/gtest.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <numeric>
#include <random>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/types/span.h"
#include "formats/testing/describe.h"

namespace mme::formats_testing {
namespace {

using Row = std::vector<std::string>;

struct Brackets {
  const char* start;
  const char* between;
  const char* end;
};

// One file, and what it means.
class Sample {
 public:
  explicit Sample(uint64_t seed) : random_(seed) {
    const size_t width = 1 + Below(3);
    names_ = {"x", "y", "z"};
    names_.resize(width);
    polynomial = absl::StrJoin(names_, "+");
    const bool is_list = Below(4) == 0;
    ChooseNumbers(is_list);
    std::vector<Row> rows(1 + Below(4), Row(width));
    std::vector<Row> values = rows;
    for (size_t i = 0; i < rows.size(); ++i) {
      for (size_t j = 0; j < width; ++j) MakeNumber(rows[i][j], values[i][j]);
    }
    points = absl::StrJoin(values, "; ", [](std::string* out, const Row& row) {
      absl::StrAppend(out, absl::StrJoin(row, ","));
    });
    is_damaged = Below(4) == 0;
    if (is_damaged) {
      rows[Below(rows.size())][Below(width)] =
          Pick({"#NV", "#WERT!", "#N/A", "nan", "NA", "1/2/24", "2024-01", "5%",
                "12:30", "1O", "1.5E", "7#", "3mm", "1.5(2)", "...", "$5"});
    }
    text = is_list ? List(rows) : Table(absl::MakeSpan(rows));
    Encode();
  }

  std::string polynomial;
  std::string text;
  std::string points;
  std::string initials;  // Of the columns' names.
  bool is_damaged = false;
  bool is_ordinary = true;

 private:
  size_t Below(size_t count) { return random_() % count; }
  template <typename T>
  T Pick(std::initializer_list<T> choices) {
    return choices.begin()[Below(choices.size())];
  }

  void ChooseNumbers(bool is_list) {
    separator_ =
        is_list ? Pick({",", ", ", " "}) : Pick({",", ", ", ";", "\t", "  "});
    quoted_ = !is_list && Below(4) == 0;
    if (is_list) return;
    const bool comma = Below(3) == 0;
    if (comma) mark_ = ",";
    if (Below(4) == 0) group_ = Pick({comma ? "." : ",", "'", "\u00A0"});
    // Spaces that both part and group numbers leave nothing to go by.
    if (group_ == "\u00A0" && separator_ == "  ") group_ = "";
    is_ordinary =
        group_.empty() &&
        (!comma || quoted_ ||
         (names_.size() > 1 && (separator_ == ";" || separator_ == "\t")));
  }

  void MakeNumber(std::string& cell, std::string& value) {
    const uint64_t whole = Below(Pick<size_t>({10, 3000, 10'000'000}));
    size_t places = Below(5);
    // Where all numbers are like 1,234, the separator decides their mark.
    if (group_ == (separator_ == ";" ? "," : ".") && places == 0) places = 1;
    uint64_t scale = 1;
    for (size_t i = 0; i < places; ++i) scale *= 10;
    const uint64_t fraction = Below(scale);
    cell = absl::StrCat(whole);
    for (size_t i = cell.size(); i > 3; i -= 3) cell.insert(i - 3, group_);
    if (places > 0)
      absl::StrAppend(&cell, mark_, absl::StrCat(scale + fraction).substr(1));
    if (places == 3 && (mark_ == "," || separator_ == ";")) is_ordinary = false;
    const uint64_t numerator = whole * scale + fraction;
    const uint64_t common = std::gcd(numerator, scale);
    value = absl::StrCat(numerator / common);
    if (common != scale) absl::StrAppend(&value, "/", scale / common);
    if (numerator != 0 && Below(3) == 0) {
      cell.insert(0, Pick({"-", "−"}));
      value.insert(0, "-");
    }
  }

  std::string Line(Row cells) const {
    for (std::string& cell : cells) {
      if (quoted_) cell = absl::StrCat("\"", cell, "\"");
    }
    return absl::StrJoin(cells, separator_);
  }

  std::string List(absl::Span<const Row> rows) {
    initials = absl::StrJoin(names_, "");
    Brackets brackets = Pick<Brackets>({{"[[", "],\n [", "]]"},
                                        {"{{", "}, {", "}}"},
                                        {"[", "]\n[", "]"},
                                        {"p = array([[", "], [", "]])"},
                                        {"A = [", "; ", "];"},
                                        {"[(", "), (", ")]"}});
    // One number in parentheses is an accountant's, or no tuple.
    if (brackets.end[0] == ')' && (names_.size() == 1 || separator_ == " "))
      brackets = {"[[", "] [", "]]"};
    std::string list = brackets.start;
    for (const Row& row : rows)
      absl::StrAppend(&list, &row == rows.data() ? "" : brackets.between,
                      Line(row));
    return list + brackets.end;
  }

  std::string Table(absl::Span<Row> rows) {
    std::string table;
    const bool has_header = Below(3) != 0;
    if (Below(3) == 0) {
      table = has_header
                  ? Pick({"Run 7\n", "Measured points\n\n", "# made today\n"})
                  : "# made today\n";
    }
    if (has_header) {
      std::rotate(names_.begin(), names_.begin() + Below(names_.size()),
                  names_.end());
    }
    initials = absl::StrJoin(names_, "");
    if (has_header) {
      Row header = names_;
      const std::string unit = Pick({"", "", " (mm)", "(s)", " [kg]"});
      for (std::string& name : header) name += unit;
      if (Below(3) == 0) {
        header.insert(header.begin(), "name");
        const std::string label = Pick({"P", "run_", "", "#"});
        if (label == "#" && !quoted_) is_ordinary = false;
        for (size_t i = 0; i < rows.size(); ++i)
          rows[i].insert(rows[i].begin(), absl::StrCat(label, i + 1));
      }
      absl::StrAppend(&table, Line(header), "\n");
    }
    for (const Row& row : rows)
      absl::StrAppend(&table, Line(row),
                      Pick({"\n", "\n", "\n\n", "\n# more\n"}));
    return table;
  }

  void Encode() {
    text = absl::StrReplaceAll(text, {{"\n", Pick({"\n", "\r\n", "\r"})}});
    const size_t encoding = Below(4);
    if (encoding == 0) text.insert(0, "\uFEFF");
    if (encoding != 1) return;
    std::string wide = "\xFF\xFE";
    for (const char c :
         absl::StrReplaceAll(text, {{"−", "-"}, {"\u00A0", "\xA0"}}))
      wide += {c, '\0'};
    text = wide;
  }

  std::mt19937_64 random_;
  Row names_;
  std::string separator_;
  std::string mark_ = ".";
  std::string group_;
  bool quoted_ = false;
};

TEST(PointDialects, GiveTheSameNumbersOrARefusal) {
  constexpr uint64_t kSamples = 20'000;
  uint64_t unusual_read = 0;
  for (uint64_t seed = 0; seed < kSamples && !HasFailure(); ++seed) {
    const Sample sample(seed);
    SCOPED_TRACE(absl::StrCat("seed ", seed, ":\n", sample.text));
    const Description read =
        Describe(sample.polynomial, Trickle(sample.text, 1 + seed % 50));
    if (!read.ok) {
      EXPECT_TRUE(sample.is_damaged || !sample.is_ordinary) << read.points;
      continue;
    }
    EXPECT_FALSE(sample.is_damaged) << read.points;
    EXPECT_EQ(read.points, sample.points);
    std::string initials = read.variables;
    std::erase_if(initials, [](char c) { return c < 'x' || c > 'z'; });
    EXPECT_EQ(initials, sample.initials);
    unusual_read += sample.is_ordinary ? 0 : 1;
  }
  EXPECT_GT(unusual_read, kSamples / 20);
}

}  // namespace
}  // namespace mme::formats_testing
