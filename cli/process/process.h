// What belongs to the process as a whole: its folder, its signals, and its end
// when memory runs out inside a C library.

#ifndef MME_CLI_PROCESS_PROCESS_H_
#define MME_CLI_PROCESS_PROCESS_H_

#include <string>

namespace mme::cli {

// Call this first in main. Afterwards:
// - relative paths start from the user's folder, also under `bazel run`;
// - a failed allocation in GMP, MPFR or FLINT ends in a message and status 1;
// - a write past the file size limit fails instead of killing the process.
void SetUpProcess();

// Has the file at `path` removed if a signal or a lack of memory ends the
// process. There is one such file at a time; an empty path names none.
void RemoveOnSuddenExit(const std::string& path);

}  // namespace mme::cli

#endif  // MME_CLI_PROCESS_PROCESS_H_
