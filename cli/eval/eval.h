// `mme eval`, in the parts that the MPI program shares.

#ifndef MME_CLI_EVAL_EVAL_H_
#define MME_CLI_EVAL_EVAL_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "base/internal/context.h"
#include "cli/command/command.h"
#include "cli/eval/printer.h"
#include "cli/eval/stats.h"
#include "cli/job/batch_source.h"
#include "cli/job/job.h"
#include "cli/job/point_flags.h"
#include "cli/process/progress.h"
#include "mme.h"

namespace mme::cli {

struct EvalFlags {
  JobFlags job;
  std::string output;
  bool stats = false;
};

// The command `eval`, which calls `run` once the flags are read.
Command EvalCommandFor(std::function<absl::Status(EvalFlags&, Operands)> run);

// The state of one run, and the steps that it takes for each batch.
class EvalRun {
 public:
  EvalRun() = default;
  EvalRun(const EvalRun&) = delete;
  EvalRun& operator=(const EvalRun&) = delete;

  // Opens the input, as JobFlags::Open does. Call this first.
  absl::Status Start(EvalFlags& flags, Operands operands, const Opener& open,
                     bool may_read_ahead);

  // Opens the output, which Write and Finish need.
  absl::Status OpenOutput();

  Job& job() { return *job_; }

  // The next points, or none at the end.
  absl::StatusOr<Batch> Read();

  absl::StatusOr<Printed> EvaluateAndPrint(const Batch& batch);
  absl::Status Write(const Printed& values);
  absl::Status Finish();

  // All the steps after OpenOutput, for a process on its own.
  absl::Status RunToEnd();

 private:
  absl::StatusOr<BatchValues> Evaluate(const Batch& batch);

  // May run on any thread.
  absl::StatusOr<Printed> Print(const Batch& batch, const BatchValues& values,
                                Printed buffers) const;

  void CountWritten(size_t points);

  Stats stats_;
  bool wants_stats_ = false;
  Progress progress_;
  uint64_t points_done_ = 0;
  std::optional<base_internal::Context> context_;
  std::optional<Job> job_;
  std::optional<Printer> printer_;
  std::optional<ValueFile> file_;
};

}  // namespace mme::cli

#endif  // MME_CLI_EVAL_EVAL_H_
