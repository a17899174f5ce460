#include "ffmme/program/program.h"

#include <memory>
#include <type_traits>
#include <utility>

#include "base/internal/method.h"
#include "base/internal/tuning.h"
#include "ffmme/big_modular.h"
#include "ffmme/extension.h"
#include "ffmme/modular.h"
#include "ffmme/program/constants.h"
#include "ffmme/program/engine.h"
#include "ffmme/program/formula_traits.h"
#include "ffmme/rings/big_ring.h"
#include "ffmme/rings/lanes/codecs.h"
#include "ffmme/rings/quotient_ring.h"
#include "ffmme/rings/word_ring.h"
#include "formula/internal/arithmetic.h"
#include "formula/internal/circuit.h"
#include "formula/internal/engine.h"

namespace mme::ffmme_internal {
namespace {

template <typename Visit>
auto WithScalarRing(Modular /*ring*/, Visit visit) {
  return visit.template operator()<WordRing>();
}

template <typename Visit>
auto WithScalarRing(const BigModular& /*ring*/, Visit visit) {
  return visit.template operator()<BigRing>();
}

}  // namespace

template <typename Domain>
auto RingFormulaTraits<Domain>::MakeArithmetic(const Domain& ring)
    -> std::unique_ptr<const formula_internal::Arithmetic<Element>> {
  using Result = std::unique_ptr<const formula_internal::Arithmetic<Element>>;
  return WithScalarRing(ring, [&]<typename Ring>() -> Result {
    return std::make_unique<ConstantArithmetic<Domain, Ring>>(ring);
  });
}

template <typename Domain>
auto RingFormulaTraits<Domain>::Bind(const Domain& ring,
                                     formula_internal::Circuit<Element> circuit)
    -> std::unique_ptr<Engine> {
  using Codec = std::conditional_t<std::is_same_v<Domain, Modular>, WordCodec,
                                   IntegerCodec>;
  return WithScalarRing(ring, [&]<typename Ring>() -> std::unique_ptr<Engine> {
    return std::make_unique<ProgramEngine<Domain, Ring, Codec>>(
        ring, std::move(circuit));
  });
}

template <typename Domain>
base_internal::Method<Domain> RingProgramMethod() {
  return formula_internal::ProgramMethod<Domain>(tuning::kLeastCompoundSeconds);
}

template struct RingFormulaTraits<Modular>;
template struct RingFormulaTraits<BigModular>;
template struct RingFormulaTraits<Extension>;
template base_internal::Method<Modular> RingProgramMethod();
template base_internal::Method<BigModular> RingProgramMethod();
template base_internal::Method<Extension> RingProgramMethod();

}  // namespace mme::ffmme_internal
