#include "bench/workloads/compiled_loops.h"

#include <cstddef>

namespace mme::bench {
namespace {

template <int kLength>
[[gnu::always_inline]] inline double Horner(const double* c, double x) {
  double sum = c[kLength - 1];
#pragma GCC unroll 32
  for (int k = 2; k <= kLength; ++k) sum = sum * x + c[kLength - k];
  return sum;
}

template <int kLength>
void SquareLoop(const double* __restrict c, const double* __restrict points,
                size_t count, double* __restrict values) {
  for (size_t i = 0; i < count; ++i) {
    double rows[kLength];
#pragma GCC unroll 32
    for (ptrdiff_t k = 0; k < kLength; ++k) {
      rows[k] = Horner<kLength>(c + k * kLength, points[count + i]);
    }
    values[i] = Horner<kLength>(rows, points[i]);
  }
}

}  // namespace

void Small1Loop(const double* __restrict coefficients,
                const double* __restrict points, size_t count,
                double* __restrict values) {
  for (size_t i = 0; i < count; ++i) {
    values[i] = Horner<11>(coefficients, points[i]);
  }
}

void Small2Loop(const double* coefficients, const double* points, size_t count,
                double* values) {
  SquareLoop<6>(coefficients, points, count, values);
}

void Medium2Loop(const double* coefficients, const double* points, size_t count,
                 double* values) {
  SquareLoop<20>(coefficients, points, count, values);
}

void Chebyshev3Loop(const double* coefficients, const double* points,
                    size_t count, double* values) {
  constexpr size_t kLength = 32;
  for (size_t i = 0; i < count; ++i) {
    double t[3][kLength];
    for (size_t v = 0; v < 3; ++v) {
      t[v][0] = 1;
      t[v][1] = points[v * count + i];
      for (size_t k = 2; k < kLength; ++k) {
        t[v][k] = 2 * t[v][1] * t[v][k - 1] - t[v][k - 2];
      }
    }
    double sums[kLength] = {};  // By the last degree, so that they vectorize.
    for (size_t row = 0; row < kLength * kLength; ++row) {
      const double weight = t[0][row / kLength] * t[1][row % kLength];
      for (size_t k = 0; k < kLength; ++k) {
        sums[k] += weight * coefficients[row * kLength + k];
      }
    }
    values[i] = 0;
    for (size_t k = 0; k < kLength; ++k) values[i] += sums[k] * t[2][k];
  }
}

void KatsuraLoop(const double* /*coefficients*/,
                 const double* __restrict points, size_t count,
                 double* __restrict values) {
  constexpr int kLast = kKatsuraVariables - 1;
#ifndef __clang__
#pragma GCC ivdep
#endif
  for (size_t i = 0; i < count; ++i) {
    double u[kKatsuraVariables];
    double sum = 0;
#pragma GCC unroll 32
    for (int k = 0; k <= kLast; ++k) sum += u[k] = points[k * count + i];
#pragma GCC unroll 32
    for (int m = 0; m < kLast; ++m) {
      double twice = 0;
#pragma GCC unroll 32
      for (int k = 1; k <= kLast; ++k) {
        if (2 * k > m) twice += u[k] * u[k < m ? m - k : k - m];
      }
      values[m * count + i] =
          2 * twice - u[m] + (m % 2 == 0 ? u[m / 2] * u[m / 2] : 0);
    }
    values[kLast * count + i] = 2 * sum - u[0] - 1;
  }
}

}  // namespace mme::bench
