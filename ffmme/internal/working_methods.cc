#include "ffmme/internal/working_methods.h"

#include <vector>

#include "base/internal/method.h"
#include "ffmme/big_modular.h"
#include "ffmme/bilinear/bilinear.h"
#include "ffmme/extension.h"
#include "ffmme/grid/grid.h"
#include "ffmme/internal/horner.h"
#include "ffmme/modular.h"
#include "ffmme/nusken_ziegler/nusken_ziegler.h"
#include "ffmme/powers/packed_powers.h"
#include "ffmme/powers/powers.h"
#include "ffmme/program/program.h"
#include "ffmme/rings/big_ring.h"
#include "ffmme/rings/lanes/codecs.h"
#include "ffmme/rings/quotient_ring.h"
#include "ffmme/rings/word_ring.h"
#include "ffmme/tree/tree.h"

namespace mme::ffmme_internal {

using base_internal::Method;

std::vector<Method<Modular>> WorkingMethods(const Modular& /*ring*/) {
  std::vector<Method<Modular>> methods;
  methods.push_back(HornerMethod<Modular, WordRing>());
  methods.push_back(BilinearMethod<Modular, WordCodec>());
  methods.push_back(TreeMethod());
  methods.push_back(NuskenZieglerMethod(&WorkingMethods));
  methods.push_back(PowersMethod());
  methods.push_back(GridMethod<Modular, WordCodec>(methods));
  methods.push_back(RingProgramMethod<Modular>());
  return methods;
}

std::vector<Method<BigModular>> WorkingMethods(const BigModular& /*ring*/) {
  std::vector<Method<BigModular>> methods;
  methods.push_back(HornerMethod<BigModular, BigRing>());
  methods.push_back(BilinearMethod<BigModular, IntegerCodec>());
  methods.push_back(PackedPowersMethod<BigModular>());
  methods.push_back(GridMethod<BigModular, IntegerCodec>(methods));
  methods.push_back(RingProgramMethod<BigModular>());
  return methods;
}

std::vector<Method<Extension>> WorkingMethods(const Extension& ring) {
  std::vector<Method<Extension>> methods;
  methods.push_back(WithScalarRing(
      ring, []<typename Ring>() { return HornerMethod<Extension, Ring>(); }));
  methods.push_back(BilinearMethod<Extension, IntegerCodec>());
  methods.push_back(PackedPowersMethod<Extension>());
  methods.push_back(GridMethod<Extension, IntegerCodec>(methods));
  methods.push_back(RingProgramMethod<Extension>());
  return methods;
}

}  // namespace mme::ffmme_internal
