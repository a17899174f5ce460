#include "evaluator/methods.h"

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/string_view.h"
#include "base/internal/method.h"
#include "ffmme/ffmme.h"
#include "numeric/numeric.h"

namespace mme {
namespace {

struct Description {
  absl::string_view name;
  absl::string_view summary;
  absl::string_view source;
};

constexpr char kAllFields[] =
    "Bhargava, Ghosh, Guo, Kumar and Umans, \"Fast Multivariate Multipoint "
    "Evaluation over All Finite Fields\"";
constexpr char kSmallCharacteristic[] =
    "Bhargava, Ghosh, Kumar and Mohapatra, \"Fast, Algebraic Multivariate "
    "Multipoint Evaluation in Small Characteristic and Applications\"";

constexpr Description kDescriptions[] = {
    {"horner", "Horner's rule, one point at a time", "classical"},
    {"bilinear", "a vectorized matrix product on two halves of each monomial",
     "this project"},
    {"tree", "a transposed remainder tree, for one variable",
     "Borodin and Moenck, \"Fast Modular Transforms\""},
    {"nusken-ziegler", "modular composition on blocks of points",
     "Nüsken and Ziegler, \"Fast Multipoint Evaluation of Bivariate "
     "Polynomials\""},
    {"grid", "one variable at a time, on a tensor grid or a whole small field",
     "classical"},
    {"powers", "the series of a sum of fractions, for powers of one point",
     "classical"},
    {"patches", "local polynomials of low degree on boxes or discs",
     "this project, with the discs of Moroz (FOCS 2021)"},
    {"ghhks", "rounding and Chinese remaindering, down to prime fields",
     "Ghosh, Harsha, Herdade, Kumar and Saptharishi, \"Fast Numerical "
     "Multivariate Multipoint Evaluation\""},
    {"kedlaya-umans", "recursion to small primes, then whole tables",
     "Kedlaya and Umans, \"Fast Polynomial Factorization and Modular "
     "Composition\""},
    {"prime-powers", "derivatives modulo powers of small primes", kAllFields},
    {"kakeya", "interpolation on curves in a Kakeya set", kAllFields},
    {"curves", "interpolation on curves through a subfield's grid",
     kSmallCharacteristic},
    {"curves-hermite", "the same with derivatives, on a smaller grid",
     kSmallCharacteristic},
    {"curves-tower", "the same down a tower of fields", kSmallCharacteristic},
    {"heterogeneous", "reduction by bases of the ideal of fixed plane points",
     "van der Hoeven and Lecerf, \"Amortized Bivariate Multi-Point "
     "Evaluation\""},
};

template <typename Domain>
void AddMethodsOf(const Domain& domain, const char* label,
                  std::vector<MethodInfo>& all) {
  for (auto& method : base_internal::DomainTraits<Domain>::Methods(domain)) {
    auto info = std::ranges::find(all, method.name, &MethodInfo::name);
    if (info == all.end()) info = all.insert(info, {std::move(method.name)});
    info->automatic |= method.flags.automatic;
    info->domains.emplace_back(label);
  }
}

}  // namespace

std::vector<MethodInfo> AllMethods() {
  std::vector<MethodInfo> all;
  AddMethodsOf(Modular{2}, "word moduli", all);
  AddMethodsOf(BigModular{2}, "big moduli", all);
  AddMethodsOf(*Extension::Ring(2, {1, 1, 1}), "extensions", all);
  AddMethodsOf(Rationals{}, "exact", all);
  AddMethodsOf(Reals{}, "reals", all);
  AddMethodsOf(Complexes{}, "complex", all);
  std::ranges::stable_partition(all, &MethodInfo::automatic);
  for (const Description& description : kDescriptions) {
    const auto info =
        std::ranges::find(all, description.name, &MethodInfo::name);
    if (info == all.end()) continue;
    info->summary = std::string(description.summary);
    info->source = std::string(description.source);
  }
  return all;
}

}  // namespace mme
