#include "base/internal/machine.h"

#include <filesystem>
#include <fstream>
#include <initializer_list>
#include <string>
#include <utility>

#include "gtest/gtest.h"

namespace mme::base_internal {
namespace {

// The usable memory on a system with just these files.
double UsableMemoryWith(
    std::initializer_list<std::pair<const char*, const char*>> files) {
  const std::filesystem::path root = ::testing::TempDir() + "/system";
  std::filesystem::remove_all(root);
  for (const auto& [path, text] : files) {
    std::filesystem::create_directories((root / path).parent_path());
    std::ofstream(root / path) << text;
  }
  return UsableMemory(root);
}

TEST(MachineTest, TheTightestAncestorOfAControlGroupCounts) {
  EXPECT_EQ(UsableMemoryWith({{"proc/self/cgroup", "0::/a/b/c\n"},
                              {"sys/fs/cgroup/a/b/c/memory.max", "max\n"},
                              {"sys/fs/cgroup/a/b/memory.max", "9000000\n"},
                              {"sys/fs/cgroup/a/memory.max", "7000000\n"}}),
            7e6);
}

TEST(MachineTest, OtherProcessesOfTheGroupCountButNotItsFileCache) {
  EXPECT_EQ(UsableMemoryWith({{"proc/self/cgroup", "0::/\n"},
                              {"sys/fs/cgroup/memory.max", "9000000\n"},
                              {"sys/fs/cgroup/memory.stat",
                               "anon 2000000\nfile 6000000\nshmem 1000000\n"}}),
            6e6);
}

TEST(MachineTest, ReadsTheFirstVersionOfControlGroups) {
  EXPECT_EQ(UsableMemoryWith(
                {{"proc/self/cgroup", "5:cpu:/\n4:memory:/job\n0::/\n"},
                 {"sys/fs/cgroup/memory/job/memory.limit_in_bytes", "9000000"},
                 {"sys/fs/cgroup/memory/job/memory.stat",
                  "rss 1\ntotal_cache 5000000\ntotal_rss 4000000\n"}}),
            5e6);
}

TEST(MachineTest, AFullGroupLeavesNothing) {
  EXPECT_EQ(UsableMemoryWith({{"proc/self/cgroup", "0::/\n"},
                              {"sys/fs/cgroup/memory.max", "1000\n"},
                              {"sys/fs/cgroup/memory.stat", "anon 2000\n"}}),
            0);
}

}  // namespace
}  // namespace mme::base_internal
