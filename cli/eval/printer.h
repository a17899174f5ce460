// From values to the bytes of a text file or a NumPy array.

#ifndef MME_CLI_EVAL_PRINTER_H_
#define MME_CLI_EVAL_PRINTER_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "base/internal/context.h"
#include "cli/job/domain.h"
#include "cli/process/output.h"
#include "formats/npy_writer.h"
#include "mme.h"

namespace mme::cli {

using BatchValues = PartialValues<Values>;

// The values of one batch, as bytes.
struct Printed {
  size_t points = 0;
  NpyType type = NpyType::kInt64;  // For an array: the narrowest that serves.
  std::vector<std::string> pieces = {};
  uint64_t missing = 0;  // Of the values, which are then nan.
};

class Printer {
 public:
  // For `columns` values per point. A path that ends in .npy takes an array.
  Printer(Domain domain, size_t columns, const std::string& path);

  // Empty pieces with about the room that its values need. Call this on the
  // main thread, whose heap is on huge pages.
  Printed MakeBuffers(const BatchValues& batch) const;

  // Fills those, on all threads. Fails, naming the point, on a value that
  // no array holds.
  absl::StatusOr<Printed> Print(const BatchValues& batch, Printed buffers,
                                const base_internal::Context& context) const;

 private:
  friend class ValueFile;

  Domain domain_;
  size_t columns_;
  std::string path_;
  bool array_;
};

// Where a printer's batches go. An array takes the widest type of any batch.
class ValueFile {
 public:
  static absl::StatusOr<ValueFile> Open(const Printer& printer);

  absl::Status Write(const Printed& batch);

  // As Output::Commit.
  absl::Status Commit();

  // The values so far that are nan.
  uint64_t missing() const { return missing_; }

  bool is_terminal() const { return output_->is_terminal(); }

 private:
  ValueFile(const Printer& printer, std::unique_ptr<Output> output);

  absl::Status WriteToArray(const Printed& batch);

  // Converts the values that have been written.
  absl::Status WidenTo(NpyType type);

  std::string Header() const;

  // Where a value starts in an array of that type.
  uint64_t Offset(uint64_t value, NpyType type) const;

  std::unique_ptr<Output> output_;
  size_t columns_;
  bool array_;
  NpyType type_;
  uint64_t points_ = 0;
  uint64_t missing_ = 0;
};

}  // namespace mme::cli

#endif  // MME_CLI_EVAL_PRINTER_H_
