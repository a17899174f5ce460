// `mme interpolate`: recovers a polynomial from a program that evaluates it.

#ifndef MME_CLI_INTERPOLATE_H_
#define MME_CLI_INTERPOLATE_H_

#include "cli/command.h"

namespace mme::cli {

Command InterpolateCommand();

}  // namespace mme::cli

#endif  // MME_CLI_INTERPOLATE_H_
