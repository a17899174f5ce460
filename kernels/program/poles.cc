#include "kernels/program/poles.h"

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "absl/types/span.h"
#include "formula/internal/program.h"
#include "kernels/program/scalar.h"

namespace mme::kernels_internal {
namespace {

// A value has a bit for each of up to 64 points, set if it is missing there.
struct MissingBits {
  using Value = uint64_t;

  static constexpr Value kNone = 0;

  static void Load(Value& result, size_t /*variable*/) { result = kNone; }
  static const Value& constant(size_t /*index*/) { return kNone; }
  static void SetZero(Value& result) { result = kNone; }
  static void Multiply(Value& result, Value a, Value b) { result = a | b; }
  static void Add(Value& sum, Value a, bool /*negated*/) { sum |= a; }
  static void AddProduct(Value& sum, Value a, Value b, bool /*negated*/) {
    sum |= a | b;
  }
  void Invert(Value& result, Value a) {
    result = a | std::exchange(failed[division++], kNone);
  }
  void Output(size_t output, Value a) {
    for (; a != 0; a &= a - 1) {
      missing[points[std::countr_zero(a)] * outputs + output] = 1;
    }
  }

  size_t outputs;
  absl::Span<uint8_t> missing;
  std::vector<Value> failed;  // By division.
  std::vector<size_t> points = {};
  size_t division = 0;
};

}  // namespace

void MarkPoles(const formula_internal::Program& program,
               absl::Span<FailedDivision> failures,
               absl::Span<uint8_t> missing) {
  if (failures.empty()) return;
  std::ranges::sort(failures);
  MissingBits bits = {static_cast<size_t>(program.size.outputs), missing,
                      std::vector<uint64_t>(program.size.inversions)};
  ScalarProgram run(program, bits);
  while (!failures.empty()) {
    bits.points.clear();
    bits.division = 0;
    for (; !failures.empty(); failures.remove_prefix(1)) {
      if (bits.points.empty() || bits.points.back() != failures[0].point) {
        if (bits.points.size() == 64) break;
        bits.points.push_back(failures[0].point);
      }
      bits.failed[failures[0].division] |= uint64_t{1}
                                           << (bits.points.size() - 1);
    }
    run.Run();
  }
}

}  // namespace mme::kernels_internal
