// Problems over Z and Q, beside FLINT's fmpz_mpoly and fmpq_mpoly.

#include "numeric/exact.h"

#include <NTL/mat_ZZ.h>
#include <flint/fmpq_mpoly.h>
#include <flint/fmpq_vec.h>
#include <flint/fmpz_mpoly.h>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <random>
#include <string>
#include <vector>

#include "base/number.h"
#include "bench/harness/typed_problem.h"
#include "bench/harness/workload.h"
#include "bench/workloads/big_numbers.h"
#include "bench/workloads/bilinear_expert.h"

namespace mme::bench {
namespace {

class FmpzMpolyCall final : public FmpzPeer<Integers> {
 public:
  FmpzMpolyCall(const Instance<Integers>& instance, size_t sample)
      : FmpzPeer("fmpz_mpoly_evaluate_all_fmpz", instance, sample) {
    const Polynomial<Integer>& f = instance.polynomial;
    fmpz_mpoly_ctx_init(context_, f.variables(), ORD_LEX);
    fmpz_mpoly_init(f_, context_);
    ForEachFallingTerm(f, [&](const Integer& c, const uint64_t* exponents) {
      fmpz_mpoly_push_term_fmpz_ui(f_, Fmpz(c).get(), exponents, context_);
    });
  }
  ~FmpzMpolyCall() override {
    fmpz_mpoly_clear(f_, context_);
    fmpz_mpoly_ctx_clear(context_);
  }

 private:
  void Evaluate(fmpz* const* point, fmpz* value) override {
    fmpz_mpoly_evaluate_all_fmpz(value, f_, point, context_);
  }

  fmpz_mpoly_ctx_t context_;
  fmpz_mpoly_t f_;
};

class FmpqMpolyCall final : public Peer {
 public:
  FmpqMpolyCall(const Instance<Rationals>& instance, size_t sample)
      : Peer("fmpq_mpoly_evaluate_all_fmpq", sample),
        instance_(instance),
        coordinates_(_fmpq_vec_init(sample * instance.points.variables())),
        values_(_fmpq_vec_init(sample)) {
    const Polynomial<Rational>& f = instance.polynomial;
    fmpq_mpoly_ctx_init(context_, f.variables(), ORD_LEX);
    fmpq_mpoly_init(f_, context_);
    ForEachFallingTerm(f, [&](const Rational& c, const uint64_t* exponents) {
      fmpq_set_mpq(values_, Gmp(c));
      fmpq_mpoly_push_term_fmpq_ui(f_, values_, exponents, context_);
    });
    fmpq_mpoly_combine_like_terms(f_, context_);
    for (const Rational& x : SampledCoordinates(instance, sample)) {
      pointers_.push_back(coordinates_ + pointers_.size());
      fmpq_set_mpq(pointers_.back(), Gmp(x));
    }
  }
  ~FmpqMpolyCall() override {
    _fmpq_vec_clear(coordinates_, pointers_.size());
    _fmpq_vec_clear(values_, points());
    fmpq_mpoly_clear(f_, context_);
    fmpq_mpoly_ctx_clear(context_);
  }

  void Run() override {
    for (size_t i = 0; i < points(); ++i) {
      fmpq_mpoly_evaluate_all_fmpq(values_ + i, f_,
                                   &pointers_[i * instance_.points.variables()],
                                   context_);
    }
  }

  bool Agrees(size_t point) const override {
    Rational value;
    fmpq_get_mpq(Gmp(value), values_ + point);
    return mpq_equal(Gmp(value), Gmp(instance_.values[point])) != 0;
  }

 private:
  const Instance<Rationals>& instance_;
  fmpq_mpoly_ctx_t context_;
  fmpq_mpoly_t f_;
  fmpq* coordinates_;
  fmpq* values_;
  std::vector<fmpq*> pointers_;
};

class IntegerProblem final : public TypedProblem<Integers> {
 public:
  using TypedProblem::TypedProblem;

  std::unique_ptr<Peer> Call(size_t sample) const override {
    return std::make_unique<FmpzMpolyCall>(instance(), sample);
  }

  Peers Experts() const override {
    return BilinearExperts<NTL::ZZ>("NTL mat_ZZ product", instance(),
                                    /*sample=*/64, ToNtl);
  }

 private:
  std::string Text(const Integer& x) const override { return x.str(); }
};

class RationalProblem final : public TypedProblem<Rationals> {
 public:
  using TypedProblem::TypedProblem;

  std::unique_ptr<Peer> Call(size_t sample) const override {
    return std::make_unique<FmpqMpolyCall>(instance(), sample);
  }

 private:
  std::string Text(const Rational& x) const override { return x.str(); }
};

std::unique_ptr<Problem> MakeIntegerProblem(const Shape& shape) {
  std::mt19937_64 random;
  const auto integer = [&] { return RandomSignedBits(64, random); };
  return std::make_unique<IntegerProblem>(
      RandomInstance(Integers{}, shape, integer, integer));
}

std::unique_ptr<Problem> MakeRationalProblem(const Shape& shape) {
  std::mt19937_64 random;
  const auto over = [&](uint64_t denominator) {
    return Rational(RandomSignedBits(32, random), Integer(denominator));
  };
  return std::make_unique<RationalProblem>(RandomInstance(
      Rationals{}, shape, [&] { return over(1 + random() % 100); },
      [&] { return over(1 + random() % 0xffffffff); }));
}

std::vector<Workload> ExactWorkloads() {
  const Shape ten_terms = {
      .variables = 3, .length = 4, .points = 1, .random_terms = 10};
  return {
      {"integer", MakeIntegerProblem, {2, 64, 1 << 12}, 8, 130},
      {"rational", MakeRationalProblem, {2, 32, 1 << 12}, 4, 450},
      {"small-job", MakeIntegerProblem, ten_terms, 1, 0},
  };
}

}  // namespace
}  // namespace mme::bench

int main(int argc, char** argv) {
  return mme::bench::WorkloadMain(argc, argv, mme::bench::ExactWorkloads());
}
