// The expert's method for a dense polynomial: f(a) = u(a)' C v(a) at many
// points is a matrix product. Only that product is timed, which favours the
// peer.

#ifndef MME_BENCH_WORKLOADS_BILINEAR_EXPERT_H_
#define MME_BENCH_WORKLOADS_BILINEAR_EXPERT_H_

#include <NTL/matrix.h>

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "absl/types/span.h"
#include "base/support.h"
#include "bench/harness/problem.h"
#include "bench/harness/typed_problem.h"

namespace mme::bench {

// Whether every bit of a term's index is a bit of one exponent.
inline bool SplitsIntoBits(const Support& support) {
  return support.is_dense() && std::has_single_bit(support.terms());
}

// The product on NTL's type T, whose modulus the caller has set. The support
// must split into bits: C has the low bits of a term's index across its rows.
template <typename T, typename Domain>
class BilinearExpert : public Peer {
 public:
  using Convert = std::function<T(const typename Domain::Value&)>;

  BilinearExpert(std::string name, const Instance<Domain>& instance,
                 size_t sample, Convert convert)
      : Peer(std::move(name), std::min(sample, instance.points.size())),
        instance_(instance),
        convert_(std::move(convert)),
        bits_(std::countr_zero(instance.polynomial.terms())),
        low_bits_(bits_ / 2) {
    const size_t columns = size_t{1} << low_bits_;
    const auto coefficients = instance.polynomial.coefficients();
    c_.SetDims(coefficients.size() / columns, columns);
    for (size_t term = 0; term < coefficients.size(); ++term) {
      c_[term / columns][term % columns] = convert_(coefficients[term]);
    }
    v_.SetDims(columns, points());
    for (size_t point = 0; point < points(); ++point) {
      const std::vector<T> v = Monomials(point, 0, low_bits_);
      for (size_t i = 0; i < columns; ++i) v_[i][point] = v[i];
    }
  }

  void Run() override { mul(product_, c_, v_); }

  bool Agrees(size_t point) const final {
    const std::vector<T> u = Monomials(point, low_bits_, bits_);
    T sum;
    for (size_t i = 0; i < u.size(); ++i) sum += u[i] * Product(i, point);
    return sum == convert_(instance_.values[point]);
  }

 protected:
  const NTL::Mat<T>& c() const { return c_; }
  const NTL::Mat<T>& v() const { return v_; }

 private:
  virtual T Product(size_t row, size_t point) const {
    return product_[row][point];
  }

  // The values of the monomials whose index has bits only in [first, last).
  std::vector<T> Monomials(size_t point, int first, int last) const {
    std::vector<T> monomials = {NTL::conv<T>(1)};
    std::vector<Power> scratch;
    for (int bit = first; bit < last; ++bit) {
      const auto [variable, exponent] =
          instance_.polynomial.support().MonomialOf(size_t{1} << bit,
                                                    scratch)[0];
      const T factor =
          power(convert_(instance_.points[point][variable]), exponent);
      for (size_t i = 0, count = monomials.size(); i < count; ++i) {
        monomials.push_back(monomials[i] * factor);
      }
    }
    return monomials;
  }

  const Instance<Domain>& instance_;
  Convert convert_;
  int bits_, low_bits_;
  NTL::Mat<T> c_, v_, product_;
};

// That expert alone, or none if the support does not split into bits.
template <typename T, typename Domain>
Peers BilinearExperts(const char* name, const Instance<Domain>& instance,
                      size_t sample,
                      typename BilinearExpert<T, Domain>::Convert convert) {
  Peers experts;
  if (SplitsIntoBits(instance.polynomial.support())) {
    experts.push_back(std::make_unique<BilinearExpert<T, Domain>>(
        name, instance, sample, std::move(convert)));
  }
  return experts;
}

}  // namespace mme::bench

#endif  // MME_BENCH_WORKLOADS_BILINEAR_EXPERT_H_
