#include "numeric/reals/refine/refiner.h"

#include <gmp.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <set>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/internal/messages.h"
#include "base/internal/planner.h"
#include "base/internal/status_macros.h"
#include "base/internal/system.h"
#include "base/number.h"
#include "base/plan.h"
#include "base/point_set.h"
#include "base/polynomial.h"
#include "base/support.h"
#include "numeric/reals/engine.h"
#include "numeric/reals/floating.h"
#include "numeric/reals/inputs.h"
#include "numeric/reals/refine/goals.h"
#include "numeric/reals/refine/term_bounds.h"
#include "numeric/reals/scaling.h"
#include "oracles/real.h"

namespace mme::numeric_internal {
namespace {

using base_internal::Context;
using RealPlanner = base_internal::Planner<Absolute>;

// So that few values of the usual size need a second round.
constexpr int64_t kMarginBits = 8;

// The extra bits of the second round, and the least that a guess is lowered by.
constexpr int64_t kLeastExtraBits = 48;

// Starting a method on a group, and weighing all methods for one.
constexpr double kGroupSeconds = 3e-6;
constexpr double kPlanSeconds = 100e-6;

// Stands for the whole system in place of a polynomial's number.
constexpr size_t kWholeSystem = SIZE_MAX;

template <typename T>
RealSystem PolynomialOf(const RealSystem& system, size_t j) {
  const absl::Span<const T> given = system.coefficients(j).As<T>();
  return RealSystem(base_internal::System<T>(*Polynomial<T>::Create(
      system.support(j), std::vector<T>(given.begin(), given.end()))));
}

// Not the planner's Evaluate: tables for other bits are of no use here, so
// earlier points must not make the set-up look small.
absl::StatusOr<size_t> MethodFor(const RealPlanner& planner,
                                 const RealBatch& some,
                                 const Context& context) {
  if (context.options().method == "auto") {
    const absl::StatusOr<Cost> plain =
        planner.engine(0).Estimate(some, context);
    if (plain.ok() && plain->total_seconds() < kPlanSeconds &&
        context.CheckMemory(plain->bytes, "").ok()) {
      return 0;
    }
  }
  return planner.MakePlan(some, context, /*all=*/false).choice;
}

// Whether the error hides all but a few bits of a value.
bool IsHidden(const Enclosure& enclosure) {
  return std::ranges::all_of(enclosure.parts, [&](const DyadicView& x) {
    const int64_t length = BitLength(x.mantissa);
    return length == 0 || length + x.exponent + enclosure.bits < kMarginBits;
  });
}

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
        states_(points.size() * bounds_.polynomials(), State::kOpen) {}

  // The engine is for polynomial `alone`, or for the whole system.
  absl::Status Offer(const RealEngine& engine, size_t alone,
                     const RealBatch& some) {
    const size_t n = alone == kWholeSystem ? bounds_.polynomials() : 1;
    const size_t first = alone == kWholeSystem ? 0 : alone;
    return engine.Evaluate(
        some, context_, [&](size_t value, absl::Span<const DyadicView> parts) {
          const size_t j = n == 1 ? first : value % n;
          const size_t point = some.NumberOf(n == 1 ? value : value / n);
          const auto denominator = [&] {
            return bounds_.Log2Denominator(given_, point, j);
          };
          const auto is_zero = [&](size_t part) {
            return bounds_.IsZeroPart(given_, point, j, part);
          };
          Offer(point * bounds_.polynomials() + j,
                {parts, some.bits, denominator, is_zero});
        });
  }

  absl::Status Offer(const Groups& groups, size_t alone) {
    const std::shared_ptr<const RealPlanner> own =
        alone == kWholeSystem ? nullptr : refiner_.PlannerFor(alone);
    const RealPlanner& planner = own == nullptr ? refiner_.planner_ : *own;
    for (const auto& [bits, members] : groups) {
      const RealBatch some{points_.Select(members), bits};
      MME_ASSIGN_OR_RETURN(const size_t method,
                           MethodFor(planner, some, context_));
      MME_RETURN_IF_ERROR(Offer(planner.engine(method), alone, some));
    }
    return absl::OkStatus();
  }

  // The rounds after the first.
  absl::Status Finish(const std::vector<Guess>& large) {
    ListOpenValues(large);
    MME_RETURN_IF_ERROR(Scan(/*close=*/false));
    MME_RETURN_IF_ERROR(RunRound(0));
    bool scanned = false;
    for (int64_t extra = 0; !open_.empty();) {
      const bool past_limit = extra >= kSeparationBits;
      if (past_limit) MME_RETURN_IF_ERROR(CheckDecidable(extra));
      if (extra > 0) SetApartStragglers();
      extra = 2 * extra + std::max(kLeastExtraBits, goal_.relative_bits / 8);
      if (extra >= kScannedBits && !past_limit) {
        const int64_t bits = extra + 128;  // More than this round would show.
        MME_ASSIGN_OR_RETURN(const bool sharpened,
                             given_.parts() == 1 ? Sharpen(bits, reals_)
                                                 : Sharpen(bits, complexes_));
        if (!std::exchange(scanned, true) || sharpened) {
          MME_RETURN_IF_ERROR(Scan(/*close=*/true));
        }
      }
      MME_RETURN_IF_ERROR(RunRound(extra));
    }
    return absl::OkStatus();
  }

 private:
  // A hidden value is an open one whose last enclosure did not show its size.
  enum class State : uint8_t { kOpen, kHidden, kAccepted };

  struct OpenValue {
    size_t point;
    size_t polynomial;
    int64_t size;        // Its guess.
    bool alone = false;  // If not, it has the first guess of its point.
  };

  size_t IndexOf(const OpenValue& value) const {
    return value.point * bounds_.polynomials() + value.polynomial;
  }

  bool IsAccepted(const OpenValue& value) const {
    return states_[IndexOf(value)] == State::kAccepted;
  }

  void Offer(size_t index, const Enclosure& enclosure) {
    State& state = states_[index];
    if (state == State::kAccepted) return;
    state = accept_(index, enclosure) ? State::kAccepted
            : IsHidden(enclosure)     ? State::kHidden
                                      : State::kOpen;
  }

  void ListOpenValues(const std::vector<Guess>& large) {
    const size_t n = bounds_.polynomials();
    auto next = large.begin();
    for (size_t index = 0; index < states_.size(); ++index) {
      if (states_[index] == State::kAccepted) continue;
      const size_t point = index / n;
      while (next != large.end() && next->point < point) ++next;
      const bool is_large = next != large.end() && next->point == point;
      open_.push_back({point, index % n, is_large ? next->size : usual_});
    }
  }

  // Without extra bits, it takes only the values whose guess has been lowered.
  absl::Status RunRound(int64_t extra) {
    const bool can_part =
        bounds_.polynomials() > 1 && !refiner_.methods_.empty();
    std::map<size_t, Groups> work;
    for (const OpenValue& value : open_) {
      if (IsAccepted(value) || (extra == 0 && !value.alone)) continue;
      std::vector<size_t>& members =
          work[can_part && value.alone ? value.polynomial : kWholeSystem]
              [refiner_.BitsFor(value.size, usual_, extra)];
      if (members.empty() || members.back() != value.point) {
        members.push_back(value.point);
      }
    }
    for (const auto& [alone, groups] : work) {
      MME_RETURN_IF_ERROR(Offer(groups, alone));
    }
    std::erase_if(open_, [&](const OpenValue& v) { return IsAccepted(v); });
    return absl::OkStatus();
  }

  // Where most of a system's terms are done with, the others go on alone.
  void SetApartStragglers() {
    const RealSystem& system = bounds_.system();
    for (size_t begin = 0, end = 0; begin < open_.size(); begin = end) {
      size_t terms = 0;
      for (; end < open_.size() && open_[end].point == open_[begin].point;
           ++end) {
        terms += system.support(open_[end].polynomial).terms();
      }
      if (2 * terms > system.shape().terms()) continue;
      for (size_t i = begin; i < end; ++i) open_[i].alone = true;
    }
  }

  // Cancellation inside a coordinate leaves its bound too high, and a degree
  // magnifies that. This puts sharpened copies in place of the irrational
  // coordinates of the open values, and returns whether there were any.
  template <typename T>
  absl::StatusOr<bool> Sharpen(int64_t bits, std::vector<T>& copies) {
    std::set<size_t> indices;
    for (const OpenValue& value : open_) {
      for (size_t v = 0; v < given_.variables(); ++v) {
        if (!bounds_.Occurs(v)) continue;
        const size_t i = given_.IndexOf(value.point, v);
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

  // Lowers guesses to the largest terms: those of the hidden values, or if
  // `close` of all.
  absl::Status Scan(bool close) {
    std::map<size_t, std::vector<OpenValue*>> by_polynomial;
    for (OpenValue& value : open_) {
      if (close || states_[IndexOf(value)] == State::kHidden) {
        by_polynomial[value.polynomial].push_back(&value);
      }
    }
    std::vector<size_t> members;
    for (const auto& [j, values] : by_polynomial) {
      members.clear();
      for (const OpenValue* value : values) members.push_back(value->point);
      MME_ASSIGN_OR_RETURN(const std::vector<double> largest,
                           bounds_.Log2LargestTerms(points_.Select(members), j,
                                                    close, context_));
      for (size_t i = 0; i < values.size(); ++i) Lower(*values[i], largest[i]);
    }
    return absl::OkStatus();
  }

  // No term of the value passes 2^largest. That alone settles it if it has no
  // terms, or if they underflow a double.
  void Lower(OpenValue& value, double largest) {
    const bool vanishes = largest == -kInfinity;
    const int64_t size = ToSize(largest);
    const int64_t bits =
        vanishes ? 1 : -size - SumBitsOf(bounds_.system().MostTerms()) - 1;
    if (bits > 0) {
      const Integer zero;
      const DyadicView parts[] = {{Gmp(zero), 0}, {Gmp(zero), 0}};
      const auto denominator = [&] { return vanishes ? 0.0 : kInfinity; };
      const auto is_zero = [&](size_t /*part*/) { return vanishes; };
      Offer(IndexOf(value),
            {{parts, points_.parts()}, bits, denominator, is_zero});
    }
    if (size > value.size - kLeastExtraBits) return;
    value.size = size;
    value.alone = true;
  }

  // Fails at the first value that no precision within the limit would decide.
  absl::Status CheckDecidable(int64_t extra) const {
    for (const auto [point, j, size, alone] : open_) {
      const double denominator = bounds_.Log2Denominator(given_, point, j);
      if (denominator + static_cast<double>(size) < kMaxPrecision) continue;
      const int64_t bits = refiner_.BitsFor(size, usual_, extra);
      if (bits < goal_.least_bits && size < kMaxPrecision) continue;
      return AtPoint(
          point,
          absl::ResourceExhaustedError(absl::StrCat(
              "the value",
              bounds_.polynomials() > 1 ? absl::StrCat(" of polynomial ", j + 1)
                                        : "",
              " is within 2^", goal_.relative_bits - bits + 1, " of ",
              goal_.hard_case, " after ", extra,
              " extra bits, and the input is ",
              denominator == kInfinity ? "not known to be rational"
                                       : "too long",
              ", so that cannot be decided exactly; ask for an absolute "
              "error (--bits) instead")));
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
  std::vector<State> states_;
  std::vector<OpenValue> open_;  // By point, and then by polynomial.
};

absl::StatusOr<Cost> Refiner::Estimate(size_t method, const RealPoints& points,
                                       const Context& context) const {
  MME_ASSIGN_OR_RETURN(const Guesses guesses,
                       bounds_.GuessSizes(points, context));
  const int64_t usual = guesses.usual;
  const RealEngine& engine = planner_.engine(method);
  Cost sum;
  if (guesses.large.empty()) {
    MME_ASSIGN_OR_RETURN(
        sum, engine.Estimate({points, BitsFor(usual, usual, 0)}, context));
  } else {
    // Of many small groups, one in each `stride` stands for the others.
    constexpr size_t kSamples = 32;
    const Groups groups = FirstGroups(points, guesses);
    const size_t stride = 1 + groups.size() / kSamples;
    size_t small = 0;
    for (const auto& [bits, members] : groups) {
      const bool is_small = members.size() * kSamples < points.size();
      if (is_small && small++ % stride != 0) continue;
      MME_ASSIGN_OR_RETURN(
          Cost cost, engine.Estimate({points.Select(members), bits}, context));
      sum.seconds += static_cast<double>(is_small ? stride : 1) *
                     (kGroupSeconds + cost.total_seconds());
      sum.bytes = std::max(sum.bytes, cost.bytes);
      sum.detail = std::move(cost.detail);
    }
  }
  sum.seconds +=
      kGroupSeconds *
      bounds_.CountSmallSizes(points, usual, static_cast<double>(StepFor(0)));
  return sum;
}

absl::Status Refiner::Evaluate(size_t method, const RealPoints& points,
                               const Context& context, Accept accept) const {
  MME_ASSIGN_OR_RETURN(const Guesses guesses,
                       bounds_.GuessSizes(points, context));
  const int64_t usual = guesses.usual;
  Run run(*this, points, context, accept, usual);
  MME_RETURN_IF_ERROR(
      guesses.large.empty()
          ? run.Offer(planner_.engine(method), kWholeSystem,
                      {points, BitsFor(usual, usual, 0)})
          : run.Offer(FirstGroups(points, guesses), kWholeSystem));
  return run.Finish(guesses.large);
}

Refiner::Groups Refiner::FirstGroups(const RealPoints& points,
                                     const Guesses& guesses) const {
  const auto& [usual, large] = guesses;
  Groups groups;
  auto next = large.begin();
  for (size_t point = 0; point < points.size(); ++point) {
    const bool is_large = next != large.end() && next->point == point;
    groups[BitsFor(is_large ? next++->size : usual, usual, 0)].push_back(point);
  }
  return groups;
}

int64_t Refiner::BitsFor(int64_t size, int64_t usual, int64_t extra) const {
  return goal_.relative_bits + kMarginBits + extra - usual -
         ((size - usual) & -StepFor(extra));
}

// Sizes are rounded down to steps, so that many points share their bits.
int64_t Refiner::StepFor(int64_t extra) const {
  return static_cast<int64_t>(std::bit_floor<uint64_t>(
      std::max<int64_t>(64, (goal_.relative_bits + extra) / 4)));
}

std::shared_ptr<const RealPlanner> Refiner::PlannerFor(size_t j) const {
  const RealSystem& system = bounds_.system();
  return *memo_.GetShared<RealPlanner>(absl::StrCat(j), [&] {
    return std::make_shared<const RealPlanner>(
        Absolute{},
        system.parts() == 1 ? PolynomialOf<Real>(system, j)
                            : PolynomialOf<Complex<Real>>(system, j),
        methods_);
  });
}

}  // namespace mme::numeric_internal
