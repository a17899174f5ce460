#include "tests/soak/problem.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <random>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "formula/testing/recipe.h"
#include "mme.h"

namespace mme::soak {
namespace {

Integer TwoTo(size_t exponent) { return Integer(1) << exponent; }

Integer DrawWordModulus(Dice& dice) {
  if (dice.OneIn(3)) return dice.OneOf<int>({2, 3, 4, 5, 7, 9, 13, 15, 101});
  if (dice.OneIn(4)) return 2 + dice.Bits(dice.From(1, 63));
  // On both sides of each width at which a kernel changes.
  return dice.OneOf<Integer>({65537, 998244353, TwoTo(26) - 5, TwoTo(31) - 1,
                              TwoTo(32) - 5, TwoTo(32) + 15, TwoTo(50) - 27,
                              TwoTo(50) + 55, TwoTo(52) - 47, TwoTo(61) - 1,
                              TwoTo(63), TwoTo(64) - TwoTo(32) + 1,
                              TwoTo(64) - 59, TwoTo(64) - 1});
}

Integer DrawBigModulus(Dice& dice) {
  if (dice.OneIn(2)) return TwoTo(64) + dice.Bits(dice.From(1, 600));
  return dice.OneOf<Integer>({TwoTo(64), TwoTo(64) + 13, TwoTo(104) - 17,
                              TwoTo(127) - 1, TwoTo(255) - 19, TwoTo(521) - 1});
}

Extension DrawExtension(Dice& dice) {
  if (dice.OneIn(8)) {  // A ring that need not be a field.
    const Integer r =
        dice.OneIn(4) ? DrawBigModulus(dice) : DrawWordModulus(dice);
    std::vector<Integer> v(dice.From(2, 4), 1);
    for (size_t i = 0; i + 1 < v.size(); ++i) v[i] = dice.Bits(64) % r;
    return *Extension::Ring(r, v);
  }
  // Finding a field takes longer than a small problem does.
  static const auto* const fields = [] {
    auto* all = new std::vector<Extension>;
    for (const auto& [p, degree] :
         std::vector<std::pair<Integer, size_t>>{{2, 1},
                                                 {2, 2},
                                                 {2, 3},
                                                 {2, 4},
                                                 {2, 8},
                                                 {2, 13},
                                                 {2, 32},
                                                 {2, 64},
                                                 {2, 65},
                                                 {2, 128},
                                                 {3, 2},
                                                 {3, 3},
                                                 {3, 9},
                                                 {5, 2},
                                                 {7, 1},
                                                 {7, 2},
                                                 {257, 3},
                                                 {TwoTo(31) - 1, 4},
                                                 {TwoTo(64) - 59, 2},
                                                 {TwoTo(127) - 1, 2}}) {
      all->push_back(*Extension::OfDegree(p, degree));
    }
    return all;
  }();
  return dice.OneOf(*fields);
}

Request DrawRequest(const std::string& domain, Dice& dice) {
  if (domain == "word") return Modulo{DrawWordModulus(dice)};
  if (domain == "big") return Modulo{DrawBigModulus(dice)};
  if (domain == "extension") return DrawExtension(dice);
  if (domain == "real" || domain == "complex") {
    if (dice.OneIn(3)) return WithinBits{dice.OneOf<int64_t>({-5, 0, 24, 53})};
    return WithinBits{
        static_cast<int64_t>(dice.From(1, dice.OneIn(8) ? 1500 : 160))};
  }
  if (domain == "real-digits" || domain == "complex-digits") {
    return ToDigits{
        static_cast<int64_t>(dice.From(1, dice.OneIn(8) ? 200 : 25))};
  }
  if (domain.ends_with("doubles")) return NearestDoubles{};
  return Exactly{};
}

// Draws the coefficients, or the coordinates, of one problem.
class NumberDrawer {
 public:
  NumberDrawer(const Problem& problem, Dice& dice, size_t most_bits)
      : problem_(problem),
        dice_(dice),
        style_(static_cast<Style>(dice.Below(5))),
        bits_(dice.From(1, dice.OneIn(2) ? 4 : most_bits)) {}

  Number Draw() {
    const Style style =
        style_ == kMixed ? static_cast<Style>(dice_.Below(kMixed)) : style_;
    if (const auto* field = std::get_if<Extension>(&problem_.request)) {
      return {.real = Residue(field->size(), style)};
    }
    if (const auto* ring = std::get_if<Modulo>(&problem_.request)) {
      if (style != kAny || !dice_.OneIn(4)) {
        return {.real = Residue(ring->modulus, style)};
      }
      const Rational fraction = Part(kAny);
      const bool invertible = gcd(denominator(fraction), ring->modulus) == 1;
      return {.real = invertible ? fraction : Rational(numerator(fraction))};
    }
    const bool complex =
        problem_.domain == "gaussian" || problem_.domain.starts_with("complex");
    if (!complex) return {.real = Part(style)};
    if (style != kEdge) return {Part(style), Part(style)};
    const Rational t = Part(kUnit);  // A point of the unit circle.
    return {(1 - t * t) / (1 + t * t), 2 * t / (1 + t * t)};
  }

 private:
  enum Style : uint8_t { kEdge, kSmall, kUnit, kAny, kMixed };

  Integer Residue(const Integer& modulus, Style style) {
    if (style == kEdge) return modulus - 1 - dice_.OneIn(8);
    if (style == kSmall) return dice_.Below(3) % modulus;
    return dice_.Bits(BitLength(modulus) + 8) % modulus;
  }

  Rational Part(Style style) {
    const int sign = dice_.OneIn(2) ? -1 : 1;
    if (style == kSmall) return sign * static_cast<int>(dice_.Below(3));
    const Integer top = style == kEdge ? TwoTo(bits_) - 1 : dice_.Bits(bits_);
    if (problem_.domain == "integer") {
      return Rational(style == kEdge ? top : sign * top);
    }
    if (style == kEdge) {  // 1, or just beside 1 or -1.
      if (bits_ <= 4) return 1;
      return Rational(sign * (top + dice_.Below(3)), TwoTo(bits_));
    }
    if (style == kUnit) return Rational(sign * top, TwoTo(bits_));
    const Integer bottom = dice_.OneIn(3)
                               ? Integer(pow(Integer(10), dice_.Below(8)))
                               : 1 + dice_.Bits(dice_.From(1, bits_));
    return Rational(sign * top, bottom);
  }

  const Problem& problem_;
  Dice& dice_;
  Style style_;
  size_t bits_;
};

struct Size {
  uint64_t variables;
  uint64_t terms;
  uint64_t points;
  size_t bits;
};

// The most of each.
Size DrawSize(Dice& dice, bool slow_reference) {
  if (dice.OneIn(3)) return {2, 5, 4, 4};
  if (slow_reference) return {3, 12, 40, 64};
  if (dice.OneIn(60)) return {2, 300, 1500, 20};
  return {dice.OneIn(10) ? 12u : 4u, 40, 70, dice.OneIn(8) ? 150u : 64u};
}

std::vector<std::vector<uint64_t>> DrawMonomials(size_t variables,
                                                 uint64_t terms,
                                                 uint64_t most_degree,
                                                 Dice& dice) {
  std::vector<std::vector<uint64_t>> monomials = {{}};
  if (dice.OneIn(3)) {  // Sparse, or empty.
    monomials.resize(dice.Below(terms + 1));
    const uint64_t degree = dice.OneIn(2) ? most_degree : dice.From(1, 3);
    for (std::vector<uint64_t>& exponents : monomials) {
      while (exponents.size() < variables) {
        exponents.push_back(dice.OneIn(3) ? 0 : dice.From(1, degree));
      }
    }
    return monomials;
  }
  // A box, perhaps cut at a total degree.
  const auto side = static_cast<uint64_t>(std::ceil(std::pow(
      static_cast<double>(terms), 1.0 / std::max<double>(variables, 1))));
  const uint64_t total =
      dice.OneIn(3) || variables > 5 ? side : side * variables;
  for (size_t v = 0; v < variables; ++v) {
    const uint64_t length = dice.OneIn(2) ? side : dice.From(1, side);
    for (auto& head : std::exchange(monomials, {})) {
      uint64_t used = 0;
      for (const uint64_t exponent : head) used += exponent;
      for (head.push_back(0); head[v] < length && used + head[v] <= total;
           ++head[v]) {
        monomials.push_back(head);
      }
    }
  }
  return monomials;
}

PointLayout DrawLayout(size_t variables, uint64_t points, bool finite,
                       Dice& dice) {
  const uint64_t count = dice.OneIn(6) ? dice.Below(2) : dice.From(1, points);
  if (dice.OneIn(8)) {
    const uint64_t first = dice.OneIn(2) ? 0 : dice.Below(finite ? 1 << 30 : 3);
    return *PointLayout::Powers(
        variables, finite ? count : std::min<uint64_t>(count, 5), first);
  }
  if (!dice.OneIn(6)) return *PointLayout::List(variables, count);
  std::vector<size_t> lengths;
  for (uint64_t left = count; lengths.size() < variables;) {
    lengths.push_back(left == 0 ? 0
                                : dice.From(1, std::min<uint64_t>(left, 40)));
    left /= std::max<size_t>(lengths.back(), 1);
  }
  return *PointLayout::Grid(lengths);
}

Real ToReal(const Rational& q, bool hide) {
  if (!hide) return q;
  return Real::FromOracle([q](int64_t k) -> absl::StatusOr<Integer> {
    return (numerator(q) << k) / denominator(q);
  });
}

bool IsReal(const Number& z) { return z.imag == 0; }

}  // namespace

Integer Dice::Bits(size_t count) {
  Integer bits = 0;
  for (size_t done = 0; done < count; done += 64) bits = bits << 64 | engine_();
  return bits & (TwoTo(count) - 1);
}

const std::vector<std::string>& DomainNames() {
  static const auto* const names = new std::vector<std::string>{
      "word",           "big",      "extension",
      "integer",        "rational", "gaussian",
      "real",           "complex",  "real-digits",
      "complex-digits", "doubles",  "complex-doubles"};
  return *names;
}

std::vector<std::string> MethodsOf(const std::string& domain) {
  if (domain == "word") return MethodNames(Modular{2});
  if (domain == "big") return MethodNames(BigModular{2});
  if (domain == "extension") return MethodNames(*Extension::Ring(2, {1, 1, 1}));
  if (domain == "integer") return MethodNames(Integers{});
  if (domain == "rational") return MethodNames(Rationals{});
  if (domain == "gaussian") return MethodNames(GaussianRationals{});
  if (domain == "real") return MethodNames(Reals{});
  if (domain == "complex") return MethodNames(Complexes{});
  if (domain == "real-digits") return MethodNames(RealDigits{});
  if (domain == "complex-digits") return MethodNames(ComplexDigits{});
  if (domain == "doubles") return MethodNames(Doubles{});
  return MethodNames(ComplexDoubles{});
}

Problem DrawProblem(const std::string& domain, bool formulas, Dice& dice) {
  Problem problem{.domain = domain, .request = DrawRequest(domain, dice)};
  const auto* field = std::get_if<Extension>(&problem.request);
  const bool finite = field || std::holds_alternative<Modulo>(problem.request);
  const bool slow_reference = field && field->degree() > 9;
  // Its inverses take time cubic in the degree.
  if (formulas && field && field->degree() > 13) {
    return DrawProblem(domain, formulas, dice);
  }
  const Size most = DrawSize(dice, slow_reference);
  size_t variables = dice.OneIn(30) ? 0 : dice.From(1, most.variables);
  const uint64_t most_degree =
      finite && !slow_reference && most.terms > 5 && dice.OneIn(4)
          ? kMaxExponent >> dice.Below(60)
          : most.terms / std::max<size_t>(variables, 1);

  NumberDrawer coefficients(problem, dice, most.bits);
  if (formulas) {
    std::mt19937_64 random(dice.Below(UINT64_MAX));
    problem.recipe = formula_testing::RandomRecipe(
        {.steps = dice.OneIn(5) ? size_t{100} : 15,
         .divides = !dice.OneIn(4),
         .degree = 12},
        random);
    variables = problem.recipe->variables;
    problem.gradient = dice.OneIn(3);
    while (problem.constants.size() < problem.recipe->constants) {
      problem.constants.push_back(coefficients.Draw());
    }
  } else {
    problem.system.resize(dice.OneIn(6) ? dice.From(2, 3) : 1);
  }
  for (std::vector<Term<Number>>& terms : problem.system) {
    for (std::vector<uint64_t>& exponents : DrawMonomials(
             variables, dice.From(1, most.terms), most_degree, dice)) {
      // Codes cannot be added as numbers.
      if (field &&
          std::ranges::count(terms, exponents, &Term<Number>::exponents) != 0) {
        continue;
      }
      terms.push_back({coefficients.Draw(), std::move(exponents)});
    }
  }

  problem.layout =
      DrawLayout(variables, most.points, finite && !slow_reference, dice);
  NumberDrawer coordinates(problem, dice, most.bits);
  std::vector<Number>& all = problem.coordinates;
  const bool repeats = dice.OneIn(4);
  while (all.size() < problem.layout.stored()) {
    const bool repeat = repeats && all.size() >= variables && dice.OneIn(2);
    all.push_back(repeat ? all[all.size() - variables] : coordinates.Draw());
  }
  return problem;
}

Polynomials PolynomialsOf(const Problem& problem, bool hide) {
  std::vector<Polynomial<Real>> real;
  std::vector<Polynomial<Complex<Real>>> complex;
  for (const std::vector<Term<Number>>& terms : problem.system) {
    const Polynomial<Number> f =
        *Polynomial<Number>::FromTerms(problem.layout.variables(), terms);
    complex.push_back(f.Map([&](const Number& z) {
      return Complex<Real>{ToReal(z.real, hide),
                           ToReal(z.imag, hide && !IsReal(z))};
    }));
    if (std::ranges::all_of(f.coefficients(), IsReal)) {
      real.push_back(
          complex.back().Map([](const Complex<Real>& z) { return z.real; }));
    }
  }
  if (real.size() == complex.size()) return real;
  return complex;
}

Formulas FormulasOf(const Problem& problem, bool hide) {
  std::vector<Real> real;
  std::vector<Complex<Real>> complex;
  for (const Number& z : problem.constants) {
    complex.push_back(
        {ToReal(z.real, hide), ToReal(z.imag, hide && !IsReal(z))});
    if (IsReal(z)) real.push_back(complex.back().real);
  }
  const auto build = [&](const auto& constants) -> Formulas {
    const auto system = ToFormulas(*problem.recipe, constants);
    return problem.gradient ? *WithGradient(system) : system;
  };
  return real.size() == complex.size() ? build(real) : build(complex);
}

Points PointsOf(const Problem& problem, bool hide) {
  const auto points =
      *PointSet<Number>::Create(problem.layout, problem.coordinates);
  if (std::ranges::all_of(problem.coordinates, IsReal)) {
    return points.Map([&](const Number& z) { return ToReal(z.real, hide); });
  }
  return points.Map([&](const Number& z) {
    return Complex<Real>{ToReal(z.real, hide), ToReal(z.imag, hide)};
  });
}

std::string Describe(const Problem& problem) {
  std::string text = problem.domain;
  if (const auto* ring = std::get_if<Modulo>(&problem.request)) {
    absl::StrAppend(&text, " mod ", ring->modulus.str());
  } else if (const auto* field = std::get_if<Extension>(&problem.request)) {
    absl::StrAppend(&text, " ", field->characteristic().str(), "^",
                    field->degree());
  } else if (const auto* within = std::get_if<WithinBits>(&problem.request)) {
    absl::StrAppend(&text, " to ", within->bits, " bits");
  } else if (const auto* relative = std::get_if<ToDigits>(&problem.request)) {
    absl::StrAppend(&text, " to ", relative->digits);
  }
  std::vector<size_t> terms;
  for (const auto& f : problem.system) terms.push_back(f.size());
  constexpr const char* kKinds[] = {"list", "grid", "powers"};
  return absl::StrCat(
      text, ", ", problem.layout.variables(), " variables, ",
      problem.recipe ? absl::StrCat(problem.recipe->steps.size(), " steps",
                                    problem.gradient ? " with gradient" : "")
                     : absl::StrJoin(terms, "+") + " terms",
      ", ", kKinds[static_cast<int>(problem.layout.kind())], " of ",
      problem.layout.size(), " points");
}

}  // namespace mme::soak
