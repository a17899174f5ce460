// Polynomials that are evaluated together, as methods receive them.

#ifndef MME_BASE_INTERNAL_SYSTEM_H_
#define MME_BASE_INTERNAL_SYSTEM_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <type_traits>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/internal/memo.h"
#include "base/internal/status_macros.h"
#include "base/polynomial.h"
#include "base/support.h"

namespace mme::base_internal {

// The supports of a system, with the tables that depend on them alone. All
// images of a system, modulo every prime, share one.
class Shape {
 public:
  // Fails unless there is a support and all have the same variables.
  static absl::StatusOr<std::shared_ptr<const Shape>> Create(
      std::vector<Support> supports);

  absl::Span<const Support> supports() const { return supports_; }
  size_t variables() const { return degrees_.size(); }

  // Over all supports: the sum of the terms, and the largest degrees.
  size_t terms() const { return terms_; }
  absl::Span<const uint64_t> degrees() const { return degrees_; }
  uint64_t total_degree() const { return total_degree_; }

  const Memo& memo() const { return memo_; }

 private:
  Shape() = default;

  std::vector<Support> supports_;
  std::vector<uint64_t> degrees_;
  size_t terms_ = 0;
  uint64_t total_degree_ = 0;
  Memo memo_;
};

// One or more polynomials in the same variables. Copies share the data.
template <typename T>
class System {
 public:
  explicit System(Polynomial<T> polynomial)
      : System(*Create({std::move(polynomial)})) {}

  // Fails as Shape::Create does.
  static absl::StatusOr<System> Create(std::vector<Polynomial<T>> polynomials) {
    std::vector<Support> supports;
    supports.reserve(polynomials.size());
    for (const Polynomial<T>& f : polynomials) supports.push_back(f.support());
    MME_ASSIGN_OR_RETURN(auto shape, Shape::Create(std::move(supports)));
    return System(std::move(shape), std::move(polynomials));
  }

  // The polynomials must have the supports of the shape.
  System(std::shared_ptr<const Shape> shape,
         std::vector<Polynomial<T>> polynomials)
      : data_(std::make_shared<const Data>(std::move(shape),
                                           std::move(polynomials))) {}

  const Shape& shape() const { return *data_->shape; }
  std::shared_ptr<const Shape> shared_shape() const { return data_->shape; }
  size_t variables() const { return shape().variables(); }
  size_t size() const { return data_->polynomials.size(); }
  const Polynomial<T>& operator[](size_t i) const {
    return data_->polynomials[i];
  }
  auto begin() const { return data_->polynomials.begin(); }
  auto end() const { return data_->polynomials.end(); }

  // For what several methods make of the coefficients. A table may point into
  // the system, but not hold a copy of it: that would never be freed.
  const Memo& memo() const { return data_->memo; }

  // The same shape with other polynomials, which must have the same supports.
  template <typename U>
  System<U> With(std::vector<Polynomial<U>> polynomials) const {
    return System<U>(data_->shape, std::move(polynomials));
  }

  // The same shape with the coefficients convert(c).
  template <typename Convert,
            typename U = std::invoke_result_t<Convert, const T&>>
  System<U> Map(Convert convert) const {
    std::vector<Polynomial<U>> converted;
    converted.reserve(size());
    for (const Polynomial<T>& f : *this) converted.push_back(f.Map(convert));
    return With(std::move(converted));
  }

 private:
  struct Data {
    Data(std::shared_ptr<const Shape> supports,
         std::vector<Polynomial<T>> members)
        : shape(std::move(supports)), polynomials(std::move(members)) {}

    std::shared_ptr<const Shape> shape;
    std::vector<Polynomial<T>> polynomials;
    Memo memo;
  };

  std::shared_ptr<const Data> data_;
};

}  // namespace mme::base_internal

#endif  // MME_BASE_INTERNAL_SYSTEM_H_
