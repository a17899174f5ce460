// From arguments to an exit status. Only this file includes CLI11, which
// compiles slowly.

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <algorithm>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_replace.h"
#include "absl/types/span.h"
#include "base/internal/context.h"
#include "base/internal/guard.h"
#include "base/internal/messages.h"
#include "cli/command/command.h"
#include "cli/process/output.h"
#include "evaluator/version.h"

namespace mme::cli {
namespace {

std::string Overview(absl::Span<const Command> commands) {
  std::string text =
      "Usage: mme COMMAND [options]\n\n"
      "Evaluates a polynomial at many points: exactly, in a finite field, or\n"
      "with a proven error bound.\n\nCommands:\n";
  for (const Command& command : commands) {
    absl::StrAppendFormat(&text, "  %-13s%s\n", command.name, command.summary);
  }
  absl::StrAppend(&text, R"(
Options:
  -h, --help   show this help; after a command, its options and examples
  --version    show the version

Examples:
  mme eval -e 'x^2+y' --at 1/2,3
  mme eval f.txt points.csv --mod 2^61-1 -o values.txt
)");
  return text;
}

std::string Help(const Command& command) {
  std::string text = absl::StrCat(
      "Usage: mme ", command.name, command.flags.empty() ? "" : " [options]",
      command.operands.empty() ? "" : " ", command.operands, "\n\n  ",
      command.summary, "\n\nOptions:\n");
  const auto add = [&](const std::string& syntax, const std::string& help) {
    const std::string indent = absl::StrCat("\n", std::string(26, ' '));
    absl::StrAppendFormat(&text, "  %-23s %s\n", syntax,
                          absl::StrReplaceAll(help, {{"\n", indent}}));
  };
  for (const Flag& flag : command.flags) {
    add(absl::StrCat(absl::StrReplaceAll(flag.names, {{",", ", "}}), " ",
                     flag.value),
        flag.help);
  }
  add("-h, --help", "show this help");
  if (!command.examples.empty()) {
    absl::StrAppend(&text, "\nExamples:\n", command.examples);
  }
  return text;
}

const CLI::Option* Declare(CLI::App& parser, const Flag& flag) {
  if (flag.value.empty()) return parser.add_flag(flag.names);
  return parser.add_option(flag.names)
      ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
}

absl::Status Run(const Command& command, Operands arguments) {
  const auto dashes = std::ranges::find(arguments, "--");
  CLI::App parser;
  parser.allow_extras();
  std::vector<const CLI::Option*> options;
  for (const Flag& flag : command.flags) {
    options.push_back(Declare(parser, flag));
  }
  try {
    // CLI11 takes the arguments last first.
    std::vector<std::string> reversed(arguments.begin(), dashes);
    std::ranges::reverse(reversed);
    parser.parse(std::move(reversed));
  } catch (const CLI::CallForHelp&) {
    return Print(Help(command));
  } catch (const CLI::ArgumentMismatch&) {
    // A flag takes whatever follows it, so only the last can lack a value.
    return UsageError(absl::StrCat(*(dashes - 1), " needs a value"));
  } catch (const CLI::ParseError& error) {
    return UsageError(error.what());
  }

  std::vector<std::string> operands = parser.remaining();
  for (const std::string& operand : operands) {
    if (operand.size() > 1 && operand[0] == '-') {
      return UsageError(absl::StrCat("there is no option ", operand));
    }
  }
  if (dashes != arguments.end()) {
    operands.insert(operands.end(), dashes + 1, arguments.end());
  }
  for (size_t i = 0; i < options.size(); ++i) {
    const Flag& flag = command.flags[i];
    if (options[i]->count() > 1 && !flag.repeatable && !flag.value.empty()) {
      return UsageError(
          absl::StrCat(options[i]->get_name(), " is given more than once"));
    }
    for (const std::string& value : options[i]->results()) {
      if (const absl::Status status = flag.set(value); !status.ok()) {
        return UsageError(AtPlace(options[i]->get_name(), status).message());
      }
    }
  }
  return command.run(operands);
}

// Handles a first argument that names no command.
absl::Status RunWithoutCommand(absl::Span<const Command> commands,
                               const std::string& first) {
  if (first == "--help" || first == "-h" || first == "help") {
    return Print(Overview(commands));
  }
  if (first == "--version") return Print(absl::StrCat("mme ", kVersion, "\n"));
  return UsageError(first.empty()
                        ? "name a command, such as eval"
                        : absl::StrCat("there is no command '", first, "'"));
}

}  // namespace

int RunCommandLine(absl::Span<const Command> commands,
                   std::vector<std::string> arguments) {
  if (arguments.empty()) arguments.emplace_back();
  if (arguments.size() == 2 && arguments[0] == "help") {
    arguments = {arguments[1], "--help"};
  }
  const auto command =
      std::ranges::find(commands, arguments[0], &Command::name);
  const bool known = command != commands.end();
  const absl::Status status = base_internal::CatchAllocationFailure([&] {
    return known ? Run(*command, Operands(arguments).subspan(1))
                 : RunWithoutCommand(commands, arguments[0]);
  });
  if (status.ok()) return 0;
  Note(status.message());
  if (!IsUsageError(status)) return 1;
  Note(absl::StrCat("see 'mme ", known ? command->name + " " : "", "--help'"));
  return 2;
}

}  // namespace mme::cli
