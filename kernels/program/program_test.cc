// The compiler, the loop and the planner for formulas, on a small domain whose
// methods are as plain as can be.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <random>
#include <string>
#include <utility>
#include <vector>

#include "base/testing/status.h"
#include "formula/evaluate.h"
#include "formula/internal/planner.h"
#include "formula/testing/recipe.h"
#include "kernels/program/poles.h"
#include "kernels/program/scalar.h"

namespace mme {
namespace {

using base_internal::Context;
using formula_internal::Circuit;
using formula_internal::Scheme;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

// Z/m for m < 2^32, with the scheme that its programs take.
struct Small final : formula_internal::Arithmetic<uint64_t> {
  using Coefficient = uint64_t;
  using Coordinate = uint64_t;
  using Value = uint64_t;

  explicit Small(uint64_t modulus, Scheme how = Scheme::kPowers)
      : m(modulus), scheme(how) {}

  Value FromInteger(const Integer& n) const override {
    return mpz_fdiv_ui(Gmp(n), m);
  }
  Value Add(const Value& a, const Value& b) const override {
    return (a + b) % m;
  }
  Value Multiply(const Value& a, const Value& b) const override {
    return a * b % m;
  }
  Value Negate(const Value& a) const override { return (m - a) % m; }
  absl::StatusOr<Value> Invert(const Value& a) const override {
    Integer r = a;
    if (mpz_invert(Gmp(r), Gmp(r), Gmp(Integer(m))) != 0) return FromInteger(r);
    return absl::InvalidArgumentError("no inverse");
  }
  formula_internal::RingSize ring_size() const override { return {64, 1}; }

  uint64_t m;
  Scheme scheme;
};

struct PlainSmall {
  using Value = uint64_t;

  Value FromInteger(int n) const { return (n + m) % m; }
  Value Add(Value a, Value b) const { return (a + b) % m; }
  Value Multiply(Value a, Value b) const { return a * b % m; }
  std::optional<Value> Invert(Value a) const {
    for (Value r = 1; r < m; ++r) {
      if (a * r % m == 1) return r;
    }
    return std::nullopt;
  }

  uint64_t m;
};

struct SmallOperations {
  using Value = uint64_t;

  void Load(Value& result, size_t variable) const { result = point[variable]; }
  void Output(size_t output, Value a) const { values[output] = a; }
  const Value& constant(size_t index) const { return constants[index]; }
  static void SetZero(Value& result) { result = 0; }
  void Multiply(Value& result, const Value& a, const Value& b) const {
    EXPECT_TRUE(&result != &a && &result != &b);
    result = ring.Multiply(a, b);
  }
  void Invert(Value& result, Value a) {
    const absl::StatusOr<Value> inverse = ring.Invert(a);
    if (!inverse.ok()) failures.push_back(at);
    result = inverse.value_or(1);
    ++at.division;
  }
  void Add(Value& sum, Value a, bool negated) const {
    sum = ring.Add(sum, negated ? ring.Negate(a) : a);
  }
  void AddProduct(Value& sum, Value a, Value b, bool negated) const {
    Add(sum, ring.Multiply(a, b), negated);
  }

  Small ring;
  std::vector<Value> constants = {};
  absl::Span<const Value> point = {};
  absl::Span<Value> values = {};
  kernels_internal::FailedDivision at = {};
  std::vector<kernels_internal::FailedDivision> failures = {};
};

class SmallProgram final : public formula_internal::FormulaEngine<Small> {
 public:
  SmallProgram(Small ring, Circuit<uint64_t> circuit)
      : ring_(std::move(ring)), circuit_(std::move(circuit)) {}

  absl::StatusOr<Cost> Estimate(const Points& points,
                                const Context& context) const override {
    auto [size, cost] = Unwrap(circuit_.compiler().EstimateProgram(
        ring_.scheme, points.size(), context));
    cost.seconds = 2e-9 * size.operations() * points.size();
    return cost;
  }

  absl::Status Evaluate(const Points& points, const Context& context,
                        Values values) const override {
    const auto program =
        Unwrap(circuit_.compiler().GetProgram(ring_.scheme, context));
    SmallOperations operations = {ring_};
    for (const auto& [number, negated] : program->constants) {
      const uint64_t* found = circuit_.Find(number);
      const uint64_t c = found != nullptr ? *found : number.right % ring_.m;
      operations.constants.push_back(negated ? ring_.Negate(c) : c);
    }
    kernels_internal::ScalarProgram run(*program, operations);
    for (size_t i = 0; i < points.size(); ++i) {
      operations.point = points[i];
      operations.values = values.values.subspan(i * circuit_.outputs());
      operations.at = {i, 0};
      run.Run();
    }
    MarkPoles(*program, absl::MakeSpan(operations.failures), values.missing);
    return absl::OkStatus();
  }

 private:
  Small ring_;
  Circuit<uint64_t> circuit_;
};

class TermByTerm final : public base_internal::Engine<Small> {
 public:
  TermByTerm(Small ring, const base_internal::System<uint64_t>& system)
      : ring_(std::move(ring)), f_(system[0]) {}

  absl::StatusOr<Cost> Estimate(const Points& points,
                                const Context& /*context*/) const override {
    return Cost{.seconds = 0.5e-9 * f_.terms() * points.size()};
  }

  absl::Status Evaluate(const Points& points, const Context& /*context*/,
                        Values values) const override {
    for (size_t i = 0; i < points.size(); ++i) {
      values[i] = 0;
      f_.support().ForEachTerm([&](size_t term, Monomial monomial) {
        uint64_t product = f_.coefficients()[term];
        for (const auto [v, exponent] : monomial) {
          product = product * *ring_.Raise(points[i][v], exponent) % ring_.m;
        }
        values[i] = ring_.Add(values[i], product);
      });
    }
    return absl::OkStatus();
  }

 private:
  Small ring_;
  Polynomial<uint64_t> f_;
};

}  // namespace

template <>
struct formula_internal::FormulaTraits<Small> {
  static std::unique_ptr<Small> MakeArithmetic(const Small& ring) {
    return std::make_unique<Small>(ring);
  }
  static std::unique_ptr<FormulaEngine<Small>> Bind(const Small& ring,
                                                    Circuit<uint64_t> circuit) {
    return std::make_unique<SmallProgram>(ring, std::move(circuit));
  }
};

template <>
struct base_internal::DomainTraits<Small> {
  static absl::Status Check(const Small& /*ring*/) { return absl::OkStatus(); }
  static std::vector<Method<Small>> Methods(const Small& /*ring*/) {
    return {{.name = "terms", .bind = kBind<TermByTerm>},
            formula_internal::ProgramMethod<Small>(0)};
  }
  static absl::StatusOr<std::vector<uint64_t>> Powers(const Small&, uint64_t,
                                                      uint64_t, size_t,
                                                      const Context&) {
    return absl::UnimplementedError("no powers");
  }
};

namespace {

using F = Formula<uint64_t>;

std::vector<uint64_t> Residues(size_t count, uint64_t m,
                               std::mt19937_64& random) {
  std::vector<uint64_t> residues(count);
  for (uint64_t& residue : residues) residue = random() % m;
  return residues;
}

PointSet<uint64_t> RandomPoints(size_t variables, size_t count, uint64_t m,
                                std::mt19937_64& random) {
  return Unwrap(PointSet<uint64_t>::List(
      variables, count, Residues(variables * count, m, random)));
}

std::vector<std::optional<uint64_t>> ValuesWhereDefined(
    const Small& ring, const std::vector<F>& system,
    const PointSet<uint64_t>& points, const char* method) {
  const auto partial = Unwrap(Unwrap(Prepare(ring, system, {.method = method}))
                                  .EvaluateWhereDefined(points));
  std::vector<std::optional<uint64_t>> values(partial.values.begin(),
                                              partial.values.end());
  for (const size_t i : partial.missing) values[i].reset();
  return values;
}

std::string Choice(const std::vector<F>& system, size_t points) {
  std::mt19937_64 random(1);
  const auto prepared = Unwrap(Prepare(Small(101), system));
  const Plan plan = Unwrap(prepared.MakePlan(
      RandomPoints(prepared.variables(), points, 101, random)));
  const Candidate& choice = plan.candidates[Unwrap(plan.choice)];
  return choice.method + ": " + choice.cost->detail;
}

TEST(ProgramTest, RandomFormulasAndTheirGradientsMatchAPlainEvaluator) {
  std::mt19937_64 random(14);
  size_t poles = 0;
  for (int trial = 0; trial < 300; ++trial) {
    const uint64_t m = trial % 3 == 0 ? 12 : 101;
    const auto recipe = formula_testing::RandomRecipe(
        {.steps = trial % 4 == 0 ? size_t{150} : 20,
         .divides = trial % 5 > 0,
         .degree = 12},
        random);
    SCOPED_TRACE(Describe(recipe));
    const std::vector<uint64_t> constants = Residues(5, m, random);
    const auto points =
        RandomPoints(recipe.variables, trial % 30 == 0 ? 150 : 4, m, random);
    const bool gradient = trial % 2 == 0;
    const size_t columns = gradient ? recipe.variables + 1 : 1;
    std::vector<std::optional<uint64_t>> expected(
        points.size() * recipe.outputs.size() * columns);
    for (size_t i = 0; i < points.size() * columns; ++i) {
      const size_t column = i % columns;
      const auto values = formula_testing::PlainValues(
          PlainSmall{m}, recipe, constants, points[i / columns],
          column == 0 ? std::nullopt : std::optional(column - 1));
      for (size_t j = 0; j < values.size(); ++j) {
        expected[(i - column) * values.size() + j * columns + column] =
            values[j];
        poles += !values[j];
      }
    }
    std::vector<F> system = ToFormulas(recipe, constants);
    if (gradient) system = Unwrap(WithGradient(system));
    for (const char* method : {"auto", "program", "terms"}) {
      if (method[0] == 't' && !expected[0]) continue;  // It may be 1/0.
      ASSERT_EQ(ValuesWhereDefined(Small(m), system, points, method), expected)
          << method;
    }
  }
  EXPECT_GT(poles, 300);
}

TEST(ProgramTest, CompiledTermsAndTheirDerivativesMatchTheTerms) {
  std::mt19937_64 random(15);
  for (int trial = 0; trial < 100; ++trial) {
    const size_t variables = 1 + random() % 5;
    std::vector<F> system;
    for (size_t left = 1 + random() % 3; left > 0; --left) {
      std::vector<Term<uint64_t>> terms(random() % 70);
      for (auto& term : terms) {
        term = {random() % 2, Residues(variables, 1 + trial % 9, random)};
      }
      system.emplace_back(
          Unwrap(Polynomial<uint64_t>::FromTerms(variables, terms)));
    }
    for (int order = trial % 3; order > 0; --order) {
      system = Unwrap(WithGradient(system));
    }
    const auto points = RandomPoints(variables, 2, 101, random);
    const auto expected =
        ValuesWhereDefined(Small(101), system, points, "terms");
    for (const Scheme scheme : {Scheme::kNested, Scheme::kPowers}) {
      ASSERT_EQ(
          ValuesWhereDefined(Small(101, scheme), system, points, "program"),
          expected);
    }
  }
}

TEST(ProgramTest, NoSimplificationRemovesAPole) {
  const F x = F::Variable(0);
  const auto points = Unwrap(PointSet<uint64_t>::List(1, 2, {2, 1}));
  const F r = 1 / (x - 1);
  EXPECT_THAT(ValuesWhereDefined(Small(101),
                                 {(x * x - 1) * r, r - r, 0 * r, Pow(r, 0), x},
                                 points, "auto"),
              ElementsAre(3, 0, 0, 1, 2, std::nullopt, std::nullopt,
                          std::nullopt, std::nullopt, 1));
  const auto failure = Evaluate(Small(101), std::vector{x, r}, points);
  EXPECT_THAT(failure, FailsWith(absl::StatusCode::kInvalidArgument,
                                 "point 2: formula 2 has a pole"));
  EXPECT_EQ(GetPointFault(failure.status())->point, 1);
}

TEST(ProgramTest, ALongChainTakesNoRecursionAndFewSlots) {
  const F x = F::Variable(0);
  F f = x;
  uint64_t expected = 3;
  for (int i = 0; i < 100000; ++i) {
    f = f * f + x;
    expected = (expected * expected + 3) % 1000003;
  }
  const auto point = Unwrap(PointSet<uint64_t>::List(1, 1, {3}));
  EXPECT_THAT(Unwrap(Evaluate(Small(1000003), f, point)),
              ElementsAre(expected));
  const auto circuit =
      Unwrap(formula_internal::Access::CircuitOf<uint64_t>({f}));
  EXPECT_EQ(Unwrap(circuit.compiler().GetProgram(
                       Scheme::kPowers, Context::WithoutKernels(1, nullptr)))
                ->slots,
            3);
}

TEST(FormulaPlannerTest, ExpandsWhatPaysAndNothingElse) {
  std::mt19937_64 random(16);
  const F x = F::Variable(0);
  const F y = F::Variable(1);
  const F dense(Unwrap(
      Polynomial<uint64_t>::Dense({40, 40}, Residues(1600, 101, random))));
  const F power = Pow(x + y + 1, 1000000);
  EXPECT_THAT(Choice({power}, 1000), HasSubstr("program: 2"));
  EXPECT_THAT(Choice({(x + 1) * (x - 1) * (x * x + 1)}, 1000),
              HasSubstr("terms"));
  EXPECT_THAT(Choice({dense / power}, 1000),
              HasSubstr("terms: then 30 operations"));
  EXPECT_THAT(Evaluate(Small(101), power, RandomPoints(2, 1, 101, random),
                       {.method = "terms"}),
              FailsWith(absl::StatusCode::kResourceExhausted,
                        "the expansion is too large"));
}

TEST(FormulaPlannerTest, PreparedPointsTakeFormulas) {
  const auto points =
      Unwrap(Prepare(Small(7), Unwrap(PointSet<uint64_t>::List(1, 2, {2, 3}))));
  EXPECT_THAT(Unwrap(points.Evaluate(-1 / F::Variable(0))), ElementsAre(3, 2));
  EXPECT_THAT(points.Evaluate(F::Variable(1) + 1),
              FailsWith(absl::StatusCode::kInvalidArgument,
                        "the formula has 2 variables"));
}

}  // namespace
}  // namespace mme
