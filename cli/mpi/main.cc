// `mme eval` on the ranks of an mpirun.
//
// Only rank 0 touches files. It passes on the bytes of the input as it reads
// them, since a coordinate such as sqrt(2) has no shorter form, and every rank
// cuts them into the same batches. In each round, rank r evaluates the r-th
// batch, and rank 0 writes the values in order.

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <memory>
#include <string>
#include <thread>
#include <tuple>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/types/span.h"
#include "base/internal/status_macros.h"
#include "cli/command/command.h"
#include "cli/eval/eval.h"
#include "cli/eval/printer.h"
#include "cli/job/batch_source.h"
#include "cli/mpi/world.h"
#include "cli/process/output.h"
#include "cli/process/process.h"
#include "formats/source.h"

namespace mme::cli {
namespace {

constexpr size_t kLeastBatchPoints = 512;

// Most failures strike every rank alike. The others give rank 0 this long to
// report one and end the job, before they take it for their own.
constexpr std::chrono::seconds kTimeForRootToFail{5};

// An empty text stands for success.
absl::Status StatusOf(const std::string& failure) {
  return failure.empty() ? absl::OkStatus() : absl::UnknownError(failure);
}

// The root's status, on every rank.
absl::Status Shared(const World& world, const absl::Status& status) {
  std::string failure(status.message());
  world.Broadcast(failure);
  return StatusOf(failure);
}

// A source that the root has open, and that all ranks read in step.
class SharedSource final : public ByteSource {
 public:
  static absl::StatusOr<std::unique_ptr<ByteSource>> Open(
      const World& world, const std::string& path) {
    absl::StatusOr<std::unique_ptr<ByteSource>> file = nullptr;
    if (world.is_root()) file = OpenPatiently(path);
    MME_RETURN_IF_ERROR(Shared(world, file.status()));
    std::string name = world.is_root() ? (*file)->name() : "";
    world.Broadcast(name);
    return std::make_unique<SharedSource>(world, name, *std::move(file));
  }

  SharedSource(const World& world, std::string name,
               std::unique_ptr<ByteSource> file)
      : ByteSource(std::move(name)), world_(world), file_(std::move(file)) {}

  absl::StatusOr<size_t> Read(absl::Span<char> buffer) override {
    absl::StatusOr<size_t> count = file_ ? file_->Read(buffer) : 0;
    MME_RETURN_IF_ERROR(Shared(world_, count.status()));
    world_.Broadcast(&*count, sizeof *count);
    world_.Broadcast(buffer.data(), *count);
    return count;
  }

  bool WouldWait() override { return Agreed(file_ && file_->WouldWait()); }

  bool Seek(uint64_t offset) override {
    return Agreed(file_ && file_->Seek(offset));
  }

 private:
  bool Agreed(bool answer) const {
    world_.Broadcast(&answer, sizeof answer);
    return answer;
  }

  const World& world_;
  std::unique_ptr<ByteSource> file_;  // Null except on the root.
};

void SendValues(const World& world, const absl::StatusOr<Printed>& values) {
  world.SendToRoot(std::string(values.status().message()));
  if (!values.ok()) return;
  world.SendToRoot(std::string(1, static_cast<char>(values->type)));
  world.SendToRoot(absl::StrCat(values->missing));
  world.SendToRoot(absl::StrJoin(values->pieces, ""));
}

absl::StatusOr<Printed> ReceiveValues(const World& world, int rank,
                                      size_t points) {
  MME_RETURN_IF_ERROR(StatusOf(world.ReceiveFrom(rank)));
  Printed values{points, static_cast<NpyType>(world.ReceiveFrom(rank)[0])};
  std::ignore = absl::SimpleAtoi(world.ReceiveFrom(rank), &values.missing);
  values.pieces.push_back(world.ReceiveFrom(rank));
  return values;
}

// Returns whether more points may follow.
absl::StatusOr<bool> RunRound(const World& world, EvalRun& run) {
  std::vector<size_t> sizes;  // Of each rank's batch.
  Batch mine;
  absl::StatusOr<bool> more = true;
  for (int rank = 0; rank < world.size(); ++rank) {
    if (rank > 0 && run.job().batches->MayWait()) break;
    absl::StatusOr<Batch> batch = run.Read();
    if (!batch.ok() || batch->size() == 0) {
      more = batch.ok() ? absl::StatusOr<bool>(false) : batch.status();
      break;
    }
    sizes.push_back(batch->size());
    if (rank == world.rank()) mine = *std::move(batch);
  }
  if (mine.size() == 0) return more;
  const absl::StatusOr<Printed> values = run.EvaluateAndPrint(mine);
  if (!world.is_root()) {
    SendValues(world, values);
    return values.ok() ? more : values.status();
  }
  MME_RETURN_IF_ERROR(values.ok() ? run.Write(*values) : values.status());
  for (size_t rank = 1; rank < sizes.size(); ++rank) {
    MME_ASSIGN_OR_RETURN(
        const Printed theirs,
        ReceiveValues(world, static_cast<int>(rank), sizes[rank]));
    MME_RETURN_IF_ERROR(run.Write(theirs));
  }
  return more;
}

absl::Status EvalTogether(const World& world, EvalFlags& flags,
                          Operands operands) {
  flags.stats &= world.is_root();
  EvalRun run;
  MME_RETURN_IF_ERROR(run.Start(
      flags, operands,
      [&](const std::string& path) { return SharedSource::Open(world, path); },
      /*may_read_ahead=*/false));
  // Smaller batches keep more ranks busy, but an approximation's last digits
  // depend on its batch.
  if (Job& job = run.job(); !job.domain.is_approximate()) {
    job.batch_size = std::min(
        job.batch_size, std::max(job.evaluator.terms(), kLeastBatchPoints));
  }
  if (world.is_root()) MME_RETURN_IF_ERROR(run.OpenOutput());
  for (bool more = true; more;) {
    MME_ASSIGN_OR_RETURN(more, RunRound(world, run));
  }
  return world.is_root() ? run.Finish() : absl::OkStatus();
}

int RunRank(std::vector<std::string> arguments) {
  const World world;
  if (!world.is_root()) {
    MuteNotes(true);
    std::ignore = std::freopen("/dev/null", "w", stdout);
  }
  absl::Status failure;
  const Command eval = EvalCommandFor([&](EvalFlags& flags, Operands operands) {
    return failure = EvalTogether(world, flags, operands);
  });
  const int status = RunCommandLine({eval}, std::move(arguments));
  if (status == 0) {
    world.Finish();
  } else if (!world.is_root()) {
    std::this_thread::sleep_for(kTimeForRootToFail);
    MuteNotes(false);
    Note(absl::StrCat("rank ", world.rank(), " failed: ",
                      failure.ok() ? "out of memory" : failure.message()));
  }
  return status;
}

}  // namespace
}  // namespace mme::cli

int main(int argc, char** argv) {
  mme::cli::SetUpProcess();
  return mme::cli::RunRank({argv + 1, argv + argc});
}
