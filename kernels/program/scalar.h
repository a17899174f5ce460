// Runs a program on one value of any type at a time, such as a big number or a
// bound, from that type's own operations.

#ifndef MME_KERNELS_PROGRAM_SCALAR_H_
#define MME_KERNELS_PROGRAM_SCALAR_H_

#include <cstddef>
#include <utility>
#include <vector>

#include "formula/internal/program.h"
#include "kernels/program/loop.h"

namespace mme::kernels_internal {

// Operations has a type Value, and these, whose result is never an operand:
//
//   void Load(Value& result, variable);
//   void Output(output, const Value&);
//   const Value& constant(index);
//   void SetZero(Value& result);
//   void Multiply(Value& result, const Value&, const Value&);
//   void Invert(Value& result, const Value&);
//   void Add(Value& sum, const Value&, bool negated);
//   void AddProduct(Value& sum, const Value&, const Value&, bool negated);
//   bool stopped();  // Optional, as in loop.h.
//
// Slots keep their memory from run to run.
template <typename Operations>
class ScalarProgram {
 public:
  using Value = typename Operations::Value;

  // Both must outlive this.
  ScalarProgram(const formula_internal::Program& program,
                Operations& operations)
      : program_(program.view()),
        slots_(program.slots),
        operations_(operations) {}

  void Run() { RunProgram(program_, *this); }

  // The rest is the arithmetic of loop.h.
  class Sum {
   public:
    explicit Sum(ScalarProgram& owner) : owner_(owner) {}

    void AddScaled(size_t constant, size_t slot) {
      owner_.operations_.AddProduct(owner_.sum_,
                                    owner_.operations_.constant(constant),
                                    owner_.slots_[slot], /*negated=*/false);
    }
    void AddProduct(size_t left, size_t right, bool negated = false) {
      owner_.operations_.AddProduct(owner_.sum_, owner_.slots_[left],
                                    owner_.slots_[right], negated);
    }
    void SubtractProduct(size_t left, size_t right) {
      AddProduct(left, right, /*negated=*/true);
    }
    void Add(size_t slot, bool negated = false) {
      owner_.operations_.Add(owner_.sum_, owner_.slots_[slot], negated);
    }
    void Subtract(size_t slot) { Add(slot, /*negated=*/true); }
    void Store(size_t slot) {
      using std::swap;
      swap(owner_.slots_[slot], owner_.sum_);
    }

   private:
    ScalarProgram& owner_;
  };

  static size_t groups() { return 1; }
  Sum BeginSum(size_t /*group*/) {
    operations_.SetZero(sum_);
    return Sum(*this);
  }
  Sum BeginSum(size_t /*group*/, size_t constant) {
    sum_ = operations_.constant(constant);
    return Sum(*this);
  }
  void Load(size_t slot, size_t variable) {
    operations_.Load(slots_[slot], variable);
  }
  void Multiply(size_t slot, size_t left, size_t right) {
    operations_.Multiply(slots_[slot], slots_[left], slots_[right]);
  }
  void Invert(size_t slot, size_t operand) {
    operations_.Invert(slots_[slot], slots_[operand]);
  }
  void Output(size_t output, size_t slot) {
    operations_.Output(output, slots_[slot]);
  }
  bool stopped()
    requires requires(Operations& operations) { operations.stopped(); }
  {
    return operations_.stopped();
  }

 private:
  formula_internal::ProgramView program_;
  std::vector<Value> slots_;
  Value sum_{};
  Operations& operations_;
};

}  // namespace mme::kernels_internal

#endif  // MME_KERNELS_PROGRAM_SCALAR_H_
