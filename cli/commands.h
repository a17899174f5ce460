// The commands that evaluate.

#ifndef MME_CLI_COMMANDS_H_
#define MME_CLI_COMMANDS_H_

#include "cli/command.h"

namespace mme::cli {

Command EvalCommand();
Command PlanCommand();
Command MethodsCommand();
Command ComposeCommand();

}  // namespace mme::cli

#endif  // MME_CLI_COMMANDS_H_
