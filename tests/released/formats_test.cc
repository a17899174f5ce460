// @mme//formats as released in 1.0.0.

#include <fcntl.h>
#include <unistd.h>

#include <cstddef>
#include <cstdint>
#include <fstream>
#include <memory>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "formats/npy_writer.h"
#include "formats/read.h"
#include "formats/read_options.h"
#include "formats/ring.h"
#include "formats/source.h"
#include "formats/write.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"

namespace {

using ::testing::ElementsAre;

// The coordinates of a real batch.
std::vector<double> Coordinates(const mme::PointBatch& batch) {
  std::vector<double> all;
  for (const mme::Real& x : std::get<0>(batch.points).coordinates()) {
    all.push_back(x.ToRational().value().convert_to<double>());
  }
  return all;
}

std::vector<double> ReadAll(std::unique_ptr<mme::ByteSource> source) {
  return Coordinates(
      mme::OpenPoints(std::move(source)).value().Next(9).value());
}

// It overrides what it must, and no more.
class Seven : public mme::ByteSource {
 public:
  Seven() : ByteSource("seven") {}
  absl::StatusOr<size_t> Read(absl::Span<char> buffer) override {
    buffer[0] = '7';
    return std::exchange(left_, 0);
  }

 private:
  size_t left_ = 1;
};

class OverridingSeven final : public Seven {
 public:
  bool WouldWait() override { return false; }
  bool Seek(uint64_t /*offset*/) override { return false; }
};

TEST(ReleasedFormats, Sources) {
  const std::string path = ::testing::TempDir() + "/released.csv";
  std::ofstream(path) << "7\n";
  EXPECT_THAT(ReadAll(mme::OpenFile(path).value()), ElementsAre(7));
  const int descriptor = open(path.c_str(), O_RDONLY);
  EXPECT_THAT(ReadAll(mme::DescriptorSource(descriptor, "a")), ElementsAre(7));
  EXPECT_EQ(close(descriptor), 0);
  EXPECT_THAT(ReadAll(std::make_unique<Seven>()), ElementsAre(7));
  EXPECT_THAT(ReadAll(std::make_unique<OverridingSeven>()), ElementsAre(7));

  for (const auto& source :
       {mme::TextSource("7\n", path), mme::OpenFile(path).value()}) {
    char bytes[4];
    EXPECT_EQ(source->name(), path);
    EXPECT_TRUE(source->Seek(1) && !source->WouldWait());
    EXPECT_EQ(source->Read(absl::MakeSpan(bytes)).value(), 1);
  }
}

TEST(ReleasedFormats, Reading) {
  mme::Input input = mme::OpenInput(*mme::TextSource("x^2 + y"),
                                    mme::TextSource("y,x\n1,2\n3,4\n", "p"))
                         .value();
  const mme::PolynomialSystem& f = input.system;
  EXPECT_THAT(f.variables, ElementsAre("y", "x"));
  EXPECT_EQ(std::get<0>(f.polynomials)[0].terms(), 2);
  EXPECT_TRUE(f.ring.modulus == 0 && !f.order_declared && f.notes.empty());
  const mme::PolynomialSystem by_place{f.variables, f.polynomials, f.ring, true,
                                       f.notes};
  const mme::PolynomialSystem by_name{.variables = f.variables,
                                      .polynomials = f.polynomials,
                                      .ring = f.ring,
                                      .order_declared = true,
                                      .notes = f.notes};
  mme::Input second{by_place, std::move(input.points)};
  mme::Input third{.system = by_name, .points = std::move(second.points)};
  input.points = std::move(third.points);

  mme::PointReader& reader = input.points;
  EXPECT_EQ(reader.name(), "p");
  const mme::PointBatch batch = reader.Next(1).value();
  EXPECT_THAT(batch.lines, ElementsAre(2));
  EXPECT_THAT(Coordinates({batch.points, batch.lines, batch.notes}),
              ElementsAre(1, 2));
  EXPECT_THAT(Coordinates({.points = batch.points, .lines = {}, .notes = {}}),
              ElementsAre(1, 2));
  EXPECT_EQ(reader.Next(5, 1000).value().size(), 1);
  EXPECT_EQ(reader.Next(5).value().size(), 0);
  EXPECT_EQ(mme::ReadPolynomials(*mme::TextSource("I*x"))->polynomials.index(),
            1);
}

TEST(ReleasedFormats, ReadOptions) {
  using Format = mme::PolynomialFormat;
  const auto never = [] { return false; };
  const mme::ReadOptions by_place{mme::Ring{101, {}, "t"},
                                  {"b", "a"},
                                  Format::kDense,
                                  {2, 2},
                                  mme::DecimalMark::kComma,
                                  true,
                                  1,
                                  mme::ReadLimits{99, 1e3, 1e4, 1e5, 9, 999},
                                  1,
                                  never};
  const mme::ReadOptions by_name{
      .ring = {.modulus = 101, .extension = {}, .generator = "t"},
      .variables = {"b", "a"},
      .format = Format::kDense,
      .shape = {2, 2},
      .decimal = mme::DecimalMark::kComma,
      .index_column = true,
      .skip_lines = 1,
      .limits = {.number_bits = 99,
                 .expansion_terms = 1e3,
                 .expansion_bits = 1e4,
                 .expansion_work = 1e5,
                 .nesting = 9,
                 .line_bytes = 999},
      .threads = 1,
      .cancelled = never};
  for (const mme::ReadOptions& options : {by_place, by_name}) {
    const char* points = "1\n0;0,5;3\n";
    auto input = mme::OpenInput(*mme::TextSource("1 2 3 4"),
                                mme::TextSource(points), options);
    EXPECT_THAT(Coordinates(input.value().points.Next(1).value()),
                ElementsAre(51, 3));
    EXPECT_EQ(
        mme::OpenPoints(mme::TextSource(points), options)->Next(1)->size(), 1);
    EXPECT_THAT(mme::ReadPolynomials(*mme::TextSource("1 2 3 4"), options, 2)
                    ->variables,
                ElementsAre("b", "a"));
  }
  EXPECT_EQ(mme::ReadOptions().decimal, mme::DecimalMark::kAuto);
  EXPECT_NE(mme::ReadOptions().decimal, mme::DecimalMark::kPoint);
  for (const auto& [name, format] : {std::pair{"auto", Format::kAuto},
                                     {"expression", Format::kExpression},
                                     {"lines", Format::kLines},
                                     {"singular", Format::kSingular},
                                     {"table", Format::kTable},
                                     {"dense", Format::kDense},
                                     {"npy", Format::kNpy},
                                     {"modular", Format::kModular},
                                     {"entries", Format::kEntries},
                                     {"flint", Format::kFlint},
                                     {"msolve", Format::kMsolve},
                                     {"mpsolve", Format::kMpsolve},
                                     {"phcpack", Format::kPhcpack}}) {
    EXPECT_EQ(mme::ParsePolynomialFormat(name).value(), format);
  }
}

TEST(ReleasedFormats, Constants) {
  const mme::Ring four = mme::ParseExtension("a^2+a+1", 2).value();
  EXPECT_THAT(four.extension, ElementsAre(1, 1, 1));
  EXPECT_EQ(four.generator, "a");
  EXPECT_EQ(mme::ParseInteger("2^7-1").value(), 127);
  EXPECT_EQ(mme::ParseConstant("sqrt(-4)")->imag.ToInteger().value(), 2);
  EXPECT_EQ(mme::ParseConstant("a^2", four)->real.ToInteger().value(), 3);
  EXPECT_EQ(mme::ParsePoint("1/2,3").value().size(), 2);
  EXPECT_EQ(mme::ParsePoint("1,a", four)->at(1).real.ToInteger().value(), 2);
  EXPECT_EQ(mme::CountCoordinates("1,root(8,3)").value(), 2);
}

TEST(ReleasedFormats, Text) {
  std::string out;
  const auto take = [&] { return std::exchange(out, ""); };
  const mme::Dyadic eighth{-1, -3};
  const mme::Complex<mme::Dyadic> z{{3, -1}, eighth};
  const mme::GaussianRational q{mme::Rational(1, 2), -3};
  const mme::Ring four{2, {1, 1, 1}};
  mme::AppendWord(5, out);
  mme::AppendInteger(-7, out);
  mme::AppendRational(mme::Rational(-22, 7), out);
  EXPECT_EQ(take(), "5-7-22/7");
  mme::AppendRational(q, out);
  EXPECT_EQ(take(), "1/2-3*I");
  mme::AppendFixed(z, 20, out);
  mme::AppendFixed(eighth, 20, out);
  EXPECT_EQ(take(), "1.5-0.125*I-0.125");
  mme::AppendScientific(z, 3, out);
  mme::AppendScientific(eighth, 4, out);
  EXPECT_EQ(take(), "1.50e+00-1.25e-01*I-1.250e-01");
  mme::AppendElement(3, four, out);
  EXPECT_EQ(take(), "t+1");

  const auto f = mme::Polynomial<mme::Integer>::Dense({3}, {1, 0, 3}).value();
  const auto halve = [](const mme::Integer& c) { return mme::Rational(c, 2); };
  mme::AppendPolynomial(f, {"x"}, out);
  EXPECT_EQ(take(), "3*x^2+1");
  mme::AppendPolynomial(f, {"x"}, out, four);
  EXPECT_EQ(take(), "(t+1)*x^2+1");
  mme::AppendPolynomial(f.Map(halve), {"x"}, out);
  EXPECT_EQ(take(), "3/2*x^2+1/2");
  mme::AppendPolynomial(
      mme::Polynomial<mme::GaussianRational>::FromTerms(1, {{q, {1}}}).value(),
      {"x"}, out);
  EXPECT_EQ(take(), "(1/2-3*I)*x");
}

TEST(ReleasedFormats, Arrays) {
  using Type = mme::NpyType;
  for (const Type type :
       {Type::kUint64, Type::kInt64, Type::kFloat64, Type::kComplex128}) {
    mme::NpyWriter writer(type, 2);
    std::string data;
    absl::Status status = writer.Append(uint64_t{1}, data);
    status.Update(writer.Append(mme::Integer(2), data));
    status.Update(writer.Append(mme::Rational(3), data));
    status.Update(writer.Append(mme::GaussianRational{4, 0}, data));
    EXPECT_EQ(status, absl::OkStatus());
    EXPECT_EQ(writer.Header(), mme::NpyHeader(type, 2, 2));
    EXPECT_THAT(ReadAll(mme::TextSource(writer.Header() + data)),
                ElementsAre(1, 2, 3, 4));
  }
  mme::NpyWriter writer(Type::kFloat64, 1);
  const mme::Dyadic half{1, -1};
  const mme::Complex<mme::Dyadic> z{half, {}};
  std::string data;
  absl::Status status = writer.AppendFixed(half, 9, data);
  status.Update(writer.AppendFixed(z, 9, data));
  status.Update(writer.AppendScientific(half, 9, data));
  status.Update(writer.AppendScientific(z, 9, data));
  EXPECT_EQ(status, absl::OkStatus());
  EXPECT_THAT(ReadAll(mme::TextSource(writer.Header() + data)),
              ElementsAre(0.5, 0.5, 0.5, 0.5));
}

}  // namespace
