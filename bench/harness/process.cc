#include "bench/harness/process.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <memory>
#include <string>
#include <vector>

#include "absl/cleanup/cleanup.h"
#include "absl/functional/function_ref.h"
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

absl::StatusOr<std::array<ProcessTimes, 2>> MeasureProcess(
    const Workload& workload, Options options, const std::string& program) {
  const std::unique_ptr<Problem> problem = workload.make(workload.shape);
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
                                   "--method=" + options.method,
                                   "--field-method=" + options.field_method});
  const auto keep_best = [](double& best,
                            absl::FunctionRef<absl::Status()> work) {
    MME_ASSIGN_OR_RETURN(const double seconds, FastestRun(work));
    best = std::min(best, seconds);
    return absl::OkStatus();
  };
  // The four take turns, so that a busy spell of the machine spoils no ratio.
  constexpr int kRounds = 3;
  std::array<ProcessTimes, 2> times;
  for (int turn = 0; turn < 2 * kRounds; ++turn) {
    options.threads = 1 + turn % 2;
    std::vector<std::string> words = command;
    words.push_back(absl::StrCat("--threads=", options.threads));
    MME_RETURN_IF_ERROR(keep_best(times[turn % 2].library,
                                  [&] { return problem->Evaluate(options); }));
    MME_RETURN_IF_ERROR(keep_best(times[turn % 2].process, [&] {
      return RunCommand(words, options.max_simd);
    }));
  }
  return times;
}

}  // namespace mme::bench
