// Decides which names of a polynomial file are variables, and which column of
// the points gives each.

#ifndef MME_FORMATS_INTERNAL_BINDING_H_
#define MME_FORMATS_INTERNAL_BINDING_H_

#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "absl/types/span.h"

namespace mme::formats_internal {

inline constexpr size_t kNoVariable = std::numeric_limits<size_t>::max();

// What a name is when the points do not supply it.
enum class Role : uint8_t {
  kVariable,
  kEither,  // The number of columns decides, as for `i` and `e`.
  kConstant,
};

struct Symbol {
  std::string name;
  Role role = Role::kVariable;
};

// What a polynomial file says about its variables.
struct Signature {
  std::vector<Symbol> symbols = {};
  std::vector<std::string> declared_order = {};
  bool anonymous = false;     // Whether the names are ours, as for an array.
  bool solver_order = false;  // Whether its program orders them by first use.
  bool maybe_dense = false;   // Whether it is several numbers and nothing else.
};

// The signature of `count` variables without names: x, y, z, or x1, x2, ...
Signature AnonymousSignature(size_t count);

// What the points say about their columns.
struct Columns {
  std::vector<std::string> header = {};  // Empty, or one name per column.
  std::optional<size_t> count = {};
  bool may_be_one = false;  // Whether `(re, im)` or a flat list may be meant.
  std::string place = {};   // For messages; empty unless they are a file's.

  // Without a header: the Folded variables that titles and comments name.
  std::vector<std::string> mentioned = {};
};

// The Folded names by which a header is known.
struct HeaderNames {
  absl::flat_hash_set<std::string> possible;
  absl::flat_hash_set<std::string>
      needed;  // With these, even `j,e` is no point.
};

struct Binding {
  std::vector<std::string> variables;
  std::vector<size_t> columns;      // Of the variables; they rise.
  std::vector<size_t> variable_of;  // For each symbol, or kNoVariable.
  bool as_one_column = false;       // Whether Columns::may_be_one was taken up.
  std::vector<std::string> notes;
};

// Binds by the header, else by `given`, else by the declared order, else in
// natural order. An error has no place.
absl::StatusOr<Binding> Bind(const Signature& signature, const Columns& columns,
                             absl::Span<const std::string> given);

// What names have in common that differ in letter case, in the spelling of an
// index (`x1`, `x_1`, `x[1]`), or by a unit (`x (mm)`).
std::string Folded(absl::string_view name);

// A header's `name` without a unit that no space sets apart, as in `x(mm)`.
absl::string_view WithoutUnit(absl::string_view name);

// Whether a header's `name` is one that programs give to the rows' numbers.
bool IsIndexName(absl::string_view name);

// Compares runs of digits as numbers, so that x2 comes before x10.
bool NaturalLess(absl::string_view a, absl::string_view b);

// "x, y, z", cut short if it is long.
std::string ListNames(absl::Span<const std::string> names);

}  // namespace mme::formats_internal

#endif  // MME_FORMATS_INTERNAL_BINDING_H_
