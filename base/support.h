// The monomials of a polynomial, apart from its coefficients.
//
//   polynomial.support().ForEachTerm([](size_t term, mme::Monomial monomial) {
//     for (auto [variable, exponent] : monomial) ...
//   });

#ifndef MME_BASE_SUPPORT_H_
#define MME_BASE_SUPPORT_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"

namespace mme {

inline constexpr uint64_t kMaxExponent = uint64_t{1} << 63;
inline constexpr size_t kMaxVariables = size_t{1} << 24;

struct Power {
  size_t variable;
  uint64_t exponent;

  friend bool operator==(const Power&, const Power&) = default;
};

// A product of powers. In those that a Support gives out, the variables rise
// and no exponent is zero.
using Monomial = absl::Span<const Power>;

// Distinct monomials in rising lexicographic order, with variable 0 the most
// significant. Immutable; copies take constant time.
class Support {
 public:
  // No monomials.
  explicit Support(size_t variables = 0);

  // All monomials with exponent i below lengths[i], in constant memory per
  // variable. Their order is that of a C array. Fails if they are too many.
  static absl::StatusOr<Support> Dense(absl::Span<const uint64_t> lengths);

  size_t variables() const { return data_->degrees.size(); }
  size_t terms() const { return data_->terms; }

  // The largest exponent of each variable.
  absl::Span<const uint64_t> degrees() const { return data_->degrees; }

  // The largest sum of exponents, or 2^64-1 if that is more.
  uint64_t total_degree() const { return data_->total_degree; }

  // Whether every monomial up to degrees() is present.
  bool is_dense() const { return data_->starts.empty(); }

  // The monomial of one term. It may point into `scratch`.
  Monomial MonomialOf(size_t term, std::vector<Power>& scratch) const;

  // Calls visit(term, monomial) for each term in order.
  template <typename Visit>
  void ForEachTerm(Visit visit) const {
    std::vector<Power> odometer;
    for (size_t term = 0; term < terms(); ++term) {
      if (is_dense() && term > 0) Advance(odometer);
      visit(term, is_dense() ? Monomial(odometer) : Stored(term));
    }
  }

  friend bool operator==(const Support& a, const Support& b);

 private:
  friend class SupportBuilder;

  struct Data {
    std::vector<uint64_t> degrees;
    size_t terms = 0;
    uint64_t total_degree = 0;
    // Term i is powers[starts[i] .. starts[i + 1]). Both are empty if dense.
    std::vector<size_t> starts;
    std::vector<Power> powers;
  };

  explicit Support(Data data)
      : data_(std::make_shared<const Data>(std::move(data))) {}

  Monomial Stored(size_t term) const {
    return {data_->powers.data() + data_->starts[term],
            data_->starts[term + 1] - data_->starts[term]};
  }

  // Steps to the next monomial of a dense support.
  void Advance(std::vector<Power>& monomial) const;

  std::shared_ptr<const Data> data_;
};

// Collects monomials in any order, with repeats.
class SupportBuilder {
 public:
  struct Result {
    Support support;
    std::vector<size_t> term_of;  // The term of each monomial, as added.
  };

  explicit SupportBuilder(size_t variables) : variables_(variables) {}

  // Makes room for that many monomials, with that many powers among them.
  void Reserve(size_t monomials, size_t powers);

  // Adds a product of powers in any order; a variable may repeat.
  void Add(Monomial monomial);

  // Adds the monomial with one exponent per variable.
  void AddExponents(absl::Span<const uint64_t> exponents);

  // Fails, naming the term, on an unknown variable, a wrong number of exponents
  // or one above kMaxExponent. Linear for input that is sorted or fills a box,
  // else O(K log K).
  absl::StatusOr<Result> Build() &&;

 private:
  size_t size() const { return starts_.size() - 1; }
  Monomial Added(size_t i) const {
    return {powers_.data() + starts_[i], starts_[i + 1] - starts_[i]};
  }

  // A support without terms that has the monomials' degrees.
  absl::StatusOr<Support::Data> Measure() const;

  // Each sets the terms of `data`, and `term_of`. The first two return false
  // for monomials that do not fill the box of the degrees, or do not rise.
  bool FillBox(Support::Data& data, std::vector<size_t>& term_of) const;
  bool KeepOrder(Support::Data& data, std::vector<size_t>& term_of);
  void Sort(Support::Data& data, std::vector<size_t>& term_of) const;

  size_t variables_;
  std::vector<size_t> starts_ = {0};
  std::vector<Power> powers_;
  absl::Status status_;
};

}  // namespace mme

#endif  // MME_BASE_SUPPORT_H_
