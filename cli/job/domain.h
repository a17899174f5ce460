// The flags that say where values live: --mod, --ext, --bits and the like.

#ifndef MME_CLI_JOB_DOMAIN_H_
#define MME_CLI_JOB_DOMAIN_H_

#include <map>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "absl/status/statusor.h"
#include "cli/command/command.h"
#include "formats/ring.h"
#include "mme.h"

namespace mme::cli {

// A domain as the evaluator, the readers and the writers need it.
struct Domain {
  bool is_approximate() const {
    return ring.modulus == 0 && !std::holds_alternative<Exactly>(request);
  }

  Request request;
  Ring ring = {};
  bool is_fast = false;  // Plain arithmetic stands in for NearestDoubles.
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

  std::optional<std::string> modulus_;
  std::optional<std::string> extension_;
  bool is_fast_ = false;
  std::map<std::string, Request> requests_;  // By the flag that makes each.
};

}  // namespace mme::cli

#endif  // MME_CLI_JOB_DOMAIN_H_
