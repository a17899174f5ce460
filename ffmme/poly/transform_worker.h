// What one thread needs to run transforms, and to share them out.

#ifndef MME_FFMME_POLY_TRANSFORM_WORKER_H_
#define MME_FFMME_POLY_TRANSFORM_WORKER_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "base/internal/batch.h"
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
class TransformWorker {
 public:
  using Body = absl::FunctionRef<absl::Status(size_t, TransformWorker&)>;

  // Fails as Transformer::Create does.
  static absl::StatusOr<TransformWorker> Create(
      const TransformNeeds& needs, const base_internal::Context& context);

  const Transformer& transformer() const { return transformer_; }
  const base_internal::Context& context() const { return context_; }
  Workspace& workspace() { return workspace_; }

  // Differs between workers that run at once, and is below the thread count of
  // the first. Callers index their own scratch space with it.
  size_t index() const { return index_; }

  // Runs body(task, worker) for each task: side by side on workers of one
  // thread each, or in turn on this one. Polls between tasks. Only the
  // outermost loop reports progress.
  absl::Status ForEach(const Tasks& tasks, Body body);

  // The same for tasks that must run in order.
  absl::Status InTurn(size_t count, Body body);

 private:
  TransformWorker(Transformer transformer, base_internal::Context context,
                  size_t index, bool reports)
      : transformer_(std::move(transformer)),
        context_(std::move(context)),
        index_(index),
        reports_(reports) {}

  Transformer transformer_;
  base_internal::Context context_;
  size_t index_;
  bool reports_;
  Workspace workspace_;
  // Kept for their workspaces.
  std::vector<std::unique_ptr<TransformWorker>> threads_;
};

// Runs use(task, worker, table) for each task, on the table that build(task,
// worker, table) fills; both give a Status. With a `key`, the points keep all
// the tables under it. Otherwise each thread fills one again and again.
template <typename Table, typename Build, typename Use>
absl::Status ForEachTable(TransformWorker& worker, const Tasks& tasks,
                          const base_internal::Batch<uint64_t>& points,
                          const std::optional<std::string>& key, Build build,
                          Use use) {
  if (!key) {
    std::vector<Table> tables(worker.context().threads());
    return worker.ForEach(tasks, [&](size_t task, TransformWorker& thread) {
      MME_RETURN_IF_ERROR(build(task, thread, tables[thread.index()]));
      return use(task, thread, tables[thread.index()]);
    });
  }
  const auto build_all = [&]() -> absl::StatusOr<std::vector<Table>> {
    std::vector<Table> tables(tasks.count);
    MME_RETURN_IF_ERROR(
        worker.ForEach(tasks, [&](size_t task, TransformWorker& thread) {
          return build(task, thread, tables[task]);
        }));
    return tables;
  };
  MME_ASSIGN_OR_RETURN(const auto kept,
                       points.Remember<std::vector<Table>>(*key, build_all));
  return worker.ForEach(tasks, [&](size_t task, TransformWorker& thread) {
    return use(task, thread, (*kept)[task]);
  });
}

}  // namespace mme::ffmme_internal

#endif  // MME_FFMME_POLY_TRANSFORM_WORKER_H_
