#include "base/internal/context.h"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <cstddef>
#include <cstdlib>
#include <functional>
#include <mutex>
#include <string>
#include <utility>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/string_view.h"
#include "base/internal/float_mode.h"
#include "base/internal/guard.h"
#include "base/internal/machine.h"
#include "base/internal/messages.h"
#include "base/internal/status_macros.h"
#include "base/internal/threads.h"
#include "base/options.h"
#include "base/simd_path.h"

namespace mme::base_internal {
namespace {

// The share of the usable memory that the default budget takes.
constexpr double kBudgetShare = 0.8;

// Amounts that the default budget grants without asking the system.
constexpr double kUncheckedBytes = 4 << 20;

absl::StatusOr<SimdPath> EnvironmentCap() {
  const char* name = std::getenv("MME_SIMD");
  if (name == nullptr || *name == '\0') return SimdPath::kAvx512;
  for (SimdPath path :
       {SimdPath::kPortable, SimdPath::kAvx2, SimdPath::kAvx512}) {
    if (absl::string_view(name) == SimdPathName(path)) return path;
  }
  return absl::InvalidArgumentError(absl::StrCat(
      "MME_SIMD is '", name, "'; set it to avx512, avx2 or portable"));
}

int ThreadsFor(int wanted) {
  return ThreadsThatFit(wanted > 0 ? wanted : UsableCores(), 1 - kBudgetShare);
}

void TellProgress(const Options& options, double share) {
  if (options.progress) InCallersFloatMode([&] { options.progress(share); });
}

// Hands out chunks in rising order and keeps the first one's failure. Every
// chunk before a failed one has been handed out, so it is run to its end.
class ChunkQueue {
 public:
  explicit ChunkQueue(size_t chunks) : end_(chunks) {}

  void Drain(absl::FunctionRef<absl::Status(size_t)> run) {
    for (size_t chunk = next_++; chunk < end_; chunk = next_++) {
      absl::Status status = CatchAllocationFailure([&] { return run(chunk); });
      if (status.ok()) continue;
      const std::lock_guard<std::mutex> lock(mutex_);
      if (chunk < end_) {
        end_ = chunk;
        status_ = std::move(status);
      }
    }
  }

  const absl::Status& status() const { return status_; }

 private:
  std::atomic<size_t> next_ = 0;
  std::atomic<size_t> end_;
  std::mutex mutex_;
  absl::Status status_;
};

}  // namespace

absl::StatusOr<Context> Context::Create(Options options) {
  if (options.threads < 0) {
    return absl::InvalidArgumentError(absl::StrCat(
        "the thread count is ", options.threads, "; it cannot be negative"));
  }
  if (options.depth < 0) {
    return absl::InvalidArgumentError(absl::StrCat(
        "the depth is ", options.depth, "; it cannot be negative"));
  }
  MME_ASSIGN_OR_RETURN(const SimdPath cap, EnvironmentCap());
  options.max_simd = std::min({options.max_simd, cap, BestSimdPath()});
  options.threads = ThreadsFor(options.threads);
  return Context(std::move(options));
}

Context Context::WithoutKernels(int threads, std::function<bool()> cancelled) {
  return Context({.threads = ThreadsFor(threads),
                  .max_simd = SimdPath::kPortable,
                  .cancelled = std::move(cancelled)});
}

double Context::Memory() const {
  const double whole = options_.max_memory != 0
                           ? static_cast<double>(options_.max_memory)
                           : kBudgetShare * UsableMemory();
  return whole / sharers_;
}

absl::Status Context::CheckMemory(double bytes,
                                  absl::string_view purpose) const {
  if (options_.max_memory == 0 && bytes <= kUncheckedBytes) {
    return absl::OkStatus();
  }
  const double budget = Memory();
  if (bytes <= budget) return absl::OkStatus();
  return absl::ResourceExhaustedError(
      absl::StrCat(purpose, " would need ", FormatBytes(bytes * sharers_),
                   " of memory, and the limit is ",
                   FormatBytes(budget * sharers_), " (see --max-memory)"));
}

absl::Status Context::Poll() const {
  if (options_.cancelled &&
      InCallersFloatMode([&] { return options_.cancelled(); })) {
    return absl::CancelledError("the call was cancelled");
  }
  return absl::OkStatus();
}

absl::Status Context::Report(double share) const {
  TellProgress(options_, share);
  return Poll();
}

absl::Status Context::ParallelFor(
    size_t count, size_t grain,
    absl::FunctionRef<absl::Status(size_t, size_t)> body) const {
  if (count == 0) return Poll();
  grain = std::clamp<size_t>(grain, 1, count);
  const size_t chunks = (count - 1) / grain + 1;
  const auto run = [&](size_t chunk) {
    MME_RETURN_IF_ERROR(Poll());
    return body(chunk * grain, std::min(count, (chunk + 1) * grain));
  };

  ChunkQueue queue(chunks);
  const auto run_and_report = [&](size_t chunk) {
    TellProgress(options_,
                 static_cast<double>(chunk) / static_cast<double>(chunks));
    return run(chunk);
  };
  RunBeside(
      std::min<size_t>(threads(), chunks) - 1, [&] { queue.Drain(run); },
      [&] { queue.Drain(run_and_report); });
  MME_RETURN_IF_ERROR(queue.status());
  TellProgress(options_, 1);
  return absl::OkStatus();
}

Context Context::WithMethod(std::string method) const {
  Context other = *this;
  other.options_.method = std::move(method);
  return other;
}

Context Context::Step(std::string method) const {
  Context step = WithMethod(std::move(method));
  step.options_.progress = nullptr;
  return step;
}

Context Context::Serial() const {
  Context serial = Step(options_.method);
  serial.sharers_ *= threads();
  serial.options_.threads = 1;
  return serial;
}

size_t GrainFor(double seconds_each, size_t multiple) {
  const double groups = kChunkSeconds / static_cast<double>(multiple) /
                        std::max(seconds_each, 1e-10);
  return multiple * std::max<size_t>(1, static_cast<size_t>(std::ceil(groups)));
}

}  // namespace mme::base_internal
