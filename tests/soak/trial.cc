#include "tests/soak/trial.h"

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "base/internal/status_macros.h"
#include "mme.h"
#include "tests/soak/plain.h"
#include "tests/soak/problem.h"

namespace mme::soak {
namespace {

// Of more points than this, a sample is checked.
constexpr size_t kCheckedPoints = 6;
// Of the problems for one trial, until the method takes one.
constexpr int kMostDraws = 500;
constexpr double kMostSeconds = 0.01;
constexpr uint64_t kUsualMemory = uint64_t{1} << 28;
constexpr int64_t kNever = std::numeric_limits<int64_t>::max();

using Partial = PartialValues<Values>;

Rational Norm(const Number& z) { return z.real * z.real + z.imag * z.imag; }

// Whether `value` is as close to `truth` as the request asks.
bool Meets(const Request& request, const Number& value, const Number& truth) {
  if (std::holds_alternative<NearestDoubles>(request)) {
    const Values nearest(
        std::vector{NearestDouble(truth.real), NearestDouble(truth.imag)});
    return value == Number{nearest.real(0), nearest.real(1)};
  }
  if (value == truth) return true;
  if (const auto* within = std::get_if<WithinBits>(&request)) {
    return Norm(value - truth) <=
           ToRational(Dyadic{.mantissa = 1, .exponent = -2 * within->bits});
  }
  if (const auto* relative = std::get_if<ToDigits>(&request)) {
    const Integer scale =
        16 * pow(Integer(100), static_cast<unsigned>(relative->digits - 1));
    return Norm(value - truth) * scale < Norm(truth);
  }
  return false;
}

Number ValueAt(const Values& values, size_t i) {
  return {values.real(i), values.imag(i)};
}

std::string Show(const Number& z) {
  return absl::StrCat(z.real.str().substr(0, 90), " + ",
                      z.imag.str().substr(0, 90), " i");
}

// By the method's own estimate.
bool IsTooSlow(const Plan& plan) {
  return plan.choice.ok() &&
         plan.candidates[*plan.choice].cost->total_seconds() > kMostSeconds;
}

bool IsGeneral(const std::string& method) {
  return method == "auto" || method == "horner" || method == "bilinear" ||
         method == "program";
}

// Returns use(functions), for the problem's Polynomials or Formulas.
template <typename Use>
auto WithFunctions(const Problem& problem, bool hide, Use use) {
  return problem.recipe ? use(FormulasOf(problem, hide))
                        : use(PolynomialsOf(problem, hide));
}

absl::StatusOr<Evaluator> MakeEvaluator(const Problem& problem, bool hide,
                                        const Options& options) {
  return WithFunctions(problem, hide, [&](const auto& functions) {
    return Evaluator::Create(problem.request, functions, options);
  });
}

// Whether a forced method may fail so. The general ones only lack memory, and
// only under a tight budget.
bool MayRefuse(const Options& options, const absl::Status& status) {
  const bool general = IsGeneral(options.method);
  if (absl::IsResourceExhausted(status)) {
    return !general || options.max_memory != kUsualMemory;
  }
  return absl::IsFailedPrecondition(status) && !general;
}

// Whether the problem has work that the method takes on, or makes its planning
// fail as it must not.
bool IsWorthATrial(const Problem& problem, const std::string& method) {
  if (problem.layout.size() == 0) return false;
  const Options options{.method = method, .max_memory = kUsualMemory};
  const auto evaluator = MakeEvaluator(problem, /*hide=*/false, options);
  if (!evaluator.ok()) return !MayRefuse(options, evaluator.status());
  const auto plan =
      evaluator->MakePlan(PointsOf(problem, /*hide=*/false), /*all=*/false);
  const absl::Status status = plan.ok() ? plan->choice.status() : plan.status();
  return status.ok() ? !IsTooSlow(*plan) : !MayRefuse(options, status);
}

// One time in four, any problem: one without points, or one to refuse.
Problem DrawProblemFor(const Subject& subject, Dice& dice) {
  const bool any = dice.OneIn(4) || subject.RefusesAllWork();
  for (int left = any ? 0 : kMostDraws;; --left) {
    Problem problem = DrawProblem(subject.domain, subject.formulas, dice);
    if (left == 0 || IsWorthATrial(problem, subject.method)) return problem;
  }
}

// Each step returns the library's own failure, or kInternal for a fault.
class Trial {
 public:
  Trial(const Subject& subject, uint64_t seed)
      : dice_(seed), problem_(DrawProblemFor(subject, dice_)) {
    const size_t points = problem_.layout.size();
    for (size_t k = 0; k < std::min(points, kCheckedPoints); ++k) {
      const size_t point = points <= kCheckedPoints ? k
                           : k == 0                 ? points - 1
                                                    : dice_.Below(points);
      truth_[point] = PlainValues(problem_, point);
    }
    DrawOptions(subject.method);
    DrawPromise();
    // No oracle can show that a value or a divisor is exactly zero.
    hidden_ = dice_.OneIn(5) && !MayHavePole() &&
              (std::holds_alternative<WithinBits>(problem_.request) ||
               (std::holds_alternative<ToDigits>(problem_.request) &&
                knows_all() && !Has(Number())));
    points_ = PointsOf(problem_, hidden_);
  }

  Outcome Run() {
    const absl::Status status = Steps();
    if (status.ok()) return {Verdict::kRight};
    if (absl::IsDeadlineExceeded(status)) return {Verdict::kTooSlow};
    return {MayRefuse(options_, status) ? Verdict::kRefused : Verdict::kWrong,
            absl::StrCat(Describe(problem_), hidden_ ? ", as oracles" : "",
                         "; method ", options_.method, ", field method ",
                         options_.field_method, ", depth ", options_.depth,
                         ", ", SimdPathName(options_.max_simd), ", ",
                         options_.threads, " threads, ", step_, ": ",
                         status.ToString().substr(0, 500))};
  }

 private:
  bool knows_all() const { return truth_.size() == problem_.layout.size(); }

  bool Has(const std::optional<Number>& value) const {
    return std::ranges::any_of(truth_, [&](const auto& entry) {
      return std::ranges::count(entry.second, value) != 0;
    });
  }

  bool MayHavePole() const {
    return problem_.recipe && (!knows_all() || Has(std::nullopt));
  }

  void DrawOptions(const std::string& method) {
    options_.method = method;
    if (method == "ghhks" && dice_.OneIn(2)) {
      options_.field_method = dice_.OneOf(MethodsOf("word"));
    }
    options_.threads = static_cast<int>(dice_.From(1, 3));
    options_.max_memory =
        dice_.OneIn(8) ? dice_.From(1, 1 << 18) : kUsualMemory;
    options_.max_simd = dice_.OneOf(SupportedSimdPaths());
    options_.cancelled = [this] { return polls_left_-- <= 0; };
    options_.depth = dice_.OneIn(3) ? static_cast<int>(dice_.From(1, 2)) : 0;
    options_.force_kronecker = dice_.OneIn(3);
  }

  // Promises the tightest true bound on exact values, or one bit less.
  void DrawPromise() {
    auto* exactly = std::get_if<Exactly>(&problem_.request);
    if (exactly == nullptr || !knows_all() || !dice_.OneIn(3)) return;
    int64_t bits = 1;
    for (const auto& [point, values] : truth_) {
      for (const std::optional<Number>& value : values) {
        const Number z = value.value_or(Number());
        for (const Rational& q : {z.real, z.imag}) {
          bits = std::max(
              {bits, BitLength(numerator(q)), BitLength(denominator(q))});
        }
      }
    }
    false_promise_ = bits > 1 && dice_.OneIn(3);
    exactly->output_bits = false_promise_ ? dice_.From(1, bits - 1) : bits;
  }

  absl::Status Judge(const absl::StatusOr<Partial>& values) const {
    if (false_promise_) {
      if (absl::IsOutOfRange(values.status())) return absl::OkStatus();
      if (values.ok()) return absl::InternalError("a false promise passed");
    }
    MME_RETURN_IF_ERROR(values.status());
    const size_t columns = problem_.columns();
    if (values->values.size() != problem_.layout.size() * columns) {
      return absl::InternalError("the number of values is wrong");
    }
    for (const auto& [point, truth] : truth_) {
      for (size_t j = 0; j < columns; ++j) {
        const size_t i = point * columns + j;
        const bool exists = !std::ranges::binary_search(values->missing, i);
        const Number value = ValueAt(values->values, i);
        if (truth[j] ? exists && Meets(problem_.request, value, *truth[j])
                     : !exists) {
          continue;
        }
        return absl::InternalError(
            absl::StrCat("column ", j, " at point ", point, " is ",
                         truth[j] ? Show(*truth[j]) : "a pole", ", not ",
                         exists ? Show(value) : "a pole"));
      }
    }
    return absl::OkStatus();
  }

  // A cancelled call must say so or be right, and must spoil no later call.
  template <typename Call>
  absl::Status CancelThenRun(Call call) {
    polls_left_ = static_cast<int64_t>(dice_.Below(1 << dice_.From(1, 5)));
    const absl::StatusOr<Partial> cut = call();
    polls_left_ = kNever;
    if (!absl::IsCancelled(cut.status())) MME_RETURN_IF_ERROR(Judge(cut));
    return Judge(call());
  }

  // Every value, not only the sample, must be the same on other threads; and
  // an exact one by the plain method too.
  absl::Status CheckAgreement(const Partial& first) {
    Options other = options_;
    other.threads = options_.threads % 3 + 1;
    other.max_memory = kUsualMemory;
    if (!std::holds_alternative<WithinBits>(problem_.request) &&
        !std::holds_alternative<ToDigits>(problem_.request)) {
      other.method = "horner";
    } else if (options_.max_memory != kUsualMemory) {
      return absl::OkStatus();
    }
    MME_ASSIGN_OR_RETURN(const Evaluator evaluator,
                         MakeEvaluator(problem_, hidden_, other));
    MME_ASSIGN_OR_RETURN(const Partial again,
                         evaluator.EvaluateWhereDefined(points_));
    if (again.missing != first.missing) {
      return absl::InternalError("the poles differ");
    }
    for (size_t i = 0; i < first.values.size(); ++i) {
      if (ValueAt(first.values, i) == ValueAt(again.values, i)) continue;
      return absl::InternalError(absl::StrCat("value ", i, " differs"));
    }
    return absl::OkStatus();
  }

  absl::Status Steps() {
    MME_ASSIGN_OR_RETURN(const Evaluator evaluator,
                         MakeEvaluator(problem_, hidden_, options_));
    MME_ASSIGN_OR_RETURN(const Plan plan,
                         evaluator.MakePlan(points_, dice_.OneIn(50)));
    if (IsTooSlow(plan)) return absl::DeadlineExceededError("too slow");
    if (dice_.OneIn(5) && !MayHavePole()) {
      step_ = "prepared points";
      MME_ASSIGN_OR_RETURN(
          const FixedPoints fixed,
          FixedPoints::Create(problem_.request, points_, options_));
      return WithFunctions(problem_, hidden_, [&](const auto& functions) {
        return CancelThenRun([&]() -> absl::StatusOr<Partial> {
          MME_ASSIGN_OR_RETURN(Values values, fixed.Evaluate(functions));
          return Partial{std::move(values)};
        });
      });
    }
    if (dice_.OneIn(5)) {
      step_ = "prepared polynomial";
      return CancelThenRun(
          [&] { return evaluator.EvaluateWhereDefined(points_); });
    }
    step_ = "one call";
    const absl::StatusOr<Partial> values =
        evaluator.EvaluateWhereDefined(points_);
    MME_RETURN_IF_ERROR(Judge(values));
    if (knows_all()) return absl::OkStatus();
    step_ = "second opinion";
    return CheckAgreement(*values);
  }

  Dice dice_;
  Problem problem_;
  std::map<size_t, std::vector<std::optional<Number>>> truth_;
  Options options_;
  std::atomic<int64_t> polls_left_ = kNever;
  bool false_promise_ = false;
  bool hidden_ = false;
  Points points_;
  const char* step_ = "planning";
};

}  // namespace

std::string Subject::Name() const {
  return absl::StrReplaceAll(
      absl::StrCat(domain, "_", method, formulas ? "_formulas" : ""),
      {{"-", "_"}});
}

bool Subject::RefusesAllWork() const {
  return method.starts_with("curves") &&
         (domain == "integer" || domain == "rational" || domain == "gaussian");
}

std::vector<Subject> AllSubjects() {
  std::vector<Subject> subjects;
  for (const std::string& domain : DomainNames()) {
    subjects.push_back({domain, "auto"});
    for (const std::string& method : MethodsOf(domain)) {
      subjects.push_back({domain, method});
    }
  }
  for (const Subject& subject : std::vector(subjects)) {
    if (!IsGeneral(subject.method)) continue;
    subjects.push_back({subject.domain, subject.method, /*formulas=*/true});
  }
  return subjects;
}

Outcome RunTrial(const Subject& subject, uint64_t seed) {
  return Trial(subject, seed).Run();
}

}  // namespace mme::soak
