#include "cli/job/domain.h"

#include <cstddef>
#include <cstdint>
#include <iterator>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "base/internal/messages.h"
#include "base/internal/status_macros.h"
#include "cli/command/command.h"
#include "cli/process/output.h"
#include "formats/read.h"
#include "formats/write.h"
#include "mme.h"

namespace mme::cli {
namespace {

// Far past the library's own limits, which then give the reason.
constexpr uint64_t kMaxAccuracy = uint64_t{1} << 60;

// A flag that asks for values in characteristic zero.
struct RequestFlag {
  const char* name;
  const char* value;  // A whole number, or empty for a switch.
  const char* help;
  uint64_t least;
  Request (*request)(int64_t value);
};

constexpr RequestFlag kRequestFlags[] = {
    // Half of the error is left for rounding to decimal.
    {"--bits", "T", "print values within 2^-T of the true ones", 0,
     [](int64_t bits) -> Request { return WithinBits{bits + 1}; }},
    {"--digits", "D", "print values with a relative error below 10^(1-D)", 1,
     [](int64_t digits) -> Request { return ToDigits{digits}; }},
    {"--doubles", "", "print the doubles nearest to the true values", 0,
     [](int64_t) -> Request { return NearestDoubles{}; }},
    {"--output-bits", "S",
     "promise that exact numerators and denominators are\nbelow 2^S", 1,
     [](int64_t bits) -> Request { return Exactly{bits}; }},
};

absl::StatusOr<Domain> InField(const Extension& field, std::string generator) {
  const auto v = field.modulus();
  return Domain{.request = field,
                .ring = {.modulus = field.characteristic(),
                         .extension = {v.begin(), v.end()},
                         .generator = std::move(generator)}};
}

absl::StatusOr<Domain> FieldOfDegree(const Integer& p, size_t degree) {
  absl::StatusOr<Extension> field = Extension::Conway(p, degree);
  const bool is_conway = field.ok();
  if (!is_conway) field = Extension::OfDegree(p, degree);
  MME_RETURN_IF_ERROR(field.status());
  const auto v = field->modulus();
  std::string note = absl::StrCat(
      "--ext ", degree,
      is_conway ? " is the Conway polynomial "
                : " has no known Conway polynomial, and is the irreducible ");
  AppendPolynomial(
      *Polynomial<Integer>::Dense({v.size()}, {v.begin(), v.end()}), {"t"},
      note);
  Note(note);
  return InField(*field, "t");
}

absl::StatusOr<Domain> ParseField(const Integer& p, const std::string& text) {
  if (size_t degree = 0; absl::SimpleAtoi(text, &degree)) {
    return FieldOfDegree(p, degree);
  }
  MME_ASSIGN_OR_RETURN(const Ring ring, ParseExtension(text, p));
  MME_ASSIGN_OR_RETURN(const Extension field,
                       Extension::Field(p, ring.extension));
  return InField(field, ring.generator);
}

}  // namespace

Flag DomainFlags::ModulusFlag() {
  return {"--mod", "M", "work modulo M, such as 101 or 2^61-1",
          Store(modulus_)};
}

std::vector<Flag> DomainFlags::Flags() {
  std::vector<Flag> flags = {ModulusFlag(),
                             {"--ext", "V",
                              "with a prime --mod: work in the field of the\n"
                              "irreducible V, such as t^2+1, or of degree V",
                              Store(extension_)}};
  for (const RequestFlag& flag : kRequestFlags) {
    const auto set = [this, &flag](const std::string& text) -> absl::Status {
      MME_ASSIGN_OR_RETURN(
          const uint64_t value,
          *flag.value == '\0' ? 0 : ParseCount(text, flag.least, kMaxAccuracy));
      requests_[flag.name] = flag.request(static_cast<int64_t>(value));
      return absl::OkStatus();
    };
    flags.push_back({flag.name, flag.value, flag.help, set});
  }
  flags.push_back({"--fast", "",
                   "compute in plain doubles; digits are lost where terms\n"
                   "cancel",
                   StoreTrue(is_fast_)});
  return flags;
}

absl::StatusOr<Domain> DomainFlags::Resolve() const {
  if (requests_.size() + modulus_.has_value() > 1) {
    std::string names = "--mod";
    for (const RequestFlag& flag : kRequestFlags) {
      const bool last = &flag + 1 == std::end(kRequestFlags);
      absl::StrAppend(&names, last ? " and " : ", ", flag.name);
    }
    return UsageError("give at most one of " + names);
  }
  if (is_fast_ &&
      (modulus_ || requests_.size() > requests_.count("--doubles"))) {
    return UsageError(
        absl::StrCat("--fast computes in doubles; leave out ",
                     modulus_ ? "--mod" : requests_.begin()->first));
  }
  if (modulus_) return ResolveFinite();
  if (extension_) return UsageError("--ext needs its prime, as --mod P");
  if (is_fast_) return Domain{.request = NearestDoubles{}, .is_fast = true};
  return Domain{requests_.empty() ? Exactly{} : requests_.begin()->second};
}

absl::StatusOr<Domain> DomainFlags::ResolveFinite() const {
  const absl::StatusOr<Integer> modulus = ParseInteger(*modulus_);
  if (absl::IsResourceExhausted(modulus.status())) {
    return AtPlace("--mod", modulus.status());
  }
  if (!modulus.ok() || *modulus < 2) {
    return UsageError(absl::StrCat("--mod: '", *modulus_,
                                   "' is not an integer of at least 2"));
  }
  if (!extension_) {
    return Domain{.request = Modulo{*modulus}, .ring = {.modulus = *modulus}};
  }
  absl::StatusOr<Domain> domain = ParseField(*modulus, *extension_);
  return domain.ok() ? domain : AtPlace("--ext", domain.status());
}

absl::StatusOr<Domain> DomainFlags::InRingOfFile(Domain domain,
                                                 const Ring& ring) const {
  if (modulus_ || ring.modulus == 0) return domain;
  if (is_fast_ || !requests_.empty()) {
    return absl::InvalidArgumentError(
        absl::StrCat("the file works modulo ", ring.modulus.str(),
                     ", where values are exact; leave out ",
                     is_fast_ ? "--fast" : requests_.begin()->first));
  }
  if (ring.extension.empty()) {
    return Domain{.request = Modulo{ring.modulus}, .ring = ring};
  }
  MME_ASSIGN_OR_RETURN(const Extension field,
                       Extension::Field(ring.modulus, ring.extension));
  return InField(field, ring.generator);
}

}  // namespace mme::cli
