// What the exact methods know of a system and of a batch before they run: the
// coefficients' denominators, and a proven bound on every value.

#ifndef MME_NUMERIC_EXACT_PROBLEM_H_
#define MME_NUMERIC_EXACT_PROBLEM_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <mutex>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/internal/memo.h"
#include "base/internal/system.h"
#include "base/number.h"
#include "base/polynomial.h"
#include "numeric/exact/numbers.h"

namespace mme::numeric_internal {

// What one pass over the coefficients shows.
struct CoefficientSizes {
  // For each polynomial f, the least L for which L f has integer coefficients.
  std::vector<Integer> denominators;
  // At least log2 of each L, and of the sum of the moduli of each L f's
  // coefficients.
  double bits = 0;
  // For estimates: log2 of the largest L, and the coefficients' words.
  double denominator_bits = 0;
  double words = 0;
};

// Points whose values have about one length.
struct SizeGroup {
  std::vector<size_t> points;  // In rising order.
  // With D as in cleared_point.h, L D and each part of L D f(a) are below
  // 2^bits.
  double bits = 0;
  // Whether the promised bound is so much lower that it is worth relying on.
  bool promised = false;
  // For estimates: means over the points.
  double mean_bits = 0;
  double coordinate_bits = 0;
  double with_denominators = 0;  // The share of the points with D > 1.
};

// What one pass over a batch shows.
struct Survey {
  std::vector<SizeGroup> groups;  // The longest values first.
  size_t largest = 0;             // A point with the highest bound,
  double bits = 0;                // and that bound.
  // For tables that the estimates of several methods share.
  base_internal::Memo memo;
  std::shared_ptr<const void> owner;  // That of the points.
};

// The points that one set of primes serves: some of a list, or all those of a
// grid or of powers.
struct Selection {
  // That of the selected points alone.
  PointLayout Layout() const {
    const PointLayout& whole = batch.layout;
    if (whole.kind() != PointKind::kList) return whole;
    return *PointLayout::List(whole.variables(), group.points.size());
  }

  // Calls visit(i) for each of their stored coordinates; for a list, for those
  // of the first `count` points.
  template <typename Visit>
  void ForEachCoordinate(size_t count, Visit visit) const {
    const PointLayout& whole = batch.layout;
    if (whole.kind() != PointKind::kList) {
      for (size_t i = 0; i < whole.stored(); ++i) visit(i);
      return;
    }
    const size_t variables = whole.variables();
    for (size_t point : absl::MakeConstSpan(group.points).first(count)) {
      for (size_t v = 0; v < variables; ++v) visit(point * variables + v);
    }
  }

  const ExactPoints& batch;
  const Survey& survey;
  const SizeGroup& group;
};

// One group for all the points.
const SizeGroup& WholeBatch(const Survey& survey);

// Fails, naming the point, if a number may pass `limit` bits.
absl::Status CheckLength(const Survey& survey, double limit);
absl::Status CheckLength(size_t point, double bits, double limit);

// The memory of one number with parts of `bits` bits, beyond its handle.
double DigitBytes(const Numbers& type, double bits);

// A view of a system, shared by its methods. Any number of threads may use it
// at once.
class ExactProblem {
 public:
  template <typename Number>
  ExactProblem(const base_internal::System<Number>& system, int64_t output_bits)
      : shape_(system.shared_shape()), output_bits_(output_bits) {
    for (const Polynomial<Number>& f : system) {
      coefficients_.emplace_back(f.coefficients());
    }
  }

  const base_internal::Shape& shape() const { return *shape_; }
  size_t polynomials() const { return coefficients_.size(); }
  const Numbers& coefficients(size_t j) const { return coefficients_[j]; }
  size_t parts() const { return coefficients_[0].parts(); }
  bool fractions() const { return coefficients_[0].fractions(); }

  // The caller's promise, or 0; and log2 of a modulus that determines a value
  // which keeps it.
  int64_t output_bits() const { return output_bits_; }
  double PromisedModulusBits() const;

  // The system of this shape with other coefficients.
  base_internal::System<uint64_t> Image(
      std::vector<Polynomial<uint64_t>> polynomials) const {
    return {shape_, std::move(polynomials)};
  }

  // One such system with every coefficient 1, to ask for estimates on.
  const base_internal::System<uint64_t>& Ones() const;

  // Found on first use, in nearly linear time.
  const CoefficientSizes& sizes() const;

  // Takes linear time. Every method asks for the same batch, so the last survey
  // is kept until Forget.
  absl::StatusOr<std::shared_ptr<const Survey>> SurveyOf(
      const ExactPoints& points, const base_internal::Context& context) const;
  void Forget() const { surveys_.Clear(); }

  // For tables that several methods share.
  const base_internal::Memo& memo() const { return memo_; }

 private:
  std::shared_ptr<const base_internal::Shape> shape_;
  int64_t output_bits_;
  std::vector<Numbers> coefficients_;
  base_internal::Memo memo_;

  mutable std::once_flag measured_;
  mutable CoefficientSizes sizes_;

  base_internal::Memo surveys_{/*tables=*/1, /*spare_bytes=*/0};
};

}  // namespace mme::numeric_internal

#endif  // MME_NUMERIC_EXACT_PROBLEM_H_
