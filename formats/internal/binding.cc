#include "formats/internal/binding.h"

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/string_view.h"
#include "absl/types/span.h"
#include "base/internal/status_macros.h"
#include "formats/internal/text/characters.h"
#include "formats/internal/text/place.h"

namespace mme::formats_internal {
namespace {

using Names = absl::Span<const std::string>;

constexpr size_t kRepeated = kNoVariable - 1;

// Finds the one column with a key.
class ColumnIndex {
 public:
  void Add(const std::string& key, size_t column) {
    const auto [entry, is_new] = columns_.try_emplace(key, column);
    if (!is_new) entry->second = kRepeated;
  }

  // The column, kNoVariable or kRepeated.
  size_t Find(const std::string& key) const {
    const auto entry = columns_.find(key);
    return entry == columns_.end() ? kNoVariable : entry->second;
  }

 private:
  absl::flat_hash_map<std::string, size_t> columns_;
};

// Makes a variable of every column, and gives each symbol that of its name.
// `source` says where the names are from.
absl::StatusOr<Binding> BindByName(const Signature& signature, Names names,
                                   absl::string_view source) {
  const std::vector<Symbol>& symbols = signature.symbols;
  Binding binding;
  binding.variables.assign(names.begin(), names.end());
  binding.columns.resize(names.size());
  std::iota(binding.columns.begin(), binding.columns.end(), 0);
  ColumnIndex exact;
  for (size_t i = 0; i < names.size(); ++i) exact.Add(names[i], i);
  absl::flat_hash_set<size_t> taken;
  for (const Symbol& symbol : symbols) {
    taken.insert(binding.variable_of.emplace_back(exact.Find(symbol.name)));
  }
  ColumnIndex folded;
  for (size_t i = 0; i < names.size(); ++i) {
    if (taken.contains(i)) continue;
    const std::string whole = Folded(names[i]);
    const std::string bare = Folded(WithoutUnit(names[i]));
    folded.Add(whole, i);
    if (bare != whole) folded.Add(bare, i);
  }
  // `E` stands for `e` only where the variables are spelled differently too.
  const bool spells_exactly =
      std::ranges::none_of(symbols, [&](const Symbol& symbol) {
        return symbol.role == Role::kVariable &&
               exact.Find(symbol.name) == kNoVariable;
      });
  for (size_t i = 0; i < symbols.size(); ++i) {
    const auto& [name, role] = symbols[i];
    size_t& column = binding.variable_of[i];
    if (column == kNoVariable) {
      column = folded.Find(Folded(name));
      if (column != kNoVariable && spells_exactly) {
        binding.notes.push_back(absl::StrCat(Quote(name),
                                             " is read as a constant, since ",
                                             source, " spells it differently"));
        column = kNoVariable;
      } else if (column < kRepeated && !taken.insert(column).second) {
        return BadInput(
            Quote(names[column]), " in ", source,
            " may stand for either of two variables; spell each exactly");
      }
    }
    if (column == kRepeated)
      return BadInput(source, " names ", Quote(name), " twice");
    if (column == kNoVariable && role == Role::kVariable) {
      return BadInput("the variable ", Quote(name), " is missing from ", source,
                      " (", ListNames(names), ")");
    }
  }
  return binding;
}

void DropUnusedColumns(Binding& binding) {
  const std::vector<std::string> names = std::exchange(binding.variables, {});
  binding.columns = binding.variable_of;
  std::erase(binding.columns, kNoVariable);
  std::ranges::sort(binding.columns);
  for (const size_t column : binding.columns)
    binding.variables.push_back(names[column]);
  for (size_t& variable : binding.variable_of) {
    if (variable == kNoVariable) continue;
    variable = std::ranges::lower_bound(binding.columns, variable) -
               binding.columns.begin();
  }
}

// Names for the header's columns: "" for one that numbers the rows, and in turn
// those of `names` for the others. Nothing if their numbers differ, or if the
// header has one of `names` in another column.
std::optional<std::vector<std::string>> Renamed(Names header, Names names) {
  std::vector<std::string> renamed(names.begin(), names.end());
  if (header.size() == names.size() + 1 && IsIndexName(header[0])) {
    renamed.insert(renamed.begin(), "");
  }
  if (renamed.size() != header.size()) return std::nullopt;
  ColumnIndex index;
  for (size_t i = 0; i < header.size(); ++i) index.Add(Folded(header[i]), i);
  for (size_t i = 0; i < header.size(); ++i) {
    const size_t column = index.Find(Folded(renamed[i]));
    if (column != kNoVariable && column != i) return std::nullopt;
  }
  return renamed;
}

absl::StatusOr<Binding> BindGiven(const Signature& signature, Names given) {
  absl::StatusOr<Binding> binding = BindByName(signature, given, "--vars");
  if (binding.ok() || !signature.anonymous ||
      given.size() != signature.symbols.size()) {
    return binding;
  }
  Signature named;
  for (const std::string& name : given) named.symbols.push_back({name});
  return BindByName(named, given, "--vars");
}

absl::StatusOr<Binding> BindHeader(const Signature& signature, Names header,
                                   Names given) {
  absl::StatusOr<Binding> binding = BindByName(signature, header, "the header");
  if (binding.ok()) {
    // A constant that --vars makes a variable must have a column too.
    for (size_t i = 0; i < signature.symbols.size(); ++i) {
      const std::string& name = signature.symbols[i].name;
      if (binding->variable_of[i] == kNoVariable &&
          std::ranges::count(given, name) > 0) {
        binding = BadInput("the variable ", Quote(name),
                           " is missing from the header");
        break;
      }
    }
  }
  if (binding.ok()) {
    DropUnusedColumns(*binding);
    return binding;
  }
  const Names names = given.empty() && signature.anonymous
                          ? Names(signature.declared_order)
                          : given;
  if (signature.anonymous && !given.empty()) {  // --vars names an array's axes.
    Signature named;
    for (const std::string& name : given) named.symbols.push_back({name});
    if (given.size() == signature.symbols.size() &&
        BindByName(named, header, "").ok()) {
      return BindHeader(named, header, {});
    }
  }
  const std::optional<std::vector<std::string>> renamed =
      names.empty() ? std::nullopt : Renamed(header, names);
  if (!renamed) {
    return BadInput(
        binding.status().message(),
        "; correct the header, or give the columns new names with --vars");
  }
  binding = BindGiven(signature, names);
  if (binding.ok()) {
    for (size_t& column : binding->columns)
      column += header.size() - names.size();
  }
  return binding;
}

absl::Status WrongCount(const Signature& signature, const Columns& columns,
                        Names variables) {
  std::string advice = "name the columns with --vars";
  if (*columns.count > variables.size()) {
    for (const Symbol& symbol : signature.symbols) {
      if (symbol.role != Role::kConstant) continue;
      absl::StrAppend(&advice, ", which can also make ", Quote(symbol.name),
                      " a variable");
      break;
    }
    if (!columns.place.empty() && *columns.count == variables.size() + 1) {
      advice += "; if the first numbers the rows, pass --index-column";
    }
    if (!columns.place.empty() && *columns.count <= 2 * variables.size()) {
      advice += "; if commas mark decimals, pass --decimal comma";
    }
  } else if (!columns.place.empty()) {
    advice =
        "give each variable a column, or if this line is no point, pass "
        "--skip-lines";
  } else {
    advice = "give each variable a value";
  }
  if (signature.maybe_dense)
    advice = "if it is a list of coefficients, pass --shape";
  return BadInput(
      "the point has ", Count(*columns.count, "coordinate"),
      ", but the polynomial has ", Count(variables.size(), "variable"),
      variables.empty() ? "" : absl::StrCat(" (", ListNames(variables), ")"),
      "; ", advice);
}

// Fails if the text above the points names all variables in another order.
absl::Status CheckMentions(const Columns& columns, Names order) {
  ColumnIndex index;
  for (size_t i = 0; i < order.size(); ++i) index.Add(Folded(order[i]), i);
  std::vector<std::string> mentioned;
  for (const std::string& name : columns.mentioned) {
    if (const size_t i = index.Find(name); i < kRepeated)
      mentioned.push_back(order[i]);
  }
  if (mentioned.size() != order.size() || order == mentioned)
    return absl::OkStatus();
  return BadInput("the columns may be ", ListNames(order), ", or ",
                  ListNames(mentioned),
                  " as the text above them has it; name them with --vars");
}

absl::StatusOr<Binding> BindUnnamed(const Signature& signature,
                                    const Columns& columns) {
  std::vector<std::string> order = signature.declared_order;
  const absl::flat_hash_set<std::string> declared(order.begin(), order.end());
  std::vector<std::string> either;
  for (const auto& [name, role] : signature.symbols) {
    if (role == Role::kConstant || declared.contains(name)) continue;
    (role == Role::kVariable ? order : either).push_back(name);
  }
  const size_t count = columns.count.value_or(order.size());
  if (count == order.size() + either.size()) {
    order.insert(order.end(), either.begin(), either.end());
  } else if (count > order.size() && count < order.size() + either.size()) {
    return BadInput("the number of columns does not tell which of ",
                    ListNames(either),
                    " are variables; name the columns with --vars");
  }
  std::sort(order.begin() + signature.declared_order.size(), order.end(),
            NaturalLess);
  const bool as_one_column =
      count != 1 && order.size() == 1 && columns.may_be_one;
  const bool is_constant =
      order.empty() && !signature.maybe_dense &&
      std::ranges::none_of(signature.symbols, [](const Symbol& symbol) {
        return symbol.name.size() == 1;
      });
  if (count != order.size() && !as_one_column && !is_constant) {
    return WrongCount(signature, columns, order);
  }
  MME_RETURN_IF_ERROR(CheckMentions(columns, order));
  // Points from elsewhere keep all their columns.
  while (columns.place.empty() && order.size() < count) {
    order.push_back(absl::StrCat("x", order.size() + 1));
  }
  MME_ASSIGN_OR_RETURN(Binding binding,
                       BindByName(signature, order, "the variables"));
  binding.as_one_column = as_one_column;
  binding.notes.clear();
  std::vector<size_t> first_uses = binding.variable_of;
  std::erase(first_uses, kNoVariable);
  if (signature.solver_order && !std::ranges::is_sorted(first_uses)) {
    binding.notes.push_back(
        absl::StrCat("the columns are taken as ", ListNames(order),
                     ", which is not PHCpack's order; --vars changes that"));
  }
  return binding;
}

}  // namespace

Signature AnonymousSignature(size_t count) {
  Signature signature = {.anonymous = true};
  for (size_t i = 0; i < count; ++i) {
    const std::string name =
        count <= 3 ? std::string(1, "xyz"[i]) : absl::StrCat("x", i + 1);
    signature.symbols.push_back({name});
    signature.declared_order.push_back(name);
  }
  return signature;
}

absl::StatusOr<Binding> Bind(const Signature& signature, const Columns& columns,
                             Names given) {
  absl::flat_hash_set<absl::string_view> seen;
  for (const std::string& name : given) {
    if (!seen.insert(name).second)
      return BadInput("--vars names ", Quote(name), " twice");
  }
  if (signature.maybe_dense && columns.count.has_value() && given.empty()) {
    return WrongCount(signature, columns, {});
  }
  if (!columns.header.empty())
    return BindHeader(signature, columns.header, given);
  if (given.empty()) return BindUnnamed(signature, columns);
  MME_ASSIGN_OR_RETURN(Binding binding, BindGiven(signature, given));
  if (columns.count.value_or(given.size()) == given.size()) return binding;
  binding.as_one_column = given.size() == 1 && columns.may_be_one;
  if (binding.as_one_column) return binding;
  return BadInput("the point has ", Count(*columns.count, "coordinate"),
                  ", but --vars names ", given.size(), " (", ListNames(given),
                  ")");
}

std::string Folded(absl::string_view name) {
  const size_t unit = std::min(name.find(" ("), name.find(" ["));
  if (unit != absl::string_view::npos && !IsDigit(At(name, unit + 2))) {
    name = name.substr(0, unit);
  }
  std::string folded;
  for (const char c : name) {
    if (!IsOneOf(c, "_ ") && !IsOpener(c) && !IsCloser(c))
      folded += absl::ascii_tolower(c);
  }
  return folded;
}

absl::string_view WithoutUnit(absl::string_view name) {
  const size_t open = name.find_first_of("([");
  const bool has_unit =
      open != absl::string_view::npos && open > 0 && IsCloser(name.back()) &&
      (!IsDigit(At(name, open + 1)) || At(name, open + 2) == '/');
  return has_unit ? name.substr(0, open) : name;
}

bool IsIndexName(absl::string_view name) {
  const std::string folded = Folded(name);
  for (const char* known :
       {"", "#", "id", "idx", "index", "no", "no.", "row", "unnamed:0"}) {
    if (folded == known) return true;
  }
  return false;
}

bool NaturalLess(absl::string_view a, absl::string_view b) {
  const auto take_number = [](absl::string_view text, size_t& i) {
    const size_t first = SkipWhile(text, i, [](char c) { return c == '0'; });
    i = SkipWhile(text, first, IsDigit);
    return std::pair(i - first, text.substr(first, i - first));
  };
  size_t i = 0;
  size_t j = 0;
  while (i < a.size() && j < b.size()) {
    if (IsDigit(a[i]) && IsDigit(b[j])) {
      const auto left = take_number(a, i);
      const auto right = take_number(b, j);
      if (left != right) return left < right;
    } else if (a[i] != b[j]) {
      return a.substr(i, 1) < b.substr(j, 1);
    } else {
      ++i;
      ++j;
    }
  }
  return i == a.size() && (j < b.size() || a < b);
}

std::string ListNames(Names names) {
  constexpr size_t kMaxListed = 12;
  std::string list;
  for (const std::string& name : names.subspan(0, kMaxListed)) {
    const std::string quoted = Quote(name);
    absl::StrAppend(&list, &name == names.data() ? "" : ", ",
                    quoted.substr(1, quoted.size() - 2));
  }
  return names.size() > kMaxListed ? list + ", ..." : list;
}

}  // namespace mme::formats_internal
