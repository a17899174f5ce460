// A program in a scalar ring, one point at a time: for elements that are too
// long for the lanes, and for a point or two.

#ifndef MME_FFMME_PROGRAM_SCALAR_OPERATIONS_H_
#define MME_FFMME_PROGRAM_SCALAR_OPERATIONS_H_

#include <cstddef>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "kernels/program/poles.h"

namespace mme::ffmme_internal {

// The operations of kernels/program/scalar.h. Number is the domain's value.
template <typename Ring, typename Number>
class ScalarOperations {
 public:
  using Value = typename Ring::Element;

  // Polls the context once in so many instructions.
  ScalarOperations(Ring ring, absl::Span<const Value> constants,
                   const base_internal::Context& context, size_t poll_period)
      : ring_(std::move(ring)),
        constants_(constants),
        context_(context),
        poll_period_(poll_period),
        until_poll_(poll_period) {}

  void BeginPoint(size_t index, absl::Span<const Number> point,
                  absl::Span<Number> values) {
    next_ = {.point = index, .division = 0};
    point_ = point;
    values_ = values;
    failures_.clear();
  }

  const absl::Status& status() const { return status_; }
  absl::Span<kernels_internal::FailedDivision> failures() {
    return absl::MakeSpan(failures_);
  }

  void Load(Value& result, size_t variable) {
    result = ring_.Decode(point_[variable]);
  }
  void Output(size_t output, const Value& a) {
    values_[output] = ring_.Encode(a);
  }
  const Value& constant(size_t index) const { return constants_[index]; }
  void SetZero(Value& result) { ring_.SetZero(result); }

  void Multiply(Value& result, const Value& a, const Value& b) {
    result = a;
    ring_.Multiply(result, b);
  }

  void Invert(Value& result, const Value& a) {
    result = a;
    if (!ring_.Invert(result)) {
      failures_.push_back(next_);
      ring_.SetOne(result);
    }
    ++next_.division;
  }

  void Add(Value& sum, const Value& a, bool negated) {
    if (negated) ring_.Negate(sum);
    ring_.Add(sum, a);
    if (negated) ring_.Negate(sum);
  }

  void AddProduct(Value& sum, const Value& a, const Value& b, bool negated) {
    Multiply(product_, a, b);
    if (negated) ring_.Negate(product_);
    ring_.Add(sum, product_);
  }

  bool stopped() {
    if (--until_poll_ > 0) return false;
    until_poll_ = poll_period_;
    status_ = context_.Poll();
    return !status_.ok();
  }

 private:
  Ring ring_;
  absl::Span<const Value> constants_;
  const base_internal::Context& context_;
  size_t poll_period_;
  size_t until_poll_;
  absl::Status status_;
  absl::Span<const Number> point_;
  absl::Span<Number> values_;
  kernels_internal::FailedDivision next_ = {};
  std::vector<kernels_internal::FailedDivision> failures_;
  Value product_{};
};

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_PROGRAM_SCALAR_OPERATIONS_H_
