#include "base/internal/machine.h"

#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <limits>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"

namespace mme::base_internal {
namespace {

constexpr double kNoLimit = std::numeric_limits<double>::infinity();

// The least limit in `file` of the group at `path` and of its ancestors.
double GroupLimit(const char* root, std::string path, const char* file) {
  double least = kNoLimit;
  while (true) {
    double limit = 0;
    if (std::ifstream(absl::StrCat(root, path, "/", file)) >> limit) {
      least = std::min(least, limit);
    }
    const size_t slash = path.rfind('/');
    if (slash == std::string::npos) return least;
    path.resize(slash);
  }
}

double ControlGroupLimit() {
  double least = kNoLimit;
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const std::vector<std::string> fields =
        absl::StrSplit(line, absl::MaxSplits(':', 2));
    if (fields.size() != 3) continue;
    if (fields[1].empty()) {
      least = std::min(least,
                       GroupLimit("/sys/fs/cgroup", fields[2], "memory.max"));
    } else if (fields[1] == "memory") {
      least = std::min(least, GroupLimit("/sys/fs/cgroup/memory", fields[2],
                                         "memory.limit_in_bytes"));
    }
  }
  return least;
}

double ResourceLimit(int resource) {
  rlimit limit{};
  if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) {
    return kNoLimit;
  }
  return static_cast<double>(limit.rlim_cur);
}

}  // namespace

int UsableCores() {
  cpu_set_t cores;
  if (sched_getaffinity(0, sizeof cores, &cores) == 0) return CPU_COUNT(&cores);
  return std::max(1, static_cast<int>(sysconf(_SC_NPROCESSORS_ONLN)));
}

double UsableMemory() {
  const auto page = static_cast<double>(sysconf(_SC_PAGESIZE));
  double mapped = 0;
  double resident = 0;
  std::ifstream("/proc/self/statm") >> mapped >> resident;
  const double physical = page * static_cast<double>(sysconf(_SC_PHYS_PAGES));
  const double address_space =
      std::min(ResourceLimit(RLIMIT_AS), ResourceLimit(RLIMIT_DATA));
  return std::max(
      0.0, std::min(std::min(physical, ControlGroupLimit()) - page * resident,
                    address_space - page * mapped));
}

}  // namespace mme::base_internal
