// Options, resolved against the machine: what a method runs in.

#ifndef MME_BASE_INTERNAL_CONTEXT_H_
#define MME_BASE_INTERNAL_CONTEXT_H_

#include <cstddef>
#include <functional>
#include <string>
#include <utility>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "base/options.h"
#include "base/simd_path.h"

namespace mme::base_internal {

// The work in one chunk of a parallel loop.
inline constexpr double kChunkSeconds = 250e-6;

// Immutable, so it may be shared between threads.
class Context {
 public:
  // Fails on a negative thread count or depth, or an unknown MME_SIMD.
  static absl::StatusOr<Context> Create(Options options);

  // For work such as reading. Without a positive `threads` it takes every core.
  static Context WithoutKernels(int threads, std::function<bool()> cancelled);

  const Options& options() const { return options_; }
  int threads() const { return options_.threads; }
  SimdPath simd() const { return options_.max_simd; }

  // The bytes that may be allocated. Without a set budget this asks the
  // operating system, which takes some 50 microseconds.
  double Memory() const;

  // Fails, saying what `purpose` would need, unless `bytes` fit the budget.
  // Cheap for small amounts.
  absl::Status CheckMemory(double bytes, absl::string_view purpose) const;

  // Fails once the caller has cancelled.
  absl::Status Poll() const;

  // Tells the caller the finished share of a stage, and polls. Only for the
  // calling thread.
  absl::Status Report(double share) const;

  // Runs body(begin, end) over [0, count) in chunks of `grain`, on all threads.
  // The chunks do not depend on the thread count, and neither does the result:
  // it is the failure of the first chunk that fails. Polls and reports between
  // chunks. A failed allocation in `body` becomes a failure too.
  absl::Status ParallelFor(
      size_t count, size_t grain,
      absl::FunctionRef<absl::Status(size_t, size_t)> body) const;

  // The same, but it runs `method`.
  Context WithMethod(std::string method) const;

  // For one step of a larger job: it runs `method` and reports no progress.
  Context Step(std::string method) const;

  // For the body of a ParallelFor: one thread with its share of the memory, and
  // no progress.
  Context Serial() const;

 private:
  explicit Context(Options options) : options_(std::move(options)) {}

  Options options_;
  int sharers_ = 1;  // How many contexts draw on the budget at once.
};

// A grain for ParallelFor whose chunks are worth starting a thread for: a
// multiple of `multiple`, for items that take `seconds_each`.
size_t GrainFor(double seconds_each, size_t multiple = 1);

}  // namespace mme::base_internal

#endif  // MME_BASE_INTERNAL_CONTEXT_H_
