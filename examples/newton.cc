// Newton's method on a system, with its Jacobian from WithGradient.

#include <iostream>
#include <vector>

#include "mme.h"

int main() {
  using mme::Real;
  const auto x = mme::Formula<Real>::Variable(0);
  const auto y = mme::Formula<Real>::Variable(1);
  auto rows = mme::WithGradient(std::vector{Pow(x, 2) + y * y - 4, y - 1 / x});
  if (!rows.ok()) return 1;
  auto f = mme::Evaluator::Create(mme::NearestDoubles{}, *rows);

  double a = 2;
  double b = 0.5;
  for (int step = 0; f.ok() && step < 6; ++step) {
    auto values = f->Evaluate(*mme::PointSet<Real>::FromRows(2, {{a, b}}));
    if (!values.ok()) return 1;
    const std::vector<double>& v = *values->As<double>();
    const double determinant = v[1] * v[5] - v[2] * v[4];
    a -= (v[0] * v[5] - v[2] * v[3]) / determinant;
    b -= (v[1] * v[3] - v[0] * v[4]) / determinant;
  }
  std::cout << a << " " << b << "\n";
}
