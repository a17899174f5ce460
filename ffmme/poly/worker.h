// What one line of work needs to run transforms, and to share them out.

#ifndef MME_FFMME_POLY_WORKER_H_
#define MME_FFMME_POLY_WORKER_H_

#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "base/internal/context.h"
#include "base/internal/status_macros.h"
#include "ffmme/poly/transformer.h"

namespace mme::ffmme_internal {

// The tasks of one loop, numbered from 0.
struct Tasks {
  size_t count = 0;
  double seconds_each = 1;
  // Whether one task can keep all threads busy.
  bool divisible = false;
};

// For one thread at a time.
class Worker {
 public:
  // Fails as Transformer::Create does.
  static absl::StatusOr<Worker> Create(const TransformNeeds& needs,
                                       const base_internal::Context& context);

  const Transformer& transformer() const { return transformer_; }
  const base_internal::Context& context() const { return context_; }
  Workspace& workspace() { return workspace_; }

  // Differs between workers that run at once, and is below the thread count of
  // the first. Callers index their own scratch space with it.
  size_t seat() const { return seat_; }

  // Runs body(task, worker) for each task: side by side on workers of one
  // thread each, or in turn on this one. Polls between tasks. Only the
  // outermost loop reports progress.
  absl::Status ForEach(const Tasks& tasks,
                       absl::FunctionRef<absl::Status(size_t, Worker&)> body);

  // The same for tasks that must run in order.
  absl::Status InTurn(size_t count,
                      absl::FunctionRef<absl::Status(size_t, Worker&)> body);

 private:
  Worker(Transformer transformer, base_internal::Context context, size_t seat,
         bool reports)
      : transformer_(std::move(transformer)),
        context_(std::move(context)),
        seat_(seat),
        reports_(reports) {}

  Transformer transformer_;
  base_internal::Context context_;
  size_t seat_;
  bool reports_;
  Workspace workspace_;
  std::vector<std::unique_ptr<Worker>> crew_;  // Kept for their workspaces.
};

// A table for each task, filled by build(task, worker, table) -> Status.
template <typename Table, typename Build>
absl::StatusOr<std::vector<Table>> BuildEach(Worker& worker, const Tasks& tasks,
                                             Build build) {
  std::vector<Table> tables(tasks.count);
  MME_RETURN_IF_ERROR(worker.ForEach(tasks, [&](size_t task, Worker& hand) {
    return build(task, hand, tables[task]);
  }));
  return tables;
}

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_POLY_WORKER_H_
