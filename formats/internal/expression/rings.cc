#include "formats/internal/expression/rings.h"

#include <gmp.h>

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "absl/status/statusor.h"
#include "absl/strings/numbers.h"
#include "absl/strings/string_view.h"
#include "base/internal/status_macros.h"
#include "base/number.h"
#include "formats/internal/expression/arithmetic.h"
#include "formats/internal/expression/parser.h"
#include "formats/internal/expression/scanner.h"
#include "formats/internal/expression/variables.h"
#include "formats/internal/text/characters.h"
#include "formats/internal/text/place.h"

namespace mme::formats_internal {
namespace {

// It bounds the search for the prime of a field's size.
constexpr int64_t kMaxPowerBits = int64_t{1} << 14;

std::optional<Captures> TakeField(Scanner& scanner) {
  return scanner.TakePattern(
      {"GF (@)", "GF #", "FiniteField(@)", "GaloisField(@)", "finite_field(@)",
       "finite field of size @ (using @)", "finite field of size @$"});
}

// The modulus is "" for the integers themselves.
std::optional<Captures> TakeResidues(Scanner& scanner) {
  return scanner.TakePattern(
      {"ZZ / (@)", "ZZ / #", "Integers(@)", "IntegerRing(@)", "Zmod(@)",
       "IntegerModRing(@)", "ResidueClassRing(@)", "IntMod(@)",
       "ring of integers modulo #", "residue class ring of integers modulo #"});
}

bool TakeCharacteristicZero(Scanner& scanner) {
  return scanner
      .TakePattern({"QQ",
                    "ZZ",
                    "RR",
                    "CC",
                    "QQ_I",
                    "ZZ_I",
                    "RR_#",
                    "CC_#",
                    "QQbar",
                    "RDF",
                    "CDF",
                    "EX",
                    "EXRAW",
                    "Rationals()",
                    "RationalField()",
                    "RealField(@)",
                    "ComplexField(@)",
                    "rational field",
                    "integer ring",
                    "symbolic ring",
                    "algebraic field",
                    "algebraic real field",
                    "real double field",
                    "complex double field",
                    "real field @$",
                    "complex field @$"})
      .has_value();
}

// The field of `9`, `3, 2` or `3^2, 'a'`.
absl::StatusOr<Coefficients> ReadField(absl::string_view text) {
  const std::vector<absl::string_view> arguments = SplitArguments(text);
  Coefficients field;
  MME_ASSIGN_OR_RETURN(field.modulus, ReadModulus(arguments[0]));
  for (size_t i = 1; i < arguments.size(); ++i) {
    uint32_t degree = 0;
    if (i == 1 && absl::SimpleAtoi(arguments[i], &degree) && degree > 0) {
      field.degree = degree;
      continue;
    }
    Scanner argument(arguments[i]);
    argument.TakePattern({"name = ", "Variable => "});
    const auto names = ReadNames(argument.rest());
    if (!names || names->size() != 1) {
      return BadInput("the field's argument ", Quote(arguments[i]),
                      " is not read; remove it, and pass --mod and --ext");
    }
    field.generator = names->front();
  }
  Integer& p = field.modulus;
  if (p < 2) return BadInput("a field has 2 elements or more");
  for (uint64_t k = 2; mpz_perfect_power_p(Gmp(p)) != 0;) {
    if (BitLength(p) > kMaxPowerBits) {
      return PastLimit("the field's size passes the limit of ", kMaxPowerBits,
                       " bits");
    }
    Integer root;
    while (mpz_root(Gmp(root), Gmp(p), k) == 0) ++k;
    p = root;
    field.degree *= k;
  }
  return field;
}

}  // namespace

absl::StatusOr<Integer> ReadModulus(absl::string_view text) {
  if (text.find_first_not_of("0123456789^*+-() ") == absl::string_view::npos) {
    MME_ASSIGN_OR_RETURN(
        Arithmetic exact,
        Arithmetic::Create({}, {.limits = {.number_bits = int64_t{1} << 20}}));
    const absl::StatusOr<Scalar> value = ReadConstant(text, exact);
    if (value.ok() && value->real.is_integer() && IsZero(value->imag))
      return value->real.ToInteger();
  }
  return BadInput("write the modulus in digits, and not as ", Quote(text));
}

absl::StatusOr<std::optional<Coefficients>> TakeCoefficients(Scanner& scanner) {
  Coefficients ring;
  if (const auto named = scanner.TakePattern("finite field in @ of size @$")) {
    MME_ASSIGN_OR_RETURN(ring, ReadField((*named)[1]));
    ring.generator = std::string((*named)[0]);
  } else if (const auto size = scanner.Take("FF") ? scanner.TakePattern("(@)")
                                                  : TakeField(scanner)) {
    MME_ASSIGN_OR_RETURN(ring, ReadField((*size)[0]));
  } else if (const auto modulus = TakeResidues(scanner)) {
    if (!(*modulus)[0].empty()) {
      MME_ASSIGN_OR_RETURN(ring.modulus, ReadModulus((*modulus)[0]));
    }
  } else if (!TakeCharacteristicZero(scanner)) {
    return std::nullopt;
  }
  return ring;
}

bool StartsRing(Scanner scanner,
                const absl::flat_hash_set<std::string>& names) {
  if (scanner.TakePattern(
          {"PolynomialRing(", "polynomial_ring(", "finite field"}) ||
      TakeField(scanner) || TakeResidues(scanner)) {
    return true;
  }
  if (scanner.TakePattern({"RR$", "CC$", "EX$"})) return false;
  if (!TakeCharacteristicZero(scanner) && !names.contains(scanner.TakeWord()))
    return false;
  // `CC[1]` is a variable.
  return scanner.TakePattern("$") ||
         (scanner.TakePattern(" [") && !IsDigit(scanner.Peek()));
}

}  // namespace mme::formats_internal
