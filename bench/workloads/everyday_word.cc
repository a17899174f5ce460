// Formulas modulo a word, beside an interpreter on FLINT's nmod.

#include <flint/nmod_vec.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <random>
#include <utility>
#include <vector>

#include "bench/harness/everyday.h"
#include "bench/harness/formula_problem.h"
#include "bench/word_inputs.h"
#include "bench/workloads/tape.h"
#include "ffmme/ffmme.h"

namespace mme::bench {
namespace {

// Takes one point at a time through a tape.
class NmodInterpreter final : public Peer {
 public:
  NmodInterpreter(const Tape& tape, const FormulaProblem<Modular>& problem,
                  size_t sample)
      : Peer("an interpreter on nmod", sample),
        tape_(tape),
        problem_(problem),
        registers_(tape.size()),
        values_(sample * tape.outputs().size()) {
    nmod_init(&modulus_, problem.domain().modulus);
    for (const auto& [value, id] : tape.constants()) registers_[id] = value;
  }

  void Run() override {
    const nmod_t modulus = modulus_;
    uint64_t* const r = registers_.data();
    uint64_t* value = values_.data();
    for (size_t i = 0; i < points(); ++i) {
      std::ranges::copy(problem_.points()[i], r);
      for (const auto [kind, left, right, result] : tape_.operations()) {
        switch (kind) {
          case Tape::kAdd:
            r[result] = nmod_add(r[left], r[right], modulus);
            break;
          case Tape::kSubtract:
            r[result] = nmod_sub(r[left], r[right], modulus);
            break;
          case Tape::kMultiply:
            r[result] = nmod_mul(r[left], r[right], modulus);
            break;
          case Tape::kInvert:
            r[result] = nmod_inv(r[left], modulus);
            break;
        }
      }
      for (const Tape::Id output : tape_.outputs()) *value++ = r[output];
    }
  }

  bool Agrees(size_t point) const override {
    const size_t outputs = tape_.outputs().size();
    const uint64_t* const row = &values_[point * outputs];
    return std::equal(row, row + outputs, &problem_.values()[point * outputs]);
  }

 private:
  const Tape& tape_;
  const FormulaProblem<Modular>& problem_;
  nmod_t modulus_ = {};
  std::vector<uint64_t> registers_;
  std::vector<uint64_t> values_;
};

class TapeProblem final : public FormulaProblem<Modular> {
 public:
  TapeProblem(uint64_t prime, Tape tape, size_t count)
      : FormulaProblem({prime}, tape.System(),
                       WordInputs(prime).List(tape.variables(), count)),
        tape_(std::move(tape)) {}

  size_t operations() const override { return tape_.operations().size(); }

  std::unique_ptr<Peer> Call(size_t sample) const override {
    return std::make_unique<NmodInterpreter>(tape_, *this, sample);
  }

 private:
  Tape tape_;
};

// A product of 30 linear forms in 8 variables.
std::unique_ptr<EverydayProblem> Factors(size_t points) {
  std::mt19937_64 random(1);
  Tape tape(8);
  Tape::Id product = 0;
  for (int factor = 0; factor < 30; ++factor) {
    Tape::Id form = tape.Constant(random() % kPrime50);
    for (Tape::Id x = 0; x < tape.variables(); ++x) {
      const Tape::Id c = tape.Constant(random() % kPrime50);
      form = tape.Apply(Tape::kAdd, form, tape.Apply(Tape::kMultiply, c, x));
    }
    product = factor == 0 ? form : tape.Apply(Tape::kMultiply, product, form);
  }
  tape.AddOutput(product);
  return std::make_unique<TapeProblem>(kPrime50, std::move(tape), points);
}

// Quotients in s, t and d, as an integration-by-parts reduction prints them:
// collected in d and then in t, with each bracket's content in front of it. A
// denominator is one polynomial in s and t times one in d, multiplied out in d.
class ReductionCoefficients {
 public:
  Tape Write() && {
    for (int i = 0; i < 32; ++i) {
      const int degree = 4 + i * i / 120;
      const int d_degree = 3 * degree / 4;
      const Tape::Id numerator =
          Collected(kD, 0, d_degree, [&] { return InSAndT(degree); });
      const Tape::Id shared = InSAndT(degree);
      const Tape::Id denominator =
          Collected(kD, 0, d_degree, [&] { return shared; });
      tape_.AddOutput(tape_.Apply(Tape::kMultiply, numerator,
                                  tape_.Apply(Tape::kInvert, denominator)));
    }
    return std::move(tape_);
  }

 private:
  enum Variable : uint8_t { kS, kT, kD };

  Tape::Id Number(int most_bits) {
    return tape_.Constant(
        2 + (random_() >> (64 - most_bits) >> random_() % (most_bits * 3 / 4)));
  }

  // Adds and subtracts term() x^k for k from `low` to `high`.
  template <typename Term>
  Tape::Id Sum(Variable x, int low, int high, Term term) {
    Tape::Id sum = 0;
    for (int k = low; k <= high; ++k) {
      Tape::Id next = term();
      if (k > 0) next = tape_.Apply(Tape::kMultiply, next, tape_.Power(x, k));
      const Tape::Kind sign = random_() % 2 == 0 ? Tape::kAdd : Tape::kSubtract;
      sum = k == low ? next : tape_.Apply(sign, sum, next);
    }
    return sum;
  }

  template <typename Bracket>
  Tape::Id Collected(Variable x, int low, int high, Bracket bracket) {
    return Sum(x, low, high, [&] {
      const Tape::Id content = Number(12);
      return tape_.Apply(Tape::kMultiply, content, bracket());
    });
  }

  Tape::Id InSAndT(int degree) {
    return Collected(kT, 1, degree, [&] {
      const auto low = static_cast<int>(random_() % degree);
      return Sum(kS, low, degree, [&] { return Number(40); });
    });
  }

  Tape tape_{3};
  std::mt19937_64 random_{1};
};

std::unique_ptr<EverydayProblem> Feynman(size_t points) {
  return std::make_unique<TapeProblem>((uint64_t{1} << 63) - 25,
                                       ReductionCoefficients().Write(), points);
}

std::vector<EverydayWorkload> EverydayWordWorkloads() {
  return {
      {"factors", Factors, 100'000, 4096, 25},
      {"feynman", Feynman, 1 << 13, 128, 15},
  };
}

}  // namespace
}  // namespace mme::bench

int main(int argc, char** argv) {
  return mme::bench::EverydayMain(argc, argv,
                                  mme::bench::EverydayWordWorkloads());
}
