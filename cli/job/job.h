// From the flags and operands of `eval` and `plan` to a problem, ready to run.

#ifndef MME_CLI_JOB_JOB_H_
#define MME_CLI_JOB_JOB_H_

#include <cstddef>
#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "cli/command/command.h"
#include "cli/job/batch_source.h"
#include "cli/job/domain.h"
#include "cli/job/point_flags.h"
#include "evaluator/internal/double_evaluator.h"
#include "formats/read.h"
#include "mme.h"

namespace mme::cli {

struct Job {
  // The next points to evaluate at once, or none at the end.
  absl::StatusOr<Batch> NextBatch() { return batches->Next(batch_size); }

  // Fails at a pole, unless it is to keep going.
  absl::StatusOr<PartialValues<Values>> Evaluate(const Batch& batch) const;

  size_t columns_per_formula() const {
    return gradient ? variables.size() + 1 : 1;
  }

  Domain domain;
  std::vector<std::string> variables;
  Evaluator evaluator;
  std::unique_ptr<BatchSource> batches;
  size_t batch_size;
  bool gradient = false;
  bool keep_going = false;

  // If set, it makes an evaluator for each batch, in place of the one above.
  std::function<absl::StatusOr<Evaluator>()> fresh_evaluator = nullptr;

  // For doubles. It takes the batches that are doubles, and with --fast all.
  std::shared_ptr<const evaluator_internal::DoubleEvaluator> doubles = nullptr;
};

// Takes "auto", the name of an evaluation method, or one of `others`.
Setter StoreMethod(std::string& target, std::vector<std::string> others = {});

// --vars, --format and --shape.
std::vector<Flag> PolynomialFlags(ReadOptions& target);

// The flags write into this object, so it must outlive them.
class JobFlags {
 public:
  std::vector<Flag> Flags();

  // Change these before Open.
  Options& options() { return options_; }

  // Reads the polynomials, and the points as far as the first. Only if
  // `read_ahead` may another thread read from what `open` returns.
  absl::StatusOr<Job> Open(Operands operands, const Opener& open,
                           bool read_ahead) const;

 private:
  struct Sides {
    FormulaSystem system;
    std::unique_ptr<BatchSource> batches;
  };

  absl::Status CheckUsage(Operands operands) const;
  absl::StatusOr<Sides> ReadWithPointFlags(ByteSource& polynomials,
                                           ReadOptions reading,
                                           const Opener& open) const;

  std::optional<std::string> expression_;
  PointFlags points_;
  DomainFlags domain_;
  ReadOptions reading_;
  Options options_;
  size_t batch_size_ = std::numeric_limits<size_t>::max();
  bool repeatable_ = false;
  bool gradient_ = false;
};

}  // namespace mme::cli

#endif  // MME_CLI_JOB_JOB_H_
