// The flags that say where values live: --mod, --ext, --bits and the like.

#ifndef MME_CLI_DOMAIN_H_
#define MME_CLI_DOMAIN_H_

#include <cstdint>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "absl/status/statusor.h"
#include "cli/command.h"
#include "formats/ring.h"
#include "mme.h"

namespace mme::cli {

// A domain as the evaluator, the readers and the writers need it.
struct Domain {
  bool is_approximate() const {
    return bits || digits || std::holds_alternative<NearestDoubles>(request);
  }

  Request request;
  Ring ring = {};
  std::optional<int64_t> bits = {};    // As --bits gives it.
  std::optional<int64_t> digits = {};  // As --digits gives it.
};

// The flags write into this object, so it must outlive them.
class DomainFlags {
 public:
  std::vector<Flag> Flags();

  // Of those, --mod alone.
  Flag ModulusFlag();

  // The domain that the flags name. Says which polynomial a bare degree took.
  absl::StatusOr<Domain> Resolve() const;

  // `domain`, unless the polynomial file has brought a ring of its own.
  absl::StatusOr<Domain> InRingOfFile(Domain domain, const Ring& ring) const;

 private:
  absl::StatusOr<Domain> ResolveFinite() const;

  // The first accuracy flag that is given, or null.
  const char* AccuracyFlagName() const;

  std::optional<std::string> modulus_;
  std::optional<std::string> extension_;
  int64_t bits_ = -1;
  int64_t digits_ = 0;
  bool doubles_ = false;
  int64_t output_bits_ = 0;
};

}  // namespace mme::cli

#endif  // MME_CLI_DOMAIN_H_
