// Where a run's points come from, a batch at a time.

#ifndef MME_CLI_JOB_BATCH_SOURCE_H_
#define MME_CLI_JOB_BATCH_SOURCE_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "formats/read.h"
#include "mme.h"

namespace mme::cli {

struct Batch {
  Points points = {};

  // Where the user finds a point, such as "points.csv:12".
  std::function<std::string(size_t)> place = nullptr;

  // The points that lack a coordinate, rising.
  std::vector<size_t> missing = {};

  // A list that may stand in place of `points`.
  PointSet<double> doubles = {};

  size_t size() const { return LayoutOf(points).size() + doubles.size(); }

  // Whichever of the two it has.
  Points AsPoints() const;

  // `status`, with the place of the point that it blames, if any.
  absl::Status Blame(const absl::Status& status) const;
};

class BatchSource {
 public:
  virtual ~BatchSource() = default;

  // The next points: none at the end, else from 1 to `most`, which must be the
  // same in every call.
  virtual absl::StatusOr<Batch> Next(size_t most) = 0;

  // The number of points in all, where it is known beforehand.
  virtual std::optional<uint64_t> total() const { return std::nullopt; }

  // Whether Next might wait for another program.
  virtual bool MayWait() const { return false; }
};

// As OpenFile, but the source waits a little for a program that writes points
// in bulk, so that a pipe gives batches as large as a file does. A lone point
// is not held back.
absl::StatusOr<std::unique_ptr<ByteSource>> OpenPatiently(
    const std::string& path);

// The points of `reader`. `source` is the one that it reads and owns. With
// `read_ahead`, a thread reads each batch while the last is evaluated.
std::unique_ptr<BatchSource> FileBatches(PointReader reader, ByteSource& source,
                                         bool read_ahead);

// The same points, in batches whose values fit the evaluator's memory.
std::unique_ptr<BatchSource> CutToFit(std::unique_ptr<BatchSource> batches,
                                      Evaluator evaluator);

// Points with that layout, which are real if all the coordinates are.
absl::StatusOr<Points> MakePoints(const PointLayout& layout,
                                  std::vector<Complex<Real>> coordinates);

}  // namespace mme::cli

#endif  // MME_CLI_JOB_BATCH_SOURCE_H_
