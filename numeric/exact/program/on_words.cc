#include "numeric/exact/program/on_words.h"

#include <gmp.h>

#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/status/status.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/number.h"
#include "formula/internal/program.h"
#include "kernels/program/scalar.h"
#include "numeric/exact/costs.h"
#include "numeric/exact/program/bound.h"
#include "numeric/exact/program/circuit.h"
#include "numeric/exact/program/fraction.h"
#include "numeric/exact/program/interpreter.h"

namespace mme::numeric_internal {
namespace {

constexpr double kWordOperationSeconds = 3e-9;

using TwoWords = unsigned __int128;

TwoWords Wrap(mpz_srcptr n) {
  const TwoWords size = TwoWords{mpz_getlimbn(n, 1)} << 64 | mpz_getlimbn(n, 0);
  return mpz_sgn(n) < 0 ? -size : size;
}

struct WordOperations {
  using Value = TwoWords;

  void Load(Value& result, size_t variable) const {
    result = Wrap(call.points.coordinates.numerator(indices[variable], 0));
  }
  void Output(size_t output, Value a) const {
    const bool negative = a >> 127 != 0;
    if (negative) a = -a;
    const mpz_ptr to = call.values.numerator(first_value + output, 0);
    mp_limb_t* const words = mpz_limbs_write(to, 2);
    words[0] = static_cast<uint64_t>(a);
    words[1] = static_cast<uint64_t>(a >> 64);
    mpz_limbs_finish(to, negative ? -2 : 2);
    if (call.values.view().fractions()) {
      mpz_set_ui(call.values.denominator(first_value + output, 0), 1);
    }
  }
  const Value& constant(size_t index) const { return constants[index]; }
  static void SetZero(Value& result) { result = 0; }
  static void Multiply(Value& result, Value a, Value b) { result = a * b; }
  static void Invert(Value& /*result*/, Value /*a*/) {}  // There is none.
  static void Add(Value& sum, Value a, bool negated) {
    sum += negated ? -a : a;
  }
  static void AddProduct(Value& sum, Value a, Value b, bool negated) {
    Add(sum, a * b, negated);
  }

  const ProgramCall& call;
  absl::Span<const Value> constants;
  std::vector<size_t> indices = {};
  size_t first_value = 0;
};

}  // namespace

bool FitsWords(const ExactCircuit& circuit, const SizeBound& bound) {
  return circuit.constants().parts() == 1 && !circuit.compiler().divides() &&
         !bound.fractions && bound.numerator < 127;
}

double SecondsOnWords(const formula_internal::ProgramSize& size) {
  return kWordOperationSeconds * (size.operations() + size.loads) +
         kStoreSeconds * size.outputs;
}

absl::Status EvaluateOnWords(const GmpProgram& program, const ProgramCall& call,
                             absl::Span<const size_t> points,
                             const base_internal::Context& context) {
  std::vector<TwoWords> constants;
  constants.reserve(program.constants.size());
  for (const LazyFraction& c : program.constants) {
    constants.push_back(Wrap(Gmp(c.numerator.real)));
  }
  return context.ParallelFor(
      points.size(),
      base_internal::GrainFor(SecondsOnWords(program.program->size)),
      [&](size_t begin, size_t end) {
        WordOperations operations = {call, constants};
        kernels_internal::ScalarProgram run(*program.program, operations);
        for (const size_t point : points.subspan(begin, end - begin)) {
          call.points.Locate(point, operations.indices);
          operations.first_value = point * call.circuit.outputs();
          run.Run();
        }
        return absl::OkStatus();
      });
}

}  // namespace mme::numeric_internal
