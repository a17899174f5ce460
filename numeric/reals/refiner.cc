#include "numeric/reals/refiner.h"

#include <gmp.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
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
#include "numeric/fixed/approximator.h"
#include "numeric/fixed/inputs.h"
#include "numeric/fixed/scaling.h"
#include "numeric/reals/denominators.h"
#include "numeric/reals/goals.h"
#include "numeric/reals/registry.h"
#include "oracles/real.h"

namespace mme::numeric_internal {
namespace {

using base_internal::Context;

// So that few values of the usual size need a second round.
constexpr int64_t kMarginBits = 8;

// Monomials may grow by this many bits before their point is set apart. A grid
// is worth more to keep whole.
constexpr double kListGrowth = 64;
constexpr double kGridGrowth = 1024;

// A guess that may be off by this many bits is worth a look at every term. It
// passes the range of doubles, so an underflow is settled before that.
constexpr int64_t kScannedBits = 2048;

int64_t ToSize(double log2_size) {
  return static_cast<int64_t>(
      std::ceil(std::clamp(log2_size, -kMaxLog2Size, kMaxLog2Size)));
}

// Terms that are likely to be the largest at large points.
struct Witness {
  size_t polynomial;
  size_t term;
};

// The last term, and the first of top degree in each of the first variables.
std::vector<Witness> FindWitnesses(const RealSystem& system) {
  constexpr size_t kMostVariables = 16;
  std::vector<Witness> witnesses;
  std::vector<bool> found(std::min(kMostVariables, system.variables()));
  for (size_t j = 0; j < system.size(); ++j) {
    const Support& support = system.support(j);
    support.ForEachTerm([&](size_t term, Monomial monomial) {
      for (const auto [v, exponent] : monomial) {
        if (v >= found.size() || found[v]) continue;
        found[v] = exponent == system.shape().degrees()[v];
        if (found[v]) witnesses.push_back({j, term});
      }
    });
    if (j == 0 && support.terms() > 0) {
      witnesses.push_back({j, support.terms() - 1});
    }
  }
  return witnesses;
}

}  // namespace

// One call of Evaluate.
class Refiner::Run {
 public:
  Run(const Refiner& refiner, const RealPoints& points, const Context& context,
      Accept accept, int64_t usual)
      : refiner_(refiner),
        system_(refiner.methods_->system()),
        points_(points),
        context_(context),
        accept_(accept),
        usual_(usual),
        accepted_(points.size() * system_.size()) {}

  absl::Status Offer(size_t method, const RealPoints& some, int64_t bits) {
    const size_t n = system_.size();
    return refiner_.methods_->Evaluate(
        method, some, bits, context_,
        [&](size_t value, absl::Span<const DyadicView> parts) {
          const size_t j = n == 1 ? 0 : value % n;
          const size_t point = some.NumberOf(n == 1 ? value : value / n);
          uint8_t& accepted = accepted_[point * n + j];
          if (accepted != 0) return;
          const auto denominator = [&] { return Log2DenominatorAt(point, j); };
          const auto is_real = [&] { return IsRealAt(point, j); };
          accepted =
              accept_(point * n + j, {parts, bits, denominator, is_real});
        });
  }

  absl::Status Offer(const Groups& groups) {
    for (const auto& [bits, members] : groups) {
      const RealPoints some = points_.Select(members);
      MME_ASSIGN_OR_RETURN(const size_t method,
                           refiner_.methods_->Choose(some, bits, context_));
      MME_RETURN_IF_ERROR(Offer(method, some, bits));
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
      if (extra >= kSeparationBits) {
        MME_RETURN_IF_ERROR(CheckDecidable(pending, extra));
      }
      extra = 2 * extra + std::max<int64_t>(48, refiner_.relative_bits_ / 8);
      if (!scanned && extra >= kScannedBits) {
        scanned = true;
        for (Guess& guess : pending) MME_RETURN_IF_ERROR(Scan(guess));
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
    return accepted_[point * system_.size() + j] != 0;
  }

  bool IsDone(size_t point) const {
    for (size_t j = 0; j < system_.size(); ++j) {
      if (!IsAccepted(point, j)) return false;
    }
    return true;
  }

  double Log2DenominatorAt(size_t point, size_t j) const {
    const auto coefficients = refiner_.memo_.Get<double>(absl::StrCat(j), [&] {
      return Log2Denominator(system_.coefficients(j));
    });
    return **coefficients + Log2Denominator(system_.support(j), points_, point);
  }

  // Whether complex input is real.
  bool IsRealAt(size_t point, size_t j) const {
    for (size_t v = 0; v < points_.variables(); ++v) {
      if (!IsZero(points_.at(point, v, 1))) return false;
    }
    return **refiner_.memo_.Get<bool>(absl::StrCat(j), [&] {
      const RealArray& coefficients = system_.coefficients(j);
      for (size_t term = 0; term < coefficients.size(); ++term) {
        if (!IsZero(coefficients.at(term, 1))) return false;
      }
      return true;
    });
  }

  // Lowers the guess to the point's largest terms. A value without any is zero.
  absl::Status Scan(Guess& guess) {
    MME_RETURN_IF_ERROR(context_.Poll());
    std::vector<double> sizes;
    MME_RETURN_IF_ERROR(points_.Log2Bounds(guess.point, sizes));
    for (size_t j = 0; j < system_.size(); ++j) {
      if (IsAccepted(guess.point, j)) continue;
      const double largest = system_.Log2LargestTerm(j, sizes);
      if (largest > -kInfinity) {
        guess.size = std::min(guess.size, ToSize(largest));
        continue;
      }
      const Integer zero;
      const DyadicView parts[] = {{Gmp(zero), 0}, {Gmp(zero), 0}};
      const size_t value = guess.point * system_.size() + j;
      const auto whole = [] { return 0.0; };
      const auto real = [] { return true; };
      accepted_[value] =
          accept_(value, {{parts, system_.parts()}, 1, whole, real});
    }
    return absl::OkStatus();
  }

  // Fails at the first value that no precision within the limit would decide.
  absl::Status CheckDecidable(const std::vector<Guess>& pending,
                              int64_t extra) const {
    for (const auto [point, size] : pending) {
      for (size_t j = 0; j < system_.size(); ++j) {
        if (IsAccepted(point, j)) continue;
        const double denominator = Log2DenominatorAt(point, j);
        if (denominator + static_cast<double>(size) < kMaxPrecision) continue;
        const int64_t bound =
            refiner_.relative_bits_ - refiner_.BitsFor(size, usual_, extra);
        return AtPoint(
            point,
            absl::ResourceExhaustedError(absl::StrCat(
                "the value",
                system_.size() > 1 ? absl::StrCat(" of polynomial ", j + 1)
                                   : "",
                " is within 2^", bound + 1, " of ", refiner_.hard_case_,
                " after ", extra, " extra bits, and the input is ",
                denominator == kInfinity ? "not known to be rational"
                                         : "too long",
                ", so that cannot be decided exactly; ask for an absolute "
                "error (--bits) instead")));
      }
    }
    return absl::OkStatus();
  }

  const Refiner& refiner_;
  const RealSystem& system_;
  const RealPoints& points_;
  const Context& context_;
  Accept accept_;
  int64_t usual_;
  std::vector<uint8_t> accepted_;
};

absl::StatusOr<Cost> Refiner::Estimate(size_t method, const RealPoints& points,
                                       const Context& context) const {
  MME_ASSIGN_OR_RETURN(const int64_t usual, UsualSize());
  MME_ASSIGN_OR_RETURN(const std::vector<Guess> large,
                       GuessLarge(points, context));
  if (large.empty()) {
    return methods_->Estimate(method, points, BitsFor(usual, usual, 0),
                              context);
  }
  Cost sum;
  for (const auto& [bits, members] : FirstGroups(points, large, usual)) {
    MME_ASSIGN_OR_RETURN(
        Cost cost,
        methods_->Estimate(method, points.Select(members), bits, context));
    sum.seconds += cost.seconds + cost.setup_seconds;
    sum.bytes = std::max(sum.bytes, cost.bytes);
    sum.detail = std::move(cost.detail);
  }
  return sum;
}

absl::Status Refiner::Evaluate(size_t method, const RealPoints& points,
                               const Context& context, Accept accept) const {
  MME_ASSIGN_OR_RETURN(const int64_t usual, UsualSize());
  MME_ASSIGN_OR_RETURN(const std::vector<Guess> large,
                       GuessLarge(points, context));
  Run run(*this, points, context, accept, usual);
  MME_RETURN_IF_ERROR(large.empty()
                          ? run.Offer(method, points, BitsFor(usual, usual, 0))
                          : run.Offer(FirstGroups(points, large, usual)));
  return run.Finish(large);
}

absl::StatusOr<int64_t> Refiner::UsualSize() const {
  MME_ASSIGN_OR_RETURN(const double log2_coefficient,
                       methods_->system().Log2LargestCoefficient());
  return log2_coefficient == -kInfinity ? 0 : ToSize(log2_coefficient);
}

absl::StatusOr<std::vector<Refiner::Guess>> Refiner::GuessLarge(
    const RealPoints& points, const Context& context) const {
  const RealSystem& system = methods_->system();
  const double allowed =
      points.kind() == PointKind::kGrid ? kGridGrowth : kListGrowth;
  std::vector<Guess> large;
  if (!points.MayPass(allowed / system.TotalDegree())) return large;

  const double log2_coefficient = *system.Log2LargestCoefficient();
  std::shared_ptr<const std::vector<Witness>> witnesses;
  std::vector<double> sizes;
  std::vector<Power> scratch;
  for (size_t point = 0; point < points.size(); ++point) {
    MME_RETURN_IF_ERROR(points.Log2Bounds(point, sizes));
    const double growth = system.Log2Growth(sizes);
    if (growth <= allowed) continue;
    if (witnesses == nullptr) {
      witnesses = *memo_.Get<std::vector<Witness>>(
          "", [&] { return FindWitnesses(system); });
    }
    double size = -kInfinity;
    for (const auto [j, term] : *witnesses) {
      size = std::max(
          size,
          system.Log2Term(j, term, system.support(j).MonomialOf(term, scratch),
                          sizes));
    }
    if (size < log2_coefficient + growth - kScannedBits) {
      MME_RETURN_IF_ERROR(context.Poll());
      size = system.Log2LargestTerm(sizes);
    }
    if (size > log2_coefficient + allowed)
      large.push_back({point, ToSize(size)});
  }
  return large;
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
      std::max<int64_t>(64, (relative_bits_ + extra) / 4)));
  return relative_bits_ + kMarginBits + extra - usual -
         ((size - usual) & -step);
}

}  // namespace mme::numeric_internal
