#include "cli/job/batch_source.h"

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <future>
#include <memory>
#include <optional>
#include <string>
#include <thread>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/types/span.h"
#include "base/internal/messages.h"
#include "base/internal/status_macros.h"
#include "cli/process/output.h"
#include "formats/read.h"
#include "mme.h"

namespace mme::cli {
namespace {

// Each line after the first earns the writer some patience, which pauses use
// up. So an answer is late by a small part of what its lines cost anyway.
class PatientSource final : public ByteSource {
 public:
  explicit PatientSource(std::unique_ptr<ByteSource> source)
      : ByteSource(source->name()), source_(std::move(source)) {}

  absl::StatusOr<size_t> Read(absl::Span<char> buffer) override {
    MME_ASSIGN_OR_RETURN(const size_t count, source_->Read(buffer));
    if (lines_ < kMostLines) {
      lines_ += std::ranges::count(buffer.first(count), '\n');
    }
    return count;
  }

  bool WouldWait() override {
    while (source_->WouldWait()) {
      if (waited_ >= (std::min(lines_, kMostLines) - 1) * kPatiencePerLine) {
        lines_ = 0;
        waited_ = {};
        return true;
      }
      const Clock::time_point start = Clock::now();
      std::this_thread::sleep_for(kPatiencePerLine);
      waited_ += Clock::now() - start;
    }
    return false;
  }

  bool Seek(uint64_t offset) override { return source_->Seek(offset); }

 private:
  using Clock = std::chrono::steady_clock;

  static constexpr std::chrono::microseconds kPatiencePerLine{20};
  static constexpr int64_t kMostLines = 25'000;

  std::unique_ptr<ByteSource> source_;
  int64_t lines_ = 0;
  Clock::duration waited_ = {};
};

class FileSource final : public BatchSource {
 public:
  FileSource(PointReader reader, ByteSource& source, bool read_ahead)
      : reader_(std::move(reader)), source_(source), read_ahead_(read_ahead) {}

  absl::StatusOr<Batch> Next(size_t most) override {
    MME_ASSIGN_OR_RETURN(PointBatch read,
                         ahead_.valid() ? ahead_.get() : reader_.Next(most));
    for (const std::string& note : read.notes) Note(note);
    // A thread that waited for input would hold up the end of a failed run.
    may_wait_ = source_.WouldWait();
    if (read_ahead_ && !may_wait_ && read.size() >= kPointsWorthAThread) {
      // Where no thread can start, this reads when the batch is asked for.
      ahead_ = std::async([this, most] { return reader_.Next(most); });
    }
    auto lines = std::make_shared<std::vector<uint64_t>>(std::move(read.lines));
    return Batch{std::move(read.points),
                 [lines, name = name_](size_t point) {
                   return absl::StrCat(name, ":", (*lines)[point]);
                 },
                 std::move(read.missing), std::move(read.doubles)};
  }

  bool MayWait() const override { return may_wait_; }

 private:
  static constexpr size_t kPointsWorthAThread = 256;

  PointReader reader_;
  ByteSource& source_;
  const std::string name_ = reader_.name();
  const bool read_ahead_;
  bool may_wait_ = false;
  std::future<absl::StatusOr<PointBatch>> ahead_;
};

class FittingSource final : public BatchSource {
 public:
  FittingSource(std::unique_ptr<BatchSource> batches, Evaluator evaluator)
      : batches_(std::move(batches)), evaluator_(std::move(evaluator)) {}

  absl::StatusOr<Batch> Next(size_t most) override {
    if (whole_.size() == 0) {
      MME_ASSIGN_OR_RETURN(whole_, batches_->Next(most));
      done_ = 0;
      if (whole_.size() == 0) return whole_;
      // Their values are doubles too, which `most` has allowed for.
      if (whole_.doubles.size() > 0) return std::exchange(whole_, {});
    }
    Batch part{.place = [place = whole_.place, first = done_](size_t point) {
      return place(first + point);
    }};
    MME_ASSIGN_OR_RETURN(part.points,
                         evaluator_.NextBatch(whole_.points, done_));
    for (auto point = std::ranges::lower_bound(whole_.missing, done_);
         point != whole_.missing.end() && *point < done_ + part.size();
         ++point) {
      part.missing.push_back(*point - done_);
    }
    done_ += part.size();
    if (done_ == whole_.size()) whole_ = {};
    return part;
  }

  std::optional<uint64_t> total() const override { return batches_->total(); }

  bool MayWait() const override {
    return whole_.size() == 0 && batches_->MayWait();
  }

 private:
  std::unique_ptr<BatchSource> batches_;
  Evaluator evaluator_;
  Batch whole_;
  size_t done_ = 0;
};

}  // namespace

Points Batch::AsPoints() const {
  if (doubles.size() == 0) return points;
  return doubles.Map([](double x) { return Real(x); });
}

absl::Status Batch::Blame(const absl::Status& status) const {
  const std::optional<PointFault> fault = GetPointFault(status);
  if (!fault || fault->point >= size()) return status;
  return AtPlace(place(fault->point),
                 absl::Status(status.code(), fault->cause));
}

absl::StatusOr<std::unique_ptr<ByteSource>> OpenPatiently(
    const std::string& path) {
  MME_ASSIGN_OR_RETURN(auto source, OpenFile(path));
  if (source->Seek(0)) return source;  // A file has no writer to wait for.
  return std::make_unique<PatientSource>(std::move(source));
}

std::unique_ptr<BatchSource> FileBatches(PointReader reader, ByteSource& source,
                                         bool read_ahead) {
  return std::make_unique<FileSource>(std::move(reader), source, read_ahead);
}

std::unique_ptr<BatchSource> CutToFit(std::unique_ptr<BatchSource> batches,
                                      Evaluator evaluator) {
  return std::make_unique<FittingSource>(std::move(batches),
                                         std::move(evaluator));
}

absl::StatusOr<Points> MakePoints(const PointLayout& layout,
                                  std::vector<Complex<Real>> coordinates) {
  MME_ASSIGN_OR_RETURN(const auto points, PointSet<Complex<Real>>::Create(
                                              layout, std::move(coordinates)));
  const auto is_real = [](const Complex<Real>& z) { return IsZero(z.imag); };
  if (!std::ranges::all_of(points.coordinates(), is_real)) return points;
  return points.Map([](const Complex<Real>& z) { return z.real; });
}

}  // namespace mme::cli
