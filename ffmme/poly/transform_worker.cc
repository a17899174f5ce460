#include "ffmme/poly/transform_worker.h"

#include <algorithm>
#include <cstddef>
#include <memory>
#include <mutex>
#include <utility>
#include <vector>

#include "absl/cleanup/cleanup.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "base/internal/context.h"
#include "base/internal/status_macros.h"
#include "ffmme/poly/transformer.h"

namespace mme::ffmme_internal {

using base_internal::Context;

absl::StatusOr<TransformWorker> TransformWorker::Create(
    const TransformNeeds& needs, const Context& context) {
  MME_ASSIGN_OR_RETURN(Transformer transformer,
                       Transformer::Create(needs, context));
  return TransformWorker(std::move(transformer), context, /*index=*/0,
                         /*reports=*/true);
}

absl::Status TransformWorker::InTurn(size_t count, Body body) {
  const bool reports = std::exchange(reports_, false);
  const absl::Cleanup restore = [&] { reports_ = reports; };
  for (size_t task = 0; task < count; ++task) {
    MME_RETURN_IF_ERROR(body(task, *this));
    MME_RETURN_IF_ERROR(reports
                            ? context_.Report(static_cast<double>(task + 1) /
                                              static_cast<double>(count))
                            : context_.Poll());
  }
  return absl::OkStatus();
}

absl::Status TransformWorker::ForEach(const Tasks& tasks, Body body) {
  const auto threads = static_cast<size_t>(context_.threads());
  const size_t grain = base_internal::GrainFor(tasks.seconds_each);
  const bool uneven = tasks.count < 3 * threads && tasks.count % threads != 0;
  if (threads == 1 || tasks.count <= grain || (tasks.divisible && uneven)) {
    return InTurn(tasks.count, body);
  }

  const size_t needed = std::min(threads, tasks.count);
  while (threads_.size() < needed) {
    threads_.push_back(std::make_unique<TransformWorker>(TransformWorker(
        transformer_.Serial(), context_.Serial(), threads_.size(), false)));
  }
  std::mutex mutex;
  std::vector<TransformWorker*> idle;
  for (size_t i = needed; i-- > 0;) idle.push_back(threads_[i].get());
  const auto run = [&](size_t begin, size_t end) {
    std::unique_lock<std::mutex> lock(mutex);
    TransformWorker* const worker = idle.back();
    idle.pop_back();
    lock.unlock();
    const absl::Cleanup release = [&] {
      lock.lock();
      idle.push_back(worker);
    };
    for (size_t task = begin; task < end; ++task) {
      MME_RETURN_IF_ERROR(body(task, *worker));
    }
    return absl::OkStatus();
  };
  return (reports_ ? context_ : context_.Step(context_.options().method))
      .ParallelFor(tasks.count, grain, run);
}

}  // namespace mme::ffmme_internal
