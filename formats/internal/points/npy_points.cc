// Points in a .npy array of shape (N, m), or (N,) for one variable.

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <memory>
#include <numeric>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "base/internal/messages.h"
#include "base/internal/status_macros.h"
#include "base/support.h"
#include "formats/internal/expression/arithmetic.h"
#include "formats/internal/npy.h"
#include "formats/internal/points/point_stream.h"
#include "formats/internal/points/readers.h"
#include "formats/internal/text/place.h"
#include "formats/internal/text/text_stream.h"
#include "formats/read_options.h"
#include "formats/source.h"

namespace mme::formats_internal {
namespace {

constexpr size_t kBlockBytes = size_t{1} << 20;

class NpyPoints final : public PointStream {
 public:
  NpyPoints(ByteSource& source, NpyLayout header, std::string start,
            const Arithmetic& arithmetic, bool index_column)
      : PointStream(arithmetic),
        source_(source),
        header_(std::move(header)),
        rows_(header_.shape[0]),
        width_(header_.shape.size() == 2 ? header_.shape[1] : 1),
        first_column_(index_column ? 1 : 0),
        by_columns_(header_.fortran_order && width_ > 1),
        block_(std::move(start)) {
    columns_ = {.count = width_ - first_column_, .place = source.name()};
  }

 private:
  absl::StatusOr<bool> ReadPoint(bool may_wait) override {
    if (row_ == block_end_) {
      MME_RETURN_IF_ERROR(Refill(may_wait));
      if (row_ == block_end_) return false;
    }
    for (const size_t selected : selected_) {
      const size_t column = selected + first_column_;
      const char* bytes = NextItemOf(column);
      if (allow_missing_ && header_.IsMissing(bytes)) {
        PushMissing();
        continue;
      }
      absl::StatusOr<Scalar> value = header_.Decode(bytes, arithmetic_);
      if (!value.ok())
        return InFile(name(), {row_ + 1, column + 1}, value.status());
      Push(*std::move(value));
    }
    EndPoint(++row_, Bytes(1));
    return true;
  }

  absl::Status ReadDoubles(size_t max_points, std::vector<double>& coordinates,
                           std::vector<uint64_t>& lines) override {
    static_assert(std::endian::native == std::endian::little);
    bool goes_on = header_.kind == 'f' &&
                   header_.item_bytes == sizeof(double) && !header_.big_endian;
    while (goes_on && lines.size() < max_points) {
      if (row_ == block_end_) MME_RETURN_IF_ERROR(Refill(lines.empty()));
      const size_t known = lines.size();
      const size_t wanted = std::min(max_points - known, block_end_ - row_);
      coordinates.resize((known + wanted) * selected_.size());
      const size_t rows =
          CopyFiniteRows(wanted, coordinates.data() + known * selected_.size());
      coordinates.resize((known + rows) * selected_.size());
      lines.resize(known + rows);
      std::iota(lines.data() + known, lines.data() + lines.size(), row_ + 1);
      row_ += rows;
      goes_on = rows == wanted && rows > 0;
    }
    return absl::OkStatus();
  }

  // Copies up to so many of the block's next rows, and returns how many come
  // before one that is not finite.
  size_t CopyFiniteRows(size_t rows, double* to) const {
    const size_t count = selected_.size();
    const size_t step = by_columns_ ? sizeof(double) : Bytes(1);
    for (size_t k = 0; k < count && rows > 0; ++k) {
      const char* const from = NextItemOf(selected_[k] + first_column_);
      for (size_t row = 0; row < rows; ++row) {
        double x = 0;
        std::memcpy(&x, from + row * step, sizeof x);
        to[row * count + k] = x;
        if (std::isfinite(x)) continue;
        rows = row;
        break;
      }
    }
    return rows;
  }

  const char* NextItemOf(size_t column) const {
    const uint64_t row = row_ - block_start_;
    const size_t item =
        by_columns_ ? column * block_rows() + row : row * width_ + column;
    return block_.data() + item * header_.item_bytes;
  }

  // For a block that is used up. It stays so at the end, and without `may_wait`
  // where the source would wait.
  absl::Status Refill(bool may_wait) {
    if (ended_ || (!may_wait && block_.size() < Bytes(block_rows() + 1) &&
                   source_.WouldWait())) {
      return absl::OkStatus();
    }
    return AtPlace(name(), ReadBlock());
  }

  uint64_t Bytes(uint64_t rows) const {
    return rows * width_ * header_.item_bytes;
  }
  uint64_t block_rows() const { return block_end_ - block_start_; }

  absl::Status ReadBlock() {
    block_.erase(0, Bytes(block_rows()));
    block_start_ = row_;
    ended_ = row_ == rows_;
    if (ended_) return CheckNpyEnd(source_, block_.size());
    uint64_t rows =
        std::min<uint64_t>(rows_ - row_, 1 + kBlockBytes / Bytes(1));
    if (!by_columns_) {
      MME_RETURN_IF_ERROR(ReadNpyBytes(source_, Bytes(1), block_));
      if (block_.size() < Bytes(rows) && !source_.WouldWait()) {
        MME_RETURN_IF_ERROR(
            ReadSome(source_, Bytes(rows) - block_.size(), block_).status());
      }
      rows = std::min(rows, block_.size() / Bytes(1));
    } else if (source_.Seek(header_.data_start)) {
      block_.clear();
      for (uint64_t column = 0; column < width_; ++column) {
        if (!source_.Seek(header_.data_start +
                          (column * rows_ + row_) * header_.item_bytes)) {
          return BadInput("cannot seek in the file");
        }
        MME_RETURN_IF_ERROR(ReadNpyBytes(
            source_, (column + 1) * rows * header_.item_bytes, block_));
      }
    } else {  // On a pipe, the first point ends with the last column.
      rows = rows_;
      MME_RETURN_IF_ERROR(ReadNpyBytes(source_, Bytes(rows), block_));
    }
    block_end_ = row_ + rows;
    return absl::OkStatus();
  }

  ByteSource& source_;
  NpyLayout header_;
  uint64_t rows_;
  uint64_t width_;
  size_t first_column_;
  bool by_columns_;

  // The rows from block_start_ up to block_end_ in the file's order, then any
  // bytes read beyond them.
  std::string block_;
  uint64_t block_start_ = 0;
  uint64_t block_end_ = 0;
  uint64_t row_ = 0;
  bool ended_ = false;
};

}  // namespace

OpenedPoints OpenNpyPoints(ByteSource& source, std::string start,
                           const Arithmetic& arithmetic,
                           const ReadOptions& options) {
  absl::StatusOr<NpyLayout> header = ReadNpyHeader(source, start);
  MME_RETURN_IF_ERROR(AtPlace(source.name(), header.status()));
  const auto& shape = header->shape;
  if (shape.empty() || shape.size() > 2 ||
      (shape.size() == 2 && (shape[1] == 0 || shape[1] > kMaxVariables))) {
    return BadInput(source.name(), ": the array has the shape (",
                    absl::StrJoin(shape, ", "),
                    "), but N points in m variables need (N, m)");
  }
  return std::make_unique<NpyPoints>(source, *std::move(header),
                                     std::move(start), arithmetic,
                                     options.index_column);
}

}  // namespace mme::formats_internal
