#include "formats/internal/points/point_stream.h"

#include <algorithm>
#include <cstddef>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "base/internal/guard.h"
#include "base/internal/messages.h"
#include "base/internal/pages.h"
#include "base/internal/status_macros.h"
#include "base/point_set.h"
#include "formats/internal/binding.h"
#include "formats/internal/expression/arithmetic.h"
#include "formats/internal/npy.h"
#include "formats/internal/points/readers.h"
#include "formats/internal/text/text_stream.h"
#include "formats/read.h"
#include "formats/read_options.h"
#include "formats/source.h"
#include "oracles/real.h"

namespace mme::formats_internal {
namespace {

OpenedPoints OpenByContent(ByteSource& source, const HeaderNames& variables,
                           const Arithmetic& arithmetic,
                           const ReadOptions& options) {
  MME_ASSIGN_OR_RETURN(std::string start, ReadStart(source));
  if (IsNpy(start))
    return OpenNpyPoints(source, std::move(start), arithmetic, options);
  auto text = std::make_unique<TextStream>(source, std::move(start));
  constexpr size_t kTellingBytes = 4096;
  while (text->available().size() < kTellingBytes && !text->exhausted() &&
         !text->WouldWait()) {
    MME_RETURN_IF_ERROR(text->Fill());
  }
  if (options.skip_lines == 0 &&
      StartsPhcpackFile(text->available(), arithmetic)) {
    return OpenPhcpackSolutions(std::move(text), arithmetic, options);
  }
  return OpenTextPoints(std::move(text), variables, arithmetic, options);
}

}  // namespace

OpenedPoints PointStream::Open(std::unique_ptr<ByteSource> source,
                               const HeaderNames& variables,
                               const Arithmetic& arithmetic,
                               const ReadOptions& options) {
  if (source == nullptr)
    return absl::InvalidArgumentError("the points have no source");
  OpenedPoints stream = OpenByContent(*source, variables, arithmetic, options);
  if (!stream.ok()) return stream;
  (*stream)->source_ = std::move(source);
  (*stream)->allow_missing_ = options.allow_missing;
  return stream;
}

absl::Status PointStream::Select(const Binding& binding) {
  selected_ = binding.columns;
  return absl::OkStatus();
}

void PointStream::PushImaginary(Real part) {
  if (imag_.empty()) base_internal::ReserveLarge(imag_, real_.capacity());
  imag_.resize(real_.size());
  imag_.push_back(std::move(part));
}

void PointStream::Grow(size_t points) {
  base_internal::ReserveLarge(real_, points * selected_.size());
  base_internal::ReserveLarge(lines_, points);
}

void PointStream::ReplaceByZeros() {
  DropCoordinates();
  real_.resize(real_.size() + selected_.size());
  missing_.push_back(lines_.size());
}

void PointStream::DropCoordinates() {
  is_missing_ = false;
  real_.resize(lines_.size() * selected_.size());
  imag_.resize(std::min(imag_.size(), real_.size()));
  while (!imag_.empty() && IsZero(imag_.back())) imag_.pop_back();
}

absl::StatusOr<PointBatch> PointStream::Next(size_t max_points,
                                             size_t max_bytes) {
  absl::StatusOr<PointBatch> batch;
  // A failed allocation may have lost points, so it ends the stream.
  out_of_memory_.Update(base_internal::CatchAllocationFailure([&] {
    if (out_of_memory_.ok()) batch = ReadBatch(max_points, max_bytes);
    return absl::OkStatus();
  }));
  MME_RETURN_IF_ERROR(AtPlace(name(), out_of_memory_));
  return batch;
}

absl::StatusOr<PointBatch> PointStream::ReadBatch(size_t max_points,
                                                  size_t max_bytes) {
  constexpr size_t kPointsPerPoll = 256;
  // Room that is never written costs nothing, and a move to more room does.
  constexpr size_t kGrowth = 16;
  if (keeps_doubles_ && failure_.ok() && !selected_.empty()) {
    MME_RETURN_IF_ERROR(arithmetic_.Poll());
    const size_t row_bytes = selected_.size() * sizeof(double);
    PointBatch batch;
    std::vector<double> coordinates;
    failure_ = ReadDoubles(
        std::max<size_t>(1, std::min(max_points, max_bytes / row_bytes)),
        coordinates, batch.lines);
    MME_ASSIGN_OR_RETURN(batch.doubles,
                         PointSet<double>::List(selected_.size(), batch.size(),
                                                std::move(coordinates)));
    if (batch.size() > 0) return batch;
  }
  Grow(std::min(last_batch_size_, max_points));
  bytes_ = 0;
  while (failure_.ok() && (lines_.empty() || (lines_.size() < max_points &&
                                              bytes_ < max_bytes))) {
    if (lines_.size() % kPointsPerPoll == 0)
      MME_RETURN_IF_ERROR(arithmetic_.Poll());
    if (lines_.size() == lines_.capacity()) {
      Grow(std::min(kGrowth * lines_.size(), max_points));
    }
    const absl::StatusOr<bool> found = ReadPoint(/*may_wait=*/lines_.empty());
    if (!found.ok()) {
      failure_ = found.status();
    } else if (!*found) {
      break;
    }
  }
  if (lines_.empty()) MME_RETURN_IF_ERROR(failure_);
  DropCoordinates();
  arithmetic_.TakeNotes(name(), notes_);
  last_batch_size_ = lines_.size();
  PointBatch batch = {.points = {},
                      .lines = std::exchange(lines_, {}),
                      .notes = std::exchange(notes_, {}),
                      .missing = std::exchange(missing_, {})};
  std::vector<Real> real = std::exchange(real_, {});
  if (imag_.empty()) {
    MME_ASSIGN_OR_RETURN(
        batch.points,
        PointSet<Real>::List(selected_.size(), batch.size(), std::move(real)));
    return batch;
  }
  auto coordinates = base_internal::LargeVector<Scalar>(real.size());
  for (size_t i = 0; i < real.size(); ++i)
    coordinates[i].real = std::move(real[i]);
  for (size_t i = 0; i < imag_.size(); ++i)
    coordinates[i].imag = std::move(imag_[i]);
  imag_ = std::vector<Real>();
  MME_ASSIGN_OR_RETURN(batch.points,
                       PointSet<Scalar>::List(selected_.size(), batch.size(),
                                              std::move(coordinates)));
  return batch;
}

}  // namespace mme::formats_internal
