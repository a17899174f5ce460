#include "base/internal/machine.h"

#include <filesystem>
#include <fstream>
#include <initializer_list>
#include <limits>
#include <string>
#include <utility>

#include "gtest/gtest.h"

namespace mme::base_internal {
namespace {

// The root of a system with just these files.
std::string SystemWith(
    std::initializer_list<std::pair<const char*, const char*>> files) {
  const std::filesystem::path root = ::testing::TempDir() + "/system";
  std::filesystem::remove_all(root);
  for (const auto& [path, text] : files) {
    std::filesystem::create_directories((root / path).parent_path());
    std::ofstream(root / path) << text;
  }
  return root;
}

TEST(MachineTest, TheTightestAncestorOfAControlGroupCounts) {
  EXPECT_EQ(
      UsableMemory(SystemWith({{"proc/self/cgroup", "0::/a/b/c\n"},
                               {"sys/fs/cgroup/a/b/c/memory.max", "max\n"},
                               {"sys/fs/cgroup/a/b/memory.max", "9000000\n"},
                               {"sys/fs/cgroup/a/memory.max", "7000000\n"}})),
      7e6);
}

TEST(MachineTest, OtherProcessesOfTheGroupCountButNotItsFileCache) {
  EXPECT_EQ(UsableMemory(
                SystemWith({{"proc/self/cgroup", "0::/\n"},
                            {"sys/fs/cgroup/memory.max", "9000000\n"},
                            {"sys/fs/cgroup/memory.stat",
                             "anon 2000000\nfile 6000000\nshmem 1000000\n"}})),
            6e6);
}

TEST(MachineTest, ReadsTheFirstVersionOfControlGroups) {
  EXPECT_EQ(UsableMemory(SystemWith(
                {{"proc/self/cgroup", "5:cpu:/\n4:memory:/job\n0::/\n"},
                 {"sys/fs/cgroup/memory/job/memory.limit_in_bytes", "9000000"},
                 {"sys/fs/cgroup/memory/job/memory.stat",
                  "rss 1\ntotal_cache 5000000\ntotal_rss 4000000\n"}})),
            5e6);
}

TEST(MachineTest, AFullGroupLeavesNothing) {
  EXPECT_EQ(
      UsableMemory(SystemWith({{"proc/self/cgroup", "0::/\n"},
                               {"sys/fs/cgroup/memory.max", "1000\n"},
                               {"sys/fs/cgroup/memory.stat", "anon 2000\n"}})),
      0);
}

TEST(MachineTest, TheTightestCpuQuotaCountsAndIsRoundedUp) {
  EXPECT_EQ(
      QuotaCores(SystemWith({{"proc/self/cgroup", "0::/a/b/c\n"},
                             {"sys/fs/cgroup/a/b/c/cpu.max", "max 100000\n"},
                             {"sys/fs/cgroup/a/b/cpu.max", "400000 100000\n"},
                             {"sys/fs/cgroup/a/cpu.max", "125000 50000\n"}})),
      3);
  EXPECT_EQ(
      QuotaCores(SystemWith({{"proc/self/cgroup", "0::/\n"},
                             {"sys/fs/cgroup/cpu.max", "1000 100000\n"}})),
      1);
}

TEST(MachineTest, ReadsTheCpuQuotaOfTheFirstVersion) {
  EXPECT_EQ(
      QuotaCores(SystemWith(
          {{"proc/self/cgroup", "6:cpuset:/other\n5:cpu,cpuacct:/a/b\n0::/\n"},
           {"sys/fs/cgroup/cpu,cpuacct/a/b/cpu.cfs_quota_us", "-1\n"},
           {"sys/fs/cgroup/cpu,cpuacct/a/b/cpu.cfs_period_us", "100000\n"},
           {"sys/fs/cgroup/cpu,cpuacct/a/cpu.cfs_quota_us", "200000\n"},
           {"sys/fs/cgroup/cpu,cpuacct/a/cpu.cfs_period_us", "100000\n"}})),
      2);
  // A container has its own group at the mount, under the host's name for it.
  EXPECT_EQ(QuotaCores(SystemWith(
                {{"proc/self/cgroup", "5:cpuacct,cpu:/docker/1f\n"},
                 {"sys/fs/cgroup/cpu/cpu.cfs_quota_us", "500000\n"},
                 {"sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000\n"}})),
            5);
}

TEST(MachineTest, WithoutACpuQuotaThereIsNoLimit) {
  constexpr double kInfinity = std::numeric_limits<double>::infinity();
  EXPECT_EQ(QuotaCores(SystemWith({})), kInfinity);
  EXPECT_EQ(QuotaCores(SystemWith({{"proc/self/cgroup", "0::/\n"},
                                   {"sys/fs/cgroup/cpu.max", "max 100000\n"}})),
            kInfinity);
}

}  // namespace
}  // namespace mme::base_internal
