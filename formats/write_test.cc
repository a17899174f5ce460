#include "formats/write.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cstddef>
#include <cstdint>
#include <random>
#include <string>
#include <variant>
#include <vector>

#include "base/number.h"
#include "base/polynomial.h"
#include "base/testing/status.h"
#include "formats/npy_writer.h"
#include "formats/read.h"
#include "formats/testing/describe.h"

namespace mme::formats_testing {
namespace {

template <typename Append>
std::string Text(Append append) {
  std::string out = "1,";  // What is there already must not matter.
  append(out);
  return out.substr(2);
}

template <typename T>
std::string Fixed(const T& value, int64_t bits) {
  return Text([&](std::string& out) { AppendFixed(value, bits, out); });
}

template <typename T>
std::string Scientific(const T& value, int64_t digits) {
  return Text([&](std::string& out) { AppendScientific(value, digits, out); });
}

Integer RandomInteger(std::mt19937_64& random, size_t bits) {
  Integer n = 0;
  for (size_t i = 0; i < bits; i += 64) n = n << 64 | random();
  n >>= (64 - bits % 64) % 64;
  return random() % 2 == 0 ? n : Integer(-n);
}

TEST(Write, GivesWordsAtEveryLength) {
  std::mt19937_64 random(1);
  std::vector<uint64_t> words = {UINT64_MAX};
  for (uint64_t power = 1, i = 0; i < 20; ++i, power *= 10)
    words.insert(words.end(), {power - 1, power});
  for (int i = 0; i < 20'000; ++i)
    words.push_back(i < 10'000 ? i * 10'001 : random() >> i % 64);
  for (const uint64_t word : words) {
    ASSERT_EQ(Text([&](std::string& out) { AppendWord(word, out); }),
              std::to_string(word));
  }
}

TEST(Write, GivesTheDigitsThatGmpDoesAtEveryLength) {
  std::mt19937_64 random(1);
  Integer drawn = 1;
  for (int limbs = 1; limbs < 180; ++limbs) {
    drawn = drawn << 64 | random();
    const Integer two = Integer(1) << 64 * limbs;
    const Integer ten = pow(Integer(10), 19 * limbs);
    for (const Integer& n : std::vector<Integer>{drawn, -drawn, two, two - 1,
                                                 ten, ten - 1, -ten - 1}) {
      std::string text = "x";
      AppendInteger(n, text);
      ASSERT_EQ(text, "x" + n.str());
    }
  }
}

TEST(Write, SpellsEachKindOfValue) {
  const auto exact = [](const GaussianRational& z) {
    return Text([&](std::string& out) { AppendRational(z, out); });
  };
  EXPECT_EQ(exact({Rational(1, 2), -3}), "1/2-3*I");
  EXPECT_EQ(exact({0, -1}), "-I");
  EXPECT_EQ(exact({-10, 1}), "-10+I");
  EXPECT_EQ(exact({0, 0}), "0");
  EXPECT_EQ(Fixed(Dyadic{-1, -3}, 53), "-0.125");
  EXPECT_EQ(Fixed(Dyadic{-1, -100}, 10), "0");
  EXPECT_EQ(Fixed(Dyadic{-1, -1000}, 100), "0");
  EXPECT_EQ(Fixed(Dyadic{1023, -10}, 3), "1");
  EXPECT_EQ(Fixed(Dyadic{25, 2}, 8), "100");
  EXPECT_EQ(Fixed(Complex<Dyadic>{{1, -1}, {1, -2}}, 8), "0.5+0.25*I");
  EXPECT_EQ(Scientific(Dyadic{0, 7}, 5), "0");
  EXPECT_EQ(Scientific(Dyadic{1000, 0}, 3), "1.00e+03");
  EXPECT_EQ(Scientific(Dyadic{-9996, 0}, 3), "-1.00e+04");
  EXPECT_EQ(Scientific(Dyadic{1, -1074}, 1), "5e-324");
  EXPECT_EQ(Scientific(Dyadic{1, 1'000'000'000'000}, 5),
            "9.5762e+301029995663");
  EXPECT_EQ(Scientific(Dyadic{1, -1'000'000'000'000}, 5),
            "1.0443e-301029995664");
  EXPECT_EQ(Scientific(Complex<Dyadic>{{3, -1}, {-1, -2}}, 2),
            "1.5e+00-2.5e-01*I");
  const auto element = [](int code, const Ring& ring) {
    return Text([&](std::string& out) { AppendElement(code, ring, out); });
  };
  EXPECT_EQ(element(0x36, *ParseExtension("t^8+t^4+t^3+t+1", 2)),
            "t^5+t^4+t^2+t");
  EXPECT_EQ(element(2 * 25 + 5 + 1, *ParseExtension("a^3+a+1", 5)),
            "2*a^2+a+1");
}

TEST(Write, KeepsItsErrorBounds) {
  std::mt19937_64 random(2);
  for (int i = 0; i < 3000; ++i) {
    const Dyadic value = {RandomInteger(random, random() % 150),
                          static_cast<int64_t>(random() % 250) - 200};
    const Rational truth = ToRational(value);
    const auto error = [&](const std::string& text) -> Rational {
      return abs(Exact(*ParseConstant(text)).real - truth);
    };
    const int64_t bits = random() % 100;
    ASSERT_LE(error(Fixed(value, bits)), ToRational({1, -bits - 1})) << truth;
    const int digits = 1 + random() % 30;
    const std::string text = Scientific(value, digits);
    ASSERT_LE(error(text) * 2 * Rational(pow(Integer(10), digits - 1)),
              abs(truth))
        << text;
    if (truth == 0) continue;
    ASSERT_EQ(text.find('e'), (truth < 0) + digits + (digits > 1)) << text;
    ASSERT_NE(text[truth < 0], '0') << text;
  }
}

// Prints a random polynomial with `print`, and reads it back in `ring`.
template <typename T, typename Draw, typename Print>
void ExpectRoundTrip(std::mt19937_64& random, const Ring& ring, Draw draw,
                     Print print) {
  std::vector<std::string> names = {"x", "e", "x10", "y[1,2]", "α", "E"};
  names.resize(random() % 7);
  PolynomialBuilder<T> builder(names.size());
  for (size_t terms = random() % 12; terms > 0; --terms) {
    std::vector<uint64_t> exponents(names.size());
    for (uint64_t& exponent : exponents)
      exponent = random() % 8 == 0 ? random() >> 8 : random() % 3;
    builder.AddExponents(draw(), exponents);
  }
  const Polynomial<T> f =
      *std::move(builder).Build([](const T& a, const T&) { return a; });
  const std::string text =
      Text([&](std::string& out) { print(f, names, out); });
  const auto system =
      ReadPolynomials(*TextSource(text), {.ring = ring, .variables = names});
  ASSERT_TRUE(system.ok()) << text << system.status();
  const auto read = std::visit(
      [](const auto& all) {
        return all[0].Map([](const auto& c) { return Exact(c); });
      },
      system->polynomials);
  ASSERT_TRUE(read == f.Map([](const T& c) { return GaussianRational{c}; }))
      << text;
}

TEST(Write, PrintsPolynomialsThatAreReadBack) {
  std::mt19937_64 random(3);
  const auto integer = [&] {
    return RandomInteger(random, random() % 3 == 0 ? 130 : random() % 3);
  };
  const auto rational = [&] {
    return Rational(integer(), Integer(abs(integer()) + 1));
  };
  const auto print = [](const auto& f, const auto& names, std::string& out) {
    AppendPolynomial(f, names, out);
  };
  const Ring rings[] = {{.modulus = 2},
                        {.modulus = Integer(1) << 64},
                        *ParseExtension("t^70+t+1", 2),
                        *ParseExtension("t^3+t+1", 5)};
  for (int i = 0; i < 200; ++i) {
    ExpectRoundTrip<Rational>(random, {}, rational, print);
    ExpectRoundTrip<GaussianRational>(
        random, {}, [&] { return GaussianRational{rational(), rational()}; },
        print);
    const Ring& ring = rings[i % 4];
    const Integer order = pow(
        ring.modulus, ring.extension.empty() ? 1 : ring.extension.size() - 1);
    ExpectRoundTrip<Integer>(
        random, ring, [&] { return Integer(abs(integer()) % order); },
        [&](const auto& f, const auto& names, std::string& out) {
          AppendPolynomial(f, names, out, ring);
        });
  }
}

TEST(NpyWriter, WritesWhatFitsAndRefusesTheRest) {
  const auto does_not_fit = FailsWith(absl::StatusCode::kInvalidArgument,
                                      "does not fit a .npy array");
  std::string data;
  NpyWriter integers(NpyType::kInt64, 2);
  const size_t header_bytes = integers.Header().size();
  Unwrap(integers.Append(Integer(INT64_MIN), data));
  Unwrap(integers.Append(uint64_t{7}, data));
  EXPECT_THAT(integers.Append(uint64_t{1} << 63, data), does_not_fit);
  EXPECT_THAT(integers.Append(Rational(1, 2), data), does_not_fit);
  EXPECT_THAT(integers.Append(GaussianRational{1, 1}, data), does_not_fit);
  EXPECT_EQ(Describe("x+y", integers.Header() + data).points,
            "-9223372036854775808,7");
  EXPECT_EQ(NpyHeader(NpyType::kComplex128, UINT64_MAX, SIZE_MAX).size(),
            header_bytes);

  data.clear();
  NpyWriter floats(NpyType::kComplex128, 1);
  const Dyadic long_one = {(Integer(1) << 60) + 1, -60};
  Unwrap(floats.Append(GaussianRational{Rational(1, 4), -1}, data));
  Unwrap(floats.AppendFixed(long_one, 59, data));
  Unwrap(floats.AppendScientific(long_one, 16, data));
  EXPECT_THAT(floats.AppendFixed(long_one, 60, data), does_not_fit);
  EXPECT_THAT(floats.AppendScientific(long_one, 17, data), does_not_fit);
  EXPECT_THAT(floats.AppendScientific(Dyadic{1, -1060}, 5, data), does_not_fit);
  EXPECT_THAT(floats.Append(Rational(1, 10), data), does_not_fit);
  EXPECT_THAT(floats.Append(long_one.mantissa, data), does_not_fit);
  EXPECT_EQ(Describe("x", floats.Header() + data).points, "1/4-I; 1; 1");
}

}  // namespace
}  // namespace mme::formats_testing
