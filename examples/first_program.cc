#include <iostream>

#include "mme.h"

int main() {  // 3 x^2 y + 7 at (1, 2) and (1/2, 3)
  auto f = mme::Polynomial<mme::Real>::FromTerms(2, {{3, {2, 1}}, {7, {0, 0}}});
  auto points = mme::PointSet<mme::Real>::FromRows(2, {{1, 2}, {0.5, 3}});
  auto v = mme::Evaluate(mme::Exactly{}, *f, *points);
  if (v.ok()) std::cout << v->real(0) << " " << v->real(1) << "\n";
}
