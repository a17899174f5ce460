#include "base/internal/machine.h"

#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <limits>
#include <string>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"

namespace mme::base_internal {
namespace {

constexpr double kNoLimit = std::numeric_limits<double>::infinity();

// A control group, by its folder.
struct Group {
  std::string folder;
  bool is_version1;
};

// The process's groups that may limit a resource, with all their ancestors.
std::vector<Group> GroupsOf(const std::string& root, const char* controller) {
  std::vector<Group> groups;
  std::ifstream lines(root + "/proc/self/cgroup");
  for (std::string line; std::getline(lines, line);) {
    const std::vector<std::string> fields =
        absl::StrSplit(line, absl::MaxSplits(':', 2));
    if (fields.size() != 3) continue;
    std::vector<std::string> mounts = {fields[1]};
    if (!fields[1].empty()) {
      // Controllers that share a mount, as cpu,cpuacct do, name it together or
      // have a link each.
      const std::vector<std::string> names = absl::StrSplit(fields[1], ',');
      if (std::ranges::count(names, controller) == 0) continue;
      if (names.size() > 1) mounts.emplace_back(controller);
    }
    for (std::string path = fields[2];; path.resize(path.rfind('/'))) {
      if (path == "/") path.clear();
      for (const std::string& mount : mounts) {
        groups.push_back({absl::StrCat(root, "/sys/fs/cgroup/", mount, path),
                          !mount.empty()});
      }
      if (!absl::StrContains(path, '/')) break;
    }
  }
  return groups;
}

// What all processes of a group hold, without the file cache, which the kernel
// would give back.
double GroupUse(const Group& group) {
  const char* anonymous = group.is_version1 ? "total_rss" : "anon";
  const char* shared = group.is_version1 ? "total_shmem" : "shmem";
  std::ifstream figures(group.folder + "/memory.stat");
  std::string key;
  double use = 0;
  for (double bytes = 0; figures >> key >> bytes;) {
    if (key == anonymous || key == shared) use += bytes;
  }
  return use;
}

// The least room in the machine and in the process's groups. The process alone
// holds `resident` bytes.
double PhysicalRoom(const std::string& root, double physical, double resident) {
  double least = physical - resident;
  for (const Group& group : GroupsOf(root, "memory")) {
    const char* file =
        group.is_version1 ? "/memory.limit_in_bytes" : "/memory.max";
    double limit = 0;
    if (std::ifstream(group.folder + file) >> limit && limit < physical) {
      least = std::min(least, limit - std::max(resident, GroupUse(group)));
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

double QuotaCores(const std::string& root) {
  double least = kNoLimit;
  for (const Group& group : GroupsOf(root, "cpu")) {
    // Without a limit, the quota is -1 or "max".
    double quota = 0;
    double period = 0;
    if (group.is_version1) {
      std::ifstream(group.folder + "/cpu.cfs_quota_us") >> quota;
      std::ifstream(group.folder + "/cpu.cfs_period_us") >> period;
    } else {
      std::ifstream(group.folder + "/cpu.max") >> quota >> period;
    }
    if (quota > 0 && period > 0) least = std::min(least, quota / period);
  }
  return std::ceil(least);
}

int UsableCores() {
  // Reading the files takes longer than a small evaluation does.
  static const double kQuota = QuotaCores();
  cpu_set_t mask;
  const auto cores = sched_getaffinity(0, sizeof mask, &mask) == 0
                         ? CPU_COUNT(&mask)
                         : sysconf(_SC_NPROCESSORS_ONLN);
  return static_cast<int>(std::clamp(static_cast<double>(cores), 1.0, kQuota));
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
