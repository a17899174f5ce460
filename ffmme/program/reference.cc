#include "ffmme/program/reference.h"

#include <gmp.h>

#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "base/number.h"
#include "formula/testing/recipe.h"

namespace mme::ffmme_testing {
namespace {

using Row = std::vector<Integer>;

Row Split(const PlainRing& ring, Integer code) {
  Row digits(ring.v.size() - 1);
  for (Integer& digit : digits) {
    mpz_tdiv_qr(Gmp(code), Gmp(digit), Gmp(code), Gmp(ring.r));
  }
  return digits;
}

Integer Join(const PlainRing& ring, Row digits) {
  const size_t degree = ring.v.size() - 1;
  Integer code = 0;
  for (size_t i = digits.size(); i-- > 0;) {
    mpz_mod(Gmp(digits[i]), Gmp(digits[i]), Gmp(ring.r));
    if (i < degree) code = code * ring.r + digits[i];
    for (size_t j = 0; i >= degree && j < degree; ++j) {
      mpz_submul(Gmp(digits[i - degree + j]), Gmp(digits[i]), Gmp(ring.v[j]));
    }
  }
  return code;
}

// Subtracts a multiple of `other`, modulo r.
void Eliminate(Row& row, const Integer& multiple, const Row& other,
               const Integer& r) {
  for (size_t j = 0; j < row.size(); ++j) {
    if (other[j] == 0) continue;
    mpz_submul(Gmp(row[j]), Gmp(multiple), Gmp(other[j]));
    mpz_mod(Gmp(row[j]), Gmp(row[j]), Gmp(r));
  }
}

}  // namespace

Integer PlainRing::FromInteger(int n) const { return (n % r + r) % r; }

Integer PlainRing::Add(const Integer& a, const Integer& b) const {
  if (r == 2) return a ^ b;
  Row sum = Split(*this, a);
  const Row other = Split(*this, b);
  for (size_t i = 0; i < sum.size(); ++i) sum[i] += other[i];
  return Join(*this, sum);
}

Integer PlainRing::Multiply(const Integer& a, const Integer& b) const {
  if (r == 2) {
    Integer modulus = 0;
    for (size_t i = 0; i < v.size(); ++i) {
      if (v[i] != 0) bit_set(modulus, i);
    }
    Integer product = 0;
    for (size_t i = BitLength(b); i-- > 0;) {
      product <<= 1;
      if (bit_test(product, v.size() - 1)) product ^= modulus;
      if (bit_test(b, i)) product ^= a;
    }
    return product;
  }
  const Row x = Split(*this, a);
  const Row y = Split(*this, b);
  Row product(2 * x.size() - 1);
  for (size_t i = 0; i < x.size(); ++i) {
    for (size_t j = 0; j < y.size(); ++j) {
      mpz_addmul(Gmp(product[i + j]), Gmp(x[i]), Gmp(y[j]));
    }
  }
  return Join(*this, product);
}

// Row i starts as a t^i beside t^i. Euclid's algorithm on the rows makes the
// left half triangular, from its last column down, and the first row a number.
std::optional<Integer> PlainRing::Invert(const Integer& a) const {
  const auto [known, is_new] = inverses.try_emplace(a);
  if (!is_new) return known->second;
  const size_t degree = v.size() - 1;
  std::vector<Row> rows;
  for (Integer multiple = a; rows.size() < degree;) {
    rows.push_back(Split(*this, multiple));
    rows.back().resize(2 * degree);
    rows.back()[degree + rows.size() - 1] = 1;
    if (degree > 1) multiple = Multiply(multiple, r);
  }
  Integer unit;
  for (size_t i = degree; i-- > 0;) {
    for (size_t k = 0; k < i; ++k) {
      while (rows[k][i] != 0) {
        Eliminate(rows[i], rows[i][i] / rows[k][i], rows[k], r);
        std::swap(rows[i], rows[k]);
      }
    }
    if (mpz_invert(Gmp(unit), Gmp(rows[i][i]), Gmp(r)) == 0) {
      return std::nullopt;
    }
  }
  Row inverse;
  for (size_t j = 0; j < degree; ++j) {
    inverse.emplace_back(rows[0][degree + j] * unit);
  }
  return known->second = Join(*this, inverse);
}

std::vector<std::optional<Integer>> PlainRow(
    const PlainRing& ring, const formula_testing::Recipe& recipe,
    const std::vector<Integer>& constants, const std::vector<Integer>& point,
    bool gradient) {
  const size_t width = gradient ? 1 + recipe.variables : 1;
  std::vector<std::optional<Integer>> row(recipe.outputs.size() * width);
  for (size_t k = 0; k < width; ++k) {
    const auto column = formula_testing::PlainValues(
        ring, recipe, constants, point,
        k == 0 ? std::nullopt : std::optional(k - 1));
    for (size_t j = 0; j < column.size(); ++j) row[j * width + k] = column[j];
  }
  return row;
}

}  // namespace mme::ffmme_testing
