// What the evaluator returns: an array in the type that its domain works in.
//
//   mme::Rational first = values.real(0);  // Whatever the type.
//   if (const auto* words = values.As<uint64_t>()) Use(*words);

#ifndef MME_EVALUATOR_VALUES_H_
#define MME_EVALUATOR_VALUES_H_

#include <complex>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <variant>
#include <vector>

#include "base/complex.h"
#include "base/number.h"

namespace mme {

// For n polynomials, value i * n + j is that of polynomial j at point i.
//
//   Exactly                Integer, Rational or GaussianRational: the first
//                          that holds every coefficient and coordinate
//   Modulo                 uint64_t for a modulus below 2^64, else Integer
//   Extension              Integer
//   WithinBits, ToDigits   Dyadic if every input is real, else Complex<Dyadic>
//   NearestDoubles         double if every input is real, else std::complex
class Values {
 public:
  // No values.
  Values() = default;

  template <typename T>
  explicit Values(std::vector<T> values) : values_(std::move(values)) {}

  size_t size() const;

  // The parts of one value as fractions, without rounding. An infinite double
  // counts as 2^1024.
  Rational real(size_t i) const;
  Rational imag(size_t i) const;

  // The values if their type is T, else null.
  template <typename T>
  const std::vector<T>* As() const {
    return std::get_if<std::vector<T>>(&values_);
  }

  // Returns visitor(values), where values is a const std::vector<T>&.
  template <typename Visitor>
  decltype(auto) Visit(Visitor&& visitor) const {
    return std::visit(std::forward<Visitor>(visitor), values_);
  }

 private:
  std::variant<std::vector<uint64_t>, std::vector<Integer>,
               std::vector<Rational>, std::vector<GaussianRational>,
               std::vector<Dyadic>, std::vector<Complex<Dyadic>>,
               std::vector<double>, std::vector<std::complex<double>>>
      values_;
};

}  // namespace mme

#endif  // MME_EVALUATOR_VALUES_H_
