#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <unistd.h>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <new>
#include <string>
#include <variant>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/types/span.h"
#include "base/testing/status.h"
#include "formats/read.h"
#include "formats/testing/describe.h"
#include "formats/testing/expect.h"

namespace mme::formats_testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using namespace std::string_literals;

std::string Utf16(const std::string& ascii, bool big_endian) {
  std::string bytes;
  for (const char c : ascii)
    bytes += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
  return bytes;
}

// The first row is never on the fast path.
TEST(Points, LaterRowsAreReadAsTheFirstIs) {
  for (const std::string row :
       {"1/2,-3/4", "1+2*I,3-4j", "0x1F,-0x2", "1.5e1/3,2.5-1e-1*I", "1/2 3+I",
        "1+2,3-4", "1/2/4,2*3", "1/0,1", "1+2*In,1", "2020-01-05,1",
        "1/2/2020,1", "1,5;2/3", "1.234,5;1"}) {
    const Description once = Describe("x+y", row);
    const std::string first = once.ok ? row : "1,1";
    const Description twice = Describe("x+y", first + "\n" + row + "\n");
    EXPECT_EQ(twice.ok, once.ok) << row;
    if (!once.ok) continue;
    EXPECT_EQ(twice.points, once.points + "; " + once.points);
  }
}

TEST(Points, AWorkbookIsKnownHoweverItsBytesArrive) {
  ExpectError(Describe("x", Trickle("PK\x03\x04 and more", 1)), "workbook", "");
}

class Exhausting final : public ByteSource {
 public:
  explicit Exhausting(int good_reads) : ByteSource("p"), left_(good_reads) {}

  absl::StatusOr<size_t> Read(absl::Span<char> buffer) override {
    if (left_-- == 0) throw std::bad_alloc();
    for (size_t i = 0; i < buffer.size(); ++i) buffer[i] = "1\n"[i % 2];
    return buffer.size();
  }

 private:
  int left_;
};

TEST(Points, AFailedAllocationIsAStatusAndEndsTheStream) {
  Exhausting polynomial(2);
  EXPECT_TRUE(absl::IsResourceExhausted(ReadPolynomials(polynomial).status()));
  PointReader reader = *OpenPoints(std::make_unique<Exhausting>(2));
  for (int call = 0; call < 2; ++call) {
    EXPECT_TRUE(absl::IsResourceExhausted(reader.Next(1 << 20).status()));
  }
}

TEST(Points, AreTheSameHoweverTheyAreSaved) {
  const std::vector<std::string> files = {
      "1.5,2\n-3,4", "1.5 2\n-3 4\n", "1.5\t2\n-3\t4", "1.5;2\n-3;4",
      " 1.5 ,  2 \n -3 , 4 ", "1.5,2\r\n-3,4\r\n", "1.5,2\r-3,4\r",
      "\n\n1.5,2\n\n \n-3,4\n,\n", "1.5,2,\n-3,4,", "\t1.5\t\t2\n-3\t4",
      "1.5 2;\n-3 4;", "+1.50,002\n−3,4e0", "3/2,0x2\n-3,2^2",
      "# made today\n1.5,2 # first\n% more\n// more\n-3,4",
      // Encodings
      "\uFEFFx,y\n1.5,2\n-3,4",
      "\xFF\xFE" + Utf16("x\ty\r\n1.5\t2\r\n-3\t4", false),
      "\xFE\xFF" + Utf16("1.5,2\n-3,4", true), Utf16("1.5,2\n-3,4", false),
      "Me\xDFwerte\nx,y\n1.5,2\n-3,4",
      // Headers and titles
      "X,Y\n1.5,2\n-3,4", "\"x\",\"y\"\n\"1.5\",\"2\"\n\"-3\",\"4\"",
      "# x y\n1.5 2\n-3 4", "x (mm),y (mm)\n1.5,2\n-3,4", "x y\n1.5,2\n-3,4",
      "x,y\n1.5,2\nx,y\n-3,4", "x  y\n--- ---\n1.5 2\n-3 4",
      "Sample points\n\nx,y\n1.5,2\n-3,4",
      "Values of x and y\nExported 2024\nx y\n1.5 2\n-3 4",
      "2024 results,\nx,y\n1.5,2\n-3,4", "Sample points\n1.5,2\n-3,4",
      "A report,\n,\n1.5,2\n-3,4", "sep=;\nx;y\n1.5;2\n-3;4",
      // Other columns
      ",x,y\n0,1.5,2\n1,-3,4", ",0,1\n0,1.5,2\n1,-3,4",
      "     x  y\n0  1.5  2\n1 -3.0  4", "\"x\" \"y\"\n\"1\" 1.5 2\n\"2\" -3 4",
      "id,x,note,y\nA,1.5,\"a, b\",2\nB,-3,,4",
      "x,y,note\n1.5,2,\n-3,4,it's (so", "name x y\nP 1.5 2\nQ -3 4",
      "x\ty\tnote\n1.5\t2\t\n-3\t4\ta b",
      "x,y,note\n1.5,2,\"two\nlines\"\n-3,4,",
      // Decimal commas
      "x;y\r\n1,5;2\r\n-3;4\r\n", "1,5\t2\n-3\t4,0", "\"1,5\",2\n-3,4",
      "x y\n1,5 2\n-3 4",
      // Lists
      "[1.5, 2]\n[-3, 4]", "(1.5, 2)\n(-3, 4)", "[[1.5, 2], [-3, 4]]",
      "[(1.5, 2), (-3, 4)]", "{{1.5, 2},\n {-3,\n 4}}",
      "[[ 1.5  2. ]\n [-3.   4. ]]",
      "array([[1.5, 2],\n [-3, 4]], dtype=float32)",
      "points = [\n  [1.5, 2],\n  [-3, 4],\n]", "[1.5, 2; -3, 4]",
      "(1.5 2)\n(-3 4)",
      "[(np.float64(1.5), np.int64(2)), (Fraction(-3, 1), 4)]",
      "{{x -> 1.5, y -> 2}, {x -> -3, y -> 4}}",
      "[{\"x\": 1.5, \"y\": 2}, {\"y\": 4, \"x\": -3}]", "x=1.5 y=2\nx=-3 y=4"};
  for (const std::string& file : files) {
    ExpectPoints("x-y", {{file, "3/2,2; -3,4"}});
    EXPECT_EQ(Describe("x-y", file).polynomials[0],
              file.find('X') == 0 ? 'X' : 'x')
        << file;
  }
}

TEST(Points, HoldAnyConstant) {
  ExpectPoints(
      "x",
      {{"-1/7\n2.5e-3\n.5\n5.\n1.5D+01\n1.5d0\n2.5*^1",
        "-1/7; 1/400; 1/2; 5; 15; 3/2; 25"},
       {"1+2*I\n (3.0e+00-4.0e+00j)\n1 - 2i\n-I\n2j\n1",
        "1+2*I; 3-4*I; 1-2*I; -I; 2*I; 1"},
       {"sqrt(2)/2\npi/4\ne", "707107/1000000; 392699/500000; 1359141/500000"},
       {"0.1000000000000000000000001",
        "1000000000000000000000001/10000000000000000000000000"},
       {"18446744073709551615\n18446744073709551616\n-99999999999999999999",
        "18446744073709551615; 18446744073709551616; -99999999999999999999"},
       {"", ""},
       {"x\n", ""},
       {"# nothing", ""}});
  ExpectPoints("x", {{"-1\n1/3\n0.5\n10^30", "6; 5; 4; 1"}},
               {.ring = {.modulus = 7}});
  ExpectPoints("x", {{"t\n0x57\nt^8\n3", "2; 87; 27; 1"}},
               {.ring = *ParseExtension("t^8+t^4+t^3+t+1", 2)});
}

TEST(Points, OfOneVariableMayBePairsOrAList) {
  ExpectPoints("x", {{"(0.5e0, 0.e-20)\n(1, -2)", "1/2; 1-2*I"},
                     {"[1, 2,\n 3]", "1; 2; 3"},
                     {"[1. 2.]", "1; 2"},
                     {"(1)\n(-2)", "1; -2"},
                     {"x\n1\n0,5", "1; 1/2"}});
  ExpectBadPoints("x", {{"[1, 2]\n[3, 4]", "--vars"},
                        {"(1, 2, 3)", "--vars"},
                        {"1\n(2)", "negative"},
                        {"(1)\n2", "negative"}});
}

TEST(Points, MayGroupDigits) {
  ExpectPoints("x+y", {{"\"1,234.5\",\"1,234,567\"", "2469/2,1234567"},
                       {"1.234,5;1 000", "2469/2,1000"},
                       {"1'000;1,234", "1000,617/500"},
                       {"1,234\t0,5", "617/500,1/2"}});
  ExpectPoints("x+y", {{"1,234\t1.5", "1234,3/2"}},
               {.decimal = DecimalMark::kPoint});
  ExpectPoints("x+y", {{"1,234 1.000", "617/500,1000"}},
               {.decimal = DecimalMark::kComma});
}

TEST(Points, AreRefusedWithTheFlagThatSettlesThem) {
  ExpectBadPoints("x+y", {{"1,234\t5", "--decimal"},
                          {"0,5;1\n1.234;2", "--decimal"},
                          {"1.234;1\n0,5;2", "--decimal"},
                          {"1,5,2,5", "--decimal comma"},
                          {"1,5 2,5", "--decimal comma"},
                          {"1,5,6\n2,7,8", "--index-column"},
                          {"A,5,6\nB,7,8", "--index-column"},
                          {"x y\n1 5 6\n3 7 8", "--index-column"},
                          {"a,b\n1,2", "--vars"},
                          {"x,z\n1,2", "'y'"},
                          {"2\n1 2\n3 4", "--skip-lines"}});
  ExpectPoints("x+y", {{"A,5,6\nB,7,8", "5,6; 7,8"}, {"n,x,y\n9,5,6", "5,6"}},
               {.index_column = true});
  ExpectPoints("x+y", {{"2\n1 2\n3 4", "1,2; 3,4"}}, {.skip_lines = 1});
}

TEST(Points, AreNeverDroppedInSilence) {
  ExpectBadPoints("x+y", {{"1,2\n3\n", "p:2:1"},
                          {"1,2\n3,4,5", "p:2:5"},
                          {"1,2\n3,nan", "p:2:3"},
                          {"nan,1\n1,2", "p:1:1"},
                          {"1,two\n3,4", "p:1:3"},
                          {"l,2\n3,4", "p:1:1"},
                          {"1O,2\n3,4", "p:1:2"},
                          {"1,2\n,4", "p:2:1"},
                          {"x,y\n1,\n3,4", "p:2"},
                          {"x,y\nm,m\n3,4", "p:2:1"},
                          {"1,2\n#N/A,4", "p:2:1"},
                          {"x,y\n1,2,3", "p:2:5"},
                          {"x,y,x\n1,2,3", "twice"},
                          {"1,2\nTotal,2", "p:2:1"},
                          {"1,2024-01-05", "date"},
                          {"1,2-Jan", "p:1"},
                          {"1,50%", "p:1:3"},
                          {"1,1.5(2)", "uncertainty"},
                          {"[[1, 2], [3, 4]", "cut off"},
                          {"[[1 2]\n ...\n [3 4]]", "left out"},
                          {"1,1/0", "zero"},
                          {"1,(2.5)", "negative"},
                          {"1,1.#INF", "p:1:5"},
                          {"1,1e99999999999", "limit"},
                          {"PK\x03\x04", "workbook"},
                          {"1,2\n3,4\0"s, "p:2:4"}});
  ExpectBadPoints("x", {{std::string(200'000, '1'), "limit"}},
                  {.limits = {.line_bytes = 1000}});
}

TEST(Points, WarnOfIntegersSavedAsFloats) {
  const ReadOptions modular = {.ring = {.modulus = 101}};
  for (const char* text :
       {"1.2345678901234567e+19", "1.23457E+11", "12345678901234567168.0"}) {
    EXPECT_THAT(Describe("x", text, modular).notes, HasSubstr("float")) << text;
    EXPECT_EQ(Describe("x", text).notes, "");
  }
  EXPECT_EQ(Describe("x", "12345678901234567168\n5.0\n1e6", modular).notes, "");
}

TEST(Binding, GoesByHeaderThenVarsThenFileThenNaturalOrder) {
  const std::string declared = "Poly(x-2*y, y, x)";
  EXPECT_EQ(Describe(declared, "x,y\n1,2", {.variables = {"y", "x"}}).variables,
            "x,y");
  EXPECT_EQ(Describe(declared, "1,2", {.variables = {"x", "y"}}).variables,
            "x,y");
  EXPECT_EQ(Describe(declared, "1,2").variables, "y,x");
  EXPECT_EQ(Describe("x10+x2+x1+b+a", "1,2,3,4,5").variables, "a,b,x1,x2,x10");
  for (const char* points :
       {"y,x\n1,2", "# y x\n1 2", "# columns: y, x\n1 2", "y,z,x\n1,0,2"}) {
    EXPECT_EQ(Describe("x-2*y", points).polynomials, "-2*y+x") << points;
  }
  EXPECT_EQ(Describe("x[1]-x[2]", "x2,x_1\n1,2").polynomials, "-x2+x_1");
  EXPECT_EQ(Describe("x-X", "X,x\n1,2").polynomials, "-X+x");
  EXPECT_EQ(Describe("x-y", "a,b\n1,2", {.variables = {"y", "x"}}).polynomials,
            "-y+x");
  EXPECT_EQ(Describe("x", "1,2", {.variables = {"y", "x"}}).variables, "y,x");
  EXPECT_EQ(Describe("7", "1\n2").points, "; ");
  ExpectBadPoints("x-X", {{"x\n1", "'X'"}});
  ExpectBadPoints("x-y", {{"y,b\n1,2", "'x'"}, {"1,2,3", "--vars"}},
                  {.variables = {"x", "y"}});
  ExpectBadPoints("x-y", {{"1,2", "'y'"}}, {.variables = {"x", "z"}});
}

TEST(Binding, NamesTheAxesOfAnArray) {
  const std::string f = "[1,0] 1\n[0,1] 2";
  EXPECT_EQ(Describe(f, "y,x\n1,2").polynomials, "2*y+x");
  EXPECT_EQ(Describe(f, ",u,v\n0,1,2").points, "1,2");
  EXPECT_EQ(Describe(f, "1,2", {.variables = {"u", "v"}}).polynomials, "u+2*v");
  EXPECT_EQ(Describe(f, "v,u\n1,2", {.variables = {"u", "v"}}).polynomials,
            "2*v+u");
}

TEST(Binding, TellsConstantsFromVariables) {
  ExpectPolynomials(
      {{"x+i", "x+I"}, {"i^2", "i^2"}, {"j+1", "j+1"}, {"x+2j", "x+2*I"}}, {},
      "1");
  ExpectPolynomials({{"x+i", "i+x"}, {"a*e", "a*e"}, {"x+2j", "2*j+x"}}, {},
                    "1,2");
  ExpectPolynomials({{"E*pi+I", "E*pi+I"}}, {}, "E,pi,I\n1,2,3");
  ExpectPolynomials({{"d*e", "D*E"}}, {}, "D,E\n1,2");

  ExpectPoints("pi*j*e", {{"j,e\n1,2", "1,2"}});
  ExpectPolynomials({{"e^2", "e^2"}}, {}, "e\n1");
  ExpectBadPolynomials({{"x+i+e", "--vars"}, {"D+E", "'E'"}}, {}, "1,2");
  ExpectBadPolynomials({{"2^i*x", "exponent"}}, {}, "i,x\n1,2");
}

TEST(PointReader, AnswersOnAPipeWithoutWaiting) {
  for (const std::string format :
       {"1,2\n", "[1, 2]\n", "(1, 2)\r\n", "x,y\n1,2\n"}) {
    int ends[2];
    ASSERT_EQ(pipe(ends), 0);
    const auto send = [&](const std::string& text) {
      ASSERT_EQ(write(ends[1], text.data(), text.size()), text.size());
    };
    send(format);
    auto input = OpenInput(*TextSource("x+y"), DescriptorSource(ends[0], "p"));
    ASSERT_TRUE(input.ok()) << input.status();
    EXPECT_EQ(input->points.Next(100)->size(), 1);
    send("3,4\n5,");
    EXPECT_EQ(input->points.Next(100)->size(), 1);
    send("6");
    close(ends[1]);
    EXPECT_EQ(input->points.Next(100)->size(), 1);
    EXPECT_EQ(input->points.Next(100)->size(), 0);
    close(ends[0]);
  }
}

TEST(PointReader, GivesThePointsBeforeABadLine) {
  auto reader = OpenPoints(TextSource("y,x\n1,2\n\n3,4\n5,6\nI,oops\n7,8"),
                           {.variables = {"x", "y"}});
  const auto first = reader->Next(2);
  EXPECT_THAT(first->lines, ElementsAre(2, 4));
  EXPECT_EQ(std::get<0>(first->points)[1][0].ToDouble(), 4);
  EXPECT_THAT(reader->Next(2)->lines, ElementsAre(5));
  for (int call = 0; call < 2; ++call) {
    EXPECT_THAT(reader->Next(2),
                FailsWith(absl::StatusCode::kInvalidArgument, "'oops'"));
  }
  EXPECT_EQ(OpenPoints(TextSource("a,b\n100,200\n3,4"))
                ->Next(9, /*max_bytes=*/5)
                ->size(),
            1);
}

std::string Npy(const std::string& type, const std::string& shape,
                const std::string& data, bool fortran_order = false) {
  const std::string header =
      absl::StrCat("{'descr': '", type,
                   "', 'fortran_order': ", fortran_order ? "True" : "False",
                   ", 'shape': (", shape, "), }\n");
  return "\x93NUMPY\x01\x00"s + static_cast<char>(header.size()) + '\0' +
         header + data;
}

TEST(Npy, IsDecodedExactly) {
  ExpectPoints(
      "x", {{Npy("|b1", "2,", "\1\0"s), "1; 0"},
            {Npy("|i1", "1,", "\xFF"), "-1"},
            {Npy(">i2", "1,", "\xFF\xFE"), "-2"},
            {Npy("<u2", "1, 1", "\xFF\xFE"), "65279"},
            {Npy("<u8", "1,", std::string(8, '\xFF')), "18446744073709551615"},
            {Npy("<f2", "2,", "\0\xBE\1\0"s), "-3/2; 1/16777216"},
            {Npy(">f4", "1,", "\x3D\xCC\xCC\xCD"), "13421773/134217728"},
            {Npy(">c8", "1,", "\x3F\x80\0\0\xC0\0\0\0"s), "1-2*I"},
            {Npy("<f8", "0, 1", ""), ""}});
  ExpectBadPoints("x", {{Npy("<f2", "2,", "\0\0\0\x7E"s), "p:2:1"},
                        {Npy("|O", "1,", ""), "not numeric"},
                        {Npy("|u1", "3,", "12"), "cut off"},
                        {Npy("|u1", "1,", "12"), "more data"},
                        {Npy("|u1", "1, 1, 1", "1"), "(N, m)"},
                        {Npy("|u1", "99999999999, 99999999999", ""), "shape"}});
}

// "1,2; ?; 3,4", where a missing point is `?`; or the error.
std::string WithGaps(const std::string& polynomial, const std::string& points) {
  auto input = OpenInput(*TextSource(polynomial), Trickle(points, 2),
                         {.allow_missing = true});
  if (!input.ok()) return std::string(input.status().message());
  std::vector<std::string> rows;
  for (;;) {
    const auto batch = input->points.Next(2);
    if (!batch.ok()) return std::string(batch.status().message());
    if (batch->size() == 0) return absl::StrJoin(rows, "; ");
    const size_t first = rows.size();
    const auto& read = std::get<0>(batch->points);
    for (size_t i = 0; i < read.size(); ++i) {
      rows.push_back(
          absl::StrJoin(read[i], ",", [](std::string* out, const Real& x) {
            absl::StrAppend(out, x.ToDouble());
          }));
    }
    for (const size_t i : batch->missing) {
      EXPECT_THAT(rows[first + i], testing::AnyOf("0", "0,0"));
      rows[first + i] = "?";
    }
  }
}

TEST(Points, MayLackACoordinateIfThatIsAllowed) {
  for (const std::string row : {"nan,1", "I,-inf", "1,", ",1", ",", "NA,NA",
                                "#NV,1", "1,#DIV/0!", "(nan+nanj),1"}) {
    for (const std::string header : {"", "x,y\n"}) {
      EXPECT_EQ(WithGaps("x+y", absl::StrCat(header, row, "\n1,2\n3,4\n", row,
                                             "\n\n5,6\n")),
                "?; 1,2; 3,4; ?; 5,6")
          << header << row;
    }
  }
  EXPECT_EQ(WithGaps("x+y", "1\t\n\t2\n3\t4"), "?; ?; 3,4");
  EXPECT_EQ(WithGaps("x+y", "x\ty\n1\t2\n\t\n3\t4"), "1,2; ?; 3,4");
  EXPECT_EQ(WithGaps("x+y", "1,2\n\t\n3,4"), "1,2; 3,4");
  EXPECT_EQ(WithGaps("x", "∞\nNaN + NaN*im\n1"), "?; ?; 1");
  EXPECT_EQ(WithGaps("x", "\n1\n\n\n2\n3\n\"\"\n4\n\n"), "1; ?; ?; 2; 3; ?; 4");
  EXPECT_EQ(WithGaps("x", "x\n\n1\nnan"), "?; 1; ?");
  EXPECT_EQ(WithGaps("x", "[1, nan, None, 2]"), "1; ?; ?; 2");
  EXPECT_EQ(WithGaps("x", Npy("<f2", "3,", "\0\x7E\0\x3C\0\xFC"s)), "?; 1; ?");
  EXPECT_THAT(WithGaps("x+y", "1,2\nnan,1/2/24"), HasSubstr("date"));
  EXPECT_THAT(WithGaps("x+y", "1,2\n3"), HasSubstr("1 column"));
}

TEST(Points, MayBeCodedElements) {
  const Ring bytes = *ParseExtension("t^8+t^4+t^3+t+1", 2);
  const Ring odd = *ParseExtension("t^2+1", 11);
  const std::string words = "\x57\0\0\0\0\0\0\0\2\0\0\0\0\0\0\0"s;
  for (const Ring& ring : {bytes, odd}) {
    ExpectPoints("x", {{Npy("<u8", "2,", words), "87; 2"}}, {.ring = ring});
    EXPECT_EQ(Describe(Npy("<u8", "2,", words), "", {.ring = ring}).polynomials,
              "2*x+87");
    ExpectBadPoints("x", {{Npy(">u8", "2,", words), "codes no element"}},
                    {.ring = ring});
    ReadOptions coded = {.ring = ring};
    coded.ring.coded = true;
    ExpectPoints("x",
                 {{"87\n2\n8.7e1\n0x57", "87; 2; 87; 87"},
                  {Npy("|u1", "1,", "\x57"), "87"}},
                 coded);
    ExpectPolynomials(
        {{"87*x^300+2", "87*x^300+2"}, {"x,coeff\n300,87", "87*x^300"}}, coded);
    ExpectBadPoints(
        "x", {{"1\n256", "codes no element"}, {"0.5", "codes no element"}},
        coded);
  }
  ReadOptions coded = {.ring = bytes};
  coded.ring.coded = true;
  ExpectPoints("x", {{"GF([87, 2], order=2^8)", "87; 2"}}, coded);
  ExpectBadPoints("x", {{"GF([87, 2], order=2^8)", "--coded"}},
                  {.ring = bytes});
  for (const Description& reduced :
       {Describe("x", "1\n87", {.ring = bytes}),
        Describe("x", Npy("|u1", "1,", "\x57"), {.ring = bytes}),
        Describe("87*x", "1", {.ring = bytes}),
        Describe("x,coeff\n1,87", "1", {.ring = bytes})}) {
    EXPECT_THAT(reduced.notes, HasSubstr("--coded"));
  }
  EXPECT_EQ(Describe("x^87+1", "0\n1\n0x57\nt^2", {.ring = bytes}).notes, "");
}

TEST(Npy, KeepsDoublesUpToOneThatIsNotFinite) {
  const double numbers[] = {1, 2, 3, 4, 5, __builtin_inf()};
  const std::string data(reinterpret_cast<const char*>(numbers),
                         sizeof numbers);
  for (const bool fortran_order : {false, true}) {
    auto reader =
        OpenPoints(TextSource(Npy("<f8", "3, 2", data, fortran_order)));
    reader->KeepDoubles();
    const PointBatch batch = reader->Next(10).value();
    const std::vector<double> expected = fortran_order
                                             ? std::vector{1.0, 4.0, 2.0, 5.0}
                                             : std::vector{1.0, 2.0, 3.0, 4.0};
    EXPECT_EQ(batch.doubles.coordinates(), absl::MakeConstSpan(expected));
    EXPECT_EQ(batch.lines, (std::vector<uint64_t>{1, 2}));
    EXPECT_NE(reader->Next(10).status().message().find(":3:2: "),
              std::string::npos);
  }
}

TEST(Npy, ComesInEitherOrder) {
  const std::string by_rows = Npy("|u1", "2, 3", "\1\2\3\4\5\6");
  const std::string by_columns = Npy("|u1", "2, 3", "\1\4\2\5\3\6", true);
  ExpectPoints("x+y+z",
               {{by_rows, "1,2,3; 4,5,6"}, {by_columns, "1,2,3; 4,5,6"}});
  const std::string f = "6*x*y^2+5*x*y+4*x+3*y^2+2*y+1";
  ExpectPolynomials(
      {{by_rows, f}, {by_columns, f}, {Npy("|u1", "", "\7"), "7"}});

  // Past one block of the reader.
  constexpr size_t kRows = 70'000;
  std::string data;
  for (uint64_t i = 0; i < 2 * kRows; ++i) {
    for (int byte = 0; byte < 8; ++byte)
      data += static_cast<char>(i >> 8 * byte);
  }
  for (const bool fortran_order : {false, true}) {
    auto reader = OpenPoints(TextSource(
        Npy("<u8", absl::StrCat(kRows, ", 2"), data, fortran_order)));
    const auto points = std::get<0>(reader->Next(2 * kRows)->points);
    ASSERT_EQ(points.size(), kRows);
    EXPECT_EQ(points[kRows - 2][0].ToDouble(),
              fortran_order ? kRows - 2 : 2 * kRows - 4);
    EXPECT_EQ(points[kRows - 1][1].ToDouble(), 2 * kRows - 1);
  }
}

}  // namespace
}  // namespace mme::formats_testing
