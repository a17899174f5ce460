#include "bench/harness/process.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <memory>
#include <string>
#include <vector>

#include "absl/cleanup/cleanup.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "base/internal/status_macros.h"
#include "base/options.h"
#include "base/simd_path.h"
#include "bench/harness/measure.h"
#include "bench/harness/problem.h"
#include "bench/harness/workload.h"

namespace mme::bench {
namespace {

// Runs the command to its end, discarding its output.
absl::Status RunCommand(std::vector<std::string> command, SimdPath max_simd) {
  std::vector<char*> argv;
  for (std::string& word : command) argv.push_back(word.data());
  argv.push_back(nullptr);
  std::string simd = absl::StrCat("MME_SIMD=", SimdPathName(max_simd));
  char* const environment[] = {simd.data(), nullptr};

  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, "/dev/null",
                                   O_WRONLY, 0);
  pid_t child = 0;
  int status =
      posix_spawn(&child, argv[0], &actions, nullptr, argv.data(), environment);
  posix_spawn_file_actions_destroy(&actions);
  if (status == 0 && waitpid(child, &status, 0) == child && status == 0) {
    return absl::OkStatus();
  }
  return absl::InternalError(absl::StrCat(command[0], " failed"));
}

}  // namespace

absl::StatusOr<ProcessTimes> MeasureProcess(const Workload& workload,
                                            const Options& options,
                                            const std::string& program) {
  const std::unique_ptr<Problem> problem = workload.make(workload.shape);
  ProcessTimes times;
  MME_ASSIGN_OR_RETURN(times.library,
                       FastestRun([&] { return problem->Evaluate(options); }));

  std::string folder = std::filesystem::temp_directory_path() / "mme-XXXXXX";
  if (mkdtemp(folder.data()) == nullptr) {
    return absl::UnavailableError(absl::StrCat("cannot create ", folder));
  }
  const absl::Cleanup remove = [&] { std::filesystem::remove_all(folder); };
  const std::string terms_path = folder + "/terms.csv";
  const std::string points_path = folder + "/points.csv";
  std::ofstream terms(terms_path), points(points_path);
  problem->WriteInput(terms, points);
  if (!terms.flush() || !points.flush()) {
    return absl::UnavailableError(absl::StrCat("cannot write to ", folder));
  }

  std::vector<std::string> command = problem->DomainFlags();
  command.insert(command.begin(), {program, "eval", terms_path, points_path,
                                   absl::StrCat("--threads=", options.threads),
                                   "--method=" + options.method,
                                   "--field-method=" + options.field_method});
  MME_ASSIGN_OR_RETURN(times.process, FastestRun([&] {
                         return RunCommand(command, options.max_simd);
                       }));
  return times;
}

}  // namespace mme::bench
