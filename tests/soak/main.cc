// Draws random problems over all domains, methods, vector paths and thread
// counts, and checks them against a plain evaluator.
//
//   bazel run //tests/soak -- --count 1000000
//   bazel run //tests/soak -- --domain real --input formulas

#include <array>
#include <csignal>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <string>
#include <vector>

#include "absl/flags/flag.h"
#include "absl/flags/parse.h"
#include "absl/flags/usage.h"
#include "absl/strings/str_format.h"
#include "tests/soak/trial.h"

ABSL_FLAG(uint64_t, count, 100000, "the number of problems");
ABSL_FLAG(uint64_t, seed, 1, "the first problem's seed; the others follow it");
ABSL_FLAG(std::string, domain, "", "only this domain");
ABSL_FLAG(std::string, method, "", "only this method");
ABSL_FLAG(std::string, input, "", "only terms, or only formulas");
ABSL_FLAG(bool, refusals, false, "print each refusal too");

namespace {

// The flags that repeat the current trial, for the report of a crash.
char current_trial[128];

const char* InputOf(const mme::soak::Subject& subject) {
  return subject.formulas ? "formulas" : "terms";
}

void OnCrash(int number) {
  std::fprintf(stderr, "crashed: %s\n", current_trial);
  std::signal(number, SIG_DFL);
  std::raise(number);
}

}  // namespace

int main(int argc, char** argv) {
  using mme::soak::Verdict;
  absl::SetProgramUsageMessage("checks random problems against plain answers");
  absl::ParseCommandLine(argc, argv);
  std::vector<mme::soak::Subject> subjects = mme::soak::AllSubjects();
  std::erase_if(subjects, [](const mme::soak::Subject& subject) {
    const std::string domain = absl::GetFlag(FLAGS_domain);
    const std::string method = absl::GetFlag(FLAGS_method);
    const std::string input = absl::GetFlag(FLAGS_input);
    return (!domain.empty() && domain != subject.domain) ||
           (!input.empty() && input != InputOf(subject)) ||
           (!method.empty() && method != subject.method);
  });
  if (subjects.empty()) {
    absl::FPrintF(stderr, "no domain and method have those names\n");
    return 2;
  }
  for (const int number : {SIGSEGV, SIGABRT, SIGFPE})
    std::signal(number, OnCrash);

  std::vector<std::array<uint64_t, 4>> tallies(subjects.size());
  uint64_t wrong = 0;
  for (uint64_t k = 0; k < absl::GetFlag(FLAGS_count); ++k) {
    const uint64_t seed = absl::GetFlag(FLAGS_seed) + k;
    const size_t index = seed % subjects.size();
    absl::SNPrintF(current_trial, sizeof current_trial,
                   "--domain %s --method %s --input %s --seed %d --count 1",
                   subjects[index].domain, subjects[index].method,
                   InputOf(subjects[index]), seed);
    const auto [verdict, report] = RunTrial(subjects[index], seed);
    ++tallies[index][static_cast<size_t>(verdict)];
    wrong += verdict == Verdict::kWrong;
    if (verdict == Verdict::kWrong ||
        (verdict == Verdict::kRefused && absl::GetFlag(FLAGS_refusals))) {
      absl::PrintF("%s\n  %s\n", current_trial, report);
      std::fflush(stdout);
    }
  }
  absl::PrintF("%-15s %-15s %-8s %8s %8s %8s %8s\n", "domain", "method",
               "input", "right", "refused", "too slow", "wrong");
  for (size_t i = 0; i < subjects.size(); ++i) {
    const auto [right, refused, slow, faults] = tallies[i];
    absl::PrintF("%-15s %-15s %-8s %8d %8d %8d %8d\n", subjects[i].domain,
                 subjects[i].method, InputOf(subjects[i]), right, refused, slow,
                 faults);
  }
  return wrong == 0 ? 0 : 1;
}
