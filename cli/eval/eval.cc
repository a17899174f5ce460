#include "cli/eval/eval.h"

#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <functional>
#include <future>
#include <memory>
#include <string>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "base/internal/context.h"
#include "base/internal/status_macros.h"
#include "cli/command/command.h"
#include "cli/commands.h"
#include "cli/eval/printer.h"
#include "cli/eval/stats.h"
#include "cli/job/batch_source.h"
#include "cli/job/point_flags.h"
#include "cli/process/output.h"
#include "mme.h"

namespace mme::cli {
namespace {

// A batch of this size is written while the next is evaluated. A smaller one is
// not worth a thread, and a larger one not its memory.
constexpr size_t kLeastPointsBehind = 256;
constexpr size_t kMostPointsBehind = size_t{1} << 17;

constexpr char kEvalExamples[] =
    R"(  mme eval -e 'x^2*y + 1/3' --at 1/2,3 --at 1+I,2
  mme eval -e '(x+y)^100/(x-y)' points.csv --gradient --keep-going
  mme eval f.txt points.csv --mod 2^61-1 -o values.txt
  mme eval -e 'x*y' --at 0x57,0x83 --mod 2 --ext 't^8+t^4+t^3+t+1'
  mme eval f.txt --at 'sqrt(2),pi' --digits 50
  mme eval f.npy --grid x=-1:1:101 --grid y=0:2:51 --doubles -o values.npy
  mme eval f.txt --powers-of 2,3 --count 1000 --mod 1000003
  make-points | mme eval f.txt - --vars y,x
)";

absl::Status EvalAlone(EvalFlags& flags, Operands operands) {
  EvalRun run;
  MME_RETURN_IF_ERROR(
      run.Start(flags, operands, OpenPatiently, /*may_read_ahead=*/true));
  MME_RETURN_IF_ERROR(run.OpenOutput());
  return run.RunToEnd();
}

}  // namespace

absl::Status EvalRun::Start(EvalFlags& flags, Operands operands,
                            const Opener& open, bool may_read_ahead) {
  wants_stats_ = flags.stats;
  Options& options = flags.job.options();
  MME_ASSIGN_OR_RETURN(context_, base_internal::Context::Create(options));
  options.progress = [this](double share) { progress_.SetShare(share); };
  MME_ASSIGN_OR_RETURN(
      job_, flags.job.Open(operands, open,
                           may_read_ahead && context_->threads() > 1));
  progress_.set_total(job_->batches->total());
  printer_.emplace(job_->domain, job_->evaluator.polynomials(), flags.output);
  stats_.Finish(Stats::kPreparing);
  return absl::OkStatus();
}

absl::Status EvalRun::OpenOutput() {
  MME_ASSIGN_OR_RETURN(file_, ValueFile::Open(*printer_));
  return absl::OkStatus();
}

absl::StatusOr<Batch> EvalRun::Read() {
  absl::StatusOr<Batch> batch = job_->NextBatch();
  stats_.Finish(Stats::kReading);
  if (wants_stats_ && batch.ok() && batch->size() > 0) {
    stats_.Count(*job_, *batch);
  }
  return batch;
}

absl::StatusOr<BatchValues> EvalRun::Evaluate(const Batch& batch) {
  if (batch.size() == 0) return BatchValues();
  absl::StatusOr<BatchValues> values = job_->Evaluate(batch);
  stats_.Finish(Stats::kEvaluating);
  if (!values.ok()) return batch.Blame(values.status());
  return values;
}

absl::StatusOr<Printed> EvalRun::Print(const Batch& batch,
                                       const BatchValues& values,
                                       Printed buffers) const {
  absl::StatusOr<Printed> printed =
      printer_->Print(values, std::move(buffers), *context_);
  if (!printed.ok()) return batch.Blame(printed.status());
  return printed;
}

absl::StatusOr<Printed> EvalRun::EvaluateAndPrint(const Batch& batch) {
  MME_ASSIGN_OR_RETURN(const BatchValues values, Evaluate(batch));
  return Print(batch, values, printer_->MakeBuffers(values));
}

absl::Status EvalRun::Write(const Printed& values) {
  if (file_->is_terminal()) progress_.Clear();
  MME_RETURN_IF_ERROR(file_->Write(values));
  CountWritten(values.points);
  return absl::OkStatus();
}

void EvalRun::CountWritten(size_t points) {
  progress_.SetDone(points_done_ += points);
  stats_.Finish(Stats::kWriting);
}

absl::Status EvalRun::RunToEnd() {
  const bool may_overlap = context_->threads() > 1 && !file_->is_terminal();
  std::future<absl::Status> writing;  // The batch before.
  for (;;) {
    absl::StatusOr<Batch> batch = Read();
    absl::StatusOr<BatchValues> values =
        batch.ok() ? Evaluate(*batch) : batch.status();
    if (writing.valid()) MME_RETURN_IF_ERROR(writing.get());
    MME_RETURN_IF_ERROR(values.status());
    const size_t points = batch->size();
    if (points == 0) return Finish();
    Printed buffers = printer_->MakeBuffers(*values);
    // A failed write must not go unnoticed while we wait for input.
    if (!may_overlap || job_->batches->MayWait() ||
        points < kLeastPointsBehind || points > kMostPointsBehind) {
      MME_ASSIGN_OR_RETURN(const Printed printed,
                           Print(*batch, *values, std::move(buffers)));
      MME_RETURN_IF_ERROR(Write(printed));
      continue;
    }
    // The arguments are moved in, so that thread frees them too.
    writing = std::async(
        [this](Batch done, BatchValues its_values, Printed its_buffers) {
          MME_ASSIGN_OR_RETURN(const Printed printed,
                               Print(done, its_values, std::move(its_buffers)));
          return file_->Write(printed);
        },
        *std::move(batch), *std::move(values), std::move(buffers));
    CountWritten(points);
  }
}

absl::Status EvalRun::Finish() {
  MME_RETURN_IF_ERROR(file_->Commit());
  stats_.Finish(Stats::kWriting);
  progress_.Clear();
  if (const uint64_t missing = file_->missing(); missing > 0) {
    Note(absl::StrCat(missing, missing == 1 ? " value does" : " values do",
                      " not exist; nan stands in ",
                      missing == 1 ? "its place" : "their places"));
  }
  if (wants_stats_) {
    std::fputs(stats_.Report(*job_, context_->threads()).c_str(), stderr);
  }
  return absl::OkStatus();
}

Command EvalCommandFor(std::function<absl::Status(EvalFlags&, Operands)> run) {
  auto flags = std::make_shared<EvalFlags>();
  return {
      .name = "eval",
      .operands = "POLY POINTS",
      .summary = "print the values of POLY, one line for each of the POINTS",
      .examples = kEvalExamples,
      .flags = Joined(
          {flags->job.Flags(),
           {{"-o,--output", "FILE",
             "written whole or not at all; a NumPy array if the name\n"
             "ends in .npy",
             Store(flags->output)},
            {"--stats", "", "report method, sizes and times on standard error",
             StoreTrue(flags->stats)}}}),
      .run = [flags, run = std::move(run)](Operands operands) {
        return run(*flags, operands);
      }};
}

Command EvalCommand() { return EvalCommandFor(EvalAlone); }

}  // namespace mme::cli
