// What all readers of points share: the chosen columns, and the batch being
// filled.

#ifndef MME_FORMATS_INTERNAL_POINTS_POINT_STREAM_H_
#define MME_FORMATS_INTERNAL_POINTS_POINT_STREAM_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "formats/internal/binding.h"
#include "formats/internal/expression/arithmetic.h"
#include "formats/read.h"
#include "formats/read_options.h"
#include "formats/source.h"
#include "oracles/real.h"

namespace mme::formats_internal {

class PointStream {
 public:
  // Recognizes the format, and reads up to the first point.
  static absl::StatusOr<std::unique_ptr<PointStream>> Open(
      std::unique_ptr<ByteSource> source, const HeaderNames& variables,
      const Arithmetic& arithmetic, const ReadOptions& options);

  PointStream(const PointStream&) = delete;
  PointStream& operator=(const PointStream&) = delete;
  virtual ~PointStream() = default;

  const std::string& name() const { return source_->name(); }
  const Columns& columns() const { return columns_; }

  // Chooses the columns to read. It is called once, before Next.
  virtual absl::Status Select(const Binding& binding);

  // As PointReader has them.
  absl::StatusOr<PointBatch> Next(size_t max_points, size_t max_bytes);
  void KeepDoubles() { keeps_doubles_ = !arithmetic_.is_modular(); }

 protected:
  explicit PointStream(Arithmetic arithmetic)
      : arithmetic_(std::move(arithmetic)) {}

  // Pushes the coordinates of one point and calls EndPoint, or returns false:
  // at the end, and without `may_wait` also where the source would wait.
  virtual absl::StatusOr<bool> ReadPoint(bool may_wait) = 0;

  // Reads as ReadPoint does, up to `max_points` or the first point that is not
  // stored as finite doubles. Adds the coordinates and the line of each point.
  virtual absl::Status ReadDoubles(size_t /*max_points*/,
                                   std::vector<double>& /*coordinates*/,
                                   std::vector<uint64_t>& /*lines*/) {
    return absl::OkStatus();
  }

  void Push(Real coordinate) { real_.push_back(std::move(coordinate)); }
  void Push(Scalar coordinate) {
    if (!IsZero(coordinate.imag)) PushImaginary(std::move(coordinate.imag));
    Push(std::move(coordinate.real));
  }
  // In place of a coordinate, if allow_missing_.
  void PushMissing() { is_missing_ = true; }
  void EndPoint(uint64_t line, size_t bytes) {
    if (is_missing_) ReplaceByZeros();
    lines_.push_back(line);
    bytes_ += bytes;
  }

  // Drops what was pushed since the last point.
  void DropCoordinates();

  Arithmetic arithmetic_;
  Columns columns_;
  std::vector<size_t> selected_;
  std::vector<std::string> notes_;
  bool allow_missing_ = false;

 private:
  absl::StatusOr<PointBatch> ReadBatch(size_t max_points, size_t max_bytes);

  // Sets the imaginary part of the next coordinate.
  void PushImaginary(Real part);

  // Lists the point being pushed as missing.
  void ReplaceByZeros();

  // Makes room for a batch of that size.
  void Grow(size_t points);

  std::unique_ptr<ByteSource> source_;
  absl::Status failure_;  // It comes after the points before it.
  absl::Status out_of_memory_;
  bool keeps_doubles_ = false;

  // The batch. The imaginary parts stop after the last that is not zero.
  std::vector<Real> real_;
  std::vector<Real> imag_;
  std::vector<uint64_t> lines_;
  std::vector<size_t> missing_;
  bool is_missing_ = false;  // Of the point being pushed.
  size_t bytes_ = 0;
  size_t last_batch_size_ = 0;
};

}  // namespace mme::formats_internal

#endif  // MME_FORMATS_INTERNAL_POINTS_POINT_STREAM_H_
