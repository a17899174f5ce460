// The arithmetic of the ring that input is read into.

#ifndef MME_FORMATS_INTERNAL_EXPRESSION_ARITHMETIC_H_
#define MME_FORMATS_INTERNAL_EXPRESSION_ARITHMETIC_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "base/complex.h"
#include "base/internal/coded_ring.h"
#include "base/internal/context.h"
#include "base/number.h"
#include "formats/internal/expression/literal.h"
#include "formats/read_options.h"
#include "formats/ring.h"
#include "formula/internal/arithmetic.h"
#include "oracles/real.h"

namespace mme::formats_internal {

// An element of any ring. Under a modulus it is real, and the integer that
// codes it.
using Scalar = Complex<Real>;

inline constexpr size_t kMaxExtensionDegree = size_t{1} << 16;

enum class Function : uint8_t { kSqrt, kExp, kLog, kSin, kCos, kTan, kAtan };

// Whether `name` is the imaginary unit, pi or e, unless it is a variable.
bool IsConstantName(absl::string_view name);
bool IsImaginaryUnit(absl::string_view name);

// Operands must be elements of the ring, as Embed and FromInteger give them.
class Arithmetic final : public formula_internal::Arithmetic<Scalar> {
 public:
  // In `ring`, with the limits and cancellation of `options`. Fails on a ring
  // that breaks the rules of formats/ring.h.
  static absl::StatusOr<Arithmetic> Create(Ring ring,
                                           const ReadOptions& options);

  // In the complex numbers, with the same limits and cancellation.
  Arithmetic Exact() const { return Arithmetic(Ring(), limits_, cancelled_); }

  const Ring& ring() const { return ring_; }
  const ReadLimits& limits() const { return limits_; }
  bool is_modular() const { return is_modular_; }

  // Books and galois call it α, whatever the ring does.
  bool IsGenerator(absl::string_view name) const {
    return extension_.has_value() && (name == ring_.generator || name == "α");
  }

  formula_internal::NumberSize SizeOf(const Scalar& a) const override;
  formula_internal::RingSize ring_size() const override;

  // One thread, with the caller's cancellation.
  base_internal::Context context() const {
    return base_internal::Context::WithoutKernels(1, cancelled_);
  }

  // Fails once the caller has cancelled.
  absl::Status Poll() const;

  // Turns literal.value into the element that it stands for. Fails on a number
  // past the limit, or a denominator with no inverse.
  absl::Status Embed(Literal& literal) {
    if (!is_modular_ && literal.scale < max_scale_ &&
        literal.scale > -max_scale_) {
      return absl::OkStatus();
    }
    return EmbedChecked(literal);
  }

  // The element for an integer.
  Scalar FromInteger(const Integer& n) const override;

  // The value of a constant's name or of the generator.
  absl::StatusOr<Scalar> Constant(absl::string_view name) const;

  Scalar Add(const Scalar& a, const Scalar& b) const override;
  Scalar Multiply(const Scalar& a, const Scalar& b) const override;
  Scalar Negate(const Scalar& a) const override;
  absl::StatusOr<Scalar> Invert(const Scalar& a) const override;
  absl::StatusOr<Scalar> Raise(const Scalar& base,
                               uint64_t exponent) const override {
    return Power(base, Scalar{exponent});
  }
  absl::StatusOr<Scalar> Divide(const Scalar& a, const Scalar& b) const;

  // real + imag * I, where `imag` is a complex number whatever the ring.
  absl::StatusOr<Scalar> FromParts(const Scalar& real,
                                   const Scalar& imag) const;

  absl::StatusOr<Scalar> Apply(Function function, const Scalar& a) const;

  // The exponent is a complex number, whatever the ring.
  absl::StatusOr<Scalar> Power(const Scalar& base,
                               const Scalar& exponent) const;

  // Records a float so large that it has probably lost digits.
  void NoteRoundedFloat() { warnings_ |= kRoundedFloat; }

  // What there is to warn of, as bits, for a caller that works on copies.
  unsigned warnings() const { return warnings_; }
  void AddWarnings(unsigned warnings) { warnings_ |= warnings; }

  // Warns once of such a float, and of an integer that may code an element. A
  // note starts with `name`, if there is one.
  void TakeNotes(absl::string_view name, std::vector<std::string>& notes);

 private:
  enum Warning : uint8_t { kRoundedFloat = 1, kReducedCode = 2 };

  Arithmetic(Ring ring, const ReadLimits& limits,
             std::function<bool()> cancelled);

  absl::Status EmbedChecked(Literal& literal);
  bool IsCode(const Real& value) const;
  absl::StatusOr<Scalar> ModularPower(const Scalar& base,
                                      const Integer& exponent) const;
  absl::Status NeedsComplexNumbers(absl::string_view what) const;

  Ring ring_;
  ReadLimits limits_;
  std::function<bool()> cancelled_;
  bool is_modular_;
  int64_t max_scale_;  // A literal's power of ten is below this in size.
  uint64_t word_modulus_ = 0;  // The modulus, if it fits.
  std::optional<base_internal::CodedRing> extension_;
  unsigned warnings_ = 0;
  unsigned warned_ = 0;
};

}  // namespace mme::formats_internal

#endif  // MME_FORMATS_INTERNAL_EXPRESSION_ARITHMETIC_H_
