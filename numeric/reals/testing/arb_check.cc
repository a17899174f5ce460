#include "numeric/reals/testing/arb_check.h"

#include <acb.h>
#include <arb.h>
#include <arf.h>
#include <flint/fmpq.h>
#include <flint/fmpz.h>
#include <mag.h>

#include <complex>
#include <cstddef>
#include <cstdint>
#include <map>
#include <type_traits>
#include <utility>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/internal/messages.h"
#include "base/internal/status_macros.h"
#include "base/internal/system.h"
#include "base/number.h"
#include "base/options.h"
#include "base/point_set.h"
#include "base/polynomial.h"
#include "base/simd_path.h"
#include "base/testing/status.h"
#include "numeric/approximate.h"
#include "numeric/reals/engine.h"
#include "numeric/reals/floating.h"
#include "numeric/reals/inputs.h"
#include "oracles/real.h"

namespace mme::numeric_internal {
namespace {

using Z = Complex<Real>;

constexpr int64_t kMostArbBits = int64_t{1} << 18;

class Ball {
 public:
  Ball() { acb_init(ball_); }
  Ball(const Ball&) = delete;
  Ball& operator=(const Ball&) = delete;
  ~Ball() { acb_clear(ball_); }

  acb_ptr get() { return ball_; }
  arb_ptr part(size_t i) {
    return i == 0 ? acb_realref(ball_) : acb_imagref(ball_);
  }

 private:
  acb_t ball_;
};

void Set(arb_ptr out, const Dyadic& x) {
  arf_set_mpz(arb_midref(out), Gmp(x.mantissa));
  mag_zero(arb_radref(out));
  arb_mul_2exp_si(out, out, x.exponent);
}

void Set(arb_ptr out, const Real& x, int64_t precision) {
  if (!x.is_rational()) {
    Set(out, {Unwrap(x.Approximate(precision)), -precision});
    arb_add_error_2exp_si(out, -precision);
    return;
  }
  fmpq_t fraction;
  fmpq_init(fraction);
  fmpq_set_mpq(fraction, Gmp(Unwrap(x.ToRational())));
  arb_set_fmpq(out, fraction, precision);
  fmpq_clear(fraction);
}

// The true values, term by term, kept from one vector path to the next.
class Reference {
 public:
  explicit Reference(const RealProblem& problem) : problem_(problem) {}

  acb_srcptr Value(size_t value, int64_t precision) {
    const auto [place, is_new] = values_.try_emplace({value, precision});
    if (is_new) Sum(value, precision, place->second);
    return place->second.get();
  }

 private:
  void Read(const Z& z, int64_t precision, Ball& out) const {
    Set(out.part(0), z.real, precision);
    Set(out.part(1), problem_.complex ? z.imag : Real(), precision);
  }

  void Coordinate(size_t point, size_t v, int64_t precision, Ball& out) const {
    const PointSet<Z>& points = problem_.points;
    if (points.kind() == PointKind::kList) {
      Read(points[point][v], precision, out);
    } else if (points.kind() == PointKind::kPowers) {
      Read(points.coordinates()[v], precision, out);
      acb_pow_ui(out.get(), out.get(), points.layout().first_power() + point,
                 precision);
    } else {
      for (size_t w = v + 1; w < points.variables(); ++w) {
        point /= points.axis(w).size();
      }
      Read(points.axis(v)[point % points.axis(v).size()], precision, out);
    }
  }

  void Sum(size_t value, int64_t precision, Ball& sum) {
    const size_t n = problem_.system.size();
    const Polynomial<Z>& f = problem_.system[value % n];
    std::vector<Ball> point(f.variables());
    for (size_t v = 0; v < point.size(); ++v) {
      Coordinate(value / n, v, precision, point[v]);
    }
    const auto [place, is_new] =
        coefficients_.try_emplace({value % n, precision}, f.terms());
    std::map<std::pair<size_t, uint64_t>, Ball> powers;
    Ball product;
    f.support().ForEachTerm([&, &coefficients = place->second, unread = is_new](
                                size_t term, Monomial monomial) {
      if (unread) Read(f.coefficients()[term], precision, coefficients[term]);
      acb_set(product.get(), coefficients[term].get());
      for (const auto [v, exponent] : monomial) {
        const auto [power, missing] = powers.try_emplace({v, exponent});
        if (missing) {
          acb_pow_ui(power->second.get(), point[v].get(), exponent, precision);
        }
        acb_mul(product.get(), product.get(), power->second.get(), precision);
      }
      acb_add(sum.get(), sum.get(), product.get(), precision);
    });
  }

  const RealProblem& problem_;
  std::map<std::pair<size_t, int64_t>, Ball> values_;
  std::map<std::pair<size_t, int64_t>, std::vector<Ball>> coefficients_;
};

void Set(Ball& out, const Dyadic& x) { Set(out.part(0), x); }
void Set(Ball& out, const Complex<Dyadic>& z) {
  Set(out.part(0), z.real);
  Set(out.part(1), z.imag);
}
void Set(Ball& out, std::complex<double> z) {
  acb_set_d_d(out.get(), z.real(), z.imag());
}

// Whether `truth`, at this precision, shows that `got` is right.
using Confirm = absl::FunctionRef<bool(Ball& got, acb_srcptr truth, int64_t)>;

// evaluate(system, points, options) gives the values, real or complex.
template <typename Evaluator>
absl::Status Check(const RealProblem& problem, Options options,
                   Evaluator evaluate, Confirm confirm) {
  Reference reference(problem);
  const auto check = [&](const auto& system, const auto& points) {
    MME_ASSIGN_OR_RETURN(const auto values, evaluate(system, points, options));
    if (values.size() != points.size() * system.size()) {
      return absl::InternalError("the number of values is wrong");
    }
    for (size_t i = 0; i < values.size(); ++i) {
      Ball got;
      Set(got, values[i]);
      for (int64_t bits = 512; !confirm(got, reference.Value(i, bits), bits);
           bits *= 4) {
        if (bits < kMostArbBits / 2) continue;
        return absl::InternalError(absl::StrCat("value ", i, " is wrong"));
      }
    }
    return absl::OkStatus();
  };
  const auto real_part = [](const Z& z) { return z.real; };
  std::vector<Polynomial<Real>> reals;
  for (const auto& f : problem.system) reals.push_back(f.Map(real_part));
  for (const SimdPath path : SupportedSimdPaths()) {
    options.max_simd = path;
    MME_RETURN_IF_ERROR(AtPlace(
        SimdPathName(path), problem.complex
                                ? check(problem.system, problem.points)
                                : check(reals, problem.points.Map(real_part))));
  }
  return absl::OkStatus();
}

template <typename RealDomain, typename ComplexDomain>
auto In(RealDomain reals, ComplexDomain complexes) {
  return [=]<typename T>(const std::vector<Polynomial<T>>& system,
                         const PointSet<T>& points, const Options& options) {
    if constexpr (std::is_same_v<T, Real>) {
      return Evaluate(reals, system, points, options);
    } else {
      return Evaluate(complexes, system, points, options);
    }
  };
}

// Leaves |got - truth| in the real part of `got`.
void ToDistance(Ball& got, acb_srcptr truth, int64_t precision) {
  acb_sub(got.get(), got.get(), truth, precision);
  acb_abs(got.part(0), got.get(), precision);
}

double Rounded(arb_srcptr x, int side, int64_t precision) {
  Ball end;
  (side < 0 ? arb_get_lbound_arf : arb_get_ubound_arf)(arb_midref(end.part(0)),
                                                       x, precision);
  return arf_get_d(arb_midref(end.part(0)), ARF_RND_NEAR);
}

auto Within(int64_t bits) {
  return [bits](Ball& got, acb_srcptr truth, int64_t precision) {
    Ball error;
    acb_set(error.get(), got.get());
    ToDistance(error, truth, precision);
    Set(error.part(1), {1, -bits});
    return arb_lt(error.part(0), error.part(1)) != 0;
  };
}

}  // namespace

absl::Status CheckBits(const RealProblem& problem, int64_t bits,
                       const Options& options) {
  return Check(problem, options, In(Reals{bits}, Complexes{bits}),
               Within(bits));
}

absl::Status CheckEngine(const RealProblem& problem, int64_t bits,
                         const RealMethod& method) {
  using Values = std::vector<Complex<Dyadic>>;
  const auto evaluate = [&]<typename T>(
                            const std::vector<Polynomial<T>>& system,
                            const PointSet<T>& points,
                            const Options& options) -> absl::StatusOr<Values> {
    Values values(points.size() * system.size());
    if (values.empty()) return values;
    const auto engine = method.bind(
        {}, RealSystem(Unwrap(base_internal::System<T>::Create(system))));
    MME_RETURN_IF_ERROR(engine->Evaluate(
        {RealPoints(points), bits},
        Unwrap(base_internal::Context::Create(options)),
        [&](size_t value, absl::Span<const DyadicView> parts) {
          for (size_t part = 0; part < parts.size(); ++part) {
            PartOf(values[value], part) = {Integer(parts[part].mantissa),
                                           parts[part].exponent};
          }
        }));
    return values;
  };
  return Check(problem, {.method = method.name}, evaluate, Within(bits));
}

absl::Status CheckDigits(const RealProblem& problem, int64_t digits,
                         const Options& options) {
  return Check(problem, options, In(RealDigits{digits}, ComplexDigits{digits}),
               [&](Ball& got, acb_srcptr truth, int64_t precision) {
                 if (acb_is_zero(got.get())) {
                   return precision > 4096 ? acb_contains_zero(truth) != 0
                                           : acb_is_zero(truth) != 0;
                 }
                 Ball error;
                 acb_set(error.get(), got.get());
                 ToDistance(error, truth, precision);
                 arb_ptr const other = error.part(1);
                 arb_ui_pow_ui(other, 10, digits - 1, precision);
                 arb_mul_2exp_si(other, other, 2);
                 arb_mul(error.part(0), error.part(0), other, precision);
                 acb_abs(other, truth, precision);
                 return arb_lt(error.part(0), other) != 0;
               });
}

absl::Status CheckDoubles(const RealProblem& problem, const Options& options) {
  return Check(problem, options, In(Doubles{}, ComplexDoubles{}),
               [&](Ball& got, acb_srcptr truth, int64_t precision) {
                 for (size_t i = 0; i < 2; ++i) {
                   const arb_srcptr x =
                       i == 0 ? acb_realref(truth) : acb_imagref(truth);
                   const double value = Rounded(got.part(i), 1, precision);
                   if (Rounded(x, -1, precision) != value) return false;
                   if (Rounded(x, 1, precision) != value) return false;
                 }
                 return true;
               });
}

}  // namespace mme::numeric_internal
