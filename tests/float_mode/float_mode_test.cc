// Every package, called in every floating-point mode.

#include <atomic>
#include <bit>
#include <cfenv>
#include <complex>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "absl/cleanup/cleanup.h"
#include "base/testing/status.h"
#include "crt/basis.h"
#include "crt/primes.h"
#include "ffmme/compose/compose.h"
#include "ffmme/curves/query_table.h"
#include "ffmme/tree/interpolate.h"
#include "formats/npy_writer.h"
#include "formats/read.h"
#include "formats/write.h"
#include "gtest/gtest.h"
#include "interp/interpolate.h"
#include "mme.h"
#include "ratrecon/reconstruct.h"

namespace mme {
namespace {

#if defined(__x86_64__)
uint64_t ControlBits() { return __builtin_ia32_stmxcsr() & ~0x3FU; }
void FlushSubnormals() { __builtin_ia32_ldmxcsr(ControlBits() | 0x8040); }
#else
uint64_t ControlBits() { return __builtin_aarch64_get_fpcr(); }
void FlushSubnormals() { __builtin_aarch64_set_fpcr(ControlBits() | 1 << 24); }
#endif

std::pair<uint64_t, int> Mode() { return {ControlBits(), std::fegetround()}; }

// Runs `check` in each mode, which it must leave as it is. Floats cannot be
// compared or computed with in there, so it compares their bits.
template <typename Check>
void InEveryMode(Check check) {
  constexpr std::pair<const char*, void (*)()> kModes[] = {
      {"default", [] {}},
      {"flushing", FlushSubnormals},
      {"upward", [] { std::fesetround(FE_UPWARD); }},
      {"downward", [] { std::fesetround(FE_DOWNWARD); }},
      {"toward zero", [] { std::fesetround(FE_TOWARDZERO); }},
      {"trapping", [] { feenableexcept(FE_ALL_EXCEPT); }}};
  for (const auto& [name, set] : kModes) {
    SCOPED_TRACE(name);
    const absl::Cleanup reset = [] { std::fesetenv(FE_DFL_ENV); };
    std::feclearexcept(FE_ALL_EXCEPT);
    set();
    const auto mode = Mode();
    check();
    EXPECT_EQ(Mode(), mode);
  }
}

uint64_t Bits(double x) { return std::bit_cast<uint64_t>(x); }

const Dyadic kLeastDouble{1, -1074};

TEST(FloatModeTest, DoublesAreCorrectlyRoundedOnEveryThread) {
  const auto square = Unwrap(Polynomial<double>::FromTerms(1, {{1, {2}}}));
  std::vector<double> points(20'000, 1e-155);
  points[0] = 0.1;
  InEveryMode([&] {
    for (const SimdPath path : SupportedSimdPaths()) {
      const auto values = Unwrap(
          EvaluateDoubles(square, points, {.threads = 3, .max_simd = path}));
      ASSERT_EQ(Bits(values[0]), Bits(0.010000000000000002));
      for (size_t i = 1; i < values.size(); ++i) {
        ASSERT_EQ(Bits(values[i]), Bits(1e-310));
      }
    }
  });
}

TEST(FloatModeTest, PreparedDoublesRoundToNearest) {
  const auto x = Formula<Real>::Variable(0);
  InEveryMode([&] {
    for (const bool fast : {false, true}) {
      const auto f =
          Unwrap(PreparedDoubles<double>::Create({x * x}, {.fast = fast}));
      double values[2];
      Unwrap(f.Evaluate({0.1, 1e-155}, absl::MakeSpan(values)));
      EXPECT_EQ(Bits(values[0]), Bits(0.010000000000000002));
      EXPECT_EQ(Bits(values[1]), Bits(1e-310));
    }
  });
}

TEST(FloatModeTest, SeriesKeepSubnormalNumbers) {
  const auto terms = Unwrap(Polynomial<Real>::Dense({2}, {0, 5e-324}));
  InEveryMode([&] {
    const auto series =
        Unwrap(Series(terms, {PolynomialBasis::kHermite}, {{0, 0, 2}}));
    double value = 0;
    Unwrap(Unwrap(PreparedDoubles<double>::Create({series}))
               .Evaluate({4}, {&value, 1}));
    EXPECT_EQ(Bits(value), 6);
  });
}

TEST(FloatModeTest, SubnormalsAreNotZero) {
  using Z = std::complex<double>;
  const Rational least = ToRational(kLeastDouble);
  InEveryMode([&] {
    EXPECT_EQ(Unwrap(Real(-5e-324).ToRational()), -least);
    EXPECT_EQ(Unwrap(Real(0x3p-149F).ToRational()), ToRational({3, -149}));
    EXPECT_EQ(Bits(Real(5e-324).ToDouble()), 1);
    EXPECT_EQ(Bits(ToDouble(kLeastDouble)), 1);
    EXPECT_EQ(Bits(ToDouble({(Integer(1) << 54) - 1, 970})), 0x7FFULL << 52);
    EXPECT_EQ(Values(std::vector{5e-324}).real(0), least);
    const auto f = Unwrap(
        Polynomial<double>::FromTerms(1, {{5e-324, {1}}, {5e-324, {1}}}));
    EXPECT_EQ(f.WithoutZeros().terms(), 1);
    EXPECT_FALSE(f == f.Map([](double) { return 0.0; }));
    EXPECT_EQ(Bits(Unwrap(EvaluateDoubles(f, {3.0}))[0]), 6);
    EXPECT_FALSE(IsZero(Z(0.0, 5e-324)));
  });
}

TEST(FloatModeTest, FormatsReadAndWriteTheSame) {
  InEveryMode([&] {
    NpyWriter writer(NpyType::kFloat64, 1);
    std::string data;
    Unwrap(writer.Append(ToRational(kLeastDouble), data));
    Unwrap(writer.AppendFixed(kLeastDouble, 2000, data));
    Unwrap(writer.AppendScientific(Dyadic{1, -1022}, 15, data));
    EXPECT_THAT(
        writer.Append(GaussianRational{1, ToRational(kLeastDouble)}, data),
        FailsWith(absl::StatusCode::kInvalidArgument, "does not fit"));
    const PointBatch batch =
        Unwrap(Unwrap(OpenPoints(TextSource(writer.Header() + data))).Next(3));
    std::string text;
    for (const Real& x : std::get<0>(batch.points).coordinates()) {
      AppendScientific(Dyadic{Unwrap(x.Approximate(1074)), -1074}, 3, text);
      text += ' ';
    }
    AppendFixed(Dyadic{1, -70}, 72, text);
    EXPECT_EQ(text, "4.94e-324 4.94e-324 2.23e-308 0.0000000000000000000008");
    EXPECT_EQ(Unwrap(ParseInteger("3^40 - 1.5e1")), 12157665459056928786ULL);
    EXPECT_EQ(Unwrap(ParsePoint("sqrt(2), 1/3")).size(), 2);
  });
}

TEST(FloatModeTest, OraclesGiveTheSameBits) {
  const auto compute = [] {
    const Real third = Unwrap(Divide(1, 3));
    const Complex<Real> z{third,
                          Unwrap(Pow(third, 7)) + Real::FromDecimal(7, -30)};
    std::vector<Integer> all;
    for (const Real& x : {third * third, -Pi(), Unwrap(Log(Pi())),
                          Unwrap(Root(third, 5)), Unwrap(Pow(z, {9, 0})).imag,
                          Unwrap(Sqrt(z)).real, Unwrap(Sin(E()))}) {
      all.insert(all.end(), {Unwrap(x.Approximate(300)), Unwrap(x.Sign()),
                             Bits(x.ToDouble()), Bits(x.Log2Bound())});
    }
    all.emplace_back(Bits(Log2(Integer(12345))));
    return all;
  };
  const std::vector<Integer> expected = compute();
  InEveryMode([&] { EXPECT_EQ(compute(), expected); });
}

// The AVX2 kernels multiply integers in doubles.
TEST(FloatModeTest, ResiduesAreRight) {
  std::vector<Integer> numbers;
  std::vector<uint64_t> places;
  for (int k = 0; k < 64; ++k) {
    numbers.emplace_back(pow(Integer(3), 500 + k));
    places.push_back(1234567891011 * k);
  }
  InEveryMode([&] {
    const std::vector<uint64_t> primes = WordPrimesFor(1000);
    const CrtBasis basis = Unwrap(CrtBasis::Create(primes));
    std::vector<uint64_t> residues(primes.size() * 64);
    Unwrap(basis.ReduceBatch(numbers, absl::MakeSpan(residues), 64));
    for (size_t i = 0; i < residues.size(); ++i) {
      ASSERT_EQ(residues[i], numbers[i % 64] % primes[i / 64]);
    }
    std::vector<Integer> back(64);
    Unwrap(basis.ReconstructBatch(residues, 64, CrtRange::kSigned,
                                  absl::MakeSpan(back)));
    EXPECT_EQ(back, numbers);
    EXPECT_NE(Bits(CrtBasis::Bytes(3)), 0);

    const Modular ring{primes[0]};
    residues.resize(64);
    const auto f = Unwrap(InterpolateValues(ring, places, residues));
    const auto points = Unwrap(PointSet<uint64_t>::List(1, 64, places));
    EXPECT_EQ(Unwrap(Evaluate(ring, f, points, {.method = "bilinear"})),
              residues);
    const auto t = Unwrap(Polynomial<uint64_t>::FromTerms(1, {{1, {1}}}));
    const auto h = Unwrap(Polynomial<uint64_t>::FromTerms(1, {{1, {64}}}));
    EXPECT_TRUE(Unwrap(Compose(ring, f, {t}, h)) == f);
    EXPECT_EQ(Unwrap(Extension::OfDegree(primes[0], 3)).degree(), 3);
    const auto x = Unwrap(Polynomial<Integer>::Dense({2}, {0, 1}));
    const Extension field = Unwrap(Extension::Conway(2, 4));
    EXPECT_EQ(Unwrap(Unwrap(QueryTable::Create(field, x)).Query(9)).value, 9);
    EXPECT_EQ(Unwrap(ReconstructFromResidue(34, 101)), Rational(1, 3));
    EXPECT_FALSE(AllMethods().empty() || MethodNames(Reals{}).empty());
  });
}

class CallingSource final : public ByteSource {
 public:
  explicit CallingSource(absl::FunctionRef<void()> call)
      : ByteSource("calling"), call_(call) {}

  absl::StatusOr<size_t> Read(absl::Span<char> buffer) override {
    call_();
    return text_->Read(buffer);
  }

 private:
  absl::FunctionRef<void()> call_;
  std::unique_ptr<ByteSource> text_ = TextSource("(x + y + 1)^50");
};

TEST(FloatModeTest, CallbacksRunInTheCallersModeAndCannotChangeOurs) {
  InEveryMode([] {
    const auto callers = Mode();
    std::atomic<int> calls = 0;
    const auto call = [&] {
      EXPECT_EQ(Mode(), callers);
      FlushSubnormals();
      EXPECT_EQ(Bits(ToDouble(kLeastDouble)), 1);
      ++calls;
      return false;
    };
    const Options options{
        .threads = 3, .progress = [&](double) { call(); }, .cancelled = call};
    const auto was_called = [&] { return calls.exchange(0) > 0; };

    const auto f = Unwrap(Polynomial<double>::FromTerms(1, {{1, {2}}}));
    EXPECT_EQ(Bits(Unwrap(EvaluateDoubles(f, {1e-155}, options))[0]),
              Bits(1e-310));
    EXPECT_TRUE(was_called());
    const std::vector<double> many(20'000, 1e-155);
    EXPECT_EQ(Bits(Unwrap(EvaluateDoubles(f, many, options)).back()),
              Bits(1e-310));
    EXPECT_TRUE(was_called());
    const Real one = Real::FromOracle([&](int64_t k) {
      call();
      return Integer(Integer(1) << k);
    });
    EXPECT_EQ(Unwrap((one + one).Approximate(999)), Integer(1) << 1000);
    EXPECT_TRUE(was_called());
    const auto box = [&](absl::Span<const Integer> x) {
      call();
      return Rational(x[0]);
    };
    EXPECT_EQ(
        Unwrap(Interpolate(box, {.max_coefficient = 9}, {.cancelled = call}))
            .terms(),
        1);
    EXPECT_TRUE(was_called());
    CallingSource source(call);
    EXPECT_EQ(
        Unwrap(ReadPolynomials(source, {.cancelled = call})).variables.size(),
        2);
    EXPECT_TRUE(was_called());
    Unwrap(MapMonomials(f, 0, [&](Monomial, std::vector<Power>&) { call(); }));
    EXPECT_TRUE(was_called());
  });
}

}  // namespace
}  // namespace mme
