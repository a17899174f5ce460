// The sub-commands.

#ifndef MME_CLI_COMMANDS_H_
#define MME_CLI_COMMANDS_H_

#include "cli/command/command.h"

namespace mme::cli {

Command EvalCommand();
Command PlanCommand();
Command MethodsCommand();
Command ComposeCommand();
Command InterpolateCommand();

}  // namespace mme::cli

#endif  // MME_CLI_COMMANDS_H_
