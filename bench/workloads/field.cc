// Problems in a large prime field and in GF(2^64), beside FLINT and NTL.

#include <NTL/mat_GF2E.h>
#include <NTL/mat_ZZ_p.h>
#include <flint/fmpz_mod_mpoly.h>
#include <flint/fq_nmod_mpoly.h>
#include <flint/fq_nmod_vec.h>

#include <cstddef>
#include <cstdint>
#include <ios>
#include <memory>
#include <random>
#include <string>
#include <vector>

#include "base/number.h"
#include "bench/harness/typed_problem.h"
#include "bench/harness/workload.h"
#include "bench/workloads/big_numbers.h"
#include "bench/workloads/bilinear_expert.h"
#include "ffmme/ffmme.h"

namespace mme::bench {
namespace {

// The scalar field of the curve BN254.
constexpr char kBn254[] =
    "21888242871839275222246405745257275088548364400416034343698204186575808495"
    "617";

// GF(2^64) is F_2[t] modulo this polynomial, which kBinaryModulus codes.
constexpr char kBinaryModulusText[] = "t^64+t^4+t^3+t+1";
constexpr char kBinaryModulus[] = "0x1000000000000001b";

class FmpzModMpolyCall final : public FmpzPeer<BigModular> {
 public:
  FmpzModMpolyCall(const Instance<BigModular>& instance, size_t sample)
      : FmpzPeer("fmpz_mod_mpoly_evaluate_all_fmpz", instance, sample) {
    fmpz_mod_mpoly_ctx_init(context_, instance.polynomial.variables(), ORD_LEX,
                            Fmpz(instance.domain.modulus).get());
    fmpz_mod_mpoly_init(f_, context_);
    ForEachFallingTerm(instance.polynomial, [&](const Integer& c,
                                                const uint64_t* exponents) {
      fmpz_mod_mpoly_push_term_fmpz_ui(f_, Fmpz(c).get(), exponents, context_);
    });
  }
  ~FmpzModMpolyCall() override {
    fmpz_mod_mpoly_clear(f_, context_);
    fmpz_mod_mpoly_ctx_clear(context_);
  }

 private:
  void Evaluate(fmpz* const* point, fmpz* value) override {
    fmpz_mod_mpoly_evaluate_all_fmpz(value, f_, point, context_);
  }

  fmpz_mod_mpoly_ctx_t context_;
  fmpz_mod_mpoly_t f_;
};

// The polynomial over F_2 whose coefficients are the bits of `code`.
void SetBits(nmod_poly_t polynomial, const Integer& code) {
  nmod_poly_zero(polynomial);
  for (int64_t i = 0; i < BitLength(code); ++i) {
    nmod_poly_set_coeff_ui(polynomial, i, mpz_tstbit(Gmp(code), i));
  }
}

NTL::GF2X ToBinaryPolynomial(const Integer& code) {
  NTL::GF2X polynomial;
  for (int64_t i = 0; i < BitLength(code); ++i) {
    SetCoeff(polynomial, i, mpz_tstbit(Gmp(code), i));
  }
  return polynomial;
}

class FqNmodMpolyCall final : public Peer {
 public:
  FqNmodMpolyCall(const Instance<Extension>& instance, size_t sample)
      : Peer("fq_nmod_mpoly_evaluate_all_fq_nmod", sample),
        instance_(instance) {
    nmod_poly_init(scratch_, 2);
    SetBits(scratch_, Integer(kBinaryModulus));
    fq_nmod_ctx_init_modulus(field_, scratch_, "t");
    fq_nmod_mpoly_ctx_init(context_, instance.polynomial.variables(), ORD_LEX,
                           field_);
    fq_nmod_mpoly_init(f_, context_);
    ForEachFallingTerm(
        instance.polynomial, [&](const Integer& c, const uint64_t* exponents) {
          SetBits(scratch_, c);
          fq_nmod_mpoly_push_term_fq_nmod_ui(f_, scratch_, exponents, context_);
        });
    const auto coordinates = SampledCoordinates(instance, sample);
    coordinates_ = _fq_nmod_vec_init(coordinates.size(), field_);
    for (size_t i = 0; i < coordinates.size(); ++i) {
      SetBits(coordinates_ + i, coordinates[i]);
      pointers_.push_back(coordinates_ + i);
    }
    values_ = _fq_nmod_vec_init(sample, field_);
  }
  ~FqNmodMpolyCall() override {
    _fq_nmod_vec_clear(coordinates_, pointers_.size(), field_);
    _fq_nmod_vec_clear(values_, points(), field_);
    fq_nmod_mpoly_clear(f_, context_);
    fq_nmod_mpoly_ctx_clear(context_);
    fq_nmod_ctx_clear(field_);
    nmod_poly_clear(scratch_);
  }

  void Run() override {
    for (size_t i = 0; i < points(); ++i) {
      fq_nmod_mpoly_evaluate_all_fq_nmod(
          values_ + i, f_, &pointers_[i * instance_.points.variables()],
          context_);
    }
  }

  bool Agrees(size_t point) const override {
    SetBits(scratch_, instance_.values[point]);
    return nmod_poly_equal(scratch_, values_ + point) != 0;
  }

 private:
  const Instance<Extension>& instance_;
  mutable nmod_poly_t scratch_;
  fq_nmod_ctx_t field_;
  fq_nmod_mpoly_ctx_t context_;
  fq_nmod_mpoly_t f_;
  fq_nmod_struct* coordinates_;
  fq_nmod_struct* values_;
  std::vector<fq_nmod_struct*> pointers_;
};

class PrimeFieldProblem final : public TypedProblem<BigModular> {
 public:
  using TypedProblem::TypedProblem;

  std::unique_ptr<Peer> Call(size_t sample) const override {
    return std::make_unique<FmpzModMpolyCall>(instance(), sample);
  }

  Peers Experts() const override {
    NTL::ZZ_p::init(ToNtl(instance().domain.modulus));
    return BilinearExperts<NTL::ZZ_p>(
        "NTL mat_ZZ_p product", instance(), /*sample=*/256,
        [](const Integer& n) { return NTL::conv<NTL::ZZ_p>(ToNtl(n)); });
  }

  std::vector<std::string> DomainFlags() const override {
    return {"--mod", instance().domain.modulus.str()};
  }

 private:
  std::string Text(const Integer& x) const override { return x.str(); }
};

class BinaryFieldProblem final : public TypedProblem<Extension> {
 public:
  using TypedProblem::TypedProblem;

  std::unique_ptr<Peer> Call(size_t sample) const override {
    return std::make_unique<FqNmodMpolyCall>(instance(), sample);
  }

  Peers Experts() const override {
    NTL::GF2E::init(ToBinaryPolynomial(Integer(kBinaryModulus)));
    return BilinearExperts<NTL::GF2E>(
        "NTL mat_GF2E product", instance(), /*sample=*/64,
        [](const Integer& code) {
          return NTL::conv<NTL::GF2E>(ToBinaryPolynomial(code));
        });
  }

  std::vector<std::string> DomainFlags() const override {
    return {"--mod", "2", "--ext", kBinaryModulusText};
  }

 private:
  std::string Text(const Integer& x) const override {
    return "0x" + x.str(0, std::ios_base::hex);
  }
};

std::unique_ptr<Problem> MakePrimeFieldProblem(const Shape& shape) {
  std::mt19937_64 random;
  const BigModular field{Integer(kBn254)};
  const auto residue = [&]() -> Integer {
    return RandomBits(320, random) % field.modulus;
  };
  return std::make_unique<PrimeFieldProblem>(
      RandomInstance(field, shape, residue, residue));
}

std::unique_ptr<Problem> MakeBinaryFieldProblem(const Shape& shape) {
  std::mt19937_64 random;
  const Integer code(kBinaryModulus);
  std::vector<Integer> modulus;
  for (int64_t i = 0; i < BitLength(code); ++i) {
    modulus.emplace_back(mpz_tstbit(Gmp(code), i));
  }
  const auto element = [&] { return Integer(random()); };
  return std::make_unique<BinaryFieldProblem>(RandomInstance(
      Extension::Field(2, modulus).value(), shape, element, element));
}

std::vector<Workload> FieldWorkloads() {
  return {
      {"p254", MakePrimeFieldProblem, {16, 2, 1 << 12}, 2, 700},
      {"gf2-64", MakeBinaryFieldProblem, {2, 64, 1 << 16}, 4, 5'000},
  };
}

}  // namespace
}  // namespace mme::bench

int main(int argc, char** argv) {
  return mme::bench::WorkloadMain(argc, argv, mme::bench::FieldWorkloads());
}
