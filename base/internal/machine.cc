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

// Where one version of the control groups keeps its figures.
struct GroupFiles {
  const char* mount;
  const char* limit;
  const char* anonymous;  // This and the next are keys in memory.stat.
  const char* shared;
};

constexpr GroupFiles kVersion1 = {"/sys/fs/cgroup/memory",
                                  "memory.limit_in_bytes", "total_rss",
                                  "total_shmem"};
constexpr GroupFiles kVersion2 = {"/sys/fs/cgroup", "memory.max", "anon",
                                  "shmem"};

// What all processes of a group hold, without the file cache, which the kernel
// would give back.
double GroupUse(const std::string& folder, const GroupFiles& files) {
  std::ifstream figures(folder + "/memory.stat");
  std::string key;
  double use = 0;
  for (double bytes = 0; figures >> key >> bytes;) {
    if (key == files.anonymous || key == files.shared) use += bytes;
  }
  return use;
}

// The least room in the group at `path` and in its ancestors, among those whose
// limit is below `physical`. The process alone holds `resident` bytes.
double GroupRoom(const std::string& root, const GroupFiles& files,
                 std::string path, double physical, double resident) {
  double least = kNoLimit;
  while (true) {
    const std::string folder = absl::StrCat(root, files.mount, path);
    double limit = 0;
    if (std::ifstream(absl::StrCat(folder, "/", files.limit)) >> limit &&
        limit < physical) {
      least =
          std::min(least, limit - std::max(resident, GroupUse(folder, files)));
    }
    const size_t slash = path.rfind('/');
    if (slash == std::string::npos) return least;
    path.resize(slash);
  }
}

// The same, for the least of the machine and all the process's groups.
double PhysicalRoom(const std::string& root, double physical, double resident) {
  double least = physical - resident;
  std::ifstream groups(root + "/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const std::vector<std::string> fields =
        absl::StrSplit(line, absl::MaxSplits(':', 2));
    if (fields.size() != 3) continue;
    if (!fields[1].empty() && fields[1] != "memory") continue;
    least = std::min(least,
                     GroupRoom(root, fields[1].empty() ? kVersion2 : kVersion1,
                               fields[2], physical, resident));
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

double AddressSpaceLimit() {
  return std::min(ResourceLimit(RLIMIT_AS), ResourceLimit(RLIMIT_DATA));
}

double PageBytes() { return static_cast<double>(sysconf(_SC_PAGESIZE)); }

// The process's own use, in bytes.
struct OwnUse {
  double mapped = 0;
  double resident = 0;
};

OwnUse ReadOwnUse(const std::string& root) {
  OwnUse pages;
  std::ifstream(root + "/proc/self/statm") >> pages.mapped >> pages.resident;
  return {pages.mapped * PageBytes(), pages.resident * PageBytes()};
}

}  // namespace

int UsableCores() {
  cpu_set_t cores;
  if (sched_getaffinity(0, sizeof cores, &cores) == 0) return CPU_COUNT(&cores);
  return std::max(1, static_cast<int>(sysconf(_SC_NPROCESSORS_ONLN)));
}

int ThreadsThatFit(int wanted, double free_share) {
  // The GNU C library maps 8 MiB for a stack, and 64 MiB for a heap. A thread
  // that gets no heap takes a whole page for each number.
  constexpr double kThreadBytes = 72 << 20;
  const double limit = wanted > 1 ? AddressSpaceLimit() : kNoLimit;
  if (limit == kNoLimit) return wanted;
  const double room = free_share * (limit - ReadOwnUse("").mapped);
  return static_cast<int>(
      std::clamp<double>(1 + room / kThreadBytes, 1, wanted));
}

double UsableMemory(const std::string& root) {
  const OwnUse use = ReadOwnUse(root);
  const double physical =
      PageBytes() * static_cast<double>(sysconf(_SC_PHYS_PAGES));
  return std::max(0.0, std::min(PhysicalRoom(root, physical, use.resident),
                                AddressSpaceLimit() - use.mapped));
}

}  // namespace mme::base_internal
