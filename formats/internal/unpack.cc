#include "formats/internal/unpack.h"

#include <zlib.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/string_view.h"
#include "absl/types/span.h"
#include "base/internal/float_mode.h"
#include "base/internal/status_macros.h"
#include "formats/source.h"

namespace mme::formats_internal {
namespace {

class Unpacker final : public ByteSource {
 public:
  Unpacker(ByteSource& source, std::unique_ptr<ByteSource> owner)
      : ByteSource(source.name()), source_(source), owner_(std::move(owner)) {}
  ~Unpacker() override {
    if (is_gzip_) inflateEnd(&zlib_);
  }

  absl::StatusOr<size_t> Read(absl::Span<char> buffer) override {
    if (!std::exchange(started_, true)) status_ = Start(buffer.size());
    while (NeedsInflating()) status_ = Inflate();
    MME_RETURN_IF_ERROR(status_);
    if (ready_.empty()) return ended_ ? 0 : ReadSource(buffer);
    const size_t count = ready_.copy(buffer.data(), buffer.size());
    ready_.remove_prefix(count);
    return count;
  }

  // Packed bytes may unpack to none, so only unpacking them tells.
  bool WouldWait() override {
    while (NeedsInflating()) {
      if (NeedsInput() && SourceWouldWait()) return true;
      status_ = Inflate();
    }
    return status_.ok() && ready_.empty() && !ended_ && SourceWouldWait();
  }

  bool Seek(uint64_t offset) override {
    const auto seek = [&] { return source_.Seek(offset); };
    if (!started_ || is_gzip_ || !base_internal::InCallersFloatMode(seek)) {
      return false;
    }
    ready_ = {};
    ended_ = false;
    return true;
  }

 private:
  static constexpr size_t kBufferBytes = size_t{1} << 16;
  static constexpr absl::string_view kGzipMagic = "\x1F\x8B";

  absl::StatusOr<size_t> ReadSource(absl::Span<char> buffer) {
    return base_internal::InCallersFloatMode(
        [&] { return source_.Read(buffer); });
  }

  bool SourceWouldWait() {
    return base_internal::InCallersFloatMode(
        [&] { return source_.WouldWait(); });
  }

  // Reads about `wanted` bytes, and waits for a second only if it has to.
  absl::Status Start(size_t wanted) {
    input_.resize(std::clamp(wanted, kGzipMagic.size(), kBufferBytes));
    do {
      MME_ASSIGN_OR_RETURN(
          const size_t count,
          ReadSource(absl::MakeSpan(input_).subspan(ready_.size())));
      ready_ = {input_.data(), ready_.size() + count};
      ended_ = count == 0;
    } while (!ended_ && ready_ == kGzipMagic.substr(0, 1));
    if (!absl::StartsWith(ready_, kGzipMagic)) return absl::OkStatus();

    constexpr int kGzipOnly = 16;
    if (inflateInit2(&zlib_, MAX_WBITS + kGzipOnly) != Z_OK)
      return OutOfMemory();
    is_gzip_ = true;
    const size_t count = std::exchange(ready_, {}).size();
    input_.resize(kBufferBytes);
    output_.resize(kBufferBytes);
    SetInput(count);
    return absl::OkStatus();
  }

  void SetInput(size_t count) {
    zlib_.next_in = reinterpret_cast<Bytef*>(input_.data());
    zlib_.avail_in = static_cast<uInt>(count);
  }

  bool NeedsInflating() const {
    return is_gzip_ && status_.ok() && ready_.empty() && !ended_;
  }

  // After it has filled the output, zlib may have more without new input.
  bool NeedsInput() const {
    return zlib_.avail_in == 0 && (!in_member_ || zlib_.avail_out > 0);
  }

  // Takes one step, with at most one read of the source.
  absl::Status Inflate() {
    if (NeedsInput()) {
      MME_ASSIGN_OR_RETURN(const size_t count,
                           ReadSource(absl::MakeSpan(input_)));
      SetInput(count);
      ended_ = count == 0;
      if (ended_ && in_member_)
        return Damaged("ends early; the file may have been cut off");
    }
    // A file is any number of members, and zeros may pad it.
    for (; !in_member_ && zlib_.avail_in > 0 && *zlib_.next_in == 0;
         --zlib_.avail_in) {
      ++zlib_.next_in;
    }
    if (!in_member_ && zlib_.avail_in == 0) return absl::OkStatus();
    zlib_.next_out = reinterpret_cast<Bytef*>(output_.data());
    zlib_.avail_out = kBufferBytes;
    const int result = inflate(&zlib_, Z_NO_FLUSH);
    if (result == Z_MEM_ERROR) return OutOfMemory();
    if (result != Z_OK && result != Z_BUF_ERROR && result != Z_STREAM_END) {
      return Damaged(
          absl::StrCat("is damaged: ", absl::NullSafeStringView(zlib_.msg)));
    }
    ready_ = {output_.data(), kBufferBytes - zlib_.avail_out};
    in_member_ = result != Z_STREAM_END;
    if (!in_member_) inflateReset(&zlib_);
    return absl::OkStatus();
  }

  absl::Status Damaged(absl::string_view how) const {
    return absl::InvalidArgumentError(
        absl::StrCat(name(), ": the compressed data ", how));
  }

  static absl::Status OutOfMemory() {
    return absl::ResourceExhaustedError("the process is out of memory");
  }

  ByteSource& source_;
  std::unique_ptr<ByteSource> owner_;
  std::string input_;
  std::string output_;
  absl::string_view ready_;  // In one of those two.
  absl::Status status_;      // A failure is final.
  z_stream zlib_ = {};
  bool started_ = false;
  bool ended_ = false;
  bool is_gzip_ = false;
  bool in_member_ = false;
};

}  // namespace

std::unique_ptr<ByteSource> Unpacked(std::unique_ptr<ByteSource> source) {
  if (source == nullptr) return nullptr;
  ByteSource& bytes = *source;
  return std::make_unique<Unpacker>(bytes, std::move(source));
}

std::unique_ptr<ByteSource> Unpacked(ByteSource& source) {
  return std::make_unique<Unpacker>(source, nullptr);
}

}  // namespace mme::formats_internal
