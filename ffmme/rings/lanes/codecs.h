// Each domain's elements, in and out of the kernels' words. A codec is made
// from the domain, and has:
//
//   LaneFormat format() const;
//   LaneRing MakeRing(SimdPath) const;
//   void Write(const Value&, bool scaled, uint64_t* to, size_t stride) const;
//   void Read(const uint64_t* from, Value&) const;
//   double seconds() const;  // For one Write or Read, beyond moving the words.

#ifndef MME_FFMME_RINGS_LANES_CODECS_H_
#define MME_FFMME_RINGS_LANES_CODECS_H_

#include <bit>
#include <cstddef>
#include <cstdint>
#include <optional>

#include "base/number.h"
#include "base/simd/dispatch.h"
#include "base/simd_path.h"
#include "ffmme/big_modular.h"
#include "ffmme/extension.h"
#include "ffmme/modular.h"
#include "ffmme/rings/lanes/lane_ring.h"

namespace mme::ffmme_internal {

// A residue takes one limb or two.
class WordCodec {
 public:
  explicit WordCodec(Modular ring)
      : modulus_(ring.modulus),
        format_(LaneFormat::ForResidues(std::bit_width(ring.modulus))) {
    format_.odd = ring.modulus % 2 == 1;
  }

  const LaneFormat& format() const { return format_; }
  static double seconds() { return 0; }

  LaneRing MakeRing(SimdPath path) const {
    return LaneRing::Residues({&modulus_, 1}, {}, path);
  }

  // A shifted residue has at most 54 bits.
  void Write(uint64_t residue, bool scaled, uint64_t* words,
             size_t stride) const {
    if (scaled) residue <<= format_.shift;
    words[0] = residue & simd::kLimbMask;
    if (format_.limbs == 2) words[stride] = residue >> simd::kLimbBits;
  }

  void Read(const uint64_t* words, uint64_t& residue) const {
    residue = format_.limbs == 1
                  ? words[0]
                  : (words[0] | words[1] << simd::kLimbBits) >> format_.shift;
  }

 private:
  uint64_t modulus_;
  LaneFormat format_;
};

// Elements that are integers: residues of any size, and the codes of
// extensions.
class IntegerCodec {
 public:
  explicit IntegerCodec(const BigModular& ring);
  explicit IntegerCodec(const Extension& ring);

  const LaneFormat& format() const { return format_; }
  double seconds() const;
  LaneRing MakeRing(SimdPath path) const;
  void Write(const Integer& element, bool scaled, uint64_t* words,
             size_t stride) const;
  void Read(const uint64_t* words, Integer& element) const;

 private:
  void ReadCoefficient(const uint64_t* words, Integer& number) const;

  Integer characteristic_;
  std::optional<Extension> extension_;
  LaneFormat format_;
};

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_RINGS_LANES_CODECS_H_
