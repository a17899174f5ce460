#include "tests/soak/plain.h"

#include <gmp.h>
#include <mpfr.h>

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <utility>
#include <variant>
#include <vector>

#include "formula/testing/recipe.h"
#include "mme.h"
#include "tests/soak/problem.h"

namespace mme::soak {
namespace {

// (Z/r)[t]/(v) for a monic v, which for v = t is Z/r.
class FiniteRing {
 public:
  using Value = std::vector<Integer>;

  FiniteRing(Integer r, std::vector<Integer> v)
      : r_(std::move(r)), v_(std::move(v)) {}

  Value From(const Number& number) const {
    Integer code = numerator(number.real);
    Integer inverse = denominator(number.real);
    mpz_invert(Gmp(inverse), Gmp(inverse), Gmp(r_));
    code *= inverse;
    Value element(degree());
    for (Integer& c : element)
      mpz_fdiv_qr(Gmp(code), Gmp(c), Gmp(code), Gmp(r_));
    return element;
  }

  Number ToNumber(const Value& element) const {
    Integer code = 0;
    for (size_t i = degree(); i-- > 0;) code = code * r_ + element[i];
    return {.real = code};
  }

  Value Add(Value a, const Value& b) const {
    for (size_t i = 0; i < degree(); ++i) a[i] = (a[i] + b[i]) % r_;
    return a;
  }

  Value Multiply(const Value& a, const Value& b) const {
    Value product(2 * degree() - 1);
    for (size_t i = 0; i < degree(); ++i) {
      for (size_t j = 0; j < degree() && a[i] != 0; ++j) {
        mpz_addmul(Gmp(product[i + j]), Gmp(a[i]), Gmp(b[j]));
      }
    }
    for (size_t i = product.size(); i-- > 0;) {
      mpz_mod(Gmp(product[i]), Gmp(product[i]), Gmp(r_));
      for (size_t j = 0; i >= degree() && j < degree(); ++j) {
        mpz_submul(Gmp(product[i - degree() + j]), Gmp(product[i]), Gmp(v_[j]));
      }
    }
    product.resize(degree());
    return product;
  }

  Value FromInteger(int n) const {
    Value element(degree());
    element[0] = (n + r_) % r_;
    return element;
  }

  // Solves a x = 1 by elimination, with Euclid's steps since r need not be
  // prime. Row k says that `product` is a times `factor`.
  std::optional<Value> Invert(const Value& a) const {
    struct Row {
      Value product;
      Value factor;
    };
    const auto subtract = [&](Row& row, const Row& other,
                              const Integer& times) {
      for (size_t i = 0; i < degree(); ++i) {
        row.product[i] =
            (row.product[i] + (r_ - times) * other.product[i]) % r_;
        row.factor[i] = (row.factor[i] + (r_ - times) * other.factor[i]) % r_;
      }
    };
    std::vector<Row> rows(degree(), {{}, Value(degree())});
    for (size_t k = 0; k < degree(); ++k) {
      rows[k].factor[k] = 1;
      rows[k].product = Multiply(a, rows[k].factor);
    }
    for (size_t k = degree(); k-- > 0;) {
      for (size_t i = 0; i < k; ++i) {
        for (; rows[i].product[k] != 0; std::swap(rows[k], rows[i])) {
          subtract(rows[k], rows[i], rows[k].product[k] / rows[i].product[k]);
        }
      }
      if (gcd(rows[k].product[k], r_) != 1) return std::nullopt;
    }
    return Multiply(rows[0].factor,
                    From({.real = Rational(1, rows[0].product[0])}));
  }

 private:
  size_t degree() const { return v_.size() - 1; }

  Integer r_;
  std::vector<Integer> v_;
};

// Q(i), as (real + imag i) / denominator. Only the result is reduced.
struct Fractions {
  struct Value {
    Integer real;
    Integer imag;
    Integer denominator;
  };

  static Value From(const Number& z) {
    return Add({numerator(z.real), 0, denominator(z.real)},
               {0, numerator(z.imag), denominator(z.imag)});
  }

  static Value FromInteger(int n) { return {n, 0, 1}; }

  static std::optional<Value> Invert(const Value& a) {
    const Integer norm = a.real * a.real + a.imag * a.imag;
    if (norm == 0) return std::nullopt;
    return From(
        ToNumber({a.real * a.denominator, -a.imag * a.denominator, norm}));
  }

  static Number ToNumber(const Value& a) {
    return {Rational(a.real, a.denominator), Rational(a.imag, a.denominator)};
  }

  static Value Add(const Value& a, const Value& b) {
    const Integer common = gcd(a.denominator, b.denominator);
    const Integer for_a = b.denominator / common;
    const Integer for_b = a.denominator / common;
    return {a.real * for_a + b.real * for_b, a.imag * for_a + b.imag * for_b,
            a.denominator * for_a};
  }

  static Value Multiply(const Value& a, const Value& b) {
    return {a.real * b.real - a.imag * b.imag,
            a.real * b.imag + a.imag * b.real, a.denominator * b.denominator};
  }
};

// The powers of one element, each computed once.
template <typename Ring>
class PowerTable {
 public:
  using Value = typename Ring::Value;

  PowerTable(const Ring& ring, Value base)
      : ring_(ring),
        powers_{{0, ring.From({.real = 1})}, {1, std::move(base)}} {}

  const Value& operator[](uint64_t exponent) {
    if (!powers_.contains(exponent)) {
      const uint64_t part = exponent % 2 == 0 ? exponent / 2 : 1;
      Value power = ring_.Multiply((*this)[part], (*this)[exponent - part]);
      powers_.emplace(exponent, std::move(power));
    }
    return powers_.at(exponent);
  }

 private:
  const Ring& ring_;
  std::map<uint64_t, Value> powers_;
};

template <typename Ring>
typename Ring::Value Coordinate(const Ring& ring, const Problem& problem,
                                size_t point, size_t variable) {
  const PointLayout& layout = problem.layout;
  if (layout.kind() == PointKind::kList) {
    return ring.From(
        problem.coordinates[point * layout.variables() + variable]);
  }
  if (layout.kind() == PointKind::kPowers) {
    return PowerTable(
        ring,
        ring.From(problem.coordinates[variable]))[layout.first_power() + point];
  }
  const auto length = [&](size_t v) {
    return layout.axis_start(v + 1) - layout.axis_start(v);
  };
  for (size_t v = variable + 1; v < layout.variables(); ++v) point /= length(v);
  return ring.From(problem.coordinates[layout.axis_start(variable) +
                                       point % length(variable)]);
}

template <typename Ring>
std::vector<std::optional<Number>> SumTerms(const Ring& ring,
                                            const Problem& problem,
                                            size_t point) {
  std::vector<PowerTable<Ring>> powers;
  for (size_t v = 0; v < problem.layout.variables(); ++v) {
    powers.emplace_back(ring, Coordinate(ring, problem, point, v));
  }
  std::vector<std::optional<Number>> values;
  for (const std::vector<Term<Number>>& terms : problem.system) {
    auto sum = ring.From({});
    for (const auto& [coefficient, exponents] : terms) {
      auto term = ring.From(coefficient);
      for (size_t v = 0; v < exponents.size(); ++v) {
        if (exponents[v] != 0)
          term = ring.Multiply(term, powers[v][exponents[v]]);
      }
      sum = ring.Add(std::move(sum), term);
    }
    values.push_back(ring.ToNumber(sum));
  }
  return values;
}

template <typename Ring>
std::vector<std::optional<Number>> ValuesOver(const Ring& ring,
                                              const Problem& problem,
                                              size_t point) {
  if (!problem.recipe) return SumTerms(ring, problem, point);
  std::vector<typename Ring::Value> constants;
  for (const Number& c : problem.constants) constants.push_back(ring.From(c));
  std::vector<typename Ring::Value> coordinates;
  for (size_t v = 0; v < problem.layout.variables(); ++v) {
    coordinates.push_back(Coordinate(ring, problem, point, v));
  }
  std::vector<std::optional<Number>> values(problem.columns());
  const size_t each = values.size() / problem.recipe->outputs.size();
  for (size_t k = 0; k < each; ++k) {
    const auto column = formula_testing::PlainValues(
        ring, *problem.recipe, constants, coordinates,
        k == 0 ? std::nullopt : std::optional(k - 1));
    for (size_t j = 0; j < column.size(); ++j) {
      if (column[j]) values[j * each + k] = ring.ToNumber(*column[j]);
    }
  }
  return values;
}

}  // namespace

std::vector<std::optional<Number>> PlainValues(const Problem& problem,
                                               size_t point) {
  if (const auto* ring = std::get_if<Modulo>(&problem.request)) {
    return ValuesOver(FiniteRing(ring->modulus, {0, 1}), problem, point);
  }
  if (const auto* field = std::get_if<Extension>(&problem.request)) {
    const auto v = field->modulus();
    return ValuesOver(FiniteRing(field->characteristic(), {v.begin(), v.end()}),
                      problem, point);
  }
  return ValuesOver(Fractions(), problem, point);
}

double NearestDouble(const Rational& q) {
  // Truncates, and sets a last bit if that lost any, so that rounding again is
  // right for subnormal numbers too.
  mpfr_t x;
  mpfr_init2(x, 64);
  if (mpfr_set_q(x, Gmp(q), MPFR_RNDZ) != 0) {
    mpfr_prec_round(x, 65, MPFR_RNDZ);
    (q > 0 ? mpfr_nextabove : mpfr_nextbelow)(x);
  }
  const double nearest = mpfr_get_d(x, MPFR_RNDN);
  mpfr_clear(x);
  return nearest;
}

}  // namespace mme::soak
