// A sub-command, described without the flag parser. To add one, write a
// function that returns its Command, and list that in main.cc.
//
//   Command GreetCommand() {
//     auto name = std::make_shared<std::string>("world");
//     return {.name = "greet",
//             .summary = "say hello",
//             .flags = {{"--name", "NAME", "whom to greet", Store(*name)}},
//             .run = [name](Operands) { return Print("hello " + *name); }};
//   }

#ifndef MME_CLI_COMMAND_COMMAND_H_
#define MME_CLI_COMMAND_COMMAND_H_

#include <cstdint>
#include <functional>
#include <initializer_list>
#include <limits>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "absl/types/span.h"
#include "base/options.h"

namespace mme::cli {

// Takes a flag's value. A failure counts as wrong usage.
using Setter = std::function<absl::Status(const std::string&)>;

struct Flag {
  std::string names;  // "-o,--output"
  std::string value;  // "FILE", or empty for a switch.
  std::string help;
  Setter set;
  bool repeatable = false;
};

// The arguments that are not flags, and all after "--".
using Operands = absl::Span<const std::string>;

struct Command {
  std::string name;
  std::string operands = {};  // For the usage line: "POLY POINTS".
  std::string summary;
  std::string examples = {};
  std::vector<Flag> flags = {};
  // Runs after the setters, and keeps alive what they write to.
  std::function<absl::Status(Operands)> run;
};

// Runs the command that `arguments` name, which lack the program's own name.
// Reports any failure on standard error, and returns the exit status.
int RunCommandLine(absl::Span<const Command> commands,
                   std::vector<std::string> arguments);

// A failure that ends in exit status 2. Any other ends in 1.
absl::Status UsageError(absl::string_view message);
bool IsUsageError(const absl::Status& status);

// A whole number from `least` to `most`, such as 1000, 1e6 or 2^20.
absl::StatusOr<uint64_t> ParseCount(absl::string_view text, uint64_t least,
                                    uint64_t most);

// A positive size in bytes, such as 4096, 512M or 1.5GiB. K is 1024.
absl::StatusOr<uint64_t> ParseBytes(absl::string_view text);

// The parts between the commas outside brackets, since x[1,2] is one name.
std::vector<std::string> SplitList(absl::string_view text);

// Setters for a string or an optional one, a switch, a repeatable flag, a list
// of names and a whole number.
template <typename Text>
Setter Store(Text& target) {
  return [&target](const std::string& text) {
    target = text;
    return absl::OkStatus();
  };
}
Setter StoreTrue(bool& target);
Setter Append(std::vector<std::string>& target);
Setter StoreNames(std::vector<std::string>& target);

template <typename Number>
Setter StoreCount(Number& target, uint64_t least,
                  uint64_t most = std::numeric_limits<Number>::max()) {
  return [&target, least, most](const std::string& text) {
    const absl::StatusOr<uint64_t> count = ParseCount(text, least, most);
    if (count.ok()) target = static_cast<Number>(*count);
    return count.status();
  };
}

// The flags of all the groups, in order.
std::vector<Flag> Joined(std::initializer_list<std::vector<Flag>> groups);

// --threads and --max-memory.
std::vector<Flag> ResourceFlags(Options& target);

}  // namespace mme::cli

#endif  // MME_CLI_COMMAND_COMMAND_H_
