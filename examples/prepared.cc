// Prepares each side once: a polynomial for many points, and points for many
// polynomials.

#include <cstddef>
#include <iostream>

#include "mme.h"

int main() {
  using mme::Real;

  // x^2 + y^2 to 30 digits, at (pi, k) for one k after another.
  auto circle = mme::Polynomial<Real>::FromTerms(2, {{1, {2, 0}}, {1, {0, 2}}});
  auto f = mme::Evaluator::Create(mme::ToDigits{30}, *circle);
  for (int k = 0; f.ok() && k < 3; ++k) {
    auto point = mme::PointSet<Real>::FromRows(2, {{mme::Pi(), k}});
    auto values = f->Evaluate(*point);
    if (values.ok()) std::cout << static_cast<double>(values->real(0)) << "\n";
  }

  // The Reed-Solomon codewords of two messages, modulo 7.
  auto places = mme::PointSet<Real>::Powers({3}, /*count=*/6);
  auto code = mme::FixedPoints::Create(mme::Modulo{7}, *places);
  for (int k = 1; code.ok() && k <= 2; ++k) {
    auto word = code->Evaluate(*mme::Polynomial<Real>::Dense({3}, {k, 0, 1}));
    if (!word.ok()) return 1;
    for (size_t i = 0; i < word->size(); ++i) std::cout << word->real(i);
    std::cout << "\n";
  }
}
