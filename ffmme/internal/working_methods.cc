#include "ffmme/internal/working_methods.h"

#include <memory>
#include <utility>
#include <vector>

#include "base/internal/method.h"
#include "base/internal/tuning.h"
#include "ffmme/big_modular.h"
#include "ffmme/bilinear/bilinear.h"
#include "ffmme/bilinear/codecs.h"
#include "ffmme/extension.h"
#include "ffmme/grid/grid.h"
#include "ffmme/internal/big_ring.h"
#include "ffmme/internal/horner.h"
#include "ffmme/internal/quotient_ring.h"
#include "ffmme/internal/word_ring.h"
#include "ffmme/modular.h"
#include "ffmme/nusken_ziegler/nusken_ziegler.h"
#include "ffmme/powers/packed_powers.h"
#include "ffmme/powers/powers.h"
#include "ffmme/tree/tree.h"

namespace mme::ffmme_internal {
namespace {

using base_internal::kBind;
using base_internal::Method;

template <typename Domain, typename Ring, typename Codec>
std::vector<Method<Domain>> PlainMethods() {
  return {
      {"horner", {}, kBind<HornerEngine<Domain, Ring>>},
      {"bilinear",
       {.systems = true, .least_seconds = tuning::kLeastKernelSeconds},
       kBind<BilinearEngine<Domain, Codec>>},
  };
}

// Adds `grid`, which evaluates its fibres by the methods so far.
template <typename Codec, typename Domain>
std::vector<Method<Domain>> WithGrid(std::vector<Method<Domain>> methods) {
  auto bind = [inner = methods](const Domain& ring, const auto& system) {
    return std::make_unique<GridEngine<Domain, Codec>>(ring, system[0], inner);
  };
  methods.push_back({"grid", {.structured = true}, std::move(bind)});
  return methods;
}

}  // namespace

std::vector<Method<Modular>> WorkingMethods(const Modular& /*ring*/) {
  auto methods = PlainMethods<Modular, WordRing, WordCodec>();
  methods.push_back(TreeMethod());
  methods.push_back(NuskenZieglerMethod(&WorkingMethods));
  methods.push_back(PowersMethod());
  return WithGrid<WordCodec>(std::move(methods));
}

std::vector<Method<BigModular>> WorkingMethods(const BigModular& /*ring*/) {
  auto methods = PlainMethods<BigModular, BigRing, IntegerCodec>();
  methods.push_back(PackedPowersMethod<BigModular>());
  return WithGrid<IntegerCodec>(std::move(methods));
}

std::vector<Method<Extension>> WorkingMethods(const Extension& ring) {
  auto methods = WithScalarRing(ring, []<typename Ring>() {
    return PlainMethods<Extension, Ring, IntegerCodec>();
  });
  methods.push_back(PackedPowersMethod<Extension>());
  return WithGrid<IntegerCodec>(std::move(methods));
}

}  // namespace mme::ffmme_internal
