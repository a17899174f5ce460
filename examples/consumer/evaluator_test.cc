// Evaluates 3 x^2 y + 7 at two points modulo 101.

#include <cstdint>
#include <iostream>
#include <vector>

#include "mme.h"

int main() {
  const auto f =
      mme::Polynomial<uint64_t>::FromTerms(2, {{3, {2, 1}}, {7, {0, 0}}});
  const auto points = mme::PointSet<uint64_t>::FromRows(2, {{1, 2}, {3, 4}});
  const auto values = mme::Evaluate(mme::Modular{101}, *f, *points);
  if (!values.ok()) {
    std::cerr << values.status() << "\n";
    return 1;
  }
  return *values == std::vector<uint64_t>{13, 14} ? 0 : 1;
}
