// Real and complex input behind one type each, so that a method is written and
// compiled once. A number has one or two parts.

#ifndef MME_NUMERIC_REALS_INPUTS_H_
#define MME_NUMERIC_REALS_INPUTS_H_

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <memory>
#include <mutex>
#include <optional>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/complex.h"
#include "base/internal/system.h"
#include "base/point_set.h"
#include "base/support.h"
#include "oracles/real.h"

namespace mme::numeric_internal {

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();

// The powers of 5 that fit a word.
inline constexpr auto kFives = [] {
  std::array<uint64_t, 28> fives = {1};
  for (size_t i = 1; i < fives.size(); ++i) fives[i] = 5 * fives[i - 1];
  return fives;
}();

// A view of real or complex numbers.
class RealArray {
 public:
  explicit RealArray(absl::Span<const Real> numbers)
      : reals_(numbers.data()), size_(numbers.size()), parts_(1) {}
  explicit RealArray(absl::Span<const Complex<Real>> numbers)
      : complexes_(numbers.data()), size_(numbers.size()), parts_(2) {}

  size_t size() const { return size_; }
  size_t parts() const { return parts_; }

  const Real& at(size_t index, size_t part) const {
    if (parts_ == 1) return reals_[index];
    return part == 0 ? complexes_[index].real : complexes_[index].imag;
  }

  // The numbers as they are stored: T is Real for one part, else Complex<Real>.
  template <typename T>
  absl::Span<const T> As() const {
    return {std::get<const T*>(std::pair(reals_, complexes_)), size_};
  }

  // A close upper bound on log2 of a number's modulus: minus infinity for zero,
  // and infinity if the number is invalid.
  double Log2Bound(size_t index) const;

  // The same, faster, and up to 1.5 larger.
  double CoarseLog2Bound(size_t index) const;

  // The squared modulus within a factor of 1 + 2^-47, or infinity where that
  // takes more than a few operations.
  double QuickSquare(size_t index) const {
    const double real = QuickSquareOf(at(index, 0));
    return parts_ == 1 ? real : real + QuickSquareOf(at(index, 1));
  }

  // For estimates: the share of a sample that is doubles or words, which
  // convert and multiply fastest.
  double ShortShare() const;
  bool SeemsShort() const { return ShortShare() > 0.7; }

  // Why a number is invalid.
  absl::Status Fault(size_t index) const;

 private:
  static double QuickSquareOf(const Real& x) {
    static constexpr auto kFifths = [] {
      std::array<double, kFives.size()> fifths{};
      for (size_t i = 0; i < fifths.size(); ++i) {
        fifths[i] = 1 / static_cast<double>(kFives[i]);
      }
      return fifths;
    }();
    const std::optional<Real::Compact> compact = x.compact();
    if (!compact.has_value()) return kInfinity;
    const int64_t exponent = compact->exponent;
    const auto fives = static_cast<size_t>(compact->radix == 2 ? 0 : -exponent);
    if (exponent < -400 || exponent > 400 || fives >= kFives.size()) {
      return kInfinity;
    }
    const double size = static_cast<double>(compact->magnitude) *
                        std::bit_cast<double>((1023 + exponent) << 52) *
                        kFifths[fives];
    return size * size;
  }

  const Real* reals_ = nullptr;
  const Complex<Real>* complexes_ = nullptr;
  size_t size_;
  size_t parts_;
};

// A view of a point set, or of some of its points.
class RealPoints {
 public:
  template <typename T>
  explicit RealPoints(const PointSet<T>& points)
      : RealPoints(points.layout(), RealArray(points.coordinates())) {}
  RealPoints(const PointLayout& layout, RealArray stored)
      : layout_(&layout), stored_(stored), size_(layout.size()) {}

  // The points of the whole set with the rising numbers `chosen`, as a list.
  RealPoints Select(absl::Span<const size_t> chosen) const;

  // Those numbers; none for a whole set.
  absl::Span<const size_t> chosen() const {
    return {chosen_, chosen_ == nullptr ? 0 : size_};
  }

  PointKind kind() const {
    return chosen_ == nullptr ? layout_->kind() : PointKind::kList;
  }
  size_t size() const { return size_; }
  size_t variables() const { return layout_->variables(); }
  size_t parts() const { return stored_.parts(); }

  // The whole set's.
  const PointLayout& layout() const { return *layout_; }
  const RealArray& stored() const { return stored_; }

  // A point's number in the whole set, which errors name.
  size_t NumberOf(size_t point) const {
    return chosen_ == nullptr ? point : chosen_[point];
  }

  // Where a coordinate is in stored(). For powers, that is its base.
  size_t IndexOf(size_t point, size_t variable) const {
    if (layout_->kind() != PointKind::kList) {
      return StructuredIndexOf(NumberOf(point), variable);
    }
    return NumberOf(point) * variables() + variable;
  }

  // One part of a coordinate of a list or a grid.
  const Real& at(size_t point, size_t variable, size_t part) const {
    return stored_.at(IndexOf(point, variable), part);
  }

  // As RealArray::Log2Bound, for points of any kind. A failure names the point.
  absl::StatusOr<double> Log2Bound(size_t point, size_t variable) const;

  // The same for all of a point's coordinates.
  absl::Status Log2Bounds(size_t point, std::vector<double>& bounds) const;

  // False if a quick look at the whole set shows that no coordinate passes
  // 2^log2_size, which must be positive.
  bool MayPass(double log2_size) const;

 private:
  size_t StructuredIndexOf(size_t number, size_t variable) const;

  const PointLayout* layout_;
  RealArray stored_;
  size_t size_;
  const size_t* chosen_ = nullptr;
};

// Real or complex polynomials, with the sizes of their coefficients. Copies
// share the data, and any number of threads may use one at once.
class RealSystem {
 public:
  template <typename T>
  explicit RealSystem(const base_internal::System<T>& system)
      : data_(std::make_shared<Data>()) {
    data_->owner = std::make_shared<base_internal::System<T>>(system);
    data_->shape = &system.shape();
    for (const auto& f : system) data_->arrays.emplace_back(f.coefficients());
    Measure();
  }

  const base_internal::Shape& shape() const { return *data_->shape; }
  size_t size() const { return data_->arrays.size(); }
  size_t variables() const { return shape().variables(); }
  size_t parts() const { return data_->arrays[0].parts(); }
  const Support& support(size_t j) const { return shape().supports()[j]; }
  const RealArray& coefficients(size_t j) const { return data_->arrays[j]; }

  // The most terms in one polynomial, and at least 1.
  double MostTerms() const { return data_->most_terms; }

  // An upper bound on the total degree, and at least 1.
  double TotalDegree() const { return data_->total_degree; }

  // The largest CoarseLog2Bound of a coefficient. Fails on an invalid one.
  // Linear time on the first call.
  absl::StatusOr<double> Log2LargestCoefficient() const;

  // That bound on one coefficient plus an upper bound on log2 |x^e|, where
  // log2 |x_i| <= log2_sizes[i]. Minus infinity if the term is zero.
  double Log2Term(size_t j, size_t term, Monomial monomial,
                  absl::Span<const double> log2_sizes) const;

  // The largest Log2Term of polynomial j, whose coefficients must be valid.
  double Log2LargestTerm(size_t j, absl::Span<const double> log2_sizes) const;

  // The same over the whole system.
  double Log2LargestTerm(absl::Span<const double> log2_sizes) const;

  // An upper bound on log2 |x^e| for such x, over the divisors of all
  // monomials. It reads the degrees alone.
  double Log2Growth(absl::Span<const double> log2_sizes) const;

 private:
  struct Data {
    std::shared_ptr<const void> owner;
    const base_internal::Shape* shape = nullptr;
    std::vector<RealArray> arrays;
    double most_terms = 1;
    double total_degree = 1;
    std::once_flag scanned;
    absl::StatusOr<double> log2_largest;
  };

  void Measure();

  std::shared_ptr<Data> data_;
};

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_REALS_INPUTS_H_
