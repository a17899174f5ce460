// Random polynomials in random dialects are read as themselves or refused, and
// never as others. An ordinary dialect is not refused.

#include <gtest/gtest.h>

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <initializer_list>
#include <map>
#include <random>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "base/number.h"
#include "base/polynomial.h"
#include "formats/read.h"
#include "formats/testing/describe.h"
#include "formats/write.h"

namespace mme::formats_testing {
namespace {

constexpr int kTrials = 4000;
constexpr int kModulus = 101;

// Hundredths, by the exponents of x and y.
using Terms = std::map<std::array<uint64_t, 2>, int>;

class Dialect {
 public:
  explicit Dialect(uint32_t seed) : random_(seed) {
    is_modular_ = OneIn(4);
    comma_ = !is_modular_ && OneIn(3);
    scientific_ = !is_modular_ && OneIn(4);
    grouped_ = !scientific_ && OneIn(6);
    if (comma_ && !OneIn(3)) options_.decimal = DecimalMark::kComma;
    if (grouped_) ordinary_ = false;
  }

  void CheckExpressions() {
    times_ = Pick({"*", " * ", "·", " "});
    power_ = Pick({"^", "**"});
    space_ = Pick({"", " "});
    std::vector<std::string> sums(1 + random_() % 3);
    for (std::string& sum : sums) sum = Sum(Draw());
    if (comma_ && options_.decimal == DecimalMark::kAuto) ordinary_ = false;
    std::string text = System(sums);
    if (is_modular_) {
      text = Pick({"R.<x,y> = GF(101)[]\n", "R = ZZ/101[x,y]\n",
                   "ring r = 101,(x,y),dp;\n", "# characteristic: 101\n",
                   "R<x,y> := PolynomialRing(GF(101), 2);\n"}) +
             text;
    }
    if (OneIn(8)) {
      ordinary_ = false;
      text =
          Pick({"2024-01-05\n", "3/4/25\n", "Test system\n", "12:30\n"}) + text;
    }
    Check(Pick({"", "# A comment\n", "// 1,5\n", "\n"}) + text);
  }

  void CheckTable() {
    const std::string separator =
        comma_ ? Pick({";", "\t"}) : Pick({",", ", ", ";", "\t", " "});
    const bool quoted = OneIn(4);
    const bool labeled = OneIn(4);
    const auto line = [&](std::vector<std::string> cells) {
      if (!labeled) cells.erase(cells.begin());
      for (std::string& cell : cells) {
        if (quoted) cell = absl::StrCat("\"", cell, "\"");
      }
      return absl::StrJoin(cells, separator) + "\n";
    };
    std::string text = Pick({"", "My terms\n\n", "# fitted today\n"});
    if (is_modular_) text += Pick({"# modulus: 101\n", "Field: GF(101)\n"});
    text += line({"name", "x", "y", Pick({"coefficient", "Coeff"})});
    const std::string label = Pick({"term", "#"});
    for (const auto& [exponents, c] : Draw()) {
      std::vector<std::string> cells = {
          absl::StrCat(label, text.size()), absl::StrCat(exponents[0]),
          absl::StrCat(exponents[1]), (c < 0 ? "-" : "") + Number(c)};
      if (OneIn(20)) {
        ordinary_ = false;
        cells[1 + random_() % 3] =
            Pick({"#N/A", "#NV", "nan", "?", "2024-01-05", "1..2"});
      }
      text += line(cells);
    }
    Check(text);
  }

 private:
  bool OneIn(uint32_t n) { return random_() % n == 0; }

  std::string Pick(std::initializer_list<const char*> choices) {
    return choices.begin()[random_() % choices.size()];
  }

  // Also records what must be read.
  Terms Draw() {
    Terms terms;
    for (size_t count = 1 + random_() % 4; terms.size() < count;) {
      const int size =
          1 + static_cast<int>(random_() % (OneIn(3) ? 900'000 : 900));
      // The first term has both variables.
      const uint64_t least = terms.empty() ? 1 : 0;
      terms[{least + random_() % 3, least + random_() % 3}] =
          (OneIn(2) ? size : -size) * (is_modular_ ? 100 : 1);
    }
    PolynomialBuilder<GaussianRational> sum(2);
    for (const auto& [exponents, c] : terms) {
      const int residue = (c / 100 % kModulus + kModulus) % kModulus;
      sum.AddExponents({is_modular_ ? Rational(residue) : Rational(c) / 100},
                       exponents);
    }
    if (!expected_.empty()) expected_ += "; ";
    AppendPolynomial(*std::move(sum).Build(), {"x", "y"}, expected_);
    return terms;
  }

  // Without its sign.
  std::string Number(int hundredths) const {
    const int size = std::abs(hundredths);
    const char* mark = comma_ ? "," : ".";
    if (scientific_) {
      const std::string digits = absl::StrCat(size, "0");
      return absl::StrFormat("%c%s%sE%+03d", digits[0], mark, digits.substr(1),
                             static_cast<int>(digits.size()) - 4);
    }
    std::string text = absl::StrCat(size / 100);
    if (grouped_ && text.size() > 3 && !is_modular_)
      text.insert(text.size() - 3, comma_ ? "." : ",");
    return is_modular_ ? text
                       : absl::StrFormat("%s%s%02d", text, mark, size % 100);
  }

  std::string Sum(const Terms& terms) const {
    std::string text;
    for (const auto& [exponents, c] : terms) {
      if (!text.empty()) {
        absl::StrAppend(&text, space_, c < 0 ? "-" : "+", space_);
      } else if (c < 0) {
        text += "-";
      }
      text += Number(c);
      for (size_t i = 0; i < 2; ++i) {
        if (exponents[i] > 0)
          absl::StrAppend(&text, times_, i == 0 ? "x" : "y");
        if (exponents[i] > 1) absl::StrAppend(&text, power_, exponents[i]);
      }
    }
    return text;
  }

  std::string System(std::vector<std::string> sums) {
    const std::string list = absl::StrJoin(sums, ", ");
    switch (random_() % 6) {
      case 0:
        return absl::StrJoin(sums, ";\n") + ";";
      case 1:
        return list;
      case 2: {
        // `{x+1,5*y}` is a list of two, whatever the decimal mark.
        if (sums.size() == 1 && (comma_ || grouped_)) return list;
        constexpr std::array<const char*, 2> kBrackets[] = {
            {"ideal(", ")"},
            {"polynomial((", "))"},
            {"matrix {{", "}}"},
            {"{", "}"},
            {"ideal< R | ", " >"}};
        const auto& [open, close] = kBrackets[random_() % 5];
        return absl::StrCat(open, list, close);
      }
      case 3:
        for (size_t i = 0; i < sums.size(); ++i)
          sums[i] = absl::StrCat("f", i, " = ", sums[i]);
        return absl::StrJoin(sums, "\n");
      case 4:
        for (size_t i = 0; i < sums.size(); ++i)
          sums[i] = absl::StrCat("(%o", i + 1, ") ", sums[i]);
        return absl::StrJoin(sums, "\n");
      default:
        // Only a line that starts with a minus sign leaves a doubt.
        for (size_t i = 1; i < sums.size(); ++i) ordinary_ &= sums[i][0] != '-';
        return absl::StrJoin(sums, "\n");
    }
  }

  void Check(std::string text) {
    const std::string plain = text;
    text = absl::StrReplaceAll(text, {{"\n", Pick({"\n", "\r\n", "\r"})}});
    if (OneIn(5)) text = "\uFEFF" + text;
    const Description read =
        Describe(text, OneIn(2) ? "x y\n1 2" : "1 2", options_);
    if (read.ok || ordinary_) {
      EXPECT_EQ(read.polynomials, expected_) << plain;
    } else {
      EXPECT_EQ(read.code, absl::StatusCode::kInvalidArgument) << plain;
    }
  }

  std::mt19937 random_;
  ReadOptions options_;
  bool is_modular_;
  bool comma_;
  bool scientific_;
  bool grouped_;
  std::string times_;
  std::string power_;
  std::string space_;
  bool ordinary_ = true;
  std::string expected_;
};

TEST(Dialects, OfExpressionsGiveTheSameOrARefusal) {
  for (int seed = 0; seed < kTrials && !HasFailure(); ++seed)
    Dialect(seed).CheckExpressions();
}

TEST(Dialects, OfTermTablesGiveTheSameOrARefusal) {
  for (int seed = 0; seed < kTrials && !HasFailure(); ++seed)
    Dialect(seed).CheckTable();
}

}  // namespace
}  // namespace mme::formats_testing
