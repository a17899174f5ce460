// Problems modulo a word, beside FLINT's nmod and NTL's zz_p.

#include <NTL/lzz_pX.h>
#include <NTL/mat_ZZ_p.h>
#include <NTL/mat_lzz_p.h>
#include <flint/nmod_mat.h>
#include <flint/nmod_mpoly.h>
#include <flint/nmod_poly.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <random>
#include <string>
#include <vector>

#include "bench/harness/typed_problem.h"
#include "bench/harness/workload.h"
#include "bench/workloads/bilinear_expert.h"
#include "ffmme/modular.h"

namespace mme::bench {
namespace {

using WordInstance = Instance<Modular>;

NTL::zz_p ToSmallResidue(uint64_t n) { return NTL::conv<NTL::zz_p>(n); }
NTL::ZZ_p ToLargeResidue(uint64_t n) {
  return NTL::conv<NTL::ZZ_p>(NTL::conv<NTL::ZZ>(n));
}

// A peer whose values are words.
class WordPeer : public Peer {
 public:
  WordPeer(const char* name, const WordInstance& instance, size_t sample)
      : Peer(name, sample), instance_(instance), values_(sample) {}

  bool Agrees(size_t point) const final {
    return values_[point] == instance_.values[point];
  }

 protected:
  const WordInstance& instance_;
  std::vector<uint64_t> values_;
};

class NmodMpolyCall final : public WordPeer {
 public:
  NmodMpolyCall(const WordInstance& instance, size_t sample)
      : WordPeer("nmod_mpoly_evaluate_all_ui", instance, sample) {
    const Polynomial<uint64_t>& f = instance.polynomial;
    nmod_mpoly_ctx_init(context_, f.variables(), ORD_LEX,
                        instance.domain.modulus);
    nmod_mpoly_init(f_, context_);
    ForEachFallingTerm(f, [&](uint64_t c, const uint64_t* exponents) {
      nmod_mpoly_push_term_ui_ui(f_, c, exponents, context_);
    });
  }
  ~NmodMpolyCall() override {
    nmod_mpoly_clear(f_, context_);
    nmod_mpoly_ctx_clear(context_);
  }

  void Run() override {
    for (size_t i = 0; i < points(); ++i) {
      values_[i] =
          nmod_mpoly_evaluate_all_ui(f_, instance_.points[i].data(), context_);
    }
  }

 private:
  nmod_mpoly_ctx_t context_;
  nmod_mpoly_t f_;
};

// A tree's time per point depends on the number of points, so it takes them
// all.
class NmodTreeCall final : public WordPeer {
 public:
  explicit NmodTreeCall(const WordInstance& instance)
      : WordPeer("nmod_poly_evaluate_nmod_vec_fast", instance,
                 instance.points.size()) {}

  void Run() override {
    nmod_t modulus;
    nmod_init(&modulus, instance_.domain.modulus);
    _nmod_poly_evaluate_nmod_vec_fast(
        values_.data(), instance_.polynomial.coefficients().data(),
        instance_.polynomial.terms(), instance_.points.coordinates().data(),
        points(), modulus);
  }
};

// A remainder tree on NTL's polynomials, with Horner's rule at its leaves.
class NtlTreeExpert final : public WordPeer {
 public:
  explicit NtlTreeExpert(const WordInstance& instance)
      : WordPeer("NTL remainder tree", instance, instance.points.size()) {
    for (const uint64_t c : instance.polynomial.coefficients()) {
      f_.rep.append(ToSmallResidue(c));
    }
    f_.normalize();
  }

  void Run() override {
    tree_.assign(4 * points() / kLeafPoints + 2, {});
    Multiply(1, 0, points());
    Descend(1, 0, points(), f_);
  }

 private:
  static constexpr size_t kLeafPoints = 64;

  NTL::vec_zz_p Roots(size_t begin, size_t end) const {
    NTL::vec_zz_p roots;
    for (size_t i = begin; i < end; ++i) {
      roots.append(ToSmallResidue(instance_.points[i][0]));
    }
    return roots;
  }

  void Multiply(size_t node, size_t begin, size_t end) {
    if (end - begin <= kLeafPoints) {
      return BuildFromRoots(tree_[node], Roots(begin, end));
    }
    const size_t middle = (begin + end) / 2;
    Multiply(2 * node, begin, middle);
    Multiply(2 * node + 1, middle, end);
    mul(tree_[node], tree_[2 * node], tree_[2 * node + 1]);
  }

  void Descend(size_t node, size_t begin, size_t end, const NTL::zz_pX& f) {
    const NTL::zz_pX remainder = f % tree_[node];
    if (end - begin <= kLeafPoints) {
      for (const NTL::zz_p& value : eval(remainder, Roots(begin, end))) {
        values_[begin++] = rep(value);
      }
      return;
    }
    const size_t middle = (begin + end) / 2;
    Descend(2 * node, begin, middle, remainder);
    Descend(2 * node + 1, middle, end, remainder);
  }

  NTL::zz_pX f_;
  std::vector<NTL::zz_pX> tree_;
};

// The same matrices as NTL's expert, multiplied by FLINT.
class NmodMatExpert final : public BilinearExpert<NTL::ZZ_p, Modular> {
 public:
  NmodMatExpert(const WordInstance& instance, size_t sample)
      : BilinearExpert("nmod_mat_mul", instance, sample, ToLargeResidue) {
    const uint64_t modulus = instance.domain.modulus;
    Import(left_, c(), modulus);
    Import(right_, v(), modulus);
    nmod_mat_init(result_, c().NumRows(), points(), modulus);
  }
  ~NmodMatExpert() override {
    for (nmod_mat_struct* matrix : {left_, right_, result_}) {
      nmod_mat_clear(matrix);
    }
  }

  void Run() override { nmod_mat_mul(result_, left_, right_); }

 private:
  static void Import(nmod_mat_t to, const NTL::mat_ZZ_p& from,
                     uint64_t modulus) {
    nmod_mat_init(to, from.NumRows(), from.NumCols(), modulus);
    for (int64_t i = 0; i < from.NumRows(); ++i) {
      for (int64_t j = 0; j < from.NumCols(); ++j) {
        nmod_mat_entry(to, i, j) = NTL::conv<uint64_t>(rep(from[i][j]));
      }
    }
  }

  NTL::ZZ_p Product(size_t row, size_t point) const override {
    return ToLargeResidue(nmod_mat_entry(result_, row, point));
  }

  nmod_mat_t left_, right_, result_;
};

class WordProblem final : public TypedProblem<Modular> {
 public:
  using TypedProblem::TypedProblem;

  std::unique_ptr<Peer> Call(size_t sample) const override {
    if (instance().points.variables() == 1) {
      return std::make_unique<NmodTreeCall>(instance());
    }
    return std::make_unique<NmodMpolyCall>(instance(), sample);
  }

  Peers Experts() const override {
    // Enough for the libraries' blocked and Strassen products.
    constexpr size_t kSample = 512;
    const uint64_t modulus = instance().domain.modulus;
    const bool fits_ntl = modulus < NTL_SP_BOUND;
    if (fits_ntl) NTL::zz_p::init(modulus);
    NTL::ZZ_p::init(NTL::conv<NTL::ZZ>(modulus));

    Peers experts;
    if (instance().points.variables() == 1) {
      if (fits_ntl)
        experts.push_back(std::make_unique<NtlTreeExpert>(instance()));
    } else if (SplitsIntoBits(instance().polynomial.support())) {
      experts.push_back(std::make_unique<NmodMatExpert>(instance(), kSample));
      if (fits_ntl) {
        experts.push_back(std::make_unique<BilinearExpert<NTL::zz_p, Modular>>(
            "NTL mat_zz_p product", instance(), kSample, ToSmallResidue));
      }
    }
    return experts;
  }

  std::vector<std::string> DomainFlags() const override {
    return {"--mod", std::to_string(instance().domain.modulus)};
  }

 private:
  std::string Text(const uint64_t& x) const override {
    return std::to_string(x);
  }
};

auto Modulo(uint64_t prime) {
  return [prime](const Shape& shape) {
    std::mt19937_64 random;
    const auto residue = [&] { return random() % prime; };
    return std::make_unique<WordProblem>(
        RandomInstance(Modular{prime}, shape, residue, residue));
  };
}

std::vector<Workload> WordWorkloads() {
  const auto p31 = Modulo((uint64_t{1} << 31) - 1);
  const auto p50 = Modulo((uint64_t{1} << 50) - 27);
  const auto p64 = Modulo(-uint64_t{59});
  const Shape simplex = {
      .variables = 6, .length = 15, .points = 1 << 15, .simplex = true};
  const Shape sparse = {
      .variables = 8, .length = 16, .points = 1 << 15, .random_terms = 10'000};
  return {
      {"p31", p31, {3, 32, 1 << 15}, 32, 300},
      {"p50", p50, {3, 32, 1 << 15}, 32, 280},
      {"p64", p64, {3, 32, 1 << 15}, 32, 80},
      {"p50-simplex", p50, simplex, 16, 400},
      {"p64-sparse", p64, sparse, 32, 60},
      {"p50-large", p50, {2, 1024, 1 << 20}, 2, 5'000},
      {"p50-univariate", p50, {1, 1 << 20, 1 << 20}, 1 << 20, 10},
  };
}

}  // namespace
}  // namespace mme::bench

int main(int argc, char** argv) {
  return mme::bench::WorkloadMain(argc, argv, mme::bench::WordWorkloads());
}
