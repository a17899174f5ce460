// The everyday workloads on doubles as a C programmer writes them, compiled for
// this processor.

#ifndef MME_BENCH_WORKLOADS_COMPILED_LOOPS_H_
#define MME_BENCH_WORKLOADS_COMPILED_LOOPS_H_

#include <cstddef>

namespace mme::bench {

inline constexpr int kKatsuraVariables = 13;

// Each variable and each output has `count` numbers in a row. The coefficients
// are a dense polynomial's.
using CompiledLoop = void (*)(const double* coefficients, const double* points,
                              size_t count, double* values);

void Small1Loop(const double* coefficients, const double* points, size_t count,
                double* values);
void Small2Loop(const double* coefficients, const double* points, size_t count,
                double* values);
void Medium2Loop(const double* coefficients, const double* points, size_t count,
                 double* values);
void Chebyshev3Loop(const double* coefficients, const double* points,
                    size_t count, double* values);
void KatsuraLoop(const double* coefficients, const double* points, size_t count,
                 double* values);

}  // namespace mme::bench

#endif  // MME_BENCH_WORKLOADS_COMPILED_LOOPS_H_
