// What the operating system lets this process use.

#ifndef MME_BASE_INTERNAL_MACHINE_H_
#define MME_BASE_INTERNAL_MACHINE_H_

#include <string>

namespace mme::base_internal {

// The cores in the process's affinity mask, and at most QuotaCores() as it was
// at the first call.
int UsableCores();

// The least CPU quota of the process's control groups, in cores and rounded up;
// infinity if there is none. Reads a few files, under `root`.
double QuotaCores(const std::string& root = "");

// How many of `wanted` threads to run. Under a limit on the address space,
// their stacks and heaps must fit in the part of it that budgets leave free.
int ThreadsThatFit(int wanted, double free_share);

// The bytes that the process may still allocate: the least that the physical
// memory, its control groups and its resource limits leave. Reads a few files,
// under `root` if that is not empty.
double UsableMemory(const std::string& root = "");

}  // namespace mme::base_internal

#endif  // MME_BASE_INTERNAL_MACHINE_H_
