// The mme command. docs/command-line.md is its manual.

#include "cli/command/command.h"
#include "cli/commands.h"
#include "cli/process/process.h"

int main(int argc, char** argv) {
  using mme::cli::Command;
  mme::cli::SetUpProcess();
  const Command commands[] = {
      mme::cli::EvalCommand(),        mme::cli::PlanCommand(),
      mme::cli::MethodsCommand(),     mme::cli::ComposeCommand(),
      mme::cli::InterpolateCommand(),
  };
  return mme::cli::RunCommandLine(commands, {argv + 1, argv + argc});
}
