#include "numeric/published/ghhks/integers.h"

#include <gmp.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <random>
#include <string>
#include <type_traits>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/types/span.h"
#include "base/internal/batch.h"
#include "base/internal/context.h"
#include "base/internal/messages.h"
#include "base/internal/status_macros.h"
#include "base/internal/system.h"
#include "base/number.h"
#include "base/plan.h"
#include "base/point_set.h"
#include "base/polynomial.h"
#include "base/support.h"
#include "crt/basis.h"
#include "crt/primes.h"
#include "ffmme/ffmme.h"
#include "numeric/exact/costs.h"
#include "numeric/exact/field_planner.h"

namespace mme::numeric_internal::ghhks {
namespace {

using base_internal::Batch;
using base_internal::Context;
using base_internal::System;

constexpr size_t kNumbersPerChunk = 64;

// The ring that numbers of so many parts have modulo p, and the code of an
// element from its parts, which lie one after another.
template <size_t kPartCount>
struct Quotient;

template <>
struct Quotient<1> {
  using Ring = Modular;
  static Ring Make(uint64_t p) { return {p}; }
  // Line 10 reaches the algorithms of Theorem 3.1 through Algorithm 3, which is
  // `ghhks` in a prime field. Any other field method takes its place.
  static std::string MethodFor(const std::string& field_method) {
    return field_method == "prime-powers" || field_method == "kakeya"
               ? "ghhks"
               : field_method;
  }
  static uint64_t Encode(const uint64_t* parts, uint64_t /*p*/) {
    return parts[0];
  }
  static void Decode(uint64_t code, uint64_t /*p*/, uint64_t* parts) {
    parts[0] = code;
  }
};

template <>
struct Quotient<2> {
  using Ring = Extension;
  static Ring Make(uint64_t p) { return *Extension::Ring(p, {1, 0, 1}); }
  static std::string MethodFor(const std::string& field_method) {
    return field_method;
  }
  static Integer Encode(const uint64_t* parts, uint64_t p) {
    return parts[0] + p * parts[1];  // The primes are below 2^31.
  }
  static void Decode(const Integer& code, uint64_t p, uint64_t* parts) {
    parts[0] = mpz_get_ui(Gmp(code)) % p;
    parts[1] = mpz_get_ui(Gmp(code)) / p;
  }
};

// A problem modulo one prime.
template <size_t kPartCount>
class Image {
 public:
  using Q = Quotient<kPartCount>;
  using Element = typename Q::Ring::Value;

  // `shaped` has the support, and tables on it that all primes share.
  Image(uint64_t p, const System<uint64_t>& shaped,
        const uint64_t* coefficients, const PointLayout& layout,
        const uint64_t* coordinates, const Context& context)
      : p_(p),
        planner_(Q::Make(p), Q::MethodFor(context.options().field_method),
                 shaped.With<Element>({*Polynomial<Element>::Create(
                     shaped[0].support(),
                     Encoded(coefficients, shaped[0].terms()))})),
        points_(*PointSet<Element>::Create(
            layout, Encoded(coordinates, layout.stored()))) {}

  absl::StatusOr<Cost> Estimate(const Context& context) const {
    auto cost = planner_.Estimate(points_, context);
    if (!cost.ok()) return Placed(cost.status());
    return cost;
  }

  absl::Status Evaluate(const Context& context, uint64_t* parts) const {
    std::vector<Element> values(points_.size());
    MME_RETURN_IF_ERROR(
        Placed(planner_.Evaluate(points_, context, absl::MakeSpan(values))));
    for (size_t i = 0; i < values.size(); ++i) {
      Q::Decode(values[i], p_, parts + i * kPartCount);
    }
    return absl::OkStatus();
  }

 private:
  std::vector<Element> Encoded(const uint64_t* parts, size_t count) const {
    std::vector<Element> codes(count);
    for (size_t i = 0; i < count; ++i) {
      codes[i] = Q::Encode(parts + i * kPartCount, p_);
    }
    return codes;
  }

  absl::Status Placed(const absl::Status& status) const {
    if (status.ok() || absl::IsCancelled(status)) return status;
    return AtPlace(absl::StrCat("modulo ", p_), status);
  }

  uint64_t p_;
  FieldPlanner<typename Q::Ring> planner_;
  Batch<Element> points_;
};

System<uint64_t> Shaped(const Support& support) {
  return System(*Polynomial<uint64_t>::Create(
      support, std::vector<uint64_t>(support.terms(), 1)));
}

template <typename T>
auto PartsOf(absl::Span<T> numbers) {
  std::vector<decltype(Gmp(Part(numbers[0], 0)))> parts;
  for (T& n : numbers) {
    for (size_t k = 0; k < kParts<std::remove_const_t<T>>; ++k) {
      parts.push_back(Gmp(Part(n, k)));
    }
  }
  return parts;
}

// Lemma 2.5. Row l has the residues modulo prime l.
absl::StatusOr<std::vector<uint64_t>> Residues(
    const CrtBasis& basis, absl::Span<const mpz_srcptr> numbers,
    const Context& context) {
  std::vector<uint64_t> rows(basis.size() * numbers.size());
  MME_RETURN_IF_ERROR(context.ParallelFor(
      numbers.size(), kNumbersPerChunk, [&](size_t begin, size_t end) {
        return basis.ReduceBatch(numbers.subspan(begin, end - begin),
                                 absl::MakeSpan(rows).subspan(begin),
                                 numbers.size());
      }));
  return rows;
}

// Lemma 2.6.
absl::Status Reconstruct(const CrtBasis& basis, absl::Span<const uint64_t> rows,
                         absl::Span<const mpz_ptr> numbers,
                         const Context& context) {
  return context.ParallelFor(
      numbers.size(), kNumbersPerChunk, [&](size_t begin, size_t end) {
        return basis.ReconstructBatch(rows.subspan(begin), numbers.size(),
                                      CrtRange::kSigned,
                                      numbers.subspan(begin, end - begin));
      });
}

template <size_t kPartCount>
absl::StatusOr<Cost> ImageCost(uint64_t p, const Support& support,
                               size_t points, const Context& context) {
  MME_ASSIGN_OR_RETURN(const PointLayout layout,
                       PointLayout::List(support.variables(), points));
  std::vector<uint64_t> residues(kPartCount *
                                 std::max(layout.stored(), support.terms()));
  std::mt19937_64 random;
  for (uint64_t& residue : residues) residue = random() % p;
  return Image<kPartCount>(p, Shaped(support), residues.data(), layout,
                           residues.data(), context)
      .Estimate(context);
}

}  // namespace

template <typename T>
absl::StatusOr<std::vector<T>> EvaluateIntegers(const Polynomial<T>& f,
                                                const PointSet<T>& points,
                                                int64_t s,
                                                const Context& context) {
  // Lines 1 and 2. The paper's s primes are too few for s <= 2.
  const std::vector<uint64_t> primes = crt_internal::SmallPrimesFor(s + 1);
  MME_ASSIGN_OR_RETURN(const CrtBasis basis,
                       CrtBasis::Create(primes, context.simd()));

  // Lines 3 to 6.
  const Context quiet = context.Step(context.options().method);
  MME_ASSIGN_OR_RETURN(const std::vector<uint64_t> coefficients,
                       Residues(basis, PartsOf(f.coefficients()), quiet));
  MME_ASSIGN_OR_RETURN(const std::vector<uint64_t> coordinates,
                       Residues(basis, PartsOf(points.coordinates()), quiet));

  // Lines 7 to 10.
  const size_t row = points.size() * kParts<T>;
  std::vector<uint64_t> residues(primes.size() * row);
  const System<uint64_t> shaped = Shaped(f.support());
  const auto image = [&](size_t l) {
    return Image<kParts<T>>(
        primes[l], shaped, coefficients.data() + l * f.terms() * kParts<T>,
        points.layout(), coordinates.data() + l * row * points.variables(),
        context);
  };
  const auto words = static_cast<double>(coefficients.size() +
                                         coordinates.size() + residues.size());
  MME_ASSIGN_OR_RETURN(const Context field, Reserving(context, 8 * words));
  MME_ASSIGN_OR_RETURN(const Cost largest,
                       image(primes.size() - 1).Estimate(field));
  // Each thread takes primes of its own, unless their tables do not fit.
  const Context serial = field.Serial();
  const bool spreads = serial.CheckMemory(2 * largest.bytes, "").ok();
  const auto evaluate = [&](size_t begin, size_t end) {
    for (size_t l = begin; l < end; ++l) {
      MME_RETURN_IF_ERROR(image(l).Evaluate(spreads ? serial : field,
                                            residues.data() + l * row));
    }
    return absl::OkStatus();
  };
  const size_t grain =
      spreads ? base_internal::GrainFor(largest.setup_seconds +
                                        largest.seconds + kImageSeconds)
              : primes.size();
  MME_RETURN_IF_ERROR(context.ParallelFor(primes.size(), grain, evaluate));

  // Lines 11 to 13.
  std::vector<T> values(points.size());
  MME_RETURN_IF_ERROR(
      Reconstruct(basis, residues, PartsOf(absl::MakeSpan(values)), quiet));
  return values;
}

template absl::StatusOr<std::vector<Integer>> EvaluateIntegers(
    const Polynomial<Integer>&, const PointSet<Integer>&, int64_t,
    const Context&);
template absl::StatusOr<std::vector<Complex<Integer>>> EvaluateIntegers(
    const Polynomial<Complex<Integer>>&, const PointSet<Complex<Integer>>&,
    int64_t, const Context&);

absl::StatusOr<Cost> IntegersCost(const Support& support, size_t parts,
                                  size_t points, double s,
                                  const Context& context) {
  if (!(s <= kMaxValueBits)) {
    return absl::ResourceExhaustedError(
        absl::StrCat("method ghhks would work on integers of ", s,
                     " bits, and its limit is 2^30; use another method"));
  }
  // The primes up to x have a product of about e^x, and a little less.
  const double reach = std::log(2) * (s + 1);
  auto largest = static_cast<uint64_t>(reach + 2 * std::sqrt(reach) + 3);
  while (!IsPrime(largest)) --largest;
  const auto x = static_cast<double>(largest);
  const double primes = std::ceil(x / std::max(2.0, std::log(x) - 1.15));

  const double numbers = static_cast<double>(parts) *
                         (static_cast<double>(support.terms()) +
                          static_cast<double>(points) *
                              static_cast<double>(support.variables() + 1));
  const double bytes = 8 * (primes + 8) * numbers + CrtBasis::Bytes(primes);
  // A job that will be refused is estimated from a sample.
  const size_t sample = context.CheckMemory(bytes, "").ok()
                            ? points
                            : std::min<size_t>(points, 4096);
  MME_ASSIGN_OR_RETURN(const Context field, Reserving(context, bytes));
  MME_ASSIGN_OR_RETURN(
      const Cost image,
      (parts == 1 ? ImageCost<1> : ImageCost<2>)(largest, support, sample,
                                                 field));
  const double residue = kResidueSeconds * (parts == 1 ? 1 : 5) +
                         ConversionSeconds(s / 64, context.simd());
  return Cost{.seconds = BasisSeconds(primes) +
                         primes * (kImageSeconds + image.setup_seconds +
                                   image.seconds * static_cast<double>(points) /
                                       static_cast<double>(sample) +
                                   numbers * residue),
              .bytes = bytes + image.bytes,
              .detail = absl::StrCat("s = ", s, ", about ", primes,
                                     " primes, field method ", image.detail)};
}

}  // namespace mme::numeric_internal::ghhks
