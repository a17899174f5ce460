#include "numeric/exact/program/on_primes.h"

#include <gmp.h>

#include <algorithm>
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
#include "base/internal/batch.h"
#include "base/internal/context.h"
#include "base/internal/memo.h"
#include "base/internal/status_macros.h"
#include "base/number.h"
#include "base/plan.h"
#include "base/point_set.h"
#include "base/polynomial.h"
#include "base/simd/buffer.h"
#include "crt/basis.h"
#include "crt/primes.h"
#include "crt/word_modulus.h"
#include "ffmme/modular.h"
#include "ffmme/program/formula_traits.h"
#include "formula/internal/engine.h"
#include "numeric/exact/costs.h"
#include "numeric/exact/numbers.h"
#include "numeric/exact/program/bound.h"
#include "numeric/exact/program/circuit.h"
#include "numeric/exact/program/interpreter.h"
#include "numeric/exact/residues.h"
#include "ratrecon/reconstruct.h"

namespace mme::numeric_internal {
namespace {

using base_internal::Context;
using WordEngine = formula_internal::FormulaEngine<Modular>;
using WordPoints = base_internal::Batch<uint64_t>;
using WordTraits = formula_internal::FormulaTraits<Modular>;

// A thread takes a tile of points through all the primes. It has a multiple of
// kTileStep points, up to these limits.
constexpr size_t kTileStep = 16;
constexpr size_t kMostTilePoints = 256;
constexpr double kMostTileBytes = 4 << 20;

// log2 of a modulus that determines the values, with their signs.
double ModulusBits(const SizeBound& bound) {
  return std::ceil(bound.numerator) + std::ceil(bound.denominator) + 1;
}

// The residues of one point's coordinates and values.
double PointBytes(const ExactCircuit& circuit, double primes) {
  return 8 * (primes + 4) *
         static_cast<double>(
             circuit.constants().parts() *
             (2 * circuit.graph().variables + circuit.outputs()));
}

size_t TilePoints(const ExactCircuit& circuit, double primes, size_t points) {
  const auto fitting =
      static_cast<size_t>(kMostTileBytes / PointBytes(circuit, primes));
  return (std::min({points, fitting + 1, kMostTilePoints}) + kTileStep - 1) /
         kTileStep * kTileStep;
}

// The circuit modulo `p`, with i sent to `root`, from a row of the residues of
// its constants and then of its coefficients.
std::unique_ptr<WordEngine> BindImage(const ExactCircuit& circuit,
                                      const uint64_t* row, const WordModulus& p,
                                      uint64_t root) {
  const size_t parts = circuit.constants().parts();
  const auto take = [&](size_t count) {
    return Embed(std::exchange(row, row + count * parts), count, parts, p,
                 root);
  };
  std::vector<uint64_t> constants = take(circuit.constants().size());
  std::vector<Polynomial<uint64_t>> polynomials;
  for (const Support& support : circuit.graph().supports) {
    polynomials.push_back(
        *Polynomial<uint64_t>::Create(support, take(support.terms())));
  }
  return WordTraits::Bind(
      Modular{p.value()},
      circuit.blank().With(std::move(constants), std::move(polynomials)));
}

Fractions NumbersIn(const ExactCircuit& circuit) {
  Fractions numbers;
  numbers.AppendAll(circuit.constants());
  for (size_t j = 0; j < circuit.polynomials(); ++j) {
    numbers.AppendAll(circuit.polynomial(j).coefficients(0));
  }
  return numbers;
}

Fractions CoordinatesOf(const ExactPoints& batch,
                        absl::Span<const size_t> points) {
  Fractions coordinates;
  std::vector<size_t> indices;
  for (const size_t point : points) {
    batch.Locate(point, indices);
    for (const size_t i : indices) coordinates.Append(batch.coordinates, i);
  }
  return coordinates;
}

// A circuit's images modulo a basis. Any number of threads may use it at once.
class CircuitImages {
 public:
  CircuitImages(const ProgramCall& call, const SizeBound& bound, CrtBasis basis,
                const simd::Buffer& numbers)
      : call_(call),
        parts_(call.values.view().parts()),
        outputs_(call.circuit.outputs()),
        basis_(std::move(basis)),
        largest_numerator_(Integer(1)
                           << static_cast<size_t>(std::ceil(bound.numerator))),
        largest_denominator_(
            Integer(1) << static_cast<size_t>(std::ceil(bound.denominator))) {
    for (size_t i = 0; i < basis_.size(); ++i) {
      const WordModulus& p = basis_.modulus(i);
      const uint64_t* row =
          numbers.data() + i * (numbers.size() / basis_.size());
      uint64_t root = parts_ == 1 ? 0 : *RootOfUnity(p.value(), 2);
      for (size_t part = 0; part < parts_; ++part, root = p.Negate(root)) {
        images_.push_back({root, BindImage(call.circuit, row, p, root)});
      }
    }
  }

  // Sets left[k] to 1 if points[k] has not got its values.
  absl::Status EvaluateTile(absl::Span<const size_t> points,
                            const Context& context,
                            absl::Span<uint8_t> left) const {
    const Fractions fractions = CoordinatesOf(call_.points, points);
    MME_ASSIGN_OR_RETURN(const simd::Buffer coordinates,
                         fractions.Reduce(basis_, context));
    const size_t count = points.size() * outputs_;
    simd::Buffer residues(basis_.size() * count * parts_);
    std::vector<uint64_t> conjugates(parts_ == 1 ? 0 : 2 * count);
    for (size_t i = 0; i < basis_.size(); ++i) {
      uint64_t* const row = residues.data() + i * count * parts_;
      uint64_t* const values = parts_ == 1 ? row : conjugates.data();
      for (size_t part = 0; part < parts_; ++part) {
        MME_RETURN_IF_ERROR(
            EvaluateImage(i, part, coordinates.data() + i * fractions.size(),
                          context, {values + part * count, count}, left));
      }
      if (parts_ == 1) continue;
      Separate({values, count}, {values + count, count}, basis_.modulus(i),
               images_[2 * i].root, row);
    }
    return Reconstruct(points, residues, context, left);
  }

 private:
  struct Image {
    uint64_t root;
    std::unique_ptr<WordEngine> engine;
  };

  absl::Status EvaluateImage(size_t prime, size_t part,
                             const uint64_t* coordinates,
                             const Context& context,
                             absl::Span<uint64_t> values,
                             absl::Span<uint8_t> left) const {
    const Image& image = images_[prime * parts_ + part];
    const size_t variables = call_.points.layout.variables();
    const WordPoints points(*PointSet<uint64_t>::List(
        variables, left.size(),
        Embed(coordinates, variables * left.size(), parts_,
              basis_.modulus(prime), image.root)));
    std::vector<uint8_t> missing(call_.missing.empty() ? 0 : values.size());
    MME_RETURN_IF_ERROR(image.engine->Evaluate(
        points, context, {values, absl::MakeSpan(missing)}));
    for (size_t k = 0; k < missing.size(); ++k) {
      if (missing[k] == 0) continue;
      values[k] = 0;
      left[k / outputs_] = 1;
    }
    return absl::OkStatus();
  }

  absl::Status Reconstruct(absl::Span<const size_t> points,
                           const simd::Buffer& residues, const Context& context,
                           absl::Span<const uint8_t> left) const {
    std::vector<mpz_ptr> numerators;
    for (const size_t point : points) {
      for (size_t k = 0; k < outputs_ * parts_; ++k) {
        numerators.push_back(
            call_.values.numerator(point * outputs_ + k / parts_, k % parts_));
      }
    }
    MME_RETURN_IF_ERROR(basis_.ReconstructBatch(
        {residues.data(), residues.size()}, numerators.size(),
        CrtRange::kSigned, numerators));
    if (!call_.values.view().fractions()) return absl::OkStatus();
    for (size_t k = 0; k < points.size(); ++k) {
      if (left[k] != 0) continue;
      if (largest_denominator_ > 1) MME_RETURN_IF_ERROR(context.Poll());
      for (size_t j = 0; j < outputs_ * parts_; ++j) {
        MME_RETURN_IF_ERROR(
            FindFraction(points[k] * outputs_ + j / parts_, j % parts_));
      }
    }
    return absl::OkStatus();
  }

  // Replaces a residue by the one fraction within the bound that it stands for.
  absl::Status FindFraction(size_t i, size_t part) const {
    const mpz_ptr top = call_.values.numerator(i, part);
    const mpz_ptr bottom = call_.values.denominator(i, part);
    if (mpz_cmpabs(top, Gmp(largest_numerator_)) <= 0) {
      mpz_set_ui(bottom, 1);
      return absl::OkStatus();
    }
    Integer residue;
    mpz_swap(Gmp(residue), top);
    MME_ASSIGN_OR_RETURN(
        Rational value,
        ReconstructFromResidue(residue, basis_.product(), largest_numerator_,
                               largest_denominator_));
    mpz_swap(top, mpq_numref(Gmp(value)));
    mpz_swap(bottom, mpq_denref(Gmp(value)));
    return absl::OkStatus();
  }

  const ProgramCall& call_;
  size_t parts_;
  size_t outputs_;
  CrtBasis basis_;
  Integer largest_numerator_;
  Integer largest_denominator_;
  std::vector<Image> images_;  // By prime and part.
};

}  // namespace

bool RunsOnPrimes(const ExactCircuit& circuit) {
  return circuit.constants().fractions() || !circuit.compiler().divides();
}

absl::StatusOr<Cost> CostOnPrimes(const ExactCircuit& circuit,
                                  const SizeBound& bound, size_t points,
                                  const base_internal::Memo& memo,
                                  const Context& context) {
  const auto parts = static_cast<double>(circuit.constants().parts());
  size_t numbers = circuit.constants().size();
  for (const Support& support : circuit.graph().supports) {
    numbers += support.terms();
  }
  MME_ASSIGN_OR_RETURN(const auto typical, memo.GetShared<WordEngine>("", [&] {
    const std::vector<uint64_t> ones(2 * numbers, 1);
    return std::shared_ptr<const WordEngine>(BindImage(
        circuit, ones.data(), WordModulus(TypicalPrime()), /*root=*/0));
  }));
  const double bits = ModulusBits(bound);
  const double primes = std::ceil(bits / (kWordPrimeBits - 0.02));
  const size_t variables = circuit.graph().variables;
  const size_t tile = TilePoints(circuit, primes, points);
  const WordPoints stand_in(*PointSet<uint64_t>::List(
      variables, tile, std::vector<uint64_t>(variables * tile)));
  MME_ASSIGN_OR_RETURN(const Cost field,
                       typical->Estimate(stand_in, context.Serial()));

  const double images = primes * parts;
  const double residue =
      kResidueSeconds +
      ConversionSeconds(bound.input_bits / 64, context.simd()) +
      (bound.fractional_input ? kResidueDivisionSeconds : 0);
  const double value =
      primes * (kResidueSeconds + ConversionSeconds(primes, context.simd())) +
      2 * kStoreSeconds +
      (bound.denominator > 0 ? ReconstructionSeconds(bits) : 0);
  const double point = images * ((field.seconds + kImageSeconds / 4) /
                                     static_cast<double>(tile) +
                                 static_cast<double>(variables) * residue) +
                       parts * static_cast<double>(circuit.outputs()) * value;
  const double threads = std::min<double>(context.threads(), points);
  return Cost{
      .seconds = kReductionSeconds / 4 + BasisSeconds(primes) +
                 images * (kPrimeSeconds + kImageSeconds +
                           static_cast<double>(numbers) *
                               (residue + 4 * kResidueSeconds)) +
                 static_cast<double>(points) * point,
      .bytes = CrtBasis::Bytes(primes) +
               images * (48 * static_cast<double>(numbers) + 4096) +
               16 * parts * static_cast<double>(points * variables) +
               threads * (field.bytes + static_cast<double>(tile) *
                                            PointBytes(circuit, primes)),
      .detail = absl::StrCat(primes, primes > 1 ? " primes" : " prime")};
}

absl::StatusOr<std::vector<size_t>> EvaluateOnPrimes(
    const ProgramCall& call, const SizeBound& bound,
    absl::Span<const size_t> points, const Context& context) {
  const Fractions numbers = NumbersIn(call.circuit);
  std::vector<mpz_srcptr> avoided;
  numbers.ListLongDenominators(avoided);
  if (call.values.view().fractions()) {
    CoordinatesOf(call.points, points).ListLongDenominators(avoided);
  }
  WordPrimeSequence sequence;
  MME_ASSIGN_OR_RETURN(const std::vector<uint64_t> primes,
                       ChoosePrimes(
                           ModulusBits(bound), avoided,
                           [&] { return sequence.Next(); }, context));
  MME_ASSIGN_OR_RETURN(const CrtBasis basis,
                       CrtBasis::Create(primes, context.simd()));
  const Context serial = context.Serial();
  MME_ASSIGN_OR_RETURN(const simd::Buffer residues,
                       numbers.Reduce(basis, serial));
  const CircuitImages images(call, bound, basis, residues);

  std::vector<uint8_t> is_left(points.size());
  MME_RETURN_IF_ERROR(context.ParallelFor(
      points.size(),
      TilePoints(call.circuit, static_cast<double>(primes.size()),
                 points.size() / context.threads() + 1),
      [&](size_t begin, size_t end) {
        return images.EvaluateTile(
            points.subspan(begin, end - begin), serial,
            absl::MakeSpan(is_left).subspan(begin, end - begin));
      }));
  std::vector<size_t> left;
  for (size_t k = 0; k < points.size(); ++k) {
    if (is_left[k] != 0) left.push_back(points[k]);
  }
  return left;
}

}  // namespace mme::numeric_internal
