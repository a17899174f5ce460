#include "ffmme/internal/working_methods.h"

#include <vector>

#include "base/internal/method.h"
#include "ffmme/big_modular.h"
#include "ffmme/bilinear/bilinear.h"
#include "ffmme/bilinear/codecs.h"
#include "ffmme/extension.h"
#include "ffmme/internal/big_ring.h"
#include "ffmme/internal/horner.h"
#include "ffmme/internal/quotient_ring.h"
#include "ffmme/internal/word_ring.h"
#include "ffmme/modular.h"

namespace mme::ffmme_internal {
namespace {

using base_internal::kBind;
using base_internal::Method;

// The methods that every finite ring has.
template <typename Domain, typename Ring, typename Codec>
std::vector<Method<Domain>> CommonMethods() {
  return {
      {"horner", {}, kBind<HornerEngine<Domain, Ring>>},
      {"bilinear", {.systems = true}, kBind<BilinearEngine<Domain, Codec>>},
  };
}

}  // namespace

std::vector<Method<Modular>> WorkingMethods(const Modular& /*ring*/) {
  auto methods = CommonMethods<Modular, WordRing, WordCodec>();
  return methods;
}

std::vector<Method<BigModular>> WorkingMethods(const BigModular& /*ring*/) {
  return CommonMethods<BigModular, BigRing, IntegerCodec>();
}

std::vector<Method<Extension>> WorkingMethods(const Extension& ring) {
  return WithScalarRing(ring, []<typename Ring>() {
    return CommonMethods<Extension, Ring, IntegerCodec>();
  });
}

}  // namespace mme::ffmme_internal
