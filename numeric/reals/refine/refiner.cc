#include "numeric/reals/refine/refiner.h"

#include <gmp.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <set>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/internal/messages.h"
#include "base/internal/status_macros.h"
#include "base/number.h"
#include "base/plan.h"
#include "base/point_set.h"
#include "base/support.h"
#include "numeric/reals/engine.h"
#include "numeric/reals/inputs.h"
#include "numeric/reals/refine/goals.h"
#include "numeric/reals/refine/term_bounds.h"
#include "numeric/reals/scaling.h"
#include "oracles/real.h"

namespace mme::numeric_internal {
namespace {

using base_internal::Context;

// So that few values of the usual size need a second round.
constexpr int64_t kMarginBits = 8;

// A number equal to `x` whose Log2Bound is close, even if x is a
// difference that cancels. Gives x itself if that many bits do not tell it from
// zero.
Real Sharpened(const Real& x, int64_t bits) {
  if (x.is_rational()) return x;
  const double bound = x.Log2Bound();
  int64_t top = std::isfinite(bound) ? ToSize(bound) : 0;
  const absl::StatusOr<Integer> near = (x * Dyadic{1, -top}).Approximate(bits);
  if (!near.ok() || BitLength(*near) < 2) return x;
  top += BitLength(*near) - bits;
  const auto leading = [unit = x * Dyadic{1, -top}](int64_t k) {
    return unit.Approximate(k);
  };
  return Real::FromOracle(leading) * Dyadic{1, top};
}

Complex<Real> Sharpened(const Complex<Real>& z, int64_t bits) {
  return {Sharpened(z.real, bits), Sharpened(z.imag, bits)};
}

}  // namespace

// One call of Evaluate.
class Refiner::Run {
 public:
  Run(const Refiner& refiner, const RealPoints& points, const Context& context,
      Accept accept, int64_t usual)
      : refiner_(refiner),
        bounds_(refiner.bounds_),
        goal_(refiner.goal_),
        given_(points),
        points_(points),
        context_(context),
        accept_(accept),
        usual_(usual),
        accepted_(points.size() * bounds_.polynomials()) {}

  absl::Status Offer(size_t method, const RealBatch& some) {
    const size_t n = bounds_.polynomials();
    return refiner_.planner_.engine(method).Evaluate(
        some, context_, [&](size_t value, absl::Span<const DyadicView> parts) {
          const size_t j = n == 1 ? 0 : value % n;
          const size_t point = some.NumberOf(n == 1 ? value : value / n);
          uint8_t& accepted = accepted_[point * n + j];
          if (accepted != 0) return;
          const auto denominator = [&] {
            return bounds_.Log2Denominator(given_, point, j);
          };
          const auto is_real = [&] { return bounds_.IsReal(given_, point, j); };
          accepted =
              accept_(point * n + j, {parts, some.bits, denominator, is_real});
        });
  }

  absl::Status Offer(const Groups& groups) {
    for (const auto& [bits, members] : groups) {
      const RealBatch some{points_.Select(members), bits};
      // Not the planner's Evaluate: tables for other bits are of no use here,
      // so earlier points must not make the set-up look small.
      MME_ASSIGN_OR_RETURN(
          const size_t method,
          refiner_.planner_.MakePlan(some, context_, /*all=*/false).choice);
      MME_RETURN_IF_ERROR(Offer(method, some));
    }
    return absl::OkStatus();
  }

  // The rounds after the first.
  absl::Status Finish(const std::vector<Guess>& large) {
    std::vector<Guess> pending;
    auto next = large.begin();
    for (size_t point = 0; point < points_.size(); ++point) {
      const bool is_large = next != large.end() && next->point == point;
      const Guess guess = is_large ? *next++ : Guess{point, usual_};
      if (!IsDone(point)) pending.push_back(guess);
    }
    bool scanned = false;
    for (int64_t extra = 0; !pending.empty();) {
      const bool past_limit = extra >= kSeparationBits;
      if (past_limit) MME_RETURN_IF_ERROR(CheckDecidable(pending, extra));
      extra = 2 * extra + std::max<int64_t>(48, goal_.relative_bits / 8);
      if (extra >= kScannedBits && !past_limit) {
        const int64_t bits = extra + 128;  // More than this round would show.
        MME_ASSIGN_OR_RETURN(const bool sharpened,
                             given_.parts() == 1
                                 ? Sharpen(pending, bits, reals_)
                                 : Sharpen(pending, bits, complexes_));
        if (!std::exchange(scanned, true) || sharpened) {
          for (Guess& guess : pending) MME_RETURN_IF_ERROR(Scan(guess));
        }
      }
      Groups groups;
      for (const Guess& guess : pending) {
        if (IsDone(guess.point)) continue;
        groups[refiner_.BitsFor(guess.size, usual_, extra)].push_back(
            guess.point);
      }
      MME_RETURN_IF_ERROR(Offer(groups));
      std::erase_if(pending, [&](const Guess& g) { return IsDone(g.point); });
    }
    return absl::OkStatus();
  }

 private:
  bool IsAccepted(size_t point, size_t j) const {
    return accepted_[point * bounds_.polynomials() + j] != 0;
  }

  bool IsDone(size_t point) const {
    for (size_t j = 0; j < bounds_.polynomials(); ++j) {
      if (!IsAccepted(point, j)) return false;
    }
    return true;
  }

  // Cancellation inside a coordinate leaves its bound too high, and a degree
  // magnifies that. This puts sharpened copies in place of the irrational
  // coordinates of the pending points, and returns whether there were any.
  template <typename T>
  absl::StatusOr<bool> Sharpen(const std::vector<Guess>& pending, int64_t bits,
                               std::vector<T>& copies) {
    std::set<size_t> indices;
    for (const Guess& guess : pending) {
      for (size_t v = 0; v < given_.variables(); ++v) {
        if (!bounds_.Occurs(v)) continue;
        const size_t i = given_.IndexOf(guess.point, v);
        for (size_t part = 0; part < given_.parts(); ++part) {
          if (!given_.stored().at(i, part).is_rational()) indices.insert(i);
        }
      }
    }
    if (indices.empty()) return false;
    const absl::Span<const T> stored = given_.stored().As<T>();
    if (copies.empty()) copies.assign(stored.begin(), stored.end());
    for (const size_t i : indices) {
      MME_RETURN_IF_ERROR(context_.Poll());
      copies[i] = Sharpened(stored[i], bits);
    }
    points_ =
        RealPoints(given_.layout(), RealArray(absl::MakeConstSpan(copies)));
    return true;
  }

  // Lowers the guess to the point's largest terms. A value without any is zero.
  absl::Status Scan(Guess& guess) {
    MME_RETURN_IF_ERROR(context_.Poll());
    std::vector<double> sizes;
    MME_RETURN_IF_ERROR(points_.Log2Bounds(guess.point, sizes));
    for (size_t j = 0; j < bounds_.polynomials(); ++j) {
      if (IsAccepted(guess.point, j)) continue;
      const double largest = bounds_.Log2Size(j, sizes);
      if (largest > -kInfinity) {
        guess.size = std::min(guess.size, ToSize(largest));
        continue;
      }
      const Integer zero;
      const DyadicView parts[] = {{Gmp(zero), 0}, {Gmp(zero), 0}};
      const size_t value = guess.point * bounds_.polynomials() + j;
      const auto whole = [] { return 0.0; };
      const auto real = [] { return true; };
      accepted_[value] =
          accept_(value, {{parts, points_.parts()}, 1, whole, real});
    }
    return absl::OkStatus();
  }

  // Fails at the first value that no precision within the limit would decide.
  absl::Status CheckDecidable(const std::vector<Guess>& pending,
                              int64_t extra) const {
    for (const auto [point, size] : pending) {
      for (size_t j = 0; j < bounds_.polynomials(); ++j) {
        if (IsAccepted(point, j)) continue;
        const double denominator = bounds_.Log2Denominator(given_, point, j);
        if (denominator + static_cast<double>(size) < kMaxPrecision) continue;
        const int64_t bits = refiner_.BitsFor(size, usual_, extra);
        if (bits < goal_.least_bits && size < kMaxPrecision) continue;
        return AtPoint(
            point,
            absl::ResourceExhaustedError(absl::StrCat(
                "the value",
                bounds_.polynomials() > 1
                    ? absl::StrCat(" of polynomial ", j + 1)
                    : "",
                " is within 2^", goal_.relative_bits - bits + 1, " of ",
                goal_.hard_case, " after ", extra,
                " extra bits, and the input is ",
                denominator == kInfinity ? "not known to be rational"
                                         : "too long",
                ", so that cannot be decided exactly; ask for an absolute "
                "error (--bits) instead")));
      }
    }
    return absl::OkStatus();
  }

  const Refiner& refiner_;
  const TermBounds& bounds_;
  const Goal& goal_;
  const RealPoints& given_;
  RealPoints points_;  // The same, on one of the next two once sharpened.
  std::vector<Real> reals_;
  std::vector<Complex<Real>> complexes_;
  const Context& context_;
  Accept accept_;
  int64_t usual_;
  std::vector<uint8_t> accepted_;
};

absl::StatusOr<Cost> Refiner::Estimate(size_t method, const RealPoints& points,
                                       const Context& context) const {
  MME_ASSIGN_OR_RETURN(const int64_t usual, bounds_.UsualSize());
  MME_ASSIGN_OR_RETURN(const std::vector<Guess> large,
                       bounds_.GuessLarge(points, context));
  const RealEngine& engine = planner_.engine(method);
  if (large.empty()) {
    return engine.Estimate({points, BitsFor(usual, usual, 0)}, context);
  }
  Cost sum;
  for (const auto& [bits, members] : FirstGroups(points, large, usual)) {
    MME_ASSIGN_OR_RETURN(
        Cost cost, engine.Estimate({points.Select(members), bits}, context));
    sum.seconds += cost.seconds + cost.setup_seconds;
    sum.bytes = std::max(sum.bytes, cost.bytes);
    sum.detail = std::move(cost.detail);
  }
  return sum;
}

absl::Status Refiner::Evaluate(size_t method, const RealPoints& points,
                               const Context& context, Accept accept) const {
  MME_ASSIGN_OR_RETURN(const int64_t usual, bounds_.UsualSize());
  MME_ASSIGN_OR_RETURN(const std::vector<Guess> large,
                       bounds_.GuessLarge(points, context));
  Run run(*this, points, context, accept, usual);
  MME_RETURN_IF_ERROR(
      large.empty() ? run.Offer(method, {points, BitsFor(usual, usual, 0)})
                    : run.Offer(FirstGroups(points, large, usual)));
  return run.Finish(large);
}

Refiner::Groups Refiner::FirstGroups(const RealPoints& points,
                                     const std::vector<Guess>& large,
                                     int64_t usual) const {
  Groups groups;
  auto next = large.begin();
  for (size_t point = 0; point < points.size(); ++point) {
    const bool is_large = next != large.end() && next->point == point;
    groups[BitsFor(is_large ? next++->size : usual, usual, 0)].push_back(point);
  }
  return groups;
}

// Sizes are rounded down to steps, so that many points share their bits.
int64_t Refiner::BitsFor(int64_t size, int64_t usual, int64_t extra) const {
  const auto step = static_cast<int64_t>(std::bit_floor<uint64_t>(
      std::max<int64_t>(64, (goal_.relative_bits + extra) / 4)));
  return goal_.relative_bits + kMarginBits + extra - usual -
         ((size - usual) & -step);
}

}  // namespace mme::numeric_internal
