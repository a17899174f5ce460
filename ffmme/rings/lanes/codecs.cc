#include "ffmme/rings/lanes/codecs.h"

#include <gmp.h>

#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/types/span.h"
#include "base/internal/tuning.h"
#include "base/number.h"
#include "base/simd_path.h"
#include "ffmme/big_modular.h"
#include "ffmme/extension.h"
#include "ffmme/rings/binary_ring.h"
#include "ffmme/rings/lanes/lane_ring.h"
#include "ffmme/rings/radix.h"

namespace mme::ffmme_internal {
namespace {

// Taking one digit of an extension's code.
constexpr double kCodeDigitSeconds = 8e-9;

}  // namespace

IntegerCodec::IntegerCodec(const BigModular& ring)
    : characteristic_(ring.modulus),
      format_(LaneFormat::ForResidues(BitLength(ring.modulus))) {}

IntegerCodec::IntegerCodec(const Extension& ring)
    : characteristic_(ring.characteristic()),
      extension_(ring),
      format_(characteristic_ == 2
                  ? LaneFormat::ForBinary(ring.degree())
                  : LaneFormat::ForResidues(BitLength(characteristic_),
                                            ring.degree())) {}

double IntegerCodec::seconds() const {
  const size_t digits = format_.degree == 1 ? 0 : format_.words();
  return tuning::kIntegerSeconds +
         kCodeDigitSeconds * static_cast<double>(digits);
}

LaneRing IntegerCodec::MakeRing(SimdPath path) const {
  if (format_.binary) {
    return LaneRing::Binary(DigitsOf(BinaryModulus(*extension_)),
                            extension_->degree());
  }
  std::vector<Integer> negated(format_.degree == 1 ? 0 : format_.degree);
  std::vector<Digits> taps;
  for (size_t i = 0; i < negated.size(); ++i) {
    negated[i] = (characteristic_ - extension_->modulus()[i]) % characteristic_;
    taps.push_back(DigitsOf(negated[i]));
  }
  return LaneRing::Residues(DigitsOf(characteristic_), taps, path);
}

void IntegerCodec::Write(const Integer& element, bool scaled, uint64_t* words,
                         size_t stride) const {
  const auto write = [&](size_t i, Digits coefficient) {
    format_.Write(coefficient, scaled, words + i * format_.limbs * stride,
                  stride);
  };
  const Digits base = DigitsOf(characteristic_);
  if (format_.degree == 1) {
    write(0, DigitsOf(element));
  } else if (base.size() == 1) {
    WordDigits digits(format_.degree);
    SplitCode(element, base[0], absl::MakeSpan(digits));
    for (size_t i = 0; i < digits.size(); ++i) write(i, {&digits[i], 1});
  } else {
    const std::vector<Integer> digits = extension_->Decode(element);
    for (size_t i = 0; i < digits.size(); ++i) write(i, DigitsOf(digits[i]));
  }
}

void IntegerCodec::Read(const uint64_t* words, Integer& element) const {
  const Digits base = DigitsOf(characteristic_);
  if (format_.degree == 1) {
    ReadCoefficient(words, element);
  } else if (base.size() == 1) {
    WordDigits digits(format_.degree);
    for (size_t i = 0; i < digits.size(); ++i) {
      uint64_t number[2];  // A word takes at most two limbs.
      format_.Read(words + i * format_.limbs, number);
      digits[i] = number[0];
    }
    JoinCode(digits, base[0], element);
  } else {
    std::vector<Integer> digits(format_.degree);
    for (size_t i = 0; i < digits.size(); ++i) {
      ReadCoefficient(words + i * format_.limbs, digits[i]);
    }
    JoinCode(digits, characteristic_, element);
  }
}

void IntegerCodec::ReadCoefficient(const uint64_t* words,
                                   Integer& number) const {
  const auto size = static_cast<mp_size_t>(format_.limbs);
  format_.Read(words, mpz_limbs_write(Gmp(number), size));
  mpz_limbs_finish(Gmp(number), size);
}

}  // namespace mme::ffmme_internal
